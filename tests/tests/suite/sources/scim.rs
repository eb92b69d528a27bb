//! A SCIM client as a source.

use super::{answer, whole_list};
use crate::support::*;

struct Client(Http);

impl Client {
    async fn of(w: &World, bot: &str) -> Self {
        Self(w.http().bearer(&w.bot_key(bot, "account_admin").await))
    }

    async fn post(&self, user_name: &str, external_id: &str) -> Reply {
        let user = json!({ "userName": user_name, "externalId": external_id, "active": true });
        self.0.send("POST /scim/v2/Users", user).await
    }

    async fn create(&self, user_name: &str, external_id: &str) -> String {
        text(&self.post(user_name, external_id).await.json(201)["id"]).to_owned()
    }

    async fn patch(&self, resource: &str, op: &str, path: &str, value: Value) -> Reply {
        let patch = json!({ "Operations": [{ "op": op, "path": path, "value": value }] });
        self.0
            .send(&format!("PATCH /scim/v2/{resource}"), patch)
            .await
    }

    async fn replace(&self, id: &str, path: &str, value: Value) -> Value {
        self.patch(&format!("Users/{id}"), "replace", path, value)
            .await
            .json(200)
    }

    async fn delete(&self, resource: &str) -> u16 {
        self.0
            .send(&format!("DELETE /scim/v2/{resource}"), Value::Null)
            .await
            .status
            .as_u16()
    }
}

async fn setting() -> (World, Client) {
    let w = World::new(Way::Remote).await;
    let client = Client::of(&w, "entra").await;
    (w, client)
}

