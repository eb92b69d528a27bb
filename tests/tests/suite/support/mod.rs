//! A directory to test on, reached in each of the ways that a user can reach one.

pub mod company;
mod programs;
pub mod provider;
pub mod reference;

use std::{
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
    },
};

use base64::{Engine as _, engine::general_purpose::STANDARD};
pub use macro_rules_attribute::apply;
pub use programs::*;
use rolebook_client::{Backend, CallOptions, Client, Remote};
pub use rolebook_directory::{Code, Error, Secret, Time};
use rolebook_directory::{Directory, records::Record};
use rolebook_engine::{Credential, Engine, Location, Options, Via, system_time};
pub use serde_json::{Value, json};
use sqlx::{AssertSqlSafe, Connection, Executor};

pub const OWNER: &str = "olga@example.test";
pub const PASSWORD: &str = "violet tractor sings loudly";
pub const NEW_PASSWORD: &str = "amber lighthouse eats pickles";
pub const SECRET_KEY: &str = "an install key for tests, long enough";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Sqlite,
    Postgres,
    /// The real server on a SQLite file, through the remote client.
    Remote,
}

/// `#[apply(every_way)]` runs a test on SQLite, on PostgreSQL and through a server.
macro_rules! every_way {
    ($($test:tt)+) => { in_ways! { [sqlite Sqlite, postgres Postgres, remote Remote] $($test)+ } };
}

/// `#[apply(on_both_databases)]` runs a test on each database. Only these can move the clock.
macro_rules! on_both_databases {
    ($($test:tt)+) => { in_ways! { [sqlite Sqlite, postgres Postgres] $($test)+ } };
}

