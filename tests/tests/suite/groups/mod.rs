//! Groups within groups, and groups whose members a rule decides.

mod nested;
mod rules;

use crate::support::*;

const READ: &str = "rolebook/project:read@alpha";

fn members(group: &str, people: &[&str]) -> Value {
    json!({ "group": group, "people": people })
}
