//! What to call people, groups, bots and projects, without giving away anything hidden.

use super::{Ref, View};
use crate::{
    DateOrTime, Id, ProjectId, SourceId, Time,
    access::{BuiltinPermission, Subject},
    id::TypedId,
    records::Person,
};

/// What a group is called to those who may not see it.
pub(crate) const UNSEEN_GROUP: &str = "a group";

const UNSEEN_PERSON: &str = "Another person";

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
            let is_member = self
                .me
                .is_some_and(|me| self.tenant.groups_of(me.id).contains(&id));
            let seen = is_member || self.may_name_anyone() || self.sees_group(group);
            return Some(if seen {
                group.name.to_string()
            } else {
                UNSEEN_GROUP.to_owned()
            });
        }
        if let Some(source) = self.tenant.sources.get(SourceId::from_id(id)) {
            return Some(source.name.to_string());
        }
        let subject = self.subject(id);
        let Some(person) = subject.person else {
            return subject.bot.map(|bot| bot.name.to_string());
        };
        Some(self.person_label(&subject, person))
    }

    fn person_label(&self, subject: &Subject, person: &Person) -> String {
        if let Some(hidden) = self.visibility_or_self(subject) {
            return label_without(subject, &hidden);
        }
        let is_member = subject.membership.is_some();
        let label = if self.cx.is_superadmin() {
            person.label()
        } else if self.has_invited(subject) {
            person.email.as_deref().unwrap_or(UNSEEN_PERSON)
        } else if !is_member && person.superadmin {
            "A superadmin"
        } else if is_member && self.may_name_anyone() {
            person.label()
        } else {
            UNSEEN_PERSON
        };
        label.to_owned()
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

    /// A time as sentences tell it, in the organisation's zone.
    pub fn readable(&self, time: Time) -> String {
        self.tenant.zone.readable(time)
    }

    /// When something ends that was given this time, or this date.
    pub fn end_of(&self, until: Option<DateOrTime>) -> Option<Time> {
        Some(until?.end_in(&self.tenant.zone))
    }

    pub fn start_of(&self, from: Option<DateOrTime>) -> Option<Time> {
        Some(from?.start_in(&self.tenant.zone))
    }

    /// "on Berlin", or "on the whole organisation".
    pub fn scope_phrase(&self, project: Option<ProjectId>) -> String {
        match project {
            Some(id) => format!("on {}", self.reference(id).name),
            None => "on the whole organisation".to_owned(),
        }
    }
}

/// The first of a person's name, address and username that is set and not hidden.
pub fn label_without(person: &Subject, hidden: &[&str]) -> String {
    for field in ["name", "email", "username"] {
        if !hidden.contains(&field)
            && let Some(value) = person.attribute(field)
        {
            return value.into_owned();
        }
    }
    if person.person.is_some_and(|person| person.erased) {
        "An erased person".to_owned()
    } else {
        "Unnamed person".to_owned()
    }
}
