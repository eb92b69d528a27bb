//! Steps that admins take: by operations, by SCIM and by reviews.

use super::{
    checks::Step,
    model::{ADDRESSES, Admin, IssuedCode, Model, Password, ROLES, USERNAMES},
    snapshot::Snapshot,
};
use crate::support::*;

/// The grant that a review's item is about.
fn grant_of(item: &Value) -> Value {
    json!({
        "holder": item["holder"]["id"],
        "role": item["role"]["slug"],
        "project": item["project"]["id"],
    })
}

fn patch(path: &str, value: Value) -> Value {
    json!({ "Operations": [{ "op": "replace", "path": path, "value": value }] })
}

impl Model {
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

    pub async fn administer(&mut self) {
        let admin = self.an_admin();
        let who = self.someone_in(&admin.org).await;
        let address = self.pick(&ADDRESSES);
        let username = self.pick(&USERNAMES);
        let role = self.pick(&ROLES);
        let project = self.pick(&[None, Some("a")]);
        let password = self.new_password();
        let until = self
            .pick(&[None, None, Some(2), Some(5)])
            .map(|days| self.w.in_days(days));
        let people_file = format!("username,email,access\n{username},{address},{role}@a");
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
                json!({
                    "who": admin.id,
                    "email": format!("{}@moved.test", &text(&admin.id)[24..]),
                }),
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
            26 => ("import", json!({ "content": encoded(people_file) })),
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
            self.codes.push(IssuedCode {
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

    pub async fn provision(&mut self) {
        let admin = self.admins[5].clone();
        let before = Snapshot::take(&self.w).await;
        let who = self.someone_in(&admin.org).await;
        let address = self.pick(&ADDRESSES);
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
    pub async fn review(&mut self) {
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
        let mut to_revoke: Vec<Value> = items
            .as_array()
            .unwrap()
            .iter()
            .filter(is_contested)
            .cloned()
            .collect();
        to_revoke.sort_by_key(|item| item["id"].to_string());
        let ids: Vec<&Value> = to_revoke.iter().map(|item| &item["id"]).collect();
        self.by(
            &owner,
            "review decide",
            json!({ "id": review["id"], "verdict": "revoke", "items": ids }),
        )
        .await;
        if let Some(item) = to_revoke.first() {
            for operation in ["grant remove", "grant add"] {
                self.by(&owner, operation, grant_of(item)).await;
            }
        }
        self.by(&owner, "review close", json!({ "id": review["id"] }))
            .await;
        let install = Snapshot::take(&self.w).await.install();
        for grant in install
            .rows("grants")
            .iter()
            .filter(|grant| grant["org_id"] == owner.org)
        {
            let held = json!({
                "holder": grant["holder_id"],
                "role": grant["role"],
                "project": grant["project_id"],
            });
            self.promise(
                to_revoke.iter().all(|item| grant_of(item) != held),
                "a role outlived a verdict to revoke it",
            );
        }
    }
}
