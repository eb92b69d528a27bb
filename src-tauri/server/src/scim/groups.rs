//! Groups as SCIM Groups.

use std::collections::BTreeSet;

use rolebook_directory::{
    Draft, Error, Id, Result, View, access::BuiltinPermission, records::Group, text,
};
use rolebook_operations::access::groups;
use serde_json::{Value, json};

use super::{
    attributes::{fault, items, member, string, without_empties},
    resource::Resource,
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
    view.require(BuiltinPermission::GroupManage)
        .or_else(|_| view.require(BuiltinPermission::GroupRead))?;
    Ok(Vec::from_iter(
        view.tenant
            .groups
            .iter()
            .filter(|group| view.sees_group(group))
            .map(|group| group.id)
            .collect::<BTreeSet<_>>(),
    ))
}

fn look_up(view: &View, attribute: &str, value: &str) -> Option<Option<Id>> {
    (attribute == "displayname").then(|| view.tenant.groups.named(value).map(|group| group.id))
}

fn is_listed(view: &View, id: Id) -> bool {
    let person = view.subject(id);
    person.deleted_at().is_none() && view.visibility(&person).is_some()
}

fn render(view: &View, id: Id, base: &str) -> Option<Value> {
    let group = view
        .tenant
        .groups
        .get(id)
        .filter(|group| view.sees_group(group))?;
    let members: BTreeSet<Id> = view
        .tenant
        .members_of(id)
        .filter(|member| is_listed(view, *member))
        .collect();
    Some(without_empties(json!({
        "schemas": [GROUP],
        "id": id,
        "externalId": group.external_id,
        "displayName": group.name,
        "members": Vec::from_iter(members.iter().map(|id| json!({ "value": id, "$ref": format!("{base}/Users/{id}"), "type": "User" }))),
        "meta": { "resourceType": "Group", "created": group.created_at, "location": format!("{base}/Groups/{id}") },
    })))
}

fn find(view: &View, id: Id) -> Result<Group> {
    view.require(BuiltinPermission::GroupManage)?;
    view.tenant
        .groups
        .get(id)
        .map(|group| Group::clone(group))
        .ok_or_else(|| Error::not_found("The Group", id))
}

fn save(draft: &mut Draft, current: Option<(Id, &Value)>, wanted: &Value) -> Result<Id> {
    let view = draft.view()?;
    let name = string(wanted, "displayName")?
        .ok_or_else(|| fault("invalidValue", "\u{201c}displayName\u{201d} is required."))?;
    let mut group = current.map_or_else(
        || groups::new_group(draft, &name),
        |(id, _)| find(&view, id),
    )?;
    group.name = text::group_name(&name)?;
    group.external_id = text::optional(
        "externalId",
        &string(wanted, "externalId")?.unwrap_or_default(),
        256,
    )?;
    draft.put(group.clone())?;
    let person = |item: &Value| {
        let written = string(item, "value")?.unwrap_or_default();
        let unknown = || {
            fault(
                "invalidValue",
                format!(
                    "The member \u{201c}{written}\u{201d} is not a User here. Groups do not nest."
                ),
            )
        };
        Id::parse(&written)
            .filter(|id| is_listed(&view, *id))
            .ok_or_else(unknown)
    };
    let members: BTreeSet<Id> = items(member(wanted, "members"))
        .iter()
        .map(person)
        .collect::<Result<_>>()?;
    for id in view
        .tenant
        .members_of(group.id)
        .filter(|id| is_listed(&view, *id) && !members.contains(id))
    {
        groups::set_member(draft, &group, id, false)?;
    }
    members
        .into_iter()
        .try_for_each(|id| groups::set_member(draft, &group, id, true))
        .map(|()| group.id)
}

fn delete(draft: &mut Draft, id: Id) -> Result<()> {
    groups::delete_one(draft, &find(&draft.view()?, id)?)
}
