//! Reading history, undoing, and proving it whole.

use crate::support::*;

#[apply(every_way)]
async fn history_reads_as_sentences_and_filters(w: World) {
    let ada = w.hire("ada", "account_admin").await;
    ada.import("username,name,access\nbo,Bo,project_viewer@a\ncy,Cy,project_viewer@b")
        .await;
    let edit = ada
        .ok(
            "user update",
            json!({ "who": "bo", "name": "Bob", "fields": { "region": "north" } }),
        )
        .await;
    w.owner.grant("cy", "project_editor@b").await;
    let shown = w.owner.ok("history show", undo(&edit)).await;
    assert_eq!(
        (&shown["actor"], &shown["summary"]),
        (&json!("ada@example.test"), &json!("Edited Bob."))
    );
    assert_eq!(
        shown["changes"][0]["fields"],
        json!([{ "field": "name", "before": "Bo", "after": "Bob" }])
    );

    let summaries = async |filter: Value| {
        column(&w.owner.ok("history list", filter).await, "/summary").join(" ")
    };
    assert_eq!(
        summaries(json!({ "actor": OWNER })).await,
        "Gave Cy Project Editor on b."
    );
    assert_eq!(
        summaries(json!({ "subject": "bo" })).await,
        "Edited Bob. Added Bob and gave Bob Project Viewer on a."
    );
    assert_eq!(
        summaries(json!({ "project": "a" })).await,
        "Created the project a and gave Bob Project Viewer on a."
    );
    assert_eq!(
        summaries(json!({ "kind": "projects" })).await,
        "Added 2 people, created 2 projects and gave 2 roles."
    );
    assert_eq!(summaries(json!({ "to": "2020-01-01" })).await, "");
    assert!(
        column(
            &w.owner.ok("history activity", who("ada")).await,
            "/sentence"
        )
        .contains(&"ada@example.test signed in with a password.")
    );
}

#[apply(every_way)]
async fn an_import_is_undone_whole_unless_later_changes_conflict(w: World) {
    let file = "username,groups,access\nbo,ops,project_viewer@a\ncy,ops,";
    let imported = w.owner.import(file).await;
    let later = w.owner.grant("cy", "project_editor@a").await;
    let conflict = w.owner.fails("undo", undo(&imported), Code::Conflict).await;
    assert_eq!(
        conflict.details["conflicts"],
        json!([{ "revision": later["revision"], "summary": "Gave cy Project Editor on a." }])
    );

    w.owner.ok("undo", undo(&later)).await;
    assert_eq!(
        w.owner.dry("undo", undo(&imported)).await.unwrap()["effect"]["people"],
        2
    );
    w.owner.ok("undo", undo(&imported)).await;
    w.owner.fails("undo", undo(&imported), Code::Conflict).await;
    assert_eq!(w.owner.import(file).await["created"], 2);
    w.owner.ok("history verify", json!({})).await;
}

#[apply(every_way)]
async fn undo_is_guarded_and_revives_no_credential(w: World) {
    let made = w
        .owner
        .ok(
            "user create",
            json!({ "username": "bo", "password": PASSWORD }),
        )
        .await;
    let bo = w.log_in("bo", PASSWORD).await.unwrap();
    assert!(
        w.owner
            .fails("undo", undo(&made), Code::Conflict)
            .await
            .message
            .contains("signed in since")
    );

    let renamed = w
        .owner
        .ok("user update", json!({ "who": "bo", "name": "Bob" }))
        .await;
    w.owner
        .ok("user update", json!({ "who": "bo", "phone": "555" }))
        .await;
    w.owner.ok("undo", undo(&renamed)).await;
    assert_eq!(
        (
            &bo.person("bo").await["name"],
            &bo.person("bo").await["phone"]
        ),
        (&Value::Null, &json!("555"))
    );

    let key = bo
        .ok("key create", json!({ "who": "bo", "name": "k" }))
        .await;
    let deleted = w.owner.ok("user delete", who("bo")).await;
    assert_eq!(
        w.owner.ok("undo", undo(&deleted)).await["warnings"],
        json!(["A revoked key stays revoked."])
    );
    bo.with_token(&key)
        .fails("me", json!({}), Code::Unauthenticated)
        .await;
    let reset = w
        .owner
        .ok(
            "user set-password",
            json!({ "who": "bo", "password": NEW_PASSWORD }),
        )
        .await;
    w.owner.fails("undo", undo(&reset), Code::Refused).await;

    let ada = w.hire("ada", "account_admin").await;
    w.owner.grant("ada", "project_viewer").await;
    ada.fails(
        "undo",
        undo(
            &w.owner
                .ok("grant remove", grant("ada", "project_viewer"))
                .await,
        ),
        Code::Refused,
    )
    .await;
}

