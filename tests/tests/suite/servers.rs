//! Several servers on one PostgreSQL database.

use std::process::Command;

use futures_util::StreamExt;

use crate::support::*;

#[tokio::test(flavor = "multi_thread")]
async fn what_one_server_changes_the_other_knows_at_once() {
    let w = World::at(Some(new_postgres_database().await), true).await;
    let other = Server::start(&w.location, &[], &[]);
    w.owner.projects(&["a"]).await;
    let ada = other.serving(&w.hire("ada", "account_admin").await);
    w.owner.add(&["bo"]).await;
    for _ in 0..10 {
        w.owner.grant("bo", "project_viewer@a").await;
        assert!(ada.may("bo", "rolebook/project:read@a").await);
        w.owner
            .ok("grant remove", grant("bo", "project_viewer@a"))
            .await;
        assert!(!ada.may("bo", "rolebook/project:read@a").await);
    }
    let mut events = ada.0.watch().await.unwrap();
    let change = w.owner.ok("user suspend", who("bo")).await;
    assert_eq!(
        json!(events.next().await.unwrap().unwrap().revision),
        change["revision"]
    );

    for _ in 0..5 {
        for person in [OWNER, "ada"] {
            w.system.ok("user promote", who(person)).await;
        }
        let (one, two) = tokio::join!(
            w.owner.call("user demote", who("ada")),
            ada.call("user demote", who(OWNER))
        );
        assert_ne!(one.is_ok(), two.is_ok());
    }
    w.system.ok("user promote", who(OWNER)).await;
    w.owner.ok("user suspend", who("ada")).await;
    ada.fails("me", json!({}), Code::Unauthenticated).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn throttling_spans_servers_and_does_not_lock_the_owner_out() {
    let w = World::new(Way::Postgres).await;
    let servers =
        [(); 2].map(|()| Server::start(&w.location, &["--trusted-proxy", "127.0.0.1"], &[]));
    let attempt = async |turn: usize, from: &str, login: &str, password: &str| {
        servers[turn % 2]
            .http()
            .with("x-forwarded-for", from)
            .send(
                "POST /api/v1/auth/login",
                json!({ "login": login, "password": password }),
            )
            .await
    };
    attempt(0, "192.0.2.1", OWNER, PASSWORD).await.json(200);
    let mut statuses = Vec::new();
    for turn in 0..6 {
        statuses.push(
            attempt(turn, "198.51.100.1", OWNER, "a guess")
                .await
                .status
                .as_u16(),
        );
    }
    assert_eq!(statuses, [401, 401, 401, 401, 401, 429]);
    for turn in 0..10 {
        attempt(turn, &format!("203.0.113.{turn}"), OWNER, "a guess")
            .await
            .json(401);
    }
    let stranger = attempt(0, "203.0.113.99", OWNER, "a guess").await;
    assert!(stranger.status == 429 && stranger.header("retry-after").parse::<u32>().unwrap() <= 61);
    attempt(1, "192.0.2.1", OWNER, PASSWORD).await.json(200);

    for turn in 0..30 {
        attempt(turn, "198.51.100.2", &format!("user{turn}"), "a guess")
            .await
            .json(401);
    }
    attempt(0, "198.51.100.2", "yet-another", "a guess")
        .await
        .json(429);
}

/// A cluster that only this test uses, so that it can be stopped.
struct Cluster(tempfile::TempDir, String);

impl Cluster {
    fn run(&self, action: &str) -> bool {
        Command::new(in_repository("scripts/lib/postgres"))
            .arg(action)
            .arg(self.0.path())
            .arg(&self.1)
            .status()
            .unwrap()
            .success()
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.run("stop");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_server_outlives_a_database_restart_and_allows_nothing_meanwhile() {
    let cluster = Cluster(tempfile::tempdir().unwrap(), free_port().to_string());
    assert!(cluster.run("start"));
    let w = World::at(
        Some(format!(
            "postgres://rolebook@127.0.0.1:{}/postgres",
            cluster.1
        )),
        true,
    )
    .await;
    let check = json!({ "who": OWNER, "permission": "rolebook/user:read" });
    assert_eq!(w.owner.ok("check", check.clone()).await["allowed"], true);

    assert!(cluster.run("stop"));
    w.owner
        .fails("check", check.clone(), Code::Unavailable)
        .await;
    assert_eq!(w.http().get("/healthz").await.status, 503);

    assert!(cluster.run("start"));
    eventually("the server recovers", async || {
        w.owner.call("check", check.clone()).await.is_ok()
    })
    .await;
    w.owner.add(&["bo"]).await;
}
