//! Answers the benchmark's questions in process: the counterpart of `tests/bench/cedar`.
//!
//! Arguments: a database, and a file of questions, one `email project action` to a line.

use std::{error::Error, fs, time::Instant};

use rolebook_directory::{Actor, Context};
use rolebook_engine::{Engine, Location, Options};

/// As in the programs.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const ROUNDS: usize = 5;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let [_, database, questions] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("Use scripts/bench.".into());
    };
    let engine = Engine::open(Location::parse(database), Options::default()).await?;
    let state = engine.last_state();
    let org = state.directory.tenants().next().map(|tenant| tenant.id());
    let view = Context {
        directory: &state.directory,
        actor: &Actor::SYSTEM,
        org,
        now: engine.now(),
    }
    .view()?;
    let questions = fs::read_to_string(questions)?;
    let questions: Vec<(&str, &str, String)> = questions
        .lines()
        .filter_map(|line| line.split(' ').collect::<Vec<_>>().try_into().ok())
        .map(|[email, slug, action]: [&str; 3]| (email, slug, format!("rolebook/project:{action}")))
        .collect();

    let (mut answers, mut seconds) = (String::new(), Vec::new());
    for _ in 0..ROUNDS {
        answers.clear();
        let start = Instant::now();
        // The steps of `check`, without putting the reasons into words.
        for (email, slug, permission) in &questions {
            let project = view.scope_to_check(Some(slug))?;
            let permission = view.tenant.catalogue().find_permission(permission)?;
            let allowed = view
                .subject_to_check(email, project)?
                .decide(permission, project, &(), view.now)
                .is_some();
            answers.push(if allowed { 'y' } else { 'n' });
        }
        seconds.push(start.elapsed().as_secs_f64() / questions.len() as f64);
    }
    println!(
        "{}",
        serde_json::json!({ "seconds": seconds, "answers": answers })
    );
    engine.close().await;
    Ok(())
}
