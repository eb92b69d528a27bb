//! The guards judge change sets, not commands, so a form, an import, SCIM and an undo cannot
//! differ.

mod account_fields;
mod accounts;
mod authority;
mod delegation;
mod deleted;
mod groups;
mod integrity;
mod keys;
mod own_access;
mod quotas;
mod references;
mod requirements;
mod roles;

pub use delegation::may_set_credentials;
pub use deleted::{require_not_deleted, was_deleted};
pub use groups::{refuse_loop, rule_decides};
pub use roles::{check_role, require_grantable};

use crate::{Change, Directory, Draft, Id, OrgId, Principal, Result, records::Record};

/// A change set that has passed every guard. Nothing else can be committed.
pub struct Approved {
    changes: Vec<Change>,
    after: Directory,
    org: Option<OrgId>,
    erased: Vec<Id>,
    sign_outs: Vec<Id>,
    warnings: Vec<String>,
}

impl Draft<'_> {
    /// Draws the consequences, then asks each guard in turn. The first refusal wins.
    pub fn judge(&mut self) -> Result<()> {
        self.apply_consequences()?;
        if self.cx.actor.principal != Principal::System {
            own_access::check_records(self)?;
            authority::check(self)?;
            keys::check_opens_no_sign_in(self)?;
        }
        integrity::check(self)?;
        deleted::check(self)?;
        own_access::check_net_effect(self)?;
        self.judged_at = Some(self.step_count());
        Ok(())
    }

    /// A draft that has not changed since the guards agreed to it is not judged twice.
    pub fn approve(mut self) -> Result<Approved> {
        if self.judged_at != Some(self.step_count()) {
            self.judge()?;
        }

        let mut sign_outs = Vec::new();
        for change in self.changes.values() {
            if self.ends_sign_ins(change) {
                sign_outs.push(change.record().meta().subject);
            }
        }
        Ok(Approved {
            changes: self.changes.into_values().collect(),
            after: self.after,
            org: self.cx.org,
            erased: self.erasing.into_iter().collect(),
            sign_outs,
            warnings: self.warnings,
        })
    }

    /// A sign-in lasts only while what opened it would open it again.
    fn ends_sign_ins(&self, change: &Change) -> bool {
        match change {
            Change::Created(_) => false,
            Change::Removed(Record::Identity(_)) => true,
            Change::Updated(Record::Person(old), Record::Person(new))
                if old.password_set_at != new.password_set_at
                    || old.two_factor_since < new.two_factor_since =>
            {
                true
            }
            _ => {
                matches!(change.record(), Record::Person(_) | Record::Membership(_))
                    && !self
                        .after
                        .may_sign_in(change.record().meta().subject, self.now())
            }
        }
    }
}

impl Approved {
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The directory once the changes are made, at the revision that they will have.
    pub fn after(&self) -> &Directory {
        &self.after
    }

    /// Whether there is nothing to commit.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty() && self.erased.is_empty()
    }

    /// The organisation that the request was about.
    pub fn org(&self) -> Option<OrgId> {
        self.org
    }

    /// The people whose rows are to be blanked throughout history.
    pub fn erased(&self) -> &[Id] {
        &self.erased
    }

    /// Those whose sign-ins end: their credentials changed, or they are active nowhere.
    pub fn sign_outs(&self) -> &[Id] {
        &self.sign_outs
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub fn into_parts(self) -> (Vec<Change>, Directory) {
        (self.changes, self.after)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Actor,
        fixture::*,
        records::{Membership, Person, Status},
    };

    fn signs_out(acme: &Acme, record: impl Into<Record>) -> bool {
        !acme
            .judge(&Actor::SYSTEM, |draft| draft.put(record))
            .unwrap()
            .sign_outs()
            .is_empty()
    }

    #[test]
    fn a_new_password_or_authenticator_ends_sign_ins_and_a_new_name_does_not() {
        let acme = Acme::new();
        let owner = acme.account(acme.owner);
        let new_password = Person {
            password_set_at: Some(NOW),
            ..owner.clone()
        };
        assert!(signs_out(&acme, new_password));
        let new_authenticator = Person {
            two_factor_since: Some(NOW),
            ..owner.clone()
        };
        assert!(signs_out(&acme, new_authenticator));
        let renamed = Person {
            name: Some("Olga".into()),
            ..owner
        };
        assert!(!signs_out(&acme, renamed));
    }

    #[test]
    fn a_block_ends_sign_ins_unless_another_organisation_remains() {
        let mut acme = Acme::new();
        let bo = acme.person("bo");
        let suspended = Membership {
            status: Status::Suspended,
            ..acme.membership(bo)
        };
        assert!(signs_out(&acme, suspended.clone()));
        acme.second_organisation(bo);
        assert!(!signs_out(&acme, suspended));
    }
}
