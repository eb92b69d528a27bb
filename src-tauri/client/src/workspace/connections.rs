//! Opening, creating, closing and forgetting connections.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use rolebook_directory::{Error, Result, text};
use rolebook_engine::{Credential, Engine, Location, Via, demo};
use serde_json::Value;

use super::{ConnectionKind, Open, OpenConnection, SavedConnection, Workspace};
use crate::{
    Backend, CallOptions, Client, Remote, engine_options, keychain::Item, paths, remove_database,
};

fn file_connection(path: &Path, kind: ConnectionKind) -> SavedConnection {
    let location = std::path::absolute(path)
        .unwrap_or_else(|_| path.to_owned())
        .display()
        .to_string();
    SavedConnection {
        location,
        kind,
        name: path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
        ..SavedConnection::default()
    }
}

impl Workspace {
    /// Reopens what was open last. Every command waits for this.
    pub async fn start(self: &Arc<Self>) {
        let reopen = async {
            if let Some(saved) = self.connection_to_reopen() {
                self.open_or_show_problem(saved).await;
            }
        };
        self.started.get_or_init(|| reopen).await;
    }

    fn connection_to_reopen(&self) -> Option<SavedConnection> {
        let preferences = self.memory().preferences.clone();
        if let Some(last) = preferences.connections.first() {
            return preferences.reopen.then(|| last.clone());
        }
        // A directory that the command line started is opened too.
        let path = paths::default_database().ok()?;
        path.exists()
            .then(|| file_connection(&path, ConnectionKind::File))
    }

    async fn open_or_show_problem(self: &Arc<Self>, saved: SavedConnection) {
        if let Err(problem) = self.open(saved.clone()).await {
            tracing::warn!(code = ?problem.code, "a saved connection could not be opened");
            self.close().await;
            self.memory().open = Some(Open {
                shown: OpenConnection {
                    saved,
                    problem: Some(problem),
                    ..OpenConnection::default()
                },
                ..Open::default()
            });
        }
    }

    /// Opens a connection in place of the current one, which stays if this fails.
    async fn open(self: &Arc<Self>, saved: SavedConnection) -> Result<()> {
        let saved = match self
            .memory()
            .preferences
            .connection(&saved.location)
            .cloned()
        {
            Some(known) => SavedConnection {
                ca_certificate: saved.ca_certificate.or(known.ca_certificate.clone()),
                ..known
            },
            None => saved,
        };
        let mut open = Open::default();
        let backend = match saved.kind {
            ConnectionKind::Server => {
                let remote = Remote::new(&saved.location, saved.ca_certificate.as_deref())?;
                remote.greet().await?;
                Backend::Remote(remote)
            }
            ConnectionKind::File | ConnectionKind::Demo => {
                let engine = Engine::open(
                    Location::File(saved.location.clone().into()),
                    engine_options(false),
                )
                .await?;
                if saved.kind == ConnectionKind::File {
                    open.background.spawn(engine.clone().run_background_jobs());
                }
                Backend::Local(engine)
            }
        };
        self.close().await;
        open.client = Some(Client {
            organisation: saved.organisation.clone(),
            ..Client::new(backend, Credential::Anonymous, Via::App)
        });
        open.shown.saved = saved.clone();
        self.memory().open = Some(open);
        // Saves it as the one that was used last.
        self.update(&saved.location, |_| {})?;
        tracing::info!(kind = saved.kind.word(), "opened a connection");
        match saved.kind {
            ConnectionKind::Demo => self.view_as("Owner").await,
            _ => self.resume_sign_in().await,
        }
    }

    /// Closes the open connection; its sign-in stays.
    pub async fn close(&self) {
        let client = self.memory().open.take().and_then(|open| open.client);
        if let Some(client) = client {
            client.close().await;
        }
    }

    pub(super) async fn ask_and_open_file(self: &Arc<Self>) -> Result<()> {
        let Some(path) = rolebook_engine::blocking(|| self.host.ask_file_to_open()) else {
            return Ok(());
        };
        self.open(file_connection(&path, ConnectionKind::File))
            .await
    }

