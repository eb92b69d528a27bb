//! Seeded property tests: what must hold after any sequence of commands.

mod sources;

use std::collections::BTreeSet;

use proptest::{prelude::*, sample::select};
use rolebook_directory::{
    Directory, Id, ProjectId, TypedId,
    access::{Snapshot, difference},
    records::Record,
};

use crate::{
    random_commands::{Command, commands},
    support::{reference::Reference, *},
};

async fn world(way: Way) -> World {
    let w = World::new(way).await;
    let permissions = "[[permission]]\nname='app/doc:read'\nlevel='viewer'\n[[permission]]\nname='\
                       app/doc:write'\nlevel='editor'\n[[permission]]\nname='app/doc:share'\n";
    w.system
        .apply(&format!(
            "{permissions}[[role]]\nslug='r0'\n[[role]]\nslug='r1'\n[[role]]\nslug='r2'"
        ))
        .await;
    w.system
        .import(
            "username,region,groups,access\np0,north,g0,account_admin\np1,north,g1,r0@a\np2,south,\
             g0,r1\np3,,,project_admin@b\np4,north,,r2@b",
        )
        .await;
    let ruled = "[[group]]\nname='ruled'\nwhere=[{field='region',op='equals',value='north'}]";
    w.system
        .apply(&format!(
            "{ruled}\n[[group]]\nname='g2'\nmembers=['group:g1']"
        ))
        .await;
    w
}

async fn state(w: &World) -> Directory {
    w.engine.state().await.unwrap().directory.clone()
}

/// Refusals are part of the game; a fault of the program is not.
async fn try_to(caller: &Caller, (name, input): &Command) -> Option<Value> {
    let outcome = caller.call(name, input.clone()).await;
    assert!(
        outcome
            .as_ref()
            .err()
            .is_none_or(|error| !error.code.is_service_failure()),
        "{name} {input}: {outcome:?}"
    );
    outcome.ok().filter(|reply| reply["revision"].is_u64())
}

fn sample_records() -> Vec<Value> {
    vec![
        json!({}),
        json!({ "region": "north", "author": "p1 and p2" }),
        json!({ "region": "south", "author": "p4" }),
    ]
}

/// Each person, permission and scope that the reference knows.
fn questions(reference: &Reference) -> Vec<(Value, String, Value)> {
    let scopes = reference.scopes();
    let mut questions = Vec::new();
    for person in reference.rows("people") {
        for (permission, _) in reference.permissions() {
            for scope in &scopes {
                questions.push((person["id"].clone(), permission.to_owned(), scope.clone()));
            }
        }
    }
    questions
}

/// A holder's grants, as text in a fixed order.
fn grants_of(reference: &Reference, holder: &Value) -> Vec<String> {
    let mut grants = Vec::new();
    for grant in reference.rows("grants") {
        if grant["holder_id"] == *holder {
            grants.push(grant.to_string());
        }
    }
    sorted(grants)
}

#[test]
fn the_guards_hold_and_a_fresh_load_equals_memory() {
    let actors = prop::collection::vec(
        select(vec![None, Some(OWNER), Some("p0"), Some("p0"), Some("p3")]),
        40,
    );
    for way in [Way::Sqlite, Way::Postgres] {
        for_all(
            8,
            (commands(true), actors.clone()),
            async |(commands, actors)| {
                let w = world(way).await;
                let follower = w.reopen().await;
                for (command, actor) in commands.iter().zip(actors) {
                    let before = state(&w).await;
                    try_to(
                        &actor.map_or(w.system.clone(), |actor| w.system.acting_as(actor)),
                        command,
                    )
                    .await;
                    let after = state(&w).await;
                    let [was, is] = [&before, &after]
                        .map(|directory| Reference::new(directory, w.engine.now()));
                    assert!(
                        is.rows("people")
                            .iter()
                            .any(|person| person["superadmin"] == true
                                && is.is_active(&person["id"]))
                    );
                    assert!(is.is_active(&is.rows("organisations")[0]["owner_id"]));
                    assert!(is.rows("projects").iter().all(|project| {
                        is.row("memberships", "person_id", &project["owner_id"])["deleted_at"]
                            .is_null()
                    }));
                    let same_owner = was.rows("organisations")[0]["owner_id"]
                        == is.rows("organisations")[0]["owner_id"];
                    if same_owner && let Some(actor) = actor.and_then(|actor| before.account(actor))
                    {
                        let actor = json!(actor.id);
                        assert_eq!(
                            (grants_of(&was, &actor), was.is_active(&actor)),
                            (grants_of(&is, &actor), is.is_active(&actor)),
                            "{command:?}"
                        );
                    }
                    assert_eq!(
                        records(&follower.state().await.unwrap().directory),
                        records(&after)
                    );
                    // Keeps the patched people list in use, to be compared with a fresh one below.
                    w.system.ok("user list", json!({ "sort": "role" })).await;
                }
                let fresh = w.reopen().await;
                assert_eq!(
                    records(&fresh.last_state().directory),
                    records(&state(&w).await)
                );
                for filter in [
                    json!({ "sort": "role" }),
                    json!({ "role": "project_viewer", "project": "a" }),
                ] {
                    assert_eq!(
                        w.system.ok("user list", filter.clone()).await,
                        system_of(&fresh).ok("user list", filter).await
                    );
                }
                w.system.ok("history verify", json!({})).await;
            },
        );
    }
}

