//! What a named file gives, remembers and takes back.

use super::{JANUARY, staff, whole_list, with};
use crate::support::*;

#[apply(every_way)]
async fn a_source_remembers_its_choices(w: World) {
    let file = "Nr,email,role,project\n17,mia@example.test,Chief,alpha";
    let first = with(
        whole_list(file),
        "map_column",
        json!({ "Nr": "external_id" }),
    );
    w.owner
        .ok(
            "import",
            with(first, "map_role", json!({ "Chief": "project_admin" })),
        )
        .await;
    w.owner
        .ok("import", whole_list(&file.replace("mia@", "berg@")))
        .await;
    assert!(
        w.owner
            .may("berg@example.test", "rolebook/project:update@alpha")
            .await
    );
    // A column that a later file lacks is no error, and takes nothing away.
    assert!(
        w.owner
            .ok("import", whole_list("email\nberg@example.test"))
            .await["revision"]
            .is_null()
    );
}

#[apply(every_way)]
async fn two_sources_share_a_person_and_each_withdraws_its_own(w: World) {
    let from = |source: &str, row: &str| {
        let file = format!("external_id,email,team,groups,access\n{row}");
        json!({ "source": source, "content": encoded(file) })
    };
    w.owner
        .ok(
            "import",
            from("hr", "1,mia@example.test,Blue,Crew,project_viewer@alpha"),
        )
        .await;
    let second = w
        .owner
        .ok(
            "import",
            from("rota", "x,mia@example.test,Red,Crew,project_viewer@alpha"),
        )
        .await;
    assert!(
        text(&second["notices"][1]["message"]).contains("stays as the source hr"),
        "{second}"
    );
    // The same id at another source is another person.
    assert_eq!(
        w.owner
            .ok("import", from("rota", "1,max@example.test,,,"))
            .await["created"],
        1
    );

    w.owner
        .ok("import", from("hr", "1,mia@example.test,,,"))
        .await;
    let mia = w.owner.person("mia@example.test").await;
    assert_eq!(
        [
            &mia["fields"]["team"],
            &mia["groups"][0],
            &mia["access"][0]["given_by"]["name"]
        ],
        ["Red", "Crew", "rota"]
    );
    w.owner
        .ok("import", from("rota", "x,mia@example.test,,,"))
        .await;
    let mia = w.owner.person("mia@example.test").await;
    assert_eq!(
        [&mia["fields"], &mia["groups"], &mia["access"]],
        [&json!({}), &json!([]), &json!([])]
    );
}

#[apply(every_way)]
async fn an_edit_that_the_source_will_overwrite_is_warned_of(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    let edits = [
        (
            "user update",
            json!({ "who": "E1", "fields": { "department": "IT" } }),
            "overwrite the department",
        ),
        (
            "grant remove",
            grant("E1", "project_viewer@alpha"),
            "give this role again",
        ),
        (
            "group remove",
            json!({ "group": "Crew", "people": ["E1"] }),
            "put them back",
        ),
    ];
    for (operation, input, words) in edits {
        let preview = w.owner.dry(operation, input).await.unwrap();
        assert!(
            text(&preview["warnings"][0]).contains(&format!("hr will {words}")),
            "{preview}"
        );
    }
    let own = w
        .owner
        .dry("user update", json!({ "who": "E1", "name": "Mia" }))
        .await
        .unwrap();
    assert_eq!(own["warnings"], json!([]));
}

#[apply(every_way)]
async fn removing_a_source_removes_what_it_gave_unless_that_is_kept(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    let removed = w.owner.ok("source delete", json!({ "source": "hr" })).await;
    assert_eq!(
        column(&removed["effect"]["lines"], "/sentence"),
        ["2 people lose view on alpha."]
    );
    assert_eq!(w.owner.person("E1").await["groups"], json!([]));
    w.owner.ok("undo", undo(&removed)).await;
    assert!(w.owner.ok("import", whole_list(JANUARY)).await["revision"].is_null());

    w.owner.grant("E2", "project_viewer@alpha").await;
    let kept = w
        .owner
        .ok(
            "source delete",
            json!({ "source": "hr", "keep_access": true }),
        )
        .await;
    assert_eq!(kept["effect"]["people"], 0);
    for person in ["E1", "E2"] {
        let person = w.owner.person(person).await;
        assert_eq!(
            (
                column(&person["access"], "/source"),
                &person["group_places"][0]["by_hand"]
            ),
            (vec!["manual"], &json!(true))
        );
    }
    w.owner.ok("history verify", json!({})).await;
}

#[apply(every_way)]
async fn only_an_admin_speaks_for_a_source(w: World) {
    let desk = company::help_desk(&w).await;
    desk.fails("import", whole_list(JANUARY), Code::Forbidden)
        .await;
}

