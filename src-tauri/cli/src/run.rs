//! Running one command.

use std::{
    io::{self, Write},
    path::Path,
    sync::Arc,
    time::Duration,
};

use base64::{Engine as _, engine::general_purpose::STANDARD};
use clap::ArgMatches;
use indicatif::{ProgressBar, ProgressStyle};
use rolebook_client::{Backend, CallOptions, Client};
use rolebook_directory::{Code, Error, Result};
use rolebook_engine::{
    Progress, Via, demo,
    table::{self, Operation},
};
use serde_json::{Value, json};

use crate::{
    arguments, commands,
    connect::{self, option},
    input::{self, usage},
    manual, output, serve,
};

/// With no server running, mail and webhooks get this long before the command ends. The rest wait
/// in the outbox.
const DELIVERY_TIMEOUT: Duration = Duration::from_secs(10);

/// Gives the exit code.
pub async fn command(mut matches: &ArgMatches) -> Result<u8> {
    let mut words = Vec::new();
    while let Some((word, inner)) = matches.subcommand() {
        words.push(word);
        matches = inner;
    }
    let name = words.join(" ");
    let reply = match name.as_str() {
        "serve" => {
            serve::serve(matches).await?;
            return Ok(0);
        }
        "completions" | "manual" => {
            output::plain(match matches.try_get_one::<clap_complete::Shell>("shell") {
                Ok(Some(shell)) => manual::completions(*shell, commands::root()),
                _ => manual::man_page(commands::root())?,
            });
            return Ok(0);
        }
        "login" | "logout" | "demo" if matches.get_flag("dry-run") => {
            return Err(usage(format!("\u{201c}{name}\u{201d} has no dry run.")));
        }
        "login" => connect::login(matches).await?,
        "logout" => connect::logout(matches).await?,
        "demo" => write_demo(option(matches, "file").unwrap_or_default()).await?,
        _ => operation(table::find(&name)?, matches).await?,
    };
    if !reply.is_null() {
        output::success(&name, &reply, matches.get_flag("json"));
    }
    let denied = name == "check" && reply["allowed"] != true;
    Ok(u8::from(denied))
}

async fn write_demo(file: &str) -> Result<Value> {
    demo::create(Path::new(file)).await?;
    let mut personas = Vec::new();
    for (role, email) in demo::personas() {
        personas.push(json!({ "role": role, "email": email }));
    }
    let summary = format!("Wrote the demo to {file}. Try it with --as, as one of these:");
    Ok(json!({ "summary": summary, "items": personas }))
}

async fn operation(operation: &'static Operation, matches: &ArgMatches) -> Result<Value> {
    let input = input::gather(operation, matches)?;
    let dry_run = matches.get_flag("dry-run");
    // Most commands have no such argument, which clap calls an error.
    let target = matches.try_get_one::<String>("output").ok().flatten();
    if let Some(target) = target
        && is_the_database(target, matches)
    {
        return Err(usage(format!(
            "{target} is the database itself. Name another file."
        )));
    }
    let is_destructive = matches!(
        operation.name,
        "restore" | "user erase" | "history erase" | "backups replace"
    );
    if is_destructive && !dry_run && !matches.get_flag("json") && input::can_prompt() {
        confirm(operation, matches, input.clone()).await?;
    }

    let mut outcome = call(operation, matches, input, dry_run).await;
    let failed_rows = match &mut outcome {
        Ok(reply) => remove_member(reply, "failed_rows"),
        Err(error) => error.details.shift_remove("failed_rows"),
    };
    if let Some(target) = target
        && let Some(file) = failed_rows
        && !file.is_null()
    {
        write_file(target, &file)?;
    }
    let mut reply = outcome?;
    // For the window, which offers to invite them; 100,000 ids would drown the report.
    remove_member(&mut reply, "created_ids");
    match target {
        Some(target) if arguments::writes_file(operation) => save_reply(target, &reply, dry_run),
        _ => Ok(reply),
    }
}

fn remove_member(object: &mut Value, name: &str) -> Option<Value> {
    object.as_object_mut()?.shift_remove(name)
}

/// False too when either does not exist, or the database is not a file.
fn is_the_database(target: &str, matches: &ArgMatches) -> bool {
    if let Ok(location) = connect::location(matches)
        && let Some(database) = location.file()
        && let Ok(database) = database.canonicalize()
        && let Ok(target) = Path::new(target).canonicalize()
    {
        return target == database;
    }
    false
}

