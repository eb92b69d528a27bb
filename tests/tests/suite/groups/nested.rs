//! Groups within groups.

use super::{READ, members};
use crate::support::*;

/// Ida is in Ops, which is in Field, which is in Staff, which sees Alpha.
async fn company(w: &World) {
    w.owner.projects(&["alpha"]).await;
    w.owner.import("username,groups\nida,Ops\nola,").await;
    let groups = "[[group]]\nname = 'Staff'\nmembers = ['group:Field']\n[[group]]\n\
         name = 'Field'\nmembers = ['group:Ops']";
    w.owner.apply(groups).await;
    w.owner.grant("group:Staff", "project_viewer@alpha").await;
}

#[apply(every_way)]
async fn a_grant_reaches_down_and_every_answer_says_how(w: World) {
    company(&w).await;
    let answer = w.owner.check("ida", READ, Value::Null).await;
    assert_eq!(
        answer["reasons"],
        json!(["Holds Project Viewer on alpha, through the group Staff, by way of Ops and Field."])
    );
    assert_eq!(
        column(&answer["paths"][0]["steps"], "/name")[..4],
        ["ida", "Ops", "Field", "Staff"]
    );
    let ida = w.owner.person("ida").await;
    assert_eq!(ida["groups"], json!(["Field", "Ops", "Staff"]));
    assert_eq!(
        column(&ida["group_places"], "/through/name"),
        ["", "Ops", "Ops"]
    );
    for filter in [
        json!({ "group": "Staff" }),
        json!({ "project": "alpha", "role": "project_viewer", "search": "a" }),
    ] {
        assert!(w.owner.usernames(filter).await.contains(&"ida".to_owned()));
    }
    let on_alpha = w
        .owner
        .ok("project members", json!({ "project": "alpha" }))
        .await;
    assert!(column(&on_alpha, "/holder/name").contains(&"ida"));
    let staff = w.owner.ok("group show", json!({ "group": "Staff" })).await;
    assert_eq!(
        (&staff["member_count"], column(&staff["subgroups"], "/name")),
        (&json!(1), vec!["Field"])
    );
    let stays = w.owner.ok("group remove", members("Staff", &["ida"])).await;
    assert_eq!(
        stays["warnings"],
        json!(["Those who are in Ops stay in Staff by way of it."])
    );
}

#[apply(every_way)]
async fn taking_a_group_out_is_previewed_and_undone(w: World) {
    company(&w).await;
    for (operation, input) in [
        ("group remove", members("Staff", &["group:Field"])),
        ("group delete", json!({ "group": "Field" })),
    ] {
        let preview = w.owner.dry(operation, input.clone()).await.unwrap();
        assert_eq!(
            column(&preview["effect"]["lines"], "/sentence"),
            ["ida loses view on alpha."]
        );
        let done = w.owner.ok(operation, input).await;
        assert!(!w.owner.may("ida", READ).await);
        assert_eq!(
            w.owner
                .usernames(json!({ "project": "alpha", "search": "ida" }))
                .await,
            [""; 0]
        );
        w.owner.ok("undo", undo(&done)).await;
        assert!(w.owner.may("ida", READ).await);
    }
    w.owner.ok("history verify", json!({})).await;
}

#[apply(every_way)]
async fn a_loop_is_refused_however_it_arrives(w: World) {
    company(&w).await;
    let error = w
        .owner
        .fails("group add", members("Ops", &["group:Staff"]), Code::Refused)
        .await;
    assert!(
        error.message.contains("Staff → Ops → Field → Staff"),
        "{error}"
    );
    let file = encoded("[[group]]\nname = 'Ops'\nmembers = [\n'group:Staff']");
    let error = w
        .owner
        .fails("apply", json!({ "content": file }), Code::Refused)
        .await;
    assert_eq!(error.details["line"], 4);

    let taken_out = w
        .owner
        .ok("group remove", members("Field", &["group:Ops"]))
        .await;
    w.owner
        .ok("group add", members("Ops", &["group:Staff"]))
        .await;
    w.owner.fails("undo", undo(&taken_out), Code::Refused).await;
}

#[apply(every_way)]
async fn nobody_gains_through_nesting_what_they_could_not_be_given(w: World) {
    company(&w).await;
    w.owner
        .apply(
            "[[role]]\nslug = 'desk'\n[[role.rule]]\n\
         allow = ['rolebook/user:read', 'rolebook/group:manage']",
        )
        .await;
    let desk = w.hire("desk", "desk").await;
    desk.ok("group create", json!({ "name": "Mine" })).await;
    desk.ok("group add", members("Mine", &["desk", "ola"]))
        .await;
    for input in [members("Ops", &["ola"]), members("Ops", &["group:Mine"])] {
        desk.fails("group add", input, Code::Forbidden).await;
    }
    let beta = company::beta(&w).await;
    beta.ok("group create", json!({ "name": "Theirs" })).await;
    let ops = w.owner.ok("group show", json!({ "group": "Ops" })).await;
    beta.fails(
        "group add",
        members("Theirs", &[text(&ops["id"])]),
        Code::NotFound,
    )
    .await;
}

