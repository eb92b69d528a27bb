//! The real server, with libfaketime moving the system's clock under it.

use crate::support::*;

#[apply(on_both_databases)]
async fn a_clock_that_is_set_back_revives_nothing(w: World) {
    w.owner.import("username\nbo\ncy").await;
    w.owner.projects(&["a"]).await;
    w.owner
        .ok(
            "grant add",
            json!({
                "holder": "bo",
                "role": "project_viewer",
                "project": "a",
                "until": w.in_days(1),
            }),
        )
        .await;
    let key = w
        .owner
        .ok(
            "key create",
            json!({ "who": OWNER, "name": "brief", "until": w.in_days(1) }),
        )
        .await;

    let offset = w.path("offset");
    let set_clock = |days: i64| {
        rolebook_client::write_private(&offset, format!("{days:+}d\n").as_bytes()).unwrap()
    };
    set_clock(0);
    let environment = [
        ("LD_PRELOAD", "/usr/$LIB/faketime/libfaketimeMT.so.1"),
        ("FAKETIME_TIMESTAMP_FILE", offset.to_str().unwrap()),
        ("FAKETIME_NO_CACHE", "1"),
        ("FAKETIME_DONT_FAKE_MONOTONIC", "1"),
    ];
    let server = Server::start(&w.location, &[], &environment);
    let owner = server.serving(&w.owner);
    let in_force = async || {
        let listed = owner
            .usernames(json!({ "project": "a", "search": "bo" }))
            .await
            == ["bo"];
        let keyed = owner.with_token(&key).call("me", json!({})).await.is_ok();
        [
            owner.may("bo", "rolebook/project:read@a").await,
            listed,
            keyed,
        ]
    };
    assert_eq!(in_force().await, [true; 3]);
    set_clock(2);
    assert_eq!(in_force().await, [false; 3]);
    set_clock(-30);
    assert_eq!(in_force().await, [false; 3]);
    assert!(server.log().contains("clock was set back"));

    owner.grant("cy", "project_viewer@a").await;
    assert!(owner.may("cy", "rolebook/project:read@a").await);
    let newest = owner.ok("history list", json!({})).await["items"][0]["at"].take();
    assert!(text(&newest).parse::<Time>().unwrap() > w.in_days(1));
    owner.ok("history verify", json!({})).await;
}
