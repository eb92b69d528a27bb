//! Steps that people take on their own accounts: signing in, passwords and two-factor.

use rolebook_engine::auth::totp::code_at;

use super::{
    checks::Step,
    model::{ADDRESSES, Human, Model, Password, SignIn},
    snapshot::Snapshot,
};
use crate::support::{provider, *};

impl Model {
    pub async fn sign_in_with_a_password(&mut self) {
        if let Some(password) = self.pick_recent(&self.passwords.clone()) {
            self.sign_in_with(&password).await;
        }
    }

    pub async fn sign_in_with(&mut self, password: &Password) {
        let person = Snapshot::take(&self.w)
            .await
            .install()
            .row("people", "id", &password.account)
            .clone();
        let totp = if person["two_factor_since"].is_string() {
            self.recovery_codes
                .get_mut(text(&password.account))
                .and_then(Vec::pop)
        } else {
            None
        };
        let login = json!({
            "login": person["email"].as_str().unwrap_or("erased"),
            "password": password.text,
            "totp": totp,
            "remember": true,
        });
        let outcome = self.w.anonymous.call("auth login", login).await;
        self.tell(format!(
            "{:?} signs in to {}: {}",
            password.holder,
            person["email"],
            outcome.is_ok()
        ));
        if let Ok(reply) = outcome {
            let caller = self.w.anonymous.with_token(&reply);
            self.sign_ins.push(SignIn {
                account: password.account.clone(),
                holder: password.holder,
                caller,
                second_factor: totp.is_some(),
            });
        }
    }

    pub async fn sign_in_by_sso(&mut self) {
        let address = self.pick(&ADDRESSES);
        let groups = self.pick(&[&["staff"][..], &[]]);
        let before = Snapshot::take(&self.w).await;
        let outcome = self
            .provider
            .sign_in(
                &self.w,
                provider::account(&address[..address.find('@').unwrap()], groups),
            )
            .await;
        self.tell(format!(
            "{address} signs in by SSO, in {groups:?}: {:?}",
            outcome.as_ref().err()
        ));
        if let Ok(caller) = outcome {
            let account = caller.ok("me", json!({})).await["id"].take();
            self.sign_ins.push(SignIn {
                account,
                holder: Some(address),
                caller,
                second_factor: false,
            });
            self.went_through.push("sso");
        }
        self.after_step(Step {
            by: None,
            operation: "sso",
            input: &Value::Null,
            preview: None,
            before,
        })
        .await;
    }

    fn password_known_to(&self, account: &Value, holder: Human) -> Option<String> {
        self.passwords
            .iter()
            .rfind(|it| it.account == *account && it.holder == holder)
            .map(|it| it.text.clone())
    }

    pub async fn manage_own_account(&mut self) {
        self.sign_in_with_a_password().await;
        let Some(SignIn {
            account,
            holder,
            caller,
            ..
        }) = self.pick_recent(&self.sign_ins.clone())
        else {
            return;
        };
        let current = self.password_known_to(&account, holder);
        if self.random.bool() {
            let text = self.new_password();
            if self
                .run(
                    None,
                    &caller,
                    "my password",
                    json!({ "current_password": current, "password": text }),
                )
                .await
                .is_ok()
            {
                self.passwords.push(Password {
                    account,
                    holder,
                    text,
                });
            }
            return;
        }
        let Ok(begun) = caller
            .call("two-factor set-up", json!({ "current_password": current }))
            .await
        else {
            return;
        };
        for sign_in in self
            .sign_ins
            .iter_mut()
            .filter(|sign_in| sign_in.account == account)
        {
            sign_in.second_factor = sign_in.caller.authorization() == caller.authorization();
        }
        let code = code_at(text(&begun["secret"]), self.w.engine.now()).unwrap();
        let enabled = self
            .run(None, &caller, "two-factor enable", json!({ "code": code }))
            .await
            .unwrap();
        self.recovery_codes.insert(
            text(&account).to_owned(),
            enabled["recovery_codes"].as_array().unwrap().clone(),
        );
    }
}
