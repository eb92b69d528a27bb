//! The report on a change: its summary, its effect on access, and an import's row messages.

use rolebook_directory::text::count;
use serde_json::Value;

use super::{
    layout::details,
    text::{items, words},
};

const MAX_ROW_MESSAGES: usize = 20;
const MAX_EFFECT_LINES: usize = 8;

/// Members of a change's reply that are printed after its summary.
const SHOWN_AFTER_CHANGE: [&str; 6] = [
    "token",
    "link",
    "secret",
    "password",
    "recovery_codes",
    "invitations",
];

pub fn change(command: &str, reply: &Value) -> Vec<String> {
    let dry_run = reply["dry_run"] == true;
    let mut lines = vec![headline(reply, dry_run)];
    let mut max_effect_lines = MAX_EFFECT_LINES;
    if command == "import" {
        lines.extend(import_report(reply, dry_run));
    } else if dry_run {
        max_effect_lines = usize::MAX;
        let summary = words(&reply["summary"]);
        for line in change_lines(&reply["changes"]) {
            if line.trim_start() != summary {
                lines.push(line);
            }
        }
    }
    let effect = effect_lines(&reply["effect"], max_effect_lines);
    if !effect.is_empty() {
        lines.push("Effect on access:".to_owned());
        lines.extend(effect);
    }
    lines.extend(details(reply, |key| {
        SHOWN_AFTER_CHANGE.contains(&key) || is_receipt(command, key)
    }));
    lines
}

fn headline(reply: &Value, dry_run: bool) -> String {
    let summary = words(&reply["summary"]);
    if dry_run {
        format!("Dry run, so nothing was changed. For real, it would read: {summary}")
    } else if let Some(revision) = reply["revision"].as_u64() {
        format!("{summary} (revision {revision})")
    } else if reply["token"].is_string() || reply["recovery_codes"].is_array() {
        "Done.".to_owned()
    } else {
        summary
    }
}

/// Whether this member of the reply is something that the user will want to keep or act on.
fn is_receipt(command: &str, key: &str) -> bool {
    match command {
        "user offboard" => !matches!(
            key,
            "revision" | "dry_run" | "summary" | "warnings" | "effect" | "changes" | "change_count"
        ),
        "restore" => {
            key.starts_with("returning")
                || matches!(key, "lost_people" | "set_up_again" | "previous_state")
        }
        _ => {
            let known_by_id = ["request", "review", "webhook", "key"];
            key == "id" && known_by_id.iter().any(|family| command.starts_with(family))
        }
    }
}

fn import_report(reply: &Value, dry_run: bool) -> Vec<String> {
    let counts =
        ["created", "updated", "unchanged", "skipped"].map(|key| format!("{} {key}", reply[key]));
    let mut lines = vec![counts.join(", ")];
    if reply["left"] != 0 {
        lines[0] += &format!(", {} left", reply["left"]);
    }
    lines.extend(details(reply, |key| {
        matches!(key, "groups_created" | "projects_created")
    }));
    lines.extend(row_messages(reply));
    if dry_run {
        let people = items(&reply["people"]).iter();
        let updated = people.filter(|person| person["outcome"] != "created");
        for person in updated.take(MAX_ROW_MESSAGES) {
            lines.push(format!("  {}", words(&person["label"])));
            lines.extend(items(&person["changes"]).iter().map(field_line));
        }
    }
    lines
}

pub fn change_lines(changes: &Value) -> Vec<String> {
    let mut lines = Vec::new();
    for change in items(changes) {
        lines.push(format!("  {}", words(change)));
        lines.extend(items(&change["fields"]).iter().map(field_line));
    }
    lines
}

fn field_line(field: &Value) -> String {
    let name = words(&field["field"]);
    let before = words(&field["before"]);
    let after = words(&field["after"]);
    if before.is_empty() {
        format!("      {name}: {after}")
    } else if after.is_empty() {
        format!("      {name}: {before} → (none)")
    } else {
        format!("      {name}: {before} → {after}")
    }
}

pub fn effect_lines(effect: &Value, max_lines: usize) -> Vec<String> {
    let all = items(&effect["lines"]);
    let mut lines = Vec::new();
    for line in all.iter().take(max_lines) {
        let sign = if line["gains"] == true { '+' } else { '-' };
        lines.push(format!("  {sign} {}", words(line)));
    }
    let rest = all.len().saturating_sub(max_lines) + effect["more"].as_u64().unwrap_or(0) as usize;
    if rest > 0 {
        lines.push(format!(
            "  … and {}.",
            count(rest, "more line", "more lines")
        ));
    }
    lines
}

pub fn row_messages(report: &Value) -> Vec<String> {
    let mut lines = Vec::new();
    for (key, label) in [("errors", "Error"), ("notices", "Note")] {
        let all = items(&report[key]);
        for message in all.iter().take(MAX_ROW_MESSAGES) {
            let text = words(&message["message"]);
            if message["row"] == 0 {
                lines.push(format!("{label}: {text}"));
            } else {
                lines.push(format!("{label} in row {}: {text}", message["row"]));
            }
        }
        if all.len() > MAX_ROW_MESSAGES {
            let rest = all.len() - MAX_ROW_MESSAGES;
            lines.push(format!("… and {rest} more {key}; --json lists all."));
        }
    }
    lines.extend(role_mapping_advice(report));
    lines.extend(answer_advice(report));
    lines
}

fn answer_advice(report: &Value) -> Vec<String> {
    let mut lines = Vec::new();
    for question in items(&report["questions"]).iter().take(MAX_ROW_MESSAGES) {
        let id = words(&question["external_id"]).replace('\'', r"'\''");
        lines.push(format!(
            "To answer for row {}, add --same-person '{id}' or --someone-else '{id}'.",
            question["row"]
        ));
    }
    lines
}

/// The flags that would confirm the proposed roles, quoted for a shell.
fn role_mapping_advice(report: &Value) -> Option<String> {
    let mut flags = Vec::new();
    for role in items(&report["foreign_roles"]) {
        if role["mapped_to"].is_null() {
            let name = words(&role["name"]).replace('\'', r"'\''");
            flags.push(format!("--map-role '{name}={}'", words(&role["proposed"])));
        }
    }
    if flags.is_empty() {
        return None;
    }
    Some(format!(
        "To confirm the proposals, add: {}",
        flags.join(" ")
    ))
}
