//! The steps of a story. Many are refused, which is part of the game.

use rolebook_engine::auth::totp::code_at;

use super::{
    checks::Step,
    model::{ADDRESSES, Admin, Code, Human, Model, Password, SignIn, Standing, USERNAMES},
    snapshot::Snapshot,
};
use crate::support::{company::code_in, provider, *};

/// Across all seeds each of these has to succeed, or the test would pass by doing nothing.
pub const MUST_HAPPEN: [&str; 16] = [
    "invite create",
    "invite redeem",
    "invite accept",
    "invite revoke",
    "auth reset",
    "two-factor enable",
    "sso",
    "scim",
    "import",
    "apply",
    "undo",
    "review close",
    "user erase",
    "user update",
    "grant add",
    "org suspend",
];
const ROLES: [&str; 4] = [
    "project_viewer",
    "project_viewer",
    "project_editor",
    "account_admin",
];

impl Model {
    pub async fn take_a_step(&mut self) {
        // Time never stands still between two steps, and a wait after wrong guesses is soon over.
        self.w.pass(20);
        match self.random.u8(..100) {
            0..46 => self.administer().await,
            46..54 => self.invite().await,
            54..62 => self.use_a_code().await,
            62..70 => self.sign_in_with_a_password().await,
            70..78 => self.accept_an_invitation().await,
            78..81 => self.forget_a_password().await,
            81..85 => self.sign_in_by_sso().await,
            85..88 => self.manage_own_account().await,
            88..91 => self.provision().await,
            91..93 => self.review().await,
            93..97 => self.undo_an_older_change().await,
            97..99 => self.rewind(3).await,
            _ => self.let_days_pass().await,
        }
    }

    /// Runs one operation, after its dry run, and checks every promise. Gives the reply if it went
    /// through.
    pub async fn run(
        &mut self,
        by: Option<&Admin>,
        caller: &Caller,
        operation: &'static str,
        input: Value,
    ) -> Result<Value, Error> {
        let before = Snapshot::take(&self.w).await;
        let preview = match by {
            Some(_) => caller.dry(operation, input.clone()).await.ok(),
            None => None,
        };
        let outcome = caller.call(operation, input.clone()).await;
        let said = outcome.as_ref().map_or_else(
            |error| format!("refused: {error}"),
            |reply| format!("{} {}", reply["revision"], reply["summary"]),
        );
        self.tell(format!(
            "{}: {operation} {input:.200} -> {said}",
            by.map_or("someone", |admin| admin.name)
        ));
        self.promise(
            outcome
                .as_ref()
                .err()
                .is_none_or(|error| error.code != rolebook_directory::Code::Internal),
            "an internal fault",
        );
        if outcome.is_ok() {
            self.went_through.push(operation);
        }
        self.after_step(Step {
            by,
            operation,
            input: &input,
            preview,
            before,
        })
        .await;
        outcome
    }

    async fn by(&mut self, admin: &Admin, operation: &'static str, input: Value) -> Option<Value> {
        self.run(Some(admin), &admin.caller, operation, input)
            .await
            .ok()
    }

    async fn after_step(&mut self, step: Step<'_>) {
        let after = Snapshot::take(&self.w).await;
        self.check(&step, &after).await;
        if after.directory.revision > step.before.directory.revision && step.operation != "undo" {
            let touched = step
                .before
                .facts()
                .symmetric_difference(&after.facts())
                .map(|(thing, _)| thing.clone())
                .collect();
            self.standing.push(Standing {
                revision: after.directory.revision,
                before: step.before,
                touched,
            });
        }
    }

    fn an_admin(&mut self) -> Admin {
        let at = self.pick(&[0, 1, 1, 2, 2, 2, 3, 4, 5]);
        self.admins[at].clone()
    }

    /// A contested account, mostly one that this admin's organisation has.
    async fn someone_in(&mut self, org: &Value) -> String {
        let install = Snapshot::take(&self.w).await.install();
        let is_member = |login: &&str| {
            let person = install
                .rows("people")
                .iter()
                .find(|it| it["email"] == *login || it["username"] == *login);
            person.is_some_and(|person| {
                install
                    .rows("memberships")
                    .iter()
                    .any(|it| it["person_id"] == person["id"] && it["org_id"] == *org)
            })
        };
        let members: Vec<&str> = ADDRESSES
            .into_iter()
            .chain(USERNAMES)
            .filter(is_member)
            .collect();
        self.pick(if members.is_empty() {
            &ADDRESSES
        } else {
            &members
        })
        .to_owned()
    }

