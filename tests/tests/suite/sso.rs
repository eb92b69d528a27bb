//! Signing in through a real OpenID provider.

use crate::support::{provider::*, *};

#[apply(every_way)]
async fn a_first_sign_in_waits_for_an_admin_and_groups_map_to_roles(w: World) {
    w.owner.projects(&["a"]).await;
    w.owner
        .ok(
            "project create",
            json!({ "slug": "wiki", "default_role": "project_viewer" }),
        )
        .await;
    w.owner
        .ok(
            "role create",
            json!({ "slug": "staff", "can_request": true }),
        )
        .await;
    let mappings = json!([
        { "group": "devs", "role": "project_editor", "project": "a" },
        { "group": "all", "role": "staff" },
    ]);
    let idp = Provider::start(&w, json!({ "mappings": mappings })).await;
    let waiting = idp
        .sign_in(&w, account("ida", &["devs", "all"]))
        .await
        .err()
        .unwrap();
    assert_eq!(
        (waiting.code, &waiting.details["account_status"]),
        (Code::NotActive, &json!("pending"))
    );
    assert!(
        column(
            &w.owner.ok("overview", json!({})).await["findings"],
            "/kind"
        )
        .contains(&"waiting_for_activation")
    );

    let id = w.owner.ok("user activate", who("ida@example.test")).await["id"].take();
    let ida = idp
        .sign_in(&w, account("ida", &["devs", "all"]))
        .await
        .unwrap();
    assert_eq!(
        sorted(column(&ida.person(text(&id)).await["access"], "/source")),
        ["automatic", "sso", "sso"]
    );
    ida.ok(
        "request expense",
        json!({ "title": "Desk", "amount": "1", "currency": "EUR" }),
    )
    .await;

    w.owner.grant("ida@example.test", "project_editor@a").await;
    let moved = json!({
        "sub": "ida",
        "email": "ida@elsewhere.test",
        "email_verified": true,
        "name": "Ida Married",
    });
    let ida = idp
        .sign_in(&w, moved)
        .await
        .unwrap()
        .person(text(&id))
        .await;
    assert_eq!(
        (&ida["name"], sorted(column(&ida["access"], "/source"))),
        (&json!("Ida Married"), vec!["automatic", "manual"])
    );
    assert_eq!(w.owner.ok("user list", json!({})).await["total"], 2);
    assert!(!w.stored_bytes().await.contains("client secret"));
}

