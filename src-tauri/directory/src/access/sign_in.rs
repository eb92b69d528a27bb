//! Who may be signed in, and which organisations may know of it.

use super::Subject;
use crate::{Directory, Id, Time, records::Status};

impl Directory {
    /// Whether a sign-in of this person may go on: they are an active superadmin, or active
    /// somewhere.
    pub fn may_sign_in(&self, person: Id, now: Time) -> bool {
        self.person(person)
            .is_some_and(|account| account.superadmin && account.is_active())
            || self
                .tenants_of(person)
                .any(|tenant| self.subject(tenant, person).status(now) == Status::Active)
    }

    /// Whether an organisation may know of a person's sign-ins. One that they have left, or are
    /// blocked in, may not once they can sign in for another's sake.
    pub fn shows_sign_ins(&self, person: &Subject, now: Time) -> bool {
        let Some(membership) = person.membership else {
            return false;
        };
        let is_current = matches!(membership.status, Status::Active | Status::Pending)
            && membership.deleted_at.is_none()
            && membership.ends_at.is_none_or(|end| now < end);
        is_current || (!person.is_superadmin() && self.tenants_of(person.id).count() == 1)
    }
}
