//! History as a table, for a spreadsheet.

use rolebook_directory::{Code, Error, Result};
use rolebook_operations::{describe::FieldLine, reconcile::export::Sheet};

use super::{EntryView, HistoryFilter, Reader};
use crate::Call;

const MAX_EXPORTED: usize = 1_000_000;

/// One row for each change.
pub(crate) async fn sheet(call: &Call, filter: &HistoryFilter) -> Result<Sheet> {
    let view = call.view()?;
    let mut reader = Reader::new(call, &view, filter.resolve(&view)?).await?;
    let mut sheet = Sheet::with_columns([
        "revision",
        "time",
        "actor",
        "via",
        "operation",
        "change",
        "before",
        "after",
    ]);
    let (entries, total) = reader.page(None, MAX_EXPORTED).await?;
    for (done, entry) in entries.iter().enumerate() {
        call.request
            .progress
            .advance("Reading history", done, total)?;
        let shown = reader.render(entry, 0, MAX_EXPORTED).await?;
        add_rows(&mut sheet, &shown);
        if sheet.rows.len() > MAX_EXPORTED {
            return Err(Error::new(
                Code::TooLarge,
                "This is more than a million changes. Narrow it with a filter.",
            ));
        }
    }
    Ok(sheet)
}

/// An entry with no changes to show, such as a restore, gets one row with its summary.
fn add_rows(sheet: &mut Sheet, entry: &EntryView) {
    if entry.changes.is_empty() {
        sheet.rows.push(row(entry, &entry.summary, &[]));
    }
    for line in &entry.changes {
        sheet.rows.push(row(entry, &line.sentence, &line.fields));
    }
}

fn row(entry: &EntryView, sentence: &str, fields: &[FieldLine]) -> Vec<String> {
    let mut before = Vec::new();
    let mut after = Vec::new();
    for field in fields {
        if let Some(value) = &field.before {
            before.push(format!("{}: {value}", field.field));
        }
        if let Some(value) = &field.after {
            after.push(format!("{}: {value}", field.field));
        }
    }
    vec![
        entry.revision.to_string(),
        entry.at.to_string(),
        entry.actor.clone(),
        entry.via.clone(),
        entry.operation.clone(),
        sentence.to_owned(),
        before.join("\n"),
        after.join("\n"),
    ]
}
