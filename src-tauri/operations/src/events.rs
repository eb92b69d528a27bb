//! A change set as events for applications. They carry ids and no personal data, so erasing a
//! person leaves none behind.

use std::collections::BTreeSet;

use rolebook_directory::{
    Change, Id,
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
    let (mut people, mut removals) = (BTreeSet::new(), BTreeSet::new());
    let subjects = |id: Id| [before, after].map(|side| side.directory.subject(side.tenant, id));
    let slug = |id: Id| {
        after
            .tenant
            .projects
            .get(id)
            .or(before.tenant.projects.get(id))
            .map(|p| p.slug.clone())
    };
    for change in changes {
        let place = change.record().meta();
        if place.org.is_some_and(|org| org != after.tenant.id()) {
            continue;
        }
        let mut emit = |topic, kind: &str, item| {
            events.push(Event {
                topic,
                kind: kind.to_owned(),
                item,
                change,
            })
        };
        let removed = change.after().is_none();
        let mut left = Vec::new();
        match change.record() {
            Record::Person(_) | Record::Membership(_) if people.insert(place.subject) => {
                let [was, is] = subjects(place.subject);
                let status = is.status(after.now);
                let kind = match (was.membership, is.membership) {
                    (None, None) => continue,
                    (None, Some(_)) => "person.created",
                    _ if status == Status::Deleted => "person.deleted",
                    _ if status != was.status(rolebook_directory::Time::default()) => {
                        "person.status_changed"
                    }
                    _ => "person.updated",
                };
                emit(
                    Topic::People,
                    kind,
                    json!({ "person_id": place.subject, "status": status }),
                );
            }
            Record::Grant(grant) => {
                let item = json!({
                    "holder_kind": grant.holder_kind, "holder_id": grant.holder_id, "role": grant.role,
                    "project": grant.project_id.and_then(slug), "until": grant.ends_at,
                });
                emit(
                    Topic::Access,
                    if removed {
                        "access.revoked"
                    } else {
                        "access.granted"
                    },
                    item,
                );
                match (grant.project_id.filter(|_| removed), grant.holder_kind) {
                    (Some(project), HolderKind::Group) => left.extend(
                        before
                            .tenant
                            .members_of(grant.holder_id)
                            .map(|id| (id, project)),
                    ),
                    (Some(project), _) => left.push((grant.holder_id, project)),
                    (None, _) => {}
                }
            }
            Record::GroupMember(member) => {
                let item = json!({ "person_id": member.person_id, "group_id": member.group_id });
                emit(
                    Topic::Access,
                    if removed {
                        "access.left_group"
                    } else {
                        "access.joined_group"
                    },
                    item,
                );
                let grants = before.tenant.holder(member.group_id).grants.iter();
                left.extend(grants.filter_map(|grant| Some((member.person_id, grant.project_id?))));
            }
            Record::Role(role) => emit(
                Topic::Access,
                "access.role_changed",
                json!({ "role": role.slug }),
            ),
            Record::Project(project) => {
                emit(
                    Topic::Access,
                    "access.project_changed",
                    json!({ "project": project.slug }),
                );
                left.extend(
                    before
                        .tenant
                        .projects
                        .get(project.id)
                        .map(|old| (old.owner_id, old.id)),
                );
            }
            Record::Request(request) => {
                let item = json!({ "request_id": request.id, "kind": request.kind, "person_id": request.requester_id });
                let state = if change.before().is_none() {
                    "submitted"
                } else {
                    request.state.word()
                };
                emit(Topic::Requests, &format!("request.{state}"), item);
            }
            _ => {}
        }
        for (id, project) in left {
            let [was, is] = subjects(id);
            if was.belongs_to(project, before.now)
                && !is.belongs_to(project, after.now)
                && removals.insert((id, project))
            {
                emit(
                    Topic::Access,
                    "access.removed_from_project",
                    json!({ "holder_id": id, "project": slug(project) }),
                );
            }
        }
    }
    events
}
