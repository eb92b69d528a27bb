//! Steps that send and use codes: invitations and password resets.

use super::{
    model::{ADDRESSES, Admin, IssuedCode, Model, Password, ROLES, SignIn},
    snapshot::Snapshot,
};
use crate::support::{company::code_in, *};

impl Model {
    pub async fn invite(&mut self) {
        let admin = self.an_admin();
        let invite =
            json!({ "people": [self.pick(&ADDRESSES)], "access": [{ "role": self.pick(&ROLES) }] });
        let Some(reply) = self.by(&admin, "invite create", invite).await else {
            return;
        };
        let issued = &reply["invitations"][0];
        let invitation = Snapshot::take(&self.w)
            .await
            .install()
            .row("invitations", "id", &issued["id"])
            .clone();
        self.codes.push(IssuedCode {
            account: invitation["person_id"].clone(),
            address: issued["email"].clone(),
            token: text(&issued["token"]).to_owned(),
            // The second organisation's admin has no wish to let a stranger in.
            shown_to_admin: invitation["existing_account"] == false,
            invitation,
        });
        if self.random.u8(..5) == 0 {
            self.revoke_an_invitation(&admin).await;
        }
    }

    pub async fn revoke_an_invitation(&mut self, admin: &Admin) {
        if let Some(code) = self
            .codes
            .iter()
            .rfind(|code| code.invitation["org_id"] == admin.org)
        {
            self.by(
                admin,
                "invite revoke",
                json!({ "id": code.invitation["id"] }),
            )
            .await;
        }
    }

    pub async fn use_a_code(&mut self) {
        let codes: Vec<IssuedCode> = self
            .codes
            .iter()
            .filter(|code| code.invitation["existing_account"] != true)
            .cloned()
            .collect();
        let Some(code) = self.pick_recent(&codes) else {
            return;
        };
        let recipient = ADDRESSES
            .into_iter()
            .find(|address| code.address == *address);
        let holder = if code.shown_to_admin && self.random.bool() {
            None
        } else {
            recipient
        };
        let (text, anonymous) = (self.new_password(), self.w.anonymous.clone());
        let operation = if code.invitation.is_null() {
            "auth reset"
        } else {
            "invite redeem"
        };
        if self
            .run(
                None,
                &anonymous,
                operation,
                json!({ "token": code.token, "password": text }),
            )
            .await
            .is_ok()
        {
            self.passwords.push(Password {
                account: code.account,
                holder,
                text,
            });
        }
    }

    pub async fn forget_a_password(&mut self) {
        let address = self.pick(&ADDRESSES);
        self.new_mail().await;
        let Some(account) = Snapshot::take(&self.w)
            .await
            .directory
            .with_login(address)
            .map(|person| json!(person.id))
        else {
            return;
        };
        self.tell(format!("{address} forgets their password"));
        self.w
            .anonymous
            .ok("auth forgot", json!({ "login": address }))
            .await;
        if let Some(token) = self.new_mail().await.iter().find_map(code_in) {
            self.codes.push(IssuedCode {
                account,
                address: json!(address),
                token,
                shown_to_admin: false,
                invitation: Value::Null,
            });
            self.use_a_code().await;
        }
    }

    /// Anyone who can sign in tries the invitation's id. Its code is only in the mail of the
    /// address's holder.
    pub async fn accept_an_invitation(&mut self) {
        let codes: Vec<IssuedCode> = self
            .codes
            .iter()
            .filter(|code| code.invitation["existing_account"] == true)
            .cloned()
            .collect();
        let Some(code) = self.pick_recent(&codes) else {
            return self.invite().await;
        };
        let known: Vec<Password> = self
            .passwords
            .iter()
            .filter(|password| password.account == code.account)
            .cloned()
            .collect();
        for password in known.iter().rev().take(2) {
            self.sign_in_with(password).await;
        }
        let theirs: Vec<SignIn> = self
            .sign_ins
            .iter()
            .filter(|sign_in| sign_in.account == code.account)
            .cloned()
            .collect();
        let Some(SignIn { holder, caller, .. }) = self.pick_recent(&theirs) else {
            return;
        };
        let has_code =
            holder.is_some_and(|address| code.address == address) && self.random.u8(..4) > 0;
        let input = if has_code {
            json!({ "token": code.token })
        } else {
            json!({ "id": code.invitation["id"] })
        };
        // A refusal is as good a step as any.
        let _ = self.run(None, &caller, "invite accept", input).await;
    }
}
