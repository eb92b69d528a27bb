//! The server's HTTP surface.

use crate::support::*;

fn login() -> Value {
    json!({ "login": OWNER, "password": PASSWORD })
}

async fn signed_in(w: &World) -> Http {
    w.http().bearer(
        &w.http()
            .send("POST /api/v1/auth/login", login())
            .await
            .json(200),
    )
}

#[tokio::test(flavor = "multi_thread")]
async fn errors_are_problem_documents() {
    let w = World::new(Way::Remote).await;
    let owner = signed_in(&w).await;
    let cases = [
        (
            w.http(),
            "GET /api/v1/users",
            json!(null),
            401,
            "unauthenticated",
        ),
        (
            w.http().with("authorization", "Bearer rbk_dead"),
            "GET /api/v1/me",
            json!(null),
            401,
            "unauthenticated",
        ),
        (
            owner.clone(),
            "GET /api/v1/users/nobody",
            json!(null),
            404,
            "not_found",
        ),
        (
            owner.clone(),
            "GET /api/v1/requests/not-an-id",
            json!(null),
            404,
            "not_found",
        ),
        (
            owner.clone(),
            "GET /api/v1/nothing",
            json!(null),
            404,
            "not_found",
        ),
        (
            owner.clone(),
            "PUT /api/v1/users",
            json!({}),
            405,
            "bad_request",
        ),
        (
            owner.clone(),
            "GET /api/v1/users?limit=many",
            json!(null),
            400,
            "bad_request",
        ),
        (
            owner.clone(),
            "POST /api/v1/users?dryrun=true",
            json!({ "username": "x" }),
            400,
            "bad_request",
        ),
        (
            owner.clone(),
            "POST /api/v1/users",
            json!([]),
            400,
            "bad_request",
        ),
        (
            owner.clone(),
            "POST /api/v1/users",
            json!({ "email": "nope" }),
            422,
            "invalid",
        ),
        (
            owner.clone(),
            "POST /api/v1/users",
            json!({ "email": OWNER }),
            409,
            "conflict",
        ),
        (
            owner.clone(),
            "POST /api/v1/users/olga@example.test/suspend",
            json!(null),
            403,
            "refused",
        ),
        (
            owner.with("content-length", "5000000"),
            "POST /api/v1/users",
            json!(null),
            413,
            "too_large",
        ),
        (
            owner.with("x-tenant-id", "other"),
            "GET /api/v1/users",
            json!(null),
            404,
            "not_found",
        ),
    ];
    for (http, route, body, status, code) in cases {
        // A refusal that leaves a body unread ends its connection, so none is used twice.
        let reply = http.with("connection", "close").send(route, body).await;
        let problem = reply.json(status);
        assert_eq!(
            (
                reply.header("content-type"),
                text(&problem["code"]),
                &problem["status"]
            ),
            ("application/problem+json", code, &json!(status)),
            "{route}"
        );
        assert!(problem["detail"].is_string() && !reply.header("x-request-id").is_empty());
    }
    assert_eq!(
        owner
            .get("/api/v1/users?search=&status=&sort=name&limit=&cursor=")
            .await
            .json(200)["total"],
        1
    );
    assert_eq!(
        owner.get("/api/v1/openapi.json").await.json(200),
        serde_json::from_slice::<Value>(
            &std::fs::read(in_repository("docs/openapi.json")).unwrap()
        )
        .unwrap()
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_repeated_write_happens_once() {
    let w = World::new(Way::Remote).await;
    let owner = signed_in(&w).await;
    let (keyed, create) = (
        owner.with("idempotency-key", "k1"),
        json!({ "username": "bo", "invite": true }),
    );
    assert_eq!(
        keyed
            .send("POST /api/v1/users?dry_run=true", create.clone())
            .await
            .json(200)["token"],
        Value::Null
    );
    let (first, second) = tokio::join!(
        keyed.send("POST /api/v1/users", create.clone()),
        keyed.send("POST /api/v1/users", create.clone())
    );
    let (first, second) = (first.json(200), second.json(200));
    assert_eq!(
        (&first["id"], &first["revision"], w.revision().await),
        (&second["id"], &json!(2), 2)
    );
    assert_ne!(first["token"].is_string(), second["token"].is_string());
    keyed
        .send("POST /api/v1/users", json!({ "username": "cy" }))
        .await
        .json(422);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_browser_gets_a_cookie_that_other_sites_cannot_use() {
    let w = World::new(Way::Remote).await;
    let page = w.http().get("/").await;
    assert!(
        page.text.contains("<script type=\"module\"")
            && page
                .header("content-security-policy")
                .starts_with("default-src 'self'")
    );
    assert_eq!(
        [
            page.header("x-frame-options"),
            page.header("x-content-type-options")
        ],
        ["DENY", "nosniff"]
    );
    assert_eq!(w.http().get("/..%2f..%2fCargo.toml").await.status, 404);

    let reply = w
        .http()
        .with("x-rolebook-browser", "1")
        .with("x-forwarded-proto", "https")
        .send("POST /api/v1/auth/login", login())
        .await;
    let (cookie, attributes) = reply.header("set-cookie").split_once("; ").unwrap();
    assert_eq!(
        (&reply.json(200)["token"], attributes),
        (&json!(""), "HttpOnly; SameSite=Strict; Path=/api")
    );
    let (browser, create) = (w.http().with("cookie", cookie), json!({ "username": "bo" }));
    browser.get("/api/v1/me").await.json(200);
    browser
        .send("POST /api/v1/users", create.clone())
        .await
        .json(403);
    let own_page = browser.with("x-rolebook-browser", "1");
    own_page
        .with("sec-fetch-site", "cross-site")
        .send("POST /api/v1/users", create.clone())
        .await
        .json(403);
    own_page.send("POST /api/v1/users", create).await.json(200);
    assert!(
        own_page
            .send("POST /api/v1/auth/logout", Value::Null)
            .await
            .header("set-cookie")
            .ends_with("Max-Age=0")
    );
    browser.get("/api/v1/me").await.json(401);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_public_profile_shows_its_own_fields_and_no_others() {
    let w = World::new(Way::Remote).await;
    let bo = w.hire("bo", "project_viewer").await;
    bo.ok(
        "my update",
        json!({ "name": "Private Name", "phone": "555" }),
    )
    .await;
    let status = async |handle: &str| w.http().get(&format!("/user/{handle}")).await.status;
    assert_eq!(status("bo").await, 404);
    bo.fails(
        "my set-profile",
        json!({ "links": ["javascript:alert(1)"] }),
        Code::Invalid,
    )
    .await;
    bo.fails(
        "my set-profile",
        json!({ "avatar": "data:image/svg+xml;base64,PHN2Zz4=" }),
        Code::Invalid,
    )
    .await;
    bo.ok(
        "my set-profile",
        json!({ "published": true, "bio": "<img src=x>", "links": ["https://example.test/?a='b"] }),
    )
    .await;
    let page = w.http().get("/user/BO").await.text;
    assert!(
        page.contains("<h1>@bo</h1>")
            && page.contains("&lt;img src=x&gt;")
            && !page.contains("Private")
            && !page.contains("bo@"),
        "{page}"
    );
    let fields = w
        .http()
        .with("accept", "application/json")
        .get("/user/bo")
        .await
        .json(200);
    assert_eq!(
        fields.as_object().unwrap().keys().collect::<Vec<_>>(),
        ["handle", "name", "location", "bio", "links", "avatar"]
    );
    assert_eq!(status("bo@example.test").await, 404);
    w.owner.ok("user suspend", who("bo")).await;
    assert_eq!(status("bo").await, 404);
}

#[tokio::test(flavor = "multi_thread")]
async fn logs_and_metrics_hold_no_secret_and_shutdown_is_clean() {
    let mut w = World::new(Way::Remote).await;
    let owner = signed_in(&w).await;
    owner
        .with("x-request-id", "trace-7")
        .get("/api/v1/users/olga@example.test?dry_run=false")
        .await
        .json(200);
    let metrics = w.http().get("/metrics").await.text;
    assert!(
        metrics.contains(concat!(
            "rolebook_http_requests_total",
            r#"{method="GET",route="/api/v1/users/{who}",status="200"} 1"#
        )),
        "{metrics}"
    );
    let open_stream = owner.request("GET /api/v1/events").send().await.unwrap();
    assert_eq!(open_stream.headers()["content-type"], "text/event-stream");

    let server = w.server.as_mut().unwrap();
    std::process::Command::new("kill")
        .arg(server.process.child.id().to_string())
        .status()
        .unwrap();
    open_stream.text().await.unwrap();
    assert_eq!(server.process.child.wait().unwrap().code(), Some(0));
    let log = server.log();
    let lines: Vec<Value> = log
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert!(
        lines
            .iter()
            .any(|line| line["request_id"] == "trace-7" && line["status"] == 200)
    );
    assert!(
        ![PASSWORD, "eyJ", "olga"]
            .iter()
            .any(|secret| log.contains(secret)),
        "{log}"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn no_route_claims_an_empty_install() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("new.db").display().to_string();
    let server = Server::start(&file, &[], &[]);
    assert_eq!(
        server.http().get("/healthz").await.json(200)["status"],
        "ok"
    );
    for operation in rolebook_engine::table::operations()
        .iter()
        .filter(|operation| !matches!(operation.name, "info" | "auth strength"))
    {
        let path = if operation.path.is_empty() {
            format!("/{}", operation.name)
        } else {
            operation.path.to_owned()
        };
        let reply = server
            .http()
            .send(
                &format!(
                    "{} /api/v1{path}",
                    if operation.path.is_empty() {
                        "POST"
                    } else {
                        operation.method
                    }
                ),
                Value::Null,
            )
            .await;
        assert!(
            [401, 404, 503].contains(&reply.status.as_u16()),
            "{}: {}",
            operation.name,
            reply.text
        );
    }
    finish(
        rolebook(folder.path()).args([
            "--json",
            "--db",
            &file,
            "init",
            "--org",
            "A",
            "--email",
            OWNER,
            "--password-stdin",
        ]),
        PASSWORD,
    )
    .json(0);
    server
        .http()
        .send("POST /api/v1/auth/login", login())
        .await
        .json(200);
}
