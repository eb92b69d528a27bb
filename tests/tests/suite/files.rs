//! Database files: those of every released format open whole, and others are refused untouched.

use std::fs;

use rolebook_engine::{Engine, Location, Options};

use crate::support::*;

#[tokio::test(flavor = "multi_thread")]
async fn a_file_that_cannot_be_used_is_refused_by_name_and_left_alone() {
    let w = World::new(Way::Sqlite).await;
    w.owner.add(&["bo"]).await;
    w.engine.close().await;
    let good = fs::read(&w.location).unwrap();
    let mut scrambled = good.clone();
    scrambled[4096..good.len() / 2].fill(0x55);
    let copies = [
        ("text.db", b"email,name\n".repeat(50)),
        ("cut.db", good[..good.len() / 3].to_vec()),
        ("scrambled.db", scrambled),
        ("newer.db", good),
    ];
    copies
        .iter()
        .for_each(|(name, bytes)| fs::write(w.path(name), bytes).unwrap());
    run_sql(
        w.path("other.db").to_str().unwrap(),
        "PRAGMA journal_mode = WAL; CREATE TABLE head (x); INSERT INTO head VALUES (1)",
    )
    .await;
    run_sql(
        w.path("newer.db").to_str().unwrap(),
        "UPDATE head SET format_version = 999",
    )
    .await;

    let listing = || {
        sorted(
            fs::read_dir(w.path(""))
                .unwrap()
                .map(|entry| entry.unwrap().file_name())
                .collect(),
        )
    };
    let expected = [
        ("text.db", "not a Rolebook file"),
        ("other.db", "not a Rolebook file"),
        ("cut.db", "damaged"),
        ("scrambled.db", "damaged"),
        ("newer.db", "newer Rolebook"),
    ];
    for (name, cause) in expected {
        let before = (fs::read(w.path(name)).unwrap(), listing());
        for command in [
            &["user", "list"][..],
            &["init", "--org", "X", "--email", OWNER, "--password-stdin"],
        ] {
            let refusal = finish(
                rolebook(w.folder.path())
                    .args(["--json", "--db", name])
                    .args(command),
                PASSWORD,
            )
            .json(3);
            assert!(
                text(&refusal["message"]).starts_with(name)
                    && text(&refusal["message"]).contains(cause),
                "{refusal}"
            );
        }
        assert!(
            (fs::read(w.path(name)).unwrap(), listing()) == before,
            "{name} was touched"
        );
    }
}

/// Each `format-N.db` was written by the release that introduced format N, and is never written
/// again. `format-N.json` holds what that release answered.
#[tokio::test(flavor = "multi_thread")]
async fn every_format_version_opens_whole() {
    for version in 1..=rolebook_store::MIGRATIONS.len() {
        let fixture = |extension: &str| {
            in_repository(&format!("tests/fixtures/format-{version}.{extension}"))
        };
        let folder = tempfile::tempdir().unwrap();
        let copy = folder.path().join("copy.db");
        fs::copy(fixture("db"), &copy).unwrap();
        let written: Value = serde_json::from_slice(&fs::read(fixture("json")).unwrap()).unwrap();
        let at: Time = text(&written["at"]).parse().unwrap();
        let options = Options {
            clock: std::sync::Arc::new(move || at),
            secret_key: Some(Secret::new(SECRET_KEY)),
            ..Options::default()
        };
        let engine = Engine::open(Location::File(copy), options).await.unwrap();
        let system = system_of(&engine).within("acme");
        system
            .ok(
                "history verify",
                json!({ "checkpoint": written["checkpoint"] }),
            )
            .await;

        let stored = records(&engine.last_state().directory);
        assert_eq!(stored.len(), written["records"].as_array().unwrap().len());
        for (record, expected) in stored.iter().zip(written["records"].as_array().unwrap()) {
            expected
                .as_object()
                .unwrap()
                .iter()
                .for_each(|(field, value)| {
                    assert_eq!(&json!(record)[field], value, "{field} of {record:?}")
                });
        }
        let code = rolebook_engine::auth::totp::code_at(text(&written["totp_secret"]), at).unwrap();
        system
            .ok(
                "auth login",
                json!({ "login": OWNER, "password": PASSWORD, "totp": code }),
            )
            .await;
        system.with_token(&written).ok("me", json!({})).await;
        system.add(&["newcomer"]).await;
    }
}

/// Writes the fixture of the current format, if there is none yet, and fails so that it gets
/// committed.
#[tokio::test(flavor = "multi_thread")]
async fn the_current_format_has_a_fixture() {
    let fixture = |extension: &str| {
        in_repository(&format!(
            "tests/fixtures/format-{}.{extension}",
            rolebook_store::MIGRATIONS.len()
        ))
    };
    if fixture("db").exists() {
        let written: Value = serde_json::from_slice(&fs::read(fixture("json")).unwrap()).unwrap();
        assert_eq!(
            written["migrations"],
            rolebook_store::digest(rolebook_store::MIGRATIONS),
            "a released migration was edited"
        );
        return;
    }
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
        "at": w.engine.now().plus_seconds(300), "migrations": rolebook_store::digest(rolebook_store::MIGRATIONS), "checkpoint": checkpoint,
        "totp_secret": totp_secret, "token": key["token"], "records": records(&w.engine.state().await.unwrap().directory),
    });
    w.engine.close().await;
    fs::copy(&w.location, fixture("db")).unwrap();
    fs::write(fixture("json"), format!("{written:#}\n")).unwrap();
    panic!("wrote {}; commit it", fixture("db").display());
}
