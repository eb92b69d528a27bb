//! Erasing a person's data, wherever it has got to.

use rolebook_client::CallOptions;
use sqlx::Connection;

use crate::support::*;

fn undo(change: &Value) -> Value {
    json!({ "revision": change["revision"] })
}

#[apply(every_way)]
async fn erasing_leaves_no_trace_and_history_still_verifies(w: World) {
    let person = json!({
        "email": "zyx@example.test",
        "username": "zyxuser",
        "name": "Zyx Name",
        "phone": "zyx-phone",
        "external_id": "zyx-id",
        "fields": { "note": "zyx-note" },
        "password": PASSWORD,
    });
    let keyed = rolebook_client::CallOptions {
        idempotency_key: Some("once".to_owned()),
        ..Default::default()
    };
    let made = w
        .owner
        .0
        .call_with("user create", person, keyed)
        .await
        .unwrap();
    w.owner
        .ok(
            "grant add",
            json!({ "holder": "zyxuser", "role": "account_admin", "reason": "zyx-reason" }),
        )
        .await;
    let zyx = w.log_in("zyxuser", PASSWORD).await.unwrap();
    zyx.ok("my update", json!({ "name": "Zyx Later" })).await;
    zyx.ok(
        "my set-profile",
        json!({ "bio": "zyx-bio", "published": true }),
    )
    .await;
    zyx.ok("key create", json!({ "who": "zyxuser", "name": "zyx-key" }))
        .await;
    zyx.add(&["bo"]).await;
    let request = zyx
        .ok(
            "request expense",
            json!({ "title": "zyx-title", "amount": "1", "currency": "EUR" }),
        )
        .await;
    w.owner
        .ok(
            "request comment",
            json!({ "id": request["id"], "comment": "Dear Zyx" }),
        )
        .await;
    assert!(w.log_in("zyx@example.test", "wrong").await.is_err());
    let other_process = w.reopen().await;

    w.owner
        .fails("user erase", who("zyxuser"), Code::Refused)
        .await;
    let deleted = w.owner.ok("user delete", who("zyxuser")).await;
    let erased = w.owner.ok("user erase", who("zyxuser")).await;
    let stored = w.stored_bytes().await;
    for trace in [
        "zyx@",
        "zyxuser",
        "Zyx N",
        "Zyx L",
        "zyx-phone",
        "zyx-id",
        "zyx-note",
        "zyx-reason",
        "zyx-bio",
        "zyx-key",
        "zyx-title",
        "Dear Zyx",
    ] {
        assert!(!stored.contains(trace), "{trace} is still stored");
    }
    w.owner.ok("history verify", json!({})).await;
    assert_eq!(
        w.owner.ok("history list", json!({ "subject": "bo" })).await["items"][0]["actor"],
        "An erased person"
    );
    assert_eq!(
        records(&other_process.state().await.unwrap().directory),
        records(&w.engine.state().await.unwrap().directory)
    );
    for change in [&erased, &deleted] {
        w.owner.fails("undo", undo(change), Code::Refused).await;
    }
    w.owner
        .fails("user restore", json!({ "who": made["id"] }), Code::Refused)
        .await;
    w.owner
        .ok("user create", json!({ "email": "zyx@example.test" }))
        .await;
}

