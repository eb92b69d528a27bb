//! Custom roles, explanations, previews and access as code.

use crate::support::{company::BLOG, *};

#[apply(every_way)]
async fn filters_and_hidden_fields_decide_and_explain(w: World) {
    w.owner.apply(BLOG).await;
    w.owner
        .import("username,groups,access\nana,writers,project_viewer@blog")
        .await;
    w.owner.grant("group:writers", "contributor@blog").await;
    let own = w
        .owner
        .check(
            "ana",
            "blog/article:update@blog",
            json!({ "authoredBy": "ANA" }),
        )
        .await;
    assert_eq!(
        (&own["allowed"], &own["hidden_fields"]),
        (&json!(true), &json!(["cost"]))
    );
    let other = w
        .owner
        .check(
            "ana",
            "blog/article:update@blog",
            json!({ "authoredBy": "bo" }),
        )
        .await;
    assert!(
        other["allowed"] == false
            && text(&other["reasons"][0]).contains("filter failed on \u{201c}authoredBy is")
    );

    let read = w
        .owner
        .check("ana", "blog/article:read@blog", Value::Null)
        .await;
    assert_eq!(
        column(&read["paths"][1]["steps"], "/name"),
        [
            "ana",
            "writers",
            "Contributor",
            "Project Viewer",
            "blog/article:read"
        ]
    );
    let filter = w
        .owner
        .ok(
            "access filter",
            json!({ "who": "ana", "permission": "blog/article:update", "project": "blog" }),
        )
        .await;
    assert_eq!(
        filter["any_of"][0]["all_of"],
        json!([{ "field": "authoredBy", "op": "equals", "value": "ana", "ignore_case": true }])
    );
    let able = w
        .owner
        .ok(
            "access who-can",
            json!({ "permission": "blog/article:update", "project": "blog" }),
        )
        .await;
    assert_eq!(
        (
            column(&able, "/holder/name"),
            &able["items"][0]["conditional"]
        ),
        (vec!["ana", "Olga"], &json!(true))
    );

    w.owner.grant("ana", "project_editor@blog").await;
    assert_eq!(
        w.owner
            .check(
                "ana",
                "blog/article:update@blog",
                json!({ "authoredBy": "ana" })
            )
            .await["hidden_fields"],
        json!([])
    );
    w.owner.ok("user suspend", who("ana")).await;
    assert_eq!(
        w.owner
            .check("ana", "blog/article:read@blog", Value::Null)
            .await["reasons"][0],
        "This person is suspended."
    );
}

#[apply(every_way)]
async fn a_placeholder_without_a_value_matches_nothing(w: World) {
    let rule = json!({
        "allow": ["rolebook/user:read"],
        "where": [{ "field": "region", "op": "not_equals", "value": "${user.region}" }],
    });
    w.owner
        .ok(
            "role create",
            json!({ "slug": "elsewhere", "rules": [rule] }),
        )
        .await;
    w.owner
        .import("username,region\nnora,north\nsam,south\nnowhere,")
        .await;
    let reader = w.hire("reader", "elsewhere").await;
    assert_eq!(reader.ok("user list", json!({})).await["total"], 0);
    reader.fails("user show", who("nora"), Code::NotFound).await;
    let check = w
        .owner
        .check("reader", "rolebook/user:read", json!({ "region": "north" }))
        .await;
    assert_eq!(
        (&check["allowed"], &check["unresolved"]),
        (&json!(false), &json!(["${user.region}"]))
    );

    let moved = w
        .owner
        .ok(
            "user update",
            json!({ "who": "reader", "fields": { "region": "north" } }),
        )
        .await;
    assert_eq!(
        moved["effect"]["lines"][0]["permissions"],
        json!(["rolebook/user:read"])
    );
    assert_eq!(reader.usernames(json!({})).await, ["sam"]);
}

