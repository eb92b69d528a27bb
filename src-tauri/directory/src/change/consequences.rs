//! What follows from a change whichever way it arrives.

use std::collections::BTreeSet;

use super::{draft::Draft, record_change::Change};
use crate::{
    Id, OrgId, ProjectId, Result, Text,
    records::{
        Grant, GrantSource, HolderKind, Kind, Membership, Person, Provider, Record, Request,
        RequestState, Settings,
    },
    text::fold,
};

/// Someone who joins an organisation in this change.
struct Newcomer {
    org: OrgId,
    person: Id,
}

impl Draft<'_> {
    /// Draws the consequences of the changes so far. Calling it again adds nothing.
    pub fn apply_consequences(&mut self) -> Result<()> {
        self.imply(Self::follow_addresses)?;
        self.imply(Self::follow_rules)?;
        let mut newcomers = Vec::new();
        let mut altered = Vec::new();
        for change in self.changes_since(self.settled) {
            match change {
                Change::Created(Record::Membership(new)) if self.undoing.is_none() => {
                    newcomers.push(Newcomer {
                        org: new.org_id,
                        person: new.person_id,
                    });
                }
                Change::Created(_) => {}
                _ => altered.push(change.clone()),
            }
        }
        for key in std::mem::take(&mut self.unsettled) {
            if let Some(change) = self.changes.get(&key)
                && change.before().is_some()
            {
                altered.push(change.clone());
            }
        }
        self.imply(|draft| {
            for same_org in newcomers.chunk_by(|a, b| a.org == b.org) {
                draft.give_default_roles(same_org[0].org, same_org)?;
            }
            draft.follow_from(&altered)
        })?;
        self.warn_of_overwriting(&altered);
        self.settled = self.change_count();
        Ok(())
    }

    fn follow_from(&mut self, altered: &[Change]) -> Result<()> {
        let mut lost_access = BTreeSet::new();
        for change in altered {
            self.follow_for_sources(change)?;
            match change.record() {
                Record::Person(person) => self.follow_from_account(change, person)?,
                Record::Membership(membership)
                    if membership.deleted_at.is_some()
                        && change.differs(|m: &Membership| m.deleted_at.is_some()) =>
                {
                    self.end_credentials_and_requests(membership.org_id, membership.person_id)?;
                }
                Record::Grant(grant) => {
                    self.detach_from_invitation(grant)?;
                    lost_access.insert(grant.org_id);
                }
                Record::GroupMember(member) => {
                    lost_access.insert(member.org_id);
                }
                Record::Subgroup(place) => {
                    lost_access.insert(place.org_id);
                }
                Record::Project(project) => {
                    if change.after().is_none() {
                        self.drop_offers(project.org_id, |offer| {
                            offer.project_id == Some(project.id)
                        })?;
                    }
                    lost_access.insert(project.org_id);
                }
                Record::Provider(provider) if keeps_secret_for_new_issuer(change) => {
                    self.warn(
                        "The client secret was meant for the other issuer, so it is dropped. \
                         Enter it again.",
                    );
                    self.edit(provider.as_ref(), |provider| provider.secret_set_at = None)?;
                }
                Record::Settings(settings) if keeps_password_for_new_mail_host(change) => {
                    self.warn(
                        "The mail password was meant for the other server, so it is dropped.",
                    );
                    self.edit(settings.as_ref(), |settings| {
                        settings.mail_password_set_at = None
                    })?;
                }
                _ => {}
            }
        }
        for org in lost_access {
            self.cancel_requests_of_those_removed(org)?;
        }
        Ok(())
    }

    /// A username that is the person's address changes with it, or the old one would still sign in
    /// and could go to nobody else.
    fn follow_addresses(&mut self) -> Result<()> {
        let mut following = Vec::new();
        for &(kind, id) in &self.edited_for_rules {
            if kind == Kind::Person
                && let Some(change) = self.changes.get(&(kind, id, None))
                && let Some(old_address) = change.address_given_up()
                && let (Some(old), Some(new)) = change.pair::<Person>()
                && new.email.is_some()
                && old.username == new.username
                && new.username.as_deref().map(fold) == Some(fold(old_address))
                && !self.stated_usernames.contains(&id)
                && self.undoing.is_none()
            {
                following.push(Person {
                    username: new.email.clone(),
                    ..new.clone()
                });
            }
        }
        following
            .into_iter()
            .try_for_each(|person| self.put(person))
    }

    fn follow_for_sources(&mut self, change: &Change) -> Result<()> {
        match (change, change.record()) {
            (_, Record::Provider(_)) => self.follow_from_provider(change)?,
            (Change::Removed(_), Record::Identity(identity)) => self.unlink_identity(identity)?,
            (Change::Removed(_), Record::Membership(membership)) => self.forget_member(membership),
            _ => {}
        }
        Ok(())
    }

    fn follow_from_account(&mut self, change: &Change, person: &Person) -> Result<()> {
        let deleted =
            person.deleted_at.is_some() && change.differs(|p: &Person| p.deleted_at.is_some());
        let given_password =
            person.password_set_at.is_some() && change.differs(|p: &Person| p.password_set_at);
        for invitation in self.open_invitations_to(person.id) {
            if change.changes_address() {
                self.warn(
                    "The invitation to the old address is revoked, with the roles that it gave. \
                     Resend it to reach the new one.",
                );
                self.revoke_invitation(&invitation)?;
            } else if deleted {
                self.revoke_invitation(&invitation)?;
            } else if given_password && !invitation.existing_account {
                // Whoever sets a password answers for every role that the person holds.
                self.revoke_invitation_keeping_access(&invitation)?;
            }
        }
        Ok(())
    }

    fn give_default_roles(&mut self, org_id: OrgId, newcomers: &[Newcomer]) -> Result<()> {
        let defaults = self.default_roles(org_id);
        for newcomer in newcomers {
            for (project, role) in &defaults {
                if self.has_grant(newcomer, role, *project) {
                    continue;
                }
                let grant = Grant {
                    id: self.new_id(),
                    org_id,
                    holder_kind: HolderKind::Person,
                    holder_id: newcomer.person,
                    role: role.clone(),
                    project_id: Some(*project),
                    source: GrantSource::Automatic,
                    ..Grant::default()
                };
                self.put(grant)?;
            }
        }
        Ok(())
    }

    /// The role for new members of each open project that has one, oldest project first.
    fn default_roles(&self, org: OrgId) -> Vec<(ProjectId, Text)> {
        let Some(tenant) = self.after.tenant(org) else {
            return Vec::new();
        };
        let mut defaults = Vec::new();
        for project in tenant.projects.iter() {
            if !project.archived
                && let Some(role) = &project.default_role
            {
                defaults.push((project.id, role.clone()));
            }
        }
        defaults.sort();
        defaults
    }

    fn has_grant(&self, newcomer: &Newcomer, role: &str, project: ProjectId) -> bool {
        let Some(tenant) = self.after.tenant(newcomer.org) else {
            return false;
        };
        let grants = &tenant.holder(newcomer.person).grants;
        grants
            .iter()
            .any(|grant| grant.project_id == Some(project) && grant.role.as_str() == role)
    }

    /// Revokes someone's keys, cancels their pending requests, and revokes the invitations to and
    /// from them.
    pub fn end_credentials_and_requests(&mut self, org: OrgId, person: Id) -> Result<()> {
        let before = self.cx.directory;
        let now = self.now();
        let Some(tenant) = before.tenant(org) else {
            return Ok(());
        };
        for key in before.keys_of(person) {
            if key.org_id == org && key.revoked_at.is_none() {
                self.edit(key.as_ref(), |key| key.revoked_at = Some(now))?;
            }
        }
        for invitation in tenant.invitations.iter() {
            if invitation.person_id == person || invitation.invited_by == Some(person) {
                self.revoke_invitation(invitation)?;
            }
        }
        self.cancel_requests(org, |request| request.requester_id == person)
    }

    /// Cancels the requests on a project that is gone, or that their requester was taken off.
    fn cancel_requests_of_those_removed(&mut self, org: OrgId) -> Result<()> {
        let before = self.cx.directory;
        let after = self.after.clone();
        let now = self.now();
        let (Some(old_tenant), Some(new_tenant)) = (before.tenant(org), after.tenant(org)) else {
            return Ok(());
        };
        self.cancel_requests(org, |request| {
            let Some(project) = request.project_id else {
                return false;
            };
            let requester = request.requester_id;
            let removed = before
                .subject(old_tenant, requester)
                .belongs_to(project, now)
                && !after
                    .subject(new_tenant, requester)
                    .belongs_to(project, now);
            removed || new_tenant.projects.get(project).is_none()
        })
    }

    pub fn cancel_requests(
        &mut self,
        org: OrgId,
        concerned: impl Fn(&Request) -> bool,
    ) -> Result<()> {
        let Some(tenant) = self.after.tenant(org) else {
            return Ok(());
        };
        let mut pending = Vec::new();
        for request in tenant.requests.iter() {
            if request.state == RequestState::Pending && concerned(request.as_ref()) {
                pending.push(Request::clone(request));
            }
        }
        let closed_at = Some(self.now());
        for request in pending {
            self.put(Request {
                state: RequestState::Cancelled,
                closed_at,
                ..request
            })?;
        }
        Ok(())
    }
}

