//! Whether the actor, as they stood before the change, may make each part of it.

use super::{
    accounts,
    delegation::may_set_credentials,
    groups, keys,
    requirements::{require, require_may_give},
};
use crate::{
    Change, Draft, Error, Result, View,
    access::{BuiltinPermission, BuiltinRole},
    records::{Link, *},
};

pub(super) fn check(draft: &Draft) -> Result<()> {
    if !draft.erasing.is_empty() {
        draft.view()?.require_here(BuiltinPermission::UserDelete)?;
    }
    let mut view: Option<View> = None;
    for (key, change) in &draft.changes {
        if draft.implied.contains(key) {
            if let Some(member) = change.place_by_rule() {
                groups::check_place_by_rule(draft, member, change.after().is_some())?;
            }
            continue;
        }
        let record = change.record();
        if draft.own_account || (draft.undoing.is_some() && matches!(record, Record::Profile(_))) {
            accounts::check_own(draft, change)?;
            continue;
        }
        // What is left for a superadmin are the rules about one's own requests, reviews and keys.
        let personal = matches!(
            record,
            Record::Key(_) | Record::Request(_) | Record::Comment(_) | Record::ReviewItem(_)
        );
        if draft.cx.is_superadmin() && !personal {
            continue;
        }
        let elsewhere = record
            .meta()
            .org
            .is_some_and(|org| Some(org) != draft.cx.org);
        if elsewhere || matches!(record, Record::Settings(_) | Record::Provider(_)) {
            draft
                .cx
                .require_superadmin("change what reaches across organisations")?;
            continue;
        }
        let view = match &view {
            Some(view) => view,
            None => view.insert(draft.view()?),
        };
        check_one(draft, view, change)?;
    }
    Ok(())
}

fn require_on_organisation(view: &View, permission: BuiltinPermission) -> Result<()> {
    require(view, permission, None, &())
}

fn check_one(draft: &Draft, view: &View, change: &Change) -> Result<()> {
    match change.record().rules() {
        Rules::Person(_) | Rules::Membership(_) => accounts::check(draft, view, change),
        Rules::Identity(_) | Rules::Profile(_) if change.after().is_none() => {
            require_on_organisation(view, BuiltinPermission::UserDelete)
        }
        Rules::Identity(identity) if view.is_admin() => {
            may_set_credentials(view, &draft.subject(identity.person_id)?)
        }
        Rules::Link(link) => check_link(draft, view, link),
        Rules::Identity(_) | Rules::Profile(_) | Rules::Settings(_) | Rules::Provider(_) => {
            Err(Error::forbidden("This is not yours to change."))
        }
        Rules::Organisation(_) => check_organisation(view, change),
        Rules::Bot(_) if change.after().is_none() => {
            require_on_organisation(view, BuiltinPermission::UserDelete)
        }
        Rules::Bot(_) if change.differs(|bot: &Bot| bot.suspended) => {
            require_on_organisation(view, BuiltinPermission::UserStatus)
        }
        Rules::Bot(_) => require_on_organisation(view, BuiltinPermission::BotManage),
        Rules::Group(_) => groups::check_group(draft, view, change),
        Rules::GroupMember(member) => groups::check_member(draft, view, member),
        Rules::Subgroup(place) => groups::check_subgroup(draft, view, place),
        Rules::Permission(_) | Rules::Role(_) => {
            require_on_organisation(view, BuiltinPermission::RoleManage)
        }
        Rules::Project(_) => check_project(draft, view, change),
        Rules::Grant(_) => {
            for grant in change.sides::<Grant>() {
                check_grant(draft, view, grant)?;
            }
            Ok(())
        }
        Rules::Key(key) => keys::check_authority(draft, view, key, change.before().is_none()),
        Rules::Invitation(invitation) => {
            check_invitation(draft, view, invitation, change.before().is_none())
        }
        Rules::Request(request) => check_request(view, request, change),
        Rules::Comment(comment) if view.is_me(comment.author_id) => Ok(()),
        Rules::Comment(_) => Err(Error::forbidden("You can comment only in your own name.")),
        Rules::ReviewItem(item) if matches!(change, Change::Updated(..)) => view.may_review(item),
        Rules::Review(_) | Rules::ReviewItem(_) => {
            require_on_organisation(view, BuiltinPermission::ReviewManage)
        }
        Rules::Standard(record) => require_on_organisation(view, record.rules().write),
    }
}

fn check_organisation(view: &View, change: &Change) -> Result<()> {
    if change.after().is_none()
        || change.differs(|org: &Organisation| (&org.slug, org.suspended, org.quotas))
    {
        view.cx
            .require_superadmin("suspend an organisation or set its quotas")?;
    }
    if change.differs(|org: &Organisation| org.owner_id)
        && !(view.is_admin() && view.is_me(view.tenant.org.owner_id))
    {
        return Err(Error::forbidden(
            "Only the owner or a superadmin can transfer ownership.",
        ));
    }
    require_on_organisation(view, BuiltinPermission::SettingsManage)
}

