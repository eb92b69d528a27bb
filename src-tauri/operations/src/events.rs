//! A change set as events for applications. They carry ids and no personal data, so erasing a
//! person leaves none behind.

use std::collections::BTreeSet;

use rolebook_directory::{
    Change, Id, ProjectId, Text, Time,
    access::Snapshot,
    records::{HolderKind, Record, Status, Topic},
};
use serde_json::{Value, json};

pub struct Event<'a> {
    pub topic: Topic,
    pub kind: String,
    pub item: Value,
    /// The change that it comes from, which decides who may learn of it.
    pub change: &'a Change,
}

/// The events of one organisation.
pub fn of<'a>(changes: &'a [Change], before: Snapshot, after: Snapshot) -> Vec<Event<'a>> {
    let mut events = Vec::new();
    let mut people = BTreeSet::new();
    let mut removals = BTreeSet::new();
    for change in changes {
        let meta = change.record().meta();
        if meta.org.is_some_and(|org| org != after.tenant.id()) {
            continue;
        }
        // One event covers both a person and their membership.
        let is_person = matches!(change.record(), Record::Person(_) | Record::Membership(_));
        if is_person && !people.insert(meta.subject) {
            continue;
        }
        events.extend(event_of(change, before, after));
        for member in possible_removals(change, before) {
            if member.belongs(before) && !member.belongs(after) && removals.insert(member) {
                let project = project_slug(member.project, before, after);
                let item = json!({ "holder_id": member.holder, "project": project });
                events.push(Event::access("access.removed_from_project", item, change));
            }
        }
    }
    events
}

impl<'a> Event<'a> {
    fn new(topic: Topic, kind: &str, item: Value, change: &'a Change) -> Self {
        Self {
            topic,
            kind: kind.to_owned(),
            item,
            change,
        }
    }

    fn access(kind: &str, item: Value, change: &'a Change) -> Self {
        Self::new(Topic::Access, kind, item, change)
    }
}

/// The event that tells of the change itself, if applications hear of such changes.
fn event_of<'a>(change: &'a Change, before: Snapshot, after: Snapshot) -> Option<Event<'a>> {
    let removed = change.after().is_none();
    match change.record() {
        Record::Person(_) | Record::Membership(_) => person_event(change, before, after),
        Record::Grant(grant) => {
            let kind = if removed {
                "access.revoked"
            } else {
                "access.granted"
            };
            let item = json!({
                "holder_kind": grant.holder_kind,
                "holder_id": grant.holder_id,
                "role": grant.role,
                "project": grant.project_id.and_then(|id| project_slug(id, before, after)),
                "until": grant.ends_at,
            });
            Some(Event::access(kind, item, change))
        }
        // Only its givers changed.
        Record::GroupMember(_) | Record::Subgroup(_) if matches!(change, Change::Updated(..)) => {
            None
        }
        Record::Subgroup(place) => {
            let kind = if removed {
                "access.group_unnested"
            } else {
                "access.group_nested"
            };
            let item = json!({ "subgroup_id": place.subgroup_id, "group_id": place.group_id });
            Some(Event::access(kind, item, change))
        }
        Record::GroupMember(member) => {
            let kind = if removed {
                "access.left_group"
            } else {
                "access.joined_group"
            };
            let item = json!({ "person_id": member.person_id, "group_id": member.group_id });
            Some(Event::access(kind, item, change))
        }
        Record::Role(role) => {
            let item = json!({ "role": role.slug });
            Some(Event::access("access.role_changed", item, change))
        }
        Record::Project(project) => {
            let item = json!({ "project": project.slug });
            Some(Event::access("access.project_changed", item, change))
        }
        Record::Request(request) => {
            let state = match change.before() {
                None => "submitted",
                Some(_) => request.state.word(),
            };
            let kind = format!("request.{state}");
            let item = json!({
                "request_id": request.id,
                "kind": request.kind,
                "person_id": request.requester_id,
            });
            Some(Event::new(Topic::Requests, &kind, item, change))
        }
        _ => None,
    }
}

/// `None` for someone who is a member neither before nor after.
fn person_event<'a>(change: &'a Change, before: Snapshot, after: Snapshot) -> Option<Event<'a>> {
    let id = change.record().meta().subject;
    let was = before.directory.subject(before.tenant, id);
    let is = after.directory.subject(after.tenant, id);
    let status = is.status(after.now);
    let kind = match (was.membership, is.membership) {
        (None, None) => return None,
        (None, Some(_)) => "person.created",
        _ if status == Status::Deleted => "person.deleted",
        _ if status != was.status(Time::default()) => "person.status_changed",
        _ => "person.updated",
    };
    let item = json!({ "person_id": id, "status": status });
    Some(Event::new(Topic::People, kind, item, change))
}

fn project_slug(id: ProjectId, before: Snapshot, after: Snapshot) -> Option<Text> {
    let project = after
        .tenant
        .projects
        .get(id)
        .or(before.tenant.projects.get(id))?;
    Some(project.slug.clone())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ProjectMember {
    holder: Id,
    project: ProjectId,
}

impl ProjectMember {
    fn belongs(self, snapshot: Snapshot) -> bool {
        let subject = snapshot.directory.subject(snapshot.tenant, self.holder);
        subject.belongs_to(self.project, snapshot.now)
    }
}

/// Whom the change could have taken off which project. They may still belong to it another way.
fn possible_removals(change: &Change, before: Snapshot) -> Vec<ProjectMember> {
    let mut members = Vec::new();
    match change.record() {
        Record::Grant(grant) if change.after().is_none() => {
            let Some(project) = grant.project_id else {
                return members;
            };
            if grant.holder_kind == HolderKind::Group {
                for holder in before.tenant.everyone_in(grant.holder_id) {
                    members.push(ProjectMember { holder, project });
                }
            } else {
                let holder = grant.holder_id;
                members.push(ProjectMember { holder, project });
            }
        }
        Record::GroupMember(member) => {
            let holder = member.person_id;
            for project in projects_through(before, member.group_id) {
                members.push(ProjectMember { holder, project });
            }
        }
        Record::Subgroup(place) if change.after().is_none() => {
            let projects = projects_through(before, place.group_id);
            for holder in before.tenant.everyone_in(place.subgroup_id) {
                members.extend(
                    projects
                        .iter()
                        .map(|&project| ProjectMember { holder, project }),
                );
            }
        }
        Record::Project(project) => {
            if let Some(old) = before.tenant.projects.get(project.id) {
                members.push(ProjectMember {
                    holder: old.owner_id,
                    project: old.id,
                });
            }
        }
        _ => {}
    }
    members
}

/// The projects on which a place in this group gives a role.
fn projects_through(snapshot: Snapshot, group: Id) -> BTreeSet<ProjectId> {
    let group = snapshot.directory.subject(snapshot.tenant, group);
    group
        .holdings()
        .filter_map(|holding| holding.project)
        .collect()
}
