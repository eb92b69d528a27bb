//! Who may run which operation, as a grid that is committed and can be read: tests/grid.txt.

use std::collections::BTreeMap;

use rolebook_client::Client;
use rolebook_engine::{
    Credential, Engine, Location, Options,
    auth::totp::code_at,
    table::{Audience, Operation, operations},
};

use crate::support::*;

/// `desk` is a regional help desk; `lead` administers the project `alpha`.
const ACTORS: [&str; 10] = [
    "system", "super", "owner", "admin", "desk", "lead", "editor", "viewer", "member", "nobody",
];

/// Writes that are no change to the directory, and so make no history entry.
const OUTSIDE_HISTORY: [&str; 9] = [
    "auth logout",
    "my sign-out",
    "my email",
    "two-factor recovery-codes",
    "user reset-link",
    "backup",
    "backups replace",
    "mail test",
    "delivery retry",
];
/// These need a code that only mail brings; the mail tests check their history entries.
const BY_MAIL: [&str; 2] = ["auth confirm-sign-up", "auth confirm-email"];

/// Fills Acme with one of everything, and gives an input for each operation that would go through
/// for someone.
pub async fn populate(w: &World) -> BTreeMap<&'static str, Value> {
    let system = &w.system;
    system
        .apply(&format!("{}{}", company::HELP_DESK, company::BLOG))
        .await;
    let people = "username,region,status,groups,access\nowner,,,,\nadmin,,,,account_admin\ndesk,\
                  north,,,help_desk\nlead,,,,project_admin@alpha\neditor,,,,project_editor@alpha\\
                  \
                  nviewer,,,,project_viewer@alpha\nmember,,,,\ntarget,north,,crew,project_viewer@\
                  alpha|project_viewer@old\nblocked,north,suspended,,\ndeleted,north,,,\nleaving,\
                  north,,,\nsecond,,,,\nfresh,north,,,";
    system.import(people).await;
    let as_ = |name: &str| {
        Caller(Client {
            credential: Credential::Local(Some(name.to_owned())),
            ..system.0.clone()
        })
    };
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
    let request = as_("member")
        .ok(
            "request access",
            json!({ "role": "project_viewer", "project": "alpha", "reason": "r" }),
        )
        .await["id"]
        .take();
    as_("member")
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
    as_("admin")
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
    let undone = system.import("username\nunmade").await["revision"].take();
    system.ok("undo", json!({ "revision": undone })).await;
    let revision = system.grant("target", "project_editor@alpha").await["revision"].take();
    let mut pending = Vec::new();
    for name in ["member", "viewer", "target"] {
        let secret = as_(name).ok("two-factor set-up", json!({})).await["secret"].take();
        pending.push(code_at(text(&secret), w.engine.now()).unwrap());
    }
    for (name, code) in [("viewer", &pending[1]), ("target", &pending[2])] {
        as_(name)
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
        ("group show,group delete", json!({ "group": crew })),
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
    inputs
        .into_iter()
        .flat_map(|(names, input)| names.split(',').map(move |name| (name, input.clone())))
        .collect()
}

/// Stopped at one moment, so that the two-factor code among the inputs stays good.
async fn read_only(location: &str, at: Time) -> Engine {
    Engine::open(
        Location::parse(location),
        Options {
            clock: std::sync::Arc::new(move || at),
            ..Options::default()
        },
    )
    .await
    .unwrap()
}

fn acting(engine: &Engine, actor: &str) -> Caller {
    let credential = match actor {
        "system" => Credential::Local(None),
        "nobody" => Credential::Anonymous,
        "super" => Credential::Local(Some(OWNER.to_owned())),
        person => Credential::Local(Some(person.to_owned())),
    };
    Caller(Client {
        credential,
        ..system_of(engine).0
    })
    .within("acme")
}