#[apply(every_way)]
async fn people_whose_import_was_undone_are_erased_one_by_one_or_all_at_once(w: World) {
    let ada = w.hire("ada", "account_admin").await;
    let file = "email,name,groups,access\none@zyx.test,Zyx \
                One,crew,project_viewer\ntwo@zyx.test,Zyx Two,,\nthree@zyx.test,Zyx Three,,";
    let imported = ada.import(file).await;
    let undone = ada.ok("undo", undo(&imported)).await;
    let bea = company::beta(&w).await;
    bea.fails("user erase", who("one@zyx.test"), Code::NotFound)
        .await;
    bea.fails("history erase", undo(&imported), Code::NotFound)
        .await;

    assert!(ada.ok("user erase", who("ONE@zyx.test")).await["revision"].is_u64());
    let stored = w.stored_bytes().await;
    assert!(
        !stored.contains("one@zyx") && !stored.contains("Zyx One") && stored.contains("Zyx Two")
    );
    ada.fails("undo", undo(&undone), Code::Refused).await;

    // Erasing someone who was imported again reaches their first, undone account too.
    ada.import("email\ntwo@zyx.test").await;
    ada.ok("user delete", who("two@zyx.test")).await;
    ada.ok("user erase", who("two@zyx.test")).await;
    assert!(!w.stored_bytes().await.contains("Zyx Two"));

    ada.ok("history erase", undo(&imported)).await;
    assert!(!w.stored_bytes().await.contains("@zyx.test"));
    assert_eq!(
        ada.ok("history list", json!({})).await["items"][0]["summary"],
        "Erased 1 person."
    );
    ada.fails("history erase", undo(&imported), Code::NotFound)
        .await;
    w.system.ok("history verify", json!({})).await;
}

#[apply(every_way)]
async fn an_undo_that_was_undone_leaves_nobody_to_erase(w: World) {
    let imported = w.owner.import("username\nbo").await;
    w.owner
        .ok("undo", undo(&w.owner.ok("undo", undo(&imported)).await))
        .await;
    w.owner
        .fails("history erase", undo(&imported), Code::NotFound)
        .await;
    w.owner.fails("user erase", who("bo"), Code::Refused).await;
}

#[apply(every_way)]
async fn another_organisations_invitation_does_not_block_an_erasure(w: World) {
    let (bea, ada) = (
        company::beta(&w).await,
        w.hire("ada", "account_admin").await,
    );
    ada.ok("user create", json!({ "email": "zyx@example.test" }))
        .await;
    bea.ok("invite create", json!({ "people": ["zyx@example.test"] }))
        .await;
    ada.ok("user delete", who("zyx@example.test")).await;
    ada.ok("user erase", who("zyx@example.test")).await;
    assert_eq!(bea.ok("invite list", json!({})).await["total"], 0);
    assert!(!w.stored_bytes().await.contains("zyx@"));
    w.system.ok("history verify", json!({})).await;
}

#[apply(on_both_databases)]
async fn the_outbox_forgets_every_address_that_they_had(w: World) {
    let mailbox = company::Mailbox::set_up(&w).await;
    w.system
        .ok(
            "settings update",
            json!({ "public_url": "https://id.example.test", "sign_up": "acme" }),
        )
        .await;
    w.anonymous
        .ok(
            "auth sign-up",
            json!({ "email": "ZYX@first.test", "name": "Zyx Name" }),
        )
        .await;
    mailbox.code(&w, "ZYX@first.test", "Confirm").await;
    w.owner
        .import("username,email,access\nzyxuser,zyx@first.test,account_admin")
        .await;
    // A notice to them about someone else's request.
    w.hire("bo", "project_viewer")
        .await
        .ok(
            "request access",
            json!({ "role": "project_editor", "reason": "r" }),
        )
        .await;
    w.engine.deliver_due().await.unwrap();
    w.owner
        .ok(
            "user update",
            json!({ "who": "zyxuser", "email": "zyx@second.test" }),
        )
        .await;

    w.owner.ok("user delete", who("zyxuser")).await;
    w.owner.ok("user erase", who("zyxuser")).await;
    let stored = w.stored_bytes().await.to_lowercase();
    assert!(!stored.contains("zyx@") && !stored.contains("zyx name"));
    assert_eq!(
        column(&w.owner.ok("mail list", json!({})).await, "/to"),
        [OWNER]
    );
}