    async fn administer(&mut self) {
        let admin = self.an_admin();
        let who = self.someone_in(&admin.org).await;
        let (address, username, role) = (
            self.pick(&ADDRESSES),
            self.pick(&USERNAMES),
            self.pick(&ROLES),
        );
        let (project, password) = (self.pick(&[None, Some("a")]), self.new_password());
        let until = self
            .pick(&[None, None, Some(2), Some(5)])
            .map(|days| self.w.in_days(days));
        let grant_file = format!("[[grant]]\nto = '{who}'\nrole = '{role}'");
        let (operation, input) = match self.random.u8(..32) {
            0..3 => (
                "user create",
                json!({ "email": address, "username": username, "password": password }),
            ),
            3..6 => {
                // Mostly someone who has just been sent a code, as when a typing error is noticed.
                let invited = self
                    .codes
                    .last()
                    .map_or(json!(who), |code| code.account.clone());
                let who = self.pick(&[&invited, &invited, &json!(who)]).clone();
                (
                    "user update",
                    json!({ "who": who, "email": self.pick(&[address, "typo@exmaple.test"]) }),
                )
            }
            6 => (
                "user update",
                json!({ "who": admin.id, "email": format!("{}@moved.test", &text(&admin.id)[24..]) }),
            ),
            7..9 => (
                "user set-password",
                json!({ "who": who, "password": password }),
            ),
            9 => ("user reset-link", json!({ "who": who })),
            10..14 => (
                "grant add",
                json!({ "holder": who, "role": role, "project": project, "until": until }),
            ),
            14..16 => (
                "grant remove",
                json!({ "holder": who, "role": role, "project": project }),
            ),
            16 => (
                self.pick(&["group add", "group add", "group remove"]),
                json!({ "group": "g", "people": [who] }),
            ),
            17..22 => (
                self.pick(&["user suspend", "user activate"]),
                json!({ "who": who }),
            ),
            22 => ("user offboard", json!({ "who": who, "at": until })),
            23..26 => (
                self.pick(&["user delete", "user delete", "user restore", "user erase"]),
                json!({ "who": who }),
            ),
            26 => (
                "import",
                json!({ "content": encoded(format!("username,email,access\n{username},{address},{role}@a")) }),
            ),
            27..29 => ("apply", json!({ "content": encoded(grant_file) })),
            29 => return self.take_an_admins_role_for_a_while().await,
            30 => return self.suspend_beta_for_a_moment(&admin).await,
            _ => return self.revoke_an_invitation(&admin).await,
        };
        let Some(reply) = self.by(&admin, operation, input.clone()).await else {
            return;
        };
        let account = Snapshot::take(&self.w)
            .await
            .directory
            .account(input["email"].as_str().unwrap_or(&who))
            .cloned();
        let Some(account) = account else { return };
        if input["password"].is_string() {
            // The admin knows it, and passes it on to the holder of the address.
            let holder = ADDRESSES
                .into_iter()
                .find(|address| account.email.as_deref() == Some(address));
            for holder in [None, holder] {
                self.passwords.push(Password {
                    account: json!(account.id),
                    holder,
                    text: password.clone(),
                });
            }
        }
        if let Some(token) = reply["token"].as_str() {
            let (account, address) = (json!(account.id), json!(account.email));
            self.codes.push(Code {
                account,
                address,
                token: token.to_owned(),
                shown_to_admin: true,
                invitation: Value::Null,
            });
        }
        if operation == "user delete" && self.random.bool() {
            self.by(&admin, "user erase", input).await;
        }
    }

    async fn take_an_admins_role_for_a_while(&mut self) {
        let owner = self.admins[0].clone();
        self.by(&owner, "grant remove", grant("ada", "account_admin"))
            .await;
        self.accept_an_invitation().await;
        self.use_a_code().await;
        self.by(&owner, "grant add", grant("ada", "account_admin"))
            .await;
    }

    async fn suspend_beta_for_a_moment(&mut self, admin: &Admin) {
        let admin = if admin.by_key {
            admin.clone()
        } else {
            self.admins[0].clone()
        };
        for operation in ["org suspend", "org activate"] {
            self.by(&admin, operation, json!({ "organisation": "beta" }))
                .await;
        }
    }