async fn attempt(caller: &Caller, operation: &Operation, input: &Value) -> Result<Value, Error> {
    if operation.has_no_dry_run {
        caller.call(operation.name, input.clone()).await
    } else {
        caller.dry(operation.name, input.clone()).await
    }
}

fn cell(outcome: Result<Value, Error>) -> &'static str {
    match outcome.map_err(|error| error.code) {
        Ok(_) => "yes",
        Err(Code::Forbidden | Code::Refused) => "no",
        Err(Code::NotFound) => "unseen",
        Err(Code::Unauthenticated) => "401",
        Err(Code::Invalid | Code::Conflict | Code::WrongCredentials) => "n/a",
        Err(other) => panic!("{other:?}"),
    }
}

/// Each operation's committed cells, in the order of [`ACTORS`].
fn committed() -> BTreeMap<String, Vec<String>> {
    let grid = std::fs::read_to_string(in_repository("tests/grid.txt")).unwrap();
    let rows = grid
        .lines()
        .filter(|line| !line.starts_with(['#', ' ']) && !line.is_empty())
        .map(|line| line.split_at(NAME_WIDTH));
    rows.map(|(name, cells)| {
        (
            name.trim().to_owned(),
            cells.split_whitespace().map(str::to_owned).collect(),
        )
    })
    .collect()
}

const NAME_WIDTH: usize = 27;
const LEGEND: &str = "\
# What each actor gets from each operation, on the organisation that suite/grid.rs sets up. Renew \
                      it with UPDATE_GRID=1.
# desk is a regional help desk; lead, editor and viewer hold those roles on one project; nobody is \
                      not signed in.
# no: refused. unseen: not found. 401: must sign in. n/a: the example does not apply to them.\n\n";

#[tokio::test(flavor = "multi_thread")]
async fn the_committed_grid_is_what_the_engine_does() {
    let w = World::new(Way::Sqlite).await;
    let inputs = populate(&w).await;
    let engine = read_only(&w.location, w.engine.now()).await;
    let row = |name: &str, cells: &[&str]| {
        cells
            .iter()
            .fold(format!("{name:NAME_WIDTH$}"), |row, cell| {
                format!("{row}{cell:8}")
            })
            .trim_end()
            .to_owned()
            + "\n"
    };
    let mut grid = format!("{LEGEND}{}", row("", &ACTORS));
    for operation in operations() {
        let input = inputs
            .get(operation.name)
            .unwrap_or_else(|| panic!("{} has no example input", operation.name));
        let mut cells = Vec::new();
        for actor in ACTORS {
            cells.push(cell(
                attempt(&acting(&engine, actor), operation, input).await,
            ));
        }
        grid.push_str(&row(operation.name, &cells));
    }
    if std::env::var_os("UPDATE_GRID").is_some() {
        std::fs::write(in_repository("tests/grid.txt"), &grid).unwrap();
    }
    let committed = std::fs::read_to_string(in_repository("tests/grid.txt")).unwrap();
    assert_eq!(
        grid.lines()
            .zip(committed.lines())
            .find(|(now, then)| now != then),
        None
    );
}

#[test]
fn every_operation_is_in_the_grid() {
    assert_eq!(
        Vec::from_iter(committed().into_keys()),
        sorted(
            operations()
                .iter()
                .map(|operation| operation.name.to_owned())
                .collect()
        )
    );
}

