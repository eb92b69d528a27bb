//! Time zones, and start dates.

use crate::support::*;

#[apply(every_way)]
async fn a_bare_date_is_read_and_told_in_the_organisations_zone(w: World) {
    w.owner.add(&["ida", "ola"]).await;
    assert_eq!(w.owner.ok("org show", json!({})).await["time_zone"], "UTC");
    let typo = w
        .owner
        .fails(
            "org update",
            json!({ "time_zone": "Pacific/Aukland" }),
            Code::Invalid,
        )
        .await;
    assert!(typo.message.contains("Pacific/Auckland"), "{typo}");
    w.owner
        .ok("org update", json!({ "time_zone": "pacific/auckland" }))
        .await;

    let given = w
        .owner
        .ok(
            "grant add",
            json!({ "holder": "ida", "role": "project_viewer", "until": "2099-01-15" }),
        )
        .await;
    assert!(
        text(&given["summary"]).ends_with("until 2099-01-15 23:59 NZDT."),
        "{given}"
    );
    w.owner
        .import("username,access\nola,project_editor until 2099-01-15")
        .await;
    w.owner
        .apply("[[grant]]\nto = 'ola'\nrole = 'project_viewer'\nuntil = '2099-01-15'")
        .await;
    for (person, grants) in [("ida", 1), ("ola", 2)] {
        let access = w.owner.person(person).await["access"].take();
        assert_eq!(
            column(&access, "/until"),
            vec!["2099-01-15T10:59:59.000Z"; grants]
        );
    }
    let beta = company::beta(&w).await;
    assert_eq!(
        beta.ok("me", json!({})).await["organisation"]["time_zone"],
        "UTC"
    );
}

#[test]
fn a_new_directory_takes_the_systems_zone() {
    let folder = tempfile::tempdir().unwrap();
    let run = |zone: &str, line: &str| {
        let mut command = rolebook(folder.path());
        finish(
            command.env("TZ", zone).args(line.split(' ')).arg("--json"),
            PASSWORD,
        )
        .json(0)
    };
    run(
        "Asia/Tokyo",
        "init --org Acme --email root@nas --password-stdin",
    );
    let created = run(
        "America/Lima",
        "user create --username ida --starts-at 2099-01-15",
    );
    assert_eq!(created["starts_at"], "2099-01-14T15:00:00.000Z");
    assert_eq!(run("UTC", "org show")["time_zone"], "Asia/Tokyo");
}

#[apply(on_both_databases)]
async fn nothing_is_allowed_before_the_start_date(w: World) {
    let ida = w.hire("ida", "project_viewer").await;
    let key = ida.with_token(
        &ida.ok("key create", json!({ "who": "ida", "name": "k" }))
            .await,
    );
    let set = w
        .owner
        .ok(
            "user set-start",
            json!({ "who": "ida", "at": w.in_days(2) }),
        )
        .await;
    assert_eq!(
        (text(&set["status"]), &set["effect"]["lines"][0]["gains"]),
        ("pending", &json!(false))
    );
    assert!(
        text(&set["effect"]["lines"][0]["sentence"]).starts_with("ida@example.test loses"),
        "{set}"
    );

    let denied = w
        .owner
        .check("ida", "rolebook/project:read", Value::Null)
        .await;
    assert!(
        text(&denied["reasons"][0]).starts_with("This person starts on"),
        "{denied}"
    );
    for caller in [&ida, &key] {
        caller.fails("me", json!({}), Code::Unauthenticated).await;
    }
    assert!(
        w.log_in("ida", PASSWORD)
            .await
            .err()
            .unwrap()
            .message
            .contains("opens on")
    );
    let findings = w.owner.ok("overview", json!({})).await["findings"].take();
    assert!(!column(&findings, "/kind").contains(&"waiting_for_activation"));
    let later = w
        .owner
        .dry("grant add", grant("ida", "project_editor"))
        .await
        .unwrap();
    assert!(
        text(&later["effect"]["lines"][0]["sentence"]).contains("gains edit everywhere from"),
        "{later}"
    );

    w.pass(2 * 86_400);
    assert!(w.system.may("ida", "rolebook/project:read").await);
    assert_eq!(
        w.system.usernames(json!({ "status": "pending" })).await,
        [""; 0]
    );
    let entry = &w.system.ok("history list", json!({})).await["items"][0];
    assert_eq!(
        [&entry["summary"], &entry["via"]],
        ["Let ida@example.test start.", "schedule"]
    );
    w.log_in("ida", PASSWORD).await.unwrap();
}

#[apply(every_way)]
async fn a_start_date_is_guarded_like_a_status(w: World) {
    let desk = company::help_desk(&w).await;
    let admin = w.hire("admin", "account_admin").await;
    let start = |who: &str| json!({ "who": who, "at": "2099-01-01" });
    desk.fails("user set-start", start("nora"), Code::Forbidden)
        .await;
    for person in ["admin", OWNER] {
        admin
            .fails("user set-start", start(person), Code::Refused)
            .await;
    }
    let set = admin.ok("user set-start", start("nora")).await;
    admin.ok("undo", undo(&set)).await;
    assert_eq!(admin.person("nora").await["status"], "active");

    admin.ok("user set-start", start("nora")).await;
    w.owner
        .fails("user promote", who("nora"), Code::Refused)
        .await;
    admin.ok("user suspend", who("nora")).await;
    assert_eq!(
        admin.ok("user activate", who("nora")).await["status"],
        "pending"
    );
    assert_eq!(
        admin.ok("user activate", who("nora")).await["status"],
        "active"
    );
}

#[apply(every_way)]
async fn a_files_start_date_holds_back_joiners_and_nobody_who_is_working(w: World) {
    w.owner.add(&["ida"]).await;
    let file = "username,Start date\nida,2099-01-01\nnew,2099-01-01\nold,2001-01-01";
    w.owner.import(file).await;
    assert_eq!(
        w.owner.usernames(json!({ "status": "pending" })).await,
        ["new"]
    );
    assert_eq!(
        w.owner.person("old").await["fields"]["start_date"],
        "2001-01-01"
    );
    assert_eq!(w.owner.import(file).await["unchanged"], 3);
    let never_starts = json!({ "who": "new", "at": "2098-01-01" });
    w.owner.ok("user offboard", never_starts).await;
    let export = w.owner.ok("export", json!({ "format": "csv" })).await;
    assert!(w.owner.import(decoded(&export)).await["revision"].is_null());
}
