//! Requests that no sensible client sends.

use std::{fs, path::Path};

use futures_util::future::join_all;
use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader},
    net::TcpStream,
};

use super::{Sandbox, rounds, words};
use crate::support::*;

const MEGABYTE: usize = 1 << 20;

/// Sends a body that does not end by itself. Gives the status, and how many megabytes went out
/// before it came.
async fn send_endlessly(server: &Server, path: &str, authorization: &str) -> (u16, usize) {
    let stream = TcpStream::connect(server.url.trim_start_matches("http://"))
        .await
        .unwrap();
    let ((reader, mut writer), mut sent) = (stream.into_split(), 0);
    let send = async {
        let headers =
            "Host: localhost\r\nContent-Type: application/json\r\nTransfer-Encoding: chunked";
        let head =
            format!("POST {path} HTTP/1.1\r\nAuthorization: {authorization}\r\n{headers}\r\n\r\n");
        writer.write_all(head.as_bytes()).await.unwrap();
        let chunk = format!("{MEGABYTE:x}\r\n{}\r\n", " ".repeat(MEGABYTE));
        while writer.write_all(chunk.as_bytes()).await.is_ok() {
            sent += 1;
            assert!(sent < 2000, "{path} takes everything");
        }
    };
    let mut status_line = String::new();
    let receive = async {
        BufReader::new(reader)
            .read_line(&mut status_line)
            .await
            .unwrap()
    };
    tokio::join!(send, receive);
    (
        status_line.split(' ').nth(1).unwrap().parse().unwrap(),
        sent,
    )
}

#[tokio::test(flavor = "multi_thread")]
async fn oversized_and_deeply_nested_bodies_are_refused_early_under_a_memory_cap() {
    let w = World::new(Way::Sqlite).await;
    let (owner, viewer) = (
        w.owner.authorization(),
        w.hire("vi", "project_viewer").await.authorization(),
    );
    let server = Server::start_through(
        &words(&format!("prlimit --data={}", 256 * MEGABYTE)),
        &w.location,
        &[],
        &[],
    );

    let stranger = "Bearer nobody".to_owned();
    let endless = [
        ("/api/v1/auth/login", &stranger, 413),
        ("/access/v1/evaluation", &stranger, 401),
        ("/api/v1/import", &stranger, 401),
        ("/api/v1/import", &viewer, 403),
        ("/api/v1/restore", &viewer, 403),
        ("/api/v1/users", &owner, 413),
        ("/access/v1/evaluations", &owner, 413),
        ("/scim/v2/Users", &owner, 413),
    ];
    for (path, authorization, expected) in endless {
        for (status, sent) in
            join_all([(); 8].map(|()| send_endlessly(&server, path, authorization))).await
        {
            // The system's socket buffers hold some megabytes too.
            assert!(
                status == expected && sent < 50,
                "{path}: {status} after {sent} MB"
            );
        }
    }
    let http = server
        .http()
        .with("authorization", &owner)
        .with("content-type", "application/json");
    http.with("content-length", "300000000")
        .send("POST /api/v1/import", Value::Null)
        .await
        .json(413);

    let nested =
        |open: &str, close: &str, depth| format!("{}0{}", open.repeat(depth), close.repeat(depth));
    let bodies = [
        (nested("[", "]", 30_000), 400),
        (nested("{\"a\":", "}", 10_000), 400),
        (nested("[", "]", MEGABYTE), 413),
        (format!("{{\"a\":[{}0]}}", "0,".repeat(2_000_000)), 413),
        (format!("{{\"a\":[{}0]}}", "{},".repeat(1_000_000)), 413),
    ];
    for path in [
        "/api/v1/check",
        "/api/v1/import",
        "/access/v1/evaluation",
        "/scim/v2/Users",
    ] {
        for (body, expected) in &bodies {
            let post = |()| {
                http.request(&format!("POST {path}"))
                    .body(body.clone())
                    .send()
            };
            for reply in join_all([(); 4].map(post)).await {
                assert_eq!(reply.unwrap().status(), *expected, "{path}: {body:.20}");
            }
        }
    }
    let deep = nested("[", "]", 100_000);
    for (route, file) in [
        ("POST /api/v1/import", deep.clone()),
        ("POST /api/v1/apply", format!("role = {deep}")),
    ] {
        http.send(route, json!({ "content": encoded(file) }))
            .await
            .json(422);
    }
    let filter = nested("(", ")", 10_000);
    http.get(&format!("/scim/v2/Users?filter={filter}"))
        .await
        .json(400);

    server.serving(&w.owner).add(&["after"]).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn schemathesis_finds_no_server_error_and_no_reply_outside_the_schema() {
    let w = World::new(Way::Sqlite).await;
    let valid = crate::grid::populate(&w).await;
    w.system
        .ok(
            "settings update",
            json!({ "private_webhook_targets": true }),
        )
        .await;
    w.system
        .ok(
            "webhook update",
            json!({ "id": valid["webhook update"]["id"], "url": "http://127.0.0.1:1/" }),
        )
        .await;
    let key = w
        .owner
        .ok("key create", json!({ "who": OWNER, "name": "fuzzing" }))
        .await;
    let [sign_in, spare] = [
        w.log_in(OWNER, PASSWORD).await,
        w.log_in(OWNER, PASSWORD).await,
    ]
    .map(Result::unwrap);
    let tokens = [w.owner.with_token(&key), sign_in, spare].map(|caller| caller.authorization());
    fs::write(
        w.path("given.json"),
        json!({ "valid": valid, "tokens": tokens }).to_string(),
    )
    .unwrap();

    // The hooks point every address that is made up at loopback; in here there is nothing else to
    // reach, either.
    let sandbox = Sandbox::new("--net", "ip link set lo up");
    let server = Server::start_through(&sandbox.enter, &w.location, &[], &[]);
    let options = format!(
        "--checks not_a_server_error,status_code_conformance,content_type_conformance,\
         response_schema_conformance --exclude-path /api/v1/events --suppress-health-check all \
         --generation-database none --no-color --no-shrink --request-timeout 60 --max-examples {} \
         --phases {}",
        rounds(4, 50),
        // The short run makes the same requests every time; the long one explores.
        ["fuzzing --seed 1", "coverage,fuzzing"][rounds(0, 1)]
    );
    let mut command = sandbox.command();
    command
        .arg(Path::new(&required_variable("ROLEBOOK_TEST_PYTHON")).join("schemathesis"))
        .arg("run");
    command
        .arg(in_repository("docs/openapi.json"))
        .args(["--url", &server.url])
        .args(words(&options));
    command
        .env(
            "SCHEMATHESIS_HOOKS",
            in_repository("tests/peers/schemathesis_hooks.py"),
        )
        .env("NO_PROXY", "*");
    let run = finish(
        command
            .env("PYTHONDONTWRITEBYTECODE", "1")
            .current_dir(w.folder.path()),
        "",
    );
    assert_eq!(run.status, 0, "{}{}", run.out, run.err);

    let log = server.log();
    let requests: Vec<Value> = log
        .lines()
        .filter(|line| line.contains("\"route\":"))
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let succeeded = requests
        .iter()
        .filter(|line| line["status"] == 200)
        .map(|line| (&line["method"], &line["route"]));
    let succeeded = succeeded.collect::<std::collections::HashSet<_>>().len();
    assert!(
        succeeded >= 110,
        "only {succeeded} operations were seen to succeed, so few replies were checked"
    );
    println!(
        "{} requests; {succeeded} operations succeeded at least once",
        requests.len()
    );
}
