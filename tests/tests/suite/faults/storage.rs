//! A full disk, a read-only database, and one that another program has locked.

use std::{fs, os::unix::fs::PermissionsExt, path::Path, time::Duration};

use sqlx::{Connection, Executor};

use super::{Sandbox, cli, staff, words};
use crate::support::*;

#[track_caller]
fn assert_names(failure: &Value, cause: &str) {
    assert!(
        failure["code"] == "unavailable" && text(&failure["message"]).contains(cause),
        "{failure}"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_full_disk_is_named_and_the_same_server_carries_on_once_there_is_room() {
    let w = World::new(Way::Sqlite).await;
    w.owner.add(&["bo"]).await;
    w.engine.close().await;
    fs::write(w.path("staff.csv"), staff("p", 300)).unwrap();
    let [disk, file] = ["disk", "staff.csv"].map(|name| w.path(name).display().to_string());
    let set_up = format!(
        "mkdir {disk} && mount -t tmpfs -o size=16m tmpfs {disk} && cp {} {disk}",
        w.location
    );
    let (sandbox, location) = (Sandbox::new("--mount", &set_up), format!("{disk}/acme.db"));
    let leave = |room: usize| {
        sandbox.shell(&format!(
            "cat /dev/zero >{disk}/filler; truncate -s -{room} {disk}/filler"
        ))
    };
    let run = |arguments: &[&str]| {
        let mut command = rolebook_through(&sandbox.enter, w.folder.path());
        finish(
            command.args(["--json", "--db", &location]).args(arguments),
            "",
        )
    };

    for room in [0, 40_000, 600_000] {
        leave(room);
        assert_names(&run(&["import", &file]).json(3), "disk is full");
    }
    let server = Server::start_through(&sandbox.enter, &location, &[], &[]);
    let owner = server.serving(&w.owner);
    for room in [600_000, 40_000, 0] {
        leave(room);
        let import = json!({ "content": encoded(staff("p", 300)) });
        assert_names(
            &json!(owner.fails("import", import, Code::Unavailable).await),
            "disk is full",
        );
        assert_eq!(owner.usernames(json!({})).await, ["", "bo"]);
    }
    for writing in [&["backup"][..], &["export", "--format", "csv", "--output"]] {
        assert_names(
            &run(&[writing, &[&format!("{disk}/out")]].concat()).json(3),
            "disk is full",
        );
    }

    sandbox.shell(&format!("rm {disk}/filler"));
    assert_eq!(owner.import(staff("p", 300)).await["created"], 300);
    drop(server);
    assert_eq!(run(&["user", "list"]).json(0)["total"], 302);
    run(&["history", "verify"]).json(0);
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

#[tokio::test(flavor = "multi_thread")]
async fn a_read_only_file_or_folder_is_read_and_left_as_it_is() {
    let w = World::new(Way::Sqlite).await;
    w.owner.add(&["bo"]).await;
    w.engine.close().await;
    // In a user namespace of its own, even root is held to a file's mode.
    let unprivileged = words("unshare --user");
    let run = |arguments: &[&str]| {
        let mut command = rolebook_through(&unprivileged, w.folder.path());
        finish(
            command
                .args(["--json", "--db", &w.location])
                .args(arguments),
            "",
        )
    };
    let on_disk = || {
        (
            fs::read(&w.location).unwrap(),
            fs::read_dir(w.folder.path()).unwrap().count(),
        )
    };

    for (path, read_only, writable) in [
        (Path::new(&w.location), 0o400, 0o600),
        (w.folder.path(), 0o500, 0o700),
    ] {
        let before = on_disk();
        set_mode(path, read_only);
        assert_eq!(run(&["user", "show", "bo"]).json(0)["status"], "active");
        run(&["history", "verify"]).json(0);
        assert_names(&run(&["user", "suspend", "bo"]).json(3), "read-only");
        assert!(on_disk() == before);
        set_mode(path, writable);
        run(&["project", "create", &format!("p{writable}")]).json(0);
    }

    set_mode(Path::new(&w.location), 0o400);
    let server = Server::start_through(&unprivileged, &w.location, &[], &[]);
    let check = json!({ "who": "bo", "permission": "rolebook/account:manage" });
    assert_eq!(
        server.serving(&w.owner).ok("check", check.clone()).await["allowed"],
        true
    );
    set_mode(Path::new(&w.location), 0o600);
    run(&["user", "suspend", "bo"]).json(0);
    assert_names(
        &json!(
            server
                .serving(&w.owner)
                .fails("check", check, Code::Unavailable)
                .await
        ),
        "Open it again",
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_read_only_postgres_database_is_read() {
    let w = World::new(Way::Postgres).await;
    let name = w.location.rsplit('/').next().unwrap();
    run_sql(
        &w.location,
        &format!("ALTER DATABASE {name} SET default_transaction_read_only = on"),
    )
    .await;
    assert_eq!(
        finish(&mut cli(&w, &w.location, &["user", "list"]), "").json(0)["total"],
        1
    );
    assert_names(
        &finish(&mut cli(&w, &w.location, &["project", "create", "a"]), "").json(3),
        "read-only",
    );
}

/// Holds the write lock, as an SQL console with an open transaction would, while `meanwhile` runs.
async fn while_locked<T>(location: &str, meanwhile: impl Future<Output = T>) -> T {
    if location.starts_with("postgres") {
        let mut other = sqlx::PgConnection::connect(location).await.unwrap();
        other
            .execute("BEGIN; UPDATE head SET id = id")
            .await
            .unwrap();
        (meanwhile.await, other.close().await.unwrap()).0
    } else {
        let mut other = sqlx::SqliteConnection::connect(location).await.unwrap();
        other.execute("BEGIN IMMEDIATE").await.unwrap();
        (meanwhile.await, other.close().await.unwrap()).0
    }
}

#[apply(on_both_databases)]
async fn a_locked_database_is_read_waited_for_and_in_the_end_named(w: World) {
    let mut waiting = while_locked(&w.location, async {
        let mut waiting = Running::start(&mut cli(
            &w,
            &w.location,
            &["user", "create", "--username", "patient"],
        ));
        tokio::time::sleep(Duration::from_secs(2)).await;
        assert_eq!(
            finish(&mut cli(&w, &w.location, &["user", "list"]), "").json(0)["total"],
            1
        );
        assert!(waiting.child.try_wait().unwrap().is_none());
        waiting
    })
    .await;
    assert!(waiting.json()["revision"].is_u64() && waiting.child.wait().unwrap().success());

    let too_long = w.owner.fails(
        "user create",
        json!({ "username": "late" }),
        Code::Unavailable,
    );
    assert_names(
        &json!(while_locked(&w.location, too_long).await),
        "locked by another program",
    );
    w.owner.add(&["next"]).await;
    assert_eq!(w.owner.usernames(json!({})).await, ["", "next", "patient"]);
    w.owner.ok("history verify", json!({})).await;
}
