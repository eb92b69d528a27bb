//! What may be a mistake in an import as a whole, though it can go ahead.

use foldhash::HashSet;
use rolebook_directory::{
    View,
    records::SourceKind,
    text::{count, list},
};

use super::{file::Row, report::RowMessage};

pub(super) fn about(
    view: &View,
    rows: &[Row],
    source: Option<&str>,
    answered: HashSet<&str>,
) -> impl Iterator<Item = RowMessage> {
    let of_its_source = match source {
        Some(name) => second_source(view, name),
        None => unread_starts(rows),
    };
    [of_its_source, unused_answers(rows, answered)]
        .into_iter()
        .flatten()
        .map(RowMessage::about_file)
}

/// The name may be mistyped.
fn second_source(view: &View, name: &str) -> Option<String> {
    let sources = &view.tenant.sources;
    let files = sources
        .iter()
        .filter(|source| source.kind == SourceKind::File);
    let mut others: Vec<String> = files.map(|source| source.name.to_string()).collect();
    others.sort();
    (sources.named(name).is_none() && !others.is_empty())
        .then(|| format!("{name} is a new source, beside {}.", list(&others, 3)))
}

fn unread_starts(rows: &[Row]) -> Option<String> {
    let mut faults = rows
        .iter()
        .filter_map(|row| row.starts.as_ref()?.as_ref().err());
    let first = faults.next()?;
    let people = count(faults.count() + 1, "person does", "people do");
    Some(format!(
        "{first} It is kept as text, so {people} not wait for their start."
    ))
}

fn unused_answers(rows: &[Row], mut unused: HashSet<&str>) -> Option<String> {
    for id in rows
        .iter()
        .filter_map(|row| row.person.external_id.as_deref())
    {
        unused.remove(id.trim());
    }
    let mut ids = Vec::from_iter(unused.into_iter().map(str::to_owned));
    ids.sort();
    (!ids.is_empty()).then(|| {
        format!(
            "No row has the external id of these answers: {}.",
            list(&ids, 5)
        )
    })
}
