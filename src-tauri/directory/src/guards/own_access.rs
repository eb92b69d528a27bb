//! Nobody changes their own roles or status, or gains or loses access through an edit of their own.

use crate::{
    Change, Draft, Error, Id, OrgId, Result, Tenant, Time,
    access::{Holding, Subject, Via, holds_as_much},
    records::{Grant, GrantSource, Kind, Membership, Organisation, Person, Record},
};

/// Creating an organisation counts, since it gets its first owner.
fn transfers_ownership(draft: &Draft, org: OrgId) -> bool {
    let key = (Kind::Organisation, Id::from(org), None);
    let Some(change) = draft.changes.get(&key) else {
        return false;
    };
    change.before().is_none() || change.differs(|org: &Organisation| org.owner_id)
}

/// Refuses changes to the records that are about the actor.
pub(super) fn check_records(draft: &Draft) -> Result<()> {
    let Some(me) = draft.cx.actor.id() else {
        return Ok(());
    };
    for change in draft.changes.values() {
        let meta = change.record().meta();
        if meta.subject != me {
            continue;
        }
        // Whoever removes a whole organisation leaves it along with everyone else.
        if let Some(org) = meta.org
            && draft.after.tenant(org).is_none()
        {
            continue;
        }
        if let Some(refusal) = refusal_of(draft, change) {
            return Err(Error::refused(refusal));
        }
    }
    Ok(())
}

/// Why the actor may not make this change to a record about themselves.
fn refusal_of(draft: &Draft, change: &Change) -> Option<&'static str> {
    if changes_roles(draft, change) {
        return Some("You cannot change your own roles.");
    }
    if changes_status(change) && !draft.own_account {
        return Some("You cannot change your own status.");
    }
    if matches!(change.record(), Record::Bot(_)) {
        return Some("A bot cannot change itself.");
    }
    if deletes_or_restores(change) && !draft.own_account {
        return Some("You cannot delete yourself here. Use My account.");
    }
    None
}

fn changes_roles(draft: &Draft, change: &Change) -> bool {
    let Record::Grant(grant) = change.record() else {
        return change.differs(|person: &Person| person.superadmin);
    };
    // A superadmin who joins an organisation receives its projects' roles for new members.
    let on_joining =
        grant.source == GrantSource::Automatic && draft.implied.contains(&change.record().key());
    let goes_with_source = draft.implied.contains(&change.record().key())
        && change
            .pair::<Grant>()
            .0
            .is_some_and(|old| old.source_id.is_some());
    // A grant that goes with its project, role or source is left to the check of the net effect.
    !transfers_ownership(draft, grant.org_id)
        && role_and_project_remain(draft, grant)
        && !on_joining
        && !goes_with_source
}

fn role_and_project_remain(draft: &Draft, grant: &Grant) -> bool {
    let Some(tenant) = draft.after.tenant(grant.org_id) else {
        return false;
    };
    tenant.catalogue().role(&grant.role).is_some()
        && grant
            .project_id
            .is_none_or(|id| tenant.projects.get(id).is_some())
}

fn changes_status(change: &Change) -> bool {
    change.differs(|person: &Person| person.status)
        || change.differs(|m: &Membership| (m.status, m.starts_at, m.ends_at))
}

fn deletes_or_restores(change: &Change) -> bool {
    matches!(
        change,
        Change::Removed(Record::Person(_) | Record::Membership(_))
    ) || change.differs(|person: &Person| person.deleted_at)
        || change.differs(|m: &Membership| m.deleted_at)
}

