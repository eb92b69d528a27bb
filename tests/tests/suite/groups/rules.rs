//! Rule groups.

use super::{READ, members};
use crate::support::*;

fn rule(field: &str, value: &str) -> Value {
    json!([{ "field": field, "op": "equals", "value": value }])
}

fn moves(who: &str, department: &str) -> Value {
    json!({ "who": who, "fields": { "department": department } })
}

/// Ida is in Sales, which sees Alpha. Ola is in Ops.
async fn company(w: &World) {
    w.owner.projects(&["alpha"]).await;
    sales_and_ops(w).await;
}

async fn sales_and_ops(w: &World) {
    w.owner
        .import("username,department,region\nida,Sales,north\nola,Ops,north")
        .await;
    w.owner
        .ok(
            "group create",
            json!({ "name": "Sales", "where": rule("Department", "Sales") }),
        )
        .await;
    w.owner.grant("group:Sales", "project_viewer@alpha").await;
}

async fn in_sales(w: &World) -> Vec<String> {
    w.owner.usernames(json!({ "group": "Sales" })).await
}

#[apply(every_way)]
async fn a_mover_loses_the_old_access_at_once_and_an_undo_brings_it_back(w: World) {
    company(&w).await;
    let moved = w.owner.ok("user update", moves("ida", "Ops")).await;
    assert_eq!(
        column(&moved["effect"]["lines"], "/sentence"),
        ["ida loses view on alpha."]
    );
    assert_eq!(moved["groups"], json!([]));
    w.owner.ok("undo", undo(&moved)).await;
    assert!(w.owner.may("ida", READ).await);

    let imported = w
        .owner
        .import("username,department\nola,Sales\nnew,Sales")
        .await;
    assert_eq!(in_sales(&w).await, ["ida", "new", "ola"]);
    w.owner.ok("undo", undo(&imported)).await;
    assert_eq!(in_sales(&w).await, ["ida"]);
    w.owner.ok("history verify", json!({})).await;
}

#[apply(every_way)]
async fn a_rule_is_previewed_changed_and_undone(w: World) {
    company(&w).await;
    let matching = w
        .owner
        .ok("group matches", json!({ "where": rule("region", "north") }))
        .await;
    assert_eq!(column(&matching, "/username"), ["ida", "ola"]);
    for (conditions, expected) in [
        (rule("department", "Ops"), vec!["ola"]),
        (json!([]), vec![]),
    ] {
        let changed = w
            .owner
            .ok(
                "group update",
                json!({ "group": "Sales", "where": conditions }),
            )
            .await;
        assert_eq!(in_sales(&w).await, expected);
        w.owner.ok("undo", undo(&changed)).await;
        assert_eq!(in_sales(&w).await, ["ida"]);
    }
    let deleted = w
        .owner
        .ok("group delete", json!({ "group": "Sales" }))
        .await;
    w.owner.ok("user update", moves("ola", "Sales")).await;
    w.owner.ok("undo", undo(&deleted)).await;
    assert_eq!(in_sales(&w).await, ["ida", "ola"]);
}

#[apply(every_way)]
async fn a_plain_group_becomes_a_rule_group_and_back_by_undo(w: World) {
    company(&w).await;
    w.owner.import("username,groups\nida,Team\nola,Team").await;
    let changed = w
        .owner
        .ok(
            "group update",
            json!({ "group": "Team", "where": rule("department", "Ops") }),
        )
        .await;
    assert_eq!(w.owner.usernames(json!({ "group": "Team" })).await, ["ola"]);
    w.owner.ok("undo", undo(&changed)).await;
    let team = w
        .owner
        .ok("group members", json!({ "group": "Team" }))
        .await["items"]
        .take();
    assert_eq!(
        [
            &team[0]["by_hand"],
            &team[1]["by_hand"],
            &team[1]["by_rule"]
        ],
        [true, true, false]
    );
}

