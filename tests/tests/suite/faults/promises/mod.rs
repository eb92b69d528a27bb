//! A model-based test of the promises that must hold where features meet.
//!
//! Each seed is a random story of two organisations, their admins, a help desk, keys, SSO, SCIM and
//! a few people whose addresses are contested. After every step the promises in `checks` are held
//! against the stored records. The seeds are fixed, or with ROLEBOOK_TEST_LONG fresh.
//! ROLEBOOK_TEST_SEED replays one.

mod account_steps;
mod admin_steps;
mod checks;
mod code_steps;
mod model;
mod run;
mod snapshot;
mod steps;
mod undo_steps;

use std::collections::BTreeMap;

use model::Model;

const STEPS: usize = 70;

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_promises_hold_after_every_step_of_a_random_story() {
    let fresh = std::env::var_os("ROLEBOOK_TEST_LONG").is_some();
    let seeds: Vec<u64> = match std::env::var("ROLEBOOK_TEST_SEED") {
        Ok(seed) => vec![seed.parse().unwrap()],
        Err(_) => (0..super::rounds(12, 120) as u64)
            .map(|seed| if fresh { fastrand::u64(..) } else { seed })
            .collect(),
    };
    let mut went_through = BTreeMap::<&str, usize>::new();
    for seed in &seeds {
        let mut model = Model::new(*seed).await;
        for _ in 0..STEPS {
            model.take_a_step().await;
        }
        model.rewind(usize::MAX).await;
        model
            .w
            .system
            .ok("history verify", serde_json::json!({}))
            .await;
        for operation in model.finish().await {
            *went_through.entry(operation).or_default() += 1;
        }
    }
    println!("Steps that went through: {went_through:?}");
    let unseen: Vec<_> = steps::MUST_HAPPEN
        .iter()
        .filter(|name| !went_through.contains_key(*name))
        .collect();
    assert!(
        seeds.len() == 1 || unseen.is_empty(),
        "no story got through {unseen:?}, so nothing was shown of them"
    );
}
