//! History as a migration reads it.

use std::{collections::HashMap, sync::Arc};

use rolebook_directory::{Change, Result};

use crate::{Connection, Entry, history::Row, sql::params};

/// One change in history, with the entry that made it.
pub struct PastChange {
    pub entry: Arc<Entry>,
    pub change: Change,
}

impl Connection {
    /// Oldest first, and without what was erased.
    pub(crate) async fn history_of_all_touched_via(
        &mut self,
        via: &str,
    ) -> Result<Vec<PastChange>> {
        let sql = "SELECT * FROM history_rows WHERE subject_id IN ( \
                     SELECT subject_id FROM history_rows \
                     WHERE revision IN (SELECT revision FROM history WHERE via = $1)) \
                   ORDER BY revision, ordinal";
        let mut entries: HashMap<u64, Option<Arc<Entry>>> = HashMap::new();
        let mut past = Vec::new();
        for row in self.query::<Row>(sql, params![via]).await? {
            let entry = match entries.get(&row.revision) {
                Some(known) => known.clone(),
                None => self.entry(row.revision).await?.map(Arc::new),
            };
            entries.insert(row.revision, entry.clone());
            // A row that cannot be read tells nothing, and is for `verify` to report.
            if let (Some(entry), Ok(Some(change))) = (entry, row.change()) {
                past.push(PastChange { entry, change });
            }
        }
        Ok(past)
    }
}
