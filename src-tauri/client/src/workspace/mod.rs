//! The desktop app without its window: which connection is open, and who is signed in to it.

mod commands;
mod following;
mod preferences;
mod sign_in;
pub mod sso;

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

pub use commands::{MenuItem, OpenConnection, ShellCommand, ShellEvent, ShellState, UpdateStatus};
pub use preferences::{ConnectionKind, Preferences, SavedConnection};
use rolebook_directory::{Code, Error, Result, Secret, text};
use rolebook_engine::{Credential, Engine, Location, VERSION, Via, auth::JudgePassword, demo};
use serde_json::{Value, json};
use tokio::{
    sync::{Mutex as AsyncMutex, Notify, OnceCell},
    task::JoinSet,
};

use crate::{
    Backend, CallOptions, Client, Remote, engine_options, keychain::Item, paths, remove_database,
};

/// What the workspace needs of the window around it. Dialogs block until they are answered.
pub trait Host: Send + Sync + 'static {
    fn emit(&self, event: ShellEvent);
    fn ask_file_to_open(&self) -> Option<PathBuf>;
    fn ask_file_to_create(&self, suggested_name: &str) -> Option<PathBuf>;
    fn open_browser(&self, url: &str) -> Result<()>;
}

#[derive(Default)]
struct Open {
    shown: OpenConnection,
    client: Option<Client>,
    /// Dropping these stops them.
    background: JoinSet<()>,
    following: JoinSet<()>,
    /// The provider's answer, while a two-factor code is awaited.
    provider_answer: Option<Value>,
}

#[derive(Default)]
struct Memory {
    preferences: Preferences,
    open: Option<Open>,
    /// Sign-ins of this run, by location, so that switching back needs no password.
    tokens: std::collections::HashMap<String, Secret>,
}

