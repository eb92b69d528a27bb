//! Accounts, and what belongs to an account rather than to one organisation.

use super::record_type::{Placement, RecordType, Reference, UniqueName};
use crate::{Id, Text, Time};

string_enum! {
    /// `deleted` is never stored: it is what a record with a deletion time shows.
    Status {
        Active = "active",
        Pending = "pending",
        Suspended = "suspended",
        Inactive = "inactive",
        Deleted = "deleted",
    }
}

record! {
    /// One account across the whole install.
    Person {
        id: Id,
        email: Option<Text>,
        username: Option<Text>,
        name: Option<Text>,
        phone: Option<Text>,
        status: Status,
        superadmin: bool,
        created_at: Time,
        /// Changes whenever the password does; the hash itself stays in the store.
        password_set_at: Option<Time>,
        two_factor_since: Option<Time>,
        deleted_at: Option<Time>,
        erased: bool,
        version: u64,
    }
}

impl RecordType for Person {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_install(self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        // Addresses and usernames share one namespace, which the draft checks itself.
        None
    }

    fn references(&self) -> Vec<Reference> {
        Vec::new()
    }
}

impl Person {
    pub fn is_active(&self) -> bool {
        self.status == Status::Active && self.deleted_at.is_none()
    }

    /// Their address and their username, either of which signs in.
    pub fn logins(&self) -> impl Iterator<Item = &str> {
        self.email
            .as_deref()
            .into_iter()
            .chain(self.username.as_deref())
    }

    pub fn label(&self) -> &str {
        self.name
            .as_deref()
            .or(self.email.as_deref())
            .or(self.username.as_deref())
            .unwrap_or("An erased person")
    }
}

record! {
    /// What a person chooses to show to the public.
    Profile {
        person_id: Id,
        published: bool,
        public_name: Option<Text>,
        location: Option<Text>,
        bio: Option<Text>,
        links: Vec<Text>,
        /// A PNG or JPEG as a `data:` URL.
        avatar: Option<Text>,
    }
}

impl RecordType for Profile {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["person_id"];

    fn placement(&self) -> Placement {
        Placement::in_install(self.person_id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        vec![Reference::Person(self.person_id)]
    }
}

record! {
    /// Who a person is at an SSO provider.
    Identity {
        id: Id,
        person_id: Id,
        issuer: Text,
        subject: Text,
    }
}

impl RecordType for Identity {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_install(self.id).about(self.person_id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        vec![Reference::Person(self.person_id)]
    }
}
