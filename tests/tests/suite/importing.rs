//! Importing people into a directory, and exports that come back unchanged.

use proptest::{prelude::*, sample::select};

use crate::support::*;

#[apply(every_way)]
async fn importing_is_all_or_nothing_and_twice_changes_nothing(w: World) {
    let file = "email,name,Employee \
                ID,Password,start\nana@example.test,Ana,0042,hunter2-secret,31/01/2024\nana@\
                example.test,Ana,0042,x,\nbo@example.test,Bo,,,02/03/2024\nBO@example.test,\
                Another Bo,,hunter2-secret,\nnot an address,Cy,,,";
    let refused = w
        .owner
        .fails(
            "import",
            json!({ "content": encoded(file) }),
            Code::InvalidRows,
        )
        .await;
    assert_eq!(
        refused.details["errors"]
            .as_array()
            .unwrap()
            .iter()
            .map(|error| &error["row"])
            .collect::<Vec<_>>(),
        [5, 6]
    );
    assert_eq!(w.revision().await, 1);

    let skipping = json!({ "content": encoded(file), "skip_invalid": true });
    let done = w.owner.ok("import", skipping.clone()).await;
    assert_eq!(
        [
            &done["created"],
            &done["skipped"],
            &done["notices"][0]["row"],
            &done["revision"]
        ],
        [2, 2, 3, 2]
    );
    assert_eq!(
        w.owner.person("ana@example.test").await["fields"],
        json!({ "employee_id": "0042", "start": "2024-01-31" })
    );
    let to_mend = String::from_utf8(decoded(&done["failed_rows"])).unwrap();
    assert!(!format!("{done}{to_mend}{}", w.stored_bytes().await).contains("hunter2"));
    w.owner
        .fails(
            "import",
            json!({ "content": encoded(file), "map_column": { "Password": "note" } }),
            Code::Refused,
        )
        .await;
    assert_eq!(
        w.owner.ok("import", skipping).await["revision"],
        Value::Null
    );
    let mended = w
        .owner
        .import(
            to_mend
                .replace("not an address", "cy@example.test")
                .replace("BO@", "bo2@"),
        )
        .await;
    assert_eq!(
        (
            &mended["created"],
            &w.owner.person("cy@example.test").await["fields"]
        ),
        (&json!(2), &json!({}))
    );

    w.owner
        .import("external_id,email\nE1,ana@example.test")
        .await;
    let moved = w
        .owner
        .import("external_id,email,name,employee id\nE1,ana@new.test,,")
        .await;
    assert_eq!(
        moved["people"][0]["changes"],
        json!([{ "field": "email", "before": "ana@example.test", "after": "ana@new.test" }])
    );
    assert_eq!(w.owner.person("E1").await["name"], "Ana");
}

#[apply(every_way)]
async fn a_foreign_role_gives_nothing_until_its_mapping_is_confirmed(w: World) {
    let file = encoded(
        "Wer,role,projects\numa,superadmin,\neli,Project User,Alpha Site;beta\ngus,Read only,",
    );
    let unmapped = w
        .owner
        .ok(
            "import",
            json!({ "content": file, "map_column": { "Wer": "username" } }),
        )
        .await;
    assert_eq!(
        column(&unmapped["foreign_roles"], "/proposed"),
        ["account_admin", "project_editor", "project_viewer"]
    );
    assert_eq!(
        (
            &unmapped["projects_created"],
            &w.owner.person("uma").await["access"]
        ),
        (&json!([]), &json!([]))
    );
    let mapped = |to: &str| {
        json!({
            "content": file,
            "map_column": { "Wer": "username" },
            "map_role": {
                "superadmin": to,
                "project user": "project_editor",
                "Read only": "project_viewer",
            },
        })
    };
    w.owner
        .fails("import", mapped("owner"), Code::Refused)
        .await;
    assert_eq!(
        w.owner.ok("import", mapped("account_admin")).await["projects_created"],
        json!(["alpha-site", "beta"])
    );
    assert!(
        w.owner.may("uma", "rolebook/user:create").await
            && w.owner.may("eli", "rolebook/project:contribute@beta").await
    );
    // A project role without a project must not widen to all of them.
    assert!(!w.owner.may("gus", "rolebook/project:read@beta").await);

    let realm = json!({
        "realm": "old",
        "groups": [
            { "name": "EU", "realmRoles": ["operator"], "subGroups": [{ "name": "ops" }] },
            { "name": "US", "subGroups": [{ "name": "ops" }] },
        ],
        "users": [
            {
                "username": "kim",
                "enabled": true,
                "groups": ["/EU/ops"],
                "realmRoles": ["default-roles-old"],
                "credentials": [{ "secretData": "salty-hash" }],
                "attributes": { "region": ["north"] },
            },
            { "username": "service-account-x", "serviceAccountClientId": "x" },
        ],
    });
    let imported = w.owner.import(realm.to_string()).await;
    assert_eq!(
        (
            column(&imported["foreign_roles"], "/name"),
            sorted(column(&imported["groups_created"], ""))
        ),
        (vec!["operator"], vec!["EU", "US", "ops (EU)", "ops (US)"])
    );
    assert_eq!(
        (&imported["created"], &w.owner.person("kim").await["fields"]),
        (&json!(1), &json!({ "region": "north" }))
    );
    assert!(!w.stored_bytes().await.contains("salty-hash"));
}

