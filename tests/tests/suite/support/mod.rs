//! What the tests share. `use crate::support::*` brings in all that most of them need.

mod caller;
pub mod company;
mod credentials;
mod databases;
mod programs;
pub mod provider;
pub mod reference;
mod runners;
mod values;
mod world;

pub use caller::*;
pub use credentials::*;
pub use databases::*;
pub use macro_rules_attribute::apply;
pub use programs::*;
pub use rolebook_directory::{Code, Error, Secret, Time};
pub use runners::*;
pub use serde_json::{Value, json};
pub use values::*;
pub use world::*;

/// `#[apply(every_way)]` runs a test on SQLite, on PostgreSQL and through a server.
macro_rules! every_way {
    ($($test:tt)+) => { in_ways! { [sqlite Sqlite, postgres Postgres, remote Remote] $($test)+ } };
}

/// `#[apply(on_both_databases)]` runs a test on each database. Only these can move the clock.
macro_rules! on_both_databases {
    ($($test:tt)+) => { in_ways! { [sqlite Sqlite, postgres Postgres] $($test)+ } };
}

macro_rules! in_ways {
    (
        [$($test:ident $way:ident),+]
        $(#[$doc:meta])*
        async fn $name:ident $inputs:tt $body:block
    ) => {
        $(#[$doc])*
        mod $name {
            use super::*;

            async fn run $inputs $body

            $(#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn $test() {
                run(World::new(Way::$way).await).await;
            })+
        }
    };
}
