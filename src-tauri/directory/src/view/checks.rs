//! Whose access an actor may ask about, and how a role that someone holds is put to them.

use super::View;
use crate::{
    Error, Id, ProjectId, Result,
    access::{BuiltinPermission, HiddenFields, Holding, PermissionIndex, Subject, Via, filter},
    text,
};

impl<'a> View<'a> {
    /// "Project Editor on Berlin, through the group Support"
    pub fn holding_phrase(&self, holder: Id, holding: &Holding) -> String {
        self.phrase_with_scope(holder, holding, &self.scope_phrase(holding.project))
    }

    pub fn phrase_with_scope(&self, holder: Id, holding: &Holding, scope: &str) -> String {
        let role = &holding.role.role.name;
        match (holding.via, holding.group()) {
            (Via::Superadmin | Via::Owner, _) => role.to_string(),
            (Via::Everyone, _) => format!("{role}, like everyone"),
            (Via::ProjectOwner, _) => format!("{role} {scope}, as its owner"),
            (Via::Grant(_), Some(group)) => format!(
                "{role} {scope}, through {}",
                self.group_phrase(holder, group)
            ),
            (Via::Grant(_), None) => format!("{role} {scope}"),
        }
    }

    /// "the group Staff", or for someone in one of its subgroups "the group Staff, by way of Ops".
    fn group_phrase(&self, holder: Id, group: Id) -> String {
        let mut phrase = match self.reference(group).name {
            name if name == crate::view::UNSEEN_GROUP => name,
            name => format!("the group {name}"),
        };
        if let [below @ .., _] = &self.tenant.way_into(holder, group)[..]
            && !below.is_empty()
        {
            let names: Vec<String> = below.iter().map(|id| self.reference(*id).name).collect();
            phrase += &format!(", by way of {}", text::list(&names, 5));
        }
        phrase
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
        if let Some(name) = project
            && let Some(found) = self.tenant.projects.find(name)
            && self.checks_access_on(found.id)
        {
            return Ok(Some(found.id));
        }
        self.find_scope(project)
    }

    fn checks_access_on(&self, project: ProjectId) -> bool {
        if self.is_admin() {
            return true;
        }
        let check = BuiltinPermission::AccessCheck;
        self.authorities(Some(project))
            .all(|held| held.iter().any(|role| role.mentions(check)))
    }

    pub fn subject_to_check(&self, who: &str, project: Option<ProjectId>) -> Result<Subject<'a>> {
        if let Some(bot) = self.identify_bot(who) {
            let bot = self.subject(bot.id);
            if self.may_check(&bot, project).is_some() {
                return Ok(bot);
            }
        }
        let not_found = match self.find_through(who, |person| self.may_check(person, project)) {
            Ok(person) => return Ok(person),
            Err(error) => error,
        };
        if matches!(who.trim(), "visitor" | "anonymous") {
            return Ok(self.directory.visitor(self.tenant));
        }
        self.require(BuiltinPermission::AccessCheck)?;
        Err(not_found)
    }

    /// Whether asking about this permission, with records of the actor's choosing, would reveal a
    /// hidden field.
    pub fn would_reveal(
        &self,
        subject: &Subject,
        permission: PermissionIndex,
        project: Option<ProjectId>,
    ) -> bool {
        let Some(hidden) = self.may_check(subject, project) else {
            return true;
        };
        if hidden.is_empty() {
            return false;
        }
        for holding in subject.holdings() {
            for rule in holding.role.rules_for(permission) {
                let mut reads = rule.filter.iter().flat_map(filter::reads);
                if reads.any(|field| hidden.contains(&field)) {
                    return true;
                }
            }
        }
        false
    }

    pub fn require_no_reveal(
        &self,
        subject: &Subject,
        permission: PermissionIndex,
        project: Option<ProjectId>,
    ) -> Result<()> {
        if self.would_reveal(subject, permission, project) {
            return Err(Error::forbidden(
                "The answer depends on a field that is hidden from you.",
            ));
        }
        Ok(())
    }
}
