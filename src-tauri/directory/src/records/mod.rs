//! The records that a directory is made of. Each is one table's row, field for column.
//!
//! History keeps records as JSON for ever, so a field added later must be optional or have a serde
//! default.

use std::sync::Arc;

use serde::{
    Deserialize, Serialize,
    de::{SeqAccess, value::SeqAccessDeserializer},
};

use crate::{Id, Text, Time};

/// How a field is kept in SQL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    Text,
    Integer,
    Boolean,
    Json,
}

pub trait Column {
    const TYPE: ColumnType;
}

macro_rules! columns {
    ($kind:ident: $($field:ty),+) => {
        $(impl $crate::records::Column for $field {
            const TYPE: $crate::records::ColumnType = $crate::records::ColumnType::$kind;
        })+
    };
}

columns!(Text: Id, Text, Time, Box<str>);
columns!(Integer: u64);
columns!(Boolean: bool);

impl<T: Column> Column for Option<T> {
    const TYPE: ColumnType = T::TYPE;
}

impl<T> Column for Vec<T> {
    const TYPE: ColumnType = ColumnType::Json;
}

/// Declares a record together with its list of columns, so that the two cannot drift apart.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)+
        }

        impl $name {
            const COLUMNS: &[(&str, $crate::records::ColumnType)] =
                &[$((stringify!($field), <$type as $crate::records::Column>::TYPE)),+];

            pub(super) fn columns() -> &'static [(&'static str, $crate::records::ColumnType)] {
                Self::COLUMNS
            }
        }
    };
}

mod bot;
mod grant;
mod group;
mod invitation;
mod key;
mod level;
mod membership;
mod organisation;
mod person;
mod project;
mod provider;
mod request;
mod review;
mod role;
mod settings;
mod webhook;

pub use bot::*;
pub use grant::*;
pub use group::*;
pub use invitation::*;
pub use key::*;
pub use level::*;
pub use membership::*;
pub use organisation::*;
pub use person::*;
pub use project::*;
pub use provider::*;
pub use request::*;
pub use review::*;
pub use role::*;
pub use settings::*;
pub use webhook::*;

macro_rules! kinds {
    ($($name:ident in $table:literal,)+) => {
        /// The kinds of record, each after those that it refers to.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Kind {
            $($name,)+
        }

        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[serde(untagged)]
        pub enum Record {
            $($name(Arc<$name>),)+
        }

        impl Kind {
            pub const ALL: &[Self] = &[$(Self::$name),+];

            pub fn table(self) -> &'static str {
                match self {
                    $(Self::$name => $table,)+
                }
            }

            pub fn columns(self) -> &'static [(&'static str, ColumnType)] {
                match self {
                    $(Self::$name => $name::columns(),)+
                }
            }

            /// Reads one record from a JSON object, or from an array in column order.
            pub fn parse(self, json: &str) -> serde_json::Result<Record> {
                match self {
                    $(Self::$name => serde_json::from_str(json).map(Record::$name),)+
                }
            }

            /// Reads one record from its values in column order.
            pub fn read<'de, A: SeqAccess<'de>>(self, values: A) -> Result<Record, A::Error> {
                let values = SeqAccessDeserializer::new(values);
                match self {
                    $(Self::$name => Deserialize::deserialize(values).map(Record::$name),)+
                }
            }
        }

        impl Record {
            pub fn kind(&self) -> Kind {
                match self {
                    $(Self::$name(_) => Kind::$name,)+
                }
            }
        }

        $(impl From<$name> for Record {
            fn from(record: $name) -> Self {
                Self::$name(Arc::new(record))
            }
        }

        impl From<&Arc<$name>> for Record {
            fn from(record: &Arc<$name>) -> Self {
                Self::$name(record.clone())
            }
        }

        impl Variant for $name {
            fn of(record: &Record) -> Option<&Self> {
                match record {
                    Record::$name(inner) => Some(inner),
                    _ => None,
                }
            }
        })+
    };
}

/// One of the types that a [`Record`] can hold.
pub trait Variant: Clone + Into<Record> {
    fn of(record: &Record) -> Option<&Self>;
}

