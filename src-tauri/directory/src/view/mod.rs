//! Who is asking, and what they may see and do.

mod actor;
mod checks;
mod context;
mod labels;
mod records;
mod requests;
mod reviews;
mod visibility;

pub use actor::{Actor, Principal};
pub use context::Context;
pub(crate) use labels::UNSEEN_GROUP;
pub use labels::label_without;
pub use requests::can_request;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    Code, Directory, Error, Id, OrgId, ProjectId, Result, Tenant, Time,
    access::{
        BuiltinPermission, CompiledRole, Fields, HiddenFields, Holding, Scope, Snapshot, Subject,
    },
};

/// Something by its id and the name that this viewer may see.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Ref {
    pub id: Id,
    pub name: String,
}

/// One organisation as one actor sees it.
pub struct View<'a> {
    pub cx: Context<'a>,
    pub directory: &'a Directory,
    pub tenant: &'a Tenant,
    pub now: Time,
    /// `None` for the system.
    pub me: Option<Subject<'a>>,
    /// The roles that count right now, each in its own scope.
    held: Vec<Holding<'a>>,
    /// The role that the key in use is capped to.
    cap: Option<&'a CompiledRole>,
    admin: bool,
}

impl<'a> View<'a> {
    fn new(cx: Context<'a>, tenant: &'a Tenant) -> Self {
        let Context { directory, now, .. } = cx;
        let me = match cx.actor.principal {
            Principal::System => None,
            Principal::Visitor => Some(directory.visitor(tenant)),
            Principal::Person(id) | Principal::Bot(id) => Some(directory.subject(tenant, id)),
        };
        let capped_to = cx.actor.key.as_ref().and_then(|key| key.role.as_ref());
        let cap = capped_to.and_then(|slug| tenant.catalogue().role(slug));
        // A key whose role is gone can do nothing.
        let held = match me {
            Some(me) if cap.is_some() == capped_to.is_some() => roles_that_matter(&me, now),
            _ => Vec::new(),
        };
        let holds_admin = held.first().is_some_and(|holding| holding.role.is_admin());
        let admin = me.is_none() || (holds_admin && cap.is_none_or(CompiledRole::is_admin));
        Self {
            cx,
            directory,
            tenant,
            now,
            me,
            held,
            cap,
            admin,
        }
    }

