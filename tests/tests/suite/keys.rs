//! What a key can and cannot be turned into.

use crate::support::*;

async fn key_of(caller: &Caller, input: Value) -> Caller {
    caller.with_token(&caller.ok("key create", input).await)
}

#[apply(every_way)]
async fn a_key_cannot_become_its_owners_sign_in(w: World) {
    w.system
        .import("username,email,access\nada,ada@example.test,account_admin")
        .await;
    let earlier = w
        .owner
        .ok(
            "user update",
            json!({ "who": "ada", "email": "ada@new.test" }),
        )
        .await;
    let ada = w.owner.with_token(
        &w.system
            .ok("key create", json!({ "who": "ada", "name": "k" }))
            .await,
    );
    let attempts = [
        (
            "user update",
            json!({ "who": "ada", "email": "thief@example.test" }),
        ),
        (
            "import",
            json!({ "content": encoded("username,email\nada,thief@example.test") }),
        ),
        ("undo", json!({ "revision": earlier["revision"] })),
        ("invite create", json!({ "people": ["ada"] })),
        ("invite create", json!({ "matching": {} })),
    ];
    for (operation, input) in attempts {
        ada.fails(operation, input, Code::Forbidden).await;
    }
    ada.ok("user update", json!({ "who": "ada", "name": "Ada" }))
        .await;

    let root = key_of(&w.owner, json!({ "who": OWNER, "name": "k" })).await;
    let mail = json!({ "host": "smtp.example.test", "port": 587, "from": "thief@example.test" });
    let attempts = [
        (
            "user update",
            json!({ "who": OWNER, "email": "thief@example.test" }),
        ),
        ("settings update", json!({ "mail": mail })),
        (
            "provider save",
            json!({ "slug": "thief", "issuer": "https://idp.example.test", "client_id": "c" }),
        ),
        (
            "restore",
            json!({ "content": root.ok("backup", json!({})).await["content"] }),
        ),
    ];
    for (operation, input) in attempts {
        root.fails(operation, input, Code::Forbidden).await;
    }
}

#[apply(on_both_databases)]
async fn a_bots_key_ends_with_its_makers_authority(w: World) {
    w.bot_key("robot", "account_admin").await;
    let friday = w.in_days(4);
    w.system.add(&["temp"]).await;
    w.system
        .ok(
            "grant add",
            json!({ "holder": "temp", "role": "account_admin", "until": friday }),
        )
        .await;
    let leaver = w.hire("leaver", "account_admin").await;
    w.system
        .ok("user offboard", json!({ "who": "leaver", "at": friday }))
        .await;
    let expiring = key_of(
        &w.owner,
        json!({ "who": OWNER, "name": "k", "until": friday }),
    )
    .await;

    let mut keys = Vec::new();
    for maker in [&w.sign_in("temp").await, &leaver, &expiring] {
        let made = maker
            .ok(
                "key create",
                json!({ "who": "bot:robot", "name": "k", "until": w.in_days(90) }),
            )
            .await;
        assert_eq!(made["expires_at"], json!(friday));
        assert!(text(&made["warnings"][0]).contains("ends then too"));
        keys.push(maker.with_token(&made));
    }
    // Nor can such a key make a longer one for another bot.
    w.system.ok("bot create", json!({ "name": "heir" })).await;
    keys.push(key_of(&keys[0], json!({ "who": "bot:heir", "name": "k" })).await);
    // An ending role that the key does not rest on changes nothing.
    let ada = w.hire("ada", "account_admin").await;
    w.system
        .ok(
            "grant add",
            json!({ "holder": "ada", "role": "project_viewer", "until": friday }),
        )
        .await;
    let lasting = key_of(&ada, json!({ "who": "bot:robot", "name": "k" })).await;

    w.pass(5 * 86_400);
    for key in keys {
        key.fails("me", json!({}), Code::Unauthenticated).await;
    }
    lasting.ok("me", json!({})).await;
}

#[apply(every_way)]
async fn a_bot_does_not_change_its_own_roles(w: World) {
    let robot = w
        .owner
        .with_token(&w.bot_key("robot", "account_admin").await);
    robot
        .fails(
            "grant add",
            grant("bot:robot", "project_viewer"),
            Code::Refused,
        )
        .await;
    robot
        .fails(
            "grant remove",
            grant("bot:robot", "account_admin"),
            Code::Refused,
        )
        .await;
    let file = encoded("[[grant]]\nto = 'bot:robot'\nrole = 'project_viewer'");
    robot
        .fails("apply", json!({ "content": file }), Code::Refused)
        .await;
}

#[apply(every_way)]
async fn a_capped_key_handles_its_owners_requests_only_if_its_role_may(w: World) {
    let bo = w.hire("bo", "project_viewer").await;
    let request = bo
        .ok(
            "request access",
            json!({ "role": "project_editor", "reason": "private" }),
        )
        .await;
    let id = json!({ "id": request["id"] });
    let capped = key_of(
        &bo,
        json!({ "who": "bo", "name": "k", "role": "project_viewer" }),
    )
    .await;
    for queue in ["all", "mine"] {
        assert_eq!(
            capped.ok("request list", json!({ "queue": queue })).await["total"],
            0
        );
    }
    assert_eq!(capped.ok("key list", json!({})).await["total"], 0);
    capped
        .fails("request show", id.clone(), Code::NotFound)
        .await;
    capped
        .fails("request withdraw", id.clone(), Code::NotFound)
        .await;
    capped
        .fails(
            "request comment",
            json!({ "id": request["id"], "comment": "c" }),
            Code::NotFound,
        )
        .await;
    key_of(&bo, json!({ "who": "bo", "name": "k", "role": "member" }))
        .await
        .ok("request withdraw", id)
        .await;

    let member = key_of(
        &w.owner,
        json!({ "who": OWNER, "name": "k", "role": "member" }),
    )
    .await;
    member
        .fails(
            "request expense",
            json!({ "title": "t", "amount": "1", "currency": "EUR" }),
            Code::Forbidden,
        )
        .await;
}

#[apply(every_way)]
async fn a_superadmins_key_reaches_one_organisation(w: World) {
    let key = key_of(&w.owner, json!({ "who": OWNER, "name": "k" })).await;
    key.ok("backup", json!({})).await;
    let bea = company::beta(&w).await;
    let theirs = bea.ok("group create", json!({ "name": "theirs" })).await;

    key.add(&["bo"]).await;
    key.within("beta")
        .fails("user list", json!({}), Code::NotFound)
        .await;
    for operation in ["undo", "history show"] {
        key.fails(
            operation,
            json!({ "revision": theirs["revision"] }),
            Code::NotFound,
        )
        .await;
    }
    let across = [
        ("backup", json!({})),
        ("account list", json!({})),
        ("org list", json!({})),
        ("org suspend", json!({ "organisation": "beta" })),
        (
            "account update",
            json!({ "who": "bea@example.test", "suspended": true }),
        ),
        (
            "account join",
            json!({ "who": "bo", "organisation": "beta" }),
        ),
        ("user promote", who("bo")),
    ];
    for (operation, input) in across {
        assert!(
            key.fails(operation, input, Code::Forbidden)
                .await
                .message
                .contains("Sign in"),
            "{operation}"
        );
    }
    assert_eq!(key.ok("me", json!({})).await["superadmin"], false);
}
