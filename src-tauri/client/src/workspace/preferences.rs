//! What the desktop app remembers between starts. It holds no secret.

use std::{fs, path::PathBuf};

use rolebook_directory::{Error, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{paths, write_private};

rolebook_directory::string_enum! {
    ConnectionKind { File = "file", Server = "server", Demo = "demo", }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct SavedConnection {
    /// A file's path or a server's address; it tells connections apart.
    pub location: String,
    pub kind: ConnectionKind,
    /// The organisation's name, once someone has signed in.
    pub name: String,
    /// The organisation that was open last.
    pub organisation: Option<String>,
    /// A private authority's certificate, in PEM.
    pub ca_certificate: Option<String>,
    /// The keyring holds a sign-in for it. Otherwise it is not asked, and so never prompts.
    #[serde(default)]
    pub remembered: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The one that was used last comes first.
    pub connections: Vec<SavedConnection>,
    /// The first connection opens at the next start.
    pub reopen: bool,
    pub check_for_updates: bool,
    pub update_feed: Option<String>,
}

impl Preferences {
    /// An unreadable file is set aside, not overwritten: it may be the only note of where a
    /// database lies.
    pub fn load() -> Self {
        // There are none without a home folder, or before the first start.
        let Ok(path) = paths::preferences_file() else {
            return Self::default();
        };
        let read = match fs::read(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Self::default(),
            read => read.and_then(|text| Ok(serde_json::from_slice(&text)?)),
        };
        match read {
            Ok(preferences) => preferences,
            Err(error) => {
                tracing::warn!(%error, "the preferences cannot be read, and were set aside");
                if let Err(error) = fs::rename(&path, path.with_added_extension("unreadable")) {
                    tracing::warn!(%error, "the preferences could not be set aside");
                }
                Self::default()
            }
        }
    }

    pub fn save(&self) -> Result<()> {
        let path = paths::preferences_file()?;
        fs::create_dir_all(path.parent().unwrap_or(&path)).map_err(Error::internal)?;
        write_private(&path, &serde_json::to_vec_pretty(self)?)
    }

    pub fn connection(&self, location: &str) -> Option<&SavedConnection> {
        self.connections
            .iter()
            .find(|saved| saved.location == location)
    }

    /// Saves a connection as the one that was used last.
    pub fn put_first(&mut self, connection: SavedConnection) {
        self.connections
            .retain(|saved| saved.location != connection.location);
        self.connections.insert(0, connection);
        self.reopen = true;
    }

    /// The file that the app opened last, or else the one that it would create. Never the demo.
    pub fn desktop_file(&self) -> Result<PathBuf> {
        let last = self
            .connections
            .iter()
            .find(|saved| saved.kind == ConnectionKind::File);
        match last {
            Some(saved) => Ok(saved.location.clone().into()),
            None => paths::default_database(),
        }
    }
}