/// A secret that was meant for one issuer is never sent to another.
fn keeps_secret_for_new_issuer(change: &Change) -> bool {
    let (Some(old), Some(new)) = change.pair::<Provider>() else {
        return false;
    };
    old.issuer != new.issuer
        && old.secret_set_at == new.secret_set_at
        && new.secret_set_at.is_some()
}

/// A password that was meant for one mail server is never sent to another.
fn keeps_password_for_new_mail_host(change: &Change) -> bool {
    let (Some(old), Some(new)) = change.pair::<Settings>() else {
        return false;
    };
    mail_host(old) != mail_host(new)
        && old.mail_password_set_at == new.mail_password_set_at
        && new.mail_password_set_at.is_some()
}

fn mail_host(settings: &Settings) -> Option<&str> {
    settings.mail.as_ref().map(|mail| mail.host.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{change::testing::*, fixture::*, records::Project};

    #[test]
    fn a_newcomer_gets_the_default_role_of_each_open_project_once() {
        let mut acme = Acme::new();
        let open = acme.project("open");
        let archived = acme.project("archived");
        for id in [open, archived] {
            let mut project = Project::clone(acme.tenant().projects.get(id).unwrap());
            project.default_role = Some("project_viewer".into());
            project.archived = id == archived;
            acme.put(project);
        }
        let bo: Id = acme.new_id();
        let account = Person {
            id: bo,
            username: Some("bo".into()),
            ..Person::default()
        };
        let membership = Membership {
            person_id: bo,
            org_id: acme.org,
            ..Membership::default()
        };

        let mut draft = system_draft(&acme);
        draft.put(account).unwrap();
        draft.put(membership).unwrap();
        draft.apply_consequences().unwrap();
        draft.apply_consequences().unwrap();

        let grants = &draft.tenant().unwrap().holder(bo).grants;
        assert_eq!(grants.len(), 1);
        assert_eq!(grants[0].project_id, Some(open));
        assert_eq!(grants[0].source, GrantSource::Automatic);
    }

    #[test]
    fn deleting_someone_revokes_their_keys() {
        let mut acme = Acme::new();
        let bo = acme.person("bo");
        let key = acme.new_key(bo);
        acme.put(key.clone());
        let deleted = Membership {
            deleted_at: Some(NOW),
            ..acme.membership(bo)
        };

        let mut draft = system_draft(&acme);
        draft.put(deleted).unwrap();
        draft.apply_consequences().unwrap();

        let revoked = updated(&key, |key| key.revoked_at = Some(NOW));
        assert_eq!(changes_of(&draft).last(), Some(&revoked));
    }

    #[test]
    fn losing_the_last_role_on_a_project_cancels_a_request_there() {
        let mut acme = Acme::new();
        let bo = acme.person("bo");
        let alpha = acme.project("alpha");
        let grant = acme.grant(bo, "project_viewer", Some(alpha));
        let request = Request {
            id: acme.new_id(),
            org_id: acme.org,
            requester_id: bo,
            project_id: Some(alpha),
            ..Request::default()
        };
        acme.put(request.clone());

        let mut draft = system_draft(&acme);
        draft.remove(grant);
        draft.apply_consequences().unwrap();

        let cancelled = updated(&request, |request| {
            request.state = RequestState::Cancelled;
            request.closed_at = Some(NOW);
        });
        assert_eq!(changes_of(&draft).last(), Some(&cancelled));
    }

    #[test]
    fn a_client_secret_does_not_follow_a_provider_to_another_issuer() {
        let mut acme = Acme::new();
        let provider = Provider {
            id: acme.new_id(),
            org_id: acme.org,
            slug: "sso".into(),
            issuer: "https://old.example.test".into(),
            secret_set_at: Some(NOW),
            ..Provider::default()
        };
        acme.put(provider.clone());
        let moved = Provider {
            issuer: "https://new.example.test".into(),
            ..provider.clone()
        };

        let mut draft = system_draft(&acme);
        draft.put(moved).unwrap();
        draft.apply_consequences().unwrap();

        let stored = draft.directory().providers.get(provider.id).unwrap();
        assert_eq!(stored.secret_set_at, None);
        assert_eq!(draft.warnings.len(), 1);
    }

    #[test]
    fn a_record_that_is_edited_again_after_a_look_ahead_has_its_consequences() {
        let mut acme = Acme::new();
        let bo = acme.person("bo");
        let grant = acme.grant(bo, "project_viewer", None);
        let invitation = invite(&mut acme, &grant, None);
        let account = acme.account(bo);
        let mut draft = system_draft(&acme);
        draft
            .edit(&account, |person| person.name = Some("Bo".into()))
            .unwrap();
        draft.view_after().unwrap();
        draft
            .edit(&account, |person| {
                person.email = Some("new@example.test".into())
            })
            .unwrap();
        let after = draft.view_after().unwrap();
        assert!(
            !after
                .tenant
                .invitations
                .get(invitation.id)
                .unwrap()
                .is_open()
        );
    }
}
