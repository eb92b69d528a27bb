//! Provisioning over SCIM, as identity providers do it.

use std::{path::Path, process::Command};

use crate::support::*;

async fn provider() -> (World, Http, Value) {
    let w = World::new(Way::Remote).await;
    let key = w.bot_key("entra", "account_admin").await;
    let http = w.http().bearer(&key);
    (w, http, key)
}

async fn create(scim: &Http, name: &str) -> String {
    let user = json!({
        "userName": name,
        "externalId": name,
        "name": { "givenName": name, "familyName": "Berg" },
        "password": "dropped",
    });
    text(&scim.send("POST /scim/v2/Users", user).await.json(201)["id"]).to_owned()
}

fn patch(operation: Value) -> Value {
    json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"],
        "Operations": [operation],
    })
}

#[tokio::test(flavor = "multi_thread")]
async fn the_outside_compliance_suite_passes() {
    let (_w, scim, key) = provider().await;
    let mut suite =
        Command::new(Path::new(&required_variable("ROLEBOOK_TEST_PYTHON")).join("scim"));
    let run = finish(
        suite.args([
            "--url",
            &format!("{}/scim/v2", scim.url),
            "--header",
            &format!("Authorization: Bearer {}", text(&key["token"])),
            "test",
        ]),
        "",
    );
    let results = || {
        run.out
            .lines()
            .skip(1)
            .filter(|line| line.starts_with(char::is_uppercase))
    };
    assert_eq!(
        (
            run.status,
            results().find(|line| line.starts_with("ERROR") || line.starts_with("CRITICAL"))
        ),
        (0, None),
        "{}{}",
        run.out,
        run.err
    );
    assert!(results().filter(|line| line.starts_with("SUCCESS")).count() > 100);
}

#[tokio::test(flavor = "multi_thread")]
async fn entras_way_of_deactivating_works_and_is_guarded() {
    let (w, scim, _) = provider().await;
    let id = create(&scim, "ida").await;
    assert_eq!(w.owner.person("ida").await["name"], "ida Berg");
    let ways = [
        (
            "PATCH",
            patch(json!({ "op": "Replace", "path": "active", "value": "False" })),
        ),
        (
            "PATCH",
            patch(json!({ "op": "Replace", "value": { "active": "False" } })),
        ),
        ("PUT", json!({ "userName": "ida", "active": "False" })),
    ];
    let owner = w.owner.person(OWNER).await;
    for (method, body) in ways {
        w.owner.ok("user activate", who("ida")).await;
        scim.send(&format!("{method} /scim/v2/Users/{id}"), body.clone())
            .await
            .json(200);
        assert_eq!(
            scim.get(&format!("/scim/v2/Users/{id}")).await.json(200)["active"],
            json!(false)
        );
        assert_eq!(w.owner.person("ida").await["status"], "inactive");
        assert!(
            scim.send(
                &format!("{method} /scim/v2/Users/{}", text(&owner["id"])),
                body
            )
            .await
            .status
            .is_client_error()
        );
    }
    scim.send(
        &format!("DELETE /scim/v2/Users/{}", text(&owner["id"])),
        Value::Null,
    )
    .await
    .json(403);
    assert_eq!(w.owner.person(OWNER).await, owner);
    let entry = &w.owner.ok("history list", json!({})).await["items"][0];
    assert_eq!([&entry["actor"], &entry["via"]], ["entra", "scim"]);

    let work_address = patch(json!({
        "op": "Add",
        "path": "emails[type eq \"work\"].value",
        "value": "ida@example.test",
    }));
    scim.send(&format!("PATCH /scim/v2/Users/{id}"), work_address)
        .await
        .json(200);
    let found = scim
        .get("/scim/v2/Users?filter=emails.value%20eq%20%22IDA@example.test%22&attributes=userName")
        .await
        .json(200);
    assert_eq!(
        found["Resources"],
        json!([
            {
                "schemas": ["urn:ietf:params:scim:schemas:core:2.0:User"],
                "id": id,
                "userName": "ida",
            },
        ])
    );
    assert_eq!(
        scim.get("/scim/v2/Users?startIndex=2&count=1")
            .await
            .json(200)["Resources"][0]["id"],
        id
    );
    assert_eq!(
        scim.get("/scim/v2/Users?filter=nonsense").await.json(400)["scimType"],
        "invalidFilter"
    );
    assert_eq!(
        scim.send("POST /scim/v2/Users", json!({ "userName": "IDA" }))
            .await
            .json(409)["scimType"],
        "uniqueness"
    );
    w.http().get("/scim/v2/Users").await.json(401);
    w.http()
        .bearer(&w.bot_key("weak", "project_viewer").await)
        .send("POST /scim/v2/Groups", json!({ "displayName": "g" }))
        .await
        .json(403);
}

