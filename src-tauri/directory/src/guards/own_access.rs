//! Guard 2: nobody changes their own roles or status, or gains or loses access through an edit of
//! their own.

use crate::{
    Change, Draft, Error, Id, OrgId, Result, Time,
    access::{Holding, Via, holds_as_much},
    records::{Kind, Membership, Organisation, Person, Record, Source},
};

fn transfers_ownership(draft: &Draft, org: OrgId) -> bool {
    let change = draft
        .changes
        .get(&(Kind::Organisation, Id::from(org), None));
    change.is_some_and(|change| {
        change.before().is_none() || change.differs(|org: &Organisation| org.owner_id)
    })
}

pub(super) fn check_records(draft: &Draft) -> Result<()> {
    let Some(me) = draft.cx.actor.id() else {
        return Ok(());
    };
    for change in draft
        .changes
        .values()
        .filter(|change| change.record().meta().subject == me)
    {
        // Whoever unmakes a whole organisation leaves it along with everyone else.
        if change
            .record()
            .meta()
            .org
            .is_some_and(|org| draft.after.tenant(org).is_none())
        {
            continue;
        }
        let deletes = change.differs(|p: &Person| p.deleted_at)
            || change.differs(|m: &Membership| m.deleted_at);
        let refusal = match change.record() {
            Record::Grant(grant) if !transfers_ownership(draft, grant.org_id) => {
                // A grant that goes with its project or role is left to the check of the net
                // effect.
                let tenant = draft.after.tenant(grant.org_id);
                let stands = tenant.is_some_and(|tenant| {
                    tenant.catalogue().role(&grant.role).is_some()
                        && grant
                            .project_id
                            .is_none_or(|id| tenant.projects.get(id).is_some())
                });
                // A superadmin who joins an organisation receives its projects' roles for new
                // members.
                let on_joining = grant.source == Source::Automatic
                    && draft.implied.contains(&change.record().key());
                (stands && !on_joining).then_some("You cannot change your own roles.")
            }
            _ if change.differs(|person: &Person| person.superadmin) => {
                Some("You cannot change your own roles.")
            }
            _ if change.differs(|p: &Person| p.status)
                || change.differs(|m: &Membership| (m.status, m.ends_at)) =>
            {
                (!draft.own_account).then_some("You cannot change your own status.")
            }
            Record::Bot(_) => Some("A bot cannot change itself."),
            Record::Person(_) | Record::Membership(_)
                if deletes || matches!(change, Change::Removed(_)) =>
            {
                (!draft.own_account).then_some("You cannot delete yourself here. Use My account.")
            }
            _ => None,
        };
        if let Some(refusal) = refusal {
            return Err(Error::refused(refusal));
        }
    }
    Ok(())
}

pub(super) fn check_net_effect(draft: &Draft) -> Result<()> {
    let Some(me) = draft.cx.actor.id().filter(|_| !draft.own_account) else {
        return Ok(());
    };
    let sides = draft
        .cx
        .org
        .and_then(|org| draft.cx.directory.tenant(org).zip(draft.after.tenant(org)));
    let Some((was, is)) = sides.filter(|(was, _)| !transfers_ownership(draft, was.id())) else {
        return Ok(());
    };
    let (before, after) = (
        draft.cx.directory.subject(was, me),
        draft.after.subject(is, me),
    );
    let is_admin_for_good =
        |holding: Holding| holding.role.is_admin() && holding.ends_at() == Time::FOREVER;
    if [&before, &after]
        .iter()
        .all(|side| side.holdings().any(is_admin_for_good))
    {
        return Ok(());
    }
    let [had, has] = [&before, &after].map(|side| side.unexpired(draft.now()).collect::<Vec<_>>());

    let owned = |holding: &Holding| matches!(holding.via, Via::ProjectOwner);
    let created = |holding: &Holding| {
        holding
            .project
            .is_some_and(|project| was.projects.get(project).is_none())
    };
    let gained: Vec<_> = has
        .iter()
        .filter(|holding| !(owned(holding) && created(holding)))
        .copied()
        .collect();
    // Handing over a project of one's own is a transfer of ownership.
    let kept: Vec<_> = had
        .iter()
        .filter(|holding| !owned(holding))
        .copied()
        .collect();
    if !holds_as_much((&before, &had), (&after, &gained)) {
        return Err(Error::refused(
            "You would gain access through this change. Another admin has to make it.",
        ));
    }
    if !holds_as_much((&after, &has), (&before, &kept)) {
        return Err(Error::refused(
            "You would lose access through this change. Another admin has to make it.",
        ));
    }
    Ok(())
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
        assert_refused(
            acme.putting(
                ada,
                Person {
                    status: Status::Suspended,
                    ..acme.account(ada)
                },
            ),
            Code::Refused,
            "own status",
        );
        assert_refused(
            acme.putting(
                ada,
                Membership {
                    deleted_at: Some(NOW),
                    ..acme.membership(ada)
                },
            ),
            Code::Refused,
            "delete yourself",
        );
    }

    #[test]
    fn nobody_loses_access_through_a_group_edit_of_their_own() {
        let mut acme = Acme::new();
        let (person_id, org_id) = (acme.person("ada"), acme.org);
        let group_id = acme.group("admins", &[person_id]);
        acme.grant(group_id, "account_admin", None);
        let leaving = acme.removing(
            &acme.actor(person_id),
            GroupMember {
                person_id,
                group_id,
                org_id,
            },
        );
        assert_refused(leaving, Code::Refused, "would lose access");
    }

    #[test]
    fn an_admin_for_a_while_does_not_join_a_group_that_lasts() {
        let mut acme = Acme::new();
        let (person_id, group_id, org_id) =
            (acme.person("temp"), acme.group("viewers", &[]), acme.org);
        let grant = crate::records::Grant {
            ends_at: Some(NOW.plus_days(4)),
            ..acme.new_grant(person_id, "account_admin", None)
        };
        acme.put(grant);
        acme.grant(group_id, "project_viewer", None);
        assert_refused(
            acme.putting(
                person_id,
                GroupMember {
                    person_id,
                    group_id,
                    org_id,
                },
            ),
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
