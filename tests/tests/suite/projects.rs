//! Projects, groups, the built-in roles and grants.

use crate::support::{company::BLOG, *};

#[apply(every_way)]
async fn built_in_roles_take_permissions_by_level(w: World) {
    w.owner.apply(BLOG).await;
    w.owner
        .import(
            "username,access\nv,project_viewer@a\ne,project_editor@a\np,project_admin@a\nall,\
             project_editor\nadm,account_admin\nm,project_viewer@b",
        )
        .await;
    let questions = [
        "blog/article:read@a",
        "blog/article:update@a",
        "rolebook/grant:manage@a",
        "blog/article:publish@a",
        "blog/article:update@b",
        "no/such:thing@a",
    ];
    for (person, expected) in [
        ("v", "y-----"),
        ("e", "yy----"),
        ("p", "yyy---"),
        ("all", "yy--y-"),
        ("adm", "yyyyy-"),
        ("m", "------"),
    ] {
        let mut answers = String::new();
        for question in questions {
            answers.push(if w.owner.may(person, question).await {
                'y'
            } else {
                '-'
            });
        }
        assert_eq!(answers, expected, "{person}");
    }
    w.owner
        .fails("grant add", grant("m", "account_admin@a"), Code::Refused)
        .await;
    w.owner
        .fails(
            "role update",
            json!({ "role": "project_viewer", "name": "x" }),
            Code::Refused,
        )
        .await;
    w.owner
        .fails("role delete", json!({ "role": "visitor" }), Code::Refused)
        .await;
}

#[apply(every_way)]
async fn a_project_admin_sees_and_manages_only_their_projects(w: World) {
    w.owner
        .import(
            "username,email,access\nin,in@example.test,project_viewer@a\nout,out@example.test,\
             project_viewer@b",
        )
        .await;
    let lead = w.hire("lead", "project_admin@a").await;
    assert_eq!(
        column(&lead.ok("project list", json!({})).await, "/slug"),
        ["a"]
    );
    assert_eq!(lead.usernames(json!({})).await, ["", "in", "lead"]);
    lead.fails("project show", json!({ "project": "b" }), Code::NotFound)
        .await;
    lead.fails("user show", who("out"), Code::NotFound).await;
    lead.fails("grant add", grant("in", "project_editor@b"), Code::NotFound)
        .await;
    lead.fails("grant add", grant("in", "project_editor"), Code::Forbidden)
        .await;
    lead.fails("user suspend", who("in"), Code::Forbidden).await;

    lead.grant("out@example.test", "project_editor@a").await;
    assert_eq!(
        column(&lead.person("out").await["projects"], "/name"),
        ["a"]
    );
    let history = lead.ok("history list", json!({})).await.to_string();
    assert!(
        history.contains("Project Editor on a") && !history.contains(" on b"),
        "{history}"
    );

    let viewer = w.sign_in("in").await;
    viewer
        .fails(
            "project update",
            json!({ "project": "a", "name": "Mine" }),
            Code::Forbidden,
        )
        .await;
    viewer.fails("user list", json!({}), Code::Forbidden).await;
}

#[apply(every_way)]
async fn leaving_a_group_or_project_keeps_the_account(w: World) {
    w.owner
        .import("username,groups,access\nbo,ops,project_editor@a")
        .await;
    w.owner.grant("group:ops", "project_viewer@a").await;
    let removed = w
        .owner
        .ok("grant remove", grant("bo", "project_editor@a"))
        .await;
    assert_eq!(
        column(&removed["effect"]["lines"], "/sentence"),
        ["bo loses edit on a."]
    );
    assert!(w.owner.may("bo", "rolebook/project:read@a").await);
    w.owner
        .ok("group remove", json!({ "group": "ops", "people": ["bo"] }))
        .await;
    assert!(!w.owner.may("bo", "rolebook/project:read@a").await);
    w.owner
        .ok("group add", json!({ "group": "ops", "people": ["bo"] }))
        .await;
    w.owner.ok("group delete", json!({ "group": "ops" })).await;
    assert_eq!(w.owner.person("bo").await["status"], "active");
}