#[tokio::test(flavor = "multi_thread")]
async fn removing_one_of_three_members_leaves_two() {
    let (w, scim, _) = provider().await;
    let ids = [
        create(&scim, "a").await,
        create(&scim, "b").await,
        create(&scim, "c").await,
    ];
    let removals = [
        json!({ "op": "Remove", "path": "members", "value": [{ "value": ids[1] }] }),
        json!({ "op": "remove", "path": format!("members[value eq \"{}\"]", ids[1]) }),
    ];
    for (number, removal) in removals.into_iter().enumerate() {
        let group = json!({
            "displayName": format!("g{number}"),
            "members": ids.clone().map(|id| json!({ "value": id })),
        });
        let id = scim.send("POST /scim/v2/Groups", group).await.json(201)["id"].take();
        scim.send(
            &format!("PATCH /scim/v2/Groups/{}", text(&id)),
            patch(removal),
        )
        .await
        .json(200);
        assert_eq!(w.owner.usernames(json!({ "group": id })).await, ["a", "c"]);
    }
    assert_eq!(w.owner.person("b").await["status"], "active");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_shared_account_loses_only_its_membership_and_a_deleted_one_returns_without_grants() {
    let (w, scim, _) = provider().await;
    let (shared, gone) = (create(&scim, "shared").await, create(&scim, "gone").await);
    w.owner
        .ok("org create", json!({ "slug": "beta", "owner": "shared" }))
        .await;
    scim.send(
        &format!("PATCH /scim/v2/Users/{shared}"),
        patch(json!({ "op": "replace", "path": "active", "value": false })),
    )
    .await
    .json(200);
    assert_eq!(
        [
            &w.owner.person("shared").await["status"],
            &w.owner.within("beta").person("shared").await["status"]
        ],
        ["suspended", "active"]
    );

    w.owner
        .import("username,groups,access\ngone,ops,account_admin")
        .await;
    assert_eq!(
        scim.send(&format!("DELETE /scim/v2/Users/{gone}"), Value::Null)
            .await
            .status,
        204
    );
    scim.get(&format!("/scim/v2/Users/{gone}")).await.json(404);
    assert_eq!(create(&scim, "gone").await, gone);
    let back = w.owner.person("gone").await;
    assert_eq!(
        [&back["status"], &back["access"], &back["groups"]],
        [&json!("active"), &json!([]), &json!([])]
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn blocking_a_superadmin_takes_effect_or_is_refused() {
    let w = World::new(Way::Remote).await;
    w.system.add(&["root"]).await;
    let id = w.system.ok("user promote", who("root")).await["id"].take();
    let (root, path) = (
        w.sign_in("root").await,
        format!("/scim/v2/Users/{}", text(&id)),
    );
    let deactivate =
        json!({ "Operations": [{ "op": "replace", "path": "active", "value": false }] });

    let bot = w.http().bearer(&w.bot_key("idp", "account_admin").await);
    let replaced = json!({
        "userName": "root",
        "emails": [{ "value": "root@example.test" }],
        "active": false,
    });
    for (method, body) in [
        ("PATCH", deactivate.clone()),
        ("PUT", replaced),
        ("DELETE", Value::Null),
    ] {
        let refusal = bot.send(&format!("{method} {path}"), body).await.json(403);
        assert!(text(&refusal["detail"]).contains("Demote"), "{refusal}");
    }
    assert_eq!(root.person("root").await["status"], "active");

    let superadmin = w.http().with("authorization", &w.owner.authorization());
    assert_eq!(
        superadmin
            .send(&format!("PATCH {path}"), deactivate)
            .await
            .json(200)["active"],
        false
    );
    root.fails("me", json!({}), Code::Unauthenticated).await;
}
