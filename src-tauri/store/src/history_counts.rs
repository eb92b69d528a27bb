//! Counting and paging history at a cost that hardly grows with its length.
//!
//! Each full block of entries is summed up once, by day and by all that a filter can ask for. Only the blocks at the
//! edge of a span of time, and the last, unfinished one, are read entry by entry.

use rolebook_directory::{Result, Time};

use crate::{
    Entry, EntryFilter,
    sql::{Connection, params},
};

const BLOCK: u64 = 1000;

/// The rows of `history_counts` for the entries after `$1` and up to `$2`.
fn summary() -> String {
    format!(
        "SELECT (revision - 1) / {BLOCK}, substr(at, 1, 10), organisations, actor_id, tables, count(*) \
         FROM history WHERE revision > $1 AND revision <= $2 GROUP BY 1, 2, 3, 4, 5"
    )
}

fn day(time: Time) -> String {
    time.to_string().chars().take(10).collect()
}

/// A stretch of history in which the filter may find something.
struct Span {
    after: u64,
    last: u64,
    /// How much it finds, if that is known without looking.
    matches: Option<usize>,
}

impl Span {
    fn narrow(&self, filter: &EntryFilter) -> EntryFilter {
        EntryFilter { after_revision: Some(self.after), before_revision: Some(self.last + 1), ..filter.clone() }
    }
}

impl Connection {
    pub(crate) async fn count_block_ending_at(&mut self, revision: u64) -> Result<()> {
        if revision.is_multiple_of(BLOCK) {
            let sql = format!("INSERT INTO history_counts {}", summary());
            self.execute(&sql, params![revision - BLOCK, revision]).await?;
        }
        Ok(())
    }

    /// Wrong counts could hide entries from a list.
    pub(crate) async fn counts_agree(&mut self, head: u64) -> Result<bool> {
        let stored = "SELECT block, day, organisations, actor_id, tables, CAST(sum(entries) AS BIGINT) \
                      FROM history_counts GROUP BY 1, 2, 3, 4, 5";
        let sql = format!(
            "WITH due AS ({}), stored AS ({stored}) SELECT count(*) FROM \
             (SELECT * FROM (SELECT * FROM due EXCEPT SELECT * FROM stored) AS missing \
              UNION ALL SELECT * FROM (SELECT * FROM stored EXCEPT SELECT * FROM due) AS extra) AS wrong",
            summary()
        );
        Ok(self.value(&sql, params![0, head - head % BLOCK]).await? == Some(0))
    }

    /// Newest first.
    async fn spans(&mut self, filter: &EntryFilter) -> Result<Vec<Span>> {
        let head = self.head().await?.revision;
        if !filter.concerning.is_empty() || filter.within.is_some() {
            // The index of the rows finds these.
            return Ok(vec![Span { after: 0, last: head, matches: None }]);
        }
        let (from, to) = (filter.from.map(day), filter.to.map(day));
        let mut conditions = filter.conditions_on_author_and_kind();
        conditions.add("day >= ?", from.as_deref()).add("day <= ?", to.as_deref()).add("block < ?", Some(head / BLOCK));
        let sql = format!(
            "SELECT block, CAST(sum(entries) AS BIGINT), min(day), max(day) FROM history_counts WHERE {} \
             GROUP BY block ORDER BY block DESC",
            conditions.sql()
        );
        let full = |(block, entries, first_day, last_day): (u64, usize, String, String)| Span {
            after: block * BLOCK,
            last: (block + 1) * BLOCK,
            matches: (from != Some(first_day) && to != Some(last_day)).then_some(entries),
        };
        let unfinished = Span { after: head - head % BLOCK, last: head, matches: None };
        Ok([unfinished].into_iter().chain(self.query(&sql, conditions.params).await?.into_iter().map(full)).collect())
    }

    /// Up to `limit` entries below `before`, newest first, and how many the filter finds in all of history.
    pub async fn page_of_entries(
        &mut self,
        filter: &EntryFilter,
        before: Option<u64>,
        limit: usize,
    ) -> Result<(Vec<Entry>, usize)> {
        let (mut entries, mut total, before) = (Vec::new(), 0, before.unwrap_or(u64::MAX));
        for span in self.spans(filter).await? {
            let matches = match span.matches {
                Some(known) => known,
                None => self.count_entries(&span.narrow(filter)).await?,
            };
            total += matches;
            if matches > 0 && entries.len() < limit && span.after + 1 < before {
                let page = Span { last: span.last.min(before - 1), ..span }.narrow(filter);
                entries.extend(self.entries(&page, Some(limit - entries.len())).await?);
            }
        }
        Ok((entries, total))
    }

    /// How many entries there are on each day in UTC, from the day of `filter.from` on. A day may come twice.
    pub async fn entries_by_day(&mut self, filter: &EntryFilter) -> Result<Vec<(Time, usize)>> {
        let full_blocks = self.head().await?.revision / BLOCK;
        let mut conditions = filter.conditions_on_author_and_kind();
        conditions.add("day >= ?", filter.from.map(day));
        let sql = format!(
            "SELECT day, CAST(sum(entries) AS BIGINT) FROM (SELECT day, organisations, actor_id, tables, entries \
             FROM history_counts WHERE block < {full_blocks} UNION ALL SELECT substr(at, 1, 10), organisations, \
             actor_id, tables, 1 FROM history WHERE revision > {}) AS counts WHERE {} GROUP BY day",
            full_blocks * BLOCK,
            conditions.sql()
        );
        self.query(&sql, conditions.params).await
    }
}
