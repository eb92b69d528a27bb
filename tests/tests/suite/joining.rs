//! An account that one organisation made, joining another.

use crate::support::{company::*, *};

const CFO: &str = "cfo@globex.test";

async fn invite_cfo(bea: &Caller) -> Value {
    let invite = json!({ "people": [CFO], "access": [{ "role": "account_admin" }] });
    bea.ok("invite create", invite).await["invitations"][0].take()
}

#[apply(every_way)]
async fn an_address_that_an_admin_typed_does_not_join_by_the_invitations_id(w: World) {
    let bea = beta(&w).await;
    let ada = w.hire("ada", "account_admin").await;
    ada.ok("user create", json!({ "email": CFO, "password": PASSWORD }))
        .await;
    let by_id = json!({ "id": invite_cfo(&bea).await["id"] });
    let squatter = w.log_in(CFO, PASSWORD).await.unwrap();
    assert_eq!(
        squatter
            .fails("invite accept", by_id.clone(), Code::Refused)
            .await
            .field
            .as_deref(),
        Some("token")
    );

    // Neither changing the password nor a link that the admin was shown proves the address.
    squatter
        .ok(
            "my password",
            json!({ "current_password": PASSWORD, "password": NEW_PASSWORD }),
        )
        .await;
    squatter
        .fails("invite accept", by_id.clone(), Code::Refused)
        .await;
    let link = ada.ok("user reset-link", who(CFO)).await;
    w.anonymous
        .ok(
            "auth reset",
            json!({ "token": link["token"], "password": PASSWORD }),
        )
        .await;
    w.log_in(CFO, PASSWORD)
        .await
        .unwrap()
        .fails("invite accept", by_id, Code::Refused)
        .await;
    bea.fails("user show", who(CFO), Code::NotFound).await;
}

#[apply(every_way)]
async fn a_username_that_looks_like_an_address_receives_no_invitation(w: World) {
    let bea = beta(&w).await;
    w.owner
        .ok(
            "user create",
            json!({ "email": "squatter@example.test", "username": CFO }),
        )
        .await;
    bea.fails("invite create", json!({ "people": [CFO] }), Code::Conflict)
        .await;
}

#[apply(every_way)]
async fn joining_with_the_code_ends_what_someone_else_set(w: World) {
    let bea = beta(&w).await;
    let ada = w.hire("ada", "account_admin").await;
    ada.ok("user create", json!({ "email": CFO, "password": PASSWORD }))
        .await;
    let (squatter, cfo) = (
        w.log_in(CFO, PASSWORD).await.unwrap(),
        w.log_in(CFO, PASSWORD).await.unwrap(),
    );
    let key = squatter.with_token(
        &squatter
            .ok("key create", json!({ "who": CFO, "name": "k" }))
            .await,
    );
    let earlier_link = ada.ok("user reset-link", who(CFO)).await;

    let joined = cfo
        .ok(
            "invite accept",
            json!({ "token": invite_cfo(&bea).await["token"] }),
        )
        .await;
    assert_eq!(joined["password_ended"], true);
    cfo.within("beta").ok("user list", json!({})).await;
    for ended in [&squatter, &key] {
        ended.fails("me", json!({}), Code::Unauthenticated).await;
    }
    assert_eq!(
        w.log_in(CFO, PASSWORD).await.err().unwrap().code,
        Code::WrongCredentials
    );
    w.anonymous
        .fails(
            "auth reset",
            json!({ "token": earlier_link["token"], "password": PASSWORD }),
            Code::Invalid,
        )
        .await;
    w.anonymous
        .ok(
            "auth reset",
            json!({ "token": joined["token"], "password": NEW_PASSWORD }),
        )
        .await;
    w.log_in(CFO, NEW_PASSWORD).await.unwrap();
}

#[apply(every_way)]
async fn a_password_that_its_owner_chose_outlasts_joining(w: World) {
    let bea = beta(&w).await;
    let made = w
        .owner
        .ok("user create", json!({ "email": CFO, "invite": true }))
        .await;
    w.anonymous
        .ok(
            "invite redeem",
            json!({ "token": made["token"], "password": PASSWORD }),
        )
        .await;
    let cfo = w.log_in(CFO, PASSWORD).await.unwrap();
    assert_eq!(
        cfo.ok(
            "invite accept",
            json!({ "token": invite_cfo(&bea).await["token"] })
        )
        .await["password_ended"],
        false
    );
    w.log_in(CFO, PASSWORD).await.unwrap();
}

#[apply(on_both_databases)]
async fn a_code_that_went_by_mail_alone_proves_that_address_and_no_other(w: World) {
    let (bea, mailbox) = (beta(&w).await, Mailbox::set_up(&w).await);
    w.owner
        .ok(
            "user create",
            json!({ "email": "puppet@example.test", "password": NEW_PASSWORD }),
        )
        .await;
    let prove = async |address: &str| {
        w.anonymous
            .ok("auth forgot", json!({ "login": address }))
            .await;
        let code = mailbox.code(&w, address, "Reset").await;
        w.anonymous
            .ok("auth reset", json!({ "token": code, "password": PASSWORD }))
            .await;
        w.log_in(address, PASSWORD).await.unwrap()
    };
    let puppet = prove("puppet@example.test").await;
    w.owner
        .ok(
            "user update",
            json!({ "who": "puppet@example.test", "email": CFO }),
        )
        .await;
    let by_id = json!({ "id": invite_cfo(&bea).await["id"] });
    puppet
        .fails("invite accept", by_id.clone(), Code::Refused)
        .await;

    let cfo = prove(CFO).await;
    cfo.ok(
        "my password",
        json!({ "current_password": PASSWORD, "password": NEW_PASSWORD }),
    )
    .await;
    assert_eq!(
        cfo.ok("invite accept", by_id).await["password_ended"],
        false
    );
}

#[apply(every_way)]
async fn a_superadmins_join_ends_a_password_that_another_organisation_set(w: World) {
    beta(&w).await;
    let ada = w.hire("ada", "account_admin").await;
    let joins = [
        (
            "account join",
            "cfo@example.test",
            json!({ "who": "cfo@example.test", "organisation": "beta" }),
        ),
        (
            "org create",
            "ceo@example.test",
            json!({ "slug": "globex", "owner": "ceo@example.test" }),
        ),
    ];
    for (operation, address, input) in joins {
        ada.ok(
            "user create",
            json!({ "email": address, "password": PASSWORD }),
        )
        .await;
        assert!(
            text(&w.owner.ok(operation, input).await["warnings"][0]).contains("no longer works")
        );
        assert_eq!(
            w.log_in(address, PASSWORD).await.err().unwrap().code,
            Code::WrongCredentials
        );
    }
}
