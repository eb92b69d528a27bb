//! Counting and paging history at a cost that hardly grows with its length.
//!
//! Each full block of entries is summed up once, by day and by all that a filter can ask for. Only
//! the blocks at the edge of a span of time, and the last, unfinished one, are read entry by entry.

use std::collections::BTreeSet;

use rolebook_directory::{Result, Time};

use crate::{
    Entry, EntryFilter,
    conditions::Conditions,
    sql::{Connection, params},
};

const BLOCK: u64 = 1000;

/// The rows of `history_counts` for the entries after `$1` and up to `$2`.
fn summary() -> String {
    format!(
        "SELECT (revision - 1) / {BLOCK}, substr(at, 1, 10), organisations, actor_id, tables, \
         count(*) \
         FROM history WHERE revision > $1 AND revision <= $2 \
         GROUP BY 1, 2, 3, 4, 5"
    )
}

fn day(time: Time) -> String {
    time.to_string().chars().take(10).collect()
}

impl EntryFilter {
    /// The same within one block, and below `before`.
    fn in_block(&self, block: u64, before: u64) -> Self {
        let before = before.min((block + 1) * BLOCK + 1);
        Self {
            after_revision: Some(block * BLOCK),
            before_revision: Some(before),
            ..self.clone()
        }
    }

    /// For the counts of the blocks below `block`.
    fn conditions_on_counts(&self, block: u64) -> Conditions {
        let mut conditions = self.conditions_on_author_and_kind();
        conditions
            .add("day >= ?", self.from.map(day).as_deref())
            .add("day <= ?", self.to.map(day).as_deref());
        conditions.add("block < ?", Some(block));
        conditions
    }
}

impl Connection {
    pub(crate) async fn count_block_ending_at(&mut self, revision: u64) -> Result<()> {
        if revision.is_multiple_of(BLOCK) {
            let sql = format!("INSERT INTO history_counts {}", summary());
            self.execute(&sql, params![revision - BLOCK, revision])
                .await?;
        }
        Ok(())
    }

    /// Wrong counts could hide entries from a list.
    pub(crate) async fn counts_agree(&mut self, head: u64) -> Result<bool> {
        let due = summary();
        let stored = "SELECT block, day, organisations, actor_id, tables, \
                      CAST(sum(entries) AS BIGINT) \
                      FROM history_counts GROUP BY 1, 2, 3, 4, 5";
        let sql = format!(
            "WITH due AS ({due}), stored AS ({stored}) \
             SELECT count(*) FROM (\
             SELECT * FROM (SELECT * FROM due EXCEPT SELECT * FROM stored) AS missing \
             UNION ALL \
             SELECT * FROM (SELECT * FROM stored EXCEPT SELECT * FROM due) AS extra\
             ) AS wrong"
        );
        let last_counted = head - head % BLOCK;
        let wrong = self.value::<u64>(&sql, params![0, last_counted]).await?;
        Ok(wrong == Some(0))
    }

    /// How many entries the filter finds. `unfinished` is the first block that has no counts yet.
    async fn total(&mut self, filter: &EntryFilter, unfinished: u64) -> Result<usize> {
        let mut conditions = filter.conditions_on_counts(unfinished);
        let mut read_blocks = BTreeSet::from([unfinished]);
        // The filter may cover only part of its first and last day.
        for edge in [filter.from, filter.to].into_iter().flatten().map(day) {
            let clause = "block NOT IN (SELECT block FROM history_counts WHERE day = ?)";
            conditions.add(clause, Some(edge.as_str()));
            let sql = "SELECT DISTINCT block FROM history_counts WHERE day = $1 AND block < $2";
            read_blocks.extend(self.values::<u64>(sql, params![edge, unfinished]).await?);
        }
        let sql = format!(
            "SELECT CAST(sum(entries) AS BIGINT) FROM history_counts WHERE {}",
            conditions.sql()
        );
        let mut total = self.value(&sql, conditions.params).await?.unwrap_or(0);
        for block in read_blocks {
            let in_block = filter.in_block(block, u64::MAX);
            total += self.count_entries(&in_block).await?;
        }
        Ok(total)
    }

    /// The last block below `block` that may hold an entry which the filter finds.
    async fn previous_block(&mut self, filter: &EntryFilter, block: u64) -> Result<Option<u64>> {
        let conditions = filter.conditions_on_counts(block);
        let sql = format!(
            "SELECT block FROM history_counts WHERE {} ORDER BY block DESC LIMIT 1",
            conditions.sql()
        );
        self.value(&sql, conditions.params).await
    }

    /// Up to `limit` entries below `before`, newest first, and how many the filter finds in all of
    /// history.
    pub async fn page_of_entries(
        &mut self,
        filter: &EntryFilter,
        before: Option<u64>,
        limit: usize,
    ) -> Result<(Vec<Entry>, usize)> {
        if !filter.concerning.is_empty() || filter.within.is_some() {
            // The index of the rows finds these.
            let page = EntryFilter {
                before_revision: before,
                ..filter.clone()
            };
            let entries = self.entries(&page, Some(limit)).await?;
            return Ok((entries, self.count_entries(filter).await?));
        }
        let unfinished = self.head().await?.revision / BLOCK;
        let before = before.unwrap_or(u64::MAX);
        let mut entries: Vec<Entry> = Vec::new();
        let mut next = Some(unfinished.min(before / BLOCK));
        while let Some(block) = next
            && entries.len() < limit
        {
            let in_block = filter.in_block(block, before);
            let wanted = limit - entries.len();
            entries.extend(self.entries(&in_block, Some(wanted)).await?);
            next = self.previous_block(filter, block).await?;
        }
        Ok((entries, self.total(filter, unfinished).await?))
    }

    /// How many entries there are on each day in UTC, from the day of `filter.from` on. A day may
    /// come twice.
    pub async fn entries_by_day(&mut self, filter: &EntryFilter) -> Result<Vec<(Time, usize)>> {
        let full_blocks = self.head().await?.revision / BLOCK;
        let mut conditions = filter.conditions_on_author_and_kind();
        conditions.add("day >= ?", filter.from.map(day));
        let sql = format!(
            "SELECT day, CAST(sum(entries) AS BIGINT) \
             FROM (SELECT day, organisations, actor_id, tables, entries \
             FROM history_counts WHERE block < {full_blocks} \
             UNION ALL \
             SELECT substr(at, 1, 10), organisations, actor_id, tables, 1 \
             FROM history WHERE revision > {}) AS counts \
             WHERE {} GROUP BY day",
            full_blocks * BLOCK,
            conditions.sql()
        );
        self.pairs(&sql, conditions.params).await
    }
}
