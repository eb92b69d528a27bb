//! The desktop app without its window: which connection is open, and who is signed in to it.

mod commands;
mod connections;
mod dispatch;
mod following;
mod preferences;
mod sign_in;
pub mod sso;

use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

pub use commands::{MenuItem, OpenConnection, ShellCommand, ShellEvent, ShellState, UpdateStatus};
pub use preferences::{ConnectionKind, Preferences, SavedConnection};
use rolebook_directory::{Code, Error, Result, Secret};
use rolebook_engine::VERSION;
use serde_json::Value;
use tokio::{
    sync::{Mutex as AsyncMutex, Notify, OnceCell},
    task::JoinSet,
};

use crate::{Client, paths};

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
    tokens: HashMap<String, Secret>,
}

pub struct Workspace {
    host: Box<dyn Host>,
    memory: Mutex<Memory>,
    started: OnceCell<()>,
    /// One command changes the connection at a time.
    busy: AsyncMutex<()>,
    cancel_sign_in: Notify,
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
            // Without a home folder there are no such paths to show.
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
        let Some(open) = &memory.open else {
            return Err(Error::new(Code::NotInitialised, "No directory is open."));
        };
        match (&open.client, &open.shown.problem) {
            (Some(client), _) => Ok((client.clone(), open.shown.saved.clone())),
            (None, Some(problem)) => Err(problem.clone()),
            (None, None) => Err(Error::internal("a connection has no client")),
        }
    }

    /// What is saved of the open connection, if that is the one at `location`.
    fn open_at(&self, location: &str) -> Option<SavedConnection> {
        let memory = self.memory();
        let saved = &memory.open.as_ref()?.shown.saved;
        (saved.location == location).then(|| saved.clone())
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

    fn change_preferences(&self, change: impl FnOnce(&mut Preferences)) -> Result<()> {
        let preferences = &mut self.memory().preferences;
        change(preferences);
        preferences.save()
    }
}
