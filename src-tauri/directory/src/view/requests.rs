//! Whom a request goes to, and who may see it.

use super::{Actor, Context, Ref, View};
use crate::{
    Error, Id, ProjectId, Result, Text, Time,
    access::{BuiltinPermission, CompiledRole, Holding, Subject},
    id::TypedId,
    records::{Request, RequestKind},
};

pub fn can_request(person: &Subject, now: Time) -> bool {
    person.membership.is_some()
        && in_force(person, None, now)
            .any(|holding| holding.role.can_request || holding.role.is_admin())
}

/// The roles that count for a request: those that span its project or, if it has none, all that are
/// in force.
fn in_force<'a>(
    person: &Subject<'a>,
    project: Option<ProjectId>,
    now: Time,
) -> impl Iterator<Item = Holding<'a>> {
    person
        .in_force(now)
        .filter(move |holding| project.is_none() || holding.spans(project))
}

impl<'a> View<'a> {
    /// Those who take part in a request or review must know whom it is about, whether or not they
    /// see people otherwise.
    pub fn participant(&self, id: impl Into<Id>) -> Ref {
        let id = id.into();
        let person = self.subject(id);
        let name = match person
            .person
            .filter(|_| person.membership.is_some() && self.visibility_or_self(&person).is_none())
        {
            Some(person) => Some(person.label().to_owned()),
            None => self
                .tenant
                .projects
                .get(ProjectId::from_id(id))
                .map(|p| p.name.to_string())
                .or_else(|| Some(self.tenant.groups.get(id)?.name.to_string())),
        };
        name.map_or_else(|| self.reference(id), |name| Ref { id, name })
    }

    fn as_system(&self) -> Result<View<'a>> {
        Context {
            actor: &Actor::SYSTEM,
            ..self.cx
        }
        .view()
    }

    /// A test for the roles that approve this expense request.
    fn approving(&self, request: &Request) -> impl Fn(&CompiledRole) -> bool + use<'a> {
        let roles = &self.tenant.catalogue().roles;
        let requester = self.subject(request.requester_id);
        let theirs: Vec<&Text> = in_force(&requester, request.project_id, self.now)
            .flat_map(|h| &h.role.lineage)
            .map(|(at, _)| &roles[*at].role.slug)
            .collect();
        move |role| role.can_approve && theirs.iter().any(|slug| role.approver_for.contains(*slug))
    }

    /// The holders of an approving role, the requester aside, each with that role.
    fn expense_approvers(&self, request: &Request) -> Vec<(Id, &'a CompiledRole)> {
        let approves = self.approving(request);
        let approving: Vec<bool> = self
            .tenant
            .catalogue()
            .roles
            .iter()
            .map(&approves)
            .collect();
        let Some(roster) = self
            .as_system()
            .ok()
            .filter(|_| approving.contains(&true))
            .map(|system| system.roster())
        else {
            return Vec::new();
        };
        let candidates = roster.present().filter(|row| {
            row.id != request.requester_id
                && roster
                    .marks(row)
                    .iter()
                    .any(|mark| approving[mark.role as usize])
        });
        let roles_of = |id: Id| {
            in_force(&self.subject(id), request.project_id, self.now)
                .filter(|h| approves(h.role))
                .map(|h| (id, h.role))
                .collect::<Vec<_>>()
        };
        candidates.flat_map(|row| roles_of(row.id)).collect()
    }

    /// Whether it goes to the actor, whatever its state.
    pub fn may_decide(&self, request: &Request) -> Result<()> {
        if self.is_me(request.requester_id) || request.submitted_by.is_some_and(|id| self.is_me(id))
        {
            return Err(Error::refused("Nobody decides their own request."));
        }
        let requester = self.subject(request.requester_id);
        let Some(me) = self.me else { return Ok(()) };
        let routed = match (
            request.kind,
            request
                .role
                .as_ref()
                .and_then(|slug| self.tenant.catalogue().role(slug)),
        ) {
            (RequestKind::Access, Some(role)) => {
                (self.may_name_anyone() || self.visibility(&requester).is_some())
                    && self.may_give(role, request.project_id, &requester).is_ok()
            }
            (RequestKind::Access, None) => self.is_admin(),
            (RequestKind::Expense, _) => {
                let approves = self.approving(request);
                let capped_out = self
                    .cap()
                    .is_some_and(|cap| !approves(cap) && !cap.is_admin());
                (!capped_out
                    && in_force(&me, request.project_id, self.now)
                        .any(|holding| approves(holding.role)))
                    || (self.is_admin() && self.expense_approvers(request).is_empty())
            }
        };
        routed
            .then_some(())
            .ok_or_else(|| Error::forbidden("This request goes to someone else."))
    }

    pub fn sees_request(&self, request: &Request) -> bool {
        let closed_it = request.closed_by.is_some_and(|id| self.acts_for(id));
        self.is_admin() || self.made(request) || closed_it || self.may_decide(request).is_ok()
    }

    /// Whether the request is the actor's own, or one that they filed for someone else.
    pub fn made(&self, request: &Request) -> bool {
        let filed_it = request.submitted_by.is_some_and(|id| self.is_me(id))
            && self.cap_allows(BuiltinPermission::RequestSubmit);
        filed_it || self.acts_for(request.requester_id)
    }

    /// The addresses to tell of a new request: a role's own if it has one, else each of those who
    /// can decide.
    pub fn addresses_to_notify(&self, request: &Request) -> Vec<Text> {
        let email = |id: Id| {
            self.directory
                .person(id)
                .and_then(|person| person.email.clone())
        };
        let approvers = if request.kind == RequestKind::Expense {
            self.expense_approvers(request)
        } else {
            Vec::new()
        };
        let mut addresses: Vec<Text> = approvers
            .iter()
            .filter_map(|(id, role)| role.role.notification_email.clone().or_else(|| email(*id)))
            .collect();
        if approvers.is_empty() {
            let manages = |person: &Subject| {
                person
                    .effective(request.project_id, self.now)
                    .any(|h| h.role.mentions(BuiltinPermission::GrantManage))
            };
            let decides = |person: &Subject| {
                Context {
                    actor: &Actor::person(person.id),
                    ..self.cx
                }
                .view()
                .is_ok_and(|view| view.may_decide(request).is_ok())
            };
            addresses.extend(
                self.directory
                    .members(self.tenant)
                    .filter(manages)
                    .filter(decides)
                    .filter_map(|person| email(person.id)),
            );
        }
        addresses.sort();
        addresses.dedup();
        addresses
    }
}
