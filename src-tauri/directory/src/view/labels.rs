//! What to call people, groups, bots and projects, without giving away anything hidden.

use super::{Ref, View};
use crate::{
    Id, ProjectId,
    access::{BuiltinPermission, Subject},
    id::TypedId,
};

/// What a group is called to those who may not see it.
pub(crate) const UNSEEN_GROUP: &str = "a group";

impl View<'_> {
    /// The name of a person, group, bot or project, if it exists, without anything hidden in it.
    pub fn label(&self, id: Id) -> Option<String> {
        if let Some(project) = self.tenant.projects.get(ProjectId::from_id(id)) {
            let seen = self.sees_project(project);
            return Some(if seen {
                project.name.to_string()
            } else {
                format!("another {}", self.tenant.project_word())
            });
        }
        if let Some(group) = self.tenant.groups.get(id) {
            let is_member = self.me.is_some_and(|me| me.index().groups.contains(&id));
            let seen = is_member || self.may_name_anyone() || self.sees_group(group);
            return Some(if seen {
                group.name.to_string()
            } else {
                UNSEEN_GROUP.to_owned()
            });
        }
        let subject = self.subject(id);
        let Some(person) = subject.person else {
            return subject.bot.map(|bot| bot.name.to_string());
        };
        Some(match self.visibility_or_self(&subject) {
            Some(hidden) => label_without(&subject, &hidden),
            None if self.cx.is_superadmin() => person.label().to_owned(),
            None if self.has_invited(&subject) => person
                .email
                .as_deref()
                .unwrap_or("Another person")
                .to_owned(),
            None if subject.membership.is_none() && person.superadmin => "A superadmin".to_owned(),
            None if subject.membership.is_some() && self.may_name_anyone() => {
                person.label().to_owned()
            }
            None => "Another person".to_owned(),
        })
    }

    /// Those who invite know an invitee from another organisation by the address that they typed.
    fn has_invited(&self, person: &Subject) -> bool {
        person.membership.is_none()
            && self.tenant.invitations_to(person.id).next().is_some()
            && self.may(BuiltinPermission::UserCreate, None)
    }

    pub fn reference(&self, id: impl Into<Id>) -> Ref {
        let id = id.into();
        Ref {
            id,
            name: self.label(id).unwrap_or_else(|| "(removed)".to_owned()),
        }
    }

    /// "on Berlin", or "on the whole organisation".
    pub fn scope_phrase(&self, project: Option<ProjectId>) -> String {
        project.map_or("on the whole organisation".to_owned(), |id| {
            format!("on {}", self.reference(id).name)
        })
    }
}

pub fn label_without(person: &Subject, hidden: &[&str]) -> String {
    let shown = ["name", "email", "username"]
        .into_iter()
        .filter(|field| !hidden.contains(field));
    let erased = person.person.is_some_and(|person| person.erased);
    let fallback = if erased {
        "An erased person"
    } else {
        "Unnamed person"
    };
    shown
        .filter_map(|field| person.attribute(field))
        .next()
        .map_or(fallback.to_owned(), String::from)
}