#[tokio::test(flavor = "multi_thread")]
async fn a_new_hire_never_gets_a_leavers_account() {
    let (w, scim) = setting().await;
    let cases = [
        ("js@a.test", "E1", "js@a.test", "E2"),
        ("jo@b.test", "jsmith", "jane@b.test", "jsmith"),
    ];
    for (leaver, leavers_id, hire, hires_id) in cases {
        let old = scim.create(leaver, leavers_id).await;
        scim.replace(&old, "title", json!("Chief")).await;
        w.sign_in(leaver).await;
        assert_eq!(scim.delete(&format!("Users/{old}")).await, 204);

        let new = scim.create(hire, hires_id).await;
        assert_ne!(new, old);
        let person = w.owner.person(hires_id).await;
        assert_eq!(
            [&person["id"], &person["fields"], &person["has_password"]],
            [&json!(new), &json!({}), &json!(false)]
        );
        assert!(w.log_in(hire, PASSWORD).await.is_err());
        assert_eq!(
            w.owner.ok("user restore", who(&old)).await["fields"]["job_title"],
            "Chief"
        );
    }
    w.owner.ok("history verify", json!({})).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_real_rehire_comes_back() {
    let (w, scim) = setting().await;
    let id = scim.create("js@example.test", "E1").await;
    w.sign_in("js@example.test").await;
    scim.replace(&id, "active", json!(false)).await;
    assert_eq!(
        scim.post("js@example.test", "E1").await.json(201)["active"],
        true
    );
    scim.post("js@example.test", "E1").await.json(409);

    scim.delete(&format!("Users/{id}")).await;
    assert_eq!(scim.create("JS@example.test", "E1").await, id);
    assert_eq!(
        w.log_in("js@example.test", PASSWORD)
            .await
            .err()
            .unwrap()
            .code,
        Code::WrongCredentials
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_doubtful_match_changes_nothing_until_an_admin_answers() {
    let (w, scim) = setting().await;
    let old = scim.create("js@example.test", "E1").await;
    scim.replace(&old, "active", json!(false)).await;
    scim.post("js@example.test", "E2").await.json(409);
    scim.patch(
        &format!("Users/{old}"),
        "replace",
        "externalId",
        json!("E2"),
    )
    .await
    .json(409);
    assert_eq!(w.owner.person("E1").await["status"], "inactive");
    w.owner
        .ok(
            "question dismiss",
            json!({ "id": w.owner.ok("question list", json!({})).await["items"][0]["id"] }),
        )
        .await;

    scim.post("js@example.test", "E2").await.json(409);
    let same = answer(&w.owner, "same_person").await;
    assert_eq!([&same["id"], &same["external_id"]], [&old, "E2"]);
    w.owner.ok("undo", undo(&same)).await;

    let other = answer(&w.owner, "someone_else").await;
    let found = scim
        .0
        .get("/scim/v2/Users?filter=externalId%20eq%20%22E2%22")
        .await
        .json(200);
    assert_eq!(
        [
            &found["Resources"][0]["id"],
            &found["Resources"][0]["userName"]
        ],
        [&other["id"], &json!("js@example.test")]
    );
    assert_ne!(other["id"], old);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_user_name_and_an_address_that_are_the_same_change_together() {
    let (w, scim) = setting().await;
    let id = scim.create("first@example.test", "E1").await;
    let renamed = scim
        .replace(&id, "userName", json!("second@example.test"))
        .await;
    assert_eq!(renamed["emails"][0]["value"], "second@example.test");
    let moved = scim
        .replace(
            &id,
            "emails[type eq \"work\"].value",
            json!("third@example.test"),
        )
        .await;
    assert_eq!(moved["userName"], "third@example.test");
    w.owner
        .ok(
            "user update",
            json!({ "who": id, "email": "fourth@example.test" }),
        )
        .await;
    for (number, freed) in ["first", "second", "third"].into_iter().enumerate() {
        scim.create(&format!("{freed}@example.test"), &number.to_string())
            .await;
    }

    let apart =
        json!({ "userName": "fourth@example.test", "emails": [{ "value": "mail@example.test" }] });
    for _ in 0..2 {
        let saved = scim
            .0
            .send(&format!("PUT /scim/v2/Users/{id}"), apart.clone())
            .await
            .json(200);
        assert_eq!(
            [&saved["userName"], &saved["emails"][0]["value"]],
            ["fourth@example.test", "mail@example.test"]
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn active_lifts_only_the_clients_own_block() {
    let (w, scim) = setting().await;
    let id = scim.create("ida@example.test", "E1").await;
    w.owner.ok("user suspend", who(&id)).await;
    for active in [true, false, true] {
        assert_eq!(
            scim.replace(&id, "active", json!(active)).await["active"],
            false
        );
    }
    assert_eq!(
        w.owner.ok("user activate", who(&id)).await["warnings"],
        json!([])
    );

    w.owner
        .ok(
            "import",
            whole_list("email\nida@example.test\nola@example.test"),
        )
        .await;
    scim.replace(&id, "active", json!(false)).await;
    w.owner
        .ok("import", whole_list("email\nola@example.test"))
        .await;
    assert_eq!(
        scim.replace(&id, "active", json!(true)).await["active"],
        false
    );
    w.owner
        .ok(
            "import",
            whole_list("email\nida@example.test\nola@example.test"),
        )
        .await;
    assert_eq!(w.owner.person(&id).await["status"], "active");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_and_an_admin_each_keep_what_they_gave_a_group() {
    let (w, scim) = setting().await;
    let [ida, ola] = [scim.create("ida", "1").await, scim.create("ola", "2").await];
    let group = json!({ "displayName": "Crew", "members": [{ "value": ida }, { "value": ola }] });
    let id = scim.0.send("POST /scim/v2/Groups", group).await.json(201)["id"].take();
    let crew = format!("Groups/{}", text(&id));
    w.owner
        .ok(
            "apply",
            json!({ "content": encoded("[[group]]\nname = 'Own'"), "prune": true }),
        )
        .await;
    assert_eq!(
        w.owner.ok("group show", json!({ "group": id })).await["given_by"]["name"],
        "entra"
    );

    w.owner
        .ok("group add", json!({ "group": id, "people": ["ida"] }))
        .await;
    scim.patch(&crew, "remove", "members", Value::Null)
        .await
        .json(200);
    assert_eq!(w.owner.usernames(json!({ "group": id })).await, ["ida"]);
    scim.patch(&crew, "add", "members", json!([{ "value": ola }]))
        .await
        .json(200);
    assert_eq!(scim.delete(&crew).await, 204);
    assert_eq!(w.owner.usernames(json!({ "group": id })).await, ["ida"]);
    assert_eq!(scim.delete(&crew).await, 403);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_outlives_its_key_and_an_undo_of_its_first_change() {
    let (w, scim) = setting().await;
    scim.create("first", "1").await;
    let first = w.revision().await;
    let id = scim.create("ida", "2").await;
    w.owner.ok("undo", json!({ "revision": first })).await;
    scim.replace(&id, "title", json!("Chief")).await;

    let key = w
        .owner
        .ok("key create", json!({ "who": "bot:entra", "name": "next" }))
        .await;
    let renewed = Client(w.http().bearer(&key));
    assert_eq!(
        renewed.replace(&id, "title", json!("Head")).await["title"],
        "Head"
    );
    let other = Client::of(&w, "okta").await;
    assert_eq!(
        other.replace(&id, "title", json!("Other")).await["title"],
        "Head"
    );
    w.owner.ok("bot delete", json!({ "bot": "entra" })).await;
    assert_eq!(
        other.replace(&id, "title", json!("Other")).await["title"],
        "Other"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_is_no_admin_links_only_whom_it_may_edit() {
    let w = World::new(Way::Remote).await;
    let role = "[[role]]\nslug = 'feed'\n[[role.rule]]\n\
         allow = ['rolebook/user:read', 'rolebook/user:create']";
    w.owner.apply(role).await;
    let scim = Client(w.http().bearer(&w.bot_key("feed", "feed").await));
    scim.create("ida", "1").await;
    w.owner
        .ok(
            "user create",
            json!({ "username": "ola", "external_id": "theirs" }),
        )
        .await;
    let ola = format!("Users/{}", text(&w.owner.person("ola").await["id"]));
    scim.patch(&ola, "replace", "externalId", json!("mine"))
        .await
        .json(403);
    assert_eq!(w.owner.ok("link list", json!({})).await["total"], 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_deletes_nobody_whom_only_a_file_gave() {
    let (w, scim) = setting().await;
    w.owner
        .ok("import", whole_list("email\neva@example.test"))
        .await;
    let id = text(&w.owner.person("eva@example.test").await["id"]).to_owned();
    assert_eq!(scim.delete(&format!("Users/{id}")).await, 403);
    scim.replace(&id, "externalId", json!("E1")).await;
    assert_eq!(scim.delete(&format!("Users/{id}")).await, 204);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_new_id_for_a_leaver_can_be_answered_with_someone_else() {
    let (w, scim) = setting().await;
    let old = scim.create("js@example.test", "E1").await;
    scim.replace(&old, "active", json!(false)).await;
    scim.patch(
        &format!("Users/{old}"),
        "replace",
        "externalId",
        json!("E2"),
    )
    .await
    .json(409);
    let new = answer(&w.owner, "someone_else").await;
    assert_eq!(
        [&new["email"], &new["external_id"]],
        ["js@example.test", "E2"]
    );
    assert_ne!(new["id"], old);
}
