//! One interface over a local database and a remote server, and what the desktop app keeps around
//! it: saved connections, the keyring, and logs.

pub mod keychain;
pub mod logs;
pub mod paths;
mod remote;
pub mod workspace;

use std::{
    fs,
    io::{self, Write},
    path::Path,
    sync::Arc,
};

use futures_util::{StreamExt, stream::BoxStream};
pub use remote::Remote;
use rolebook_directory::{Code, Error, Result, Secret};
use rolebook_engine::{
    Credential, Engine, LiveEvent, Location, Options, Progress, Request, Via, table,
};
use serde_json::Value;

#[derive(Clone)]
pub enum Backend {
    Local(Engine),
    Remote(Remote),
}

#[derive(Clone)]
pub struct Client {
    pub backend: Backend,
    pub credential: Credential,
    /// A slug or id; needed only by those who have several.
    pub organisation: Option<String>,
    pub via: Via,
}

#[derive(Clone, Default)]
pub struct CallOptions {
    pub dry_run: bool,
    /// A write that is sent again with the same key happens once.
    pub idempotency_key: Option<String>,
    pub progress: Arc<Progress>,
}

/// The engine's options for this user on this machine.
pub fn engine_options(create: bool) -> Options {
    Options {
        create,
        // A user without a home folder can still work with --db.
        data_folder: paths::data_folder().ok(),
        ..Options::from_environment()
    }
}

/// Deletes a SQLite database with its side files.
pub fn remove_database(path: &Path) {
    for suffix in ["", "-wal", "-shm", ".key"] {
        let mut name = path.as_os_str().to_owned();
        name.push(suffix);
        // Most of them do not exist.
        let _ = fs::remove_file(name);
    }
}

/// Writes a file whole or not at all, readable by its owner alone.
pub fn write_private(path: &Path, bytes: &[u8]) -> Result<()> {
    write_atomically(path, bytes).map_err(|cause| {
        let cause = rolebook_engine::disk_fault(&cause);
        Error::new(
            Code::Unavailable,
            format!("{} cannot be written: {cause}.", path.display()),
        )
    })
}

fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A device or a pipe is written to, not replaced.
    if path.exists() && !path.is_file() {
        return fs::write(path, bytes);
    }
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let mut fresh = tempfile::NamedTempFile::new_in(folder)?;
    fresh.write_all(bytes)?;
    fresh.as_file().sync_all()?;
    fresh.persist(path)?;
    Ok(())
}

impl Client {
    pub fn new(backend: Backend, credential: Credential, via: Via) -> Self {
        Self {
            backend,
            credential,
            organisation: None,
            via,
        }
    }

    pub fn with_token(self, token: Secret) -> Self {
        Self {
            credential: Credential::Token(token),
            ..self
        }
    }

    /// Runs `init` or `restore` on a database that need not exist yet. If it fails, or is a dry
    /// run, no file is left behind.
    pub async fn set_up(
        location: Location,
        via: Via,
        operation: &str,
        input: Value,
        options: CallOptions,
    ) -> Result<Value> {
        let fresh = location
            .file()
            .filter(|path| !path.exists())
            .map(Path::to_owned);
        let engine = Engine::open(location, engine_options(true)).await?;
        let outcome = Self::new(Backend::Local(engine.clone()), Credential::Local(None), via)
            .call_with(operation, input, options)
            .await;
        let empty = engine
            .state()
            .await
            .is_ok_and(|state| state.head.revision == 0);
        engine.close().await;
        if empty && let Some(path) = fresh {
            remove_database(&path);
        }
        outcome
    }

    fn request(&self, options: CallOptions) -> Request {
        let CallOptions {
            dry_run,
            idempotency_key,
            progress,
        } = options;
        let device = format!(
            "Rolebook/{} ({})",
            rolebook_engine::VERSION,
            std::env::consts::OS
        );
        Request {
            credential: self.credential.clone(),
            organisation: self.organisation.clone(),
            dry_run,
            idempotency_key,
            via: self.via,
            source: None,
            device,
            progress,
        }
    }

    pub async fn call(&self, operation: &str, input: Value) -> Result<Value> {
        self.call_with(operation, input, CallOptions::default())
            .await
    }

    pub async fn call_with(
        &self,
        operation: &str,
        input: Value,
        options: CallOptions,
    ) -> Result<Value> {
        match &self.backend {
            Backend::Local(engine) => engine.call(operation, self.request(options), input).await,
            Backend::Remote(remote) => {
                remote
                    .call(table::find(operation)?, &self.request(options), input)
                    .await
            }
        }
    }

    /// The changes that this caller may see, until the connection or their sign-in ends.
    pub async fn watch(&self) -> Result<BoxStream<'static, Result<LiveEvent>>> {
        let request = self.request(CallOptions::default());
        match &self.backend {
            Backend::Local(engine) => Ok(engine.watch(request).await?.boxed()),
            Backend::Remote(remote) => remote.watch(&request).await,
        }
    }

    pub async fn close(&self) {
        if let Backend::Local(engine) = &self.backend {
            engine.close().await;
        }
    }
}