#[apply(every_way)]
async fn unsound_roles_are_refused(w: World) {
    for (slug, inherits) in [("c", json!([])), ("b", json!(["c"])), ("a", json!(["b"]))] {
        w.owner
            .ok("role create", json!({ "slug": slug, "inherits": inherits }))
            .await;
    }
    let looped = w
        .owner
        .fails(
            "role update",
            json!({ "role": "c", "inherits": ["a"] }),
            Code::Refused,
        )
        .await;
    assert!(looped.message.contains("c → a → b → c"), "{looped}");
    for (field, value) in [
        ("inherits", json!(["account_admin"])),
        ("may_assign", json!(["owner"])),
        ("rules", json!([{ "allow": ["rolebook/user:delete"] }])),
    ] {
        assert_eq!(
            w.owner
                .fails(
                    "role update",
                    json!({ "role": "c", field: value }),
                    Code::Refused
                )
                .await
                .field
                .as_deref(),
            Some(field)
        );
    }
    w.owner
        .fails(
            "role update",
            json!({ "role": "visitor", "rules": [{ "allow": ["rolebook/user:read"] }] }),
            Code::Refused,
        )
        .await;
    let by_name = json!([
        {
            "allow": ["rolebook/user:read"],
            "where": [{ "field": "team", "op": "equals", "value": "${user.name}" }],
        },
    ]);
    assert!(
        text(
            &w.owner
                .ok("role update", json!({ "role": "c", "rules": by_name }))
                .await["warnings"][0]
        )
        .contains("edit their own name")
    );
}

#[apply(every_way)]
async fn the_visitors_permissions_reach_everyone_active(w: World) {
    w.owner.apply(BLOG).await;
    w.owner
        .import("username,status\nbo,active\ncy,suspended")
        .await;
    assert!(!w.owner.may("visitor", "blog/article:read").await);
    w.owner
        .ok(
            "role update",
            json!({ "role": "visitor", "rules": [{ "allow": ["blog/article:read"] }] }),
        )
        .await;
    for (person, allowed) in [("visitor", true), ("bo", true), ("cy", false)] {
        assert_eq!(w.owner.may(person, "blog/article:read").await, allowed);
    }
}

#[apply(every_way)]
async fn holders_include_groups_and_inheritance_and_say_how(w: World) {
    w.owner.apply(BLOG).await;
    w.owner
        .import(
            "username,groups,access\ndirect,,project_viewer@a\ngrouped,ops,\nheir,,contributor@a",
        )
        .await;
    w.owner.grant("group:ops", "project_viewer@a").await;
    let holders = w
        .owner
        .ok("role holders", json!({ "role": "project_viewer" }))
        .await;
    let how = [
        "Project Viewer on a",
        "Project Viewer on a, through the group ops",
        "Contributor on a, which inherits Project Viewer",
    ];
    assert_eq!(column(&holders, "/how/0"), how);

    w.owner
        .fails(
            "role delete",
            json!({ "role": "contributor" }),
            Code::ReplacementRequired,
        )
        .await;
    w.owner
        .ok(
            "role create",
            json!({ "slug": "author", "copy_of": "contributor" }),
        )
        .await;
    let replaced = w
        .owner
        .ok(
            "role delete",
            json!({ "role": "contributor", "replacement": "author" }),
        )
        .await;
    assert_eq!(
        (
            &replaced["effect"]["people"],
            &w.owner.person("heir").await["role"]["slug"]
        ),
        (&json!(0), &json!("author"))
    );
}

#[apply(every_way)]
async fn previews_are_net_and_change_nothing(w: World) {
    w.owner
        .import(
            "username,groups,access\nana,ops,project_editor@berlin\nbo,ops,\ncy,ops,\
             project_viewer@oslo",
        )
        .await;
    let before = w.revision().await;
    let preview = w
        .owner
        .dry("grant add", grant("group:ops", "project_viewer@berlin"))
        .await
        .unwrap();
    assert_eq!(
        column(&preview["effect"]["lines"], "/sentence"),
        ["2 people gain view on berlin."]
    );
    let everywhere = w
        .owner
        .dry("grant add", grant("cy", "project_viewer"))
        .await
        .unwrap();
    assert_eq!(
        column(&everywhere["effect"]["lines"], "/sentence"),
        ["cy gains view everywhere but oslo."]
    );
    assert_eq!(
        (w.revision().await, &preview["revision"]),
        (before, &Value::Null)
    );

    let compared = w
        .owner
        .ok("access compare", json!({ "left": "ana", "right": "cy" }))
        .await;
    assert_eq!(
        compared["places"][1]["only_left"],
        json!(["rolebook/project:read", "rolebook/project:contribute"])
    );
    w.owner
        .ok(
            "access copy",
            json!({ "from": "ana", "to": "cy", "replace": true }),
        )
        .await;
    assert_eq!(
        column(&w.owner.person("cy").await["projects"], "/name"),
        ["berlin"]
    );
}

