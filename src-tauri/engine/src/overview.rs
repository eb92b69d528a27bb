//! The first screen: figures, findings, and how much changed in each week.

use rolebook_directory::{Result, Time, access::BuiltinPermission};
use rolebook_operations::{
    Nothing,
    oversight::{
        overview,
        overview::{Figures, Finding},
    },
};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Call, blocking, history};

const WEEKS: i64 = 26;

#[derive(Serialize, JsonSchema)]
pub struct Overview {
    #[serde(flatten)]
    figures: Figures,
    findings: Vec<Finding>,
    /// The last 26 weeks, oldest first; empty for those who may not read history.
    weeks: Vec<Week>,
}

#[derive(Serialize, JsonSchema)]
struct Week {
    start: Time,
    /// History entries.
    changes: usize,
}

pub async fn show(call: Call, _: Nothing) -> Result<Overview> {
    let view = call.view()?;
    let weeks = if view.may_somewhere(BuiltinPermission::HistoryRead) {
        changes_by_week(&call).await?
    } else {
        Vec::new()
    };
    Ok(blocking(|| Overview {
        figures: overview::figures(&view),
        findings: overview::findings(&view),
        weeks,
    }))
}

async fn changes_by_week(call: &Call) -> Result<Vec<Week>> {
    let first_day = call.now.start_of_day().plus_days(1 - 7 * WEEKS);
    let days = history::entries::entries_by_day(call, first_day).await?;
    let mut weeks = Vec::new();
    for number in 0..WEEKS {
        let start = first_day.plus_days(7 * number);
        let week = start..start.plus_days(7);
        let mut changes = 0;
        for (day, entries) in &days {
            if week.contains(day) {
                changes += *entries;
            }
        }
        weeks.push(Week { start, changes });
    }
    Ok(weeks)
}
