//! Addresses and names that look alike, and usernames that are addresses.

use crate::support::*;

#[apply(every_way)]
async fn two_domains_are_two_accounts_and_one_is_one(w: World) {
    for email in ["eva@maße.test", "eva@masse.test", "max@müller.test"] {
        w.owner.ok("user create", json!({ "email": email })).await;
    }
    w.owner
        .fails(
            "user create",
            json!({ "email": "Max@xn--mller-kva.test" }),
            Code::Conflict,
        )
        .await;
    assert_eq!(
        w.owner.person("eva@xn--mae-6ka.test").await["email"],
        "eva@maße.test"
    );
    let report = w
        .owner
        .import("email\nmax@xn--mller-kva.test\neva@maße.test\neva@masse.test")
        .await;
    assert_eq!(report["unchanged"], 3);
    w.sign_in("max@xn--mller-kva.test").await;
}

#[apply(every_way)]
async fn what_cannot_be_seen_makes_no_second_name(w: World) {
    w.owner
        .ok("group create", json!({ "name": "Field Ops" }))
        .await;
    for name in ["Field\u{a0}Ops", "Field \u{200b}Ops", "Field  Ops\u{2060}"] {
        w.owner
            .fails("group create", json!({ "name": name }), Code::Conflict)
            .await;
    }
    assert_eq!(
        w.owner.import("username,groups\nida,Field\u{a0}Ops").await["groups_created"],
        json!([])
    );
    w.owner
        .fails("group create", json!({ "name": "\u{200b}" }), Code::Invalid)
        .await;
}

#[apply(every_way)]
async fn a_username_that_is_the_address_changes_with_it(w: World) {
    w.owner
        .ok(
            "user create",
            json!({ "email": "old@example.test", "username": "Old@example.test" }),
        )
        .await;
    let changed = w
        .owner
        .ok(
            "user update",
            json!({ "who": "old@example.test", "email": "new@example.test" }),
        )
        .await;
    assert_eq!(changed["username"], "new@example.test");
    w.owner
        .fails("user show", who("old@example.test"), Code::NotFound)
        .await;
    w.owner.ok("undo", undo(&changed)).await;
    assert_eq!(
        w.owner.person("old@example.test").await["username"],
        "Old@example.test"
    );
}
