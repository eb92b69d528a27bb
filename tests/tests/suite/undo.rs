//! Undo where later changes, secrets, SSO and reviews come into it.

use crate::support::*;

/// The revisions that stand in the way of undoing a change, which history must not offer to undo
/// either.
async fn blockers(caller: &Caller, change: &Value) -> Vec<Value> {
    assert_eq!(
        caller.ok("history show", undo(change)).await["undo"]["allowed"],
        false
    );
    let conflict = caller.fails("undo", undo(change), Code::Conflict).await;
    conflict.details["conflicts"]
        .as_array()
        .unwrap()
        .iter()
        .map(|later| later["revision"].clone())
        .collect()
}

#[apply(every_way)]
async fn a_chain_is_undone_newest_first_and_no_other_way(w: World) {
    w.owner.add(&["bo"]).await;
    let mut chain = Vec::new();
    for operation in ["user suspend", "user activate", "user suspend"] {
        chain.push(w.owner.ok(operation, who("bo")).await);
    }
    assert_eq!(
        blockers(&w.owner, &chain[0]).await,
        [chain[1]["revision"].clone(), chain[2]["revision"].clone()]
    );
    assert_eq!(w.owner.person("bo").await["status"], "suspended");

    // An undo that is undone puts its change back in the way.
    let undone = w.owner.ok("undo", undo(&chain[2])).await;
    w.owner.ok("undo", undo(&undone)).await;
    assert_eq!(
        blockers(&w.owner, &chain[1]).await,
        [chain[2]["revision"].clone()]
    );
    for (change, status) in chain.iter().rev().zip(["active", "suspended", "active"]) {
        assert_eq!(
            w.owner.ok("history show", undo(change)).await["undo"]["allowed"],
            true
        );
        w.owner.ok("undo", undo(change)).await;
        assert_eq!(w.owner.person("bo").await["status"], status);
    }
}

#[apply(every_way)]
async fn a_chain_is_undone_past_the_keys_and_invitations_that_ended_in_it(w: World) {
    let invite = json!({ "people": ["new@exmaple.test"], "access": [{ "role": "account_admin" }] });
    let invited = w.system.ok("invite create", invite).await;
    let chain = [
        w.system
            .ok(
                "invite resend",
                json!({ "id": invited["invitations"][0]["id"] }),
            )
            .await,
        w.system
            .ok(
                "key create",
                json!({ "who": "new@exmaple.test", "name": "k" }),
            )
            .await,
        w.system
            .ok(
                "user update",
                json!({ "who": "new@exmaple.test", "email": "new@example.test" }),
            )
            .await,
    ];
    for change in chain.iter().rev() {
        w.system.ok("undo", undo(change)).await;
        assert_eq!(
            w.system.person("new@exmaple.test").await["access"],
            json!([])
        );
    }
    w.system.ok("undo", undo(&invited)).await;
    assert_eq!(w.system.ok("user list", json!({})).await["total"], 1);
    w.system.ok("history verify", json!({})).await;
}

#[apply(every_way)]
async fn an_undo_makes_no_second_grant(w: World) {
    w.owner.add(&["bo"]).await;
    w.owner.grant("bo", "project_editor").await;
    let removed = w
        .owner
        .ok("grant remove", grant("bo", "project_editor"))
        .await;
    let again = w.owner.import("username,access\nbo,project_editor").await;
    assert_eq!(
        blockers(&w.owner, &removed).await,
        [again["revision"].clone()]
    );
    assert_eq!(
        column(&w.owner.person("bo").await["access"], "/source"),
        ["import"]
    );
}

#[apply(every_way)]
async fn an_undo_takes_no_secret_to_another_host(w: World) {
    let hook = w
        .owner
        .ok(
            "webhook create",
            json!({ "url": "https://old.example.test/", "paused": true }),
        )
        .await;
    let moved = w
        .owner
        .ok(
            "webhook update",
            json!({ "id": hook["id"], "url": "https://new.example.test/" }),
        )
        .await;
    let renewed = w
        .owner
        .ok(
            "webhook update",
            json!({ "id": hook["id"], "new_secret": true }),
        )
        .await;
    assert_eq!(
        blockers(&w.owner, &moved).await,
        [renewed["revision"].clone()]
    );

    let sealed = async || w.stored_secrets(text(&hook["id"])).await;
    let both =
        json!({ "id": hook["id"], "url": "https://third.example.test/", "new_secret": true });
    let moved = w.owner.ok("webhook update", both).await;
    assert_eq!(sealed().await, 1);
    assert!(
        w.owner.ok("undo", undo(&moved)).await["warnings"]
            .to_string()
            .contains("dropped")
    );
    assert_eq!(sealed().await, 0);

    let provider = |issuer: &str| {
        json!({
            "slug": "idp",
            "issuer": issuer,
            "client_id": "c",
            "client_secret": issuer,
        })
    };
    let id = w
        .owner
        .ok("provider save", provider("https://old.example.test"))
        .await["id"]
        .take();
    w.owner
        .ok(
            "undo",
            undo(
                &w.owner
                    .ok("provider save", provider("https://new.example.test"))
                    .await,
            ),
        )
        .await;
    let listed = w.owner.ok("provider list", json!({})).await["items"][0].take();
    assert_eq!(
        (text(&listed["issuer"]), &listed["has_client_secret"]),
        ("https://old.example.test", &json!(false))
    );
    assert_eq!(w.stored_secrets(text(&id)).await, 0);

    let mail = |host: &str| {
        json!({
            "mail": { "host": host, "port": 587, "from": OWNER },
            "mail_password": host,
        })
    };
    w.owner
        .ok("settings update", mail("old.example.test"))
        .await;
    w.owner
        .ok(
            "undo",
            undo(
                &w.owner
                    .ok("settings update", mail("new.example.test"))
                    .await,
            ),
        )
        .await;
    assert_eq!(
        w.owner.ok("settings show", json!({})).await["has_mail_password"],
        false
    );
}