    pub(super) async fn add_server(
        self: &Arc<Self>,
        url: &str,
        ca_certificate: Option<String>,
    ) -> Result<()> {
        let location = Remote::new(url, None)?.address().to_owned();
        let name = location.split("://").last().unwrap_or_default().to_owned();
        let saved = SavedConnection {
            location,
            kind: ConnectionKind::Server,
            name,
            ca_certificate: ca_certificate.filter(|pem| !pem.trim().is_empty()),
            ..SavedConnection::default()
        };
        self.open(saved).await
    }

    pub(super) async fn switch(self: &Arc<Self>, location: &str) -> Result<()> {
        // One that failed to open may never have been saved.
        let failed = self.open_at(location);
        let known = self.memory().preferences.connection(location).cloned();
        let Some(saved) = known.or(failed) else {
            return Err(Error::not_found("The connection", location));
        };
        self.open_or_show_problem(saved).await;
        Ok(())
    }

    pub async fn open_path(self: &Arc<Self>, path: &Path) {
        self.start().await;
        let _busy = self.busy.lock().await;
        self.open_or_show_problem(file_connection(path, ConnectionKind::File))
            .await;
    }

    /// Makes a new file with `init` or `restore`, and opens it. False if the user chose no place
    /// for it.
    pub(super) async fn set_up(
        self: &Arc<Self>,
        operation: &str,
        input: Value,
        name: &str,
        ask: bool,
    ) -> Result<bool> {
        let Some(path) = self.path_for_new_file(name, ask)? else {
            return Ok(false);
        };
        if path.exists() {
            return Err(Error::conflict(format!(
                "{} exists already, and was left as it is. Choose another name.",
                path.display()
            )));
        }
        Client::set_up(
            Location::File(path.clone()),
            Via::App,
            operation,
            input,
            CallOptions::default(),
        )
        .await?;
        let saved = file_connection(&path, ConnectionKind::File);
        // What is remembered of an earlier file at this path says nothing of this one.
        self.forget(&saved.location).await?;
        self.open(saved).await?;
        Ok(true)
    }

    /// The default path if it is free and the user need not be asked. Nothing if they cancel.
    fn path_for_new_file(&self, name: &str, ask: bool) -> Result<Option<PathBuf>> {
        let default = paths::default_database()?;
        if !ask && !default.exists() {
            return Ok(Some(default));
        }
        let suggested = format!("{}.db", text::words(name, "-"));
        Ok(rolebook_engine::blocking(|| {
            self.host.ask_file_to_create(&suggested)
        }))
    }

    pub(super) async fn open_demo(self: &Arc<Self>, reset: bool) -> Result<()> {
        let path = paths::demo_database()?;
        if reset || !path.exists() {
            self.close().await;
            // Made under another name, so that quitting halfway leaves no half of a demo.
            let unfinished = path.with_extension("unfinished");
            remove_database(&unfinished);
            demo::create(&unfinished).await?;
            remove_database(&path);
            let unfinished_key = unfinished.with_added_extension("key");
            std::fs::rename(unfinished_key, path.with_added_extension("key"))
                .map_err(Error::internal)?;
            std::fs::rename(&unfinished, &path).map_err(Error::internal)?;
        }
        self.open(file_connection(&path, ConnectionKind::Demo))
            .await
    }

    pub(super) async fn view_as(self: &Arc<Self>, role: &str) -> Result<()> {
        let (client, saved) = self.current()?;
        let personas = demo::personas();
        let (persona, email) = personas
            .iter()
            .find(|(known, _)| *known == role && saved.kind == ConnectionKind::Demo)
            .ok_or_else(|| Error::not_found("The demo role", role))?;
        self.update(&saved.location, |open| {
            open.shown.personas = personas.iter().map(|(role, _)| *role).collect()
        })?;
        self.enter(Client {
            credential: Credential::Local(Some(email.clone())),
            ..client
        })
        .await?;
        self.update(&saved.location, |open| open.shown.persona = Some(*persona))
    }

    pub(super) async fn forget(self: &Arc<Self>, location: &str) -> Result<()> {
        let is_open = self.open_at(location).is_some();
        if is_open {
            if self.current().is_ok() {
                self.sign_out().await?;
            }
            self.close().await;
        }
        self.memory().tokens.remove(location);
        for item in [Item::Token(location), Item::Checkpoint(location)] {
            // Without a keyring there is nothing in it to delete.
            let _ = item.delete().await;
        }
        self.change_preferences(|preferences| {
            preferences
                .connections
                .retain(|saved| saved.location != location);
            preferences.reopen &= !is_open;
        })
    }
}
