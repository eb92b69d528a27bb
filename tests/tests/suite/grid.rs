//! Who may run which operation, as a grid that is committed and can be read: tests/grid.txt.

use std::collections::BTreeMap;

use rolebook_client::Client;
use rolebook_engine::{
    Credential, Engine, Location, Options,
    table::{Audience, Operation, operations},
};

pub use crate::examples::populate;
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

/// Stopped at one moment, so that the two-factor code among the inputs stays good.
async fn open_with_stopped_clock(location: &str, at: Time) -> Engine {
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
    let mut rows = BTreeMap::new();
    for line in grid.lines() {
        if line.is_empty() || line.starts_with(['#', ' ']) {
            continue;
        }
        let (name, cells) = line.split_at(NAME_WIDTH);
        let cells: Vec<String> = cells.split_whitespace().map(str::to_owned).collect();
        rows.insert(name.trim().to_owned(), cells);
    }
    rows
}

fn row(name: &str, cells: &[&str]) -> String {
    let mut line = format!("{name:NAME_WIDTH$}");
    for cell in cells {
        line.push_str(&format!("{cell:8}"));
    }
    format!("{}\n", line.trim_end())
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
    let engine = open_with_stopped_clock(&w.location, w.engine.now()).await;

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
        let engine = open_with_stopped_clock(&copy, at).await;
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
