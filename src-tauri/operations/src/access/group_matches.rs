//! Who would be in a rule group, for its editor to show.

use rolebook_directory::{Result, View, access::group_rule, label_without, records::Condition};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{Page, Paging, page::by_name, people::person::PersonView};

#[derive(Debug, Deserialize, JsonSchema)]
pub struct AskMatches {
    /// The conditions, all of which someone must meet.
    #[serde(rename = "where")]
    pub conditions: Vec<Condition>,
    #[serde(flatten)]
    pub paging: Paging,
}

pub fn matches(view: &View, input: AskMatches) -> Result<Page<PersonView>> {
    let conditions = group_rule::checked(&input.conditions)?;
    view.require_reads_of_everyone(conditions.iter().map(|condition| condition.field.as_str()))?;
    let mut keyed = Vec::new();
    for person in view.directory.members(view.tenant) {
        if group_rule::is_met(&conditions, &person)
            && let Some(hidden) = view.visibility(&person)
        {
            let label = label_without(&person, &hidden);
            keyed.push((by_name(&label, person.id), (person, hidden)));
        }
    }
    input.paging.of(keyed, |(person, hidden)| {
        PersonView::of(view, &person, &hidden)
    })
}
