//! Listing, showing and counting history entries.

use rolebook_directory::{DateOrTime, Error, Result, Time};
use rolebook_operations::{Page, Paging};
use rolebook_store::Entry;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{EntryView, HistoryFilter, Reader, find_entry, undo};
use crate::Call;

const LINES_IN_LIST: usize = 5;

#[derive(Deserialize, JsonSchema)]
pub struct ListHistory {
    #[serde(flatten)]
    filter: HistoryFilter,
    #[serde(flatten)]
    paging: Paging,
}

pub async fn list(call: Call, input: ListHistory) -> Result<Page<EntryView>> {
    let view = call.view()?;
    let mut reader = Reader::new(&call, &view, input.filter.resolve(&view)?).await?;
    let before = match input.paging.position()? {
        Some(revision) => Some(revision.parse::<u64>().map_err(|_| Paging::bad_cursor())?),
        None => None,
    };
    let limit = input.paging.limit()?;
    let (entries, total) = reader.page(before, limit + 1).await?;
    let mut items = Vec::new();
    for entry in entries.iter().take(limit) {
        items.push(reader.render_with_undo(entry, 0, LINES_IN_LIST).await?);
    }
    let mut next = None;
    if entries.len() > limit
        && let Some(last) = items.last()
    {
        next = Some(Paging::cursor_for(&last.revision.to_string()));
    }
    Ok(Page { items, total, next })
}

#[derive(Deserialize, JsonSchema)]
pub struct ShowEntry {
    revision: u64,
    /// Skips this many changes.
    offset: Option<u32>,
    /// How many changes to give: 100 unless given, 1,000 at most.
    limit: Option<u32>,
}

pub async fn show(call: Call, input: ShowEntry) -> Result<EntryView> {
    let view = call.view()?;
    let mut reader = Reader::new(&call, &view, HistoryFilter::default().resolve(&view)?).await?;
    let entry = find_entry(&mut reader.connection, &view, input.revision).await?;
    let skip = input.offset.unwrap_or(0) as usize;
    let lines = input.limit.unwrap_or(100).min(1000) as usize;
    let shown = reader.render_with_undo(&entry, skip, lines).await?;
    if shown.change_count == 0 && !view.is_admin() {
        return Err(Error::not_found("The history entry", input.revision));
    }
    Ok(shown)
}

/// How many entries that the caller may see were made on which day. A day may come more than once.
pub(crate) async fn entries_by_day(call: &Call, from: Time) -> Result<Vec<(Time, usize)>> {
    let view = call.view()?;
    let filter = HistoryFilter {
        from: Some(DateOrTime::Time(from)),
        ..HistoryFilter::default()
    }
    .resolve(&view)?;
    let mut reader = Reader::new(call, &view, filter).await?;
    if view.is_admin() {
        return reader.connection.entries_by_day(&reader.filter).await;
    }
    let (entries, _) = reader.page(None, usize::MAX).await?;
    Ok(entries.iter().map(|entry| (entry.at, 1)).collect())
}

impl Reader<'_, '_> {
    /// As [`Reader::render`], and finds out whether the entry can be undone.
    async fn render_with_undo(
        &mut self,
        entry: &Entry,
        skip: usize,
        lines: usize,
    ) -> Result<EntryView> {
        let undo = undo::availability(&mut self.connection, self.view, entry)
            .await?
            .into();
        Ok(EntryView {
            undo,
            ..self.render(entry, skip, lines).await?
        })
    }
}
