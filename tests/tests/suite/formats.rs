//! What every released format was stored as opens whole: a SQLite file, a PostgreSQL database and
//! a backup. Each fixture was written by the release that introduced its format, and is never
//! written again. `format-N.json` holds what that release answered.

use std::{fmt::Display, fs, path::PathBuf, process::Command, sync::Arc};

use rolebook_engine::{Engine, Location, Options, auth::totp};
use rolebook_store::{MIGRATIONS, Migration, digest};

use crate::support::*;

const BACKUP: &str = "rolebook-backup";

fn fixture(version: impl Display, extension: &str) -> PathBuf {
    in_repository(&format!("tests/fixtures/format-{version}.{extension}"))
}

/// A database of a released format, or an empty one to restore its backup into.
pub struct Released {
    /// The format's number, and for a further fixture of it a word.
    name: String,
    pub location: String,
    pub written: Value,
    folder: tempfile::TempDir,
}

impl Released {
    pub async fn empty(name: impl Display, way: Way) -> Self {
        let name = name.to_string();
        let folder = tempfile::tempdir().unwrap();
        let location = match way {
            Way::Postgres => new_postgres_database().await,
            _ => folder.path().join("copy.db").display().to_string(),
        };
        let written = serde_json::from_slice(&fs::read(fixture(&name, "json")).unwrap()).unwrap();
        Self {
            name,
            location,
            written,
            folder,
        }
    }

    pub async fn stored(name: impl Display, way: Way) -> Self {
        let released = Self::empty(&name, way).await;
        if way == Way::Postgres {
            let dump = fs::read_to_string(fixture(&name, "sql")).unwrap();
            run_sql(&released.location, &dump).await;
        } else {
            fs::copy(fixture(&name, "db"), &released.location).unwrap();
        }
        released
    }

    fn at(&self) -> Time {
        text(&self.written["at"]).parse().unwrap()
    }

    pub async fn open(&self, migrations: &'static [Migration]) -> Result<Engine, Error> {
        let at = self.at();
        let options = Options {
            create: true,
            clock: Arc::new(move || at),
            secret_key: Some(Secret::new(SECRET_KEY)),
            data_folder: Some(self.folder.path().to_owned()),
            migrations,
            ..Options::default()
        };
        Engine::open(Location::parse(&self.location), options).await
    }

    pub async fn restore_its_backup(&self, engine: &Engine) {
        let content = encoded(fs::read(fixture(&self.name, BACKUP)).unwrap());
        system_of(engine)
            .ok("restore", json!({ "content": content }))
            .await;
    }

    pub async fn assert_history_verifies(&self, engine: &Engine) {
        let checkpoint = json!({ "checkpoint": self.written["checkpoint"] });
        system_of(engine)
            .within("acme")
            .ok("history verify", checkpoint)
            .await;
    }

    /// Its history and records are as they were, its credentials work, and it takes a change.
    pub async fn assert_whole(&self, engine: &Engine) {
        self.assert_history_verifies(engine).await;
        let stored = records(&engine.state().await.unwrap().directory);
        let expected = self.written["records"].as_array().unwrap();
        assert_eq!(stored.len(), expected.len());
        for (record, expected) in stored.iter().zip(expected) {
            for (field, value) in expected.as_object().unwrap() {
                assert_eq!(&json!(record)[field], value, "{field} of {record:?}");
            }
        }
        let system = system_of(engine).within("acme");
        let code = totp::code_at(text(&self.written["totp_secret"]), self.at()).unwrap();
        let login = json!({ "login": OWNER, "password": PASSWORD, "totp": code });
        system.ok("auth login", login).await;
        system.with_token(&self.written).ok("me", json!({})).await;
        system.add(&["newcomer"]).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn every_format_version_opens_whole() {
    for version in 1..=MIGRATIONS.len() {
        for way in [Way::Sqlite, Way::Postgres] {
            let released = Released::stored(version, way).await;
            released
                .assert_whole(&released.open(MIGRATIONS).await.unwrap())
                .await;
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_of_every_format_version_restores_whole() {
    for version in 1..=MIGRATIONS.len() {
        for way in [Way::Sqlite, Way::Postgres] {
            let released = Released::empty(version, way).await;
            let engine = released.open(MIGRATIONS).await.unwrap();
            released.restore_its_backup(&engine).await;
            released.assert_whole(&engine).await;
        }
    }
}

fn digest_of_migrations(version: usize) -> String {
    digest(&Vec::from_iter(
        MIGRATIONS[..version].iter().map(|migration| migration.sql),
    ))
}

/// Writes the fixtures of the current format, if there are none yet, and fails so that they get
/// committed.
#[tokio::test(flavor = "multi_thread")]
async fn every_format_has_fixtures_and_its_migration_is_as_released() {
    let current = MIGRATIONS.len();
    if !fixture(current, "json").exists() {
        write_fixtures(current).await;
        panic!("wrote tests/fixtures/format-{current}.*; commit them");
    }
    for version in 1..=current {
        let written = Released::empty(version, Way::Sqlite).await.written;
        assert_eq!(
            written["migrations"],
            digest_of_migrations(version),
            "migration {version} was edited after its fixtures were written"
        );
    }
}

async fn write_fixtures(version: usize) {
    let w = World::new(Way::Sqlite).await;
    fs::write(w.path("acme.db.key"), SECRET_KEY).unwrap();
    crate::grid::populate(&w).await;
    w.owner
        .ok("my set-profile", json!({ "bio": "Runs the place" }))
        .await;
    w.owner
        .ok(
            "settings update",
            json!({ "public_url": "https://id.example.test" }),
        )
        .await;
    w.owner.ok("user erase", who("deleted")).await;
    let (totp_secret, ..) = crate::sign_in::enrol(&w, &w.owner).await;
    let key = w.bot_key("fixture", "project_viewer").await;
    let checkpoint = w.owner.ok("history checkpoint", json!({})).await["checkpoint"].take();
    let written = json!({
        "at": w.engine.now().plus_seconds(300),
        "migrations": digest_of_migrations(version),
        "checkpoint": checkpoint,
        "totp_secret": totp_secret,
        "token": key["token"],
        "records": records(&w.engine.state().await.unwrap().directory),
    });
    let backup = decoded(&w.system.ok("backup", json!({})).await);
    w.engine.close().await;
    fs::copy(&w.location, fixture(version, "db")).unwrap();
    fs::write(fixture(version, BACKUP), backup).unwrap();
    fs::write(fixture(version, "json"), format!("{written:#}\n")).unwrap();

    let postgres = Released::empty(version, Way::Postgres).await;
    postgres
        .restore_its_backup(&postgres.open(MIGRATIONS).await.unwrap())
        .await;
    let dump = finish(
        Command::new(in_repository("scripts/lib/postgres")).args(["dump", &postgres.location]),
        "",
    );
    assert_eq!(dump.status, 0, "{}", dump.err);
    fs::write(fixture(version, "sql"), dump.out).unwrap();
}
