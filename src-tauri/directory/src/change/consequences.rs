//! What follows from a change whichever way it arrives.

use super::{draft::Draft, record_change::Change};
use crate::{
    HeldGrant, Id, OrgId, Result, Time,
    records::{
        Grant, HolderKind, Membership, Person, Provider, Record, Request, RequestState, Settings,
        Source, Variant,
    },
};

impl Draft<'_> {
    /// Draws the consequences of the changes so far. Calling it again adds nothing.
    pub fn apply_consequences(&mut self) -> Result<()> {
        let (mut joined, mut altered) = (Vec::new(), Vec::new());
        for change in self.changes_since(self.settled) {
            match change {
                Change::Created(Record::Membership(new)) if self.undoing.is_none() => {
                    joined.push((new.org_id, new.person_id))
                }
                Change::Created(_) => {}
                _ => altered.push(change.clone()),
            }
        }
        self.imply(|draft| {
            for newcomers in joined.chunk_by(|a, b| a.0 == b.0) {
                draft.give_default_roles(
                    newcomers[0].0,
                    newcomers.iter().map(|(_, person)| *person),
                )?;
            }
            draft.follow_from(&altered)
        })?;
        self.settled = self.change_count();
        Ok(())
    }

    fn follow_from(&mut self, altered: &[Change]) -> Result<()> {
        let mut lost_access = std::collections::BTreeSet::new();
        for change in altered {
            match change.record() {
                Record::Person(person) => self.follow_from_account(change, person)?,
                Record::Membership(membership) => {
                    if membership.deleted_at.is_some()
                        && change.differs(|m: &Membership| m.deleted_at.is_some())
                    {
                        self.end_credentials_and_requests(membership.org_id, membership.person_id)?;
                    }
                }
                Record::Grant(grant) => {
                    self.detach_from_invitation(grant)?;
                    lost_access.insert(grant.org_id);
                }
                Record::GroupMember(member) => drop(lost_access.insert(member.org_id)),
                Record::Project(project) => {
                    if change.after().is_none() {
                        self.drop_offers(project.org_id, |offer| {
                            offer.project_id == Some(project.id)
                        })?;
                    }
                    lost_access.insert(project.org_id);
                }
                Record::Provider(provider)
                    if is_moved(change, |it: &Provider| &it.issuer, |it| it.secret_set_at) =>
                {
                    self.warn(
                        "The client secret was meant for the other issuer, so it is dropped. \
                         Enter it again.",
                    );
                    self.edit(provider.as_ref(), |provider| provider.secret_set_at = None)?;
                }
                Record::Settings(settings)
                    if is_moved(change, mail_host, |it| it.mail_password_set_at) =>
                {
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
        lost_access
            .into_iter()
            .try_for_each(|org| self.cancel_requests_of_those_removed(org))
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

    fn give_default_roles(
        &mut self,
        org_id: OrgId,
        newcomers: impl Iterator<Item = Id>,
    ) -> Result<()> {
        let projects = self
            .after
            .tenant(org_id)
            .into_iter()
            .flat_map(|tenant| tenant.projects.iter());
        let mut defaults: Vec<_> = projects
            .filter(|p| !p.archived)
            .filter_map(|p| Some((p.id, p.default_role.clone()?)))
            .collect();
        defaults.sort();
        for holder_id in newcomers {
            for (project, role) in &defaults {
                let same =
                    |grant: &HeldGrant| grant.project_id == Some(*project) && grant.role == role;
                if !self
                    .after
                    .tenant(org_id)
                    .is_some_and(|tenant| tenant.holder(holder_id).grants.iter().any(same))
                {
                    let (id, role, project_id) = (self.new_id(), role.clone(), Some(*project));
                    let (holder_kind, source) = (HolderKind::Person, Source::Automatic);
                    self.put(Grant {
                        id,
                        org_id,
                        holder_kind,
                        holder_id,
                        role,
                        project_id,
                        source,
                        ..Grant::default()
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Revokes someone's keys, cancels their pending requests, and revokes the invitations to and
    /// from them.
    pub fn end_credentials_and_requests(&mut self, org: OrgId, person: Id) -> Result<()> {
        let (before, now) = (self.cx.directory, self.now());
        let Some(tenant) = before.tenant(org) else {
            return Ok(());
        };
        for key in before
            .keys_of(person)
            .filter(|key| key.org_id == org && key.revoked_at.is_none())
        {
            self.edit(key.as_ref(), |key| key.revoked_at = Some(now))?;
        }
        for invitation in tenant.invitations.iter() {
            if invitation.person_id == person || invitation.invited_by == Some(person) {
                self.revoke_invitation(invitation)?;
            }
        }
        self.cancel_requests(org, |request| request.requester_id == person)
    }

    fn cancel_requests_of_those_removed(&mut self, org: OrgId) -> Result<()> {
        let (before, after, now) = (self.cx.directory, self.after.clone(), self.now());
        let Some((was, is)) = before.tenant(org).zip(after.tenant(org)) else {
            return Ok(());
        };
        self.cancel_requests(org, |request| {
            request.project_id.is_some_and(|project| {
                let removed = before
                    .subject(was, request.requester_id)
                    .belongs_to(project, now)
                    && !after
                        .subject(is, request.requester_id)
                        .belongs_to(project, now);
                removed || is.projects.get(project).is_none()
            })
        })
    }

    pub fn cancel_requests(
        &mut self,
        org: OrgId,
        concerned: impl Fn(&Request) -> bool,
    ) -> Result<()> {
        let requests = self
            .after
            .tenant(org)
            .into_iter()
            .flat_map(|tenant| tenant.requests.iter());
        let pending: Vec<_> = requests
            .filter(|r| r.state == RequestState::Pending && concerned(r))
            .cloned()
            .collect();
        let closed_at = Some(self.now());
        pending.iter().try_for_each(|request| {
            self.put(Request {
                state: RequestState::Cancelled,
                closed_at,
                ..Request::clone(request)
            })
        })
    }
}

fn mail_host(settings: &Settings) -> Option<&str> {
    settings.mail.as_ref().map(|mail| mail.host.as_str())
}

/// Whether a record now names another host and keeps its secret. A secret meant for one is never
/// sent to another.
fn is_moved<'a, T: Variant + 'a, H: PartialEq>(
    change: &'a Change,
    host: impl Fn(&'a T) -> H,
    secret_set_at: impl Fn(&'a T) -> Option<Time>,
) -> bool {
    change.differs(host)
        && !change.differs(&secret_set_at)
        && change.pair().1.and_then(&secret_set_at).is_some()
}
