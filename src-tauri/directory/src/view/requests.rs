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

/// Someone who may approve an expense, and the role by which they may.
struct Approver<'a> {
    id: Id,
    role: &'a CompiledRole,
}

impl<'a> View<'a> {
    /// Those who take part in a request or review must know whom it is about, whether or not they
    /// see people otherwise.
    pub fn participant(&self, id: impl Into<Id>) -> Ref {
        let id = id.into();
        let subject = self.subject(id);
        let name = if let Some(person) = subject.person
            && subject.membership.is_some()
            && self.visibility_or_self(&subject).is_none()
        {
            person.label().to_owned()
        } else if let Some(project) = self.tenant.projects.get(ProjectId::from_id(id)) {
            project.name.to_string()
        } else if let Some(group) = self.tenant.groups.get(id) {
            group.name.to_string()
        } else {
            return self.reference(id);
        };
        Ref { id, name }
    }

    /// The same organisation at the same time, as another actor sees it.
    fn seen_by<'b>(&'b self, actor: &'b Actor) -> Result<View<'b>> {
        let cx = Context {
            directory: self.cx.directory,
            actor,
            org: self.cx.org,
            now: self.cx.now,
        };
        cx.view()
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
    fn expense_approvers(&self, request: &Request) -> Vec<Approver<'a>> {
        let approves = self.approving(request);
        let roles = &self.tenant.catalogue().roles;
        let approving: Vec<bool> = roles.iter().map(&approves).collect();
        if !approving.contains(&true) {
            return Vec::new();
        }
        // The system is never refused a view of an organisation that exists.
        let system = Actor::SYSTEM;
        let Ok(system_view) = self.seen_by(&system) else {
            return Vec::new();
        };
        let roster = system_view.roster();
        let mut approvers = Vec::new();
        for row in roster.present() {
            let entries = roster.role_entries(row);
            let holds_one = entries.iter().any(|entry| approving[entry.role as usize]);
            if !holds_one || row.id == request.requester_id {
                continue;
            }
            let person = self.subject(row.id);
            for holding in in_force(&person, request.project_id, self.now) {
                if approves(holding.role) {
                    approvers.push(Approver {
                        id: row.id,
                        role: holding.role,
                    });
                }
            }
        }
        approvers
    }

    /// Whether it goes to the actor, whatever its state.
    pub fn may_decide(&self, request: &Request) -> Result<()> {
        if self.is_me(request.requester_id) || request.submitted_by.is_some_and(|id| self.is_me(id))
        {
            return Err(Error::refused("Nobody decides their own request."));
        }
        let Some(me) = self.me else { return Ok(()) };
        let goes_to_me = match request.kind {
            RequestKind::Access => self.decides_access(request),
            RequestKind::Expense => self.decides_expense(&me, request),
        };
        if !goes_to_me {
            return Err(Error::forbidden("This request goes to someone else."));
        }
        Ok(())
    }

    /// It goes to those who could give the role themselves or, if the role is gone, to the admins.
    fn decides_access(&self, request: &Request) -> bool {
        let catalogue = self.tenant.catalogue();
        let Some(role) = request.role.as_ref().and_then(|slug| catalogue.role(slug)) else {
            return self.is_admin();
        };
        let requester = self.subject(request.requester_id);
        (self.may_name_anyone() || self.visibility(&requester).is_some())
            && self.may_give(role, request.project_id, &requester).is_ok()
    }

    /// It goes to the holders of an approving role or, if there are none, to the admins.
    fn decides_expense(&self, me: &Subject<'a>, request: &Request) -> bool {
        let approves = self.approving(request);
        let cap_allows = self.cap().is_none_or(|cap| approves(cap) || cap.is_admin());
        if cap_allows && in_force(me, request.project_id, self.now).any(|held| approves(held.role))
        {
            return true;
        }
        self.is_admin() && self.expense_approvers(request).is_empty()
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
        let approvers = match request.kind {
            RequestKind::Expense => self.expense_approvers(request),
            RequestKind::Access => Vec::new(),
        };
        let mut addresses: Vec<Text> = Vec::new();
        for approver in &approvers {
            match &approver.role.role.notification_email {
                Some(address) => addresses.push(address.clone()),
                None => addresses.extend(self.email_of(approver.id)),
            }
        }
        if approvers.is_empty() {
            for person in self.directory.members(self.tenant) {
                if self.is_deciding_manager(&person, request) {
                    addresses.extend(self.email_of(person.id));
                }
            }
        }
        addresses.sort();
        addresses.dedup();
        addresses
    }

    fn email_of(&self, person: Id) -> Option<Text> {
        self.directory.person(person)?.email.clone()
    }

    /// Whether this person gives roles in the request's scope, and may decide it.
    fn is_deciding_manager(&self, person: &Subject, request: &Request) -> bool {
        let mut held = person.effective(request.project_id, self.now);
        if !held.any(|holding| holding.role.mentions(BuiltinPermission::GrantManage)) {
            return false;
        }
        let actor = Actor::person(person.id);
        self.seen_by(&actor)
            .is_ok_and(|view| view.may_decide(request).is_ok())
    }
}
