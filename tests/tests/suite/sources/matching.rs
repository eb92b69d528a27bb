//! Who a file's row is: links, and questions where the match is doubtful.

use super::{JANUARY, answer, counts, whole_list, with};
use crate::support::*;

const MIA_AS_MAX: &str = "external_id,email,name\nE9,mia@example.test,Max";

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
