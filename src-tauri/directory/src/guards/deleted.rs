//! A deleted person is given nothing, so that restoring them brings back no more than they had.

use crate::{
    Change, Code, Draft, Error, Id, Result, Time, View,
    records::{Grant, Record},
};

pub(super) fn check(draft: &Draft) -> Result<()> {
    draft.changes.values().filter(|change| gives_something(change)).try_for_each(|change| {
        let place = change.record().place();
        place.org.map_or(Ok(()), |org| require_not_deleted(draft, org, place.subject))
    })
}

fn gives_something(change: &Change) -> bool {
    let end = |grant: &Grant| grant.ends_at.unwrap_or(Time::FOREVER);
    match change {
        Change::Created(Record::Grant(_) | Record::GroupMember(_) | Record::Key(_) | Record::Invitation(_)) => true,
        Change::Updated(Record::Grant(old), Record::Grant(new)) => end(new) > end(old),
        _ => false,
    }
}

pub(crate) fn require_not_deleted(draft: &Draft, org: Id, holder: Id) -> Result<()> {
    let deleted_at = draft.after.tenant(org).and_then(|tenant| draft.after.subject(tenant, holder).deleted_at());
    match deleted_at {
        // What was taken from someone who was deleted by then is only put back.
        Some(deleted_at) if draft.undoing.is_none_or(|made_at| made_at <= deleted_at) => {
            Err(was_deleted(&draft.cx.view_of(org)?, holder))
        }
        _ => Ok(()),
    }
}

pub(crate) fn was_deleted(view: &View, person: Id) -> Error {
    let message = format!("{} was deleted. Restore them first.", view.reference(person).name);
    Error::new(Code::Deleted, message).with("restore", person)
}
