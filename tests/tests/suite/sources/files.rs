//! Files: plain imports, and named ones that are the whole list.

use super::{answer, whole_list, with};
use crate::support::*;

const JANUARY: &str = "external_id,email,department,phone,groups,access
E1,mia@example.test,Sales,555-1,Crew,project_viewer@alpha
E2,ola@example.test,Ops,555-2,Crew,project_viewer@alpha
E3,eva@example.test,Ops,,,";

const MIA_AS_MAX: &str = "external_id,email,name\nE9,mia@example.test,Max";

fn counts(report: &Value) -> [u64; 4] {
    ["created", "updated", "unchanged", "left"].map(|count| report[count].as_u64().unwrap())
}

/// A list of the first `people` of a company, each of whom is in a group with two others.
fn staff(people: usize) -> String {
    let rows =
        (0..people).map(|number| format!("E{number},p{number}@example.test,team{}\n", number % 20));
    format!("external_id,email,groups\n{}", String::from_iter(rows))
}

#[apply(every_way)]
async fn a_whole_list_makes_joiners_moves_movers_and_lets_leavers_go(w: World) {
    w.owner.add(&["bystander"]).await;
    assert_eq!(
        counts(&w.owner.ok("import", whole_list(JANUARY)).await),
        [3, 0, 0, 0]
    );
    w.owner
        .ok(
            "user update",
            json!({ "who": "E1", "fields": { "badge": "7" } }),
        )
        .await;
    w.owner.grant("E1", "project_viewer@alpha").await;

    let february = "external_id,email,department,phone,groups,access
E1,mia.berg@example.test,Ops,,,
E3,eva@example.test,Ops,,,
E4,new@example.test,Ops,,,";
    let preview = w.owner.dry("import", whole_list(february)).await.unwrap();
    let done = w.owner.ok("import", whole_list(february)).await;
    assert_eq!([counts(&preview), counts(&done)], [[1, 1, 1, 1]; 2]);
    assert_eq!(
        column(&done["people"], "/outcome"),
        ["updated", "created", "left"]
    );
    let mia = w.owner.person("mia.berg@example.test").await;
    assert_eq!(
        [&mia["fields"], &mia["phone"], &mia["groups"]],
        [
            &json!({ "badge": "7", "department": "Ops" }),
            &Value::Null,
            &json!([])
        ]
    );
    assert_eq!(column(&mia["access"], "/source"), ["manual"]);
    assert_eq!(
        [
            &mia["field_sources"]["department"]["name"],
            &mia["field_sources"]["badge"]
        ],
        [&json!("hr"), &Value::Null]
    );
    let ola = w.owner.person("E2").await;
    assert_eq!(
        [&ola["status"], &ola["field_sources"]["status"]["name"]],
        ["inactive", "hr"]
    );
    assert_eq!(w.owner.person("bystander").await["status"], "active");

    let again = w.owner.ok("import", whole_list(february)).await;
    assert_eq!(
        (counts(&again), &again["revision"]),
        ([0, 0, 3, 0], &Value::Null)
    );
    w.owner.ok("undo", undo(&done)).await;
    assert!(w.owner.ok("import", whole_list(JANUARY)).await["revision"].is_null());
    w.owner.ok("history verify", json!({})).await;
}

#[apply(every_way)]
async fn a_list_lifts_its_own_block_and_never_an_admins(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    w.owner.ok("user suspend", who("E1")).await;
    w.owner
        .ok(
            "import",
            whole_list("external_id,email\nE4,new@example.test"),
        )
        .await;
    // The admin makes this block their own.
    w.owner.ok("user deactivate", who("E2")).await;
    let back = "external_id,status\nE1,active\nE2,active\nE3,\nE4,active";
    let report = w.owner.ok("import", whole_list(back)).await;
    assert_eq!(report["notices"].as_array().unwrap().len(), 2, "{report}");
    for (person, status) in [("E1", "suspended"), ("E2", "inactive"), ("E3", "active")] {
        assert_eq!(w.owner.person(person).await["status"], status);
    }
}

