//! What the upgrade to format 2 makes of a directory that SCIM and SSO had filled.
//!
//! `format-1-sources.*` were written by the release of format 1. In them, the bot `entra` made Ida,
//! Ola and the group Crew with both in it, and deactivated Ola. An admin renamed Ida, put Eva in
//! Crew, and made two accounts and two groups that look alike. Sam signed in through the provider
//! `idp`, and Tom through one that was deleted afterwards; each was given a role by a mapping.

use rolebook_store::MIGRATIONS;

use crate::{formats::Released, support::*};

async fn upgraded(way: Way) -> (Released, Caller) {
    let old = Released::stored("1-sources", way).await;
    let engine = old.open(MIGRATIONS).await.unwrap();
    old.assert_history_verifies(&engine).await;
    (old, system_of(&engine).within("acme"))
}

#[tokio::test(flavor = "multi_thread")]
async fn what_scim_and_sso_gave_gets_its_source_and_the_rest_is_by_hand() {
    for way in [Way::Sqlite, Way::Postgres] {
        let (_old, system) = upgraded(way).await;
        let links = system.ok("link list", json!({})).await;
        assert_eq!(
            column(&links, "/source/name"),
            ["entra", "entra", "idp", "idp"]
        );
        // Both providers had one issuer, so the one that is left knows Tom too.
        assert_eq!(
            sorted(column(&links, "/external_id")),
            ["E1", "E2", "sam", "tom"]
        );

        let ida = system.person("E1").await["field_sources"].take();
        assert_eq!(
            [&ida["job_title"]["name"], &ida["name"]],
            [&json!("entra"), &Value::Null]
        );
        assert_eq!(
            system.person("E2").await["field_sources"]["status"]["name"],
            "entra"
        );
        assert_eq!(
            system.ok("group show", json!({ "group": "Crew" })).await["given_by"]["name"],
            "entra"
        );
        let crew = system.ok("group members", json!({ "group": "Crew" })).await;
        assert_eq!(column(&crew, "/sources/0/name"), ["", "entra", "entra"]);

        assert_eq!(
            system.person("sam@example.test").await["access"][0]["given_by"]["name"],
            "idp"
        );
        let toms = system.person("tom@example.test").await["access"][0].take();
        assert_eq!(
            [&toms["source"], &toms["given_by"]],
            [&json!("manual"), &Value::Null]
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn what_looked_alike_stays_apart_and_is_shown() {
    for way in [Way::Sqlite, Way::Postgres] {
        let (_old, system) = upgraded(way).await;
        for address in ["max@müller.test", "max@xn--mller-kva.test"] {
            let renamed = system
                .ok("user update", json!({ "who": address, "name": "Max" }))
                .await;
            assert_eq!(renamed["email"], address);
        }
        let overview = system.ok("overview", json!({})).await;
        for kind in ["lookalike_accounts", "lookalike_groups"] {
            let mut findings = overview["findings"].as_array().unwrap().iter();
            assert_eq!(
                findings.find(|finding| finding["kind"] == kind).unwrap()["count"],
                2
            );
        }
        let csv = system.ok("export", json!({ "format": "csv" })).await;
        assert!(system.import(decoded(&csv)).await["revision"].is_null());
        let toml = system.ok("export", json!({ "format": "toml" })).await;
        assert!(
            system
                .ok(
                    "apply",
                    json!({ "content": toml["content"], "prune": true })
                )
                .await["revision"]
                .is_null()
        );
        assert_eq!(system.ok("org show", json!({})).await["time_zone"], "UTC");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_entry_from_before_the_upgrade_can_still_be_undone() {
    for way in [Way::Sqlite, Way::Postgres] {
        let (old, system) = upgraded(way).await;
        for revision in old.written["undo_newest_first"].as_array().unwrap() {
            system.ok("undo", json!({ "revision": revision })).await;
        }
        system.fails("user show", who("E2"), Code::NotFound).await;
        system.ok("history verify", json!({})).await;
    }
}
