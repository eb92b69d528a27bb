//! An organisation with one of everything, and an example input for each operation.

use std::collections::BTreeMap;

use rolebook_engine::auth::totp::code_at;

use crate::support::*;

/// Fills Acme with one of everything, and gives an input for each operation that would go through
/// for someone.
pub async fn populate(w: &World) -> BTreeMap<&'static str, Value> {
    let system = &w.system;
    system
        .apply(&format!("{}{}", company::HELP_DESK, company::BLOG))
        .await;
    let people = "username,region,status,groups,access\n\
                  owner,,,,\n\
                  admin,,,,account_admin\n\
                  desk,north,,,help_desk\n\
                  lead,,,,project_admin@alpha\n\
                  editor,,,,project_editor@alpha\n\
                  viewer,,,,project_viewer@alpha\n\
                  member,,,,\n\
                  target,north,,crew,project_viewer@alpha|project_viewer@old\n\
                  blocked,north,suspended,,\n\
                  deleted,north,,,\n\
                  leaving,north,,,\n\
                  second,,,,\n\
                  fresh,north,,,";
    system.import(people).await;
    let setup = [
        ("org transfer", who("owner")),
        ("user promote", who("second")),
        ("user delete", who("deleted")),
        ("project archive", json!({ "project": "old" })),
        (
            "user offboard",
            json!({ "who": "leaving", "at": w.in_days(9) }),
        ),
        ("role create", json!({ "slug": "spare" })),
        ("bot create", json!({ "name": "robot" })),
        (
            "org create",
            json!({ "slug": "beta", "owner": "beta@example.test" }),
        ),
        (
            "org create",
            json!({ "slug": "gamma", "owner": "gamma@example.test" }),
        ),
        ("org suspend", json!({ "organisation": "gamma" })),
        (
            "provider save",
            json!({ "slug": "idp", "issuer": "http://127.0.0.1:1", "client_id": "c" }),
        ),
    ];
    for (operation, input) in setup {
        system.ok(operation, input).await;
    }
    let key = system
        .ok("key create", json!({ "who": "bot:robot", "name": "k" }))
        .await["id"]
        .take();
    let invitation = system
        .ok("invite create", json!({ "people": ["fresh"] }))
        .await["invitations"][0]
        .take();
    system
        .ok(
            "user update",
            json!({ "who": "member", "email": "member@example.test" }),
        )
        .await;
    let to_beta = system
        .within("beta")
        .ok(
            "invite create",
            json!({ "people": ["member@example.test"] }),
        )
        .await["invitations"][0]
        .take();
    let request = system
        .acting_as("member")
        .ok(
            "request access",
            json!({ "role": "project_viewer", "project": "alpha", "reason": "r" }),
        )
        .await["id"]
        .take();
    system
        .acting_as("member")
        .ok(
            "request comment",
            json!({ "id": request, "comment": "Please" }),
        )
        .await;
    let review = system
        .ok(
            "review start",
            json!({ "name": "r", "reviewers": ["lead"], "role": "project_editor" }),
        )
        .await["id"]
        .take();
    let item = system.ok("review items", json!({ "id": review })).await["items"][0]["id"].take();
    let webhook = system
        .ok(
            "webhook create",
            json!({ "url": "https://hooks.example.test/", "topics": ["requests"] }),
        )
        .await["id"]
        .take();
    system
        .acting_as("admin")
        .ok(
            "request expense",
            json!({ "title": "t", "amount": "1", "currency": "EUR" }),
        )
        .await;
    system
        .ok("webhook update", json!({ "id": webhook, "paused": true }))
        .await;
    let delivery = system
        .ok("webhook deliveries", json!({ "id": webhook }))
        .await["items"][0]["id"]
        .take();
    let listing = |rows: &str| {
        let file = format!("external_id,username,groups,access\n{rows}");
        json!({ "source": "hr", "skip_invalid": true, "content": encoded(file) })
    };
    system
        .ok("import", listing("H1,listed,inner,project_viewer@alpha"))
        .await;
    system.ok("import", listing("H2,listed,,")).await;
    let doubt = system.ok("question list", json!({})).await["items"][0]["id"].take();
    let source = system.ok("source list", json!({})).await["items"][0]["id"].take();
    let northern = json!([{ "field": "region", "op": "equals", "value": "north" }]);
    system
        .ok(
            "group create",
            json!({ "name": "north", "where": northern }),
        )
        .await;
    system
        .ok(
            "group add",
            json!({ "group": "inner", "people": ["group:north"] }),
        )
        .await;
    let undone = system.import("username\nunmade").await["revision"].take();
    system.ok("undo", json!({ "revision": undone })).await;
    let revision = system.grant("target", "project_editor@alpha").await["revision"].take();
    let mut pending = Vec::new();
    for name in ["member", "viewer", "target"] {
        let secret = system
            .acting_as(name)
            .ok("two-factor set-up", json!({}))
            .await["secret"]
            .take();
        pending.push(code_at(text(&secret), w.engine.now()).unwrap());
    }
    for (name, code) in [("viewer", &pending[1]), ("target", &pending[2])] {
        system
            .acting_as(name)
            .ok("two-factor enable", json!({ "code": code }))
            .await;
    }
    let reset = system.ok("user reset-link", who("target")).await["token"].take();
    let device = w.owner.ok("my devices", json!({})).await["items"][0]["id"].take();
    let backup = system.ok("backup", json!({})).await["content"].take();
    let mut found = Vec::new();
    for (operation, field, name) in [
        ("user show", "who", "target"),
        ("project show", "project", "alpha"),
        ("group show", "group", "crew"),
        ("bot show", "bot", "robot"),
    ] {
        found.push(system.ok(operation, json!({ field: name })).await["id"].take());
    }
    let [target, alpha, crew, robot] = &found[..] else {
        panic!()
    };
    let [blocked, deleted, leaving, second] = [
        system.person("blocked").await,
        system.person("deleted").await,
        system.person("leaving").await,
        system.person("second").await,
    ]
    .map(|mut person| person["id"].take());

    let with_password = |token: &Value| json!({ "token": token, "password": NEW_PASSWORD });
    let question = json!({ "who": target, "permission": "blog/article:read", "project": alpha });
    let inputs: Vec<(&str, Value)> = vec![
        (
            "info,auth logout,me,my delete,my devices,my profile,two-factor set-up,two-factor \
             disable,two-factor recovery-codes,overview,search",
            json!({}),
        ),
        (
            "user list,user fields,invite list,group list,project list,access options,access \
             grid,role list,permission list,bot list,key list",
            json!({}),
        ),
        (
            "request list,review list,history list,history activity,history checkpoint,history \
             verify,backup,backups list,org show,org list",
            json!({}),
        ),
        (
            "backups replace,account list,settings show,mail list,provider list,webhook list",
            json!({}),
        ),
        (
            "init",
            json!({ "organisation": "X", "email": "x@example.test", "password": PASSWORD }),
        ),
        (
            "auth login",
            json!({ "login": OWNER, "password": PASSWORD }),
        ),
        (
            "auth strength,my password",
            json!({ "password": NEW_PASSWORD }),
        ),
        ("auth inspect", json!({ "token": reset })),
        ("auth forgot", json!({ "login": OWNER })),
        ("auth reset", with_password(&reset)),
        (
            "auth sign-up,my email",
            json!({ "email": "new@example.test" }),
        ),
        ("auth confirm-sign-up", with_password(&json!("none"))),
        ("auth confirm-email", json!({ "token": "none" })),
        ("sso start", json!({ "provider": "none" })),
        (
            "sso finish",
            json!({ "state": "s", "code": "c", "binding": "b" }),
        ),
        (
            "my update,org update,group create,bot create",
            json!({ "name": "Renamed" }),
        ),
        ("my sign-out", json!({ "id": device })),
        ("my set-profile", json!({ "bio": "b" })),
        ("two-factor enable", json!({ "code": pending[0] })),
        (
            "recover,user show,user suspend,user deactivate,user delete,user promote,user \
             reset-link,user reset-two-factor,user inventory,user offboard,org transfer",
            json!({ "who": target }),
        ),
        (
            "user create",
            json!({ "username": "new", "fields": { "region": "north" } }),
        ),
        ("user update", json!({ "who": target, "name": "Renamed" })),
        ("user activate", json!({ "who": blocked })),
        ("user restore,user erase", json!({ "who": deleted })),
        ("user demote", json!({ "who": second })),
        (
            "user bulk",
            json!({ "action": "suspend", "people": [target] }),
        ),
        (
            "user set-password",
            json!({ "who": target, "password": NEW_PASSWORD }),
        ),
        ("user cancel-offboarding", json!({ "who": leaving })),
        ("invite create", json!({ "people": [leaving] })),
        (
            "invite resend,invite revoke",
            json!({ "id": invitation["id"] }),
        ),
        ("invite redeem", with_password(&invitation["token"])),
        ("invite accept", json!({ "token": to_beta["token"] })),
        ("source list,link list,question list", json!({})),
        ("source delete", json!({ "source": source })),
        (
            "link add",
            json!({ "source": source, "who": target, "external_id": "H3" }),
        ),
        ("link remove", json!({ "source": source, "who": "listed" })),
        (
            "question answer",
            json!({ "id": doubt, "answer": "same_person" }),
        ),
        ("question dismiss", json!({ "id": doubt })),
        (
            "user set-start",
            json!({ "who": target, "at": w.in_days(3) }),
        ),
        ("group matches", json!({ "where": northern })),
        (
            "group show,group members,group delete",
            json!({ "group": crew }),
        ),
        ("group update", json!({ "group": crew, "name": "Renamed" })),
        ("group add", json!({ "group": crew, "people": [blocked] })),
        ("group remove", json!({ "group": crew, "people": [target] })),
        (
            "project show,project members,project archive",
            json!({ "project": alpha }),
        ),
        ("project create,role create", json!({ "slug": "new" })),
        (
            "project update",
            json!({ "project": alpha, "name": "Renamed" }),
        ),
        (
            "project clear-stale,project delete",
            json!({ "project": "old" }),
        ),
        (
            "grant add",
            json!({ "holder": blocked, "role": "project_viewer", "project": alpha }),
        ),
        (
            "grant remove",
            json!({ "holder": target, "role": "project_viewer", "project": alpha }),
        ),
        (
            "access change",
            json!({ "people": [target], "add": [{ "role": "project_admin", "project": alpha }] }),
        ),
        ("access compare", json!({ "left": target, "right": target })),
        ("access copy", json!({ "from": target, "to": blocked })),
        (
            "access who-can",
            json!({ "permission": "blog/article:read", "project": alpha }),
        ),
        ("access filter,check", question),
        (
            "role show,role holders,role delete",
            json!({ "role": "spare" }),
        ),
        ("role update", json!({ "role": "spare", "name": "Renamed" })),
        ("permission save", json!({ "name": "new/thing:do" })),
        (
            "permission delete",
            json!({ "name": "blog/article:publish" }),
        ),
        ("bot show,bot delete", json!({ "bot": robot })),
        ("bot update", json!({ "bot": robot, "suspended": true })),
        ("key create", json!({ "who": robot, "name": "k" })),
        ("key revoke", json!({ "id": key })),
        (
            "request show,request approve,request reject,request withdraw",
            json!({ "id": request }),
        ),
        (
            "request access",
            json!({ "role": "spare", "project": alpha, "reason": "r" }),
        ),
        (
            "request expense",
            json!({ "title": "t", "amount": "1", "currency": "EUR" }),
        ),
        ("request comment", json!({ "id": request, "comment": "c" })),
        (
            "review show,review items,review close",
            json!({ "id": review }),
        ),
        (
            "review start",
            json!({ "name": "r", "reviewers": [target] }),
        ),
        (
            "review decide",
            json!({ "id": review, "verdict": "keep", "items": [item] }),
        ),
        ("history show,undo", json!({ "revision": revision })),
        ("history erase", json!({ "revision": undone })),
        ("history as-of", json!({ "at": "2020-01-01" })),
        ("history diff", json!({ "from": "2020-01-01" })),
        ("history export,export", json!({ "format": "csv" })),
        (
            "import",
            json!({ "content": encoded("username,region\nnew,north") }),
        ),
        (
            "apply",
            json!({ "content": encoded("[[role]]\nslug = 'new'") }),
        ),
        ("restore", json!({ "content": backup })),
        ("org create", json!({ "slug": "new", "owner": target })),
        ("org suspend", json!({ "organisation": "beta" })),
        ("org activate", json!({ "organisation": "gamma" })),
        (
            "org quotas",
            json!({ "organisation": "acme", "people": 99 }),
        ),
        (
            "account update",
            json!({ "who": target, "suspended": true }),
        ),
        (
            "account join",
            json!({ "who": target, "organisation": "beta" }),
        ),
        (
            "settings update",
            json!({ "private_webhook_targets": true }),
        ),
        ("mail test", json!({ "to": OWNER })),
        ("provider save", json!({ "slug": "idp", "name": "Renamed" })),
        ("provider delete", json!({ "provider": "idp" })),
        (
            "webhook create",
            json!({ "url": "https://hooks.example.test/", "paused": true }),
        ),
        (
            "webhook update",
            json!({ "id": webhook, "description": "d" }),
        ),
        (
            "webhook delete,webhook deliveries",
            json!({ "id": webhook }),
        ),
        ("delivery retry", json!({ "id": delivery })),
    ];
    let mut by_operation = BTreeMap::new();
    for (names, input) in inputs {
        for name in names.split(',') {
            by_operation.insert(name, input.clone());
        }
    }
    by_operation
}