#[apply(every_way)]
async fn an_export_is_inert_in_a_spreadsheet_and_follows_the_view(w: World) {
    w.owner
        .ok(
            "user create",
            json!({ "username": "calc", "name": "=2+3", "phone": "+47 555 0100" }),
        )
        .await;
    let mut file = "username,access\n".to_owned();
    for n in 0..120 {
        file.push_str(&format!("u{n},project_viewer@a\n"));
    }
    w.owner.import(file).await;
    let export = async |input: Value| {
        String::from_utf8(decoded(&w.owner.ok("export", input).await)).unwrap()
    };
    let csv = export(json!({ "format": "csv", "search": "calc" })).await;
    assert_eq!(
        csv,
        "\u{feff}email,username,name,phone,external_id,status,groups,access\r\n,calc,'=2+3,'+47 \
         555 0100,,active,,\r\n"
    );
    let other = World::new(Way::Sqlite).await;
    other.owner.import(csv).await;
    let back = other.owner.person("calc").await;
    assert_eq!([&back["name"], &back["phone"]], ["=2+3", "+47 555 0100"]);
    let grid =
        export(json!({ "format": "csv", "table": "access", "project": "a", "sort": "name" })).await;
    assert_eq!(
        (grid.lines().count(), grid.lines().nth(1)),
        (121, Some("u0,,active,,project_viewer"))
    );
}

#[test]
fn export_then_import_is_the_identity() {
    let awkward = || {
        prop::collection::vec(
            select(vec![
                "=",
                "+",
                "-",
                "@",
                "'",
                "\"",
                ",",
                ";",
                "\n",
                "\t",
                " ",
                "|",
                "é",
                "名",
                "007",
                "a",
                "01.02.2024",
                "#",
                "_x000D_",
            ]),
            1..5,
        )
        .prop_map(|parts| parts.concat())
    };
    let key = select(vec![
        "region",
        "role",
        "mobile",
        "first_name",
        "password_hint",
        "state",
        "start",
    ]);
    let person = (
        awkward(),
        awkward(),
        prop::collection::btree_map(key, awkward(), 0..3),
        select(vec!["active", "suspended", "inactive"]),
        any::<bool>(),
    );
    for_all(12, prop::collection::vec(person, 1..8), async |people| {
        let w = World::new(Way::Sqlite).await;
        w.system.projects(&["a"]).await;
        w.system
            .ok("group create", json!({ "name": "R&D; East, West" }))
            .await;
        for (number, (name, phone, fields, status, with_access)) in people.into_iter().enumerate() {
            let username = format!("-u{number}");
            w.system
                .ok(
                    "user create",
                    json!({ "username": username, "name": name, "phone": phone, "fields": fields }),
                )
                .await;
            w.system
                .import(format!("username,status\n{username},{status}"))
                .await;
            if with_access {
                w.system
                    .ok(
                        "grant add",
                        json!({
                            "holder": username,
                            "role": "project_editor",
                            "project": "a",
                            "until": "2999-01-01",
                        }),
                    )
                    .await;
                w.system
                    .ok(
                        "group add",
                        json!({ "group": "R&D; East, West", "people": [username] }),
                    )
                    .await;
            }
        }
        let as_json = async |w: &World| {
            w.system
                .ok("export", json!({ "format": "json", "sort": "username" }))
                .await["content"]
                .take()
        };
        for format in ["csv", "xlsx", "json"] {
            let file = decoded(&w.system.ok("export", json!({ "format": format })).await);
            assert_eq!(
                w.system.import(&file).await["changes"],
                json!([]),
                "{format}"
            );
            let other = World::new(Way::Sqlite).await;
            other.system.import(&file).await;
            assert_eq!(as_json(&other).await, as_json(&w).await, "{format}");
        }
    });
}
