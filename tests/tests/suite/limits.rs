//! Oversized inputs are refused without the write lock.

use rolebook_engine::Location;

use crate::support::*;

/// With the lock held elsewhere, an input that got as far as asking for it would fail as
/// `unavailable`.
#[apply(every_way)]
async fn oversized_inputs_are_refused_while_another_program_holds_the_write_lock(w: World) {
    let store = rolebook_store::Store::open(Location::parse(&w.location), false)
        .await
        .unwrap();
    let _lock = store.write().await.unwrap();
    let huge = "x".repeat(3_000_000);
    let many_fields: Value = (0..20_000)
        .map(|number| (format!("f{number}"), "v"))
        .collect();
    let inputs = [
        (
            "grant add",
            json!({ "holder": OWNER, "role": huge }),
            "role",
        ),
        ("role create", json!({ "slug": "r", "name": huge }), "name"),
        (
            "role create",
            json!({ "slug": "r", "rules": [{ "allow": [huge] }] }),
            "allow",
        ),
        (
            "role create",
            json!({ "slug": "r", "inherits": vec!["a"; 20_000] }),
            "inherits",
        ),
        (
            "user create",
            json!({ "username": "bo", "fields": many_fields }),
            "fields",
        ),
        (
            "user create",
            json!({ "username": "bo", "fields": { &huge: "v" } }),
            "fields",
        ),
        ("user create", json!({ &huge: "v" }), "input"),
        ("user bulk", json!({ "action": huge }), "action"),
        (
            "apply",
            json!({
                "content": encoded(format!(
                    "[[role]]\nslug = 'r'\ninherits = ['{}']",
                    &huge[..2_000_000]
                )),
            }),
            "content",
        ),
    ];
    for (operation, input, field) in inputs {
        let refusal = w.owner.fails(operation, input, Code::Invalid).await;
        assert_eq!(refusal.field.as_deref(), Some(field), "{refusal}");
        assert!(
            refusal.message.len() < 200 && refusal.message.contains(",000"),
            "{:.300}",
            refusal.message
        );
    }
    if w.server.is_some() {
        let scim = w.http().with("authorization", &w.owner.authorization());
        scim.send("POST /scim/v2/Users", json!({ "userName": huge }))
            .await
            .json(400);
        let patch = json!({ "Operations": vec![json!({ "op": "add" }); 5001] });
        scim.send(
            &format!(
                "PATCH /scim/v2/Users/{}",
                text(&w.owner.person(OWNER).await["id"])
            ),
            patch,
        )
        .await
        .json(400);
    }
}

#[apply(every_way)]
async fn an_oversized_row_fails_alone_and_is_not_quoted(w: World) {
    let file = format!(
        "username,access\nbo,{}\ncy,project_viewer",
        "x".repeat(2_000_000)
    );
    let imported = w
        .owner
        .ok(
            "import",
            json!({ "content": encoded(file), "skip_invalid": true }),
        )
        .await;
    assert_eq!(
        imported["errors"],
        json!([{ "row": 2, "message": "A name in this row is longer than 1,000 characters." }])
    );
    assert_eq!(imported["created"], 1);
}

#[apply(on_both_databases)]
async fn a_row_whose_roles_and_projects_multiply_to_billions_is_refused(w: World) {
    let names = Vec::from_iter((0..50_000).map(|number| format!("n{number}"))).join("|");
    let content = encoded(format!("username,role,projects\nbo,{names},{names}"));
    let refusal = w
        .owner
        .fails("import", json!({ "content": content }), Code::InvalidRows)
        .await;
    assert!(text(&refusal.details["errors"][0]["message"]).contains("10,000 roles"));
}