fn check_grant(draft: &Draft, view: &View, grant: &Grant) -> Result<()> {
    let project = grant
        .project_id
        .and_then(|project| view.tenant.projects.get(project));
    // A project's role for new members was judged when it was set.
    let automatic = grant.source == GrantSource::Automatic
        && view.tenant.membership(grant.holder_id).is_none()
        && project.is_some_and(|project| project.default_role.as_ref() == Some(&grant.role));
    if automatic {
        return Ok(());
    }
    let person = match grant.holder_kind {
        HolderKind::Person => Some(grant.holder_id),
        HolderKind::Group | HolderKind::Bot => None,
    };
    require_may_give(draft, view, &grant.role, grant.project_id, person)
}

/// A SCIM client keeps its own links to the people whom it may add or edit. All others are the
/// admins' to change.
fn check_link(draft: &Draft, view: &View, link: &Link) -> Result<()> {
    let own = view.cx.actor.id().and_then(|me| {
        draft
            .tenant()
            .ok()?
            .source_of(me)
            .or(view.tenant.source_of(me))
    });
    if own.is_some_and(|source| source.id == link.source_id) {
        let before = view.subject(link.person_id);
        let (permission, person) = match (before.membership, draft.subject(link.person_id)?) {
            (None, after) => (BuiltinPermission::UserCreate, after),
            (Some(_), _) => (BuiltinPermission::UserUpdate, before),
        };
        return view
            .on_person(permission, &person)
            .map(drop)
            .ok_or_else(|| permission.lacking());
    }
    require_on_organisation(view, BuiltinPermission::SettingsManage)
}

fn check_project(draft: &Draft, view: &View, change: &Change) -> Result<()> {
    let (before, Some(after)) = change.pair::<Project>() else {
        return require_on_organisation(view, BuiltinPermission::ProjectDelete);
    };
    let scope = before.map(|project| project.id);
    if let Some(before) = before {
        require(view, BuiltinPermission::ProjectUpdate, scope, before)?;
        require(view, BuiltinPermission::ProjectUpdate, scope, after)?;
    } else {
        require(view, BuiltinPermission::ProjectCreate, None, after)?;
    }

    // A project's owner is its admin.
    let appoints_owner = match before {
        Some(before) => before.owner_id != after.owner_id,
        None => !view.is_me(after.owner_id),
    };
    if appoints_owner {
        let role = BuiltinRole::ProjectAdmin.slug();
        require_may_give(draft, view, role, scope, Some(after.owner_id))?;
    }

    let old_default = before.and_then(|project| project.default_role.as_deref());
    let new_default = after.default_role.as_deref();
    if old_default != new_default {
        for role in old_default.into_iter().chain(new_default) {
            require_may_give(draft, view, role, scope, None)?;
        }
    }
    Ok(())
}

fn check_invitation(
    draft: &Draft,
    view: &View,
    invitation: &Invitation,
    is_new: bool,
) -> Result<()> {
    let person = draft.subject(invitation.person_id)?;
    if invitation.existing_account || person.membership.is_none() {
        require_on_organisation(view, BuiltinPermission::UserCreate)?;
        for InvitedAccess { offer, .. } in &invitation.offers {
            require_may_give(draft, view, &offer.role, offer.project_id, None)?;
        }
        return Ok(());
    }
    if view
        .on_person(BuiltinPermission::UserCreate, &person)
        .is_none()
    {
        return Err(BuiltinPermission::UserCreate.lacking());
    }
    // Whoever holds the link can set the password.
    if is_new {
        may_set_credentials(view, &person)
    } else {
        view.require_no_stronger(&person)
    }
}

