//! Opening, creating, closing and forgetting connections.

use std::{path::Path, sync::Arc};

use rolebook_directory::{Error, Result, text};
use rolebook_engine::{Credential, Engine, Location, Via, demo};
use serde_json::Value;

use super::{ConnectionKind, Open, OpenConnection, SavedConnection, Workspace};
use crate::{
    Backend, CallOptions, Client, Remote, engine_options, keychain::Item, paths, remove_database,
};

pub(super) fn file_connection(path: &Path, kind: ConnectionKind) -> SavedConnection {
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
            let preferences = self.memory().preferences.clone();
            // A directory that the command line started is opened too.
            let made_by_cli = paths::default_database()
                .ok()
                .filter(|path| path.exists() && preferences.connections.is_empty());
            let last = preferences
                .connections
                .first()
                .cloned()
                .filter(|_| preferences.reopen);
            if let Some(saved) =
                last.or(made_by_cli.map(|path| file_connection(&path, ConnectionKind::File)))
            {
                self.open_or_show_problem(saved).await;
            }
        };
        self.started.get_or_init(|| reopen).await;
    }

    pub(super) async fn open_or_show_problem(self: &Arc<Self>, saved: SavedConnection) {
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
    pub(super) async fn open(self: &Arc<Self>, saved: SavedConnection) -> Result<()> {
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
        let asked = || {
            rolebook_engine::blocking(|| {
                self.host
                    .ask_file_to_create(&format!("{}.db", text::words(name, "-")))
            })
        };
        let Some(path) = Some(paths::default_database()?)
            .filter(|path| !ask && !path.exists())
            .or_else(asked)
        else {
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
        self.open(saved).await.map(|()| true)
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
            let key = |path: &Path| path.with_added_extension("key");
            std::fs::rename(key(&unfinished), key(&path))
                .and_then(|()| std::fs::rename(&unfinished, &path))
                .map_err(Error::internal)?;
        }
        self.open(file_connection(&path, ConnectionKind::Demo))
            .await
    }

    pub(super) async fn view_as(self: &Arc<Self>, role: &str) -> Result<()> {
        let (client, saved) = self.current()?;
        let personas = demo::personas();
        let persona = personas
            .iter()
            .find(|(known, _)| *known == role && saved.kind == ConnectionKind::Demo)
            .ok_or_else(|| Error::not_found("The demo role", role))?;
        self.update(&saved.location, |open| {
            open.shown.personas = personas.iter().map(|(role, _)| *role).collect()
        })?;
        self.enter(Client {
            credential: Credential::Local(Some(persona.1.clone())),
            ..client
        })
        .await?;
        self.update(&saved.location, |open| open.shown.persona = Some(persona.0))
    }

    pub(super) async fn forget(self: &Arc<Self>, location: &str) -> Result<()> {
        let is_open = self
            .state()
            .current
            .is_some_and(|current| current.saved.location == location);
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