#[test]
fn decisions_agree_with_the_reference_evaluator() {
    for_all(20, commands(true), async |commands| {
        let w = world(Way::Sqlite).await;
        for command in &commands {
            try_to(&w.system, command).await;
        }
        let reference = Reference::new(&state(&w).await, w.engine.now());
        for (person, permission, project) in &questions(&reference) {
            for record in sample_records() {
                let question = json!({
                    "who": person,
                    "permission": permission,
                    "project": project,
                    "record": record,
                });
                let answer = w.system.ok("check", question).await;
                let hidden = (answer["allowed"] == true).then(|| {
                    column(&answer["hidden_fields"], "")
                        .into_iter()
                        .map(str::to_owned)
                        .collect()
                });
                assert_eq!(
                    hidden,
                    reference.decide(person, permission, project, &record),
                    "{person} {permission} {project} {record}"
                );
                assert!(answer["reasons"][0].is_string());
            }
        }
    });
}

/// What an effect says, in a fixed order.
fn effect_lines(effect: &Value) -> Vec<String> {
    let mut lines = Vec::new();
    for line in effect["lines"].as_array().unwrap() {
        lines.push(format!("{} {}", line["sentence"], line["permissions"]));
    }
    sorted(lines)
}

#[test]
fn a_preview_equals_the_real_difference() {
    for_all(10, commands(false), async |commands| {
        let w = world(Way::Sqlite).await;
        for command in &commands {
            let before = state(&w).await;
            let preview = w.system.dry(command.0, command.1.clone()).await;
            let Some(done) = try_to(&w.system, command).await else {
                continue;
            };
            let (after, now) = (state(&w).await, w.engine.now());

            assert_eq!(
                effect_lines(&preview.unwrap()["effect"]),
                effect_lines(&done["effect"])
            );

            let [was, is] = [&before, &after].map(|directory| Snapshot {
                directory,
                tenant: directory.tenants().next().unwrap(),
                now,
            });
            let deltas = difference(was, is, Snapshot::everyone(was, is));
            assert_eq!(
                done["effect"]["people"],
                deltas
                    .iter()
                    .flat_map(|delta| &delta.who)
                    .collect::<BTreeSet<_>>()
                    .len(),
                "{command:?}"
            );
            let references = [Reference::new(&before, now), Reference::new(&after, now)];
            for (person, permission, project) in questions(&references[1]) {
                let id = Id::parse(text(&person)).unwrap();
                let scope = project.as_str().and_then(Id::parse).map(ProjectId::from_id);
                // Nothing is said of a project that is archived throughout.
                if scope.is_some_and(|scope| {
                    was.tenant.is_archived(scope) && is.tenant.is_archived(scope)
                }) {
                    continue;
                }
                for gains in [true, false] {
                    let [from, to] =
                        if gains { [0, 1] } else { [1, 0] }.map(|side| &references[side]);
                    let more = |record: &Value| match (
                        from.decide(&person, &permission, &project, record),
                        to.decide(&person, &permission, &project, record),
                    ) {
                        (Some(old), Some(new)) => !old.is_subset(&new),
                        (old, new) => old.is_none() && new.is_some(),
                    };
                    let here = |delta: &&rolebook_directory::access::AccessDelta| {
                        delta.project == scope
                            || (delta.project.is_none()
                                && scope.is_some_and(|scope| !delta.except.contains(&scope)))
                    };
                    let said = deltas.iter().filter(here).any(|delta| {
                        delta.gains == gains
                            && delta.who.contains(&id)
                            && delta
                                .permissions
                                .iter()
                                .any(|(name, _)| *name == permission)
                    });
                    assert_eq!(
                        said,
                        sample_records().iter().any(more),
                        "{command:?}: {person} gains={gains} {permission} on {project}"
                    );
                }
            }
        }
    });
}

