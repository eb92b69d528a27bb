//! A start date, before which someone is pending and nothing is allowed to them.

use rolebook_directory::{
    DateOrTime, Draft, Error, Id, Result, Time, access::BuiltinPermission, records::Membership,
};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{life_cycle, person::PersonView};

/// A start that has come already is none.
pub fn schedule(draft: &mut Draft, id: Id, at: Option<Time>) -> Result<()> {
    let membership = life_cycle::find_membership(draft, id)?;
    let starts_at = at.filter(|start| draft.now() < *start);
    if let Some(start) = starts_at
        && starts_at != membership.starts_at
    {
        if draft.subject(id)?.is_superadmin() {
            return Err(Error::refused(
                "A superadmin's access does not wait for a start date. Demote them first.",
            ));
        }
        if membership.ends_at.is_some_and(|end| end <= start) {
            return Err(Error::invalid(
                "at",
                "The start must be before the leaving date.",
            ));
        }
    }
    draft.put(Membership {
        starts_at,
        ..membership
    })
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct SetStart {
    pub who: String,
    /// A time, or a date for the beginning of that day. Left out: they start now.
    pub at: Option<DateOrTime>,
}

pub fn set_start(draft: &mut Draft, input: SetStart) -> Result<PersonView> {
    let view = draft.view()?;
    let person = view.find_person(&input.who)?;
    view.require(BuiltinPermission::UserStatus)?;
    life_cycle::require_present(&view, &person)?;
    schedule(draft, person.id, view.start_of(input.at))?;
    PersonView::after(draft, person.id)
}

/// As the system: records the starts that have come, so that history and webhooks tell of them.
/// Access began at that time, whenever this runs.
pub fn record_due(draft: &mut Draft) -> Result<()> {
    let view = draft.view()?;
    for id in view.tenant.starts_due(view.now) {
        schedule(draft, id, None)?;
    }
    Ok(())
}