macro_rules! in_ways {
    ([$($test:ident $way:ident),+] $(#[$doc:meta])* async fn $name:ident $inputs:tt $body:block) => {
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

/// A missing service fails the test; it is never a reason to skip one.
pub fn required_variable(name: &str) -> String {
    std::env::var(name)
        .unwrap_or_else(|_| panic!("{name} is not set. Run the tests with scripts/test."))
}

pub async fn run_sql(location: &str, sql: &str) {
    let sql = sqlx::raw_sql(AssertSqlSafe(sql.to_owned()));
    if location.starts_with("postgres") {
        sqlx::PgConnection::connect(location)
            .await
            .unwrap()
            .execute(sql)
            .await
            .unwrap();
    } else {
        let options = sqlx::sqlite::SqliteConnectOptions::new()
            .filename(location)
            .create_if_missing(true);
        let mut connection = sqlx::SqliteConnection::connect_with(&options)
            .await
            .unwrap();
        connection.execute(sql).await.unwrap();
        connection.close().await.unwrap();
    }
}

pub async fn new_postgres_database() -> String {
    let cluster = required_variable("ROLEBOOK_TEST_POSTGRES");
    let name = format!(
        "test_{}",
        rolebook_directory::text::hex(&rolebook_engine::random::<8>().unwrap())
    );
    run_sql(
        &format!("{cluster}/postgres"),
        &format!("CREATE DATABASE {name}"),
    )
    .await;
    format!("{cluster}/{name}")
}

pub fn encoded(content: impl AsRef<[u8]>) -> String {
    STANDARD.encode(content)
}

pub fn decoded(file: &Value) -> Vec<u8> {
    STANDARD.decode(text(&file["content"])).unwrap()
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value
        .as_str()
        .unwrap_or_else(|| panic!("{value} is not text"))
}

/// One text of each item of a list, by JSON pointer.
pub fn column<'a>(items: &'a Value, pointer: &str) -> Vec<&'a str> {
    let items = items.get("items").unwrap_or(items).as_array().unwrap();
    items
        .iter()
        .map(|item| {
            item.pointer(pointer)
                .and_then(Value::as_str)
                .unwrap_or_default()
        })
        .collect()
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

/// Every record in a fixed order, for comparing two states.
pub fn records(directory: &Directory) -> Vec<Record> {
    let mut records: Vec<_> = directory.records().collect();
    records.sort_by_key(Record::key);
    records
}

#[derive(Clone)]
pub struct Caller(pub Client);

impl Caller {
    pub async fn call(&self, operation: &str, input: Value) -> Result<Value, Error> {
        self.0.call(operation, input).await
    }

    pub async fn dry(&self, operation: &str, input: Value) -> Result<Value, Error> {
        self.0
            .call_with(
                operation,
                input,
                CallOptions {
                    dry_run: true,
                    ..CallOptions::default()
                },
            )
            .await
    }

    pub async fn ok(&self, operation: &str, input: Value) -> Value {
        self.call(operation, input.clone())
            .await
            .unwrap_or_else(|error| panic!("{operation} {input:.300} failed: {error:?}"))
    }

    pub async fn fails(&self, operation: &str, input: Value, code: Code) -> Error {
        let error = self
            .call(operation, input.clone())
            .await
            .err()
            .unwrap_or_else(|| panic!("{operation} {input:.300} went through"));
        assert_eq!(error.code, code, "{operation} {input:.300}: {error}");
        error
    }

    pub fn within(&self, organisation: &str) -> Self {
        Self(Client {
            organisation: Some(organisation.to_owned()),
            ..self.0.clone()
        })
    }

    pub fn with_token(&self, reply: &Value) -> Self {
        Self(Client {
            credential: Credential::Token(Secret::new(text(&reply["token"]))),
            organisation: None,
            ..self.0.clone()
        })
    }

    /// The header with which this caller signs in.
    pub fn authorization(&self) -> String {
        let Credential::Token(token) = &self.0.credential else {
            panic!("this caller has no token")
        };
        format!("Bearer {}", token.expose())
    }

    pub async fn person(&self, who: &str) -> Value {
        self.ok("user show", json!({ "who": who })).await
    }

    /// Adds people, each with a username and an address at example.test.
    pub async fn add(&self, usernames: &[&str]) {
        for name in usernames {
            self.ok(
                "user create",
                json!({ "username": name, "email": format!("{name}@example.test") }),
            )
            .await;
        }
    }

    pub async fn projects(&self, slugs: &[&str]) {
        for slug in slugs {
            self.ok("project create", json!({ "slug": slug })).await;
        }
    }

    /// `access` is `role` or `role@project`.
    pub async fn grant(&self, holder: &str, access: &str) -> Value {
        self.ok("grant add", grant(holder, access)).await
    }

    /// `question` is `permission` or `permission@project`.
    pub async fn check(&self, who: &str, question: &str, record: Value) -> Value {
        let (permission, project) = question
            .split_once('@')
            .map_or((question, None), |(permission, project)| {
                (permission, Some(project))
            });
        self.ok(
            "check",
            json!({ "who": who, "permission": permission, "project": project, "record": record }),
        )
        .await
    }

    pub async fn may(&self, who: &str, question: &str) -> bool {
        self.check(who, question, Value::Null).await["allowed"] == true
    }

    pub async fn apply(&self, toml: &str) -> Value {
        self.ok("apply", json!({ "content": encoded(toml) })).await
    }

    pub async fn import(&self, file: impl AsRef<[u8]>) -> Value {
        self.ok("import", json!({ "content": encoded(file) })).await
    }

    pub async fn usernames(&self, filter: Value) -> Vec<String> {
        sorted(
            column(&self.ok("user list", filter).await, "/username")
                .into_iter()
                .map(str::to_owned)
                .collect(),
        )
    }
}

pub fn grant(holder: &str, access: &str) -> Value {
    match access.split_once('@') {
        Some((role, project)) => json!({ "holder": holder, "role": role, "project": project }),
        None => json!({ "holder": holder, "role": access }),
    }
}

pub fn who(who: &str) -> Value {
    json!({ "who": who })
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
            .ok("init", json!({ "organisation": "Acme", "email": OWNER, "name": "Olga", "password": PASSWORD }))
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

pub fn system_of(engine: &Engine) -> Caller {
    Caller(Client::new(
        Backend::Local(engine.clone()),
        Credential::Local(None),
        Via::Cli,
    ))
}

pub fn remote(url: &str, authority: Option<&str>) -> Caller {
    Caller(Client::new(
        Backend::Remote(Remote::new(url, authority).unwrap()),
        Credential::Anonymous,
        Via::Api,
    ))
}

/// Waits for something that another process does in its own time.
pub async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    for _ in 0..600 {
        if holds().await {
            return;
        }
        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    }
    panic!("this never happened: {what}");
}
