//! Groups as SCIM Groups.

use std::collections::BTreeSet;

use rolebook_directory::{
    Draft, Error, Id, Result, View, access::BuiltinPermission, records::Group, text,
};
use rolebook_operations::access::groups;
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

fn is_listed(view: &View, id: Id) -> bool {
    let person = view.subject(id);
    person.deleted_at().is_none() && view.visibility(&person).is_some()
}

fn render(view: &View, id: Id, base: &str) -> Option<Value> {
    let group = view.tenant.groups.get(id)?;
    if !view.sees_group(group) {
        return None;
    }
    let member_ids: BTreeSet<Id> = view
        .tenant
        .members_of(id)
        .filter(|member| is_listed(view, *member))
        .collect();
    let mut members = Vec::new();
    for id in member_ids {
        members.push(json!({ "value": id, "$ref": format!("{base}/Users/{id}"), "type": "User" }));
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

fn save(draft: &mut Draft, existing: Option<&Existing>, wanted: &Value) -> Result<Id> {
    let view = draft.view()?;
    let name = required_string(wanted, "displayName")?;
    let mut group = match existing {
        Some(existing) => find(&view, existing.id)?,
        None => groups::new_group(draft, &name)?,
    };
    group.name = text::group_name(&name)?;
    let external_id = string(wanted, "externalId")?.unwrap_or_default();
    group.external_id = text::optional("externalId", &external_id, 256)?;
    draft.put(group.clone())?;

    let members = read_members(&view, wanted)?;
    for id in view.tenant.members_of(group.id) {
        // Those whom the caller cannot see were not in the document, and stay.
        if is_listed(&view, id) && !members.contains(&id) {
            groups::set_member(draft, &group, id, false)?;
        }
    }
    for id in members {
        groups::set_member(draft, &group, id, true)?;
    }
    Ok(group.id)
}

fn read_members(view: &View, group: &Value) -> Result<BTreeSet<Id>> {
    let mut members = BTreeSet::new();
    for item in items(member(group, "members")) {
        let written = string(item, "value")?.unwrap_or_default();
        let Some(id) = Id::parse(&written).filter(|id| is_listed(view, *id)) else {
            let message = format!(
                "The member \u{201c}{written}\u{201d} is not a User here. Groups do not nest."
            );
            return Err(fault("invalidValue", message));
        };
        members.insert(id);
    }
    Ok(members)
}

fn delete(draft: &mut Draft, id: Id) -> Result<()> {
    groups::delete_one(draft, &find(&draft.view()?, id)?)
}
