//! Mail, through a real SMTP server.

use crate::support::*;

struct Post {
    smtp: Running,
    server: Server,
    w: World,
}

impl Post {
    async fn start(security: &str, refusals: &str) -> Self {
        let w = World::new(Way::Sqlite).await;
        let tls = Certificates::write_to(w.folder.path());
        let smtp = Running::python(
            "tests/peers/smtp_server.py",
            &[security, &tls.certificate_file, &tls.key_file, refusals],
        );
        let mail = json!({
            "host": "127.0.0.1",
            "port": smtp.json(),
            "security": security,
            "username": "rolebook",
            "from": "rolebook@example.test",
        });
        w.owner
            .ok(
                "settings update",
                json!({
                    "public_url": "https://id.example.test/",
                    "mail": mail,
                    "mail_password": "mail password",
                }),
            )
            .await;
        Self {
            smtp,
            server: Server::start(&w.location, &[], &[("SSL_CERT_FILE", &tls.authority_file)]),
            w,
        }
    }

    /// The next mail, which must be to this address, and the code in its link.
    fn next(&self, to: &str) -> (Value, Value) {
        let mail = self.smtp.json();
        assert_eq!(mail["to"], json!([to]), "{mail}");
        let code = text(&mail["text"])
            .split_whitespace()
            .find_map(|word| word.strip_prefix("https://id.example.test/#/code/"));
        (json!(code), mail)
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_invitation_is_mailed_after_a_failure_with_the_configured_link() {
    let post = Post::start("starttls", "1").await;
    let w = &post.w;
    w.owner
        .ok(
            "org update",
            json!({ "name": "<img src=x>\r\nBcc: eve@example.test" }),
        )
        .await;
    let http = post
        .server
        .http()
        .bearer(&w.bot_key("hr", "account_admin").await)
        .with("host", "evil.example.test");
    assert_eq!(
        http.send(
            "POST /api/v1/invitations",
            json!({ "people": ["new@example.test"] })
        )
        .await
        .json(200)["invitations"][0]["mailed"],
        true
    );
    let (code, mail) = post.next("new@example.test");
    assert!(
        mail["headers"]["Bcc"].is_null()
            && text(&mail["headers"]["Content-Type"]).starts_with("text/plain"),
        "{mail}"
    );
    assert!(text(&mail["text"]).contains("<img src=x>") && !mail.to_string().contains("evil"));

    eventually("the mail shows as sent", async || {
        w.owner.ok("mail list", json!({})).await["items"][0]["state"] == "sent"
    })
    .await;
    assert_eq!(
        w.owner.ok("mail list", json!({})).await["items"][0]["attempts"],
        2
    );
    let stored = w.stored_bytes().await;
    assert!(!stored.contains(text(&code)) && !stored.contains("mail password"));
    w.anonymous
        .ok(
            "invite redeem",
            json!({ "token": code, "password": NEW_PASSWORD }),
        )
        .await;
}

#[tokio::test(flavor = "multi_thread")]
async fn resets_and_sign_ups_do_not_tell_who_has_an_account() {
    let post = Post::start("tls", "0").await;
    let (w, anonymous) = (&post.w, post.server.anonymous());
    assert_eq!(
        anonymous
            .ok("auth forgot", json!({ "login": "nobody@example.test" }))
            .await,
        anonymous.ok("auth forgot", json!({ "login": OWNER })).await
    );
    let (code, _) = post.next(OWNER);
    assert!(
        anonymous
            .ok(
                "auth reset",
                json!({ "token": code, "password": NEW_PASSWORD })
            )
            .await["revision"]
            .is_u64()
    );
    w.owner.fails("me", json!({}), Code::Unauthenticated).await;

    let sign_up = |email: &str| json!({ "email": email, "name": "New" });
    anonymous
        .fails("auth sign-up", sign_up("new@example.test"), Code::Refused)
        .await;
    w.system
        .ok(
            "project create",
            json!({ "slug": "wiki", "default_role": "project_viewer" }),
        )
        .await;
    w.system
        .ok("settings update", json!({ "sign_up": "acme" }))
        .await;
    let taken = anonymous.ok("auth sign-up", sign_up(OWNER)).await;
    assert_eq!(post.next(OWNER).0, Value::Null);
    assert_eq!(
        anonymous
            .ok("auth sign-up", sign_up("new@example.test"))
            .await,
        taken
    );
    w.system
        .fails("user show", who("new@example.test"), Code::NotFound)
        .await;
    let confirm = json!({ "token": post.next("new@example.test").0, "password": PASSWORD });
    assert!(anonymous.ok("auth confirm-sign-up", confirm.clone()).await["revision"].is_u64());
    anonymous
        .fails("auth confirm-sign-up", confirm, Code::Invalid)
        .await;
    assert_eq!(
        column(
            &w.system.person("new@example.test").await["access"],
            "/source"
        ),
        ["automatic"]
    );

    let new = w.log_in("new@example.test", PASSWORD).await.unwrap();
    new.ok(
        "my email",
        json!({ "email": "moved@example.test", "current_password": PASSWORD }),
    )
    .await;
    assert_eq!(new.ok("me", json!({})).await["email"], "new@example.test");
    assert!(
        anonymous
            .ok(
                "auth confirm-email",
                json!({ "token": post.next("moved@example.test").0 })
            )
            .await["revision"]
            .is_u64()
    );
    assert_eq!(new.ok("me", json!({})).await["email"], "moved@example.test");
    assert_eq!(
        post.next("new@example.test").1["headers"]["Subject"],
        "Your address was changed"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_test_mail_shows_its_failure_and_notices_reach_the_approvers() {
    let post = Post::start("starttls", "0").await;
    let w = &post.w;
    // This process does not trust the mail server's authority; the Rolebook server does.
    assert!(
        w.owner
            .fails("mail test", json!({ "to": OWNER }), Code::DependencyFailed)
            .await
            .message
            .contains("certificate")
    );
    post.server
        .anonymous()
        .with_token(
            &w.owner
                .ok("key create", json!({ "who": OWNER, "name": "k" }))
                .await,
        )
        .ok("mail test", json!({ "to": OWNER }))
        .await;
    post.next(OWNER);
    let in_the_clear =
        json!({ "host": "mail.example.test", "port": 25, "security": "none", "from": OWNER });
    w.owner
        .fails(
            "settings update",
            json!({ "mail": in_the_clear }),
            Code::Invalid,
        )
        .await;

    w.owner
        .ok(
            "role create",
            json!({ "slug": "staff", "can_request": true }),
        )
        .await;
    w.owner
        .ok(
            "role create",
            json!({
                "slug": "finance",
                "can_approve": true,
                "approver_for": ["staff"],
                "notification_email": "finance@example.test",
            }),
        )
        .await;
    let (eve, fin) = (w.hire("eve", "staff").await, w.hire("fin", "finance").await);
    let request = eve
        .ok(
            "request expense",
            json!({ "title": "Train", "amount": "42.50", "currency": "eur" }),
        )
        .await;
    assert_eq!(
        post.next("finance@example.test").1["headers"]["Subject"],
        "eve@example.test asks for Train (42.50 EUR)"
    );
    fin.ok("request approve", json!({ "id": request["id"] }))
        .await;
    assert!(text(&post.next("eve@example.test").1["text"]).contains("was approved"));
}
