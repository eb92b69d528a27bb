//! How an engine is set up.

use std::{path::PathBuf, sync::Arc};

use rolebook_directory::{Secret, Zone};
use rolebook_store::{MIGRATIONS, Migration};

use super::clock::{Clock, system_time};

#[derive(Clone)]
pub struct Options {
    /// Make the database if there is none.
    pub create: bool,
    pub clock: Clock,
    /// The install key; without one, a private file beside a SQLite database holds it.
    pub secret_key: Option<Secret>,
    /// Verified addresses that become superadmins at their first SSO sign-in.
    pub admin_emails: Vec<String>,
    /// Where the automatic backups of a PostgreSQL database go.
    pub data_folder: Option<PathBuf>,
    /// What a new organisation gets.
    pub zone: Zone,
    pub migrations: &'static [Migration],
}

impl Default for Options {
    fn default() -> Self {
        Self {
            create: false,
            clock: Arc::new(system_time),
            secret_key: None,
            admin_emails: Vec::new(),
            data_folder: None,
            zone: Zone::default(),
            migrations: MIGRATIONS,
        }
    }
}

impl Options {
    pub fn from_environment() -> Self {
        let emails = variable("ROLEBOOK_ADMIN_EMAILS").unwrap_or_default();
        let admin_emails = emails
            .split([',', ';', ' '])
            .filter(|email| !email.is_empty())
            .map(str::to_owned)
            .collect();
        Self {
            secret_key: variable("ROLEBOOK_SECRET_KEY").map(Secret::new),
            admin_emails,
            zone: system_zone(),
            ..Self::default()
        }
    }
}

/// An environment variable, unless it is blank.
fn variable(name: &str) -> Option<String> {
    let value = std::env::var(name).ok();
    value.filter(|value| !value.trim().is_empty())
}

/// UTC on a system that does not say, or whose zone has no IANA name.
fn system_zone() -> Zone {
    let system = jiff::tz::TimeZone::system();
    let named = system.iana_name().and_then(|name| Zone::named(name).ok());
    named.unwrap_or_default()
}
