//! Tables for lists, and labelled lines for single records.

use serde_json::Value;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::text::{inert, is_action, items, words};

const WIDEST_CELL: usize = 60;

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

pub fn list(command: &str, reply: &Value) -> Vec<String> {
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
pub fn details(reply: &Value, wanted: impl Fn(&str) -> bool) -> Vec<String> {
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
