use rolebook_engine::{Engine, Location, Options, auth::totp::code_at};

use crate::{
    sign_in::{enrol, with_code},
    support::*,
};

async fn empty(location: &str, secret_key: Option<&str>) -> (Engine, Caller) {
    let options = Options {
        create: true,
        secret_key: secret_key.map(Secret::new),
        ..Options::default()
    };
    let engine = Engine::open(Location::parse(location), options)
        .await
        .unwrap();
    (engine.clone(), system_of(&engine))
}

#[apply(every_way)]
async fn restoring_shows_what_comes_back_and_every_process_notices(w: World) {
    let ada = w.hire("ada", "account_admin").await;
    let key = ada
        .ok("key create", json!({ "who": "ada", "name": "old" }))
        .await;
    let restore = json!({ "content": w.owner.ok("backup", json!({})).await["content"] });
    w.owner.ok("user delete", who("ada")).await;
    w.owner.add(&["later"]).await;
    let other_process = system_of(&w.reopen().await);

    let preview = w.owner.dry("restore", restore.clone()).await.unwrap();
    let names = ["returning_keys", "returning_people", "lost_people"]
        .map(|list| text(&preview[list]["names"][0]));
    assert_eq!(
        names,
        [
            "old (ada@example.test)",
            "ada@example.test",
            "later@example.test"
        ]
    );
    assert_eq!(w.owner.person("ada").await["status"], "deleted");

    w.owner.ok("restore", restore).await;
    assert_eq!(other_process.usernames(json!({})).await, ["", "ada"]);
    for signed_in in [&w.owner, &ada] {
        signed_in
            .fails("me", json!({}), Code::Unauthenticated)
            .await;
    }
    let owner = w.log_in(OWNER, PASSWORD).await.unwrap();
    owner.with_token(&key).ok("history verify", json!({})).await;
    let before = owner.ok("backups list", json!({})).await["items"][0]["name"].take();
    owner.ok("restore", json!({ "automatic": before })).await;
    assert_eq!(other_process.usernames(json!({})).await, ["", "later"]);
}

