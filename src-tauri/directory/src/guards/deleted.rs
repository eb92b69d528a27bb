//! A deleted person is given nothing, so that restoring them brings back no more than they had.

use crate::{
    Change, Code, Draft, Error, Id, OrgId, Result, Time, View,
    records::{Grant, Record},
};

pub(super) fn check(draft: &Draft) -> Result<()> {
    for change in draft.changes.values() {
        if !gives_something(change) {
            continue;
        }
        let meta = change.record().meta();
        if let Some(org) = meta.org {
            require_not_deleted(draft, org, meta.subject)?;
        }
    }
    Ok(())
}

fn end_of(grant: &Grant) -> Time {
    grant.ends_at.unwrap_or(Time::FOREVER)
}

fn gives_something(change: &Change) -> bool {
    match change {
        Change::Created(
            Record::Grant(_) | Record::GroupMember(_) | Record::Key(_) | Record::Invitation(_),
        ) => true,
        Change::Updated(Record::Grant(old), Record::Grant(new)) => end_of(new) > end_of(old),
        _ => false,
    }
}

pub fn require_not_deleted(draft: &Draft, org: OrgId, holder: Id) -> Result<()> {
    let Some(tenant) = draft.after.tenant(org) else {
        return Ok(());
    };
    let Some(deleted_at) = draft.after.subject(tenant, holder).deleted_at() else {
        return Ok(());
    };
    // What was taken from someone who was deleted by then is only put back.
    if let Some(made_at) = draft.undoing
        && made_at > deleted_at
    {
        return Ok(());
    }
    Err(was_deleted(&draft.cx.view_of(org)?, holder))
}

pub fn was_deleted(view: &View, person: Id) -> Error {
    let message = format!(
        "{} was deleted. Restore them first.",
        view.reference(person).name
    );
    Error::new(Code::Deleted, message).with("restore", person)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Actor,
        fixture::*,
        records::{GroupMember, Membership},
        undo,
    };

    fn deleted_person(acme: &mut Acme) -> Id {
        let id = acme.person("dee");
        acme.put(Membership {
            deleted_at: Some(NOW.plus_days(-2)),
            ..acme.membership(id)
        });
        id
    }

    #[test]
    fn even_the_system_gives_a_deleted_person_no_role_group_or_key() {
        let mut acme = Acme::new();
        let (dee, group_id) = (deleted_person(&mut acme), acme.group("crew", &[]));
        let member = GroupMember {
            person_id: dee,
            group_id,
            org_id: acme.org,
            ..GroupMember::default()
        };
        for record in [
            Record::from(acme.new_grant(dee, "project_viewer", None)),
            member.into(),
            acme.new_key(dee).into(),
        ] {
            assert_refused(
                acme.judge(&Actor::SYSTEM, |draft| draft.put(record)),
                Code::Deleted,
                "Restore them first",
            );
        }
    }

    #[test]
    fn their_grant_can_be_cut_short_but_not_made_longer() {
        let mut acme = Acme::new();
        let dee = deleted_person(&mut acme);
        let grant = Grant {
            ends_at: Some(NOW.plus_days(5)),
            ..acme.new_grant(dee, "project_viewer", None)
        };
        acme.put(grant.clone());
        let shorter = Grant {
            ends_at: Some(NOW.plus_days(1)),
            ..grant.clone()
        };
        assert!(acme.putting(acme.owner, shorter).is_ok());
        let endless = Grant {
            ends_at: None,
            ..grant
        };
        assert_refused(acme.putting(acme.owner, endless), Code::Deleted, "deleted");
    }

    #[test]
    fn an_undo_puts_back_only_what_was_taken_after_the_deletion() {
        let mut acme = Acme::new();
        let dee = deleted_person(&mut acme);
        let removal = [Change::Removed(
            acme.new_grant(dee, "project_viewer", None).into(),
        )];
        assert!(undo::attempt(acme.cx(&Actor::SYSTEM), &removal, NOW.plus_days(-1)).is_ok());
        assert_refused(
            undo::attempt(acme.cx(&Actor::SYSTEM), &removal, NOW.plus_days(-3)),
            Code::Deleted,
            "deleted",
        );
    }
}
