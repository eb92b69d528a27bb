//! A directory to test on, reached in each of the ways that a user can reach one.

use std::{
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
    },
};

use rolebook_client::Client;
use rolebook_directory::{Error, Secret, Time};
use rolebook_engine::{Credential, Engine, Location, Options, system_time};
use serde_json::{Value, json};

use super::{
    caller::{Caller, system_of},
    credentials::{OWNER, PASSWORD, SECRET_KEY},
    databases::new_postgres_database,
    programs::{Http, Server},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Sqlite,
    Postgres,
    /// The real server on a SQLite file, through the remote client.
    Remote,
}

/// An organisation called Acme with its owner, who is a superadmin.
pub struct World {
    pub server: Option<Server>,
    pub folder: tempfile::TempDir,
    /// A path or a PostgreSQL URL.
    pub location: String,
    pub engine: Engine,
    /// Whoever holds the database.
    pub system: Caller,
    pub anonymous: Caller,
    pub owner: Caller,
    options: Options,
    clock_offset: Arc<AtomicI64>,
}

impl World {
    pub async fn new(way: Way) -> Self {
        let location = if way == Way::Postgres {
            Some(new_postgres_database().await)
        } else {
            None
        };
        Self::at(location, way == Way::Remote).await
    }

    pub async fn at(location: Option<String>, served: bool) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let location =
            location.unwrap_or_else(|| folder.path().join("acme.db").display().to_string());
        let clock_offset = Arc::new(AtomicI64::new(0));
        let offset = clock_offset.clone();
        let options = Options {
            create: true,
            clock: Arc::new(move || system_time().plus_seconds(offset.load(Ordering::Relaxed))),
            secret_key: location
                .starts_with("postgres")
                .then(|| Secret::new(SECRET_KEY)),
            admin_emails: vec!["Boss@example.test".to_owned()],
            data_folder: Some(folder.path().to_owned()),
            ..Options::default()
        };
        let engine = Engine::open(Location::parse(&location), options.clone())
            .await
            .unwrap();
        let system = system_of(&engine);
        system
            .ok(
                "init",
                json!({
                    "organisation": "Acme",
                    "email": OWNER,
                    "name": "Olga",
                    "password": PASSWORD,
                }),
            )
            .await;
        let server = served.then(|| Server::start(&location, &[], &[]));
        let anonymous = server.as_ref().map_or_else(
            || {
                Caller(Client {
                    credential: Credential::Anonymous,
                    ..system.0.clone()
                })
            },
            Server::anonymous,
        );
        let owner = anonymous.with_token(
            &anonymous
                .ok(
                    "auth login",
                    json!({ "login": OWNER, "password": PASSWORD, "remember": true }),
                )
                .await,
        );
        Self {
            server,
            folder,
            location,
            engine,
            system: system.within("acme"),
            anonymous,
            owner: owner.within("acme"),
            options,
            clock_offset,
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn pass(&self, seconds: i64) {
        assert!(self.server.is_none(), "a server's clock cannot be moved");
        self.clock_offset.fetch_add(seconds, Ordering::Relaxed);
    }

    pub fn in_days(&self, days: i64) -> Time {
        self.engine.now().plus_days(days)
    }

    pub async fn log_in(&self, login: &str, password: &str) -> Result<Caller, Error> {
        let reply = self
            .anonymous
            .call(
                "auth login",
                json!({ "login": login, "password": password, "remember": true }),
            )
            .await?;
        Ok(self.anonymous.with_token(&reply))
    }

    /// Gives someone a password and signs them in.
    pub async fn sign_in(&self, login: &str) -> Caller {
        self.system
            .ok(
                "user set-password",
                json!({ "who": login, "password": PASSWORD }),
            )
            .await;
        self.log_in(login, PASSWORD).await.unwrap()
    }

    /// Adds a person with a role, and signs them in.
    pub async fn hire(&self, username: &str, access: &str) -> Caller {
        self.system.add(&[username]).await;
        self.system.grant(username, access).await;
        self.sign_in(username).await
    }

    /// Makes a bot with a role, and gives its key.
    pub async fn bot_key(&self, name: &str, access: &str) -> Value {
        self.system.ok("bot create", json!({ "name": name })).await;
        self.system.grant(&format!("bot:{name}"), access).await;
        self.system
            .ok(
                "key create",
                json!({ "who": format!("bot:{name}"), "name": "test" }),
            )
            .await
    }

    /// Another process's engine on the same database, freshly loaded.
    pub async fn reopen(&self) -> Engine {
        Engine::open(Location::parse(&self.location), self.options.clone())
            .await
            .unwrap()
    }

    pub async fn revision(&self) -> u64 {
        self.engine.state().await.unwrap().head.revision
    }

    /// All that the database's files hold, or a dump of it.
    pub async fn stored_bytes(&self) -> String {
        let bytes = match self.engine.location().file() {
            Some(path) => ["", "-wal"]
                .iter()
                .flat_map(|suffix| read_in_another_process(&format!("{}{suffix}", path.display())))
                .collect(),
            None => {
                std::process::Command::new("pg_dump")
                    .arg(&self.location)
                    .output()
                    .unwrap()
                    .stdout
            }
        };
        let stored = String::from_utf8_lossy(&bytes).into_owned();
        assert!(stored.contains(OWNER), "the database could not be read");
        stored
    }

    /// How many secrets the store keeps for a record.
    pub async fn stored_secrets(&self, owner: &str) -> usize {
        let store = rolebook_store::Store::open(Location::parse(&self.location), false)
            .await
            .unwrap();
        let all = store
            .connect()
            .await
            .unwrap()
            .secrets_starting("")
            .await
            .unwrap();
        store.close().await;
        all.iter()
            .filter(|(id, ..)| id.to_string() == owner)
            .count()
    }

    pub fn http(&self) -> Http {
        self.server.as_ref().unwrap().http()
    }
}

/// Closing a file in this process would drop the locks that SQLite holds on it.
fn read_in_another_process(path: &str) -> Vec<u8> {
    std::process::Command::new("cat")
        .arg(path)
        .output()
        .unwrap()
        .stdout
}
