//! A role that someone holds, and the one answer to whether it counts in a scope.

use super::CompiledRole;
use crate::{HeldGrant, Id, ProjectId, Tenant, Time, records::HolderKind};

#[derive(Clone, Copy)]
pub enum Via<'a> {
    Superadmin,
    Owner,
    ProjectOwner,
    Everyone,
    Grant(&'a HeldGrant),
}

/// One role that someone holds in one scope, and how.
#[derive(Clone, Copy)]
pub struct Holding<'a> {
    pub role: &'a CompiledRole,
    pub project: Option<ProjectId>,
    pub via: Via<'a>,
}

impl<'a> Holding<'a> {
    /// `None` if the grant's role is gone.
    pub fn of_grant(tenant: &'a Tenant, grant: &'a HeldGrant) -> Option<Self> {
        Some(Self {
            role: tenant.catalogue().role(&grant.role)?,
            project: grant.project_id,
            via: Via::Grant(grant),
        })
    }

    pub fn grant(&self) -> Option<&'a HeldGrant> {
        match self.via {
            Via::Grant(grant) => Some(grant),
            _ => None,
        }
    }

    pub fn group(&self) -> Option<Id> {
        match self.via {
            Via::Grant(grant) if grant.holder_kind == HolderKind::Group => Some(grant.holder_id),
            _ => None,
        }
    }

    pub fn ends_at(&self) -> Time {
        self.grant()
            .and_then(|grant| grant.ends_at)
            .unwrap_or(Time::FOREVER)
    }

    /// Whether its scope takes in `project` (`None` is the organisation itself), archived or not.
    pub fn spans(&self, project: Option<ProjectId>) -> bool {
        self.project.is_none() || self.project == project
    }

    /// Why it does not count in this scope at this time, if it does not. The holder's status is
    /// another matter, which [`super::Subject::is_active`] answers.
    #[inline]
    pub fn obstacle(&self, scope: Scope, now: Time) -> Option<Obstacle> {
        if !self.spans(scope.project) {
            Some(Obstacle::OtherProject)
        } else if self.ends_at() <= now {
            Some(Obstacle::Ended)
        } else if scope.archived && !self.role.survives_archiving() {
            Some(Obstacle::Archived)
        } else {
            None
        }
    }

    #[inline]
    pub fn counts(&self, scope: Scope, now: Time) -> bool {
        self.obstacle(scope, now).is_none()
    }

    /// Whether it counts in its own scope.
    pub fn is_in_force(&self, tenant: &Tenant, now: Time) -> bool {
        self.counts(Scope::of(tenant, self.project), now)
    }
}

/// Where something is asked about: a project, or with `None` the organisation itself.
#[derive(Clone, Copy)]
pub struct Scope {
    project: Option<ProjectId>,
    archived: bool,
}

impl Scope {
    /// A project that does not exist is as closed as an archived one.
    pub fn of(tenant: &Tenant, project: Option<ProjectId>) -> Self {
        Self {
            project,
            archived: project.is_some_and(|project| tenant.is_archived(project)),
        }
    }

    /// For comparing two states. A project that this one lacks counts as open, so that creating it
    /// is no gain for those who reach all projects.
    pub(super) fn open_if_missing(tenant: &Tenant, project: Option<ProjectId>) -> Self {
        let found = project.and_then(|project| tenant.projects.get(project));
        Self {
            project,
            archived: found.is_some_and(|project| project.archived),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    OtherProject,
    Ended,
    Archived,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        access::BuiltinRole,
        fixture::{Acme, NOW},
        records::Grant,
    };

    #[test]
    fn a_role_on_one_project_counts_nowhere_else() {
        let mut acme = Acme::new();
        let berlin = acme.project("berlin");
        let ana = acme.person("ana");
        acme.grant(ana, "project_viewer", Some(berlin));
        let tenant = acme.tenant();
        let holding = acme.subject(ana).holdings().next().unwrap();
        assert_eq!(holding.obstacle(Scope::of(tenant, Some(berlin)), NOW), None);
        assert_eq!(
            holding.obstacle(Scope::of(tenant, None), NOW),
            Some(Obstacle::OtherProject)
        );
    }

    #[test]
    fn a_grant_has_ended_at_the_very_moment_of_its_end() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        let grant = acme.new_grant(ana, "project_viewer", None);
        acme.put(Grant {
            ends_at: Some(NOW),
            ..grant
        });
        let scope = Scope::of(acme.tenant(), None);
        let holding = acme.subject(ana).holdings().next().unwrap();
        assert_eq!(holding.obstacle(scope, NOW.plus_seconds(-1)), None);
        assert_eq!(holding.obstacle(scope, NOW), Some(Obstacle::Ended));
    }

    #[test]
    fn an_archived_project_stops_an_editor_but_not_an_admin() {
        let acme = Acme::new();
        let scope = Scope {
            project: Some(ProjectId::default()),
            archived: true,
        };
        for (role, expected) in [
            (BuiltinRole::ProjectEditor, Some(Obstacle::Archived)),
            (BuiltinRole::AccountAdmin, None),
        ] {
            let holding = Holding {
                role: acme.tenant().catalogue().built_in(role),
                project: None,
                via: Via::Everyone,
            };
            assert_eq!(holding.obstacle(scope, NOW), expected);
        }
    }
}
