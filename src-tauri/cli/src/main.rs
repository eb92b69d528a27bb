//! The `rolebook` command. Its commands come from the operation table, so it can do whatever the
//! window can.

mod arguments;
mod commands;
mod conditions;
mod connect;
mod input;
mod manual;
mod output;
mod run;
mod serve;

use std::process::ExitCode;

use rolebook_directory::{Code, Error};

/// Loads and imports a large directory faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// 0: done or allowed; 1: refused or denied; 2: wrong usage; 3: could not run.
fn exit_code(error: &Error) -> u8 {
    match error.code {
        Code::BadRequest | Code::OrganisationRequired => 2,
        Code::BadFile | Code::NewerFile | Code::Cancelled | Code::DependencyFailed => 3,
        code if code.is_service_failure() => 3,
        _ => 1,
    }
}

/// The first paragraph of clap's complaint, without its advice on usage.
fn usage_error(usage: &clap::Error) -> Error {
    let message = usage.render().to_string();
    let first = message.split("\n\n").next().unwrap_or_default();
    Error::new(Code::BadRequest, first.trim_start_matches("error: ").trim())
}

#[tokio::main]
async fn main() -> ExitCode {
    let wants_json = std::env::args_os()
        .take_while(|argument| argument != "--")
        .any(|argument| argument == "--json");
    let outcome = match commands::root().try_get_matches() {
        Ok(matches) => run::command(&matches).await,
        Err(usage) if wants_json && usage.use_stderr() => Err(usage_error(&usage)),
        Err(usage) => usage.exit(),
    };
    let code = outcome.unwrap_or_else(|error| {
        output::failure(&error, wants_json);
        exit_code(&error)
    });
    // Returning would first free the directory record by record, which takes longer than most
    // commands do.
    std::process::exit(code.into())
}
