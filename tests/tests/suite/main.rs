//! Tests that drive the real programs and databases. Run them with scripts/test, which starts what
//! they need. They are one binary, since each further one would link everything again.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]

#[macro_use]
mod support;

mod authzen;
mod backups;
mod cli;
mod connections;
mod delegation;
mod erasure;
mod examples;
mod faults;
mod files;
mod formats;
mod grid;
mod groups;
mod history;
mod http;
mod importing;
mod invitations;
mod joining;
mod keys;
mod limits;
mod mail;
mod migrations;
mod organisations;
mod oversight;
mod people;
mod people_list;
mod previews;
mod projects;
mod properties;
mod random_commands;
mod readers;
mod roles;
mod scim;
mod servers;
mod sign_in;
mod sources;
mod sso;
mod time;
mod undo;
mod webhooks;