    pub fn snapshot(&self) -> Snapshot<'a> {
        Snapshot {
            directory: self.directory,
            tenant: self.tenant,
            now: self.now,
        }
    }

    pub fn subject(&self, id: Id) -> Subject<'a> {
        self.directory.subject(self.tenant, id)
    }

    /// The system, or an account admin or above.
    pub fn is_admin(&self) -> bool {
        self.admin
    }

    pub fn is_me(&self, id: Id) -> bool {
        self.cx.actor.id() == Some(id)
    }

    /// Whether the actor may handle the requests and keys of `id` as their own. A capped key needs
    /// a role that says so.
    pub fn acts_for(&self, id: Id) -> bool {
        self.is_me(id) && self.cap_allows(BuiltinPermission::AccountManage)
    }

    /// Whether the key in use, if it is capped, leaves room for this permission.
    pub(crate) fn cap_allows(&self, permission: BuiltinPermission) -> bool {
        self.cap.is_none_or(|cap| cap.mentions(permission))
    }

    pub fn cap(&self) -> Option<&'a CompiledRole> {
        self.cap
    }

    /// The roles that count on `project`; then, if a key is capped, that role alone. An action must
    /// pass with each.
    pub fn authorities(
        &self,
        project: Option<ProjectId>,
    ) -> impl Iterator<Item = Vec<&'a CompiledRole>> {
        let own = self
            .held
            .iter()
            .filter(|holding| holding.spans(project))
            .map(|holding| holding.role)
            .collect();
        std::iter::once(own).chain(self.cap.map(|cap| vec![cap]))
    }

    fn evaluate(
        &self,
        permission: BuiltinPermission,
        counts: impl Fn(&Holding) -> bool,
        record: &dyn Fields,
    ) -> Option<HiddenFields<'a>> {
        let me = match &self.me {
            Some(me) if !self.admin => me,
            _ => return Some(HiddenFields::new()),
        };
        let rules = self
            .held
            .iter()
            .filter(|holding| counts(holding))
            .flat_map(|held| held.role.rules_for(permission));
        let mut hidden = me.apply(rules, record)?;
        if let Some(cap) = self.cap {
            hidden.extend(me.apply(cap.rules_for(permission), record)?);
        }
        Some(hidden)
    }

    /// The decision on one of Rolebook's own permissions, on a project or on the organisation.
    pub fn allows(
        &self,
        permission: BuiltinPermission,
        project: Option<ProjectId>,
        record: &dyn Fields,
    ) -> Option<HiddenFields<'a>> {
        let scope = Scope::of(self.tenant, project);
        self.evaluate(
            permission,
            |holding| holding.counts(scope, self.now),
            record,
        )
    }

    pub fn may(&self, permission: BuiltinPermission, project: Option<ProjectId>) -> bool {
        self.allows(permission, project, &()).is_some()
    }

    /// The decision about a person. A role held on one project reaches the people of that project.
    pub fn on_person(
        &self,
        permission: BuiltinPermission,
        person: &Subject,
    ) -> Option<HiddenFields<'a>> {
        self.evaluate(
            permission,
            |holding| {
                holding
                    .project
                    .is_none_or(|project| person.belongs_to(project, self.now))
            },
            person,
        )
    }

    /// Whether some rule allows it somewhere, on some record.
    pub fn may_somewhere(&self, permission: BuiltinPermission) -> bool {
        self.admin
            || (self.held.iter().any(|held| held.role.mentions(permission))
                && self.cap_allows(permission))
    }

    pub fn require(&self, permission: BuiltinPermission) -> Result<()> {
        if !self.may_somewhere(permission) {
            return Err(permission.lacking());
        }
        Ok(())
    }

    /// As [`View::require`], on the organisation itself and without a filter.
    pub(crate) fn require_here(&self, permission: BuiltinPermission) -> Result<()> {
        if !self.may(permission, None) {
            return Err(permission.lacking());
        }
        Ok(())
    }

    /// A project's admin sees only its people, yet must be able to bring others in by their exact
    /// address.
    pub fn may_name_anyone(&self) -> bool {
        self.admin
            || (self.held.iter().any(|holding| names_anyone(holding.role))
                && self.cap.is_none_or(names_anyone))
    }
}

impl<'a> Context<'a> {
    pub fn view(&self) -> Result<View<'a>> {
        let Some(org) = self.org else {
            return Err(Error::new(
                Code::OrganisationRequired,
                "Name the organisation, with --org or the X-Tenant-ID header.",
            ));
        };
        self.view_of(org)
    }

    pub fn view_of(&self, org: OrgId) -> Result<View<'a>> {
        let tenant = self
            .directory
            .tenant(org)
            .ok_or_else(|| Error::not_found("The organisation", org))?;
        if tenant.org.suspended && !self.is_superadmin() {
            return Err(Error::forbidden(format!(
                "{} is suspended. Ask a superadmin.",
                tenant.org.name
            )));
        }
        let cx = Self {
            org: Some(org),
            ..*self
        };
        Ok(View::new(cx, tenant))
    }
}

/// An admin's other roles add nothing, and an owner may have thousands of projects.
fn roles_that_matter<'a>(me: &Subject<'a>, now: Time) -> Vec<Holding<'a>> {
    let mut held = Vec::new();
    for holding in me.in_force(now) {
        if holding.role.is_admin() {
            return vec![holding];
        }
        held.push(holding);
    }
    held
}

fn names_anyone(role: &CompiledRole) -> bool {
    role.allows_plainly(BuiltinPermission::GrantManage)
        && role.allows_plainly(BuiltinPermission::UserRead)
}
