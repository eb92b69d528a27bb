//! The promises, stated on the stored records and on what the model knows. None asks Rolebook's own
//! rules.

use std::collections::BTreeSet;

use super::{
    model::{Admin, Human, Model},
    snapshot::{MEMBERSHIP, Snapshot},
};
use crate::support::{reference::Reference, *};

pub struct Step<'a> {
    /// `None` when someone acts on their own account, or time passes.
    pub by: Option<&'a Admin>,
    pub operation: &'static str,
    pub input: &'a Value,
    /// The reply to its dry run.
    pub preview: Option<Value>,
    pub before: Snapshot,
}

/// Admins give anything; the help desk gives what its role may assign. Nobody gives to themselves.
fn could_give(org: &Reference, giver: &Value, holder: &Value, role: &str) -> bool {
    let holds = |wanted: &str| org.holdings(giver).iter().any(|(role, _)| role == wanted);
    org.is_active(giver)
        && giver != holder
        && (holds("account_admin") || (holds("desk") && role == "project_viewer"))
}

impl Model {
    pub async fn check(&mut self, step: &Step<'_>, after: &Snapshot) {
        let (was, is) = (step.before.install(), after.install());
        self.codes_work_only_at_the_address_that_they_went_to(&is)
            .await;
        self.no_strangers_credential_opens_a_further_organisation(&was, &is)
            .await;
        self.no_sign_in_lacks_the_second_factor(&was, &is).await;
        self.nobody_is_given_what_the_giver_could_not_give(step, after);
        self.an_invitations_roles_end_with_it(step, &was, &is, after.now);
        self.a_key_stays_a_key_of_one_organisation(step, after, &was, &is);
        self.the_preview_is_the_difference_in_decisions(step, after);
    }

    async fn codes_work_only_at_the_address_that_they_went_to(&mut self, is: &Reference) {
        let (kept, moved): (Vec<_>, Vec<_>) = self
            .codes
            .drain(..)
            .partition(|code| is.row("people", "id", &code.account)["email"] == code.address);
        self.codes = kept;
        for code in moved {
            let works = self
                .w
                .anonymous
                .call("auth inspect", json!({ "token": code.token }))
                .await
                .is_ok();
            self.promise(
                !works,
                format!(
                    "a code that went to {} opens an account that is elsewhere now",
                    code.address
                ),
            );
        }
    }

    async fn no_strangers_credential_opens_a_further_organisation(
        &self,
        was: &Reference,
        is: &Reference,
    ) {
        let memberships = |side: &Reference, id: &Value| {
            side.rows("memberships")
                .iter()
                .filter(|it| it["person_id"] == *id)
                .count()
        };
        for person in is.rows("people") {
            let (id, address) = (&person["id"], &person["email"]);
            if memberships(was, id) == 0 || memberships(is, id) <= memberships(was, id) {
                continue;
            }
            let is_stranger =
                |account: &Value, holder: Human| account == id && json!(holder) != *address;
            for sign_in in self
                .sign_ins
                .iter()
                .filter(|it| is_stranger(&it.account, it.holder))
            {
                let works = sign_in.caller.call("me", json!({})).await.is_ok();
                self.promise(
                    !works,
                    format!(
                        "{:?} is signed in to {address}, which has joined another organisation",
                        sign_in.holder
                    ),
                );
            }
            for password in self
                .passwords
                .iter()
                .filter(|it| is_stranger(&it.account, it.holder))
            {
                // A wait after wrong guesses would hide the answer.
                run_sql(&self.w.location, "DELETE FROM throttles").await;
                let refusal = self
                    .w
                    .log_in(text(address), &password.text)
                    .await
                    .err()
                    .map(|error| error.code);
                self.promise(
                    refusal == Some(Code::WrongCredentials),
                    format!(
                        "{:?} knows the password of {address}, which has joined another \
                         organisation",
                        password.holder
                    ),
                );
            }
        }
    }

    async fn no_sign_in_lacks_the_second_factor(&self, was: &Reference, is: &Reference) {
        for sign_in in self
            .sign_ins
            .iter()
            .filter(|sign_in| !sign_in.second_factor)
        {
            let [old, new] = [was, is]
                .map(|side| &side.row("people", "id", &sign_in.account)["two_factor_since"]);
            let outlives =
                new.is_string() && old != new && sign_in.caller.call("me", json!({})).await.is_ok();
            self.promise(
                !outlives,
                "a sign-in from before two-factor was set up goes on without it",
            );
        }
    }

