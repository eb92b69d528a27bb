//! What an actor may see, and finding it by name. What they may not see is "not found".

use std::sync::Arc;

use super::View;
use crate::{
    Error, HeldGrant, Id, ProjectId, Result, Time,
    access::{BuiltinPermission, HiddenFields, Holding, Subject},
    records::{Bot, Group, HolderKind, Invitation, Project},
    text::fold,
};

impl<'a> View<'a> {
    /// `None` if the person may not be seen; otherwise their hidden fields.
    pub fn visibility(&self, person: &Subject) -> Option<HiddenFields<'a>> {
        match person.membership {
            Some(_) => self.on_person(BuiltinPermission::UserRead, person),
            None => None,
        }
    }

    /// As [`View::visibility`], but people always see themselves whole.
    pub fn visibility_or_self(&self, person: &Subject) -> Option<HiddenFields<'a>> {
        if self.is_me(person.id) {
            Some(HiddenFields::new())
        } else {
            self.visibility(person)
        }
    }

    /// `hidden` are the person's fields that the viewer may not see.
    pub fn last_sign_in(&self, person: &Subject, hidden: &[&str]) -> Option<Time> {
        let at = self.directory.last_used(person.id)?;
        if hidden.contains(&"last_sign_in") || !self.directory.shows_sign_ins(person, self.now) {
            return None;
        }
        Some(at)
    }

    /// The member that WHO names, whoever is asking.
    pub fn identify(&self, who: &str) -> Option<Subject<'a>> {
        // The id wins, so no username can stand in for another person's id.
        self.member_with(Id::parse(who))
            .or_else(|| self.member_with(self.directory.id_with_login(who)))
            .or_else(|| self.member_with(self.tenant.with_external_id(who)))
    }

    fn member_with(&self, id: Option<Id>) -> Option<Subject<'a>> {
        let subject = self.subject(id?);
        subject.membership.is_some().then_some(subject)
    }

    /// Finds a person through `visibility`. A hidden field finds nobody, or it could be probed.
    pub fn find_through(
        &self,
        who: &str,
        visibility: impl Fn(&Subject<'a>) -> Option<HiddenFields<'a>>,
    ) -> Result<Subject<'a>> {
        if let Some(person) = self.identify(who)
            && let Some(hidden) = visibility(&person)
            && (hidden.is_empty() || !hidden.contains(&field_matched(&person, who)))
        {
            return Ok(person);
        }
        Err(Error::not_found("The person", who))
    }

    pub fn find_person(&self, who: &str) -> Result<Subject<'a>> {
        self.find_through(who, |person| self.visibility_or_self(person))
    }

    /// Finds a person to give a role to, who for a project's admin may be a stranger.
    pub fn name_person(&self, who: &str) -> Result<Subject<'a>> {
        self.find_through(who, |person| {
            self.visibility_or_self(person)
                .or_else(|| self.may_name_anyone().then(HiddenFields::new))
        })
    }

    pub fn sees_project(&self, project: &Project) -> bool {
        let here = Some(project.id);
        if self
            .allows(BuiltinPermission::ProjectRead, here, project)
            .is_some()
        {
            return true;
        }
        let manage = BuiltinPermission::GrantManage;
        if project.archived || !self.cap_allows(manage) {
            return false;
        }
        // A role of the project's own reveals it, and so does giving roles on all projects.
        self.held.iter().any(|holding| {
            holding.project == here || (holding.spans(here) && holding.role.mentions(manage))
        })
    }

    /// The organisation itself (`None`) is always visible.
    pub fn sees_scope(&self, project: Option<ProjectId>) -> bool {
        if self.admin {
            return true;
        }
        let Some(id) = project else { return true };
        self.tenant
            .projects
            .get(id)
            .is_some_and(|project| self.sees_project(project))
    }

    /// A holder's own grants that allow something now, where the actor can see them.
    pub fn grants_in_force(&self, holder: Id) -> impl Iterator<Item = &'a HeldGrant> {
        let grants = &self.tenant.holder(holder).grants;
        grants.iter().filter(|grant| {
            Holding::of_grant(self.tenant, grant)
                .is_some_and(|holding| holding.is_in_force(self.tenant, self.now))
                && self.sees_scope(grant.project_id)
        })
    }

    pub fn find_project(&self, project: &str) -> Result<&'a Arc<Project>> {
        let projects = &self.tenant.projects;
        if let Some(found) = projects.find(project)
            && self.sees_project(found)
        {
            return Ok(found);
        }
        let visible = projects.iter().filter(|other| self.sees_project(other));
        let what = format!("The {}", self.tenant.project_word());
        Err(Error::not_found(&what, project)
            .at("project")
            .suggest(project, visible.map(|other| other.slug.as_str())))
    }

    pub fn find_scope(&self, project: Option<&str>) -> Result<Option<ProjectId>> {
        match project {
            Some(project) => Ok(Some(self.find_project(project)?.id)),
            None => Ok(None),
        }
    }

    /// Who is in a rule group tells of the fields that it reads, so it is hidden with them.
    pub fn sees_group(&self, group: &Group) -> bool {
        let may_see = self.may_on_group(BuiltinPermission::GroupRead, group)
            || self.may_on_group(BuiltinPermission::GroupManage, group);
        may_see && !group.reads().any(|field| self.ever_hides(field))
    }

    /// Whether this field is hidden from the actor on some of the people whom they see.
    fn ever_hides(&self, field: &str) -> bool {
        let read = BuiltinPermission::UserRead;
        if let Some(hidden) = self.allows(read, None, &())
            && !hidden.contains(&field)
        {
            return false;
        }
        let roles = self.held.iter().map(|holding| holding.role).chain(self.cap);
        let mut rules = roles.flat_map(|role| role.rules_for(read));
        rules.any(|rule| rule.hide.iter().any(|hidden| hidden == field))
    }

    pub fn require_reads_of_everyone<'f>(
        &self,
        fields: impl Iterator<Item = &'f str>,
    ) -> Result<()> {
        let Some(hidden) = self.allows(BuiltinPermission::UserRead, None, &()) else {
            return Err(Error::forbidden(
                "A group's rule reads everyone's fields, and you do not see everyone.",
            ));
        };
        self.refuse_hidden(&hidden, fields)
    }

    /// A role held on one project reaches the groups that have a grant there.
    fn may_on_group(&self, permission: BuiltinPermission, group: &Group) -> bool {
        let reaches = |holding: &Holding| {
            if holding.project.is_none() {
                return true;
            }
            let grants = &self.tenant.holder(group.id).grants;
            grants
                .iter()
                .any(|grant| grant.project_id == holding.project)
        };
        self.evaluate(permission, reaches, group).is_some()
    }

    pub fn refuse_hidden<'f>(
        &self,
        hidden: &[&str],
        mut written: impl Iterator<Item = &'f str>,
    ) -> Result<()> {
        match written.find(|field| hidden.contains(field)) {
            Some(field) => Err(Error::forbidden(format!(
                "The field \u{201c}{field}\u{201d} is hidden from you, so you cannot set it."
            ))
            .at(field)),
            None => Ok(()),
        }
    }

    pub fn find_group(&self, group: &str) -> Result<&'a Arc<Group>> {
        let groups = &self.tenant.groups;
        if let Some(found) = groups.find(group)
            && self.sees_group(found)
        {
            return Ok(found);
        }
        let visible = groups.iter().filter(|other| self.sees_group(other));
        Err(Error::not_found("The group", group)
            .at("group")
            .suggest(group, visible.map(|other| other.name.as_str())))
    }

    /// A project's admin sees the bots that work in it.
    pub fn sees_bot(&self, bot: &Subject) -> bool {
        if self.is_me(bot.id)
            || self
                .allows(BuiltinPermission::BotManage, None, bot)
                .is_some()
        {
            return true;
        }
        bot.index().grants.iter().any(|grant| {
            grant.project_id.is_some() && self.may(BuiltinPermission::GrantManage, grant.project_id)
        })
    }

    pub fn find_bot(&self, bot: &str) -> Result<&'a Arc<Bot>> {
        let name = bot.strip_prefix("bot:").unwrap_or(bot);
        match self.tenant.bots.find(name) {
            Some(found) if self.sees_bot(&self.subject(found.id)) => Ok(found),
            _ => Err(Error::not_found("The bot", name)),
        }
    }

    /// The bot that `bot:NAME` or an id names, whoever is asking.
    pub fn identify_bot(&self, who: &str) -> Option<&'a Arc<Bot>> {
        match who.strip_prefix("bot:") {
            Some(name) => self.tenant.bots.find(name),
            None => self.tenant.bots.get(Id::parse(who)?),
        }
    }

    /// A person or a bot.
    pub fn find_subject(&self, who: &str) -> Result<Subject<'a>> {
        if who.starts_with("bot:") || self.identify_bot(who).is_some() {
            return Ok(self.subject(self.find_bot(who)?.id));
        }
        self.find_person(who)
    }

    /// Whoever can hold a grant: WHO, `group:NAME` or `bot:NAME`.
    pub fn name_holder(&self, holder: &str) -> Result<(HolderKind, Id)> {
        if let Some(name) = holder.strip_prefix("group:") {
            return Ok((HolderKind::Group, self.name_group(name)?));
        }
        if Id::parse(holder).is_some_and(|id| self.tenant.groups.contains(id)) {
            return Ok((HolderKind::Group, self.name_group(holder)?));
        }
        match self.identify_bot(holder) {
            Some(bot) if self.may_name_anyone() => Ok((HolderKind::Bot, bot.id)),
            None if !holder.starts_with("bot:") => {
                Ok((HolderKind::Person, self.name_person(holder)?.id))
            }
            _ => Ok((HolderKind::Bot, self.find_bot(holder)?.id)),
        }
    }

    /// As [`View::name_person`], for a group.
    fn name_group(&self, name: &str) -> Result<Id> {
        match self.tenant.groups.find(name) {
            Some(group) if self.may_name_anyone() => Ok(group.id),
            _ => Ok(self.find_group(name)?.id),
        }
    }

    pub fn sees_holder(&self, id: Id) -> bool {
        if self.admin {
            return true;
        }
        if let Some(group) = self.tenant.groups.get(id) {
            return self.sees_group(group);
        }
        let subject = self.subject(id);
        if subject.bot.is_some() {
            self.sees_bot(&subject)
        } else {
            self.visibility_or_self(&subject).is_some()
        }
    }

    pub fn sees_invitation(&self, invitation: &Invitation) -> bool {
        let person = self.subject(invitation.person_id);
        match person.membership {
            Some(_) => {
                self.may_somewhere(BuiltinPermission::UserCreate)
                    && self.visibility(&person).is_some()
            }
            None => self.may(BuiltinPermission::UserCreate, None),
        }
    }
}