#[apply(on_both_databases)]
async fn an_erasure_leaves_other_peoples_retries_and_throttles_alone(w: World) {
    let create = async |name: &str| {
        let options = CallOptions {
            idempotency_key: Some(name.to_owned()),
            ..CallOptions::default()
        };
        w.owner
            .0
            .call_with("user create", json!({ "username": name }), options)
            .await
            .unwrap()
    };
    let (bo, zyx) = (create("bo").await, create("zyxuser").await);
    for _ in 0..5 {
        assert!(w.log_in("bo", "a wrong guess").await.is_err());
    }
    // A failure that lies ahead keeps the wait going, however long the erasure takes.
    run_sql(
        &w.location,
        &format!("UPDATE throttles SET last_at = '{}'", w.in_days(1)),
    )
    .await;
    w.owner.ok("user delete", who("zyxuser")).await;
    w.owner.ok("user erase", who("zyxuser")).await;

    assert_eq!(
        w.log_in("bo", "a wrong guess").await.err().unwrap().code,
        Code::Throttled
    );
    assert_eq!(create("bo").await, bo);
    let repeated = create("zyxuser").await;
    assert_eq!(repeated["revision"], zyx["revision"]);
    assert!(!repeated.to_string().contains("zyxuser"));
    w.owner
        .fails("user show", who("zyxuser"), Code::NotFound)
        .await;
}

#[tokio::test(flavor = "multi_thread")]
async fn postgres_table_files_lose_the_bytes() {
    let w = World::new(Way::Postgres).await;
    let files_holding = async |text: &str| {
        let mut connection = sqlx::PgConnection::connect(&w.location).await.unwrap();
        sqlx::raw_sql("CHECKPOINT")
            .execute(&mut connection)
            .await
            .unwrap();
        let count = "SELECT count(*) FROM pg_class WHERE relkind IN ('r', 'i', 't') AND NOT \
                     relisshared AND position($1::bytea IN \
                     pg_read_binary_file(pg_relation_filepath(oid))) > 0";
        sqlx::query_scalar::<_, i64>(count)
            .bind(text.as_bytes())
            .fetch_one(&mut connection)
            .await
            .unwrap()
    };
    w.owner
        .ok(
            "user create",
            json!({ "email": "zyx@example.test", "name": "Zyx Name" }),
        )
        .await;
    w.owner.ok("user delete", who("zyx@example.test")).await;
    run_sql(&w.location, "ANALYZE").await;
    assert!(files_holding("zyx@example.test").await >= 3);

    let erased = w.owner.ok("user erase", who("zyx@example.test")).await;
    assert!(erased["warnings"].to_string().contains("write-ahead log"));
    assert_eq!(
        (
            files_holding("zyx@example.test").await,
            files_holding("Zyx Name").await
        ),
        (0, 0),
        "{}",
        erased["warnings"]
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn the_admin_is_told_of_the_automatic_backups_and_can_replace_them() {
    let w = World::new(Way::Sqlite).await;
    w.owner.add(&["zyx"]).await;
    w.engine.maintain().await.unwrap();
    w.owner.ok("user delete", who("zyx")).await;
    let preview = w.owner.dry("user erase", who("zyx")).await.unwrap();
    assert!(text(&preview["warnings"][0]).starts_with("1 automatic backup may still hold"));
    assert_eq!(
        w.owner.ok("user erase", who("zyx")).await["warnings"],
        preview["warnings"]
    );

    let would_return = async || {
        let backups = w.owner.ok("backups list", json!({})).await;
        assert_eq!(backups["total"], 1);
        let preview = w
            .owner
            .dry(
                "restore",
                json!({ "automatic": backups["items"][0]["name"] }),
            )
            .await
            .unwrap();
        preview["returning_people"]["count"].clone()
    };
    w.owner.dry("backups replace", json!({})).await.unwrap();
    assert_eq!(would_return().await, 1);
    assert_eq!(w.owner.ok("backups replace", json!({})).await["deleted"], 1);
    assert_eq!(would_return().await, 0);
}
