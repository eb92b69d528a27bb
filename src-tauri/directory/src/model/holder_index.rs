//! One holder's part of an organisation, laid out so that a decision reads as little memory as it
//! can.

use std::{ops::Deref, sync::Arc};

use super::id_set::Ids;
use crate::{
    Id, OrgId, ProjectId, SourceId, Text, Time,
    records::{Grant, GrantSource, HolderKind, Membership, Person, Status},
};

/// All that gives one person, group or bot access, kept together so that a decision finds it in one
/// look-up.
#[derive(Clone, Default)]
pub struct HolderIndex {
    pub grants: Vec<HeldGrant>,
    /// Those that it is directly in. [`super::Tenant::groups_of`] has the ones above them too.
    pub groups: Ids,
    pub owned_projects: Ids<ProjectId>,
    person: Option<Arc<Person>>,
    membership: Option<Arc<Membership>>,
    member_state: Option<MemberState>,
}

/// What a decision needs of a member's account and membership, so that it reads neither.
#[derive(Clone, Copy)]
pub(crate) struct MemberState {
    /// The account's if that is not active, else the membership's.
    status: Status,
    starts_at: Option<Time>,
    ends_at: Option<Time>,
    pub superadmin: bool,
}

impl MemberState {
    fn of(person: &Person, membership: &Membership) -> Self {
        let status = if person.deleted_at.is_some() || membership.deleted_at.is_some() {
            Status::Deleted
        } else if person.status == Status::Active {
            membership.status
        } else {
            person.status
        };
        Self {
            status,
            starts_at: membership.starts_at,
            ends_at: membership.ends_at,
            superadmin: person.superadmin,
        }
    }

    pub fn status(self, now: Time) -> Status {
        let ended = self.status != Status::Deleted && self.ends_at.is_some_and(|end| end <= now);
        if ended {
            Status::Inactive
        } else if self.status == Status::Active && self.starts_at.is_some_and(|start| now < start) {
            Status::Pending
        } else {
            self.status
        }
    }
}

impl HolderIndex {
    pub(crate) fn person(&self) -> Option<&Arc<Person>> {
        self.person.as_ref()
    }

    pub(crate) fn membership(&self) -> Option<&Arc<Membership>> {
        self.membership.as_ref()
    }

    pub(crate) fn member_state(&self) -> Option<MemberState> {
        self.member_state
    }

    /// The id of the held grant that is `grant` itself or, failing that, gives the same role in the
    /// same scope. Each source keeps a grant of its own.
    pub(super) fn twin_of(&self, grant: &Grant) -> Option<Id> {
        let mut twin = None;
        for held in &self.grants {
            if held.id == grant.id {
                return Some(held.id);
            }
            if held.role == grant.role
                && held.project_id == grant.project_id
                && held.source_id == grant.source_id
            {
                twin = twin.or(Some(held.id));
            }
        }
        twin
    }

    /// Gives the membership that there was.
    pub(super) fn set_member(
        &mut self,
        person: Option<Arc<Person>>,
        membership: Option<Arc<Membership>>,
    ) -> Option<Arc<Membership>> {
        self.member_state = match (&person, &membership) {
            (Some(person), Some(membership)) => Some(MemberState::of(person, membership)),
            _ => None,
        };
        self.person = if membership.is_some() { person } else { None };
        std::mem::replace(&mut self.membership, membership)
    }
}

/// A grant in memory. Thousands differ only in their id and holder, and share the rest.
#[derive(Clone)]
pub struct HeldGrant {
    pub id: Id,
    pub holder_id: Id,
    pub(super) terms: Arc<GrantTerms>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct GrantTerms {
    pub org_id: OrgId,
    pub holder_kind: HolderKind,
    pub role: Text,
    pub project_id: Option<ProjectId>,
    pub ends_at: Option<Time>,
    pub reason: Option<Box<str>>,
    pub source: GrantSource,
    pub source_id: Option<SourceId>,
}

impl GrantTerms {
    pub(super) fn of(grant: &Grant) -> Self {
        let Grant {
            id: _,
            holder_id: _,
            org_id,
            holder_kind,
            role,
            project_id,
            ends_at,
            reason,
            source,
            source_id,
        } = grant.clone();
        Self {
            org_id,
            holder_kind,
            role,
            project_id,
            ends_at,
            reason,
            source,
            source_id,
        }
    }

    pub fn is_live(&self, now: Time) -> bool {
        self.ends_at.is_none_or(|end| now < end)
    }
}

impl Deref for HeldGrant {
    type Target = GrantTerms;

    fn deref(&self) -> &GrantTerms {
        &self.terms
    }
}

impl HeldGrant {
    pub fn record(&self) -> Grant {
        Grant {
            id: self.id,
            org_id: self.org_id,
            holder_kind: self.holder_kind,
            holder_id: self.holder_id,
            role: self.role.clone(),
            project_id: self.project_id,
            ends_at: self.ends_at,
            reason: self.reason.clone(),
            source: self.source,
            source_id: self.source_id,
        }
    }
}