#[apply(every_way)]
async fn only_a_verified_address_links_activates_or_promotes(w: World) {
    let idp = Provider::start(&w, json!({ "activate_domains": ["example.test"] })).await;
    let unverified = |email: &str| {
        json!({
            "sub": format!("claims {email}"),
            "email": email,
            "email_verified": false,
        })
    };
    assert_eq!(
        idp.sign_in(&w, unverified(OWNER)).await.err().unwrap().code,
        Code::Refused
    );
    assert_eq!(
        idp.sign_in(&w, unverified("boss@example.test"))
            .await
            .err()
            .unwrap()
            .code,
        Code::NotActive
    );
    assert_eq!(
        idp.sign_in(&w, account("ida", &[]))
            .await
            .unwrap()
            .ok("me", json!({}))
            .await["superadmin"],
        false
    );

    // Someone prepares the boss's account, and must not keep a way into it.
    w.owner
        .ok(
            "user create",
            json!({ "email": "boss@example.test", "password": PASSWORD }),
        )
        .await;
    assert_eq!(
        idp.sign_in(&w, account("boss", &[]))
            .await
            .unwrap()
            .ok("me", json!({}))
            .await["superadmin"],
        true
    );
    assert_eq!(
        w.log_in("boss@example.test", PASSWORD)
            .await
            .err()
            .unwrap()
            .code,
        Code::WrongCredentials
    );

    let (_, _, recovery) = crate::sign_in::enrol(&w, &w.owner).await;
    let mut answer = idp
        .answer(&w, json!({ "account": account("olga", &[]) }))
        .await;
    w.anonymous
        .fails("sso finish", answer.clone(), Code::TotpRequired)
        .await;
    answer["totp"] = recovery[0].clone();
    assert_eq!(
        w.anonymous
            .with_token(&w.anonymous.ok("sso finish", answer).await)
            .ok("me", json!({}))
            .await["email"],
        OWNER
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_wrong_token_is_refused_and_a_rotated_key_is_not() {
    let w = World::new(Way::Remote).await;
    let idp = Provider::start(&w, json!({ "activate_domains": ["example.test"] })).await;
    let faults = [
        (
            json!({ "claims": { "iss": "https://other.example.test" } }),
            "issuer",
        ),
        (json!({ "claims": { "aud": "another-app" } }), "audience"),
        (json!({ "claims": { "nonce": "replayed" } }), "nonce"),
        (json!({ "claims": { "exp": 1 } }), "expired"),
        (json!({ "stranger": true }), "signature"),
    ];
    for (fault, cause) in faults {
        let answer = idp
            .answer(
                &w,
                json!({ "account": account("ida", &[]), "fault": fault }),
            )
            .await;
        let error = w
            .anonymous
            .fails("sso finish", answer, Code::WrongCredentials)
            .await;
        assert!(error.message.to_lowercase().contains(cause), "{error}");
    }
    w.owner
        .fails("user show", who("ida@example.test"), Code::NotFound)
        .await;
    idp.sign_in(&w, account("ida", &[])).await.unwrap();

    // A browser's way: back through the server to the UI's own page.
    idp.steer(json!({ "account": account("ida", &[]), "rotate": true }))
        .await;
    let started = w
        .anonymous
        .ok("sso start", json!({ "provider": "idp" }))
        .await;
    let back = browse(text(&started["url"]).parse().unwrap()).await;
    let query = reqwest::Url::parse(&format!("http://ui{}", back.fragment().unwrap())).unwrap();
    let mut answer: Value = query.query_pairs().collect();
    answer["binding"] = json!("someone else's");
    w.anonymous
        .fails("sso finish", answer.clone(), Code::WrongCredentials)
        .await;
    answer["binding"] = started["binding"].clone();
    w.anonymous.ok("sso finish", answer.clone()).await;
    w.anonymous
        .fails("sso finish", answer, Code::WrongCredentials)
        .await;
}

#[tokio::test(flavor = "multi_thread")]
async fn presets_fill_in_the_issuer() {
    let w = World::new(Way::Sqlite).await;
    assert_eq!(
        w.owner
            .ok(
                "provider save",
                json!({ "slug": "g", "preset": "google", "client_id": "c" })
            )
            .await["issuer"],
        "https://accounts.google.com"
    );
    w.owner
        .fails(
            "provider save",
            json!({
                "slug": "m",
                "preset": "microsoft",
                "microsoft_tenant": "common",
                "client_id": "c",
            }),
            Code::Invalid,
        )
        .await;
    w.owner
        .fails(
            "provider save",
            json!({ "slug": "x", "issuer": "http://idp.example.test", "client_id": "c" }),
            Code::Invalid,
        )
        .await;
}

#[apply(every_way)]
async fn joining_through_a_provider_ends_what_another_organisation_prepared(w: World) {
    let bea = company::beta(&w).await;
    let idp = Provider::start(&w, json!({ "activate_domains": ["example.test"] })).await;
    bea.ok(
        "user create",
        json!({ "email": "cfo@example.test", "password": PASSWORD }),
    )
    .await;
    let squatter = w.log_in("cfo@example.test", PASSWORD).await.unwrap();
    crate::sign_in::enrol(&w, &squatter).await;

    let cfo = idp.sign_in(&w, account("cfo", &[])).await.unwrap();
    cfo.within("acme").ok("project list", json!({})).await;
    squatter.fails("me", json!({}), Code::Unauthenticated).await;
    assert_eq!(
        w.log_in("cfo@example.test", PASSWORD)
            .await
            .err()
            .unwrap()
            .code,
        Code::WrongCredentials
    );
}

#[apply(every_way)]
async fn a_provider_proves_only_the_address_that_it_vouches_for(w: World) {
    let bea = company::beta(&w).await;
    let idp = Provider::start(&w, json!({ "activate_domains": ["example.test"] })).await;
    let invite = async |address: &str| {
        let reply = bea
            .ok("invite create", json!({ "people": [address] }))
            .await;
        json!({ "id": reply["invitations"][0]["id"] })
    };
    let ida = idp.sign_in(&w, account("ida", &[])).await.unwrap();
    ida.ok("invite accept", invite("ida@example.test").await)
        .await;

    idp.sign_in(&w, account("puppet", &[])).await.unwrap();
    w.owner
        .ok(
            "user update",
            json!({ "who": "puppet@example.test", "email": "cfo@globex.test" }),
        )
        .await;
    let puppet = idp.sign_in(&w, account("puppet", &[])).await.unwrap();
    puppet
        .fails(
            "invite accept",
            invite("cfo@globex.test").await,
            Code::Refused,
        )
        .await;
    w.owner
        .ok(
            "provider save",
            json!({ "slug": "idp", "organisation": "beta" }),
        )
        .await;
    idp.sign_in(&w, account("puppet", &[])).await.unwrap();
    bea.fails("user show", who("cfo@globex.test"), Code::NotFound)
        .await;
}

#[apply(every_way)]
async fn an_account_that_sso_made_is_not_unmade(w: World) {
    let idp = Provider::start(&w, json!({ "activate_domains": ["example.test"] })).await;
    let waiting = json!({ "sub": "wes", "email": "wes@elsewhere.test", "email_verified": true });
    for claims in [account("ida", &[]), waiting] {
        // One who must wait for an admin is refused, but gets an account all the same.
        let _ = idp.sign_in(&w, claims.clone()).await;
        let entry = w.owner.ok("history list", json!({})).await["items"][0].take();
        assert_eq!(
            (text(&entry["via"]), &entry["undo"]["allowed"]),
            ("sso", &json!(false))
        );
        w.owner
            .fails(
                "undo",
                json!({ "revision": entry["revision"] }),
                Code::Conflict,
            )
            .await;
        w.owner.person(text(&claims["email"])).await;
    }
}