/// Refuses a change that alters the actor's access by any route, such as a group or a role.
pub(super) fn check_net_effect(draft: &Draft) -> Result<()> {
    if draft.own_account {
        return Ok(());
    }
    let (Some(me), Some(org)) = (draft.cx.actor.id(), draft.cx.org) else {
        return Ok(());
    };
    let (Some(old_tenant), Some(new_tenant)) =
        (draft.cx.directory.tenant(org), draft.after.tenant(org))
    else {
        return Ok(());
    };
    if transfers_ownership(draft, old_tenant.id()) {
        return Ok(());
    }
    let before = draft.cx.directory.subject(old_tenant, me);
    let after = draft.after.subject(new_tenant, me);
    if is_admin_for_good(&before) && is_admin_for_good(&after) {
        return Ok(());
    }
    let had: Vec<Holding> = before.unexpired(draft.now()).collect();
    let has: Vec<Holding> = after.unexpired(draft.now()).collect();

    // Whoever creates a project may own it.
    let mut must_have_had = has.clone();
    must_have_had.retain(|holding| !owns_new_project(holding, old_tenant));
    if !holds_as_much((&before, &had), (&after, &must_have_had)) {
        return Err(Error::refused(
            "You would gain access through this change. Another admin has to make it.",
        ));
    }

    // Handing over a project of one's own is a transfer of ownership.
    let mut must_keep = had.clone();
    must_keep.retain(|holding| !matches!(holding.via, Via::ProjectOwner));
    if !holds_as_much((&after, &has), (&before, &must_keep)) {
        return Err(Error::refused(
            "You would lose access through this change. Another admin has to make it.",
        ));
    }
    Ok(())
}

fn is_admin_for_good(subject: &Subject) -> bool {
    subject
        .holdings()
        .any(|holding| holding.role.is_admin() && holding.ends_at() == Time::FOREVER)
}

fn owns_new_project(holding: &Holding, before: &Tenant) -> bool {
    matches!(holding.via, Via::ProjectOwner)
        && holding
            .project
            .is_some_and(|project| before.projects.get(project).is_none())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Code,
        fixture::*,
        records::{GroupMember, Project, Status},
    };

    #[test]
    fn neither_a_person_nor_a_bot_gives_or_removes_a_role_of_their_own() {
        let mut acme = Acme::new();
        for holder in [acme.person("ada"), acme.bot("robot")] {
            let held = acme.grant(holder, "account_admin", None);
            let another = acme.new_grant(holder, "project_viewer", None);
            assert_refused(
                acme.putting(holder, another),
                Code::Refused,
                "your own roles",
            );
            assert_refused(
                acme.removing(&acme.actor(holder), held),
                Code::Refused,
                "your own roles",
            );
        }
    }

    #[test]
    fn nobody_suspends_or_deletes_themselves_from_the_admin_side() {
        let mut acme = Acme::new();
        let ada = acme.holder_of("account_admin");
        let suspended = Person {
            status: Status::Suspended,
            ..acme.account(ada)
        };
        assert_refused(acme.putting(ada, suspended), Code::Refused, "own status");
        let deleted = Membership {
            deleted_at: Some(NOW),
            ..acme.membership(ada)
        };
        assert_refused(acme.putting(ada, deleted), Code::Refused, "delete yourself");
    }

    #[test]
    fn nobody_loses_access_through_a_group_edit_of_their_own() {
        let mut acme = Acme::new();
        let (person_id, org_id) = (acme.person("ada"), acme.org);
        let group_id = acme.group("admins", &[person_id]);
        acme.grant(group_id, "account_admin", None);
        let member = GroupMember {
            person_id,
            group_id,
            org_id,
            ..GroupMember::default()
        };
        let leaving = acme.removing(&acme.actor(person_id), member);
        assert_refused(leaving, Code::Refused, "would lose access");
    }

    #[test]
    fn an_admin_for_a_while_does_not_join_a_group_that_lasts() {
        let mut acme = Acme::new();
        let (person_id, group_id, org_id) =
            (acme.person("temp"), acme.group("viewers", &[]), acme.org);
        let grant = Grant {
            ends_at: Some(NOW.plus_days(4)),
            ..acme.new_grant(person_id, "account_admin", None)
        };
        acme.put(grant);
        acme.grant(group_id, "project_viewer", None);
        let member = GroupMember {
            person_id,
            group_id,
            org_id,
            ..GroupMember::default()
        };
        assert_refused(
            acme.putting(person_id, member),
            Code::Refused,
            "would gain access",
        );
    }

    #[test]
    fn creating_a_project_makes_its_creator_its_admin() {
        let mut acme = Acme::new();
        acme.role("founder", &["project:create"]);
        let owner_id = acme.holder_of("founder");
        let project = Project {
            id: acme.new_id(),
            org_id: acme.org,
            slug: "new".into(),
            owner_id,
            ..Project::default()
        };
        assert!(acme.putting(owner_id, project).is_ok());
    }
}