#[apply(every_way)]
async fn a_damaged_backup_is_refused_before_anything_is_touched(w: World) {
    let good = decoded(&w.owner.ok("backup", json!({})).await);
    w.owner.add(&["later"]).await;
    let mut flipped = good.clone();
    // One bit alone may only pick another run of the same zeros, and change nothing.
    for byte in &mut flipped[good.len() / 2..][..32] {
        *byte ^= 1;
    }
    for damaged in [
        flipped,
        good[..good.len() - 3].to_vec(),
        b"not a backup".to_vec(),
        Vec::new(),
    ] {
        w.owner
            .fails(
                "restore",
                json!({ "content": encoded(damaged) }),
                Code::BadFile,
            )
            .await;
    }
    assert_eq!(w.owner.usernames(json!({})).await, ["", "later"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn sqlite_to_postgres_and_back_keeps_everything() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    rolebook_engine::demo::create(path("demo.db").as_ref())
        .await
        .unwrap();
    let (source, mut from) = empty(&path("demo.db"), None).await;
    let readings = async |caller: &Caller| {
        let history = caller
            .ok(
                "history export",
                json!({ "format": "csv", "to": source.now().start_of_day() }),
            )
            .await;
        (
            history["content"].clone(),
            caller
                .ok("history activity", json!({ "kind": "sign_in" }))
                .await,
            caller.ok("user list", json!({ "limit": 1000 })).await,
        )
    };
    let original = readings(&from).await;
    for (location, key) in [
        (new_postgres_database().await, Some(SECRET_KEY)),
        (path("again.db"), None),
    ] {
        let backup = from
            .ok("backup", json!({ "passphrase": "open sesame" }))
            .await;
        let (engine, to) = empty(&location, key).await;
        let restored = to
            .ok(
                "restore",
                json!({ "content": backup["content"], "passphrase": "open sesame" }),
            )
            .await;
        assert_eq!(restored["set_up_again"], json!([]));
        assert_eq!(
            records(&engine.state().await.unwrap().directory),
            records(&source.last_state().directory)
        );
        assert_eq!(readings(&to).await, original);
        to.ok("history verify", json!({})).await;
        from = to;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_install_key_travels_only_under_a_passphrase() {
    let w = World::new(Way::Sqlite).await;
    let (secret, ..) = enrol(&w, &w.owner).await;
    let login = || with_code(&code_at(&secret, w.engine.now().plus_seconds(30)).unwrap());
    let (_, elsewhere) = empty(w.path("elsewhere.db").to_str().unwrap(), None).await;

    let plain = w.owner.ok("backup", json!({})).await;
    assert!(text(&plain["warnings"][0]).contains("two-factor"));
    assert!(
        text(
            &elsewhere
                .ok("restore", json!({ "content": plain["content"] }))
                .await["set_up_again"][0]
        )
        .contains("two-factor")
    );
    elsewhere
        .fails("auth login", login(), Code::SecretKeyMissing)
        .await;

    let sealed = w
        .owner
        .ok("backup", json!({ "passphrase": "open sesame" }))
        .await;
    assert!(decoded(&sealed).starts_with(b"age-encryption.org/v1"));
    for passphrase in [None, Some("guess")] {
        elsewhere
            .fails(
                "restore",
                json!({ "content": sealed["content"], "passphrase": passphrase }),
                Code::Invalid,
            )
            .await;
    }
    elsewhere
        .ok(
            "restore",
            json!({ "content": sealed["content"], "passphrase": "open sesame" }),
        )
        .await;
    elsewhere.ok("auth login", login()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_file_is_backed_up_daily_and_seven_are_kept() {
    let w = World::new(Way::Sqlite).await;
    for day in 0..9 {
        w.system.add(&[&format!("day{day}")]).await;
        for _ in 0..2 {
            w.engine.maintain().await.unwrap();
        }
        assert_eq!(
            w.system.ok("backups list", json!({})).await["total"],
            7.min(day + 1)
        );
        w.pass(86_400);
    }
}

#[apply(every_way)]
async fn no_backup_leaves_without_being_logged(w: World) {
    let logged = async || {
        w.owner
            .ok("history activity", json!({ "kind": "backup" }))
            .await["total"]
            .take()
    };
    assert_eq!(
        w.owner.dry("backup", json!({})).await.unwrap()["content"],
        ""
    );
    assert_eq!(logged().await, 0);
    assert_ne!(w.owner.ok("backup", json!({})).await["content"], "");
    assert_eq!(logged().await, 1);
}

#[apply(every_way)]
async fn the_restore_preview_names_every_way_in_that_would_come_back(w: World) {
    w.owner
        .import("username,email,groups\nroot,,\nbo,bo@old.test,admins")
        .await;
    w.owner.grant("group:admins", "account_admin").await;
    w.owner.ok("user promote", who("root")).await;
    w.sign_in("bo").await;
    w.bot_key("robot", "project_viewer").await;
    let invited = w
        .owner
        .ok("invite create", json!({ "people": ["new@example.test"] }))
        .await;
    w.owner
        .ok(
            "provider save",
            json!({ "slug": "idp", "issuer": "https://idp.example.test", "client_id": "c" }),
        )
        .await;
    let restore = json!({ "content": w.owner.ok("backup", json!({})).await["content"] });
    let since = [
        ("user demote", who("root")),
        (
            "group remove",
            json!({ "group": "admins", "people": ["bo"] }),
        ),
        (
            "user set-password",
            json!({ "who": "bo", "password": NEW_PASSWORD }),
        ),
        (
            "user update",
            json!({ "who": "bo", "email": "bo@new.test" }),
        ),
        ("bot delete", json!({ "bot": "robot" })),
        (
            "invite revoke",
            json!({ "id": invited["invitations"][0]["id"] }),
        ),
        ("provider delete", json!({ "provider": "idp" })),
    ];
    for (operation, input) in since {
        w.owner.ok(operation, input).await;
    }
    enrol(&w, &w.owner).await;

    let preview = w.owner.dry("restore", restore).await.unwrap();
    let expected = [
        ("superadmins", "root"),
        ("group_members", "bo@old.test in admins"),
        ("passwords", "bo@old.test"),
        ("addresses", "bo@old.test (for bo@new.test)"),
        ("two_factor", "Olga"),
        ("bots", "robot"),
        ("invitations", "new@example.test"),
        (
            "connections",
            "The SSO provider idp (https://idp.example.test)",
        ),
    ];
    for (list, name) in expected {
        assert_eq!(
            preview[format!("returning_{list}")]["names"],
            json!([name]),
            "{list}"
        );
    }
    assert!(
        column(&preview["effect"]["lines"], "/sentence").contains(&"2 people gain full access.")
    );
}