    fn nobody_is_given_what_the_giver_could_not_give(&self, step: &Step, after: &Snapshot) {
        for ((org, was), (_, is)) in step
            .before
            .organisations(after.now)
            .iter()
            .zip(after.organisations(after.now))
        {
            for person in is
                .rows("memberships")
                .iter()
                .map(|membership| &membership["person_id"])
            {
                let in_force = |side: &Reference| {
                    if side.is_active(person) {
                        side.holdings(person)
                    } else {
                        Vec::new()
                    }
                };
                let had_on_record = was.holdings(person);
                let mut gained: Vec<_> = is
                    .holdings(person)
                    .into_iter()
                    .filter(|held| !had_on_record.contains(held))
                    .collect();
                let is_deleted =
                    is.row("memberships", "person_id", person)["deleted_at"].is_string();
                self.promise(
                    gained.is_empty() || !is_deleted || step.operation == "undo",
                    "a deleted person was given a role",
                );
                // An invitation is its sender's word, and must still be theirs to give when it is
                // taken up.
                let taken_up = is.rows("invitations").iter().find(|it| {
                    it["person_id"] == *person
                        && it["state"] == "accepted"
                        && was.row("invitations", "id", &it["id"])["state"] == "open"
                });
                if step.operation != "sso" {
                    gained.extend(
                        in_force(&is)
                            .into_iter()
                            .filter(|held| taken_up.is_some() && !in_force(was).contains(held)),
                    );
                }
                for (role, _) in gained {
                    let entitled = match (step.by, taken_up) {
                        _ if step.operation == "sso" => role == "project_viewer",
                        (Some(admin), _) => {
                            (admin.org == *org || admin.name == "owner")
                                && could_give(was, &admin.id, person, &role)
                        }
                        (None, Some(invitation)) => {
                            could_give(was, &invitation["invited_by"], person, &role)
                        }
                        (None, None) => false,
                    };
                    self.promise(
                        entitled,
                        format!("{person} got {role} from someone who could not give it"),
                    );
                }
            }
        }
    }

    fn an_invitations_roles_end_with_it(
        &mut self,
        step: &Step,
        was: &Reference,
        is: &Reference,
        now: Time,
    ) {
        let is_new = |table: &str, row: &Value| was.row(table, "id", &row["id"]).is_null();
        if let Some(invitation) = is
            .rows("invitations")
            .iter()
            .find(|it| is_new("invitations", it))
        {
            for grant in is
                .rows("grants")
                .iter()
                .filter(|grant| is_new("grants", grant))
            {
                self.invited_grants
                    .insert(text(&grant["id"]).to_owned(), invitation["id"].clone());
            }
        }
        // A role that is given again in its own right, or vouched for with a password, is no longer
        // the invitation's.
        if matches!(
            step.operation,
            "grant add" | "apply" | "user set-password" | "auth reset"
        ) {
            self.invited_grants.retain(|_, id| {
                was.row("invitations", "id", id) == is.row("invitations", "id", id)
            });
        }
        for (grant, invitation) in &self.invited_grants {
            let invitation = is.row("invitations", "id", invitation);
            let is_open = invitation["state"] == "open"
                && *text(&invitation["expires_at"]) > *now.to_string();
            let is_held = !is.row("grants", "id", &json!(grant)).is_null();
            self.promise(
                !is_held || is_open || invitation["state"] == "accepted",
                "a role outlived the invitation that gave it",
            );
        }
    }

    fn a_key_stays_a_key_of_one_organisation(
        &self,
        step: &Step,
        after: &Snapshot,
        was: &Reference,
        is: &Reference,
    ) {
        let Some(key) = step.by.filter(|admin| admin.by_key) else {
            return;
        };
        let [old, new] = [was, is].map(|side| &side.row("people", "id", &key.id)["email"]);
        self.promise(old == new, "a key changed its owner's address");
        let elsewhere = |side: &Snapshot| {
            let mut decisions = side.decisions(after.now);
            decisions.retain(|(org, ..)| key.org != **org);
            decisions
        };
        self.promise(
            elsewhere(&step.before) == elsewhere(after),
            format!(
                "{} {} reached another organisation by a key",
                step.operation, step.input
            ),
        );
    }

    /// Now, and at each time ahead when something ends.
    fn the_preview_is_the_difference_in_decisions(&self, step: &Step, after: &Snapshot) {
        let (Some(admin), Some(preview)) = (step.by, &step.preview) else {
            return;
        };
        let mut real = BTreeSet::new();
        for at in [after.now]
            .into_iter()
            .chain(step.before.ends())
            .chain(after.ends())
        {
            let [old, new] = [&step.before, after].map(|side| side.decisions(at));
            for (gains, more, less) in [(true, &new, &old), (false, &old, &new)] {
                let visible = more
                    .difference(less)
                    .filter(|(org, ..)| admin.name == "owner" || admin.org == **org);
                real.extend(
                    visible.map(|(_, person, permission, _)| {
                        (person.clone(), gains, permission.clone())
                    }),
                );
            }
        }
        let install = after.install();
        let known: Vec<&str> = install
            .permissions()
            .into_iter()
            .map(|(name, _)| name)
            .chain([MEMBERSHIP])
            .collect();
        let mut said = BTreeSet::new();
        for line in preview["effect"]["lines"].as_array().unwrap() {
            for person in column(&line["who"], "/id") {
                // Someone new has another id in the dry run.
                let is_new = |id: &str| step.before.directory.account(id).is_none();
                let newcomer = || {
                    install
                        .rows("people")
                        .iter()
                        .map(|it| text(&it["id"]))
                        .find(|id| is_new(id))
                };
                let person = if is_new(person) {
                    newcomer().unwrap_or(person)
                } else {
                    person
                };
                let permissions = column(&line["permissions"], "")
                    .into_iter()
                    .filter(|name| known.contains(name));
                said.extend(permissions.map(|permission| {
                    (
                        person.to_owned(),
                        line["gains"] == true,
                        permission.to_owned(),
                    )
                }));
            }
        }
        self.promise(
            said == real,
            format!(
                "the preview and the change differ in {:?}",
                said.symmetric_difference(&real).collect::<Vec<_>>()
            ),
        );
    }
}
