//! People: their names and statuses, and the guards around them.

use crate::support::*;

#[apply(every_way)]
async fn addresses_compare_without_case_or_composition(w: World) {
    w.owner
        .ok("user create", json!({ "email": "ida@example.test" }))
        .await;
    let taken = w
        .owner
        .fails(
            "user create",
            json!({ "email": " Ida@Example.test " }),
            Code::Conflict,
        )
        .await;
    assert_eq!(taken.field.as_deref(), Some("email"));

    let (composed, decomposed) = ("J\u{fc}rgen@example.test", "ju\u{308}rgen@example.test");
    w.owner
        .ok(
            "user create",
            json!({ "email": composed, "password": PASSWORD }),
        )
        .await;
    w.owner
        .fails(
            "user create",
            json!({ "email": decomposed }),
            Code::Conflict,
        )
        .await;
    for spelling in [composed, decomposed] {
        assert_eq!(w.owner.person(spelling).await["email"], composed);
        assert_eq!(
            w.owner.ok("user list", json!({ "search": spelling })).await["total"],
            1
        );
        w.log_in(spelling, PASSWORD).await.unwrap();
    }
    w.owner
        .ok("user create", json!({ "email": "root@nas" }))
        .await;
}

#[apply(every_way)]
async fn the_last_superadmin_and_the_owner_stay(w: World) {
    let admin = w.hire("ada", "account_admin").await;
    for operation in [
        "user suspend",
        "user deactivate",
        "user delete",
        "user demote",
        "user offboard",
    ] {
        w.system.fails(operation, who(OWNER), Code::Refused).await;
        w.owner.fails(operation, who(OWNER), Code::Refused).await;
        assert!(admin.call(operation, who(OWNER)).await.is_err());
    }
    w.owner
        .fails(
            "my delete",
            json!({ "current_password": PASSWORD }),
            Code::Refused,
        )
        .await;
    w.system
        .fails(
            "user offboard",
            json!({ "who": OWNER, "at": w.in_days(3) }),
            Code::Refused,
        )
        .await;
    let by_import = w
        .system
        .fails(
            "import",
            json!({ "content": encoded(format!("email,status\n{OWNER},suspended")) }),
            Code::Refused,
        )
        .await;
    assert!(by_import.message.contains("last active superadmin"));

    let promoted = w.system.ok("user promote", who("ada")).await;
    assert!(
        w.system
            .fails("user suspend", who(OWNER), Code::Refused)
            .await
            .message
            .contains("without an active owner")
    );
    w.system.ok("user demote", who(OWNER)).await;
    w.system
        .fails(
            "undo",
            json!({ "revision": promoted["revision"] }),
            Code::Refused,
        )
        .await;
}

#[apply(every_way)]
async fn deleting_is_soft_and_offers_restore(w: World) {
    let dan = w.hire("dan", "account_admin").await;
    dan.projects(&["alpha"]).await;
    let key = dan.with_token(
        &dan.ok("key create", json!({ "who": "dan", "name": "laptop" }))
            .await,
    );
    let asked = w
        .owner
        .fails("user delete", who("dan"), Code::SuccessorRequired)
        .await;
    assert_eq!(asked.details["projects"][0]["name"], "alpha");
    let first = w
        .owner
        .ok("user delete", json!({ "who": "dan", "successor": OWNER }))
        .await;
    let again = w.owner.ok("user delete", who("dan")).await;
    assert_eq!(
        (&again["deleted_at"], &again["revision"]),
        (&first["deleted_at"], &Value::Null)
    );
    assert_eq!(w.owner.usernames(json!({ "search": "dan" })).await, [""; 0]);
    assert_eq!(
        w.owner.usernames(json!({ "status": "deleted" })).await,
        ["dan"]
    );

    let offer = w
        .owner
        .fails(
            "user create",
            json!({ "email": "DAN@example.test" }),
            Code::Deleted,
        )
        .await;
    assert!(offer.message.contains("Restore"));
    w.owner
        .ok("user restore", json!({ "who": offer.details["restore"] }))
        .await;
    assert!(w.owner.may("dan", "rolebook/user:create").await);
    w.log_in("dan", PASSWORD).await.unwrap();
    key.fails("me", json!({}), Code::Unauthenticated).await;
}

