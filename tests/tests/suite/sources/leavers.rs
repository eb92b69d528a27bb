//! A whole list: who leaves, who does not, and the limit on how many may.

use super::{JANUARY, counts, staff, whole_list, with};
use crate::support::*;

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