#[apply(every_way)]
async fn an_archived_projects_grants_allow_nothing_and_show_as_stale(w: World) {
    w.owner.import("username,access\nbo,project_editor@a").await;
    let archived = w
        .owner
        .ok("project archive", json!({ "project": "a" }))
        .await;
    assert_eq!(
        column(&archived["effect"]["lines"], "/sentence"),
        ["bo loses view and edit on a."]
    );
    assert!(
        text(
            &w.owner
                .check("bo", "rolebook/project:read@a", Value::Null)
                .await["reasons"][0]
        )
        .contains("archived")
    );
    assert_eq!(w.owner.person("bo").await["access"][0]["state"], "stale");
    w.owner
        .ok("project clear-stale", json!({ "project": "a" }))
        .await;
    assert_eq!(w.owner.person("bo").await["access"], json!([]));
}

#[apply(every_way)]
async fn new_members_receive_a_projects_default_role(w: World) {
    w.owner
        .ok("org update", json!({ "project_word": "site" }))
        .await;
    let made = w
        .owner
        .ok(
            "project create",
            json!({ "slug": "wiki", "default_role": "project_viewer" }),
        )
        .await;
    assert_eq!(made["summary"], "Created the site wiki.");
    w.owner.add(&["typed"]).await;
    w.owner.import("username\nimported").await;
    w.owner
        .ok(
            "invite create",
            json!({ "people": ["invited@example.test"] }),
        )
        .await;
    for person in ["typed", "imported", "invited@example.test"] {
        assert_eq!(
            w.owner.person(person).await["access"][0]["source"],
            "automatic"
        );
    }
}

#[apply(on_both_databases)]
async fn grants_and_keys_end_on_time(w: World) {
    w.owner.add(&["bo"]).await;
    w.owner.projects(&["a"]).await;
    let until = |days| {
        json!({
            "holder": "bo",
            "role": "project_viewer",
            "project": "a",
            "until": w.in_days(days),
        })
    };
    w.owner.fails("grant add", until(-1), Code::Invalid).await;
    w.owner.ok("grant add", until(1)).await;
    let key = w.owner.with_token(
        &w.owner
            .ok(
                "key create",
                json!({ "who": OWNER, "name": "short", "until": w.in_days(1) }),
            )
            .await,
    );
    assert!(key.may("bo", "rolebook/project:read@a").await);
    assert_eq!(w.owner.usernames(json!({ "project": "a" })).await, ["bo"]);

    w.pass(86_401);
    assert!(
        text(
            &w.owner
                .check("bo", "rolebook/project:read@a", Value::Null)
                .await["reasons"][0]
        )
        .contains("expired on")
    );
    assert_eq!(w.owner.usernames(json!({ "project": "a" })).await, [""; 0]);
    key.fails("me", json!({}), Code::Unauthenticated).await;
}

#[apply(every_way)]
async fn a_key_never_exceeds_its_holder_or_its_cap(w: World) {
    w.owner.projects(&["a"]).await;
    let made = w
        .owner
        .ok(
            "key create",
            json!({ "who": OWNER, "name": "read", "role": "project_viewer" }),
        )
        .await;
    assert!(
        text(&made["token"]).starts_with("rbk_")
            && !w.stored_bytes().await.contains(text(&made["token"]))
    );
    let capped = w.owner.with_token(&made);
    assert_eq!(capped.ok("project list", json!({})).await["total"], 1);
    capped
        .fails("project create", json!({ "slug": "b" }), Code::Forbidden)
        .await;
    capped.fails("org list", json!({}), Code::Forbidden).await;

    let bot = w
        .owner
        .with_token(&w.bot_key("sync", "account_admin").await);
    bot.add(&["bo"]).await;
    w.owner
        .ok("grant remove", grant("bot:sync", "account_admin"))
        .await;
    bot.fails("user list", json!({}), Code::Forbidden).await;
    w.owner.ok("key revoke", json!({ "id": made["id"] })).await;
    capped.fails("me", json!({}), Code::Unauthenticated).await;
    w.engine.flush_uses().await.unwrap();
    eventually("the key's use shows", async || {
        w.owner.ok("key list", who("bot:sync")).await["items"][0]["last_used_at"].is_string()
    })
    .await;
}
