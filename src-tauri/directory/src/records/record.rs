//! A record of any kind, generated from the list of kinds.

use std::sync::Arc;

use serde::{
    Deserialize, Serialize,
    de::{SeqAccess, value::SeqAccessDeserializer},
};

use super::*;
use crate::{Id, OrgId};

/// One of the types that a [`Record`] can hold.
pub trait Variant: Clone + Into<Record> {
    fn of(record: &Record) -> Option<&Self>;
}

macro_rules! declare_record {
    (custom { $($custom:tt)+ } standard { $($standard:tt)+ }) => {
        declare_record! { $($custom)+ $($standard)+ }
    };
    ($($name:ident in $storage:ident.$table:ident,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize)]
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
                    $(Self::$name => stringify!($table),)+
                }
            }

            pub fn columns(self) -> &'static [(&'static str, ColumnType)] {
                match self {
                    $(Self::$name => $name::COLUMNS,)+
                }
            }

            pub fn key_columns(self) -> &'static [&'static str] {
                match self {
                    $(Self::$name => $name::KEY_COLUMNS,)+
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

            fn placement(&self) -> Placement {
                match self {
                    $(Self::$name(record) => record.placement(),)+
                }
            }

            pub fn unique_name(&self) -> Option<UniqueName<'_>> {
                match self {
                    $(Self::$name(record) => record.unique_name(),)+
                }
            }

            pub fn references(&self) -> Vec<Reference> {
                match self {
                    $(Self::$name(record) => record.references(),)+
                }
            }

            /// Stamps a record that has a version, and leaves any other as it is.
            pub fn with_version(mut self, version: u64) -> Self {
                match &mut self {
                    $(Self::$name(record) => stamp(record, version),)+
                }
                self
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
with_kinds!(declare_record);

macro_rules! declare_rules {
    (
        custom { $($custom:ident in $storage:ident.$custom_table:ident,)+ }
        standard { $($standard:ident in organisation.$standard_table:ident,)+ }
    ) => {
        /// A record by the rules that govern it. Whatever decides who may write or see a record,
        /// or what to call a change of it, matches this and has no arm for "any other".
        #[derive(Clone, Copy)]
        pub enum Rules<'a> {
            $($custom(&'a $custom),)+
            Standard(&'a dyn StandardRecord),
        }

        impl Kind {
            pub const STANDARD: &[Self] = &[$(Self::$standard),+];
        }

        impl Record {
            pub fn rules(&self) -> Rules<'_> {
                match self {
                    $(Self::$custom(record) => Rules::$custom(record),)+
                    $(Self::$standard(record) => Rules::Standard(record.as_ref()),)+
                }
            }
        }
    };
}
with_kinds!(declare_rules);

fn stamp<T: Columns + Clone>(record: &mut Arc<T>, version: u64) {
    if record.version().is_some_and(|current| current != version) {
        Arc::make_mut(record).set_version(version);
    }
}

/// What tells a record from all others.
pub type RecordKey = (Kind, Id, Option<Id>);

/// A record's [`Placement`], with its kind.
#[derive(Clone, Copy, Debug)]
pub struct RecordMeta {
    pub key: RecordKey,
    pub org: Option<OrgId>,
    pub subject: Id,
    pub related: Option<Id>,
}

impl Kind {
    pub fn from_table(table: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.table() == table)
    }
}

impl Record {
    pub fn meta(&self) -> RecordMeta {
        let Placement {
            id,
            second_id,
            org,
            subject,
            related,
        } = self.placement();
        RecordMeta {
            key: (self.kind(), id, second_id),
            org,
            subject,
            related,
        }
    }

    pub fn key(&self) -> RecordKey {
        self.meta().key
    }

    /// Equality, whenever the two were last changed.
    pub fn same_content(&self, other: &Self) -> bool {
        self.clone().with_version(0) == other.clone().with_version(0)
    }
}
