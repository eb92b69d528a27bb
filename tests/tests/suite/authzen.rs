//! Decisions for other applications.

use std::process::Command;

use crate::support::{company::BLOG, *};

async fn blog() -> (World, Http, Value) {
    let w = World::new(Way::Remote).await;
    w.owner
        .apply(&format!(
            "{BLOG}\n[[role]]\nslug = 'app'\n[[role.rule]]\nallow = ['rolebook/access:check']"
        ))
        .await;
    w.owner
        .import(
            "username,access\nana,contributor@blog\neli,project_editor@blog\nout,project_viewer@\
             shop",
        )
        .await;
    let key = w.bot_key("blog", "app").await;
    let http = w.http().bearer(&key);
    (w, http, key)
}

fn question(subject: &str, action: &str, author: &str) -> Value {
    let resource = json!({
        "type": "blog/article",
        "id": "7",
        "properties": { "project": "blog", "authoredBy": author },
    });
    json!({
        "subject": { "type": "user", "id": subject },
        "action": { "name": action },
        "resource": resource,
    })
}

#[tokio::test(flavor = "multi_thread")]
async fn evaluations_follow_the_standard() {
    let (w, app, _) = blog().await;
    let evaluate = async |body: Value| app.send("POST /access/v1/evaluation", body).await;
    let own = evaluate(question("ana", "update", "ana")).await.json(200);
    assert_eq!(
        own,
        json!({
            "decision": true,
            "context": { "reasons": ["Holds Contributor on blog."], "hidden_fields": ["cost"] },
        })
    );
    for denied in [
        question("ana", "update", "eli"),
        question("stranger", "read", ""),
        question("visitor", "read", ""),
        question("ana", "juggle", ""),
    ] {
        assert_eq!(evaluate(denied).await.json(200)["decision"], false);
    }
    let mut anonymous = question("", "read", "");
    anonymous["subject"] = json!({ "type": "anonymous" });
    assert_eq!(
        evaluate(anonymous.clone()).await.json(200)["decision"],
        false
    );
    w.owner
        .ok(
            "role update",
            json!({ "role": "visitor", "rules": [{ "allow": ["blog/article:read"] }] }),
        )
        .await;
    assert_eq!(evaluate(anonymous).await.json(200)["decision"], true);
    for missing in ["subject", "action", "resource"] {
        let mut partial = question("ana", "read", "");
        partial[missing].take();
        evaluate(partial).await.json(400);
    }
    w.http()
        .send("POST /access/v1/evaluation", question("ana", "read", ""))
        .await
        .json(401);
    w.http()
        .bearer(&w.bot_key("nosy", "project_viewer").await)
        .send("POST /access/v1/evaluation", question("ana", "read", ""))
        .await
        .json(403);

    let mut batch = question("ana", "read", "eli");
    batch["evaluations"] = json!([
        {},
        { "action": { "name": "update" } },
        { "subject": { "type": "user", "id": "eli" } },
    ]);
    for (semantic, decisions) in [
        ("execute_all", vec![true, false, true]),
        ("deny_on_first_deny", vec![true, false]),
        ("permit_on_first_permit", vec![true]),
    ] {
        batch["options"] = json!({ "evaluations_semantic": semantic });
        let answers = app
            .send("POST /access/v1/evaluations", batch.clone())
            .await
            .json(200);
        assert_eq!(
            answers["evaluations"]
                .as_array()
                .unwrap()
                .iter()
                .map(|answer| answer["decision"] == true)
                .collect::<Vec<_>>(),
            decisions
        );
    }
    let metadata = w
        .http()
        .get("/.well-known/authzen-configuration")
        .await
        .json(200);
    assert_eq!(
        metadata["search_action_endpoint"],
        format!("{}/access/v1/search/action", app.url)
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn searches_agree_with_evaluations() {
    let (w, app, _) = blog().await;
    let search = async |kind: &str, body: &Value| {
        app.send(&format!("POST /access/v1/search/{kind}"), body.clone())
            .await
            .json(200)
    };
    let mut who_can = question("", "update", "ana");
    who_can["page"] = json!({ "limit": 2 });
    let first = search("subject", &who_can).await;
    who_can["page"]["token"] = first["page"]["next_token"].clone();
    let second = search("subject", &who_can).await;
    assert_eq!(
        second["page"],
        json!({ "next_token": "", "count": 1, "total": 3 })
    );
    let mut names = Vec::new();
    for id in [
        column(&first["results"], "/id"),
        column(&second["results"], "/id"),
    ]
    .concat()
    {
        names.push(text(&w.owner.person(id).await["label"]).to_owned());
    }
    assert_eq!(sorted(names), ["Olga", "ana", "eli"]);

    assert_eq!(
        column(
            &search("action", &question("ana", "", "ana")).await["results"],
            "/name"
        ),
        ["read", "update"]
    );
    let projects = json!({
        "subject": { "type": "user", "id": "out" },
        "action": { "name": "read" },
        "resource": { "type": "rolebook/project" },
    });
    assert_eq!(
        search("resource", &projects).await["results"],
        json!([{ "type": "rolebook/project", "id": "shop" }])
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn the_manuals_example_protects_its_route() {
    let (w, http, key) = blog().await;
    let example = in_repository("docs/examples/protect-a-route.mjs");
    let manual = std::fs::read_to_string(in_repository("docs/applications.md")).unwrap();
    assert!(
        manual.contains(&std::fs::read_to_string(&example).unwrap()),
        "the manual shows another example than the one that is tested"
    );
    w.owner
        .ok(
            "permission save",
            json!({ "name": "fleet/device:update", "level": "editor" }),
        )
        .await;
    w.owner
        .import("username,access\nana,project_editor@berlin")
        .await;
    let mut node = Command::new("node");
    let application = Running::start(node.arg(example).envs([
        ("ROLEBOOK_URL", http.url.as_str()),
        ("ROLEBOOK_TOKEN", text(&key["token"])),
        ("PORT", "0"),
    ]));
    let route = format!("http://127.0.0.1:{}/", application.line());
    for (person, status) in [("ana", 200), ("eli", 403), ("", 403)] {
        assert_eq!(
            http.client
                .get(&route)
                .header("x-signed-in-as", person)
                .send()
                .await
                .unwrap()
                .status(),
            status
        );
    }
}
