//! Many organisations on one install.

use crate::support::{company::beta, *};

#[apply(every_way)]
async fn one_person_holds_different_roles_in_two_organisations(w: World) {
    let bea = beta(&w).await;
    let ada = w.hire("ada", "account_admin").await;
    ada.within("beta")
        .fails("user list", json!({}), Code::NotFound)
        .await;
    let taken = bea
        .fails(
            "user create",
            json!({ "email": "ada@example.test" }),
            Code::Conflict,
        )
        .await;
    assert!(taken.message.contains("Invite"));

    bea.projects(&["shop"]).await;
    let invited = bea
        .ok(
            "invite create",
            json!({
                "people": ["ada@example.test"],
                "access": [{ "role": "project_viewer", "project": "shop" }],
            }),
        )
        .await;
    let token = &invited["invitations"][0]["token"];
    bea.fails("user show", who("ada"), Code::NotFound).await;
    w.anonymous
        .fails(
            "invite redeem",
            json!({ "token": token, "password": NEW_PASSWORD }),
            Code::Unauthenticated,
        )
        .await;
    w.owner
        .fails("invite accept", json!({ "token": token }), Code::Refused)
        .await;
    assert_eq!(
        ada.ok("me", json!({})).await["invitations"][0]["organisation"],
        "beta"
    );
    ada.ok("invite accept", json!({ "token": token })).await;

    ada.fails("user list", json!({}), Code::OrganisationRequired)
        .await;
    ada.within("acme").ok("user list", json!({})).await;
    ada.within("beta")
        .fails("user list", json!({}), Code::Forbidden)
        .await;
    assert_eq!(
        column(
            &ada.within("BETA").ok("project list", json!({})).await,
            "/slug"
        ),
        ["shop"]
    );
    let key = ada.with_token(
        &ada.within("beta")
            .ok("key create", json!({ "who": "ada", "name": "k" }))
            .await,
    );
    key.within("acme")
        .fails("user list", json!({}), Code::NotFound)
        .await;
    assert!(
        !bea.ok("history list", json!({}))
            .await
            .to_string()
            .contains("Account Admin")
    );
}

#[apply(every_way)]
async fn admins_reach_only_the_membership_of_a_shared_account(w: World) {
    let bea = beta(&w).await;
    let ada = w.hire("ada", "account_admin").await.within("acme");
    w.owner
        .ok(
            "account join",
            json!({ "who": "ada", "organisation": "beta" }),
        )
        .await;
    bea.fails(
        "user update",
        json!({ "who": "ada", "email": "mine@example.test" }),
        Code::Refused,
    )
    .await;
    bea.fails(
        "user set-password",
        json!({ "who": "ada", "password": NEW_PASSWORD }),
        Code::Refused,
    )
    .await;
    bea.fails("user reset-link", who("ada"), Code::Refused)
        .await;
    bea.ok(
        "user update",
        json!({ "who": "ada", "fields": { "desk": "4" } }),
    )
    .await;
    for operation in ["user suspend", "user delete"] {
        bea.ok(operation, who("ada")).await;
        ada.within("beta")
            .fails("me", json!({}), Code::NotFound)
            .await;
        assert_eq!(
            (
                &ada.person("ada").await["status"],
                &ada.person("ada").await["fields"]
            ),
            (&json!("active"), &json!({}))
        );
    }
    bea.fails("user erase", who("ada"), Code::Refused).await;
    w.owner
        .ok("account update", json!({ "who": "ada", "suspended": true }))
        .await;
    ada.fails("me", json!({}), Code::Unauthenticated).await;
}

#[apply(every_way)]
async fn superadmins_set_quotas_and_suspend_organisations(w: World) {
    let bea = beta(&w).await;
    bea.fails(
        "org quotas",
        json!({ "organisation": "beta" }),
        Code::Forbidden,
    )
    .await;
    w.owner
        .ok(
            "org quotas",
            json!({ "organisation": "beta", "people": 2, "projects": 0, "keys": 0 }),
        )
        .await;
    bea.fails(
        "import",
        json!({ "content": encoded("username\na\nb") }),
        Code::QuotaExceeded,
    )
    .await;
    bea.add(&["a"]).await;
    bea.fails(
        "project create",
        json!({ "slug": "p" }),
        Code::QuotaExceeded,
    )
    .await;
    bea.fails(
        "key create",
        json!({ "who": "bea@example.test", "name": "k" }),
        Code::QuotaExceeded,
    )
    .await;
    assert_eq!(w.owner.ok("account list", json!({})).await["total"], 3);

    w.owner
        .ok("org suspend", json!({ "organisation": "beta" }))
        .await;
    bea.fails("user list", json!({}), Code::Forbidden).await;
    assert!(
        !w.owner
            .within("beta")
            .may("bea@example.test", "rolebook/user:read")
            .await
    );
    w.owner
        .ok("org activate", json!({ "organisation": "beta" }))
        .await;
    bea.ok("user list", json!({})).await;
}

#[apply(every_way)]
async fn a_former_organisation_sees_no_later_sign_ins(w: World) {
    let bea = beta(&w).await;
    for (name, ending) in [
        ("ada", "user delete"),
        ("al", "user deactivate"),
        ("amy", "user suspend"),
    ] {
        w.hire(name, "project_viewer").await;
        w.owner
            .ok(
                "account join",
                json!({ "who": name, "organisation": "beta" }),
            )
            .await;
        w.log_in(name, PASSWORD).await.unwrap();
        assert!(bea.person(name).await["last_sign_in_at"].is_string());
        bea.ok(ending, who(name)).await;

        w.log_in(name, PASSWORD).await.unwrap();
        assert!(w.log_in(name, "a wrong guess").await.is_err());
        assert_eq!(bea.ok("history activity", who(name)).await["total"], 1);
        assert_eq!(bea.person(name).await["last_sign_in_at"], Value::Null);
        assert_eq!(w.owner.ok("history activity", who(name)).await["total"], 4);
    }
}
