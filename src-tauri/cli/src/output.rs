//! Printing replies: one JSON value for programs, sentences and tables for people.

use std::io::{self, Write};

use clap::Command;
use rolebook_directory::{Error, Result, text::count};
use serde_json::Value;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

const WIDEST_CELL: usize = 60;
const MAX_ROW_MESSAGES: usize = 20;

/// The columns that people get of each list: a path into the item, with its heading before it if
/// that differs.
const COLUMNS: [(&str, &str); 24] = [
    ("user list", "name email username role status projects"),
    (
        "access grid",
        "name=person.label status=person.status access",
    ),
    (
        "history as-of",
        "name=person.label status=person.status access",
    ),
    ("group list", "name members=member_count access"),
    (
        "project list",
        "slug name owner members=member_count archived",
    ),
    (
        "project members",
        "name=holder.name kind=holder.kind access",
    ),
    ("role list", "slug name holders=holder_count built_in"),
    ("role holders", "name=holder.name status=holder.status how"),
    ("access who-can", "name=holder.name conditional how"),
    (
        "access options",
        "slug name allowed=give.allowed reason=give.reason",
    ),
    ("permission list", "name level description"),
    ("bot list", "name status keys=key_count access"),
    ("key list", "id name prefix holder role state last_used_at"),
    ("invite list", "id to=label state expires_at access"),
    ("request list", "id requester subject state created_at"),
    ("review list", "id name grants undecided closed_at"),
    ("review items", "id holder role project verdict decided_by"),
    ("history list", "revision at actor summary"),
    ("history activity", "at source sentence"),
    ("org list", "slug name owner people=usage.people suspended"),
    (
        "account list",
        "name=label email status superadmin organisations",
    ),
    ("provider list", "slug name issuer organisation"),
    ("webhook list", "id url topics paused"),
    ("backups list", "name bytes"),
];

/// Members of a change's reply that are printed after its summary.
const SHOWN_AFTER_CHANGE: [&str; 6] = [
    "token",
    "link",
    "secret",
    "password",
    "recovery_codes",
    "invitations",
];

