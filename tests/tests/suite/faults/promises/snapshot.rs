//! The stored records at one point of a story, read through the reference evaluator alone.

use std::collections::BTreeSet;

use rolebook_directory::Directory;

use crate::support::{reference::Reference, *};

/// An organisation's id, a person's id, a permission, and a project's id or nothing.
pub type Decision = (String, String, String, String);

/// Stands for all that any active member may do.
pub const MEMBERSHIP: &str = "rolebook/account:manage";

fn decision(org: &Value, person: &Value, permission: &str, scope: &Value) -> Decision {
    (
        text(org).to_owned(),
        text(person).to_owned(),
        permission.to_owned(),
        scope.as_str().unwrap_or_default().to_owned(),
    )
}

#[derive(Clone)]
pub struct Snapshot {
    pub directory: Directory,
    pub now: Time,
}

impl Snapshot {
    pub async fn take(w: &World) -> Self {
        Self {
            directory: w.engine.state().await.unwrap().directory.clone(),
            now: w.engine.now(),
        }
    }

    pub fn install(&self) -> Reference {
        Reference::new(&self.directory, self.now)
    }

    /// Each organisation's id and records, as they will stand at a time if nothing is changed.
    pub fn organisations(&self, at: Time) -> Vec<(Value, Reference)> {
        let ids = self.directory.tenants().map(|tenant| json!(tenant.id()));
        ids.map(|id| (id.clone(), Reference::within(&self.directory, &id, at)))
            .collect()
    }

    /// Everything that is allowed.
    pub fn decisions(&self, at: Time) -> BTreeSet<Decision> {
        let mut allowed = BTreeSet::new();
        for (org, reference) in self.organisations(at) {
            let scopes = reference.scopes();
            for membership in reference.rows("memberships") {
                let person = &membership["person_id"];
                if !reference.is_active(person) {
                    continue;
                }
                allowed.insert(decision(&org, person, MEMBERSHIP, &Value::Null));
                for (permission, _) in reference.permissions() {
                    for scope in &scopes {
                        if reference
                            .decide(person, permission, scope, &json!({}))
                            .is_some()
                        {
                            allowed.insert(decision(&org, person, permission, scope));
                        }
                    }
                }
            }
        }
        allowed
    }

    /// The times ahead at which a grant or a membership ends.
    pub fn ends(&self) -> BTreeSet<Time> {
        let install = self.install();
        let rows = install
            .rows("grants")
            .iter()
            .chain(install.rows("memberships"));
        rows.filter_map(|row| row["ends_at"].as_str()?.parse().ok())
            .filter(|end| self.now < *end)
            .collect()
    }

    /// Each person's status and each holder's roles, as pairs of a thing and its value.
    pub fn facts(&self) -> BTreeSet<(String, String)> {
        let install = self.install();
        let statuses = install
            .rows("people")
            .iter()
            .map(|it| (format!("status of {}", it["id"]), it["status"].to_string()));
        let roles = install.rows("grants").iter().map(|it| {
            let thing = format!(
                "{} of {} on {} in {}",
                it["role"], it["holder_id"], it["project_id"], it["org_id"]
            );
            (thing, format!("{} {}", it["id"], it["ends_at"]))
        });
        statuses.chain(roles).collect()
    }
}
