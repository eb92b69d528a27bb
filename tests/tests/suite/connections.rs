//! The remote client, against servers that are not what they should be.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use axum::{Json, Router, response::Redirect, routing::get};
use rolebook_client::Remote;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
};

use crate::support::*;

async fn greeting(url: &str, authority: Option<&str>) -> Result<Value, Code> {
    Remote::new(url, authority)
        .unwrap()
        .greet()
        .await
        .map_err(|error| error.code)
}

#[tokio::test(flavor = "multi_thread")]
async fn each_way_of_failing_has_its_own_message() {
    assert_eq!(
        greeting(&format!("http://127.0.0.1:{}", free_port()), None).await,
        Err(Code::Unreachable)
    );
    let web_site = stand_in(Router::new().fallback(async || "<html>Welcome</html>")).await;
    assert_eq!(greeting(&web_site, None).await, Err(Code::NotRolebook));
    assert_eq!(
        greeting(&stand_in(Router::new()).await, None).await,
        Err(Code::NotRolebook)
    );
    let future = Json(json!({ "product": "rolebook", "version": "9.0.0", "api_version": 2 }));
    assert_eq!(
        greeting(
            &stand_in(Router::new().route("/api/v1/info", get(async || future))).await,
            None
        )
        .await,
        Err(Code::VersionMismatch)
    );

    let w = World::new(Way::Sqlite).await;
    let tls = Certificates::write_to(w.folder.path());
    let server = Server::start(
        &w.location,
        &[
            "--tls-cert",
            &tls.certificate_file,
            "--tls-key",
            &tls.key_file,
        ],
        &[],
    );
    assert_eq!(greeting(&server.url, None).await, Err(Code::BadCertificate));
    assert_eq!(
        greeting(&server.url, Some(&tls.authority)).await.unwrap()["initialised"],
        true
    );
    remote(&server.url, Some(&tls.authority))
        .ok(
            "auth login",
            json!({ "login": OWNER, "password": PASSWORD }),
        )
        .await;
}

#[tokio::test(flavor = "multi_thread")]
async fn no_token_follows_a_redirect() {
    let visits = Arc::new(AtomicUsize::new(0));
    let counter = visits.clone();
    let elsewhere = stand_in(
        Router::new().fallback(async move || counter.fetch_add(1, Ordering::Relaxed).to_string()),
    )
    .await;
    let redirecting =
        stand_in(Router::new().fallback(async move || Redirect::temporary(&elsewhere))).await;
    remote(&redirecting, None)
        .with_token(&json!({ "token": "rbk_secret" }))
        .fails("me", json!({}), Code::NotRolebook)
        .await;
    assert_eq!(visits.load(Ordering::Relaxed), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_system_proxy_is_honoured() {
    let folder = tempfile::tempdir().unwrap();
    let through_proxy = |uri: axum::http::Uri| async move {
        Json(json!({ "product": "rolebook", "api_version": 1, "asked_for": uri.to_string() }))
    };
    let (proxy, target) = (
        stand_in(Router::new().fallback(through_proxy)).await,
        format!("http://127.0.0.1:{}", free_port()),
    );
    let info = finish(
        rolebook(folder.path())
            .env("HTTP_PROXY", proxy)
            .args(["--json", "--server", &target, "info"]),
        "",
    )
    .json(0);
    assert_eq!(info["asked_for"], format!("{target}/api/v1/info"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_change_whose_reply_was_lost_is_retried_and_happens_once() {
    let w = World::new(Way::Remote).await;
    let (listener, server) = (
        TcpListener::bind("127.0.0.1:0").await.unwrap(),
        w.http().url.replace("http://", ""),
    );
    let flaky = remote(&format!("http://{}", listener.local_addr().unwrap()), None);
    tokio::spawn(async move {
        let (mut client, mut upstream) = (
            listener.accept().await.unwrap().0,
            TcpStream::connect(&server).await.unwrap(),
        );
        let (mut answers, mut requests) = upstream.split();
        // The first connection is cut as soon as the server starts to answer.
        tokio::select! {
            _ = tokio::io::copy(&mut client, &mut requests) => {}
            _ = answers.read_u8() => {}
        }
        client.shutdown().await.unwrap();
        let (mut client, mut upstream) = (
            listener.accept().await.unwrap().0,
            TcpStream::connect(&server).await.unwrap(),
        );
        tokio::io::copy_bidirectional(&mut client, &mut upstream).await
    });
    let key = w.bot_key("sync", "account_admin").await;
    let before = w.revision().await;
    assert_eq!(
        flaky
            .with_token(&key)
            .ok("user create", json!({ "username": "bo" }))
            .await["revision"],
        before + 1
    );
    assert_eq!(w.revision().await, before + 1);
}