#[test]
fn a_delegate_leaves_nobody_with_access_that_they_could_not_give() {
    let delegate = "[[role]]\nslug = 'desk'\nmay_assign = ['project_viewer', \
                    'r0']\n[[role.rule]]\nallow = ['rolebook/user:read', 'rolebook/user:create', \
                    'rolebook/user:update', 'rolebook/grant:manage', 'rolebook/group:manage', \
                    'rolebook/project:update', 'rolebook/history:read']";
    let went_through = std::sync::atomic::AtomicUsize::new(0);
    for_all(
        20,
        (commands(true), commands(true)),
        async |(by_admin, by_delegate)| {
            let w = world(Way::Sqlite).await;
            for command in by_admin.iter().take(15) {
                try_to(&w.system, command).await;
            }
            w.system.apply(delegate).await;
            w.system.import("username,access\ndesk,desk").await;
            let desk = w.system.acting_as("desk");
            let start = Reference::new(&state(&w).await, w.engine.now());
            let desk_id = json!(state(&w).await.account("desk").unwrap().id);
            let on_self = [
                ("group add", json!({ "group": "g0", "people": ["desk"] })),
                ("group add", json!({ "group": "g1", "people": ["desk"] })),
            ];
            for command in on_self.iter().chain(&by_delegate) {
                went_through.fetch_add(
                    usize::from(try_to(&desk, command).await.is_some()),
                    std::sync::atomic::Ordering::Relaxed,
                );
            }
            let end = Reference::new(&state(&w).await, w.engine.now());
            // A custom role with no rules, or only the desk's own, is one that the desk holds all
            // of.
            let is_empty = |role: &str| {
                let record = end.row("roles", "slug", &json!(role));
                let mut lineage = std::iter::successors(Some(record), |role| {
                    Some(end.row("roles", "slug", role["inherits"].get(0)?))
                });
                lineage.all(|role| role["rules"] == json!([]))
            };
            for person in end.rows("people").iter().map(|person| &person["id"]) {
                let gained = end
                    .holdings(person)
                    .into_iter()
                    .filter(|held| !start.holdings(person).contains(held));
                let ungivable: Vec<_> = gained
                    .filter(|(role, _)| {
                        !is_empty(role)
                            && (*person == desk_id
                                || !["project_viewer", "r0"].contains(&role.as_str()))
                    })
                    .collect();
                assert_eq!(ungivable, [], "{person}");
                assert!(
                    start.row("people", "id", person).is_null()
                        || start.is_active(person) == end.is_active(person)
                );
            }
            assert_eq!(
                sorted(end.rows("roles").iter().map(Value::to_string).collect()),
                sorted(start.rows("roles").iter().map(Value::to_string).collect())
            );
        },
    );
    assert!(
        went_through.into_inner() > 40,
        "the delegate could do next to nothing, so this showed nothing"
    );
}

fn contents(directory: &Directory) -> Vec<Record> {
    records(directory)
        .into_iter()
        .map(|record| record.with_version(0))
        .collect()
}

#[test]
fn undo_restores_each_earlier_state_and_the_past_equals_what_was_recorded() {
    for way in [Way::Sqlite, Way::Postgres] {
        for_all(6, commands(true), async |commands| {
            let w = world(way).await;
            let mut recorded = vec![(w.engine.now(), state(&w).await)];
            for command in &commands {
                w.pass(60);
                if try_to(&w.system, command).await.is_some() {
                    recorded.push((w.engine.now(), state(&w).await));
                }
            }
            w.pass(60);
            for pair in recorded.windows(2).rev() {
                w.system
                    .ok("undo", json!({ "revision": pair[1].1.revision }))
                    .await;
                assert_eq!(contents(&state(&w).await), contents(&pair[0].1));
            }
            for (at, then) in &recorded {
                assert_eq!(
                    records(&w.engine.rewind(&state(&w).await, *at).await.unwrap()),
                    records(then)
                );
            }
        });
    }
}
