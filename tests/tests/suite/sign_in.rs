//! Passwords, throttling, two-factor and the install key.

use base64::{Engine as _, engine::general_purpose::URL_SAFE_NO_PAD};
use rolebook_engine::auth::totp::code_at;

use crate::support::*;

/// Turns two-factor on, and gives its secret, the code that confirmed it and the recovery codes.
pub async fn enrol(w: &World, caller: &Caller) -> (String, String, Value) {
    let secret = text(
        &caller
            .ok("two-factor set-up", json!({ "current_password": PASSWORD }))
            .await["secret"],
    )
    .to_owned();
    let code = code_at(&secret, w.engine.now()).unwrap();
    let enabled = caller
        .ok("two-factor enable", json!({ "code": code }))
        .await;
    (secret, code, enabled["recovery_codes"].clone())
}

pub fn with_code(code: &str) -> Value {
    json!({ "login": OWNER, "password": PASSWORD, "totp": code })
}

#[apply(every_way)]
async fn a_token_names_only_the_person_and_the_sign_in(w: World) {
    let reply = w
        .anonymous
        .ok(
            "auth login",
            json!({ "login": OWNER, "password": PASSWORD }),
        )
        .await;
    let claims: Value = serde_json::from_slice(
        &URL_SAFE_NO_PAD
            .decode(text(&reply["token"]).split('.').nth(1).unwrap())
            .unwrap(),
    )
    .unwrap();
    assert_eq!(
        claims.as_object().unwrap().keys().collect::<Vec<_>>(),
        ["sub", "sid", "iat", "exp"]
    );
    let stored = w.stored_bytes().await;
    assert!(
        stored.contains("$argon2id$")
            && !stored.contains(PASSWORD)
            && !stored.contains(text(&reply["token"]))
    );
    w.anonymous
        .with_token(&json!({ "token": format!("{}x", text(&reply["token"])) }))
        .fails("me", json!({}), Code::Unauthenticated)
        .await;

    let second = w.anonymous.with_token(&reply);
    assert_eq!(second.ok("my devices", json!({})).await["total"], 2);
    w.owner
        .ok("my sign-out", json!({ "id": claims["sid"] }))
        .await;
    second.fails("me", json!({}), Code::Unauthenticated).await;
    w.owner.ok("auth logout", json!({})).await;
    w.owner.fails("me", json!({}), Code::Unauthenticated).await;
}

#[apply(every_way)]
async fn a_new_password_ends_the_other_sign_ins(w: World) {
    let other = w.log_in(OWNER, PASSWORD).await.unwrap();
    w.owner
        .fails(
            "my password",
            json!({ "current_password": "wrong", "password": NEW_PASSWORD }),
            Code::Invalid,
        )
        .await;
    w.owner
        .ok(
            "my password",
            json!({ "current_password": PASSWORD, "password": NEW_PASSWORD }),
        )
        .await;
    other.fails("me", json!({}), Code::Unauthenticated).await;

    let ada = w.hire("ada", "account_admin").await;
    let reset = json!({
        "token": w.owner.ok("user reset-link", who("ada")).await["token"],
        "password": NEW_PASSWORD,
    });
    w.anonymous.ok("auth reset", reset.clone()).await;
    w.anonymous.fails("auth reset", reset, Code::Invalid).await;
    ada.fails("me", json!({}), Code::Unauthenticated).await;
    assert!(
        w.log_in("ada", PASSWORD).await.is_err() && w.log_in("ada", NEW_PASSWORD).await.is_ok()
    );
}

#[apply(on_both_databases)]
async fn guessing_is_throttled_alike_for_known_and_unknown_accounts(w: World) {
    let mut answers = Vec::new();
    for login in [OWNER, "nobody@example.test"] {
        for _ in 0..6 {
            let error = w.log_in(login, "a wrong guess").await.err().unwrap();
            answers.push(if error.code == Code::Throttled {
                "throttled".to_owned()
            } else {
                error.message
            });
        }
    }
    assert_eq!(answers[..6], answers[6..]);
    assert_eq!(
        answers.iter().position(|answer| answer == "throttled"),
        Some(5)
    );
    assert_eq!(
        w.log_in(OWNER, PASSWORD).await.err().unwrap().code,
        Code::Throttled
    );
    w.pass(901);
    w.log_in(OWNER, PASSWORD).await.unwrap();
    assert!(!w.stored_bytes().await.contains("nobody@example.test"));
}

#[apply(every_way)]
async fn a_two_factor_code_works_once(w: World) {
    let (secret, enrolment_code, recovery) = enrol(&w, &w.owner).await;
    assert!(!w.stored_bytes().await.contains(&secret));
    assert_eq!(
        w.log_in(OWNER, PASSWORD).await.err().unwrap().code,
        Code::TotpRequired
    );
    w.anonymous
        .fails(
            "auth login",
            with_code(&enrolment_code),
            Code::WrongCredentials,
        )
        .await;
    let next = code_at(&secret, w.engine.now().plus_seconds(30)).unwrap();
    for code in [next.as_str(), text(&recovery[0])] {
        w.anonymous.ok("auth login", with_code(code)).await;
        w.anonymous
            .fails("auth login", with_code(code), Code::WrongCredentials)
            .await;
    }
}