#[apply(every_way)]
async fn leaving_active_ends_sign_ins_for_good_and_pauses_keys(w: World) {
    let ada = w.hire("ada", "account_admin").await;
    let key = ada.with_token(
        &ada.ok("key create", json!({ "who": "ada", "name": "cli" }))
            .await,
    );
    let mut streams = [ada.0.watch().await.unwrap(), key.0.watch().await.unwrap()];
    w.owner.ok("user suspend", who("ada")).await;
    for (caller, stream) in [&ada, &key].into_iter().zip(&mut streams) {
        caller.fails("me", json!({}), Code::Unauthenticated).await;
        assert_eq!(
            futures_util::StreamExt::next(stream)
                .await
                .unwrap()
                .unwrap_err()
                .code,
            Code::Unauthenticated
        );
    }
    assert_eq!(
        w.log_in("ada", PASSWORD).await.err().unwrap().code,
        Code::NotActive
    );
    assert!(!w.owner.may("ada", "rolebook/user:read").await);

    w.owner.ok("user activate", who("ada")).await;
    ada.fails("me", json!({}), Code::Unauthenticated).await;
    key.ok("user list", json!({})).await;
    w.log_in("ada", PASSWORD).await.unwrap();
}

#[apply(every_way)]
async fn nobody_changes_themselves_and_only_superadmins_promote(w: World) {
    let ada = w.hire("ada", "account_admin").await;
    w.owner.add(&["bo"]).await;
    w.owner.projects(&["alpha"]).await;
    for operation in ["user suspend", "user delete"] {
        ada.fails(operation, who("ada"), Code::Refused).await;
    }
    ada.fails("grant remove", grant("ada", "account_admin"), Code::Refused)
        .await;
    ada.fails(
        "grant add",
        grant("ada", "project_viewer@alpha"),
        Code::Refused,
    )
    .await;
    ada.fails("user promote", who("bo"), Code::Forbidden).await;
    ada.fails("org transfer", who("ada"), Code::Forbidden).await;
    ada.fails(
        "user set-password",
        json!({ "who": OWNER, "password": NEW_PASSWORD }),
        Code::Refused,
    )
    .await;
    w.owner
        .fails("grant add", grant("bo", "owner"), Code::Refused)
        .await;
    assert_eq!(
        ada.person("ada").await["actions"]["change_access"]["reason"],
        "You cannot change your own roles."
    );

    w.owner.ok("org transfer", who("ada")).await;
    assert_eq!(ada.person("ada").await["role"]["slug"], "owner");
    assert_eq!(
        column(&ada.person(OWNER).await["access"], "/role/slug"),
        ["superadmin", "account_admin"]
    );
}

#[apply(every_way)]
async fn the_later_of_two_edits_conflicts_and_sees_the_first(w: World) {
    let read = w
        .owner
        .ok(
            "user create",
            json!({ "username": "bo", "fields": { "Cost Centre": "7" } }),
        )
        .await;
    assert_eq!(read["fields"], json!({ "cost_centre": "7" }));
    w.system
        .ok(
            "user update",
            json!({ "who": "bo", "name": "First", "version": read["version"] }),
        )
        .await;
    let stale = w
        .owner
        .fails(
            "user update",
            json!({ "who": "bo", "name": "Second", "version": read["version"] }),
            Code::Stale,
        )
        .await;
    assert_eq!(stale.details["current"]["name"], "First");
    assert_eq!(w.owner.person("bo").await["name"], "First");

    let permission = |description: &str, version: &Value| {
        json!({
            "name": "blog/post:read",
            "description": description,
            "version": version,
        })
    };
    let version = w
        .owner
        .ok("permission save", permission("Read", &Value::Null))
        .await["revision"]
        .clone();
    w.system
        .ok("permission save", permission("First", &version))
        .await;
    let stale = w
        .owner
        .fails(
            "permission save",
            permission("Second", &version),
            Code::Stale,
        )
        .await;
    assert_eq!(stale.details["current"]["description"], "First");

    let quotas = |people: u64| json!({ "organisation": "acme", "people": people, "version": 1 });
    w.system.ok("org quotas", quotas(10)).await;
    let stale = w.owner.fails("org quotas", quotas(20), Code::Stale).await;
    assert_eq!(stale.details["current"]["quotas"]["people"], 10);
}

#[apply(every_way)]
async fn bad_input_names_its_field_and_changes_nothing(w: World) {
    let before = w.revision().await;
    let bad = [
        (json!({ "name": "Nobody" }), "email"),
        (json!({ "email": "two@at@signs" }), "email"),
        (json!({ "username": "bot:x" }), "username"),
        (json!({ "username": "ok", "name": "a\u{0}b" }), "name"),
        (json!({ "username": "ok", "name": "x".repeat(201) }), "name"),
        (
            json!({ "username": "ok", "fields": { "email": "x" } }),
            "fields",
        ),
        (
            json!({ "username": "ok", "password": "password123" }),
            "password",
        ),
    ];
    for (input, field) in bad {
        assert_eq!(
            w.owner
                .fails("user create", input, Code::Invalid)
                .await
                .field
                .as_deref(),
            Some(field)
        );
    }
    let typo = w
        .owner
        .fails(
            "grant add",
            json!({ "holder": OWNER, "role": "project_viewer", "projet": "x" }),
            Code::BadRequest,
        )
        .await;
    assert_eq!(typo.details["suggestion"], "project");
    assert_eq!(w.revision().await, before);
}

