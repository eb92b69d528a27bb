//! What a delegate can do, and every route by which they must not rise or learn more.

use futures_util::StreamExt;

use crate::support::{company::help_desk, *};

#[apply(every_way)]
async fn a_help_desk_works_within_its_region(w: World) {
    let desk = help_desk(&w).await;
    assert_eq!(desk.usernames(json!({})).await, ["desk", "nora"]);
    assert_eq!(desk.person("nora").await["phone"], Value::Null);
    desk.ok(
        "user create",
        json!({ "username": "nils", "fields": { "region": "north" }, "password": PASSWORD }),
    )
    .await;
    desk.ok("user update", json!({ "who": "nora", "name": "Nora N" }))
        .await;
    desk.grant("nora", "project_viewer@alpha").await;
    assert_eq!(w.owner.person("nora").await["phone"], "555-0101");

    desk.fails(
        "user update",
        json!({ "who": "sam", "name": "x" }),
        Code::NotFound,
    )
    .await;
    desk.fails(
        "grant add",
        grant("sam", "project_viewer@alpha"),
        Code::NotFound,
    )
    .await;
    let refused = [
        (
            "user create",
            json!({ "username": "sue", "fields": { "region": "south" } }),
        ),
        (
            "user create",
            json!({ "username": "sue", "phone": "1", "fields": { "region": "north" } }),
        ),
        (
            "user update",
            json!({ "who": "nora", "fields": { "region": "south" } }),
        ),
        ("user update", json!({ "who": "nora", "phone": "555-0101" })),
        ("user suspend", who("nora")),
        ("user delete", who("nora")),
        ("grant add", grant("nora", "project_editor@alpha")),
        ("grant add", grant("nora", "help_desk")),
        (
            "role update",
            json!({ "role": "help_desk", "may_assign": ["project_admin"] }),
        ),
        (
            "import",
            json!({ "content": encoded("username,access\nnora,account_admin") }),
        ),
        (
            "import",
            json!({ "content": encoded("username,region,status\nsue,north,suspended") }),
        ),
        (
            "invite create",
            json!({ "people": ["nora"], "access": [{ "role": "account_admin" }] }),
        ),
    ];
    for (operation, input) in refused {
        desk.fails(operation, input, Code::Forbidden).await;
    }
    desk.fails(
        "user update",
        json!({ "who": "desk", "fields": { "region": "south" } }),
        Code::Refused,
    )
    .await;
    assert_eq!(
        w.owner
            .ok("history activity", json!({ "kind": "refused" }))
            .await["total"],
        13
    );
}

#[apply(every_way)]
async fn a_help_desk_cannot_reach_an_admins_power(w: World) {
    let desk = help_desk(&w).await;
    w.owner
        .import("username,email,region,groups\nada,ada@example.test,north,admins")
        .await;
    w.owner.grant("group:admins", "account_admin").await;
    desk.fails(
        "group add",
        json!({ "group": "admins", "people": ["nora"] }),
        Code::Forbidden,
    )
    .await;
    desk.fails(
        "group add",
        json!({ "group": "admins", "people": ["desk"] }),
        Code::Forbidden,
    )
    .await;
    desk.fails(
        "group delete",
        json!({ "group": "admins" }),
        Code::Forbidden,
    )
    .await;
    desk.fails(
        "import",
        json!({ "content": encoded("username,groups\nnora,admins") }),
        Code::Forbidden,
    )
    .await;
    let touches = [
        (
            "user set-password",
            json!({ "who": "ada", "password": NEW_PASSWORD }),
        ),
        ("user reset-link", who("ada")),
        ("user reset-two-factor", who("ada")),
        (
            "user update",
            json!({ "who": "ada", "email": "desk2@example.test" }),
        ),
        ("user update", json!({ "who": "ada", "name": "x" })),
        ("invite create", json!({ "people": ["ada"] })),
    ];
    for (operation, input) in touches {
        desk.fails(operation, input, Code::Forbidden).await;
    }

    // Links that were made for a plain member die when that member becomes an admin.
    let reset = desk.ok("user reset-link", who("nora")).await;
    let invited = desk
        .ok("invite create", json!({ "people": ["nora"] }))
        .await;
    w.owner
        .ok(
            "group add",
            json!({ "group": "admins", "people": ["nora"] }),
        )
        .await;
    w.anonymous
        .fails(
            "auth reset",
            json!({ "token": reset["token"], "password": NEW_PASSWORD }),
            Code::Invalid,
        )
        .await;
    w.anonymous
        .fails(
            "invite redeem",
            json!({ "token": invited["invitations"][0]["token"], "password": NEW_PASSWORD }),
            Code::Invalid,
        )
        .await;
}

#[apply(every_way)]
async fn editing_a_field_that_a_filter_reads_counts_as_giving_the_role(w: World) {
    let desk = help_desk(&w).await;
    w.owner
        .ok("permission save", json!({ "name": "pay/slip:read" }))
        .await;
    let rule = json!({
        "allow": ["pay/slip:read"],
        "where": [{ "field": "team", "op": "equals", "value": "${user.team}" }],
    });
    w.owner
        .ok("role create", json!({ "slug": "payroll", "rules": [rule] }))
        .await;
    w.owner.grant("nora", "payroll").await;
    desk.ok(
        "user update",
        json!({ "who": "nora", "fields": { "desk": "12" } }),
    )
    .await;
    desk.fails(
        "user update",
        json!({ "who": "nora", "fields": { "team": "board" } }),
        Code::Forbidden,
    )
    .await;
}