#[apply(every_way)]
async fn a_review_covers_subgroups_and_nobody_reviews_a_group_that_they_are_within(w: World) {
    company(&w).await;
    w.owner.grant("ida", "project_editor@alpha").await;
    let ida = w.sign_in("ida").await;
    let review = w
        .owner
        .ok(
            "review start",
            json!({ "name": "r", "group": "Staff", "reviewers": ["ida"] }),
        )
        .await;
    let items = ida.ok("review items", json!({ "id": review["id"] })).await;
    assert_eq!(column(&items, "/holder/name"), ["ida", "Staff"]);
    let verdict =
        json!({ "id": review["id"], "verdict": "keep", "items": [items["items"][1]["id"]] });
    ida.fails("review decide", verdict, Code::Refused).await;
}

#[apply(every_way)]
async fn exports_come_back_unchanged_and_a_prune_turns_nesting_round(w: World) {
    company(&w).await;
    let csv = w.owner.ok("export", json!({ "format": "csv" })).await;
    assert!(w.owner.import(decoded(&csv)).await["revision"].is_null());
    let toml = w.owner.ok("export", json!({ "format": "toml" })).await;
    assert!(
        w.owner
            .ok(
                "apply",
                json!({ "content": toml["content"], "prune": true })
            )
            .await["revision"]
            .is_null()
    );

    let turned = "[[group]]\nname = 'Field'\nmembers = ['group:Staff']\n[[group]]\n\
         name = 'Staff'\nmembers = []";
    w.owner
        .ok(
            "apply",
            json!({ "content": encoded(turned), "prune": true }),
        )
        .await;
    let groups = w.owner.ok("group list", json!({})).await;
    assert_eq!(column(&groups, "/subgroups/0/name"), ["Staff", ""]);
}

#[apply(every_way)]
async fn ldif_keeps_its_nesting_and_tells_of_a_loop(w: World) {
    let group = |name: &str, member: &str| {
        format!("dn: cn={name},dc=x\nobjectClass: groupOfNames\nmember: {member},dc=x\n\n")
    };
    let file = [
        "dn: uid=ida,dc=x\nobjectClass: person\nuid: ida\n\n".to_owned(),
        group("inner", "uid=ida"),
        group("outer", "cn=inner"),
        group("a", "cn=b"),
        group("b", "cn=a"),
    ]
    .concat();
    let report = w.owner.import(&file).await;
    assert!(
        text(&report["notices"][0]["message"]).contains("loop"),
        "{report}"
    );
    let ida = w.owner.person("ida").await;
    assert_eq!(
        (&ida["groups"], column(&ida["member_of"], "/name")),
        (&json!(["inner", "outer"]), vec!["inner"])
    );
    assert!(w.owner.import(&file).await["revision"].is_null());
}

#[tokio::test(flavor = "multi_thread")]
async fn scim_nests_groups() {
    let w = World::new(Way::Remote).await;
    company(&w).await;
    let scim = w.http().bearer(&w.bot_key("entra", "account_admin").await);
    let id =
        async |name: &str| w.owner.ok("group show", json!({ "group": name })).await["id"].take();
    let all = json!({ "displayName": "All", "members": [{ "value": id("Staff").await }] });
    let all = scim.send("POST /scim/v2/Groups", all).await.json(201);
    assert_eq!(column(&all["members"], "/type"), ["Group"]);
    let ida = scim
        .get(&format!(
            "/scim/v2/Users/{}",
            text(&w.owner.person("ida").await["id"])
        ))
        .await
        .json(200);
    assert_eq!(
        column(&ida["groups"], "/type"),
        ["direct", "indirect", "indirect", "indirect"]
    );
    let add = json!({ "op": "add", "path": "members", "value": [{ "value": all["id"] }] });
    let patch = json!({ "Operations": [add] });
    let refusal = scim
        .send(
            &format!("PATCH /scim/v2/Groups/{}", text(&id("Ops").await)),
            patch,
        )
        .await
        .json(403);
    assert!(text(&refusal["detail"]).contains("loop"), "{refusal}");
}

#[apply(every_way)]
async fn a_member_is_found_by_an_address_only_by_those_who_see_it(w: World) {
    w.owner
        .import("name,email,groups\nIda,yak@example.test,Crew")
        .await;
    let role = "[[role]]\nslug = 'clerk'\n[[role.rule]]\n\
                allow = ['rolebook/user:read', 'rolebook/group:manage']\nhide = ['email']";
    w.owner.apply(role).await;
    let clerk = w.hire("clerk", "clerk").await;
    let search = json!({ "group": "Crew", "search": "yak" });
    assert_eq!(
        w.owner.ok("group members", search.clone()).await["total"],
        1
    );
    assert_eq!(clerk.ok("group members", search).await["total"], 0);
}
