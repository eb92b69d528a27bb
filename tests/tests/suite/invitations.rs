//! Invitations: redeeming them, and how they and the access that they give end.

use crate::support::*;

fn redeem(token: &Value) -> Value {
    json!({ "token": token, "password": NEW_PASSWORD })
}

#[apply(every_way)]
async fn only_the_first_redemption_of_the_newest_invitation_works(w: World) {
    w.owner.projects(&["a"]).await;
    let invite = json!({
        "people": ["new@example.test"],
        "access": [{ "role": "project_editor", "project": "a" }],
    });
    let older = w.owner.ok("invite create", invite).await["invitations"][0].take();
    assert_eq!(
        w.owner.person("new@example.test").await["status"],
        "pending"
    );
    assert!(
        !w.owner
            .may("new@example.test", "rolebook/project:read@a")
            .await
    );
    let token = w
        .owner
        .ok("invite resend", json!({ "id": older["id"] }))
        .await["invitations"][0]["token"]
        .take();
    assert!(!w.stored_bytes().await.contains(text(&token)));

    w.anonymous
        .fails("invite redeem", redeem(&older["token"]), Code::Invalid)
        .await;
    for _ in 0..2 {
        assert_eq!(
            w.anonymous
                .ok("auth inspect", json!({ "token": token }))
                .await["organisation"],
            "Acme"
        );
    }
    w.anonymous
        .fails(
            "invite redeem",
            json!({ "token": token, "password": "weak" }),
            Code::Invalid,
        )
        .await;
    let typed_by_hand = json!(text(&token).to_lowercase().replace('-', " "));
    let (first, second) = tokio::join!(
        w.anonymous.call("invite redeem", redeem(&token)),
        w.anonymous.call("invite redeem", redeem(&typed_by_hand))
    );
    assert_ne!(first.is_ok(), second.is_ok());

    w.log_in("new@example.test", NEW_PASSWORD).await.unwrap();
    assert!(
        w.owner
            .may("new@example.test", "rolebook/project:contribute@a")
            .await
    );
    assert_eq!(
        column(&w.owner.ok("invite list", json!({})).await, "/state"),
        ["accepted", "revoked"]
    );
}

#[apply(every_way)]
async fn an_invitation_lifts_no_suspension_and_touches_nobody_else(w: World) {
    let made = w
        .owner
        .ok("user create", json!({ "username": "new", "invite": true }))
        .await;
    w.owner.ok("user suspend", who("new")).await;
    w.anonymous
        .fails("invite redeem", redeem(&made["token"]), Code::Invalid)
        .await;
    assert_eq!(w.owner.person("new").await["status"], "suspended");

    let made = w
        .owner
        .ok(
            "user create",
            json!({ "username": "other", "invite": true }),
        )
        .await;
    let before = w.owner.person(OWNER).await;
    w.owner
        .fails(
            "invite accept",
            json!({ "token": made["token"] }),
            Code::Refused,
        )
        .await;
    w.owner.ok("invite redeem", redeem(&made["token"])).await;
    assert_eq!(w.owner.person(OWNER).await, before);
    w.log_in(OWNER, PASSWORD).await.unwrap();
    w.log_in("other", NEW_PASSWORD).await.unwrap();
}

#[apply(on_both_databases)]
async fn everyone_just_imported_is_invited_at_once_until_it_expires(w: World) {
    w.owner.import("username\na\nb\nc").await;
    let invited =
        w.owner.ok("invite create", json!({ "matching": {} })).await["invitations"].take();
    assert_eq!(sorted(column(&invited, "/label")), ["a", "b", "c"]);
    w.owner
        .ok("invite revoke", json!({ "id": invited[0]["id"] }))
        .await;
    w.anonymous
        .fails("invite redeem", redeem(&invited[0]["token"]), Code::Invalid)
        .await;
    w.anonymous
        .ok("invite redeem", redeem(&invited[1]["token"]))
        .await;
    w.pass(8 * 86_400);
    w.anonymous
        .fails("invite redeem", redeem(&invited[2]["token"]), Code::Invalid)
        .await;
    assert_eq!(
        sorted(column(
            &w.owner.ok("invite list", json!({})).await,
            "/state"
        )),
        ["accepted", "expired", "revoked"]
    );
}

