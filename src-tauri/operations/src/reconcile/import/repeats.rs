//! Rows that describe the same person: merged where they agree, errors where they do not.

use foldhash::HashMap;
use rolebook_directory::{
    Directory, Text,
    text::{fold, fold_case},
};

use super::{
    file::Row,
    report::{Report, RowMessage},
};

/// What identifies a person. Addresses and usernames are one namespace, external ids another.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Login(Text),
    ExternalId(Text),
}

fn keys(row: &Row, fold: fn(&str) -> Text) -> impl Iterator<Item = Key> + use<> {
    let person = &row.person;
    let email = person.email.as_deref().map(fold).map(Key::Login);
    let username = person.username.as_deref().map(fold).map(Key::Login);
    let external_id = person
        .external_id
        .as_deref()
        .map(trimmed)
        .map(Key::ExternalId);
    [email, username, external_id].into_iter().flatten()
}

fn trimmed(text: &str) -> Text {
    Text::new(text.trim())
}

fn differ(a: &Option<String>, b: &Option<String>, normalise: fn(&str) -> Text) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => normalise(a) != normalise(b),
        _ => false,
    }
}

/// The first field in which two rows both say something, and say different things.
fn disagreement(first: &Row, repeat: &Row) -> Option<String> {
    let (a, b) = (&first.person, &repeat.person);
    let both_have_status = first.status.is_some() && repeat.status.is_some();
    for (field, differs) in [
        ("e-mail", differ(&a.email, &b.email, fold)),
        ("username", differ(&a.username, &b.username, fold)),
        ("name", differ(&a.name, &b.name, trimmed)),
        ("phone", differ(&a.phone, &b.phone, trimmed)),
        (
            "external id",
            differ(&a.external_id, &b.external_id, trimmed),
        ),
        ("status", both_have_status && first.status != repeat.status),
    ] {
        if differs {
            return Some(field.to_owned());
        }
    }
    for (key, value) in &b.fields {
        if let Some(other) = a.fields.get(key)
            && differ(other, value, trimmed)
        {
            return Some(key.replace('_', " "));
        }
    }
    None
}

fn absorb(first: &mut Row, repeat: Row) {
    let (a, b) = (&mut first.person, repeat.person);
    for (slot, value) in [
        (&mut a.email, b.email),
        (&mut a.username, b.username),
        (&mut a.name, b.name),
        (&mut a.phone, b.phone),
        (&mut a.external_id, b.external_id),
    ] {
        *slot = slot.take().or(value);
    }
    a.fields.extend(b.fields);
    first.status = first.status.or(repeat.status);
    first.starts = first.starts.take().or(repeat.starts);
    first.groups.extend(repeat.groups);
    first.access.extend(repeat.access);
}

/// What identifies each row that is dropped goes to `unread`.
pub(super) fn merge(
    rows: Vec<Row>,
    directory: &Directory,
    report: &mut Report,
    unread: &mut Vec<Vec<String>>,
) -> Vec<Row> {
    // Accounts that look alike and are apart have a row each.
    let fold_login = if directory.lookalike_accounts().is_empty() {
        fold
    } else {
        fold_case
    };
    let mut kept: Vec<Row> = Vec::with_capacity(rows.len());
    // Where in `kept` each key's row is.
    let mut seen: HashMap<Key, usize> = HashMap::default();
    for row in rows {
        let earlier = keys(&row, fold_login).find_map(|key| Some((*seen.get(&key)?, key)));
        let Some((at, Key::Login(shared) | Key::ExternalId(shared))) = earlier else {
            for key in keys(&row, fold_login) {
                seen.insert(key, kept.len());
            }
            kept.push(row);
            continue;
        };
        let first = kept[at].number;
        if let Some(field) = disagreement(&kept[at], &row) {
            let message = format!("{shared} is in row {first} already, with another {field}.");
            report.errors.push(RowMessage::new(row.number, message));
            unread.push(row.identifying_texts());
            continue;
        }
        let message = format!("{shared} repeats row {first}; the two were merged.");
        report.notices.push(RowMessage::new(row.number, message));
        for key in keys(&row, fold_login) {
            seen.entry(key).or_insert(at);
        }
        absorb(&mut kept[at], row);
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(number: usize, email: &str, name: Option<&str>) -> Row {
        let mut row = Row {
            number,
            ..Row::default()
        };
        row.person.email = Some(email.to_owned());
        row.person.name = name.map(str::to_owned);
        row
    }

    #[test]
    fn merges_rows_that_agree_and_refuses_one_that_does_not() {
        let rows = vec![
            row(1, "ana@example.org", None),
            row(2, "Ana@example.org", Some("Ana")),
            row(3, "ana@example.org", Some("Bo")),
        ];
        let mut report = Report::default();
        let kept = merge(rows, &Directory::default(), &mut report, &mut Vec::new());
        assert_eq!(kept, [row(1, "ana@example.org", Some("Ana"))]);
        assert_eq!(report.notices.len(), 1);
        let message = "ana@example.org is in row 1 already, with another name.";
        assert_eq!(report.errors, [RowMessage::new(3, message)]);
    }
}
