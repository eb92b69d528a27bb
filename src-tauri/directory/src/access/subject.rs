//! A person, a bot or the visitor: their status, the roles that they hold, and the decision.

use std::borrow::Cow;

use super::{
    BuiltinRole, CompiledRule, Holding, Scope, Via,
    filter::{self, Field, Fields},
};
use crate::{
    Directory, HeldGrant, Id, ProjectId, Tenant, Time,
    access::PermissionIndex,
    model::HolderIndex,
    records::{Bot, Membership, Person, Status},
};

/// The fields that an allowed action may not see or write.
pub type HiddenFields<'a> = Vec<&'a str>;

/// A person, a bot or the visitor, within one organisation.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub tenant: &'a Tenant,
    /// Nil for the visitor.
    pub id: Id,
    pub person: Option<&'a Person>,
    pub membership: Option<&'a Membership>,
    pub bot: Option<&'a Bot>,
    index: &'a HolderIndex,
}

impl Directory {
    /// An id that the organisation does not know gives a subject that is deleted and holds nothing.
    pub fn subject<'a>(&'a self, tenant: &'a Tenant, id: Id) -> Subject<'a> {
        self.subject_with(tenant, id, tenant.holder(id))
    }

    fn subject_with<'a>(
        &'a self,
        tenant: &'a Tenant,
        id: Id,
        index: &'a HolderIndex,
    ) -> Subject<'a> {
        let person = index
            .person()
            .or_else(|| self.person(id))
            .map(AsRef::as_ref);
        let bot = if person.is_none() {
            tenant.bots.get(id).map(AsRef::as_ref)
        } else {
            None
        };
        Subject {
            tenant,
            id,
            person,
            membership: index.membership().map(AsRef::as_ref),
            bot,
            index,
        }
    }

    pub fn visitor<'a>(&'a self, tenant: &'a Tenant) -> Subject<'a> {
        self.subject(tenant, Id::default())
    }

    pub fn members<'a>(&'a self, tenant: &'a Tenant) -> impl Iterator<Item = Subject<'a>> {
        let members = tenant
            .all_holders()
            .into_iter()
            .filter(|(_, index)| index.membership().is_some());
        members.map(move |(id, index)| self.subject_with(tenant, id, index))
    }

    pub fn members_and_bots<'a>(&'a self, tenant: &'a Tenant) -> impl Iterator<Item = Subject<'a>> {
        self.members(tenant).chain(
            tenant
                .bots
                .iter()
                .map(move |bot| self.subject(tenant, bot.id)),
        )
    }
}

impl<'a> Subject<'a> {
    pub fn is_visitor(&self) -> bool {
        self.id == Id::default()
    }

    pub fn is_superadmin(&self) -> bool {
        match self.index.member_state() {
            Some(state) => state.superadmin,
            None => self.person.is_some_and(|person| person.superadmin),
        }
    }