#[apply(every_way)]
async fn a_row_that_a_guard_refuses_is_named_and_skipped(w: World) {
    let admin = w.hire("admin", "account_admin").await;
    let file = encoded(
        "email,status,groups\na@x.test,,Crew\nadmin@example.test,suspended,Made for nothing\n\
         b@x.test,,",
    );
    let error = admin
        .fails("import", json!({ "content": file }), Code::Refused)
        .await;
    assert!(error.message.starts_with("Row 3: "), "{}", error.message);
    assert_eq!(error.details["errors"][0]["row"], 3);
    let report = admin
        .ok("import", json!({ "content": file, "skip_invalid": true }))
        .await;
    assert_eq!(
        [
            &report["created"],
            &report["skipped"],
            &report["groups_created"]
        ],
        [&json!(2), &json!(1), &json!(["Crew"])]
    );

    // Either superadmin could be suspended, but not both.
    w.owner.ok("org transfer", who("admin")).await;
    w.owner.ok("user promote", who("a@x.test")).await;
    let both = encoded(format!(
        "email,status\n{OWNER},suspended\nb@x.test,suspended\na@x.test,suspended"
    ));
    let report = w
        .system
        .ok("import", json!({ "content": both, "skip_invalid": true }))
        .await;
    assert_eq!([&report["updated"], &report["errors"][0]["row"]], [2, 4]);
}

#[apply(every_way)]
async fn apply_is_an_admins_own_word(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    let grant = "[[grant]]\nto = 'E3'\nrole = 'project_viewer'\n";
    w.owner.apply(&format!("{grant}reason = 'Cover'")).await;
    let pruning = encoded(format!("{grant}[[group]]\nname = 'Other'"));
    w.owner
        .ok("apply", json!({ "content": pruning, "prune": true }))
        .await;
    assert!(w.owner.person("E3").await["access"][0]["reason"].is_null());
    assert!(w.owner.ok("import", whole_list(JANUARY)).await["revision"].is_null());
}

#[test]
fn the_command_line_stops_at_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| finish(rolebook(folder.path()).args(line.split(' ')), PASSWORD);
    let import = |people: usize, more: &str| {
        std::fs::write(folder.path().join("hr.csv"), staff(people)).unwrap();
        run(&format!("import hr.csv --source hr --whole-list{more}"))
    };
    run("init --org Acme --email root@nas --password-stdin");
    assert_eq!(import(20, "").status, 0);
    assert_eq!(import(10, "").status, 1);
    assert!(
        import(10, " --over-limit")
            .out
            .contains("10 unchanged, 0 skipped, 10 left")
    );
    assert!(run("link list --who E3").out.contains("hr"));
}

#[apply(every_way)]
async fn a_start_that_cannot_be_read_lets_nobody_in_early(w: World) {
    w.owner.import("email\nold@example.test").await;
    for start in ["01/02/2030", "2030-02-30", "47515", "next month"] {
        let file =
            format!("email,Eintrittsdatum\nold@example.test,{start}\nnew@example.test,{start}");
        let error = w
            .owner
            .fails("import", whole_list(&file), Code::InvalidRows)
            .await;
        assert_eq!(
            error.details["errors"].as_array().unwrap().len(),
            1,
            "{start}"
        );
        assert_eq!(error.details["errors"][0]["row"], 3);

        let plain = w
            .owner
            .dry("import", json!({ "content": encoded(file) }))
            .await
            .unwrap();
        assert!(
            plain["notices"]
                .to_string()
                .contains("2 people do not wait"),
            "{plain}"
        );
    }
}

#[apply(every_way)]
async fn a_file_knows_its_group_after_an_admin_renames_it(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    let renamed = w
        .owner
        .ok("group update", json!({ "group": "Crew", "name": "Team" }))
        .await;
    assert_eq!(renamed["warnings"], json!([]));
    assert!(w.owner.ok("import", whole_list(JANUARY)).await["revision"].is_null());

    w.owner.ok("group delete", json!({ "group": "Team" })).await;
    assert_eq!(
        w.owner.ok("import", whole_list(JANUARY)).await["groups_created"],
        json!(["Crew"])
    );
}

#[apply(every_way)]
async fn a_mistyped_source_or_answer_gets_a_notice(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    let input = json!({ "content": encoded(JANUARY), "source": "hrr", "same_person": ["E99"] });
    let report = w.owner.dry("import", input).await.unwrap();
    let expected = [
        "hrr is a new source, beside hr.",
        "No row has the external id of these answers: E99.",
    ];
    assert_eq!(column(&report["notices"], "/message"), expected);
}

#[apply(every_way)]
async fn a_new_column_for_a_field_replaces_the_remembered_one(w: World) {
    let file = whole_list("email,Desk,Cell\nida@example.test,555-1,555-2");
    for (column, phone) in [("Desk", "555-1"), ("Cell", "555-2")] {
        w.owner
            .ok(
                "import",
                with(file.clone(), "map_column", json!({ column: "phone" })),
            )
            .await;
        assert!(w.owner.ok("import", file.clone()).await["revision"].is_null());
        assert_eq!(w.owner.person("ida@example.test").await["phone"], phone);
    }
}

#[apply(every_way)]
async fn a_review_tells_a_sources_grant_from_its_twin_by_hand(w: World) {
    w.owner
        .ok(
            "import",
            whole_list("email,access\nida@example.test,project_viewer@alpha"),
        )
        .await;
    w.owner
        .grant("ida@example.test", "project_viewer@alpha")
        .await;
    let review = w
        .owner
        .ok(
            "review start",
            json!({ "name": "r", "role": "project_viewer", "reviewers": [OWNER] }),
        )
        .await;
    let items = w
        .owner
        .ok("review items", json!({ "id": review["id"] }))
        .await;
    assert_eq!(sorted(column(&items, "/given_by/name")), ["", "hr"]);
}