async fn invite(by: &Caller, address: &str, role: &str) -> Value {
    by.ok(
        "invite create",
        json!({ "people": [address], "access": [{ "role": role }] }),
    )
    .await["invitations"][0]
        .take()
}

async fn roles_of(w: &World, person: &str) -> Vec<String> {
    column(&w.system.person(person).await["access"], "/role/slug")
        .into_iter()
        .map(str::to_owned)
        .collect()
}

#[apply(every_way)]
async fn a_change_of_address_ends_the_invitation_and_the_mail_for_the_old_one(w: World) {
    company::queue_mail(&w).await;
    for way in ["form", "import", "undo"] {
        let (wrong, right) = (format!("{way}@exmaple.test"), format!("{way}@example.test"));
        w.owner
            .ok("user create", json!({ "username": way, "email": right }))
            .await;
        let mistyped = w
            .owner
            .ok("user update", json!({ "who": way, "email": wrong }))
            .await;
        let invitation = invite(&w.owner, &wrong, "project_viewer").await;
        assert!(column(&w.owner.ok("mail list", json!({})).await, "/to").contains(&wrong.as_str()));
        let corrected = match way {
            "form" => {
                w.owner
                    .ok("user update", json!({ "who": way, "email": right }))
                    .await
            }
            "import" => {
                w.owner
                    .import(format!("username,email\n{way},{right}"))
                    .await
            }
            _ => {
                w.owner
                    .ok("undo", json!({ "revision": mistyped["revision"] }))
                    .await
            }
        };
        assert!(text(&corrected["warnings"][0]).contains("Resend"));
        w.anonymous
            .fails("invite redeem", redeem(&invitation["token"]), Code::Invalid)
            .await;
        assert!(
            !column(&w.owner.ok("mail list", json!({})).await, "/to").contains(&wrong.as_str())
        );

        let again = w
            .owner
            .ok("invite resend", json!({ "id": invitation["id"] }))
            .await["invitations"][0]
            .take();
        assert_eq!(
            w.anonymous
                .ok("invite redeem", redeem(&again["token"]))
                .await["login"],
            right
        );
        assert_eq!(roles_of(&w, way).await, ["project_viewer"]);
    }

    let invitation = invite(&w.owner, "ida@example.test", "project_viewer").await;
    w.owner
        .ok(
            "user update",
            json!({ "who": "ida@example.test", "email": "Ida@Example.test" }),
        )
        .await;
    w.anonymous
        .ok("invite redeem", redeem(&invitation["token"]))
        .await;
}

#[apply(every_way)]
async fn a_change_of_address_ends_another_organisations_invitation(w: World) {
    let bea = company::beta(&w).await;
    let ada = w.hire("ada", "account_admin").await;
    w.system.add(&["cfo"]).await;
    let cfo = w.sign_in("cfo").await;
    let invitation = invite(&bea, "cfo@example.test", "account_admin").await;
    ada.ok(
        "user update",
        json!({ "who": "cfo", "email": "accomplice@example.test" }),
    )
    .await;
    cfo.fails(
        "invite accept",
        json!({ "token": invitation["token"] }),
        Code::Invalid,
    )
    .await;
    assert_eq!(
        column(&bea.ok("invite list", json!({})).await, "/state"),
        ["revoked"]
    );
}

