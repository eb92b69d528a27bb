//! Tables for lists, and labelled lines for single records.

use serde_json::Value;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::text::{inert, is_action, items, words};

const MAX_CELL_WIDTH: usize = 60;

/// The columns that people get of each list: a path into the item, with its heading before it if
/// that differs.
const COLUMNS: &[(&str, &str)] = &[
    ("group matches", "name email username status"),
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
    (
        "group members",
        "name=member.name kind=member.kind by_hand by_rule sources",
    ),
    (
        "source list",
        "name kind people groups group_members grants",
    ),
    ("link list", "person source external_id"),
    (
        "question list",
        "id source external_id name email may_be=person known_as",
    ),
    ("backups list", "name bytes"),
];

fn clipped(text: &str) -> String {
    if text.width() <= MAX_CELL_WIDTH {
        return text.to_owned();
    }
    let mut clipped = String::new();
    let mut width = 0;
    for c in text.chars() {
        width += c.width().unwrap_or(0);
        if width >= MAX_CELL_WIDTH {
            break;
        }
        clipped.push(c);
    }
    clipped.push('…');
    clipped
}

fn cell(row: &Value, path: &str) -> String {
    let mut value = row;
    for step in path.split('.') {
        value = &value[step];
    }
    words(value)
}

fn table(columns: &str, rows: &[Value]) -> Vec<String> {
    let mut lines = vec![String::new(); rows.len() + 1];
    let mut columns = columns.split(' ').peekable();
    while let Some(column) = columns.next() {
        let (heading, path) = column.split_once('=').unwrap_or((column, column));
        let heading = heading.trim_end_matches("_at").replace('_', " ");
        let mut cells = vec![heading.to_uppercase()];
        cells.extend(rows.iter().map(|row| cell(row, path)));
        // The last column may be as long as it likes.
        if columns.peek().is_some() {
            align(&mut cells);
        }
        for (line, text) in lines.iter_mut().zip(cells) {
            line.push_str(&text);
        }
    }
    for line in &mut lines {
        line.truncate(line.trim_end().len());
    }
    lines
}

/// Clips and pads a column's cells to one width, with a gap after it.
fn align(cells: &mut [String]) {
    let mut width = 0;
    for text in cells.iter_mut() {
        *text = clipped(text);
        width = usize::max(width, text.width());
    }
    for text in cells {
        let padding = " ".repeat(width + 2 - text.width());
        text.push_str(&padding);
    }
}

pub fn list(command: &str, reply: &Value) -> Vec<String> {
    let rows = items(&reply["items"]);
    let Some(first) = rows.first().and_then(Value::as_object) else {
        return vec!["Nothing found.".to_owned()];
    };
    let columns = match COLUMNS.iter().find(|(name, _)| *name == command) {
        Some((_, columns)) => (*columns).to_owned(),
        None => first.keys().cloned().collect::<Vec<_>>().join(" "),
    };
    let mut lines = table(&columns, rows);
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
    let mut shown = Vec::new();
    for (key, value) in reply.as_object().into_iter().flatten() {
        if wanted(key) && !is_action(value) && !words(value).is_empty() {
            shown.push((key, value));
        }
    }
    let width = shown.iter().map(|(key, _)| key.len()).max().unwrap_or(0);
    let mut lines = Vec::new();
    for (key, value) in shown {
        let mut label = key.replace('_', " ");
        for part in detail_parts(key, value) {
            lines.push(format!("{label:width$}  {part}"));
            label.clear();
        }
    }
    lines
}

fn detail_parts(key: &str, value: &Value) -> Vec<String> {
    match (key, value) {
        ("fields" | "field_sources", Value::Object(fields)) => fields
            .iter()
            .map(|(name, value)| format!("{}={}", inert(name), words(value)))
            .collect(),
        ("invitations", _) => items(value).iter().map(invitation).collect(),
        (_, Value::Array(items)) if words(value).len() > MAX_CELL_WIDTH => {
            items.iter().map(words).collect()
        }
        _ => vec![words(value)],
    }
}

fn invitation(invitation: &Value) -> String {
    let label = invitation.get("label").unwrap_or(invitation);
    let way_in = match &invitation["link"] {
        Value::Null => &invitation["token"],
        link => link,
    };
    format!("{}  {}", words(label), words(way_in))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn columns_line_up_under_their_headings() {
        let rows = [json!({ "who": { "name": "Ida Berg" }, "closed_at": null })];
        assert_eq!(
            table("name=who.name closed_at", &rows),
            ["NAME      CLOSED", "Ida Berg"]
        );
    }
}