#[apply(every_way)]
async fn an_undo_names_nobody_whom_the_caller_may_not_see(w: World) {
    let desk = company::help_desk(&w).await;
    let both = w
        .owner
        .import("username,name,region\nsouthern,Secret Name,south\nnorthern,North,north")
        .await;
    w.sign_in("southern").await;
    let refusal = desk.fails("undo", undo(&both), Code::Forbidden).await;

    let own = desk
        .ok(
            "user create",
            json!({ "username": "mover", "fields": { "region": "north" } }),
        )
        .await;
    w.owner
        .ok(
            "user update",
            json!({ "who": "mover", "name": "Secret Name", "fields": { "region": "south" } }),
        )
        .await;
    w.sign_in("mover").await;
    let conflict = desk.fails("undo", undo(&own), Code::Conflict).await;
    let history = desk.ok("history list", json!({})).await;
    assert!(
        !json!([refusal, conflict, history])
            .to_string()
            .contains("Secret")
    );
}

#[apply(every_way)]
async fn a_closed_review_is_not_rewritten(w: World) {
    w.owner.import("username,access\nbo,project_editor").await;
    let review = w
        .owner
        .ok("review start", json!({ "name": "r", "reviewers": [OWNER] }))
        .await;
    let id = json!({ "id": review["id"] });
    let item = w.owner.ok("review items", id.clone()).await["items"][0]["id"].take();
    let decided = w
        .owner
        .ok(
            "review decide",
            json!({ "id": review["id"], "verdict": "revoke", "items": [item] }),
        )
        .await;
    let closed = w.owner.ok("review close", id.clone()).await;
    for _ in 0..2 {
        for (caller, change) in [
            (&w.system, &decided),
            (&w.owner, &decided),
            (&w.system, &review),
        ] {
            caller.fails("undo", undo(change), Code::Conflict).await;
        }
        assert_eq!(w.owner.ok("review show", id.clone()).await["revoked"], 1);
        // Undoing the closing gives the role back, and opens nothing.
        let _ = w.owner.call("undo", undo(&closed)).await;
    }
    assert!(w.owner.may("bo", "rolebook/project:contribute").await);
}

#[apply(every_way)]
async fn an_organisation_is_not_unmade_from_under_its_records(w: World) {
    let made = w
        .owner
        .ok("org create", json!({ "slug": "beta", "owner": OWNER }))
        .await;
    let group = w
        .owner
        .within("beta")
        .ok("group create", json!({ "name": "g" }))
        .await;
    w.owner.fails("undo", undo(&made), Code::Conflict).await;
    w.owner.ok("undo", undo(&group)).await;
    w.owner.ok("undo", undo(&made)).await;
    w.system.ok("history verify", json!({})).await;
}

#[apply(every_way)]
async fn undo_is_offered_exactly_where_it_works(w: World) {
    let desk = company::help_desk(&w).await;
    let key = w.bot_key("robot", "project_viewer").await;
    let invited = w
        .owner
        .ok(
            "invite create",
            json!({ "people": ["new@example.test"], "access": [{ "role": "project_viewer" }] }),
        )
        .await;
    let changes = [
        (
            "user set-password",
            json!({ "who": "nora", "password": PASSWORD }),
            false,
        ),
        ("key revoke", json!({ "id": key["id"] }), false),
        (
            "invite revoke",
            json!({ "id": invited["invitations"][0]["id"] }),
            false,
        ),
        ("grant add", grant("nora", "project_admin@alpha"), true),
        ("user suspend", who("sam"), true),
    ];
    for (operation, input, reversible) in changes {
        assert_eq!(
            w.owner.ok(operation, input).await["undo"]["allowed"],
            reversible,
            "{operation}"
        );
    }
    desk.ok("user update", json!({ "who": "desk", "name": "Desk" }))
        .await;
    for caller in [&w.owner, &desk] {
        let history = caller.ok("history list", json!({})).await;
        let mut answers = Vec::new();
        for entry in history["items"].as_array().unwrap() {
            let works = caller.dry("undo", undo(entry)).await.is_ok();
            assert_eq!(entry["undo"]["allowed"], works, "{entry}");
            answers.push(works);
        }
        assert!(answers.contains(&true) && answers.contains(&false));
    }
}

#[apply(every_way)]
async fn an_undo_brings_back_no_role_of_an_invitation_that_has_ended(w: World) {
    let invite = json!({ "people": ["new@example.test"], "access": [{ "role": "account_admin" }] });
    let invited = w.owner.ok("invite create", invite).await;
    let removed = w
        .owner
        .ok("grant remove", grant("new@example.test", "account_admin"))
        .await;
    w.owner
        .ok(
            "invite revoke",
            json!({ "id": invited["invitations"][0]["id"] }),
        )
        .await;
    let refusal = w.owner.fails("undo", undo(&removed), Code::Refused).await;
    assert!(
        refusal.message.contains("invitation has ended"),
        "{refusal}"
    );
}