pub struct Workspace {
    host: Box<dyn Host>,
    memory: Mutex<Memory>,
    started: OnceCell<()>,
    /// One command changes the connection at a time.
    busy: AsyncMutex<()>,
    cancel_sign_in: Notify,
}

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
    pub fn new(host: impl Host) -> Arc<Self> {
        let memory = Mutex::new(Memory {
            preferences: Preferences::load(),
            ..Memory::default()
        });
        Arc::new(Self {
            host: Box::new(host),
            memory,
            started: OnceCell::new(),
            busy: AsyncMutex::default(),
            cancel_sign_in: Notify::new(),
        })
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn state(&self) -> ShellState {
        let memory = self.memory();
        let shown = |path: PathBuf| path.display().to_string();
        ShellState {
            version: VERSION,
            connections: memory.preferences.connections.clone(),
            current: memory.open.as_ref().map(|open| open.shown.clone()),
            new_directory_path: paths::default_database()
                .ok()
                .filter(|path| !path.exists())
                .map(shown),
            log_folder: paths::log_folder().ok().map(shown),
            check_for_updates: memory.preferences.check_for_updates,
            update_feed: memory.preferences.update_feed.clone(),
        }
    }

    /// The open connection's client and what is saved of it.
    fn current(&self) -> Result<(Client, SavedConnection)> {
        let memory = self.memory();
        let open = memory
            .open
            .as_ref()
            .ok_or_else(|| Error::new(Code::NotInitialised, "No directory is open."))?;
        let unopened = || {
            open.shown
                .problem
                .clone()
                .unwrap_or_else(|| Error::internal("a connection has no client"))
        };
        Ok((
            open.client.clone().ok_or_else(unopened)?,
            open.shown.saved.clone(),
        ))
    }

    /// Changes the open connection, if it is still the one at `location`, and saves what is kept of
    /// it.
    fn update(&self, location: &str, change: impl FnOnce(&mut Open)) -> Result<()> {
        let Memory {
            preferences, open, ..
        } = &mut *self.memory();
        let Some(open) = open
            .as_mut()
            .filter(|open| open.shown.saved.location == location)
        else {
            return Ok(());
        };
        change(open);
        preferences.put_first(open.shown.saved.clone());
        preferences.save()
    }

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

    /// Runs an operation on the open connection.
    pub async fn call(
        self: &Arc<Self>,
        operation: &str,
        mut input: Value,
        options: CallOptions,
    ) -> Result<Value> {
        self.start().await;
        if operation == "auth strength" {
            // Judged here: the first run has no directory yet, and a half-typed password need not
            // travel.
            return Ok(serde_json::to_value(
                serde_json::from_value::<JudgePassword>(input)?.judge(),
            )?);
        }
        let (client, saved) = self.current()?;
        if operation == "history verify"
            && input.is_object()
            && input["checkpoint"].is_null()
            && saved.kind != ConnectionKind::Demo
        {
            input["checkpoint"] = Item::Checkpoint(&saved.location)
                .read()
                .await
                .ok()
                .flatten()
                .as_ref()
                .map(Secret::expose)
                .into();
        }
        let restores = operation == "restore" && !options.dry_run;
        let outcome = client.call_with(operation, input, options).await;
        match &outcome {
            // The user's own restore is no tampering. Without a keyring there is no checkpoint to
            // drop.
            Ok(_) if restores => drop(Item::Checkpoint(&saved.location).delete().await),
            Err(error) if error.code == Code::Unauthenticated => {
                self.check_sign_in(&client, &saved).await
            }
            Err(error) if matches!(error.code, Code::Internal | Code::Unavailable) => {
                tracing::error!(operation, %error, "an operation failed")
            }
            _ => {}
        }
        outcome
    }

    pub async fn run(self: &Arc<Self>, command: ShellCommand) -> Result<ShellState> {
        self.start().await;
        match command {
            ShellCommand::State => return Ok(self.state()),
            ShellCommand::CancelSignIn | ShellCommand::Close | ShellCommand::Switch { .. } => {
                self.cancel_sign_in.notify_waiters()
            }
            _ => {}
        }
        let _busy = self.busy.lock().await;
        match command {
            ShellCommand::State | ShellCommand::CancelSignIn => {}
            ShellCommand::CreateDirectory { organisation, name, email, password, remember, choose_location } => {
                let init = json!({ "organisation": organisation, "name": name, "email": email, "password": password.expose() });
                if self.set_up("init", init, &organisation, choose_location == Some(true)).await? {
                    self.sign_in(json!({ "login": email, "password": password.expose(), "remember": remember }))
                        .await?;
                }
            }
            ShellCommand::RestoreAsNew { content, passphrase } => {
                self.set_up(
                    "restore",
                    json!({ "content": content, "passphrase": passphrase.as_ref().map(Secret::expose) }),
                    "restored",
                    false,
                )
                .await?;
            }
            ShellCommand::OpenFile => {
                if let Some(path) = rolebook_engine::blocking(|| self.host.ask_file_to_open()) {
                    self.open(file_connection(&path, ConnectionKind::File)).await?;
                }
            }
            ShellCommand::OpenDemo { reset } => self.open_demo(reset == Some(true)).await?,
            ShellCommand::ViewAs { role } => self.view_as(&role).await?,
            ShellCommand::AddServer { url, ca_certificate } => {
                let location = Remote::new(&url, None)?.address().to_owned();
                let (name, ca_certificate) = (
                    location.split("://").last().unwrap_or_default().to_owned(),
                    ca_certificate.filter(|pem| !pem.trim().is_empty()),
                );
                self.open(SavedConnection {
                    location,
                    kind: ConnectionKind::Server,
                    name,
                    ca_certificate,
                    ..SavedConnection::default()
                })
                .await?;
            }
            ShellCommand::Switch { location } => {
                let failed =
                    self.state().current.map(|current| current.saved).filter(|saved| saved.location == location);
                let saved = self
                    .memory()
                    .preferences
                    .connection(&location)
                    .cloned()
                    .or(failed)
                    .ok_or_else(|| Error::not_found("The connection", &location))?;
                self.open_or_show_problem(saved).await;
            }
            ShellCommand::Forget { location } => self.forget(&location).await?,
            ShellCommand::Close => {
                self.close().await;
                self.change_preferences(|preferences| preferences.reopen = false)?;
            }
            ShellCommand::SignIn { login, password, totp, remember } => {
                self.sign_in(
                    json!({ "login": login, "password": password.expose(), "totp": totp, "remember": remember }),
                )
                .await?
            }
            ShellCommand::SignInWithProvider { provider, totp, remember } => {
                self.sign_in_with(&provider, totp, remember).await?
            }
            ShellCommand::SignOut => self.sign_out().await?,
            ShellCommand::ChooseOrganisation { organisation } => {
                self.enter(Client { organisation: Some(organisation), ..self.current()?.0 }).await?
            }
            ShellCommand::TrustHistory => {
                let (client, saved) = self.current()?;
                Item::Checkpoint(&saved.location).delete().await?;
                self.update(&saved.location, |open| open.shown.history_warning = None)?;
                self.advance_checkpoint(&client, &saved).await;
            }
            ShellCommand::SetUpdates { check_at_start, feed } => {
                let feed = Some(feed)
                    .filter(|feed| !feed.trim().is_empty())
                    .map(|feed| text::web_address("feed", &feed))
                    .transpose()?;
                self.change_preferences(|preferences| {
                    (preferences.check_for_updates, preferences.update_feed) = (check_at_start, feed.map(String::from))
                })?;
            }
        }
        Ok(self.state())
    }

    fn change_preferences(&self, change: impl FnOnce(&mut Preferences)) -> Result<()> {
        let preferences = &mut self.memory().preferences;
        change(preferences);
        preferences.save()
    }

    /// Makes a new file with `init` or `restore`, and opens it. False if the user chose no place
    /// for it.
    async fn set_up(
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

    async fn open_demo(self: &Arc<Self>, reset: bool) -> Result<()> {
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

    async fn view_as(self: &Arc<Self>, role: &str) -> Result<()> {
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

    async fn forget(self: &Arc<Self>, location: &str) -> Result<()> {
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