#[apply(every_way)]
async fn a_bulk_action_is_one_change_and_all_or_nothing(w: World) {
    w.owner.add(&["temp1", "temp2", "temp3"]).await;
    w.owner
        .fails(
            "user bulk",
            json!({ "action": "suspend", "matching": {} }),
            Code::Refused,
        )
        .await;
    assert_eq!(
        w.owner.usernames(json!({ "status": "suspended" })).await,
        [""; 0]
    );
    let spared = w.owner.person("temp2").await["id"].clone();
    let done = w
        .owner
        .ok(
            "user bulk",
            json!({ "action": "suspend", "matching": { "search": "temp" }, "except": [spared] }),
        )
        .await;
    assert_eq!(done["summary"], "Suspended 2 people.");
    assert_eq!(
        w.owner.usernames(json!({ "status": "suspended" })).await,
        ["temp1", "temp3"]
    );
}

#[apply(every_way)]
async fn people_manage_their_own_account_and_nothing_more(w: World) {
    w.owner.add(&["bo"]).await;
    w.owner
        .ok("project create", json!({ "slug": "alpha", "owner": "bo" }))
        .await;
    let bo = w.sign_in("bo").await;
    bo.ok("my update", json!({ "name": "Bo B", "phone": "555" }))
        .await;
    bo.fails(
        "user update",
        json!({ "who": "bo", "fields": { "region": "north" } }),
        Code::Forbidden,
    )
    .await;
    w.owner
        .fails(
            "key create",
            json!({ "who": "bo", "name": "x" }),
            Code::Refused,
        )
        .await;
    let key = bo.with_token(
        &bo.ok("key create", json!({ "who": "bo", "name": "x" }))
            .await,
    );
    key.fails(
        "key create",
        json!({ "who": "bo", "name": "another" }),
        Code::Forbidden,
    )
    .await;
    key.fails(
        "my password",
        json!({ "current_password": PASSWORD, "password": NEW_PASSWORD }),
        Code::Forbidden,
    )
    .await;
    bo.fails(
        "my delete",
        json!({ "current_password": "not it" }),
        Code::Invalid,
    )
    .await;
    bo.ok("my delete", json!({ "current_password": PASSWORD }))
        .await;
    assert_eq!(w.owner.person("bo").await["status"], "deleted");
    assert_eq!(
        w.owner
            .ok("project show", json!({ "project": "alpha" }))
            .await["owner"]["name"],
        "Olga"
    );
}

#[apply(every_way)]
async fn a_deleted_person_is_given_nothing_by_any_way_in(w: World) {
    w.owner
        .apply(
            "[[role]]\nslug = 'old'\n[[group]]\nname = 'admins'\n[[grant]]\nto = \
             'group:admins'\nrole = 'account_admin'",
        )
        .await;
    w.owner
        .import("username,access\ndee,project_viewer|account_admin|old")
        .await;
    let removed = w
        .owner
        .ok("grant remove", grant("dee", "account_admin"))
        .await;
    w.owner.ok("user delete", who("dee")).await;

    for file in [
        "[[grant]]\nto = 'dee'\nrole = 'account_admin'",
        "[[group]]\nname = 'admins'\nmembers = ['dee']",
    ] {
        let refusal = w
            .owner
            .fails("apply", json!({ "content": encoded(file) }), Code::Deleted)
            .await;
        assert!(refusal.details["line"].is_u64(), "{refusal}");
    }
    for file in [
        "username,status,access\ndee,deleted,account_admin",
        "username,status,groups\ndee,deleted,admins",
    ] {
        w.owner
            .fails(
                "import",
                json!({ "content": encoded(file) }),
                Code::InvalidRows,
            )
            .await;
    }
    w.owner
        .fails(
            "undo",
            json!({ "revision": removed["revision"] }),
            Code::Deleted,
        )
        .await;
    w.owner
        .ok(
            "role delete",
            json!({ "role": "old", "replacement": "account_admin" }),
        )
        .await;
    // A file that lists what they held all along still applies.
    w.owner
        .apply("[[grant]]\nto = 'dee'\nrole = 'project_viewer'")
        .await;

    w.owner.ok("user restore", who("dee")).await;
    assert_eq!(
        column(&w.owner.person("dee").await["access"], "/role/slug"),
        ["project_viewer"]
    );
}
