use std::{fmt, sync::Arc};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Offer;
use crate::{Id, Text, Time};

string_enum! {
    /// `deleted` is never stored: it is what a record with a deletion time shows.
    Status { Active = "active", Pending = "pending", Suspended = "suspended", Inactive = "inactive", Deleted = "deleted", }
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

impl Person {
    pub fn is_active(&self) -> bool {
        self.status == Status::Active && self.deleted_at.is_none()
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
    /// A person's place in one organisation.
    Membership {
        person_id: Id,
        org_id: Id,
        status: Status,
        external_id: Option<Text>,
        fields: Fields,
        joined_at: Time,
        /// A scheduled offboarding: from then on the person is inactive here.
        ends_at: Option<Time>,
        successor_id: Option<Id>,
        deleted_at: Option<Time>,
        version: u64,
    }
}

/// Custom fields, sorted by key. People with the same department and region can share one list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fields(Arc<[(Text, Text)]>);

columns!(Json: Fields);

impl Fields {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.iter()
            .find(|(name, _)| *name == key)
            .map(|(_, value)| value)
    }

    pub fn set(&mut self, key: Text, value: Option<Text>) {
        let others = self.0.iter().filter(|(name, _)| *name != key).cloned();
        *self = Self::sorted(
            others
                .chain(value.map(|value| (key.clone(), value)))
                .collect(),
        );
    }

    fn sorted(mut pairs: Vec<(Text, Text)>) -> Self {
        pairs.sort();
        Self(pairs.into())
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()))
    }
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for Fields {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Pairs;
        impl<'de> de::Visitor<'de> for Pairs {
            type Value = Fields;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object of strings")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Fields, A::Error> {
                let pairs = std::iter::from_fn(|| map.next_entry().transpose());
                pairs.collect::<Result<_, _>>().map(Fields::sorted)
            }
        }
        deserializer.deserialize_map(Pairs)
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

record! {
    /// Who a person is at an SSO provider.
    Identity {
        id: Id,
        person_id: Id,
        issuer: Text,
        subject: Text,
    }
}

record! {
    Bot {
        id: Id,
        org_id: Id,
        name: Text,
        description: Option<Text>,
        suspended: bool,
        created_at: Time,
        version: u64,
    }
}

record! {
    /// An API key. Its hash stays in the store.
    Key {
        id: Id,
        org_id: Id,
        holder_id: Id,
        name: Text,
        /// The key's first characters, by which its owner recognises it.
        prefix: Text,
        /// The key does only what both its holder and this role may.
        role: Option<Text>,
        created_at: Time,
        expires_at: Option<Time>,
        revoked_at: Option<Time>,
    }
}

impl Key {
    pub fn is_live(&self, now: Time) -> bool {
        self.revoked_at.is_none() && self.expires_at.is_none_or(|end| now < end)
    }
}

string_enum! {
    /// `expired` and `void` are never stored. An open invitation shows the first after its end, and the second while it
    /// cannot be used for another reason.
    InvitationState { Open = "open", Accepted = "accepted", Revoked = "revoked", Expired = "expired", Void = "void", }
}

record! {
    Invitation {
        id: Id,
        org_id: Id,
        person_id: Id,
        /// Null when the system sent it.
        invited_by: Option<Id>,
        /// The account belongs to another organisation, and joins by accepting while signed in.
        existing_account: bool,
        /// An existing account receives these on joining. A new one holds them from the start.
        offers: Vec<InvitedAccess>,
        state: InvitationState,
        created_at: Time,
        expires_at: Time,
    }
}

/// One role that an invitation carries.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InvitedAccess {
    #[serde(flatten)]
    pub offer: Offer,
    /// Set while the invitee holds the role on the strength of this invitation alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub advance: Option<ProvisionalGrant>,
}

/// A grant that an invitation made, or made longer, before it was accepted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProvisionalGrant {
    pub grant_id: Id,
    /// The end that the grant had, if it was there before.
    pub earlier_end: Option<Time>,
}

impl Invitation {
    pub fn is_open(&self) -> bool {
        self.state == InvitationState::Open
    }

    /// The grants that end with this invitation.
    pub fn provisional_grants(&self) -> impl Iterator<Item = ProvisionalGrant> {
        self.offers
            .iter()
            .filter(|_| self.is_open())
            .filter_map(|access| access.advance)
    }

    pub fn state_at(&self, now: Time) -> InvitationState {
        match self.state {
            InvitationState::Open if self.expires_at <= now => InvitationState::Expired,
            state => state,
        }
    }
}