/// The field by which [`View::identify`] found this person.
fn field_matched(person: &Subject, who: &str) -> &'static str {
    for field in ["id", "email", "username"] {
        if let Some(value) = person.attribute(field)
            && fold(&value) == fold(who)
        {
            return field;
        }
    }
    "external_id"
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Code,
        fixture::{Acme, assert_refused},
    };

    #[test]
    fn a_member_finds_themselves_and_nobody_else() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        let actor = acme.actor(ana);
        let view = acme.view(&actor);
        assert_eq!(view.find_person("ANA").unwrap().id, ana);
        assert_refused(view.find_person("olga"), Code::NotFound, "olga");
        assert_eq!(view.label(acme.owner).unwrap(), "Another person");
    }

    #[test]
    fn a_hidden_field_finds_nobody_and_names_nobody() {
        let mut acme = Acme::new();
        let mut role = acme.role("reader", &["user:read"]);
        role.rules[0].hide = vec!["email".to_owned()];
        acme.put(role);
        let reader = acme.holder_of("reader");
        let actor = acme.actor(reader);
        let view = acme.view(&actor);
        assert_eq!(view.find_person("olga").unwrap().id, acme.owner);
        assert!(view.find_person("olga@example.test").is_err());
        assert_eq!(view.label(acme.owner).unwrap(), "olga");
    }

    #[test]
    fn a_project_admin_may_name_a_stranger_but_sees_no_other_project() {
        let mut acme = Acme::new();
        let berlin = acme.project("berlin");
        let paris = acme.project("paris");
        let ana = acme.person("ana");
        let ben = acme.person("ben");
        acme.grant(ana, "project_admin", Some(berlin));
        let actor = acme.actor(ana);
        let view = acme.view(&actor);
        assert!(view.find_person("ben").is_err());
        assert_eq!(view.name_holder("ben").unwrap(), (HolderKind::Person, ben));
        assert!(view.sees_scope(Some(berlin)));
        assert!(!view.sees_scope(Some(paris)));
    }
}