#[apply(every_way)]
async fn a_temporary_admin_cannot_make_it_last(w: World) {
    w.owner.import("username,groups\ntemp,crew").await;
    w.owner
        .ok(
            "grant add",
            json!({ "holder": "temp", "role": "account_admin", "until": w.in_days(1) }),
        )
        .await;
    let temp = w.sign_in("temp").await;
    temp.fails("grant add", grant("temp", "account_admin"), Code::Refused)
        .await;
    temp.fails(
        "grant add",
        grant("group:crew", "account_admin"),
        Code::Refused,
    )
    .await;
}

#[apply(every_way)]
async fn a_hidden_field_leaks_through_nothing(w: World) {
    let allow = [
        "user:read",
        "user:update",
        "user:create",
        "history:read",
        "access:check",
        "grant:manage",
        "project:read",
        "role:read",
    ]
    .map(|name| format!("rolebook/{name}"));
    w.owner
        .ok(
            "role create",
            json!({
                "slug": "blind",
                "may_assign": ["project_viewer"],
                "rules": [{ "allow": allow, "hide": ["email"] }],
            }),
        )
        .await;
    w.owner
        .import(
            "username,email,access\nu1,zebra@secret.test,project_viewer@a\nu2,aardvark@secret.\
             test,\n,mole@secret.test,",
        )
        .await;
    let blind = w.hire("blind", "blind").await;
    let mut events = blind.0.watch().await.unwrap();
    let entries = blind.ok("history list", json!({})).await["total"].clone();
    w.owner
        .ok(
            "user update",
            json!({ "who": "u1", "email": "yak@secret.test" }),
        )
        .await;
    assert_eq!(blind.ok("history list", json!({})).await["total"], entries);
    let renamed = w
        .owner
        .ok(
            "user update",
            json!({ "who": "u2", "name": "Two", "email": "bee@secret.test" }),
        )
        .await;
    assert_eq!(
        json!(events.next().await.unwrap().unwrap().revision),
        renamed["revision"]
    );

    assert_eq!(
        blind.ok("user list", json!({ "search": "secret" })).await["total"],
        0
    );
    let by = async |sort: &str| {
        column(&blind.ok("user list", json!({ "sort": sort })).await, "/id").join(" ")
    };
    assert_eq!(by("email").await, by("joined").await);
    for operation in ["user show", "check"] {
        let input = if operation == "check" {
            json!({ "who": "yak@secret.test", "permission": "rolebook/project:read" })
        } else {
            who("yak@secret.test")
        };
        blind.fails(operation, input, Code::NotFound).await;
    }
    // A right guess and a wrong one get the same answer.
    for guess in ["yak@secret.test", "wrong@secret.test"] {
        blind
            .fails(
                "user update",
                json!({ "who": "u1", "email": guess }),
                Code::Forbidden,
            )
            .await;
        blind
            .fails("user create", json!({ "email": guess }), Code::Forbidden)
            .await;
        let import = blind
            .fails(
                "import",
                json!({ "content": encoded(format!("username,email\nu1,{guess}")) }),
                Code::InvalidRows,
            )
            .await;
        assert!(text(&import.details["errors"][0]["message"]).contains("hidden from you"));
    }

    let change = json!({
        "matching": { "segment": "members" },
        "except": [blind.person("blind").await["id"]],
        "add": [{ "role": "project_viewer", "project": "a" }],
    });
    let mut seen = vec![
        blind
            .dry("access change", change)
            .await
            .unwrap()
            .to_string(),
    ];
    let reads = [
        ("user list", json!({ "sort": "name", "limit": 2 })),
        ("user list", json!({})),
        ("user show", who("u1")),
        ("access grid", json!({})),
        ("overview", json!({})),
        ("search", json!({ "text": "u" })),
        ("history list", json!({})),
        ("history show", json!({ "revision": renamed["revision"] })),
        ("invite list", json!({})),
        ("project members", json!({ "project": "a" })),
        ("role holders", json!({ "role": "member" })),
        (
            "access who-can",
            json!({ "permission": "rolebook/account:manage" }),
        ),
    ];
    for (operation, input) in reads {
        seen.push(blind.ok(operation, input).await.to_string());
    }
    for (operation, input) in [
        ("export", json!({ "format": "csv" })),
        ("export", json!({ "format": "json", "table": "access" })),
        ("history export", json!({ "format": "csv" })),
    ] {
        seen.push(String::from_utf8(decoded(&blind.ok(operation, input).await)).unwrap());
    }
    let as_cursor = rolebook_directory::text::hex(b"secret");
    assert_eq!(
        seen.iter()
            .find(|reply| reply.contains("secret.test") || reply.contains(&as_cursor)),
        None
    );
}

#[apply(every_way)]
async fn live_updates_reach_only_those_who_may_see_them(w: World) {
    let desk = help_desk(&w).await;
    let mut events = desk.0.watch().await.unwrap();
    w.owner
        .ok("user update", json!({ "who": "sam", "name": "Unseen" }))
        .await;
    w.owner
        .ok("user update", json!({ "who": "nora", "phone": "hidden" }))
        .await;
    let seen = w.owner.ok("user suspend", who("nora")).await;
    let event = events.next().await.unwrap().unwrap();
    assert_eq!(json!(event.revision), seen["revision"]);
    assert_eq!(
        json!(event.events),
        json!([{ "person_id": seen["id"], "status": "suspended", "type": "person.status_changed" }])
    );
}
