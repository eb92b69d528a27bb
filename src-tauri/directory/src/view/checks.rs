//! Whose access an actor may ask about, and how a role that someone holds is put to them.

use super::View;
use crate::{
    Error, ProjectId, Result,
    access::{BuiltinPermission, HiddenFields, Holding, PermissionIndex, Subject, Via, filter},
};

impl<'a> View<'a> {
    /// "Project Editor on Berlin, through the group Support"
    pub fn holding_phrase(&self, holding: &Holding) -> String {
        self.phrase_with_scope(holding, &self.scope_phrase(holding.project))
    }

    pub fn phrase_with_scope(&self, holding: &Holding, scope: &str) -> String {
        let role = &holding.role.role.name;
        match (holding.via, holding.group()) {
            (Via::Superadmin | Via::Owner, _) => role.to_string(),
            (Via::Everyone, _) => format!("{role}, like everyone"),
            (Via::ProjectOwner, _) => format!("{role} {scope}, as its owner"),
            (Via::Grant(_), Some(group)) => match self.reference(group).name {
                name if name == crate::view::UNSEEN_GROUP => {
                    format!("{role} {scope}, through {name}")
                }
                name => format!("{role} {scope}, through the group {name}"),
            },
            (Via::Grant(_), None) => format!("{role} {scope}"),
        }
    }

    /// `None` if the actor may not check this subject here; otherwise the subject's fields that are
    /// hidden from them.
    pub fn may_check(
        &self,
        subject: &Subject,
        project: Option<ProjectId>,
    ) -> Option<HiddenFields<'a>> {
        if self.is_me(subject.id) || subject.is_visitor() {
            return Some(HiddenFields::new());
        }
        let mut hidden = self.allows(BuiltinPermission::AccessCheck, project, subject)?;
        hidden.extend(self.visibility(subject).unwrap_or_default());
        Some(hidden)
    }

    /// The project to decide on. An application may ask about projects that it cannot otherwise
    /// see.
    pub fn scope_to_check(&self, project: Option<&str>) -> Result<Option<ProjectId>> {
        let asks_there = |id: ProjectId| {
            self.is_admin()
                || self.authorities(Some(id)).all(|held| {
                    held.iter()
                        .any(|role| role.mentions(BuiltinPermission::AccessCheck))
                })
        };
        match project.and_then(|project| self.tenant.projects.find(project)) {
            Some(found) if asks_there(found.id) => Ok(Some(found.id)),
            _ => self.find_scope(project),
        }
    }

    pub fn subject_to_check(&self, who: &str, project: Option<ProjectId>) -> Result<Subject<'a>> {
        let bot = self.identify_bot(who).map(|bot| self.subject(bot.id));
        let found = match bot.filter(|bot| self.may_check(bot, project).is_some()) {
            Some(bot) => Ok(bot),
            None => self.find_through(who, |person| self.may_check(person, project)),
        };
        found.or_else(|missing| match who.trim() {
            "visitor" | "anonymous" => Ok(self.directory.visitor(self.tenant)),
            _ => self
                .require(BuiltinPermission::AccessCheck)
                .and(Err(missing)),
        })
    }

    /// Whether asking about this permission, with records of the actor's choosing, would reveal a
    /// hidden field.
    pub fn would_reveal(
        &self,
        subject: &Subject,
        permission: PermissionIndex,
        project: Option<ProjectId>,
    ) -> bool {
        self.may_check(subject, project).is_none_or(|hidden| {
            let rules = subject
                .holdings()
                .flat_map(|holding| holding.role.rules_for(permission));
            !hidden.is_empty()
                && rules
                    .flat_map(|rule| &rule.filter)
                    .flat_map(filter::reads)
                    .any(|field| hidden.contains(&field))
        })
    }

    pub fn require_no_reveal(
        &self,
        subject: &Subject,
        permission: PermissionIndex,
        project: Option<ProjectId>,
    ) -> Result<()> {
        match self.would_reveal(subject, permission, project) {
            true => Err(Error::forbidden(
                "The answer depends on a field that is hidden from you.",
            )),
            false => Ok(()),
        }
    }
}
