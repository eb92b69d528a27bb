//! Rows that describe the same person: merged where they agree, errors where they do not.

use foldhash::HashMap;
use rolebook_directory::{Text, text::fold};

use super::{
    file::Row,
    report::{Report, RowMessage},
};

/// Addresses and usernames are one namespace, external ids another.
fn keys(row: &Row) -> impl Iterator<Item = (bool, Text)> + use<> {
    let person = &row.person;
    let logins = [&person.email, &person.username]
        .map(|login| login.as_deref().map(|login| (true, fold(login))));
    logins
        .into_iter()
        .chain([person
            .external_id
            .as_deref()
            .map(|id| (false, id.trim().into()))])
        .flatten()
}

/// The first field in which two rows both say something, and say different things.
fn disagreement(first: &Row, repeat: &Row) -> Option<String> {
    let (a, b) = (&first.person, &repeat.person);
    let differ = |a: &Option<String>, b: &Option<String>, normal: fn(&str) -> Text| {
        a.as_deref()
            .zip(b.as_deref())
            .is_some_and(|(a, b)| normal(a) != normal(b))
    };
    let exact = |text: &str| Text::new(text.trim());
    let built_in = [
        ("e-mail", differ(&a.email, &b.email, fold)),
        ("username", differ(&a.username, &b.username, fold)),
        ("name", differ(&a.name, &b.name, exact)),
        ("phone", differ(&a.phone, &b.phone, exact)),
        ("external id", differ(&a.external_id, &b.external_id, exact)),
        (
            "status",
            first.status.zip(repeat.status).is_some_and(|(a, b)| a != b),
        ),
    ];
    let custom = b.fields.iter().map(|(key, value)| {
        (
            key.as_str(),
            a.fields
                .get(key)
                .is_some_and(|other| differ(other, value, exact)),
        )
    });
    built_in
        .into_iter()
        .chain(custom)
        .find(|(_, differs)| *differs)
        .map(|(field, _)| field.replace('_', " "))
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
    first.groups.extend(repeat.groups);
    first.access.extend(repeat.access);
}

pub(super) fn merge(rows: Vec<Row>, report: &mut Report) -> Vec<Row> {
    let mut kept: Vec<Row> = Vec::with_capacity(rows.len());
    let mut seen: HashMap<(bool, Text), usize> = HashMap::default();
    for row in rows {
        let earlier = keys(&row).find_map(|key| Some((*seen.get(&key)?, key.1)));
        let Some((at, shared)) = earlier else {
            seen.extend(keys(&row).map(|key| (key, kept.len())));
            kept.push(row);
            continue;
        };
        let (number, first) = (row.number, kept[at].number);
        match disagreement(&kept[at], &row) {
            Some(field) => report.errors.push(RowMessage {
                row: number,
                message: format!("{shared} is in row {first} already, with another {field}."),
            }),
            None => {
                report.notices.push(RowMessage {
                    row: number,
                    message: format!("{shared} repeats row {first}; the two were merged."),
                });
                for key in keys(&row) {
                    seen.entry(key).or_insert(at);
                }
                absorb(&mut kept[at], row);
            }
        }
    }
    kept
}
