//! A record's fields as the columns of its table.

use crate::{Id, OrgId, ProjectId, SourceId, Text, Time};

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

columns!(Text: Id, OrgId, ProjectId, SourceId, Text, Time, Box<str>);
columns!(Integer: u64);
columns!(Boolean: bool);

impl<T: Column> Column for Option<T> {
    const TYPE: ColumnType = T::TYPE;
}

impl<T> Column for Vec<T> {
    const TYPE: ColumnType = ColumnType::Json;
}

/// What `record!` derives from a record's fields.
pub trait Columns {
    const COLUMNS: &[(&str, ColumnType)];

    /// The revision that last changed it, if it has a field called `version`. Records that people
    /// edit in forms do, so that an outdated edit can be refused.
    fn version(&self) -> Option<u64>;

    fn set_version(&mut self, version: u64);
}

/// Expands to the statement for a field called `version`, and to nothing for any other.
macro_rules! if_version {
    (version, $statement:stmt) => {
        $statement
    };
    ($other:ident, $statement:stmt) => {};
}

/// Declares a record together with its list of columns, so that the two cannot drift apart.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)+
        }

        #[allow(unused, reason = "a record may have no version")]
        impl $crate::records::Columns for $name {
            const COLUMNS: &[(&str, $crate::records::ColumnType)] =
                &[$((stringify!($field), <$type as $crate::records::Column>::TYPE)),+];

            fn version(&self) -> Option<u64> {
                $(if_version!($field, return Some(self.$field));)+
                None
            }

            fn set_version(&mut self, version: u64) {
                $(if_version!($field, self.$field = version);)+
            }
        }
    };
}
