//! The report on a change: its summary, its effect on access, and an import's row messages.

use rolebook_directory::text::count;
use serde_json::Value;

use super::{
    layout::details,
    text::{items, words},
};

const MAX_ROW_MESSAGES: usize = 20;

/// Members of a change's reply that are printed after its summary.
const SHOWN_AFTER_CHANGE: [&str; 6] = [
    "token",
    "link",
    "secret",
    "password",
    "recovery_codes",
    "invitations",
];

pub fn change_lines(changes: &Value) -> Vec<String> {
    let field = |field: &Value| match (words(&field["before"]), words(&field["after"])) {
        (before, after) if before.is_empty() => {
            format!("      {}: {after}", words(&field["field"]))
        }
        (before, after) => {
            format!(
                "      {}: {before} → {}",
                words(&field["field"]),
                if after.is_empty() { "(none)" } else { &after }
            )
        }
    };
    items(changes)
        .iter()
        .flat_map(|line| {
            [format!("  {}", words(line))]
                .into_iter()
                .chain(items(&line["fields"]).iter().map(field))
        })
        .collect()
}

pub fn effect_lines(effect: &Value, most: usize) -> Vec<String> {
    let all = items(&effect["lines"]);
    let rest = all.len().saturating_sub(most) + effect["more"].as_u64().unwrap_or(0) as usize;
    let lines = all.iter().take(most).map(|line| {
        format!(
            "  {} {}",
            if line["gains"] == true { '+' } else { '-' },
            words(line)
        )
    });
    lines
        .chain((rest > 0).then(|| format!("  … and {}.", count(rest, "more line", "more lines"))))
        .collect()
}

pub fn row_messages(report: &Value) -> Vec<String> {
    let of_kind = |(key, label): (&str, &str)| {
        let all = items(&report[key]);
        let line = |message: &Value| {
            format!(
                "{label}{}: {}",
                if message["row"] == 0 {
                    String::new()
                } else {
                    format!(" in row {}", message["row"])
                },
                words(&message["message"])
            )
        };
        let rest = (all.len() > MAX_ROW_MESSAGES).then(|| {
            format!(
                "… and {} more {key}; --json lists all.",
                all.len() - MAX_ROW_MESSAGES
            )
        });
        all.iter()
            .take(MAX_ROW_MESSAGES)
            .map(line)
            .chain(rest)
            .collect::<Vec<_>>()
    };
    let unmapped = items(&report["foreign_roles"])
        .iter()
        .filter(|role| role["mapped_to"].is_null());
    let flags: Vec<String> = unmapped
        .map(|role| {
            format!(
                "--map-role '{}={}'",
                words(&role["name"]).replace('\'', r"'\''"),
                words(&role["proposed"])
            )
        })
        .collect();
    let advice =
        (!flags.is_empty()).then(|| format!("To confirm the proposals, add: {}", flags.join(" ")));
    [("errors", "Error"), ("notices", "Note")]
        .into_iter()
        .flat_map(of_kind)
        .chain(advice)
        .collect()
}

pub fn change(command: &str, reply: &Value) -> Vec<String> {
    let dry_run = reply["dry_run"] == true;
    let mut lines = vec![match reply["revision"].as_u64() {
        _ if dry_run => {
            format!(
                "Dry run, so nothing was changed. For real, it would read: {}",
                words(&reply["summary"])
            )
        }
        Some(revision) => format!("{} (revision {revision})", words(&reply["summary"])),
        None if reply["token"].is_string() || reply["recovery_codes"].is_array() => {
            "Done.".to_owned()
        }
        None => words(&reply["summary"]),
    }];
    if command == "import" {
        lines.push(
            ["created", "updated", "unchanged", "skipped"]
                .map(|key| format!("{} {key}", reply[key]))
                .join(", "),
        );
        lines.extend(details(reply, |key| {
            matches!(key, "groups_created" | "projects_created")
        }));
        lines.extend(row_messages(reply));
        let updated = items(&reply["people"])
            .iter()
            .filter(|person| dry_run && person["outcome"] == "updated")
            .take(MAX_ROW_MESSAGES);
        lines.extend(change_lines(
            &updated
                .map(|person| serde_json::json!({ "sentence": person["label"], "fields": person["changes"] }))
                .collect(),
        ));
    } else if dry_run {
        let repeats_summary = |line: &String| line.trim_start() == words(&reply["summary"]);
        lines.extend(
            change_lines(&reply["changes"])
                .into_iter()
                .filter(|line| !repeats_summary(line)),
        );
    }
    let effect = effect_lines(
        &reply["effect"],
        if dry_run && command != "import" {
            usize::MAX
        } else {
            8
        },
    );
    lines.extend(
        (!effect.is_empty())
            .then(|| "Effect on access:".to_owned())
            .into_iter()
            .chain(effect),
    );
    let is_receipt = |key: &str| match command {
        "user offboard" => !matches!(
            key,
            "revision" | "dry_run" | "summary" | "warnings" | "effect" | "changes" | "change_count"
        ),
        "restore" => {
            key.starts_with("returning")
                || matches!(key, "lost_people" | "set_up_again" | "previous_state")
        }
        _ => {
            key == "id"
                && ["request", "review", "webhook", "key"]
                    .iter()
                    .any(|family| command.starts_with(family))
        }
    };
    lines.extend(details(reply, |key| {
        SHOWN_AFTER_CHANGE.contains(&key) || is_receipt(key)
    }));
    lines
}
