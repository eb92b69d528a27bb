//! Groups as SCIM Groups.

use std::collections::BTreeSet;

use rolebook_directory::{
    Draft, Error, Id, Result, View,
    access::BuiltinPermission,
    records::{Giver, Group},
};
use rolebook_operations::{
    access::groups,
    reconcile::{
        reconciler::{self, Claim, StatedGroup, Statement, Whole},
        sources,
    },
};
use serde_json::{Value, json};

use super::{
    attributes::{fault, items, member, required_string, string, without_empties},
    resource::{Existing, Lookup, Resource},
    schemas::GROUP,
};

pub const RESOURCE: Resource = Resource {
    name: "Group",
    endpoint: "Groups",
    schema: GROUP,
    all,
    look_up,
    render,
    patchable,
    save,
    delete,
};

fn all(view: &View) -> Result<Vec<Id>> {
    if view.require(BuiltinPermission::GroupManage).is_err() {
        view.require(BuiltinPermission::GroupRead)?;
    }
    let mut ids = Vec::new();
    for group in view.tenant.groups.iter() {
        if view.sees_group(group) {
            ids.push(group.id);
        }
    }
    ids.sort_unstable();
    Ok(ids)
}

fn look_up(view: &View, attribute: &str, value: &str) -> Lookup {
    match attribute {
        "displayname" => Lookup::Indexed(view.tenant.groups.named(value).map(|group| group.id)),
        _ => Lookup::NotIndexed,
    }
}

/// Whether the caller sees this person or group.
fn is_listed(view: &View, id: Id) -> bool {
    if let Some(group) = view.tenant.groups.get(id) {
        return view.sees_group(group);
    }
    let person = view.subject(id);
    person.deleted_at().is_none() && view.visibility(&person).is_some()
}

fn render(view: &View, id: Id, base: &str) -> Option<Value> {
    let group = view.tenant.groups.get(id)?;
    if !view.sees_group(group) {
        return None;
    }
    let mut members = Vec::new();
    for id in groups::direct_members(view.tenant, id) {
        if is_listed(view, id) {
            let kind = if view.tenant.groups.contains(id) {
                "Group"
            } else {
                "User"
            };
            members
                .push(json!({ "value": id, "$ref": format!("{base}/{kind}s/{id}"), "type": kind }));
        }
    }
    Some(without_empties(json!({
        "schemas": [GROUP],
        "id": id,
        "externalId": group.external_id,
        "displayName": group.name,
        "members": members,
        "meta": {
            "resourceType": "Group",
            "created": group.created_at,
            "location": format!("{base}/Groups/{id}"),
        },
    })))
}

fn find(view: &View, id: Id) -> Result<Group> {
    view.require(BuiltinPermission::GroupManage)?;
    match view.tenant.groups.get(id) {
        Some(group) => Ok(Group::clone(group)),
        None => Err(Error::not_found("The Group", id)),
    }
}

/// A PATCH changes the members that this client gave. What it adds, it gives too.
fn patchable(view: &View, existing: &Existing) -> Value {
    let source = view
        .cx
        .actor
        .id()
        .and_then(|client| view.tenant.source_of(client));
    let mut group = existing.document.clone();
    if let Some(Value::Array(members)) = group.get_mut("members") {
        members.retain(|item| {
            let id = item["value"].as_str().and_then(Id::parse);
            let givers = id.and_then(|id| view.tenant.givers_of_place(existing.id, id));
            givers
                .zip(source)
                .is_some_and(|(givers, source)| givers.contains(Giver::Source(source.id)))
        });
    }
    group
}

fn save(draft: &mut Draft, existing: Option<&Existing>, wanted: &Value) -> Result<Result<Id>> {
    let view = draft.view()?;
    view.require(BuiltinPermission::GroupManage)?;
    let members = read_members(&view, wanted)?;
    let (subgroups, people): (Vec<Id>, Vec<Id>) = members
        .into_iter()
        .partition(|id| view.tenant.groups.contains(*id));
    let stated = StatedGroup {
        claim: existing.map_or(Claim::New, |existing| Claim::Is(existing.id)),
        name: required_string(wanted, "displayName")?,
        external_id: Some(string(wanted, "externalId")?.unwrap_or_default()),
        people: Some(people),
        subgroups: Some(subgroups.iter().map(Id::to_string).collect()),
        ..StatedGroup::default()
    };
    let statement = Statement {
        source: Some(sources::of_client(draft)?),
        groups: vec![stated],
        whole: Whole {
            members: true,
            ..Whole::default()
        },
        ..Statement::default()
    };
    reconciler::reconcile_one(draft, &statement)
}

fn read_members(view: &View, group: &Value) -> Result<BTreeSet<Id>> {
    let mut members = BTreeSet::new();
    for item in items(member(group, "members")) {
        let written = string(item, "value")?.unwrap_or_default();
        let Some(id) = Id::parse(&written).filter(|id| is_listed(view, *id)) else {
            let message =
                format!("The member \u{201c}{written}\u{201d} is not a User or Group here.");
            return Err(fault("invalidValue", message));
        };
        members.insert(id);
    }
    Ok(members)
}

fn delete(draft: &mut Draft, id: Id) -> Result<()> {
    let group = find(&draft.view()?, id)?;
    let giver = Giver::Source(sources::of_client(draft)?.id);
    let steps = draft.step_count();
    draft.speak_for(giver);
    reconciler::withdraw_group(draft, &group, giver)?;
    if draft.step_count() == steps {
        return Err(Error::refused(
            "This client did not make this group, so it cannot delete it.",
        ));
    }
    Ok(())
}
