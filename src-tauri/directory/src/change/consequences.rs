//! What follows from a change whichever way it arrives.

use super::{Change, Draft};
use crate::{
    HeldGrant, Id, Result,
    records::{Grant, HolderKind, InvitationState, Membership, Record, Request, RequestState, Source},
};

impl Draft<'_> {
    /// Draws the consequences of the changes so far. Calling it again adds nothing.
    pub(crate) fn settle(&mut self) -> Result<()> {
        let (mut joined, mut deleted, mut lost_access) = (Vec::new(), Vec::new(), Vec::new());
        for change in self.changes_since(self.settled) {
            match (change.pair::<Membership>(), change.before()) {
                ((None, Some(new)), _) if !self.undoing => joined.push((new.org_id, new.person_id)),
                ((Some(old), Some(new)), _) if old.deleted_at.is_none() && new.deleted_at.is_some() => {
                    deleted.push((new.org_id, new.person_id));
                }
                (_, Some(old @ (Record::Grant(_) | Record::GroupMember(_) | Record::Project(_)))) => {
                    lost_access.extend(old.place().org.filter(|org| !lost_access.contains(org)));
                }
                _ => {}
            }
        }
        for newcomers in joined.chunk_by(|a, b| a.0 == b.0) {
            self.give_default_roles(newcomers[0].0, newcomers.iter().map(|(_, person)| *person))?;
        }
        for (org, person) in deleted {
            self.end_credentials_and_requests(org, person)?;
        }
        for org in lost_access {
            self.cancel_requests_of_those_removed(org)?;
        }
        self.settled = self.change_count();
        Ok(())
    }

    fn give_default_roles(&mut self, org_id: Id, newcomers: impl Iterator<Item = Id>) -> Result<()> {
        let projects = self.after.tenant(org_id).into_iter().flat_map(|tenant| tenant.projects.iter());
        let mut defaults: Vec<_> =
            projects.filter(|p| !p.archived).filter_map(|p| Some((p.id, p.default_role.clone()?))).collect();
        defaults.sort();
        for holder_id in newcomers {
            for (project, role) in &defaults {
                let same = |grant: &HeldGrant| grant.project_id == Some(*project) && grant.role == role;
                if !self.after.tenant(org_id).is_some_and(|tenant| tenant.ties(holder_id).grants.iter().any(same)) {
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

    /// Revokes someone's keys, cancels their pending requests, and revokes the invitations to and from them.
    pub(crate) fn end_credentials_and_requests(&mut self, org: Id, person: Id) -> Result<()> {
        let (before, now) = (self.cx.directory, self.now());
        let Some(tenant) = before.tenant(org) else { return Ok(()) };
        for key in before.keys_of(person).filter(|key| key.org_id == org && key.revoked_at.is_none()) {
            self.edit(key.as_ref(), |key| key.revoked_at = Some(now))?;
        }
        for invitation in tenant.invitations.iter().filter(|invitation| invitation.state == InvitationState::Open) {
            if invitation.person_id == person || invitation.invited_by == Some(person) {
                self.edit(invitation.as_ref(), |invitation| invitation.state = InvitationState::Revoked)?;
            }
        }
        self.cancel_requests(org, |request| request.requester_id == person)
    }

    fn cancel_requests_of_those_removed(&mut self, org: Id) -> Result<()> {
        let (before, after, now) = (self.cx.directory, self.after.clone(), self.now());
        let Some((was, is)) = before.tenant(org).zip(after.tenant(org)) else { return Ok(()) };
        self.cancel_requests(org, |request| {
            request.project_id.is_some_and(|project| {
                let removed = before.subject(was, request.requester_id).belongs_to(project, now)
                    && !after.subject(is, request.requester_id).belongs_to(project, now);
                removed || is.projects.get(project).is_none()
            })
        })
    }

    pub(crate) fn cancel_requests(&mut self, org: Id, concerned: impl Fn(&Request) -> bool) -> Result<()> {
        let requests = self.after.tenant(org).into_iter().flat_map(|tenant| tenant.requests.iter());
        let pending: Vec<_> = requests.filter(|r| r.state == RequestState::Pending && concerned(r)).cloned().collect();
        let closed_at = Some(self.now());
        pending.iter().try_for_each(|request| {
            self.put(Request { state: RequestState::Cancelled, closed_at, ..Request::clone(request) })
        })
    }
}

impl Change {
    /// Whether this only ends a key or an invitation, or cancels a request.
    pub(crate) fn is_an_ending(&self) -> bool {
        match self {
            Self::Updated(_, Record::Key(key)) => key.revoked_at.is_some(),
            Self::Updated(_, Record::Invitation(invitation)) => invitation.state == InvitationState::Revoked,
            Self::Updated(_, Record::Request(request)) => request.state == RequestState::Cancelled,
            _ => false,
        }
    }
}