const ACCESS: &str = r#"
[[project]]
slug = "blog"
name = "The Blog"
default_role = "project_viewer"

[[group]]
name = "Writers"
members = ["ana"]

[[grant]]
to = "group:Writers"
role = "contributor"
project = "blog"
until = "2999-01-01"
"#;

#[apply(every_way)]
async fn access_as_code_is_idempotent_and_round_trips(w: World) {
    w.owner.add(&["ana"]).await;
    let file = format!("{BLOG}{ACCESS}");
    assert_eq!(
        w.owner
            .dry("apply", json!({ "content": encoded(&file) }))
            .await
            .unwrap()["change_count"],
        8
    );
    w.owner.apply(&file).await;
    assert_eq!(w.owner.apply(&file).await["change_count"], 0);

    let exported = w.owner.ok("export", json!({ "format": "toml" })).await;
    assert_eq!(
        w.owner
            .ok(
                "apply",
                json!({ "content": exported["content"], "prune": true })
            )
            .await["change_count"],
        0
    );
    let other = World::new(Way::Sqlite).await;
    other.owner.add(&["ana"]).await;
    other
        .owner
        .ok("apply", json!({ "content": exported["content"] }))
        .await;
    assert_eq!(
        other.owner.ok("export", json!({ "format": "toml" })).await["content"],
        exported["content"]
    );

    w.owner.ok("role create", json!({ "slug": "spare" })).await;
    w.owner.grant("ana", "project_editor@blog").await;
    assert_eq!(w.owner.apply(&file).await["change_count"], 0);
    assert_eq!(
        w.owner
            .ok("apply", json!({ "content": encoded(BLOG), "prune": true }))
            .await["summary"],
        "Deleted the role spare."
    );
    w.owner
        .ok("apply", json!({ "content": encoded(&file), "prune": true }))
        .await;
    assert!(!w.owner.may("ana", "rolebook/project:contribute@blog").await);
}

#[tokio::test(flavor = "multi_thread")]
async fn errors_in_a_file_give_its_line_and_a_suggestion() {
    let w = World::new(Way::Sqlite).await;
    let mistakes = [
        (
            "allow = [\"blog/article:update\"]",
            "allow = [\"blog/article:updte\"]",
            19,
            "blog/article:update",
        ),
        (
            "[\"project_viewer\"]",
            "[\"project_veiwer\"]",
            16,
            "project_viewer",
        ),
        ("inherits =", "inherit =", 16, "inherits"),
        ("op = \"equals\"", "op = \"equal\"", 20, "equals"),
    ];
    for (right, wrong, line, suggestion) in mistakes {
        let error = w
            .owner
            .fails(
                "apply",
                json!({
                    "content": encoded(BLOG.replace(right, wrong)),
                    "file_name": "roles.toml",
                }),
                Code::Invalid,
            )
            .await;
        assert!(
            error.message.starts_with(&format!("roles.toml:{line}: ")),
            "{error}"
        );
        assert!(
            error
                .message
                .ends_with(&format!("Did you mean \u{201c}{suggestion}\u{201d}?")),
            "{error}"
        );
    }
    assert_eq!(w.revision().await, 1);
}

#[apply(every_way)]
async fn a_replacement_takes_a_roles_place_in_other_roles(w: World) {
    let file = "[[role]]\nslug = 'old'\n[[role]]\nslug = 'new'\ninherits = \
                ['old']\n[[role]]\nslug = 'lead'\ninherits = ['old']\nmay_assign = ['old', \
                'new']\ncan_approve = true\napprover_for = ['old']";
    w.owner.apply(file).await;
    let refusal = w
        .owner
        .fails(
            "role delete",
            json!({ "role": "old", "replacement": "account_admin" }),
            Code::Refused,
        )
        .await;
    assert!(refusal.message.contains("account_admin"));

    w.owner
        .ok(
            "role delete",
            json!({ "role": "old", "replacement": "new" }),
        )
        .await;
    let lead = w.owner.ok("role show", json!({ "role": "lead" })).await;
    for list in ["inherits", "may_assign", "approver_for"] {
        assert_eq!(lead[list], json!(["new"]), "{list}");
    }
    assert_eq!(
        w.owner.ok("role show", json!({ "role": "new" })).await["inherits"],
        json!([])
    );
}
