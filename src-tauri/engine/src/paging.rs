//! Pages of the lists that the store gives by descending id.

use rolebook_directory::{Id, Result};
use rolebook_operations::{Page, Paging};

/// The id below which the page starts.
pub fn id_cursor(paging: &Paging) -> Result<Option<Id>> {
    let Some(position) = paging.position()? else {
        return Ok(None);
    };
    let id = Id::parse(&position).ok_or_else(Paging::bad_cursor)?;
    Ok(Some(id))
}

/// Read one item more than `limit`: if it is there, there is a next page.
pub fn page_by_id<T>(
    mut items: Vec<T>,
    total: usize,
    limit: usize,
    id_of: fn(&T) -> Id,
) -> Page<T> {
    let mut next = None;
    if items.len() > limit {
        items.truncate(limit);
        let last = id_of(&items[limit - 1]);
        next = Some(Paging::cursor_for(&last.to_string()));
    }
    Page { items, total, next }
}