#[apply(every_way)]
async fn nobody_is_put_in_or_taken_out_by_hand(w: World) {
    company(&w).await;
    w.owner
        .fails("group add", members("Sales", &["ola"]), Code::Refused)
        .await;
    w.owner
        .fails("group remove", members("Sales", &["ida"]), Code::Refused)
        .await;
    let report = w.owner.import("username,groups\nola,Sales").await;
    assert_eq!(report["notices"][0]["row"], 2);
    w.owner
        .ok(
            "access copy",
            json!({ "from": "ola", "to": "ida", "replace": true }),
        )
        .await;
    assert_eq!(in_sales(&w).await, ["ida"]);

    let toml = w.owner.ok("export", json!({ "format": "toml" })).await;
    assert!(
        String::from_utf8(decoded(&toml))
            .unwrap()
            .contains("[[group.where]]")
    );
    assert!(
        w.owner
            .ok(
                "apply",
                json!({ "content": toml["content"], "prune": true })
            )
            .await["revision"]
            .is_null()
    );
}

#[apply(every_way)]
async fn a_help_desk_fills_no_rule_group_whose_roles_it_could_not_give(w: World) {
    let desk = company::help_desk(&w).await;
    sales_and_ops(&w).await;
    desk.ok("user update", moves("nora", "Sales")).await;
    w.owner.grant("group:Sales", "project_editor@alpha").await;
    desk.fails("user update", moves("ola", "Sales"), Code::Forbidden)
        .await;
    desk.fails("user update", moves("ida", "Ops"), Code::Forbidden)
        .await;
    let file = encoded("username,region,department\nfine,north,Ops\nsneaky,north,Sales");
    let report = desk
        .ok("import", json!({ "content": file, "skip_invalid": true }))
        .await;
    assert_eq!(
        (&report["created"], &report["errors"][0]["row"]),
        (&json!(1), &json!(3))
    );
    desk.fails(
        "group create",
        json!({ "name": "g", "where": rule("region", "south") }),
        Code::Forbidden,
    )
    .await;
}

#[apply(every_way)]
async fn a_rule_group_tells_nothing_of_a_hidden_field(w: World) {
    company(&w).await;
    let role = "[[role]]\nslug = 'clerk'\n[[role.rule]]\n\
         allow = ['rolebook/user:read', 'rolebook/group:manage', 'rolebook/history:read']\n\
         hide = ['department']";
    w.owner.apply(role).await;
    let clerk = w.hire("clerk", "clerk").await;
    let probe = json!({ "where": rule("department", "Ops") });
    clerk.fails("group matches", probe, Code::Forbidden).await;
    clerk
        .fails(
            "group create",
            json!({ "name": "g", "where": rule("department", "Ops") }),
            Code::Forbidden,
        )
        .await;
    clerk
        .fails("user list", json!({ "group": "Sales" }), Code::NotFound)
        .await;
    for (operation, input) in [
        ("user show", who("ida")),
        ("group list", json!({})),
        ("history list", json!({})),
    ] {
        let reply = clerk.ok(operation, input).await.to_string();
        assert!(!reply.contains("Sales"), "{operation}: {reply}");
    }
}

#[apply(every_way)]
async fn deleting_restoring_and_erasing_keep_a_rule_group_true(w: World) {
    company(&w).await;
    w.owner.ok("user delete", who("ida")).await;
    assert_eq!(
        w.owner.ok("user restore", who("ida")).await["groups"],
        json!(["Sales"])
    );
    w.owner.ok("user delete", who("ida")).await;
    w.owner.ok("user erase", who("ida")).await;
    assert_eq!(
        w.owner
            .ok("group members", json!({ "group": "Sales" }))
            .await["total"],
        0
    );
    w.owner.ok("history verify", json!({})).await;
}

#[test]
fn the_command_line_makes_both_kinds() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| {
        finish(
            rolebook(folder.path()).args(line.split(' ')).arg("--json"),
            PASSWORD,
        )
        .json(0)
    };
    run("init --org Acme --email root@nas --password-stdin");
    run("user create --username ida --field department=Sales --field region=north");
    run("user create --username ola --field department=Sales");
    run("group create Sales --where department=Sales --where region!=south");
    run("group create Staff");
    run("group add Staff group:Sales");
    assert_eq!(
        column(&run("user list --group Staff"), "/username"),
        ["ida"]
    );
}

#[apply(every_way)]
async fn a_rule_on_a_field_that_nobody_has_gets_a_warning(w: World) {
    company(&w).await;
    for (field, warnings) in [("region", 0), ("departmnet", 1)] {
        let made = w
            .owner
            .ok(
                "group create",
                json!({ "name": field, "where": rule(field, "x") }),
            )
            .await;
        assert_eq!(made["warnings"].as_array().unwrap().len(), warnings);
    }
}