#[apply(on_both_databases)]
async fn access_that_an_invitation_gave_ends_with_it(w: World) {
    for ending in ["revoked", "replaced", "expired"] {
        let address = format!("{ending}@example.test");
        let first = invite(&w.owner, &address, "account_admin").await;
        assert_eq!(roles_of(&w, &address).await, ["account_admin"]);
        match ending {
            "revoked" => {
                w.owner
                    .ok("invite revoke", json!({ "id": first["id"] }))
                    .await;
            }
            "expired" => w.pass(8 * 86_400),
            _ => {}
        }
        assert_eq!(
            roles_of(&w, &address).await.is_empty(),
            ending != "replaced"
        );
        let second = invite(&w.owner, &address, "project_viewer").await;
        w.anonymous
            .ok("invite redeem", redeem(&second["token"]))
            .await;
        assert_eq!(roles_of(&w, &address).await, ["project_viewer"]);
    }
    w.pass(8 * 86_400);
    assert_eq!(
        roles_of(&w, "expired@example.test").await,
        ["project_viewer"]
    );
    w.system.ok("history verify", json!({})).await;
}

#[apply(on_both_databases)]
async fn an_invitation_takes_back_only_what_it_alone_gave(w: World) {
    w.owner.import("username,access\nbo,project_viewer").await;
    let friday = w.in_days(20);
    w.owner
        .ok(
            "grant add",
            json!({ "holder": "bo", "role": "project_editor", "until": friday }),
        )
        .await;
    let access = [
        "project_viewer",
        "project_editor",
        "project_admin",
        "account_admin",
    ]
    .map(|role| json!({ "role": role }));
    let first = w
        .owner
        .ok(
            "invite create",
            json!({ "people": ["bo"], "access": access }),
        )
        .await["invitations"][0]
        .take();
    w.owner.grant("bo", "project_admin").await;
    let resent = w
        .owner
        .ok("invite resend", json!({ "id": first["id"] }))
        .await;
    assert_eq!(resent["effect"]["people"], 0);
    w.owner
        .ok(
            "invite revoke",
            json!({ "id": resent["invitations"][0]["id"] }),
        )
        .await;
    assert_eq!(
        roles_of(&w, "bo").await,
        ["project_viewer", "project_editor", "project_admin"]
    );
    assert_eq!(
        w.owner.person("bo").await["access"][1]["until"],
        json!(friday)
    );

    // Setting the password takes the place of the invitation.
    invite(&w.owner, "cy@example.test", "project_editor").await;
    w.owner
        .ok(
            "user set-password",
            json!({ "who": "cy@example.test", "password": PASSWORD }),
        )
        .await;
    w.pass(8 * 86_400);
    assert_eq!(roles_of(&w, "cy@example.test").await, ["project_editor"]);
}

#[apply(every_way)]
async fn an_invitation_follows_its_role_and_project(w: World) {
    w.owner.projects(&["a"]).await;
    w.owner.ok("role create", json!({ "slug": "old" })).await;
    let access = json!([{ "role": "old" }, { "role": "project_admin", "project": "a" }]);
    let invitation = w
        .owner
        .ok(
            "invite create",
            json!({ "people": ["new@example.test"], "access": access }),
        )
        .await["invitations"][0]
        .take();
    w.owner
        .ok(
            "role delete",
            json!({ "role": "old", "replacement": "project_editor" }),
        )
        .await;
    w.owner
        .ok("project archive", json!({ "project": "a" }))
        .await;
    w.owner
        .ok("project delete", json!({ "project": "a" }))
        .await;
    assert_eq!(
        column(
            &w.owner.ok("invite list", json!({})).await["items"][0]["access"],
            "/role/slug"
        ),
        ["project_editor"]
    );
    assert_eq!(roles_of(&w, "new@example.test").await, ["project_editor"]);
    w.owner
        .ok("invite revoke", json!({ "id": invitation["id"] }))
        .await;
    assert!(roles_of(&w, "new@example.test").await.is_empty());
}

