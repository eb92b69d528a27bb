//! The `rolebook` command, as scripts and people use it.

use std::{fs, path::Path};

use rolebook_engine::table::operations;

use crate::support::*;

/// Runs a command line whose words hold no spaces, with the password on standard input.
fn run(home: &Path, line: &str) -> Finished {
    finish(
        rolebook(home).args(line.split(' ')),
        &format!("{PASSWORD}\r\n"),
    )
}

#[test]
fn the_main_job_runs_on_the_default_file() {
    let folder = tempfile::tempdir().unwrap();
    let json = |line: &str, status| run(folder.path(), &format!("{line} --json")).json(status);
    assert_eq!(json("user list", 3)["code"], "not_initialised");
    json(
        "init --org Acme --email root@nas --password-stdin --dry-run",
        0,
    );
    assert!(
        !folder
            .path()
            .join(".local/share/rolebook/rolebook.db")
            .exists()
    );
    assert_eq!(
        json("init --org Acme --email root@nas --password-stdin", 0)["revision"],
        1
    );

    fs::write(
        folder.path().join("people.csv"),
        "email,name,status,region,groups,access\na@x.test,Ann,active,north,ops,project_viewer@\
         oslo\nb@x.test,Ben,active,,,\nbad,,,,,",
    )
    .unwrap();
    assert_eq!(json("import people.csv", 1)["errors"][0]["row"], 4);
    assert_eq!(
        json(
            "import people.csv --skip-invalid --failed-rows failed.csv",
            0
        )["created"],
        2
    );
    assert!(
        fs::read_to_string(folder.path().join("failed.csv"))
            .unwrap()
            .contains("bad,")
    );
    json("project create berlin --name Berlin", 0);
    json(
        "grant add group:ops project_editor --project berlin --until 30d",
        0,
    );
    json(
        "user create --username cy --field region=south=east --password-stdin",
        0,
    );
    assert_eq!(json("user show cy", 0)["fields"]["region"], "south=east");
    assert_eq!(
        json(
            "check a@x.test rolebook/project:contribute --project berlin",
            0
        )["allowed"],
        true
    );
    assert_eq!(
        json("check b@x.test rolebook/project:read --project berlin", 1)["allowed"],
        false
    );
    assert_eq!(
        json("--as a@x.test user suspend b@x.test", 1)["code"],
        "not_found"
    );
    let suspended = json("user suspend a@x.test", 0);
    json("check a@x.test rolebook/project:read --project berlin", 1);
    json(&format!("undo {}", suspended["revision"]), 0);

    let all = json("user list --limit 3 --all", 0);
    assert_eq!(
        (
            all["items"].as_array().unwrap().len(),
            &all["total"],
            &all["next"]
        ),
        (4, &json!(4), &Value::Null)
    );
    assert!(json("user create --email new@x.test --invite", 0)["token"].is_string());
    json("export --format xlsx --output people.xlsx", 0);
    assert_eq!(json("import people.xlsx", 0)["unchanged"], 5);
    json("backup all.bak", 0);
    json("--db fresh/new.db restore all.bak", 0);
    assert_eq!(json("--db fresh/new.db history verify", 0)["ok"], true);
    assert_eq!(
        json("history list --limit 1", 0)["items"][0]["actor"],
        "The command line"
    );
}

#[test]
fn wrong_usage_is_told_apart_and_nothing_prompts() {
    let folder = tempfile::tempdir().unwrap();
    run(
        folder.path(),
        "--db a.db init --org A --email a@b --password-stdin --json",
    )
    .json(0);
    let wrong = [
        "frobnicate",
        "user create --field nokey",
        "user list --status asleep",
        "check a@b x:y --record {",
        "grant add a@b r --until soon",
        "init --org B --email c@d",
        "backup a.db",
        "user list --server http://127.0.0.1:1",
        "serve --listen nowhere",
    ];
    for line in wrong {
        assert_eq!(
            run(folder.path(), &format!("--json --db a.db {line}")).json(2)["code"],
            "bad_request",
            "{line}"
        );
    }
    run(folder.path(), "--json --db a.db import missing.csv").json(3);
    run(
        folder.path(),
        "--json --db weak.db init --org A --email nonsense --password-stdin",
    )
    .json(1);
    assert!(!folder.path().join("weak.db").exists());
}