    async fn invite(&mut self) {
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
        self.codes.push(Code {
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

    async fn revoke_an_invitation(&mut self, admin: &Admin) {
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

    async fn use_a_code(&mut self) {
        let codes: Vec<Code> = self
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

    async fn forget_a_password(&mut self) {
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
            self.codes.push(Code {
                account,
                address: json!(address),
                token,
                shown_to_admin: false,
                invitation: Value::Null,
            });
            self.use_a_code().await;
        }
    }

    async fn sign_in_with_a_password(&mut self) {
        if let Some(password) = self.pick_recent(&self.passwords.clone()) {
            self.sign_in_with(&password).await;
        }
    }

    async fn sign_in_with(&mut self, password: &Password) {
        let person = Snapshot::take(&self.w)
            .await
            .install()
            .row("people", "id", &password.account)
            .clone();
        let codes = self
            .recovery_codes
            .get_mut(text(&password.account))
            .filter(|_| person["two_factor_since"].is_string());
        let totp = codes.and_then(Vec::pop);
        let login = json!({ "login": person["email"].as_str().unwrap_or("erased"), "password": password.text, "totp": totp, "remember": true });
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

    async fn sign_in_by_sso(&mut self) {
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

    /// Anyone who can sign in tries the invitation's id. Its code is only in the mail of the
    /// address's holder.
    async fn accept_an_invitation(&mut self) {
        let codes: Vec<Code> = self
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
        let _ = self.run(None, &caller, "invite accept", input).await;
    }

    fn password_known_to(&self, account: &Value, holder: Human) -> Option<String> {
        self.passwords
            .iter()
            .rfind(|it| it.account == *account && it.holder == holder)
            .map(|it| it.text.clone())
    }

    async fn manage_own_account(&mut self) {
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

    async fn provision(&mut self) {
        let (admin, before) = (self.admins[5].clone(), Snapshot::take(&self.w).await);
        let (who, address) = (self.someone_in(&admin.org).await, self.pick(&ADDRESSES));
        let target = if self.random.u8(..5) == 0 {
            OWNER
        } else {
            &who
        };
        let id = before
            .directory
            .account(target)
            .map(|person| person.id.to_string())
            .unwrap_or_default();
        let patch = |path: &str, value: Value| json!({ "Operations": [{ "op": "replace", "path": path, "value": value }] });
        let (route, body) = match self.random.u8(..5) {
            0 => (
                "POST /scim/v2/Users".to_owned(),
                json!({ "userName": self.pick(&USERNAMES), "emails": [{ "value": address }] }),
            ),
            1 => (format!("DELETE /scim/v2/Users/{id}"), Value::Null),
            2 => (
                format!("PATCH /scim/v2/Users/{id}"),
                patch("emails", json!([{ "value": address }])),
            ),
            _ => (
                format!("PATCH /scim/v2/Users/{id}"),
                patch("active", self.random.bool().into()),
            ),
        };
        let reply = self.scim.send(&route, body.clone()).await;
        self.tell(format!("SCIM: {route} {body} -> {}", reply.status));
        self.promise(!reply.status.is_server_error(), &reply.text);
        if reply.status.is_success() {
            self.went_through.push("scim");
            let blocks = route.starts_with("DELETE") || body["Operations"][0]["value"] == false;
            let after = Snapshot::take(&self.w).await;
            let still_in = after
                .decisions(after.now)
                .iter()
                .any(|(org, person, ..)| admin.org == **org && *person == id);
            self.promise(
                !(blocks && still_in),
                "SCIM said that it had blocked someone who is still let in",
            );
        }
        self.after_step(Step {
            by: Some(&admin),
            operation: "scim",
            input: &body,
            preview: None,
            before,
        })
        .await;
    }

    /// Marks one person's roles to be revoked, lets other things happen, and closes the review.
    async fn review(&mut self) {
        let owner = self.admins[0].clone();
        let Some(review) = self
            .by(
                &owner,
                "review start",
                json!({ "name": "r", "reviewers": [OWNER], "project": "a" }),
            )
            .await
        else {
            return;
        };
        let items = owner
            .caller
            .ok("review items", json!({ "id": review["id"] }))
            .await["items"]
            .take();
        let is_contested = |item: &&Value| {
            item["holder_kind"] == "person"
                && self
                    .admins
                    .iter()
                    .all(|admin| admin.id != item["holder"]["id"])
        };
        let mut doomed: Vec<Value> = items
            .as_array()
            .unwrap()
            .iter()
            .filter(is_contested)
            .cloned()
            .collect();
        doomed.sort_by_key(|item| item["id"].to_string());
        let ids: Vec<&Value> = doomed.iter().map(|item| &item["id"]).collect();
        self.by(
            &owner,
            "review decide",
            json!({ "id": review["id"], "verdict": "revoke", "items": ids }),
        )
        .await;
        let grant_of = |item: &Value| json!({ "holder": item["holder"]["id"], "role": item["role"]["slug"], "project": item["project"]["id"] });
        for operation in ["grant remove", "grant add"]
            .into_iter()
            .filter(|_| !doomed.is_empty())
        {
            self.by(&owner, operation, grant_of(&doomed[0])).await;
        }
        self.by(&owner, "review close", json!({ "id": review["id"] }))
            .await;
        let install = Snapshot::take(&self.w).await.install();
        for grant in install
            .rows("grants")
            .iter()
            .filter(|grant| grant["org_id"] == owner.org)
        {
            let held = json!({ "holder": grant["holder_id"], "role": grant["role"], "project": grant["project_id"] });
            self.promise(
                doomed.iter().all(|item| grant_of(item) != held),
                "a role outlived a verdict to revoke it",
            );
        }
    }

    /// Nothing from before can be compared after this, since ends that have come are carried out.
    async fn let_days_pass(&mut self) {
        self.tell("Four days pass".to_owned());
        let before = Snapshot::take(&self.w).await;
        self.w.pass(4 * 86_400);
        self.w.system.ok("me", json!({})).await;
        self.after_step(Step {
            by: None,
            operation: "time",
            input: &Value::Null,
            preview: None,
            before,
        })
        .await;
        self.standing.clear();
    }

    async fn undo(&mut self, revision: u64) -> Result<Value, Error> {
        let owner = self.admins[0].clone();
        self.run(
            Some(&owner),
            &owner.caller,
            "undo",
            json!({ "revision": revision }),
        )
        .await
    }

    /// Promise: an undo overrules no later change.
    async fn undo_an_older_change(&mut self) {
        let overruled = |at: &usize| {
            self.standing[*at + 1..]
                .iter()
                .any(|later| !later.touched.is_disjoint(&self.standing[*at].touched))
        };
        let (contested, free): (Vec<usize>, Vec<usize>) =
            (0..self.standing.len()).partition(overruled);
        for at in contested.into_iter().rev().take(4) {
            let undone = self.undo(self.standing[at].revision).await;
            // An invitation that has ended took its roles along, which undoing the invitation need
            // not wait for.
            let of_invitation = undone
                .as_ref()
                .is_ok_and(|reply| reply["changes"].to_string().contains("invitation"));
            self.promise(
                undone.is_err() || of_invitation,
                "an undo went through, though a later change touched the same thing",
            );
            if undone.is_ok() {
                return self.standing.clear();
            }
        }
        if let Some(at) = self.pick_recent(&free)
            && self.undo(self.standing[at].revision).await.is_ok()
        {
            self.standing.clear();
        }
    }

    /// Promise: undoing newest first restores every decision, as far back as changes can be undone
    /// at all.
    pub async fn rewind(&mut self, most: usize) {
        for _ in 0..most {
            let Some(entry) = self.standing.pop() else {
                break;
            };
            let outcome = self.undo(entry.revision).await;
            let now = Snapshot::take(&self.w).await;
            let times = || [now.now].into_iter().chain(entry.before.ends());
            let restored = times().all(|at| now.decisions(at) == entry.before.decisions(at));
            match outcome {
                Ok(reply) => {
                    let says_what_stays = reply["warnings"].to_string().contains("invitation");
                    self.promise(
                        restored || says_what_stays,
                        format!("undoing {} did not restore every decision", entry.revision),
                    );
                }
                Err(refusal) => {
                    let blockers = refusal
                        .details
                        .get("conflicts")
                        .and_then(Value::as_array)
                        .cloned()
                        .unwrap_or_default();
                    let stands = blockers.is_empty() || !self.are_all_undone(&blockers).await;
                    self.promise(
                        stands,
                        "a change that was undone stood in the way of an undo",
                    );
                }
            }
            if !restored {
                self.standing.clear();
            }
        }
    }

    async fn are_all_undone(&self, blockers: &[Value]) -> bool {
        for blocker in blockers {
            let entry = self
                .w
                .system
                .call("history show", json!({ "revision": blocker["revision"] }))
                .await
                .unwrap();
            if entry["undone_by"].is_null() {
                return false;
            }
        }
        true
    }
}
