//! Printing replies: one JSON value for programs, sentences and tables for people.

mod changes;
mod layout;
mod text;

use std::io::{self, Write};

use rolebook_directory::Error;
use serde_json::Value;

use self::{
    changes::{change, change_lines, effect_lines, row_messages},
    layout::{details, list},
    text::{inert, items, words},
};

/// Members of a reply that only the window has a use for.
const NOT_SHOWN: &[&str] = &[
    "group_places",
    "actions",
    "label",
    "version",
    "is_you",
    "member_of",
    "project_count",
    "weeks",
    "qr_code",
    "revision",
];

pub fn success(command: &str, reply: &Value, json: bool) {
    if json {
        plain(reply.to_string());
    } else {
        print(io::stdout().lock(), &for_people(command, reply));
    }
}

pub fn failure(error: &Error, json: bool) {
    // An error holds only text and JSON, so this cannot fail.
    let document = serde_json::to_value(error).unwrap_or_default();
    if json {
        return plain(document.to_string());
    }
    let mut lines = row_messages(&document);
    lines.push(format!("rolebook: {}", inert(&error.message)));
    // The message is that of the first fault.
    for fault in items(&document["faults"]).iter().skip(1) {
        lines.push(format!("  {}", words(&fault["message"])));
    }
    print(io::stderr().lock(), &lines);
}

pub fn plain(text: String) {
    print(io::stdout().lock(), &[text]);
}

/// A reader that has gone away, such as `head`, is no error.
fn print(mut target: impl Write, lines: &[String]) {
    let _ = writeln!(target, "{}", lines.join("\n")).and_then(|()| target.flush());
}

fn for_people(command: &str, reply: &Value) -> Vec<String> {
    let summary = reply.get("summary").map(words);
    let mut lines = match command {
        "check" => decision(reply),
        "history show" => history_entry(reply),
        "history diff" if reply["people"] == 0 => {
            vec!["Nobody gained or lost anything.".to_owned()]
        }
        "history diff" => effect_lines(reply, usize::MAX),
        "access compare" => comparison(reply),
        "history checkpoint" => vec![words(&reply["checkpoint"])],
        _ if reply.get("dry_run").is_some() => change(command, reply),
        _ if reply["items"].is_array() => summary.into_iter().chain(list(command, reply)).collect(),
        _ if summary.is_some() => Vec::from_iter(summary),
        _ => details(reply, |key| !NOT_SHOWN.contains(&key)),
    };
    for warning in items(&reply["warnings"]) {
        lines.push(format!("Warning: {}", words(warning)));
    }
    if lines.is_empty() {
        lines.push("Done.".to_owned());
    }
    lines
}

fn decision(reply: &Value) -> Vec<String> {
    let verdict = if reply["allowed"] == true {
        "Allowed."
    } else {
        "Denied."
    };
    let mut lines = vec![verdict.to_owned()];
    for reason in items(&reply["reasons"]) {
        lines.push(format!("  {}", words(reason)));
    }
    lines.extend(details(reply, |key| key == "hidden_fields"));
    lines
}

fn history_entry(reply: &Value) -> Vec<String> {
    let mut lines = details(reply, |key| {
        matches!(
            key,
            "revision" | "at" | "actor" | "via" | "summary" | "undoes" | "undone_by"
        )
    });
    lines.extend(change_lines(&reply["changes"]));
    lines
}

fn comparison(reply: &Value) -> Vec<String> {
    let mut lines = Vec::new();
    for scope in items(&reply["places"]) {
        lines.push(match &scope["project"] {
            Value::Null => "Everywhere".to_owned(),
            project => words(project),
        });
        for side in ["left", "right"] {
            let who = words(&reply[side]);
            let roles = words(&scope[side]);
            if roles.is_empty() {
                lines.push(format!("  {who}: no role here"));
            } else {
                lines.push(format!("  {who}: {roles}"));
            }
            let only = words(&scope[format!("only_{side}")]);
            if !only.is_empty() {
                lines.push(format!("    and alone may: {only}"));
            }
        }
    }
    lines
}
