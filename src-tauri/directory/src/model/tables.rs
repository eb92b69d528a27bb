//! The plain tables in memory, generated from the list of kinds.

use std::sync::Arc;

use super::table::Table;
use crate::{Id, records::*};

macro_rules! table_set {
    ($(#[$doc:meta])* $set:ident { $($table:ident: $name:ident,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Default)]
        pub struct $set {
            $(pub $table: Table<$name>,)+
        }

        // Each passes over a record of a kind that lies elsewhere.
        impl $set {
            /// Stores the record, or with `keep` false removes it.
            pub(super) fn set(&mut self, record: &Record, keep: bool) {
                match record {
                    $(Record::$name(record) => self.$table.set(record, keep),)+
                    _ => {}
                }
            }

            pub(super) fn current(&self, like: &Record) -> Option<Record> {
                match like {
                    $(Record::$name(like) => self.$table.current(like).map(Record::from),)+
                    _ => None,
                }
            }

            pub(super) fn id_named(&self, kind: Kind, name: &str) -> Option<Id> {
                match kind {
                    $(Kind::$name => self.$table.id_named(name),)+
                    _ => None,
                }
            }

            pub fn contains(&self, id: Id) -> bool {
                $(self.$table.contains(id))||+
            }

            pub(super) fn records(&self) -> impl Iterator<Item = Record> {
                std::iter::empty()$(.chain(self.$table.iter().map(Record::from)))+
            }
        }
    };
}

macro_rules! declare_tables {
    (custom { $($custom:tt)+ } standard { $($standard:tt)+ }) => {
        declare_tables! { $($custom)+ $($standard)+ }
    };
    ($($name:ident in
        $(install.$install:ident)? $(organisation.$organisation:ident)? $(index.$index:ident)?,
    )+) => {
        table_set! {
            /// The tables of which the install has one.
            InstallTables { $($($install: $name,)?)+ }
        }

        table_set! {
            /// The tables of which each organisation has its own.
            OrganisationTables { $($($organisation: $name,)?)+ }
        }

        /// A record by where it lies in memory.
        pub(super) enum Storage<'a> {
            InstallTable,
            OrganisationTable,
            $($(#[doc = stringify!($index)] $name(&'a Arc<$name>),)?)+
        }

        impl<'a> Storage<'a> {
            #[allow(unused_variables, reason = "a table's name only selects its arm")]
            pub(super) fn of(record: &'a Record) -> Self {
                match record {
                    $($(Record::$name($install) => Self::InstallTable,)?)+
                    $($(Record::$name($organisation) => Self::OrganisationTable,)?)+
                    $($(Record::$name($index) => Self::$name($index),)?)+
                }
            }
        }
    };
}
with_kinds!(declare_tables);