/// Text from the directory must not move the cursor, reorder the line or start one of its own.
fn inert(text: &str) -> String {
    let reorders = |c: char| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| {
            if c.is_control() || reorders(c) {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

fn is_action(value: &Value) -> bool {
    value.as_object().is_some_and(|members| {
        members.len() == 2 && members.contains_key("allowed") && members.contains_key("reason")
    })
}

fn words(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.to_owned(),
        Value::Number(number) => number.to_string(),
        Value::String(text) => inert(text),
        Value::Array(items) => items.iter().map(words).collect::<Vec<_>>().join(", "),
        Value::Object(members)
            if members.contains_key("origin")
                || members.keys().eq(["role", "project", "until"]) =>
        {
            let qualifiers = [("on", "project"), ("through", "group"), ("until", "until")]
                .into_iter()
                .filter(|(_, key)| !value[key].is_null());
            let held = qualifiers.fold(words(&value["role"]), |text, (word, key)| {
                format!("{text} {word} {}", words(&value[key]))
            });
            if value["state"].is_null() || value["state"] == "active" {
                held
            } else {
                format!("{held} ({})", words(&value["state"]))
            }
        }
        Value::Object(members)
            if members.contains_key("count") && members.contains_key("names") =>
        {
            let rest = value["count"]
                .as_u64()
                .unwrap_or(0)
                .saturating_sub(items(&value["names"]).len() as u64);
            words(&value["names"])
                + &if rest > 0 {
                    format!(" and {rest} more")
                } else {
                    String::new()
                }
        }
        Value::Object(members) if members.contains_key("sentence") => words(&value["sentence"]),
        Value::Object(members) if members.contains_key("name") && members.len() <= 5 => {
            words(&value["name"])
        }
        Value::Object(members) => {
            let said = members
                .iter()
                .filter(|(_, member)| !is_action(member))
                .map(|(key, member)| (inert(key), words(member)))
                .filter(|(_, text)| !text.is_empty());
            said.map(|(key, text)| format!("{key}: {text}"))
                .collect::<Vec<_>>()
                .join("; ")
        }
    }
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn clipped(text: String) -> String {
    let mut width = 0;
    let fits = |c: &char| (width += c.width().unwrap_or(0), width < WIDEST_CELL).1;
    if text.width() <= WIDEST_CELL {
        text
    } else {
        text.chars().take_while(fits).chain(['…']).collect()
    }
}

fn table(columns: &str, rows: &[Value]) -> Vec<String> {
    let columns: Vec<(&str, &str)> = columns
        .split(' ')
        .map(|column| column.split_once('=').unwrap_or((column, column)))
        .collect();
    let cells = |row: &Value| {
        columns
            .iter()
            .map(|(_, path)| words(path.split('.').fold(row, |value, step| &value[step])))
            .collect()
    };
    let headings = columns
        .iter()
        .map(|(heading, _)| {
            heading
                .trim_end_matches("_at")
                .replace('_', " ")
                .to_uppercase()
        })
        .collect();
    let mut lines: Vec<Vec<String>> = [headings]
        .into_iter()
        .chain(rows.iter().map(cells))
        .collect();
    for at in 0..columns.len() - 1 {
        lines
            .iter_mut()
            .for_each(|line| line[at] = clipped(std::mem::take(&mut line[at])));
        let width = lines.iter().map(|line| line[at].width()).max().unwrap_or(0);
        lines.iter_mut().for_each(|line| {
            line[at] = format!("{}{}", line[at], " ".repeat(width + 2 - line[at].width()))
        });
    }
    lines
        .into_iter()
        .map(|line| line.concat().trim_end().to_owned())
        .collect()
}

fn list(command: &str, reply: &Value) -> Vec<String> {
    let rows = items(&reply["items"]);
    let Some(first) = rows.first().and_then(Value::as_object) else {
        return vec!["Nothing found.".to_owned()];
    };
    let known = COLUMNS
        .iter()
        .find(|(name, _)| *name == command)
        .map(|(_, columns)| (*columns).to_owned());
    let mut lines = table(
        &known.unwrap_or_else(|| first.keys().cloned().collect::<Vec<_>>().join(" ")),
        rows,
    );
    if !reply["next"].is_null() {
        lines.push(format!(
            "{} of {}. Add --all for every page.",
            rows.len(),
            reply["total"]
        ));
    }
    lines
}

/// A label and its value on each line; a list of longer things goes one to a line.
fn details(reply: &Value, wanted: impl Fn(&str) -> bool) -> Vec<String> {
    let members = reply
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(key, value)| wanted(key) && !is_action(value) && !words(value).is_empty());
    let members: Vec<_> = members.collect();
    let width = members.iter().map(|(key, _)| key.len()).max().unwrap_or(0);
    let lines = members.into_iter().flat_map(|(key, value)| {
        let parts = match (key.as_str(), value) {
            ("fields", Value::Object(fields)) => fields
                .iter()
                .map(|(name, value)| format!("{}={}", inert(name), words(value)))
                .collect(),
            ("invitations", _) => items(value)
                .iter()
                .map(|one| {
                    format!(
                        "{}  {}",
                        words(one.get("label").unwrap_or(one)),
                        words(
                            Some(&one["link"])
                                .filter(|link| !link.is_null())
                                .unwrap_or(&one["token"])
                        )
                    )
                })
                .collect(),
            (_, Value::Array(items)) if words(value).len() > WIDEST_CELL => {
                items.iter().map(words).collect()
            }
            _ => vec![words(value)],
        };
        parts.into_iter().enumerate().map(move |(at, part)| {
            format!(
                "{:width$}  {part}",
                if at == 0 {
                    key.replace('_', " ")
                } else {
                    String::new()
                }
            )
        })
    });
    lines.collect()
}

fn change_lines(changes: &Value) -> Vec<String> {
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

fn effect_lines(effect: &Value, most: usize) -> Vec<String> {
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

fn row_messages(report: &Value) -> Vec<String> {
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

fn change(command: &str, reply: &Value) -> Vec<String> {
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

fn for_people(command: &str, reply: &Value) -> Vec<String> {
    let summary = reply.get("summary").map(words);
    let mut lines = match command {
        "check" => {
            let verdict = if reply["allowed"] == true {
                "Allowed."
            } else {
                "Denied."
            };
            let reasons = items(&reply["reasons"])
                .iter()
                .map(|reason| format!("  {}", words(reason)));
            [verdict.to_owned()]
                .into_iter()
                .chain(reasons)
                .chain(details(reply, |key| key == "hidden_fields"))
                .collect()
        }
        "history show" => [
            details(reply, |key| {
                matches!(
                    key,
                    "revision" | "at" | "actor" | "via" | "summary" | "undoes" | "undone_by"
                )
            }),
            change_lines(&reply["changes"]),
        ]
        .concat(),
        "history diff" if reply["people"] == 0 => {
            vec!["Nobody gained or lost anything.".to_owned()]
        }
        "history diff" => effect_lines(reply, usize::MAX),
        "access compare" => {
            let place = |place: &Value| {
                let name = if place["project"].is_null() {
                    "Everywhere".to_owned()
                } else {
                    words(&place["project"])
                };
                let sides = ["left", "right"].into_iter().flat_map(|side| {
                    let (who, roles, only) = (
                        words(&reply[side]),
                        words(&place[side]),
                        words(&place[format!("only_{side}")]),
                    );
                    let held = format!(
                        "  {who}: {}",
                        if roles.is_empty() {
                            "no role here"
                        } else {
                            &roles
                        }
                    );
                    [held]
                        .into_iter()
                        .chain((!only.is_empty()).then(|| format!("    and alone may: {only}")))
                });
                [name].into_iter().chain(sides).collect::<Vec<_>>()
            };
            items(&reply["places"]).iter().flat_map(place).collect()
        }
        "history checkpoint" => vec![words(&reply["checkpoint"])],
        _ if reply.get("dry_run").is_some() => change(command, reply),
        _ if reply["items"].is_array() => summary.into_iter().chain(list(command, reply)).collect(),
        _ if summary.is_some() => Vec::from_iter(summary),
        _ => details(reply, |key| {
            !matches!(
                key,
                "actions"
                    | "label"
                    | "version"
                    | "is_you"
                    | "member_of"
                    | "project_count"
                    | "weeks"
                    | "qr_code"
                    | "revision"
            )
        }),
    };
    lines.extend(
        items(&reply["warnings"])
            .iter()
            .map(|warning| format!("Warning: {}", words(warning))),
    );
    if lines.is_empty() {
        vec!["Done.".to_owned()]
    } else {
        lines
    }
}

/// A reader that has gone away, such as `head`, is no error.
fn print(mut target: impl Write, lines: &[String]) {
    let _ = writeln!(target, "{}", lines.join("\n")).and_then(|()| target.flush());
}

pub fn success(command: &str, reply: &Value, json: bool) {
    print(
        io::stdout().lock(),
        &if json {
            vec![reply.to_string()]
        } else {
            for_people(command, reply)
        },
    );
}

pub fn failure(error: &Error, json: bool) {
    let document = serde_json::to_value(error).unwrap_or_default();
    if json {
        return print(io::stdout().lock(), &[document.to_string()]);
    }
    let faults = items(&document["faults"])
        .iter()
        .skip(1)
        .map(|fault| format!("  {}", words(&fault["message"])));
    print(
        io::stderr().lock(),
        &row_messages(&document)
            .into_iter()
            .chain([format!("rolebook: {}", inert(&error.message))])
            .chain(faults)
            .collect::<Vec<_>>(),
    );
}

/// Completions for a shell or, with none, the man page.
pub fn document(shell: Option<&clap_complete::Shell>, mut root: Command) -> Result<()> {
    let mut text = Vec::new();
    if let Some(shell) = shell {
        clap_complete::generate(*shell, &mut root, "rolebook", &mut text);
    } else {
        // One page for all: each command by its whole usage line, in place of a page of its own.
        let mut built = root.clone().disable_help_subcommand(true);
        built.build();
        let leaves = built.get_subcommands().flat_map(|word| {
            if word.has_subcommands() {
                word.get_subcommands().collect()
            } else {
                vec![word]
            }
        });
        let usage = |leaf: &Command| {
            format!(
                "{}\n    {}.\n\n",
                leaf.clone()
                    .render_usage()
                    .to_string()
                    .trim_start_matches("Usage: "),
                leaf.get_about().unwrap_or_default()
            )
        };
        let page = clap_mangen::Man::new(root.clone().after_help(format!(
            "{}{}",
            leaves.map(usage).collect::<String>(),
            root.get_after_help().unwrap_or_default()
        )));
        let sections = [
            clap_mangen::Man::render_title,
            clap_mangen::Man::render_name_section,
            clap_mangen::Man::render_synopsis_section,
            clap_mangen::Man::render_options_section,
            clap_mangen::Man::render_extra_section,
        ];
        sections
            .iter()
            .try_for_each(|section| section(&page, &mut text))
            .map_err(Error::internal)?;
    }
    print(
        io::stdout().lock(),
        &[String::from_utf8_lossy(&text).into_owned()],
    );
    Ok(())
}
