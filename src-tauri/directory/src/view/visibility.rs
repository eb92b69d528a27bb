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
        person
            .membership
            .and_then(|_| self.on_person(BuiltinPermission::UserRead, person))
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
        (!hidden.contains(&"last_sign_in") && self.directory.shows_sign_ins(person, self.now))
            .then_some(at)
    }

    /// The member that WHO names, whoever is asking.
    pub fn identify(&self, who: &str) -> Option<Subject<'a>> {
        let member = |id: Id| Some(self.subject(id)).filter(|subject| subject.membership.is_some());
        // The id wins, so no username can stand in for another person's id.
        Id::parse(who)
            .and_then(member)
            .or_else(|| member(self.directory.id_with_login(who)?))
            .or_else(|| member(self.tenant.with_external_id(who)?))
    }

    /// Finds a person through `visibility`. A hidden field finds nobody, or it could be probed.
    pub fn find_through(
        &self,
        who: &str,
        visibility: impl Fn(&Subject<'a>) -> Option<HiddenFields<'a>>,
    ) -> Result<Subject<'a>> {
        let findable = |person: &Subject<'a>| {
            visibility(person).is_some_and(|hidden| {
                hidden.is_empty() || !hidden.contains(&field_matched(person, who))
            })
        };
        self.identify(who)
            .filter(findable)
            .ok_or_else(|| Error::not_found("The person", who))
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
        let manages = |holding: &crate::access::Holding| {
            holding.role.mentions(BuiltinPermission::GrantManage)
        };
        let reaches = self
            .held
            .iter()
            .any(|holding| holding.project == here || (holding.spans(here) && manages(holding)));
        self.allows(BuiltinPermission::ProjectRead, here, project)
            .is_some()
            || (reaches
                && !project.archived
                && self
                    .cap
                    .is_none_or(|cap| cap.mentions(BuiltinPermission::GrantManage)))
    }

    /// The organisation itself (`None`) is always visible.
    pub fn sees_scope(&self, project: Option<ProjectId>) -> bool {
        self.admin
            || project.is_none_or(|id| {
                self.tenant
                    .projects
                    .get(id)
                    .is_some_and(|p| self.sees_project(p))
            })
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
        self.tenant
            .projects
            .find(project)
            .filter(|found| self.sees_project(found))
            .ok_or_else(|| {
                let visible = self
                    .tenant
                    .projects
                    .iter()
                    .filter(|p| self.sees_project(p))
                    .map(|p| p.slug.as_str());
                Error::not_found(&format!("The {}", self.tenant.project_word()), project)
                    .at("project")
                    .suggest(project, visible)
            })
    }

    pub fn find_scope(&self, project: Option<&str>) -> Result<Option<ProjectId>> {
        project
            .map(|project| Ok(self.find_project(project)?.id))
            .transpose()
    }

    pub fn sees_group(&self, group: &Group) -> bool {
        let granted_on = |project: ProjectId| {
            self.tenant
                .holder(group.id)
                .grants
                .iter()
                .any(|g| g.project_id == Some(project))
        };
        let sees = |permission| {
            self.evaluate(
                permission,
                |holding| holding.project.is_none_or(granted_on),
                group,
            )
            .is_some()
        };
        sees(BuiltinPermission::GroupRead) || sees(BuiltinPermission::GroupManage)
    }

    pub fn find_group(&self, group: &str) -> Result<&'a Arc<Group>> {
        self.tenant
            .groups
            .find(group)
            .filter(|found| self.sees_group(found))
            .ok_or_else(|| {
                let visible = self
                    .tenant
                    .groups
                    .iter()
                    .filter(|g| self.sees_group(g))
                    .map(|g| g.name.as_str());
                Error::not_found("The group", group)
                    .at("group")
                    .suggest(group, visible)
            })
    }

    /// A project's admin sees the bots that work in it.
    pub fn sees_bot(&self, bot: &Subject) -> bool {
        let manages_there = |project| self.may(BuiltinPermission::GrantManage, Some(project));
        self.is_me(bot.id)
            || self
                .allows(BuiltinPermission::BotManage, None, bot)
                .is_some()
            || bot
                .index()
                .grants
                .iter()
                .filter_map(|grant| grant.project_id)
                .any(manages_there)
    }

    pub fn find_bot(&self, bot: &str) -> Result<&'a Arc<Bot>> {
        let name = bot.strip_prefix("bot:").unwrap_or(bot);
        let found = self
            .tenant
            .bots
            .find(name)
            .filter(|found| self.sees_bot(&self.subject(found.id)));
        found.ok_or_else(|| Error::not_found("The bot", name))
    }

    /// The bot that `bot:NAME` or an id names, whoever is asking.
    pub fn identify_bot(&self, who: &str) -> Option<&'a Arc<Bot>> {
        who.strip_prefix("bot:").map_or_else(
            || self.tenant.bots.get(Id::parse(who)?),
            |name| self.tenant.bots.find(name),
        )
    }

    /// A person or a bot.
    pub fn find_subject(&self, who: &str) -> Result<Subject<'a>> {
        match who.starts_with("bot:") || self.identify_bot(who).is_some() {
            true => Ok(self.subject(self.find_bot(who)?.id)),
            false => self.find_person(who),
        }
    }

    /// Whoever can hold a grant: WHO, `group:NAME` or `bot:NAME`.
    pub fn name_holder(&self, holder: &str) -> Result<(HolderKind, Id)> {
        let group_id = Id::parse(holder).filter(|id| self.tenant.groups.get(*id).is_some());
        if let Some(name) = holder.strip_prefix("group:").or(group_id.map(|_| holder)) {
            let named = self
                .tenant
                .groups
                .find(name)
                .filter(|_| self.may_name_anyone());
            return Ok((
                HolderKind::Group,
                named.map_or_else(|| self.find_group(name), Ok)?.id,
            ));
        }
        match self.identify_bot(holder) {
            Some(bot) if self.may_name_anyone() => Ok((HolderKind::Bot, bot.id)),
            None if !holder.starts_with("bot:") => {
                Ok((HolderKind::Person, self.name_person(holder)?.id))
            }
            _ => Ok((HolderKind::Bot, self.find_bot(holder)?.id)),
        }
    }

    pub fn sees_holder(&self, id: Id) -> bool {
        let subject = self.subject(id);
        match self.tenant.groups.get(id) {
            _ if self.admin => true,
            Some(group) => self.sees_group(group),
            None if subject.bot.is_some() => self.sees_bot(&subject),
            None => self.visibility_or_self(&subject).is_some(),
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
    let same = |field: &&str| {
        person
            .attribute(field)
            .is_some_and(|value| fold(&value) == fold(who))
    };
    ["id", "email", "username"]
        .into_iter()
        .find(same)
        .unwrap_or("external_id")
}