/// Shows a dry run, and asks whether to go ahead.
async fn confirm(operation: &'static Operation, matches: &ArgMatches, input: Value) -> Result<()> {
    let preview = call(operation, matches, input, true).await?;
    output::success(operation.name, &preview, false);
    let answer = input::read_line("Go ahead? [y/N] ")?;
    if !answer.trim().eq_ignore_ascii_case("y") {
        return Err(Error::new(
            Code::Cancelled,
            "Cancelled. Nothing was changed.",
        ));
    }
    Ok(())
}

/// Writes a reply that is a file. Gives what to print in its place.
fn save_reply(target: &str, file: &Value, dry_run: bool) -> Result<Value> {
    if dry_run {
        let summary = format!("Would write {target}.");
        return Ok(json!({ "summary": summary, "warnings": file["warnings"] }));
    }
    let bytes = write_file(target, file)?;
    if target == "-" {
        return Ok(Value::Null);
    }
    Ok(json!({
        "summary": format!("Wrote {target}."),
        "file": target,
        "bytes": bytes,
        "warnings": file.get("warnings").unwrap_or(&json!([])),
    }))
}

async fn call(
    operation: &'static Operation,
    matches: &ArgMatches,
    input: Value,
    dry_run: bool,
) -> Result<Value> {
    let progress = Arc::<Progress>::default();
    let options = CallOptions {
        dry_run,
        idempotency_key: None,
        progress: progress.clone(),
    };
    let bar = ProgressBar::new(0);
    let showing = tokio::spawn(show_progress(progress, bar.clone()));
    let outcome = connect_and_call(operation, matches, input, options).await;
    showing.abort();
    bar.finish_and_clear();
    outcome
}

async fn connect_and_call(
    operation: &Operation,
    matches: &ArgMatches,
    input: Value,
    options: CallOptions,
) -> Result<Value> {
    let may_create_database = matches!(operation.name, "init" | "restore")
        && option(matches, "server").is_none()
        && option(matches, "as").is_none();
    if may_create_database {
        let location = connect::location(matches)?;
        return Client::set_up(location, Via::Cli, operation.name, input, options).await;
    }
    let client = connect::client(matches, operation).await?;
    let outcome = match matches.try_get_one::<bool>("all") {
        Ok(Some(true)) => every_page(&client, operation, input).await,
        _ => client.call_with(operation.name, input, options).await,
    };
    if let Backend::Local(engine) = &client.backend
        && engine.has_filled_outbox()
    {
        // A failure stays in the outbox, where it is seen and tried again.
        let _ = tokio::time::timeout(DELIVERY_TIMEOUT, engine.deliver_due()).await;
    }
    client.close().await;
    // Freeing a directory record by record takes longer than most commands do.
    std::mem::forget(client);
    outcome
}

async fn every_page(client: &Client, operation: &Operation, mut input: Value) -> Result<Value> {
    if input["limit"].is_null() {
        input["limit"] = json!(1000);
    }
    let mut items = Vec::new();
    loop {
        let mut page = client.call(operation.name, input.clone()).await?;
        if let Value::Array(more) = &mut page["items"] {
            items.append(more);
        }
        if page["next"].is_null() {
            page["items"] = items.into();
            return Ok(page);
        }
        input["cursor"] = page["next"].take();
        remove_member(&mut input, "offset");
    }
}

/// Shown only on a terminal, and only for work that takes a while.
async fn show_progress(progress: Arc<Progress>, bar: ProgressBar) {
    tokio::time::sleep(Duration::from_millis(700)).await;
    loop {
        let report = progress.report();
        let template = if report.total == 0 {
            "{spinner} {msg}"
        } else {
            "{spinner} {msg} {wide_bar} {percent}%"
        };
        bar.set_style(
            ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_spinner()),
        );
        bar.set_length(report.total as u64);
        bar.set_position(report.done as u64);
        bar.set_message(if report.stage.is_empty() {
            "Working"
        } else {
            report.stage
        });
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
}

/// Gives the file's size.
fn write_file(target: &str, file: &Value) -> Result<usize> {
    let bytes = STANDARD
        .decode(file["content"].as_str().unwrap_or_default())
        .map_err(Error::internal)?;
    if target == "-" {
        let mut stdout = io::stdout();
        if let Err(cause) = stdout.write_all(&bytes).and_then(|()| stdout.flush()) {
            let message = format!("Standard output cannot be written: {cause}.");
            return Err(Error::new(Code::Unavailable, message));
        }
    } else {
        rolebook_client::write_private(Path::new(target), &bytes)?;
    }
    Ok(bytes.len())
}
