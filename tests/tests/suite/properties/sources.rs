//! What must hold of sources after any sequence of commands.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{state, try_to, world};
use crate::{
    random_commands::{commands, listing},
    support::{reference::Reference, *},
};

#[test]
fn the_same_input_twice_changes_nothing_the_second_time() {
    let repeated = AtomicUsize::new(0);
    for_all(20, commands(true), async |commands| {
        let w = world(Way::Sqlite).await;
        for command in &commands {
            if try_to(&w.system, command).await.is_some() && matches!(command.0, "import" | "apply")
            {
                let again = w.system.ok(command.0, command.1.clone()).await;
                assert_eq!(
                    again["changes"],
                    json!([]),
                    "{}",
                    String::from_utf8_lossy(&decoded(&command.1))
                );
                repeated.fetch_add(1, Ordering::Relaxed);
            }
        }
    });
    assert!(
        repeated.into_inner() > 60,
        "next to nothing was imported, so this showed nothing"
    );
}

/// The grants and places in groups that anyone but this source gave, as text.
fn given_by_others(reference: &Reference, source: &Value) -> Vec<String> {
    let mut given = Vec::new();
    for grant in reference.rows("grants") {
        if grant["source_id"] != *source {
            given.push(grant.to_string());
        }
    }
    for place in reference
        .rows("group_members")
        .iter()
        .chain(reference.rows("subgroups"))
    {
        for giver in place["given_by"].as_array().unwrap() {
            if giver != source && giver != "rule" {
                given.push(format!(
                    "{} {} {} {giver}",
                    place["person_id"], place["subgroup_id"], place["group_id"]
                ));
            }
        }
    }
    sorted(given)
}

#[test]
fn a_source_takes_nothing_that_others_gave_and_lifts_no_admins_suspension() {
    let lists = proptest::collection::vec(listing(), 6);
    for_all(15, (commands(true), lists), async |(commands, lists)| {
        let w = world(Way::Sqlite).await;
        for command in &commands {
            try_to(&w.system, command).await;
        }
        let is_suspended = w.system.call("user suspend", who("p2")).await.is_ok();
        for list in &lists {
            let before = Reference::new(&state(&w).await, w.engine.now());
            try_to(&w.system, list).await;
            let after = Reference::new(&state(&w).await, w.engine.now());
            let source = &after.row("sources", "name", &list.1["source"])["id"];
            assert_eq!(
                given_by_others(&before, source),
                given_by_others(&after, source)
            );
            assert!(!is_suspended || w.system.person("p2").await["status"] == "suspended");
        }
    });
}