#[apply(on_both_databases)]
async fn the_past_shows_who_had_what(w: World) {
    w.owner.import("username,access\nbo,project_editor@a").await;
    let then = w.in_days(1);
    w.pass(2 * 86_400);
    w.owner
        .ok("grant remove", grant("bo", "project_editor@a"))
        .await;
    w.owner.import("username,access\ncy,project_viewer@a").await;
    let past = w
        .owner
        .ok("history as-of", json!({ "at": then, "project": "a" }))
        .await;
    assert_eq!(
        (
            column(&past, "/person/username"),
            column(&past, "/access/0/role/slug")
        ),
        (vec!["bo"], vec!["project_editor"])
    );
    let difference = w.owner.ok("history diff", json!({ "from": then })).await;
    assert_eq!(
        column(&difference["lines"], "/sentence"),
        [
            "bo loses view and edit on a.",
            "cy gains view on a.",
            "cy gains member access."
        ]
    );
    assert_eq!(
        w.owner
            .ok("history as-of", json!({ "at": "2001-01-01" }))
            .await["total"],
        0
    );
}

#[apply(on_both_databases)]
async fn a_history_of_several_blocks_is_counted_filtered_and_paged_like_a_short_one(w: World) {
    w.owner.projects(&["a", "b"]).await;
    let lead = w.hire("lead", "project_admin@a").await;
    let start = w.revision().await;
    // Revision, time, whether the owner made it, the project that it renamed, and whether it made a
    // group.
    type Made = (u64, Time, bool, Option<&'static str>, bool);
    let mut made = Vec::new();
    for number in 0..2100 {
        let (by_owner, project) = (
            number % 3 == 0,
            [Some("a"), Some("b"), None]
                .into_iter()
                .nth(number % 50)
                .flatten(),
        );
        let caller = if by_owner { &w.owner } else { &w.system };
        let reply = match project {
            Some(project) => {
                caller
                    .ok(
                        "project update",
                        json!({ "project": project, "name": format!("n{number}") }),
                    )
                    .await
            }
            None if number % 50 == 2 => {
                caller
                    .ok("group create", json!({ "name": format!("g{number}") }))
                    .await
            }
            None => {
                caller
                    .ok("org update", json!({ "name": format!("n{number}") }))
                    .await
            }
        };
        made.push((
            reply["revision"].as_u64().unwrap(),
            w.engine.now(),
            by_owner,
            project,
            number % 50 == 2,
        ));
        w.pass(if number % 100 == 99 { 86_400 } else { 1 });
    }
    let between = |at: usize| Time::from_millis(made[at].1.millis() + 500);
    let (from, to) = (between(150), between(2050));
    let expected = |wanted: &dyn Fn(&Made) -> bool| {
        made.iter()
            .rev()
            .filter(|entry| wanted(entry))
            .map(|entry| entry.0)
            .collect::<Vec<_>>()
    };
    let cases = [
        (
            &w.owner,
            json!({ "kind": "groups" }),
            expected(&|entry| entry.4),
        ),
        (
            &w.owner,
            json!({ "kind": "projects", "actor": "system" }),
            expected(&|entry| entry.3.is_some() && !entry.2),
        ),
        (
            &w.owner,
            json!({ "kind": "groups", "from": from, "to": to }),
            expected(&|entry| entry.4 && from < entry.1 && entry.1 < to),
        ),
        (
            &lead,
            json!({ "from": from }),
            expected(&|entry| entry.3 == Some("a") && from < entry.1),
        ),
    ];
    for (caller, mut filter, expected) in cases {
        let mut found = Vec::new();
        filter["limit"] = json!(17);
        for _ in 0..expected.len().div_ceil(17) {
            let mut page = caller.ok("history list", filter.clone()).await;
            assert_eq!(page["total"], expected.len(), "{filter}");
            found.extend(
                page["items"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|entry| entry["revision"].as_u64().unwrap()),
            );
            filter["cursor"] = page["next"].take();
        }
        assert_eq!((found, &filter["cursor"]), (expected, &Value::Null));
    }
    assert_eq!(
        w.owner.ok("history list", json!({})).await["total"],
        start + 2100
    );
    let weeks = w.owner.ok("overview", json!({})).await["weeks"].take();
    assert_eq!(
        weeks
            .as_array()
            .unwrap()
            .iter()
            .map(|week| week["changes"].as_u64().unwrap())
            .sum::<u64>(),
        start + 2100
    );

    w.owner
        .ok(
            "restore",
            json!({ "content": w.owner.ok("backup", json!({})).await["content"] }),
        )
        .await;
    w.system.ok("history verify", json!({})).await;
    run_sql(&w.location, "DELETE FROM history_counts WHERE block = 1").await;
    w.system
        .fails("history verify", json!({}), Code::HistoryBroken)
        .await;
}

const TAMPERING: [(&str, &str); 11] = [
    (
        "INSERT INTO history_counts VALUES (0, '2001-01-01', '', NULL, '', 5)",
        "entry_edited",
    ),
    (
        "UPDATE history_rows SET record_after = replace(record_after, 'project_viewer', \
         'project_admin')",
        "entry_edited",
    ),
    (
        "UPDATE history SET actor_id = NULL WHERE revision = 3",
        "entry_edited",
    ),
    (
        "UPDATE history_rows SET record_before = NULL, record_after = NULL, salt = NULL WHERE \
         revision = 3",
        "entry_edited",
    ),
    (
        "DELETE FROM history_rows WHERE revision = 2 AND ordinal = 1",
        "entry_edited",
    ),
    (
        "DELETE FROM history WHERE revision = 3; DELETE FROM history_rows WHERE revision = 3",
        "entry_removed",
    ),
    (
        "DELETE FROM history WHERE revision = 4; DELETE FROM history_rows WHERE revision = 4",
        "entry_removed",
    ),
    (
        "UPDATE history SET revision = 9 WHERE revision = 3; UPDATE history SET revision = 3 \
         WHERE revision = 4; UPDATE history SET revision = 4 WHERE revision = 9",
        "entry_reordered",
    ),
    (
        "INSERT INTO grants SELECT holder_id, org_id, holder_kind, holder_id, 'account_admin', \
         NULL, NULL, NULL, 'manual', NULL FROM grants",
        "live_row_differs",
    ),
    ("UPDATE people SET superadmin = TRUE", "live_row_differs"),
    ("DELETE FROM grants", "live_row_differs"),
];

#[tokio::test(flavor = "multi_thread")]
async fn verify_finds_each_kind_of_tampering() {
    for (way, (sql, kind)) in [Way::Sqlite, Way::Postgres]
        .into_iter()
        .flat_map(|way| TAMPERING.map(|tampering| (way, tampering)))
    {
        let w = World::new(way).await;
        w.owner.import("username,access\nbo,project_viewer@a").await;
        w.owner.projects(&["b", "c"]).await;
        w.system.ok("history verify", json!({})).await;
        run_sql(&w.location, sql).await;
        let broken = w
            .system
            .fails("history verify", json!({}), Code::HistoryBroken)
            .await;
        assert_eq!(broken.details["faults"][0]["kind"], kind, "{sql}: {broken}");
    }
}

#[apply(on_both_databases)]
async fn a_checkpoint_catches_a_chain_that_was_cut_and_written_anew(w: World) {
    w.owner.projects(&["embarrassing"]).await;
    let checkpoint = w.owner.ok("history checkpoint", json!({})).await["checkpoint"].take();
    let cut = "DELETE FROM projects; DELETE FROM history WHERE revision = 2; DELETE FROM \
               history_rows WHERE revision = 2; UPDATE head SET revision = 1, hash = (SELECT hash \
               FROM history)";
    run_sql(&w.location, cut).await;
    for _ in 0..2 {
        w.owner.ok("history verify", json!({})).await;
        w.owner
            .fails(
                "history verify",
                json!({ "checkpoint": checkpoint }),
                Code::HistoryBroken,
            )
            .await;
        w.owner
            .fails(
                "history checkpoint",
                json!({ "after": checkpoint }),
                Code::HistoryBroken,
            )
            .await;
        w.owner
            .projects(&[&format!("innocent{}", w.revision().await)])
            .await;
    }
}
