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
    output, serve,
};

/// With no server running, mail and webhooks get this long before the command ends. The rest wait
/// in the outbox.
const DELIVERY_PATIENCE: Duration = Duration::from_secs(10);

/// Gives the exit code.
pub async fn command(matches: &ArgMatches) -> Result<u8> {
    let path: Vec<_> =
        std::iter::successors(matches.subcommand(), |(_, inner)| inner.subcommand()).collect();
    let name = path
        .iter()
        .map(|(word, _)| *word)
        .collect::<Vec<_>>()
        .join(" ");
    let matches = path.last().map_or(matches, |(_, innermost)| innermost);
    let reply = match name.as_str() {
        "serve" => return serve::serve(matches).await.map(|()| 0),
        "login" | "logout" | "demo" if matches.get_flag("dry-run") => {
            return Err(usage(format!("\u{201c}{name}\u{201d} has no dry run.")));
        }
        "login" => connect::login(matches).await?,
        "logout" => connect::logout(matches).await?,
        "demo" => {
            let file = option(matches, "file").unwrap_or_default();
            demo::create(Path::new(file)).await?;
            let personas: Vec<Value> = demo::personas()
                .into_iter()
                .map(|(role, email)| json!({ "role": role, "email": email }))
                .collect();
            json!({ "summary": format!("Wrote the demo to {file}. Try it with --as, as one of these:"), "items": personas })
        }
        "completions" | "manual" => {
            return output::document(
                matches
                    .try_get_one::<clap_complete::Shell>("shell")
                    .ok()
                    .flatten(),
                commands::root(),
            )
            .map(|()| 0);
        }
        _ => operation(table::find(&name)?, matches).await?,
    };
    if !reply.is_null() {
        output::success(&name, &reply, matches.get_flag("json"));
    }
    Ok(u8::from(name == "check" && reply["allowed"] != true))
}

async fn operation(operation: &'static Operation, matches: &ArgMatches) -> Result<Value> {
    let input = input::gather(operation, matches)?;
    let (dry_run, target) = (
        matches.get_flag("dry-run"),
        matches.try_get_one::<String>("output").ok().flatten(),
    );
    let is_database = |target: &&String| {
        connect::location(matches)
            .ok()
            .and_then(|db| db.file()?.canonicalize().ok())
            .is_some_and(|db| {
                Path::new(target)
                    .canonicalize()
                    .is_ok_and(|target| target == db)
            })
    };
    if let Some(target) = target.filter(is_database) {
        return Err(usage(format!(
            "{target} is the database itself. Name another file."
        )));
    }
    if matches!(
        operation.name,
        "restore" | "user erase" | "history erase" | "backups replace"
    ) && !dry_run
        && !matches.get_flag("json")
        && input::can_prompt()
    {
        output::success(
            operation.name,
            &call(operation, matches, input.clone(), true).await?,
            false,
        );
        if !input::read_line("Go ahead? [y/N] ")?
            .trim()
            .eq_ignore_ascii_case("y")
        {
            return Err(Error::new(
                Code::Cancelled,
                "Cancelled. Nothing was changed.",
            ));
        }
    }
    let mut outcome = call(operation, matches, input, dry_run).await;
    let failed_rows = match &mut outcome {
        Ok(reply) => reply
            .as_object_mut()
            .and_then(|reply| reply.shift_remove("failed_rows")),
        Err(error) => error.details.shift_remove("failed_rows"),
    };
    if let Some((file, target)) = failed_rows.filter(|file| !file.is_null()).zip(target) {
        write_file(target, &file)?;
    }
    let mut reply = outcome?;
    // For the window, which offers to invite them; 100,000 ids would drown the report.
    reply
        .as_object_mut()
        .map(|reply| reply.shift_remove("created_ids"));
    match target.filter(|_| arguments::writes_file(operation)) {
        None => Ok(reply),
        Some(target) if dry_run => Ok(
            json!({ "summary": format!("Would write {target}."), "warnings": reply["warnings"] }),
        ),
        Some(target) if target == "-" => write_file(target, &reply).map(|_| Value::Null),
        Some(target) => {
            let bytes = write_file(target, &reply)?;
            Ok(
                json!({ "summary": format!("Wrote {target}."), "file": target, "bytes": bytes, "warnings": reply.get("warnings").unwrap_or(&json!([])) }),
            )
        }
    }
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
    let running = async {
        if matches!(operation.name, "init" | "restore")
            && option(matches, "server")
                .or(option(matches, "as"))
                .is_none()
        {
            return Client::set_up(
                connect::location(matches)?,
                Via::Cli,
                operation.name,
                input,
                options,
            )
            .await;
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
            let _ = tokio::time::timeout(DELIVERY_PATIENCE, engine.deliver_due()).await;
        }
        client.close().await;
        std::mem::forget(client);
        outcome
    };
    let outcome = running.await;
    showing.abort();
    bar.finish_and_clear();
    outcome
}

async fn every_page(client: &Client, operation: &Operation, mut input: Value) -> Result<Value> {
    if input["limit"].is_null() {
        input["limit"] = json!(1000);
    }
    let mut items = Vec::new();
    loop {
        let mut page = client.call(operation.name, input.clone()).await?;
        items.append(page["items"].as_array_mut().unwrap_or(&mut Vec::new()));
        if page["next"].is_null() {
            page["items"] = items.into();
            return Ok(page);
        }
        input["cursor"] = page["next"].take();
        input
            .as_object_mut()
            .map(|input| input.shift_remove("offset"));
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
    match target {
        "-" => io::stdout()
            .write_all(&bytes)
            .and_then(|()| io::stdout().flush())
            .map_err(|cause| {
                Error::new(
                    Code::Unavailable,
                    format!("Standard output cannot be written: {cause}."),
                )
            })?,
        _ => rolebook_client::write_private(Path::new(target), &bytes)?,
    }
    Ok(bytes.len())
}
