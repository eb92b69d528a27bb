//! Webhooks, against a receiver that checks their signatures with the standardwebhooks package.

use crate::support::*;

async fn receiver(w: &World, path: &str, topics: Value) -> (Running, Value) {
    let mut receiver = Running::python("tests/peers/webhook_receiver.py", &[]);
    let create =
        json!({ "url": format!("http://127.0.0.1:{}{path}", receiver.line()), "topics": topics });
    w.owner
        .fails("webhook create", create.clone(), Code::Refused)
        .await;
    w.owner
        .ok(
            "settings update",
            json!({ "private_webhook_targets": true }),
        )
        .await;
    let webhook = w.owner.ok("webhook create", create).await;
    receiver.tell(text(&webhook["secret"]));
    (receiver, webhook)
}

#[apply(on_both_databases)]
async fn a_delivery_is_signed_and_retried_until_it_arrives(w: World) {
    let (receiver, webhook) = receiver(&w, "/flaky", json!(["people"])).await;
    let made = w
        .owner
        .ok("user create", json!({ "email": "ida@example.test" }))
        .await;
    w.owner.projects(&["not-a-person"]).await;
    let log = async || {
        w.owner
            .ok("webhook deliveries", json!({ "id": webhook["id"] }))
            .await
    };
    // Each attempt is made by a process of its own, since the outbox must outlive them.
    for (attempts, state, outcome) in [
        (1, "waiting", "HTTP 503"),
        (2, "waiting", "HTTP 503"),
        (3, "sent", "HTTP 204"),
    ] {
        let other = w.reopen().await;
        let (one, two) = tokio::join!(other.deliver_due(), w.engine.deliver_due());
        one.and(two).unwrap();
        let (received, logged) = (receiver.json(), log().await);
        assert_eq!(
            (&received["id"], &received["event"]["type"]),
            (&logged["items"][0]["id"], &json!("person.created"))
        );
        assert_eq!(
            received["event"]["data"]["items"],
            json!([{ "person_id": made["id"], "status": "active" }])
        );
        assert_eq!(
            (
                &logged["total"],
                &logged["items"][0]["attempts"],
                &logged["items"][0]["state"]
            ),
            (&json!(1), &json!(attempts), &json!(state))
        );
        assert!(text(&logged["items"][0]["outcome"]).starts_with(outcome));
        w.pass(20);
    }
    assert!(!w.stored_bytes().await.contains(text(&webhook["secret"])));
}

#[tokio::test(flavor = "multi_thread")]
async fn redirects_are_not_followed_and_the_allowance_is_judged_at_delivery() {
    let w = World::new(Way::Sqlite).await;
    let (receiver, webhook) = receiver(&w, "/moved", json!(["people"])).await;
    let outcome = async || {
        w.engine.deliver_due().await.unwrap();
        text(
            &w.owner
                .ok("webhook deliveries", json!({ "id": webhook["id"] }))
                .await["items"][0]["outcome"],
        )
        .to_owned()
    };
    w.owner.add(&["ida"]).await;
    assert!(outcome().await.contains("redirects are not followed"));
    assert_eq!(receiver.json()["path"], "/moved");
    w.owner
        .ok(
            "settings update",
            json!({ "private_webhook_targets": false }),
        )
        .await;
    w.pass(60);
    assert!(outcome().await.contains("private network"));
}

#[tokio::test(flavor = "multi_thread")]
async fn leaving_a_project_cancels_requests_there_and_tells_applications() {
    let w = World::new(Way::Remote).await;
    w.owner.projects(&["a"]).await;
    let bo = w.hire("bo", "project_viewer@a").await;
    let request = bo
        .ok(
            "request access",
            json!({ "role": "project_editor", "project": "a", "reason": "work" }),
        )
        .await;
    let (receiver, _) = receiver(&w, "/", json!(["access", "requests"])).await;
    w.owner
        .ok("grant remove", grant("bo", "project_viewer@a"))
        .await;
    let received = json!([receiver.json(), receiver.json(), receiver.json()]);
    assert_eq!(
        sorted(column(&received, "/event/type")),
        [
            "access.removed_from_project",
            "access.revoked",
            "request.cancelled"
        ]
    );
    assert_eq!(
        bo.ok("request show", json!({ "id": request["id"] })).await["state"],
        "cancelled"
    );
}
