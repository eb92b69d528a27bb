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

struct Question<'a> {
    email: &'a str,
    project: &'a str,
    permission: String,
}

/// Lines of any other shape are skipped.
fn parse_questions(text: &str) -> Vec<Question<'_>> {
    let mut questions = Vec::new();
    for line in text.lines() {
        let words: Vec<&str> = line.split(' ').collect();
        if let [email, project, action] = words[..] {
            let permission = format!("rolebook/project:{action}");
            questions.push(Question {
                email,
                project,
                permission,
            });
        }
    }
    questions
}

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
    let questions = parse_questions(&questions);

    let mut answers = String::new();
    let mut seconds = Vec::new();
    for _ in 0..ROUNDS {
        answers.clear();
        let start = Instant::now();
        // The steps of `check`, without putting the reasons into words.
        for question in &questions {
            let project = view.scope_to_check(Some(question.project))?;
            let permission = view
                .tenant
                .catalogue()
                .find_permission(&question.permission)?;
            let allowed = view
                .subject_to_check(question.email, project)?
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