kinds! {
    Person in "people",
    Organisation in "organisations",
    Settings in "settings",
    Provider in "providers",
    Identity in "identities",
    Profile in "profiles",
    Membership in "memberships",
    Bot in "bots",
    Group in "groups",
    GroupMember in "group_members",
    Permission in "permissions",
    Role in "roles",
    Project in "projects",
    Grant in "grants",
    Key in "keys",
    Invitation in "invitations",
    Request in "requests",
    Comment in "comments",
    Review in "reviews",
    ReviewItem in "review_items",
    Webhook in "webhooks",
}

/// What tells a record from all others.
pub type RecordKey = (Kind, Id, Option<Id>);

impl Kind {
    pub fn from_table(table: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.table() == table)
    }

    pub fn key_columns(self) -> &'static [&'static str] {
        match self {
            Self::Profile => &["person_id"],
            Self::Membership => &["person_id", "org_id"],
            Self::GroupMember => &["person_id", "group_id"],
            _ => &["id"],
        }
    }
}

/// Where a record belongs and whom it concerns.
#[derive(Clone, Copy, Debug)]
pub struct RecordMeta {
    pub key: RecordKey,
    pub org: Option<Id>,
    /// Whose record it is. Erasing a person blanks the history rows that name them here.
    pub subject: Id,
    /// The project, group, request or review that it also concerns.
    pub related: Option<Id>,
}

impl Record {
    pub fn meta(&self) -> RecordMeta {
        let (id, second, org, subject, related) = match self {
            Self::Person(r) => (r.id, None, None, r.id, None),
            Self::Organisation(r) => (r.id, None, Some(r.id), r.id, None),
            Self::Settings(r) => (r.id, None, None, r.id, None),
            Self::Provider(r) => (r.id, None, None, r.id, None),
            Self::Identity(r) => (r.id, None, None, r.person_id, None),
            Self::Profile(r) => (r.person_id, None, None, r.person_id, None),
            Self::Membership(r) => (
                r.person_id,
                Some(r.org_id),
                Some(r.org_id),
                r.person_id,
                None,
            ),
            Self::Bot(r) => (r.id, None, Some(r.org_id), r.id, None),
            Self::Group(r) => (r.id, None, Some(r.org_id), r.id, None),
            Self::GroupMember(r) => (
                r.person_id,
                Some(r.group_id),
                Some(r.org_id),
                r.person_id,
                Some(r.group_id),
            ),
            Self::Permission(r) => (r.id, None, Some(r.org_id), r.id, None),
            Self::Role(r) => (r.id, None, Some(r.org_id), r.id, None),
            Self::Project(r) => (r.id, None, Some(r.org_id), r.id, None),
            Self::Grant(r) => (r.id, None, Some(r.org_id), r.holder_id, r.project_id),
            Self::Key(r) => (r.id, None, Some(r.org_id), r.holder_id, None),
            Self::Invitation(r) => (r.id, None, Some(r.org_id), r.person_id, None),
            Self::Request(r) => (r.id, None, Some(r.org_id), r.requester_id, r.project_id),
            Self::Comment(r) => (r.id, None, Some(r.org_id), r.author_id, Some(r.request_id)),
            Self::Review(r) => (r.id, None, Some(r.org_id), r.id, r.project_id),
            Self::ReviewItem(r) => (r.id, None, Some(r.org_id), r.holder_id, Some(r.review_id)),
            Self::Webhook(r) => (r.id, None, Some(r.org_id), r.id, None),
        };
        RecordMeta {
            key: (self.kind(), id, second),
            org,
            subject,
            related,
        }
    }

    pub fn key(&self) -> RecordKey {
        self.meta().key
    }

    /// Records that people edit in forms carry the revision that last changed them.
    pub fn with_version(mut self, version: u64) -> Self {
        macro_rules! stamp {
            ($($name:ident),+) => {
                match &mut self {
                    $(Self::$name(record) if record.version != version => Arc::make_mut(record).version = version,)+
                    _ => {}
                }
            };
        }
        stamp!(
            Person,
            Organisation,
            Settings,
            Provider,
            Membership,
            Bot,
            Group,
            Permission,
            Role,
            Project,
            Webhook
        );
        self
    }

    /// Equality, whenever the two were last changed.
    pub fn same_content(&self, other: &Self) -> bool {
        self.clone().with_version(0) == other.clone().with_version(0)
    }
}