#[apply(every_way)]
async fn a_cut_off_file_waits_for_a_yes(w: World) {
    w.owner.ok("import", whole_list(&staff(60))).await;
    w.owner.dry("import", whole_list(&staff(54))).await.unwrap();
    let revision = w.revision().await;
    let error = w
        .owner
        .fails("import", whole_list(&staff(53)), Code::Refused)
        .await;
    assert!(
        error.message.contains("7 people, of 60") && error.message.contains("--over-limit"),
        "{error}"
    );

    let emptied = staff(60).replace(",team3\n", ",\n");
    let error = w
        .owner
        .fails("import", whole_list(&emptied), Code::Refused)
        .await;
    assert!(error.message.contains("nobody in team3"), "{error}");
    let nobody = with(whole_list(&staff(0)), "over_limit", json!(true));
    assert!(w.owner.call("import", nobody).await.is_err());
    assert_eq!(w.revision().await, revision);

    let insisted = w
        .owner
        .ok(
            "import",
            with(whole_list(&staff(10)), "over_limit", json!(true)),
        )
        .await;
    assert_eq!(insisted["left"], 50);
}

#[apply(every_way)]
async fn someone_whose_row_has_an_error_has_not_left(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    let skipping = |file: &str| with(whole_list(file), "skip_invalid", json!(true));
    let unreadable = "external_id,email,status\nE1,mia@example.test,perhaps\n\
         E2,not an address,\nE4,new@example.test,";
    let report = w.owner.dry("import", skipping(unreadable)).await.unwrap();
    assert_eq!(
        column(&report["people"], "/email"),
        ["new@example.test", "eva@example.test"]
    );

    let anyones = "email,name\nmia@example.test,Mia\nola@@example.test,Ola";
    let report = w.owner.ok("import", skipping(anyones)).await;
    assert_eq!(report["left"], 0);
    assert!(
        report["notices"].to_string().contains("could be anyone's"),
        "{report}"
    );
}

#[apply(every_way)]
async fn the_owner_and_the_importer_stay_when_the_list_drops_them(w: World) {
    let admin = w.hire("admin", "account_admin").await;
    admin
        .ok(
            "import",
            whole_list(&format!(
                "email,access\n{OWNER},\nadmin@example.test,account_admin\na@x.test,\nb@x.test,"
            )),
        )
        .await;
    let report = admin.ok("import", whole_list("email\na@x.test")).await;
    assert_eq!(report["left"], 1, "{report}");
    assert!(
        report["notices"]
            .to_string()
            .contains("cannot change your own status"),
        "{report}"
    );
    assert_eq!(admin.person("admin").await["status"], "active");
    assert!(admin.may(OWNER, "rolebook/settings:manage").await);
}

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
async fn links_are_listed_made_and_removed(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    w.owner.add(&["max"]).await;
    let link = |who: &str, id: &str| json!({ "source": "hr", "who": who, "external_id": id });
    w.owner
        .fails("link add", link("max", "E1"), Code::Conflict)
        .await;
    let removed = w
        .owner
        .ok("link remove", json!({ "source": "hr", "who": "E1" }))
        .await;
    assert_eq!(removed["effect"]["people"], 1);
    w.owner.ok("link add", link("max", "E1")).await;
    let links = w
        .owner
        .ok("link list", json!({ "source": "hr", "search": "e1" }))
        .await;
    assert_eq!(column(&links, "/person/name"), ["max@example.test"]);

    let beta = company::beta(&w).await;
    assert_eq!(beta.ok("link list", json!({})).await["total"], 0);
    beta.fails(
        "source delete",
        json!({ "source": links["items"][0]["source"]["id"] }),
        Code::NotFound,
    )
    .await;
}

#[apply(every_way)]
async fn only_an_admin_speaks_for_a_source(w: World) {
    let desk = company::help_desk(&w).await;
    desk.fails("import", whole_list(JANUARY), Code::Forbidden)
        .await;
}