    pub fn index(&self) -> &'a HolderIndex {
        self.index
    }

    pub fn deleted_at(&self) -> Option<Time> {
        self.membership
            .and_then(|membership| membership.deleted_at)
            .or(self.person?.deleted_at)
    }

    /// The status in this organisation: the account's if that is not active, else the membership's.
    pub fn status(&self, now: Time) -> Status {
        if let Some(state) = self.index.member_state() {
            return state.status(now);
        }
        match self.bot {
            Some(bot) if bot.suspended => Status::Suspended,
            Some(_) => Status::Active,
            None if self.is_visitor() => Status::Active,
            None => Status::Deleted,
        }
    }

    /// Their start, while it lies ahead.
    pub fn starts_at(&self, now: Time) -> Option<Time> {
        self.membership?.starts_at.filter(|start| now < *start)
    }

    /// The status that they have or, if they have yet to start, will have then.
    pub fn status_once_started(&self, now: Time) -> Status {
        self.status(self.starts_at(now).unwrap_or(now))
    }

    /// Whether anything at all is allowed.
    pub fn is_active(&self, now: Time) -> bool {
        (self.is_superadmin() && self.person.is_some_and(Person::is_active))
            || (!self.tenant.org.suspended && self.status(now) == Status::Active)
    }

    /// A field of the person, by the name that filters and hidden-field lists use.
    pub fn attribute(&self, name: &str) -> Option<Cow<'a, str>> {
        let text = match name {
            "id" if self.is_visitor() => None,
            "id" => return Some(self.id.to_string().into()),
            "name" => match self.bot {
                Some(bot) => Some(bot.name.as_str()),
                None => self.person?.name.as_deref(),
            },
            "email" => self.person?.email.as_deref(),
            "username" | "handle" => self.person?.username.as_deref(),
            "phone" => self.person?.phone.as_deref(),
            "external_id" => self.membership?.external_id.as_deref(),
            // A scheduled start or end shows here once it has been carried out.
            "status" => Some(self.status(Time::default()).word()),
            custom => self.membership?.fields.get(custom),
        };
        text.map(Cow::Borrowed)
    }

    /// Every role on record, whatever the status, the end times and the archived projects. The
    /// strongest come first.
    pub fn holdings(&self) -> impl Iterator<Item = Holding<'a>> + use<'a> {
        self.holdings_where(|_| true)
    }

    /// `wanted` leaves grants out before their roles are looked up.
    fn holdings_where<F: Fn(&&HeldGrant) -> bool>(
        &self,
        wanted: F,
    ) -> impl Iterator<Item = Holding<'a>> + use<'a, F> {
        let (tenant, index) = (self.tenant, self.index);
        let catalogue = tenant.catalogue();
        let built_in = move |role, project, via| Holding {
            role: catalogue.built_in(role),
            project,
            via,
        };
        let superadmin = self
            .is_superadmin()
            .then(|| built_in(BuiltinRole::Superadmin, None, Via::Superadmin));
        let owner = (tenant.org.owner_id == self.id)
            .then(|| built_in(BuiltinRole::Owner, None, Via::Owner));
        let through_groups = tenant
            .groups_above(index)
            .into_iter()
            .flat_map(move |group| &tenant.holder(group).grants);
        let granted = index
            .grants
            .iter()
            .chain(through_groups)
            .filter(wanted)
            .filter_map(move |grant| Holding::of_grant(tenant, grant));
        let owned = index
            .owned_projects
            .iter()
            .map(move |id| built_in(BuiltinRole::ProjectAdmin, Some(*id), Via::ProjectOwner));
        let member = self
            .membership
            .map(|_| built_in(BuiltinRole::Member, None, Via::Everyone));
        let visitor = built_in(BuiltinRole::Visitor, None, Via::Everyone);
        superadmin
            .into_iter()
            .chain(owner)
            .chain(granted)
            .chain(owned)
            .chain(member)
            .chain([visitor])
    }

    /// The roles that have not ended, whatever the status.
    pub fn unexpired(&self, now: Time) -> impl Iterator<Item = Holding<'a>> + use<'a> {
        self.holdings()
            .filter(move |holding| now < holding.ends_at())
    }

    /// The roles that count right now on `project`, or on the organisation itself.
    pub fn effective(
        &self,
        project: Option<ProjectId>,
        now: Time,
    ) -> impl Iterator<Item = Holding<'a>> + use<'a> {
        let active = self.is_active(now);
        let scope = Scope::of(self.tenant, project);
        // Most of someone's grants are on other projects, and their roles need not be looked up.
        let candidates = self
            .holdings_where(move |grant| grant.project_id.is_none() || grant.project_id == project);
        candidates.filter(move |holding| active && holding.counts(scope, now))
    }

    /// The roles that count right now, each in its own scope.
    pub fn in_force(&self, now: Time) -> impl Iterator<Item = Holding<'a>> + use<'a> {
        let active = self.is_active(now);
        let tenant = self.tenant;
        self.holdings()
            .filter(move |holding| active && holding.is_in_force(tenant, now))
    }

    pub fn is_admin(&self, now: Time) -> bool {
        self.unexpired(now).any(|holding| holding.role.is_admin())
    }

    /// Whether they hold a role of that project's own, as opposed to one that spans all projects.
    pub fn belongs_to(&self, project: ProjectId, now: Time) -> bool {
        self.unexpired(now)
            .any(|holding| holding.project == Some(project))
    }

    /// The decision: `None` denies; otherwise the fields that stay hidden.
    pub fn decide(
        &self,
        permission: PermissionIndex,
        project: Option<ProjectId>,
        record: &dyn Fields,
        now: Time,
    ) -> Option<HiddenFields<'a>> {
        let rules = self
            .effective(project, now)
            .flat_map(|holding| holding.role.rules_for(permission));
        self.apply(rules, record)
    }

    /// A field is hidden when every rule that matches hides it.
    pub(crate) fn apply(
        &self,
        rules: impl Iterator<Item = &'a CompiledRule>,
        record: &dyn Fields,
    ) -> Option<HiddenFields<'a>> {
        let mut matching = rules.filter(|rule| filter::matches(&rule.filter, self, record));
        let mut hidden: HiddenFields = matching.next()?.hide.iter().map(String::as_str).collect();
        while !hidden.is_empty()
            && let Some(rule) = matching.next()
        {
            hidden.retain(|field| rule.hide.iter().any(|also| also == field));
        }
        Some(hidden)
    }
}

impl Fields for Subject<'_> {
    fn field(&self, name: &str) -> Option<Field<'_>> {
        self.attribute(name).map(Field::Text)
    }
}

impl filter::Attributes for Subject<'_> {
    fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        Subject::attribute(self, name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        access::BuiltinPermission,
        fixture::{Acme, NOW},
    };

    fn decision(acme: &Acme, id: Id, permission: BuiltinPermission) -> Option<HiddenFields<'_>> {
        acme.subject(id).decide(permission.into(), None, &(), NOW)
    }

    #[test]
    fn a_groups_role_reaches_its_members_only() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        let ben = acme.person("ben");
        let support = acme.group("Support", &[ana]);
        acme.grant(support, "project_viewer", None);
        assert!(decision(&acme, ana, BuiltinPermission::ProjectRead).is_some());
        assert!(decision(&acme, ben, BuiltinPermission::ProjectRead).is_none());
    }

    #[test]
    fn a_field_stays_hidden_only_if_every_matching_rule_hides_it() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        for (slug, hide) in [("one", ["phone", "email"]), ("two", ["phone", "name"])] {
            let mut role = acme.role(slug, &["user:read"]);
            role.rules[0].hide = hide.map(String::from).to_vec();
            acme.put(role);
            acme.grant(ana, slug, None);
        }
        assert_eq!(
            decision(&acme, ana, BuiltinPermission::UserRead),
            Some(vec!["phone"])
        );
    }

    #[test]
    fn a_suspended_admin_is_allowed_nothing() {
        let mut acme = Acme::new();
        let admin = acme.holder_of("account_admin");
        acme.put(Membership {
            status: Status::Suspended,
            ..acme.membership(admin)
        });
        assert_eq!(
            decision(&acme, admin, BuiltinPermission::AccountManage),
            None
        );
    }

    #[test]
    fn a_membership_is_inactive_from_its_scheduled_end() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        acme.put(Membership {
            ends_at: Some(NOW),
            ..acme.membership(ana)
        });
        assert_eq!(
            acme.subject(ana).status(NOW.plus_seconds(-1)),
            Status::Active
        );
        assert_eq!(acme.subject(ana).status(NOW), Status::Inactive);
    }
}