#[test]
fn every_operation_is_a_command() {
    let folder = tempfile::tempdir().unwrap();
    let manual = run(folder.path(), "manual").out.replace("\\-", "-");
    for operation in operations() {
        assert!(
            manual.contains(&format!("rolebook {} ", operation.name)),
            "{} is not in the man page",
            operation.name
        );
    }
    assert!(
        run(folder.path(), "completions bash")
            .out
            .contains("--skip-invalid")
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn names_stay_text_on_a_terminal() {
    let w = World::new(Way::Sqlite).await;
    w.owner.projects(&["a"]).await;
    w.owner
        .ok(
            "user create",
            json!({ "username": "eve", "name": "<img src=x>\nroot  active \u{202e}x" }),
        )
        .await;
    for line in [
        "user list",
        "user show eve",
        "history list",
        "grant add eve project_viewer --project a --dry-run",
    ] {
        let printed = run(w.folder.path(), &format!("--db acme.db {line}")).out;
        assert!(
            printed.contains(r"<img src=x>\nroot") && !printed.contains('\u{202e}'),
            "{printed}"
        );
    }
    assert!(
        run(
            w.folder.path(),
            "--db acme.db grant add eve project_viewer --project a --dry-run"
        )
        .out
        .contains("gains view on a.")
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_server_takes_a_key_or_a_sign_in_from_the_keyring() {
    let w = World::new(Way::Remote).await;
    let url = &w.server.as_ref().unwrap().url;
    let command = |line: &str| {
        let mut command = rolebook(w.folder.path());
        command
            .args(["--json", "--server", url])
            .args(line.split(' '));
        command
    };
    assert_eq!(
        finish(&mut command("user list"), "").json(1)["code"],
        "unauthenticated"
    );
    let key = w.bot_key("script", "account_admin").await;
    finish(
        command("user create --username bo").env("ROLEBOOK_TOKEN", text(&key["token"])),
        "",
    )
    .json(0);
    let login = format!("login {OWNER} --password-stdin");
    assert!(
        text(&finish(&mut command(&login), PASSWORD).json(3)["message"])
            .contains("keyring is not available")
    );

    let with_keyring = |line: &str| {
        finish(
            command(line).env(
                "DBUS_SESSION_BUS_ADDRESS",
                required_variable("DBUS_SESSION_BUS_ADDRESS"),
            ),
            PASSWORD,
        )
    };
    with_keyring(&login).json(0);
    assert_eq!(with_keyring("me").json(0)["email"], OWNER);
    with_keyring("logout").json(0);
    with_keyring("me").json(1);
    assert_eq!(w.owner.ok("my devices", json!({})).await["total"], 1);
}

#[apply(on_both_databases)]
async fn of_two_superadmins_who_demote_each_other_at_once_one_succeeds(w: World) {
    w.owner.add(&["second"]).await;
    for _ in 0..5 {
        for person in [OWNER, "second"] {
            w.system.ok("user promote", who(person)).await;
        }
        let start = |actor: &str, target: &str| {
            Running::start(rolebook(w.folder.path()).args([
                "--json",
                "--db",
                &w.location,
                "--as",
                actor,
                "user",
                "demote",
                target,
            ]))
        };
        let mut both = [start(OWNER, "second"), start("second", OWNER)];
        assert_eq!(
            sorted(
                both.iter_mut()
                    .map(|process| process.child.wait().unwrap().code().unwrap())
                    .collect()
            ),
            [0, 1]
        );
        assert_eq!(
            w.engine
                .state()
                .await
                .unwrap()
                .directory
                .superadmins()
                .count(),
            1
        );
    }
}