#[apply(every_way)]
async fn a_row_with_a_known_address_and_another_id_is_a_question(w: World) {
    for source in [Value::Null, json!("hr")] {
        let import = |file: &str| json!({ "content": encoded(file), "source": source });
        let first = w
            .owner
            .ok(
                "import",
                import("external_id,email,name\nE1,mia@example.test,Mia"),
            )
            .await;
        let mia = w.owner.person("E1").await["id"].take();
        let error = w
            .owner
            .fails("import", import(MIA_AS_MAX), Code::InvalidRows)
            .await;
        let question = &error.details["questions"][0];
        assert_eq!(
            [
                &question["name"],
                &question["person"]["name"],
                &question["known_as"]
            ],
            ["Max", "Mia", "E1"]
        );

        let same = w
            .owner
            .ok(
                "import",
                with(import(MIA_AS_MAX), "same_person", json!(["E9"])),
            )
            .await;
        assert_eq!(w.owner.person("E9").await["id"], mia);
        w.owner.ok("undo", undo(&same)).await;

        let other = w
            .owner
            .ok(
                "import",
                with(import(MIA_AS_MAX), "someone_else", json!(["E9"])),
            )
            .await;
        assert_ne!(w.owner.person("mia@example.test").await["id"], mia);
        let left = w.owner.person("E1").await;
        assert_eq!(
            [&left["name"], &left["email"]],
            [&json!("Mia"), &Value::Null]
        );
        for change in [other, first] {
            w.owner.ok("undo", undo(&change)).await;
        }
    }
    assert_eq!(w.owner.ok("source list", json!({})).await["total"], 0);
}

#[apply(every_way)]
async fn a_skipped_question_waits_on_the_overview_and_is_erased_with_either_person(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    let skipping = with(
        whole_list(&JANUARY.replace("E1,", "Zed9,")),
        "skip_invalid",
        json!(true),
    );
    assert_eq!(w.owner.ok("import", skipping.clone()).await["left"], 0);
    assert!(w.owner.ok("import", skipping.clone()).await["revision"].is_null());
    assert_eq!(
        w.owner.ok("overview", json!({})).await["findings"][0]["kind"],
        "open_questions"
    );

    answer(&w.owner, "someone_else").await;
    assert_eq!(w.owner.ok("import", skipping).await["left"], 1);
    w.owner.ok("user delete", who("Zed9")).await;
    w.owner.ok("user erase", who("Zed9")).await;
    assert!(!w.stored_bytes().await.contains("Zed9"));
    w.owner.ok("history verify", json!({})).await;
}

#[apply(every_way)]
async fn addresses_pass_along_within_one_file(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    let shifted = "external_id,email\nE9,mia@example.test\nE1,ola@example.test\n\
         E2,eva@example.test\nE3,free@example.test";
    let done = w.owner.ok("import", whole_list(shifted)).await;
    assert_eq!(counts(&done), [1, 3, 0, 0]);
    assert_eq!(
        w.owner.person("ola@example.test").await["external_id"],
        "E1"
    );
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
async fn leaving_and_coming_back_does_not_end_a_wait(w: World) {
    w.owner
        .import("email,status\nwaits@example.test,pending")
        .await;
    let (without, with_them) = (
        "email\nida@example.test",
        "email\nida@example.test\nwaits@example.test",
    );
    for (file, status) in [
        (with_them, "pending"),
        (without, "inactive"),
        (with_them, "inactive"),
    ] {
        w.owner.ok("import", whole_list(file)).await;
        assert_eq!(w.owner.person("waits@example.test").await["status"], status);
    }
}

#[apply(every_way)]
async fn a_row_that_is_cut_short_changes_nobody(w: World) {
    w.owner.ok("import", whole_list(JANUARY)).await;
    for end in ["E2,ola@exa", "E2,ola@example.test,Op", "\nE"] {
        let cut = &JANUARY[..JANUARY.rfind(end).unwrap() + end.len()];
        w.owner
            .fails("import", whole_list(cut), Code::InvalidRows)
            .await;
        let skipping = with(whole_list(cut), "skip_invalid", json!(true));
        assert!(
            w.owner.ok("import", skipping).await["revision"].is_null(),
            "{cut}"
        );
    }
    let short_but_ended = JANUARY.replace("Ops,,,", "Ops\n");
    assert_eq!(
        w.owner.ok("import", whole_list(&short_but_ended)).await["unchanged"],
        3
    );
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