#[apply(every_way)]
async fn an_invitation_to_an_existing_account_is_seen_and_lasts_as_long_as_its_senders_authority(
    w: World,
) {
    let bea = company::beta(&w).await;
    let ada = w.hire("ada", "account_admin").await;
    let al = w.hire("al", "account_admin").await;
    let invitation = invite(&ada, "bea@example.test", "account_admin").await;
    let latest = al.ok("history list", json!({})).await["items"][0].take();
    assert_eq!(
        latest["summary"],
        "Invited bea@example.test as Account Admin on the whole organisation."
    );
    assert_eq!(
        al.ok("invite list", json!({})).await["items"][0]["access"][0]["role"]["slug"],
        "account_admin"
    );

    w.owner
        .ok("grant remove", grant("ada", "account_admin"))
        .await;
    bea.fails(
        "invite accept",
        json!({ "token": invitation["token"] }),
        Code::Invalid,
    )
    .await;
    assert_eq!(bea.ok("me", json!({})).await["invitations"], json!([]));
    let listed = al.ok("invite list", json!({})).await["items"][0].take();
    assert_eq!(
        (text(&listed["state"]), text(&listed["void_because"])),
        ("void", "Whoever sent it could not send it now.")
    );
    assert_eq!(
        al.ok("invite list", json!({ "state": "open" })).await["total"],
        0
    );

    let again = al
        .ok("invite resend", json!({ "id": invitation["id"] }))
        .await["invitations"][0]
        .take();
    bea.ok("invite accept", json!({ "token": again["token"] }))
        .await;
    assert_eq!(roles_of(&w, "bea@example.test").await, ["account_admin"]);
}

#[apply(every_way)]
async fn a_dead_invitation_is_not_listed_as_open(w: World) {
    for name in ["suspended", "with-password"] {
        w.owner
            .ok("user create", json!({ "username": name, "invite": true }))
            .await;
    }
    w.owner.ok("user suspend", who("suspended")).await;
    w.owner
        .ok(
            "user set-password",
            json!({ "who": "with-password", "password": PASSWORD }),
        )
        .await;
    assert_eq!(
        sorted(column(
            &w.owner.ok("invite list", json!({})).await,
            "/state"
        )),
        ["revoked", "void"]
    );
}

#[apply(every_way)]
async fn a_projects_default_role_does_not_stop_a_help_desk_from_inviting(w: World) {
    let desk = company::help_desk(&w).await;
    w.owner
        .ok(
            "project create",
            json!({ "slug": "wiki", "default_role": "project_editor" }),
        )
        .await;
    let made = desk
        .ok(
            "user create",
            json!({ "username": "new", "fields": { "region": "north" }, "invite": true }),
        )
        .await;
    w.anonymous
        .ok("invite redeem", redeem(&made["token"]))
        .await;
    assert!(w.owner.may("new", "rolebook/project:contribute@wiki").await);
    desk.ok("user reset-link", who("new")).await;

    // The same role given by hand is not one that every newcomer gets.
    w.owner.grant("nora", "project_editor@wiki").await;
    desk.fails(
        "invite create",
        json!({ "people": ["nora"] }),
        Code::Forbidden,
    )
    .await;
}

#[apply(every_way)]
async fn a_file_that_restates_an_invitations_role_leaves_it_to_the_invitation(w: World) {
    let access = json!([{ "role": "account_admin" }]);
    let invite = json!({ "people": ["new@example.test"], "access": access });
    let invited = w.owner.ok("invite create", invite).await;
    let revision = w.revision().await;
    for (format, operation) in [("toml", "apply"), ("csv", "import")] {
        let file = w.owner.ok("export", json!({ "format": format })).await;
        w.owner
            .ok(operation, json!({ "content": file["content"] }))
            .await;
        assert_eq!(
            w.revision().await,
            revision,
            "{operation} changed something"
        );
    }
    let id = &invited["invitations"][0]["id"];
    let revoked = w.owner.ok("invite revoke", json!({ "id": id })).await;
    assert!(column(&revoked["changes"], "/deed").contains(&"role_removed"));
}
