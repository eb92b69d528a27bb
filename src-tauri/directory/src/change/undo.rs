//! Reversing an earlier change set, as a new change that the guards judge like any other.

use serde_json::Value;

use super::{Change, Draft, as_object};
use crate::{
    Error, Result, Time,
    records::{InvitationState, Kind, Person, Record, RequestState},
};

/// Fields that stand for a secret. The secret that they stood for is gone, so they stay as they are.
const CREDENTIAL_STAMPS: [&str; 4] = ["password_set_at", "two_factor_since", "secret_set_at", "mail_password_set_at"];

/// Drafts the inverse of `changes`, made at `made_at`. A conflict lists the ids concerned under `subjects`.
pub fn plan(draft: &mut Draft, changes: &[Change], made_at: Time) -> Result<()> {
    draft.undoing = Some(made_at);
    let (mut removals, mut puts, mut conflicts) = (Vec::new(), Vec::new(), Vec::new());
    for change in changes {
        if let Some(reason) = kept_because(change) {
            draft.warn(reason);
            continue;
        }
        let current = draft.cx.directory.current(change.record());
        if let (Change::Created(Record::Person(person)), Some(_)) = (change, &current)
            && draft.cx.directory.last_used(person.id).is_some_and(|at| at >= made_at)
        {
            return Err(Error::conflict(format!(
                "{} has signed in since, so their account cannot be unmade. Delete it instead.",
                person.label()
            )));
        }
        match (change, current) {
            (Change::Created(Record::Key(_)), Some(Record::Key(key))) if key.revoked_at.is_none() => {
                puts.push(crate::records::Key { revoked_at: Some(draft.now()), ..(*key).clone() }.into());
            }
            (Change::Created(made), Some(current)) if current.same_content(made) => removals.push(current),
            (Change::Removed(Record::Person(person)), None) => {
                puts.push(Person { password_set_at: None, two_factor_since: None, ..Person::clone(person) }.into());
            }
            (Change::Removed(removed), None) => puts.push(removed.clone()),
            (Change::Updated(..), Some(current)) => match revert_fields(draft, change, &current)? {
                Some(reverted) => puts.push(reverted),
                None => conflicts.push(current.place().subject),
            },
            _ => conflicts.push(change.record().place().subject),
        }
    }
    if !conflicts.is_empty() {
        return Err(Error::conflict("Later changes touched the same things.").with("subjects", conflicts));
    }
    removals.sort_by_key(|record| std::cmp::Reverse(record.kind()));
    removals.into_iter().for_each(|record| draft.remove(record));
    puts.sort_by_key(Record::kind);
    puts.into_iter().try_for_each(|record| draft.put(record))?;
    match draft.change_count() {
        0 => Err(Error::refused(format!("This change cannot be undone. {}", draft.warnings.join(" ")))),
        _ => Ok(()),
    }
}

/// Why a part of a change stays as it is.
fn kept_because(change: &Change) -> Option<&'static str> {
    match (change, change.record()) {
        (Change::Updated(..) | Change::Removed(_), Record::Key(_)) => Some("A revoked key stays revoked."),
        (Change::Updated(..), Record::Invitation(invitation)) if invitation.state == InvitationState::Accepted => {
            Some("An accepted invitation stays used.")
        }
        (Change::Updated(..) | Change::Removed(_), Record::Invitation(_)) => {
            Some("A revoked invitation stays revoked.")
        }
        (Change::Created(_), Record::Request(_)) => Some("A request stays on record; withdraw it instead."),
        (_, Record::Request(request)) if request.state != RequestState::Pending => {
            Some("A closed request stays closed.")
        }
        (_, Record::Comment(_)) => Some("Comments stay on record."),
        (Change::Updated(..), Record::Review(_)) => Some("A closed review stays closed."),
        (Change::Removed(_), Record::Webhook(_) | Record::Provider(_) | Record::Identity(_)) => {
            Some("Its secret is gone, so it has to be set up again.")
        }
        _ => None,
    }
}

/// `current` with the changed fields set back; `None` if one of them has changed again since.
fn revert_fields(draft: &mut Draft, change: &Change, current: &Record) -> Result<Option<Record>> {
    let mut fields = Value::Object(as_object(current));
    for field in change.fields() {
        if !field.custom && CREDENTIAL_STAMPS.contains(&field.name.as_str()) {
            draft.warn("Passwords, two-factor and other secrets stay as they are now.");
            continue;
        }
        let holder = if field.custom { &mut fields["fields"] } else { &mut fields };
        if holder[&field.name] != field.after {
            return Ok(None);
        }
        holder[&field.name] = field.before;
    }
    if let Some(Value::Object(custom)) = fields.get_mut("fields") {
        custom.retain(|_, value| !value.is_null());
    }
    // A scheduled end that has passed would take effect again at once.
    let passed =
        |end: &Value| end.as_str().and_then(|end| end.parse::<Time>().ok()).is_some_and(|end| end <= draft.now());
    if current.kind() == Kind::Membership && passed(&fields["ends_at"]) {
        (fields["ends_at"], fields["successor_id"]) = (Value::Null, Value::Null);
    }
    Ok(Some(current.kind().parse(&fields.to_string())?))
}
