//! Printing replies: one JSON value for programs, sentences and tables for people.

mod changes;
mod layout;
mod text;

use std::io::{self, Write};

use clap::Command;
use rolebook_directory::{Error, Result};
use serde_json::Value;

use self::{
    changes::{change, change_lines, effect_lines, row_messages},
    layout::{details, list},
    text::{inert, items, words},
};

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
