//! What holds whoever acts, the system included: an active superadmin remains, every organisation
//! keeps an active owner, and each record is sound.

use std::collections::BTreeSet;

use super::{
    groups, quotas, references,
    roles::{check_role, require_grantable},
};
use crate::{
    Change, Directory, Draft, Error, Id, ProjectId, Result, Tenant,
    access::group_rule,
    records::{Record, Status},
};

pub(super) fn check(draft: &Draft) -> Result<()> {
    let mut orgs = BTreeSet::new();
    let mut accounts_changed = false;
    for change in draft.changes.values() {
        accounts_changed |= matches!(
            change.record(),
            Record::Person(_) | Record::Membership(_) | Record::Organisation(_)
        );
        orgs.extend(change.record().meta().org);
    }
    if accounts_changed {
        keep_a_superadmin(&draft.after)?;
        keep_owners(draft)?;
    }
    references::check(draft)?;
    for change in draft.changes.values() {
        require_proof_of_joining(draft, change)?;
        keep_closed_reviews(draft, change)?;
    }
    for record in draft.changes.values().filter_map(Change::after) {
        check_record(draft, record)?;
    }
    for org in orgs {
        if let Some(tenant) = draft.after.tenant(org) {
            quotas::check(draft, tenant)?;
        }
    }
    Ok(())
}

fn keep_a_superadmin(directory: &Directory) -> Result<()> {
    for person in directory.superadmins() {
        if person.is_active() && !has_leaving_date(directory, person.id) {
            return Ok(());
        }
    }
    Err(Error::refused(
        "This would remove the last active superadmin. Promote someone else first.",
    ))
}

/// In any organisation.
fn has_leaving_date(directory: &Directory, person: Id) -> bool {
    for tenant in directory.tenants() {
        if let Some(membership) = tenant.membership(person)
            && membership.ends_at.is_some()
        {
            return true;
        }
    }
    false
}

fn keep_owners(draft: &Draft) -> Result<()> {
    for tenant in draft.after.tenants() {
        let owner = draft.after.subject(tenant, tenant.org.owner_id);
        let is_leaving = owner.membership.is_some_and(|m| m.ends_at.is_some());
        if owner.status(draft.now()) == Status::Active && !is_leaving {
            continue;
        }
        let may_know_name =
            draft.cx.org == Some(tenant.id()) || draft.own_account || draft.cx.is_superadmin();
        let name = if may_know_name {
            tenant.org.name.as_str()
        } else {
            "Another organisation"
        };
        return Err(Error::refused(format!(
            "{name} would be left without an active owner. Transfer ownership first."
        )));
    }
    Ok(())
}

fn require_proof_of_joining(draft: &Draft, change: &Change) -> Result<()> {
    let Change::Created(Record::Membership(membership)) = change else {
        return Ok(());
    };
    let Some(person) = draft.cx.directory.person(membership.person_id) else {
        return Ok(());
    };
    // An undo may put a membership back, unless someone has been able to set the password since.
    let put_back = draft
        .undoing
        .is_some_and(|made_at| person.password_set_at < Some(made_at));
    if put_back || draft.admitted.contains(&person.id) {
        return Ok(());
    }
    Err(Error::refused(
        "An account that exists already joins by accepting an invitation.",
    ))
}

/// A closed review is a record of what was decided. Only an erasure takes anything out of it.
fn keep_closed_reviews(draft: &Draft, change: &Change) -> Result<()> {
    let (org, review) = match change.record() {
        Record::Review(review) => (review.org_id, review.id),
        Record::ReviewItem(item) if draft.erasing.is_empty() => (item.org_id, item.review_id),
        _ => return Ok(()),
    };
    if let Some(tenant) = draft.cx.directory.tenant(org)
        && let Some(earlier) = tenant.reviews.get(review)
        && earlier.closed_at.is_some()
    {
        return Err(Error::conflict(
            "This review is closed, and stays as it was decided.",
        ));
    }
    Ok(())
}

