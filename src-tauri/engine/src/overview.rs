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
    let first = call.now.start_of_day().plus_days(1 - 7 * WEEKS);
    let mut weeks = Vec::new();
    if view.may_somewhere(BuiltinPermission::HistoryRead) {
        let days = history::entries::entries_by_day(&call, first).await?;
        let week = |start: Time| Week {
            start,
            changes: days
                .iter()
                .filter(|(at, _)| (start..start.plus_days(7)).contains(at))
                .map(|(_, count)| count)
                .sum(),
        };
        weeks.extend((0..WEEKS).map(|number| week(first.plus_days(7 * number))));
    }
    Ok(blocking(|| Overview {
        figures: overview::figures(&view),
        findings: overview::findings(&view),
        weeks,
    }))
}
