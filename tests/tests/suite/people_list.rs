//! The list of people: search, paging, filters and sorting.

use crate::support::*;

#[apply(every_way)]
async fn search_is_literal_and_forgives_accents(w: World) {
    w.owner
        .import(
            "username,name\nu1,a_b\nu2,axb\nu3,100%\nu4,\"say \
             \"\"hi\"\"\"\nu5,back\\slash\nu6,Łukasz Öztürk",
        )
        .await;
    for (search, found) in [
        ("a_", "u1"),
        ("%", "u3"),
        ("\"", "u4"),
        ("\\", "u5"),
        ("OZTURK lukasz", "u6"),
    ] {
        assert_eq!(
            w.owner.usernames(json!({ "search": search })).await,
            [found],
            "{search}"
        );
    }
}

#[apply(every_way)]
async fn paging_shows_each_person_once_while_others_are_added(w: World) {
    let mut file = "username,name\n".to_owned();
    for n in 0..230 {
        file.push_str(&format!("old{n},Same Name\n"));
    }
    w.owner.import(file).await;
    for (round, sort) in [json!(null), json!("name"), json!("joined")]
        .into_iter()
        .enumerate()
    {
        let (mut seen, mut cursor) = (Vec::new(), Value::Null);
        loop {
            let page = w
                .owner
                .ok(
                    "user list",
                    json!({ "search": "same", "sort": sort, "limit": 37, "cursor": cursor }),
                )
                .await;
            seen.extend(
                column(&page, "/username")
                    .into_iter()
                    .filter(|name| name.starts_with("old"))
                    .map(str::to_owned),
            );
            w.owner
                .ok(
                    "user create",
                    json!({
                        "username": format!("new{round}-{}", w.revision().await),
                        "name": "Same Name",
                    }),
                )
                .await;
            cursor = page["next"].clone();
            if cursor.is_null() {
                break;
            }
        }
        assert_eq!(
            sorted(seen),
            sorted((0..230).map(|n| format!("old{n}")).collect())
        );
    }
    w.owner
        .fails("user list", json!({ "cursor": "zz" }), Code::Invalid)
        .await;
}

#[apply(every_way)]
async fn lists_filter_sort_and_count(w: World) {
    let file = "username,name,status,groups,access\nb,Bea,active,ops,project_admin@x\nc,Ça,\
                suspended,ops,project_viewer@y\na,ann,active,,account_admin";
    w.owner.import(file).await;
    assert_eq!(
        column(
            &w.owner.ok("user list", json!({ "sort": "name" })).await,
            "/name"
        ),
        ["ann", "Bea", "Ça", "Olga"]
    );
    w.owner
        .ok("user update", json!({ "who": "a", "name": "Zed" }))
        .await;
    let list = w
        .owner
        .ok("user list", json!({ "sort": "name", "descending": true }))
        .await;
    assert_eq!(column(&list, "/name"), ["Zed", "Olga", "Ça", "Bea"]);
    assert_eq!(
        list["counts"],
        json!({
            "all": 4,
            "members": 1,
            "project_admins": 1,
            "admins": 2,
            "pending": 0,
            "blocked": 1,
            "deleted": 0,
        })
    );
    assert_eq!(
        w.owner
            .usernames(json!({ "group": "OPS", "status": "active" }))
            .await,
        ["b"]
    );
    assert_eq!(w.owner.usernames(json!({ "project": "y" })).await, ["c"]);
    assert_eq!(
        w.owner.usernames(json!({ "role": "project_editor" })).await,
        ["b"]
    );
}

#[apply(every_way)]
async fn the_list_sorts_by_any_field_unless_it_is_hidden(w: World) {
    w.system.apply(company::HELP_DESK).await;
    let people = "username,region,floor,phone,groups,access\nan,north,Zwei,3,b,\nbo,north,,2,c,\n\
                  cy,north,érste,1,a,\ndesk,north,,,,help_desk";
    w.system.import(people).await;
    let order = async |caller: &Caller, mut query: Value| {
        let mut names = Vec::new();
        query["limit"] = json!(2);
        for _ in 0..2 {
            let mut page = caller.ok("user list", query.clone()).await;
            names.extend(column(&page, "/username").into_iter().map(str::to_owned));
            query["cursor"] = page["next"].take();
        }
        names.join(" ")
    };
    assert_eq!(
        order(&w.owner, json!({ "sort_field": "floor" })).await,
        "cy an  bo"
    );
    assert_eq!(
        order(&w.owner, json!({ "sort_field": "phone" })).await,
        "cy bo an "
    );
    assert_eq!(
        order(
            &w.owner,
            json!({ "sort_field": "groups", "descending": true })
        )
        .await,
        "desk  bo an"
    );
    assert_eq!(
        order(&w.sign_in("desk").await, json!({ "sort_field": "phone" })).await,
        "an bo cy desk"
    );
}