#[test]
fn every_operation_that_is_not_public_refuses_someone() {
    let grid = committed();
    for operation in operations()
        .iter()
        .filter(|operation| operation.audience != Audience::Public)
    {
        let (signed_in, nobody) = grid[operation.name].split_at(ACTORS.len() - 1);
        assert!(
            matches!(nobody[0].as_str(), "401" | "no"),
            "{} lets in someone who is not signed in",
            operation.name
        );
        let everyones = operation.audience == Audience::OwnAccount || !operation.changes;
        assert!(
            everyones
                || signed_in
                    .iter()
                    .any(|cell| cell == "no" || cell == "unseen"),
            "{} refuses nobody",
            operation.name
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn every_change_writes_history() {
    let w = World::new(Way::Sqlite).await;
    let (inputs, grid, at) = (populate(&w).await, committed(), w.engine.now());
    w.engine.close().await;
    // Every test begins with "init".
    let exempt =
        |name: &str| OUTSIDE_HISTORY.contains(&name) || BY_MAIL.contains(&name) || name == "init";
    for operation in operations()
        .iter()
        .filter(|operation| operation.changes && !exempt(operation.name))
    {
        let able = ACTORS
            .iter()
            .zip(&grid[operation.name])
            .filter(|(_, cell)| *cell == "yes")
            .map(|(actor, _)| *actor);
        let able: Vec<&str> = able.collect();
        let actor = match operation.name {
            "two-factor disable" => "viewer",
            "my delete" => "member",
            _ => able
                .first()
                .unwrap_or_else(|| panic!("nobody can run {}", operation.name)),
        };
        let copy = w
            .path(&format!("{}.db", operation.name))
            .display()
            .to_string();
        for suffix in ["", ".key"] {
            std::fs::copy(format!("{}{suffix}", w.location), format!("{copy}{suffix}")).unwrap();
        }
        let engine = read_only(&copy, at).await;
        let revision = acting(&engine, actor)
            .ok(operation.name, inputs[operation.name].clone())
            .await["revision"]
            .take();
        assert!(
            revision.is_u64(),
            "{} made no history entry",
            operation.name
        );
        let system = acting(&engine, "system");
        assert_eq!(
            system
                .ok("history show", json!({ "revision": revision }))
                .await["operation"],
            operation.name
        );
        system.ok("history verify", json!({})).await;
        engine.close().await;
    }
}

#[apply(every_way)]
async fn another_organisations_ids_are_not_found(w: World) {
    let mut inputs = populate(&w).await;
    w.system
        .within("beta")
        .ok(
            "user set-password",
            json!({ "who": "beta@example.test", "password": PASSWORD }),
        )
        .await;
    let beta = w.log_in("beta@example.test", PASSWORD).await.unwrap();
    let old = w
        .system
        .ok("project show", json!({ "project": "old" }))
        .await["id"]
        .take();
    inputs.extend(
        ["project clear-stale", "project delete"].map(|name| (name, json!({ "project": old }))),
    );
    inputs.insert(
        "access who-can",
        json!({ "permission": "rolebook/project:read", "project": old }),
    );
    inputs.insert(
        "check",
        json!({ "who": inputs["user show"]["who"], "permission": "rolebook/project:read" }),
    );
    inputs.insert(
        "request access",
        json!({ "role": "project_viewer", "project": old, "reason": "r" }),
    );
    let to_beta = beta.ok("invite list", json!({})).await["items"][0]["id"].take();
    inputs.insert("invite accept", json!({ "id": to_beta }));
    let is_id = |text: &str| {
        text.split('"')
            .any(|part| rolebook_directory::Id::parse(part).is_some())
    };
    let before = w.revision().await;
    let mut tried = 0;
    for operation in operations()
        .iter()
        .filter(|operation| operation.audience != Audience::Local)
    {
        let input = &inputs[operation.name];
        if is_id(&input.to_string()) || input["revision"].is_u64() {
            // These say that they are a superadmin's, whatever the id; an invitee may also be a new
            // address.
            let code = match operation.name {
                "org create" | "account update" | "account join" => Code::Forbidden,
                "invite create" => Code::Invalid,
                _ => Code::NotFound,
            };
            beta.fails(operation.name, input.clone(), code).await;
            tried += 1;
        } else {
            assert!(
                !operation
                    .path_fields()
                    .any(|field| field == "id" || field == "who"),
                "{} was not tried",
                operation.name
            );
        }
    }
    assert!(tried > 60, "{tried}");
    assert_eq!(w.revision().await, before);
}
