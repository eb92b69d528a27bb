//! History as a table, for a spreadsheet.

use rolebook_directory::{Error, Result};
use rolebook_operations::reconcile::export::Sheet;

use super::{HistoryFilter, Reader};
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
        let row = |sentence: &str, before: String, after: String| {
            vec![
                shown.revision.to_string(),
                shown.at.to_string(),
                shown.actor.clone(),
                shown.via.clone(),
                shown.operation.clone(),
                sentence.to_owned(),
                before,
                after,
            ]
        };
        sheet.rows.extend(
            shown
                .changes
                .is_empty()
                .then(|| row(&shown.summary, String::new(), String::new())),
        );
        for line in &shown.changes {
            let side = |after: bool| {
                let values = line.fields.iter().filter_map(|field| {
                    Some(format!(
                        "{}: {}",
                        field.field,
                        if after { &field.after } else { &field.before }.as_ref()?
                    ))
                });
                values.collect::<Vec<_>>().join("\n")
            };
            sheet
                .rows
                .push(row(&line.sentence, side(false), side(true)));
        }
        if sheet.rows.len() > MAX_EXPORTED {
            return Err(Error::new(
                rolebook_directory::Code::TooLarge,
                "This is more than a million changes. Narrow it with a filter.",
            ));
        }
    }
    Ok(sheet)
}