fn check_record(draft: &Draft, record: &Record) -> Result<()> {
    let tenant = record.meta().org.and_then(|org| draft.after.tenant(org));
    match (record, tenant) {
        (Record::Person(person), _)
            if person.email.is_none() && person.username.is_none() && !person.erased =>
        {
            Err(Error::invalid(
                "email",
                "A person needs an e-mail address or a username.",
            ))
        }
        (Record::Person(person), _) if person.erased && person.deleted_at.is_none() => {
            Err(Error::refused("An erased person cannot be restored."))
        }
        (Record::Membership(membership), Some(tenant)) if membership.deleted_at.is_some() => {
            require_living_owners(
                draft,
                tenant,
                &tenant.holder(membership.person_id).owned_projects,
            )
        }
        (Record::Project(project), Some(tenant)) => {
            if let Some(role) = &project.default_role {
                require_grantable(tenant.catalogue(), role, Some(project.id))?;
            }
            require_living_owners(draft, tenant, &[project.id])
        }
        (Record::Grant(grant), Some(tenant)) => {
            require_grantable(tenant.catalogue(), &grant.role, grant.project_id)
        }
        (Record::Group(group), Some(tenant)) if group.has_rule() => {
            group_rule::checked(&group.conditions)?;
            let members = tenant
                .members_of(group.id)
                .chain(tenant.subgroups_of(group.id));
            groups::require_only_by_rule(tenant, group.id, members)
        }
        (Record::GroupMember(member), Some(tenant)) => {
            groups::require_only_by_rule(tenant, member.group_id, [member.person_id])
        }
        (Record::Subgroup(place), Some(tenant)) => {
            groups::require_only_by_rule(tenant, place.group_id, [place.subgroup_id])?;
            groups::refuse_loop(draft, place.subgroup_id, place.group_id)
        }
        (Record::Role(role), Some(tenant)) => check_role(tenant.catalogue(), role),
        _ => Ok(()),
    }
}

fn require_living_owners(draft: &Draft, tenant: &Tenant, projects: &[ProjectId]) -> Result<()> {
    for id in projects {
        let Some(project) = tenant.projects.get(*id) else {
            continue;
        };
        let owner = draft.after.subject(tenant, project.owner_id);
        if owner.deleted_at().is_some() {
            let message = format!("{} would be owned by a deleted person.", project.name);
            return Err(Error::refused(message));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Actor, Approved, Code, fixture::*, records::*};

    fn by_system(acme: &Acme, record: impl Into<Record>) -> Result<Approved> {
        acme.judge(&Actor::SYSTEM, |draft| draft.put(record))
    }

    #[test]
    fn the_last_superadmin_is_not_demoted_blocked_or_given_an_end() {
        let acme = Acme::new();
        let root = acme.account(acme.root);
        let leaving = Membership {
            ends_at: Some(NOW.plus_days(9)),
            ..acme.membership(acme.root)
        };
        let demoted = Person {
            superadmin: false,
            ..root.clone()
        };
        let suspended = Person {
            status: Status::Suspended,
            ..root
        };
        for record in [demoted.into(), suspended.into(), Record::from(leaving)] {
            assert_refused(
                by_system(&acme, record),
                Code::Refused,
                "last active superadmin",
            );
        }
    }

    #[test]
    fn an_organisation_keeps_an_active_owner() {
        let acme = Acme::new();
        let inactive = Membership {
            status: Status::Inactive,
            ..acme.membership(acme.owner)
        };
        assert_refused(
            by_system(&acme, inactive),
            Code::Refused,
            "without an active owner",
        );
    }

    #[test]
    fn a_projects_owner_is_not_deleted_without_a_successor() {
        let mut acme = Acme::new();
        let (owner_id, alpha) = (acme.person("bo"), acme.project("alpha"));
        acme.put(Project {
            owner_id,
            ..Project::clone(acme.tenant().projects.get(alpha).unwrap())
        });
        let deleted = Membership {
            deleted_at: Some(NOW),
            ..acme.membership(owner_id)
        };
        assert_refused(
            by_system(&acme, deleted),
            Code::Refused,
            "owned by a deleted person",
        );
    }

    #[test]
    fn an_existing_account_joins_only_with_proof() {
        let mut acme = Acme::new();
        let (person_id, org_id) = (acme.person("bo"), acme.second_organisation(acme.root));
        let membership = Membership {
            person_id,
            org_id,
            ..Membership::default()
        };
        assert_refused(
            by_system(&acme, membership.clone()),
            Code::Refused,
            "accepting an invitation",
        );
        let proven = acme.judge(&Actor::SYSTEM, |draft| {
            draft.admitted.push(person_id);
            draft.put(membership)
        });
        assert!(proven.is_ok());
    }

    #[test]
    fn a_closed_review_and_its_items_stay_as_they_are() {
        let mut acme = Acme::new();
        let review = Review {
            id: acme.new_id(),
            org_id: acme.org,
            closed_at: Some(NOW),
            ..Review::default()
        };
        let item = ReviewItem {
            id: acme.new_id(),
            org_id: acme.org,
            review_id: review.id,
            ..ReviewItem::default()
        };
        acme.put(review.clone());
        acme.put(item.clone());
        let reopened = Review {
            closed_at: None,
            ..review
        };
        assert_refused(by_system(&acme, reopened), Code::Conflict, "closed");
        let decided = ReviewItem {
            verdict: Some(Verdict::Keep),
            ..item.clone()
        };
        assert_refused(by_system(&acme, decided), Code::Conflict, "closed");
        assert_refused(
            acme.removing(&Actor::SYSTEM, item),
            Code::Conflict,
            "closed",
        );
    }
}