fn check_request(view: &View, request: &Request, change: &Change) -> Result<()> {
    if let Some(Record::Request(before)) = change.before()
        && before.state != RequestState::Pending
    {
        return Err(Error::conflict("This request is closed already."));
    }
    match request.state {
        RequestState::Pending if view.is_me(request.requester_id) => {
            require_on_organisation(view, BuiltinPermission::AccountManage)
        }
        RequestState::Pending => require(
            view,
            BuiltinPermission::RequestSubmit,
            request.project_id,
            &view.subject(request.requester_id),
        ),
        RequestState::Approved | RequestState::Rejected => view.may_decide(request),
        RequestState::Withdrawn if !view.made(request) => Err(Error::forbidden(
            "Only whoever made a request can withdraw it.",
        )),
        // Cancelling only ever follows from another change in the set, which is judged itself.
        RequestState::Withdrawn | RequestState::Cancelled => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Actor, Code, fixture::*};

    #[test]
    fn a_projects_admin_gives_roles_on_that_project_alone() {
        let mut acme = Acme::new();
        let (alpha, beta) = (acme.project("alpha"), acme.project("beta"));
        let (lead, bo) = (acme.person("lead"), acme.person("bo"));
        acme.grant(lead, "project_admin", Some(alpha));
        let [here, there, everywhere] = [Some(alpha), Some(beta), None]
            .map(|scope| acme.new_grant(bo, "project_editor", scope));
        assert!(acme.putting(lead, here).is_ok());
        assert_refused(acme.putting(lead, there), Code::Forbidden, "cannot give");
        assert_refused(
            acme.putting(lead, everywhere),
            Code::Forbidden,
            "cannot give",
        );
    }

    #[test]
    fn adding_someone_to_a_group_gives_its_roles() {
        let mut acme = Acme::new();
        acme.role("desk", &["user:read", "group:manage", "grant:manage"]);
        let (desk, person_id, org_id) = (acme.holder_of("desk"), acme.person("bo"), acme.org);
        let (plain, admins) = (acme.group("plain", &[]), acme.group("admins", &[]));
        acme.grant(admins, "account_admin", None);
        let in_plain = GroupMember {
            person_id,
            group_id: plain,
            org_id,
            ..GroupMember::default()
        };
        assert!(acme.putting(desk, in_plain).is_ok());
        let in_admins = GroupMember {
            person_id,
            group_id: admins,
            org_id,
            ..GroupMember::default()
        };
        assert_refused(acme.putting(desk, in_admins), Code::Forbidden, "its roles");
    }

    #[test]
    fn what_reaches_across_organisations_takes_a_superadmin() {
        let mut acme = Acme::new();
        let beta = acme.second_organisation(acme.root);
        let elsewhere = Group {
            id: acme.new_id(),
            org_id: beta,
            name: "g".into(),
            ..Group::default()
        };
        let settings = Settings {
            private_webhook_targets: true,
            ..Settings::default()
        };
        let suspended = Organisation {
            suspended: true,
            ..Organisation::clone(&acme.tenant().org)
        };
        for record in [Record::from(elsewhere), settings.into(), suspended.into()] {
            assert_refused(
                acme.putting(acme.owner, record.clone()),
                Code::Forbidden,
                "Only a superadmin",
            );
            assert!(acme.putting(acme.root, record).is_ok());
        }
    }

    #[test]
    fn only_the_owner_hands_over_the_organisation() {
        let mut acme = Acme::new();
        let (admin, owner_id) = (acme.holder_of("account_admin"), acme.person("heir"));
        let handed_over = Organisation {
            owner_id,
            ..Organisation::clone(&acme.tenant().org)
        };
        assert_refused(
            acme.putting(admin, handed_over.clone()),
            Code::Forbidden,
            "Only the owner",
        );
        assert!(acme.putting(acme.owner, handed_over).is_ok());
    }

    #[test]
    fn nobody_decides_their_own_request_or_one_that_is_closed() {
        let mut acme = Acme::new();
        let requester_id = acme.holder_of("account_admin");
        let request = Request {
            id: acme.new_id(),
            org_id: acme.org,
            requester_id,
            role: Some("project_viewer".into()),
            ..Request::default()
        };
        acme.put(request.clone());
        let approved = Request {
            state: RequestState::Approved,
            ..request.clone()
        };
        assert_refused(
            acme.putting(requester_id, approved.clone()),
            Code::Refused,
            "their own request",
        );
        assert!(acme.putting(acme.owner, approved.clone()).is_ok());
        acme.put(Request {
            state: RequestState::Rejected,
            ..request
        });
        assert_refused(acme.putting(acme.owner, approved), Code::Conflict, "closed");
    }

    #[test]
    fn a_consequence_needs_no_authority_of_its_own() {
        let mut acme = Acme::new();
        let (person_id, org_id) = (acme.person("bo"), acme.second_organisation(acme.root));
        let invitation = Invitation {
            id: acme.new_id(),
            org_id,
            person_id,
            existing_account: true,
            ..Invitation::default()
        };
        acme.put(invitation.clone());
        let revoked = Invitation {
            state: InvitationState::Revoked,
            ..invitation
        };
        assert_refused(
            acme.putting(acme.owner, revoked.clone()),
            Code::Forbidden,
            "Only a superadmin",
        );
        let readdressed = Person {
            email: Some("new@example.test".into()),
            ..acme.account(person_id)
        };
        let moved = acme.putting(acme.owner, readdressed);
        assert_eq!(moved.unwrap().changes()[1].after(), Some(&revoked.into()));
    }

    #[test]
    fn a_visitor_changes_nothing() {
        let mut acme = Acme::new();
        let group = Group {
            id: acme.new_id(),
            org_id: acme.org,
            name: "g".into(),
            ..Group::default()
        };
        assert_refused(
            acme.judge(&Actor::VISITOR, |draft| draft.put(group)),
            Code::Forbidden,
            "do not let you",
        );
    }
}