#[apply(every_way)]
async fn an_organisation_requires_two_factor_of_admins_and_can_reset_it(w: World) {
    let ada = w.hire("ada", "account_admin").await;
    let viewer = w.hire("vi", "project_viewer").await;
    w.system
        .ok("org update", json!({ "admins_need_two_factor": true }))
        .await;
    ada.fails("user list", json!({}), Code::TwoFactorRequired)
        .await;
    ada.fails(
        "key create",
        json!({ "who": "ada", "name": "way round" }),
        Code::TwoFactorRequired,
    )
    .await;
    viewer.ok("project list", json!({})).await;
    enrol(&w, &ada).await;
    ada.ok("user list", json!({})).await;
    ada.fails(
        "two-factor disable",
        json!({ "current_password": PASSWORD }),
        Code::Refused,
    )
    .await;
    w.system.ok("user reset-two-factor", who("ada")).await;
    assert_eq!(
        w.log_in("ada", PASSWORD)
            .await
            .unwrap()
            .ok("me", json!({}))
            .await["owes_two_factor"],
        true
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn without_the_install_key_recover_still_gets_the_owner_in() {
    let w = World::new(Way::Sqlite).await;
    let (secret, ..) = enrol(&w, &w.owner).await;
    let key_file = w.path("acme.db.key");
    assert_eq!(
        std::os::unix::fs::PermissionsExt::mode(&key_file.metadata().unwrap().permissions())
            & 0o077,
        0
    );
    std::fs::remove_file(key_file).unwrap();
    let code = code_at(&secret, w.engine.now().plus_seconds(30)).unwrap();
    assert!(
        w.anonymous
            .fails("auth login", with_code(&code), Code::SecretKeyMissing)
            .await
            .message
            .contains("acme.db.key")
    );

    w.owner.fails("recover", who(OWNER), Code::Forbidden).await;
    let recovered = w.system.ok("recover", who(OWNER)).await;
    w.log_in(OWNER, text(&recovered["password"])).await.unwrap();
    w.owner.fails("me", json!({}), Code::Unauthenticated).await;
}

#[apply(every_way)]
async fn required_two_factor_holds_whichever_organisation_a_superadmin_names(w: World) {
    company::beta(&w).await;
    w.owner
        .ok(
            "account join",
            json!({ "who": OWNER, "organisation": "beta" }),
        )
        .await;
    let required = w
        .system
        .ok("org update", json!({ "admins_need_two_factor": true }))
        .await;
    let unnamed = w.log_in(OWNER, PASSWORD).await.unwrap();
    for caller in [&unnamed, &unnamed.within("beta")] {
        caller
            .fails("backup", json!({}), Code::TwoFactorRequired)
            .await;
        caller
            .fails(
                "undo",
                json!({ "revision": required["revision"] }),
                Code::TwoFactorRequired,
            )
            .await;
    }
    assert_eq!(unnamed.ok("me", json!({})).await["owes_two_factor"], true);
    enrol(&w, &unnamed).await;
    unnamed.ok("backup", json!({})).await;
}

#[apply(every_way)]
async fn required_two_factor_moves_to_a_new_phone_and_each_enrolment_ends_the_other_sign_ins(
    w: World,
) {
    let password_only = w.log_in(OWNER, PASSWORD).await.unwrap();
    w.system
        .ok("org update", json!({ "admins_need_two_factor": true }))
        .await;
    let (old_secret, _, old_recovery) = enrol(&w, &w.owner).await;
    password_only
        .fails("user list", json!({}), Code::Unauthenticated)
        .await;

    // A move that is begun and not finished leaves the old phone working.
    w.owner
        .ok("two-factor set-up", json!({ "current_password": PASSWORD }))
        .await;
    let on_old_phone = w.anonymous.with_token(
        &w.anonymous
            .ok("auth login", with_code(text(&old_recovery[0])))
            .await,
    );
    let (new_secret, ..) = enrol(&w, &w.owner).await;
    on_old_phone
        .fails("me", json!({}), Code::Unauthenticated)
        .await;
    let next = |secret| code_at(secret, w.engine.now().plus_seconds(30)).unwrap();
    for dead in [next(&old_secret).as_str(), text(&old_recovery[1])] {
        w.anonymous
            .fails("auth login", with_code(dead), Code::WrongCredentials)
            .await;
    }
    w.anonymous
        .ok("auth login", with_code(&next(&new_secret)))
        .await;
    w.owner.ok("user list", json!({})).await;
}

#[apply(on_both_databases)]
async fn guesses_at_an_address_and_at_a_username_are_counted_together(w: World) {
    w.system.add(&["ada"]).await;
    w.sign_in("ada").await;
    for login in ["ada", "ADA@example.test", "ada", "ada@example.test", "Ada"] {
        assert_eq!(
            w.log_in(login, "a wrong guess").await.err().unwrap().code,
            Code::WrongCredentials
        );
    }
    for login in ["ada", "ada@example.test"] {
        assert_eq!(
            w.log_in(login, PASSWORD).await.err().unwrap().code,
            Code::Throttled
        );
    }
    w.sign_in("ada").await;

    company::queue_mail(&w).await;
    for login in ["ada", "ada@example.test"].repeat(3) {
        w.anonymous
            .ok("auth forgot", json!({ "login": login }))
            .await;
    }
    assert_eq!(w.owner.ok("mail list", json!({})).await["total"], 3);
}
