//! People as SCIM Users.

use rolebook_directory::{
    Draft, Id, Result, View,
    access::Subject,
    records::{GrantSource, Status},
    roster::SortKey,
    text,
};
use rolebook_operations::{
    access::{grants, groups},
    people::{life_cycle, listing::ListPeople, person, person::PersonEdit},
};
use serde_json::{Value, json};

use super::{
    attributes::{
        boolean, fault, find_member, items, member, required_string, string, without_empties,
    },
    resource::{Existing, Lookup, Resource},
    schemas::{ENTERPRISE, USER},
};

pub const RESOURCE: Resource = Resource {
    name: "User",
    endpoint: "Users",
    schema: USER,
    all,
    look_up,
    render,
    save,
    delete,
};

/// `active` with no value, which is how someone who is pending reads.
pub const UNDECIDED: &str = "pending";

/// Attributes that are kept as custom fields: the path to each, and the field's key.
const CUSTOM: [(&[&str], &str); 10] = [
    (&["name", "formatted"], "full_name"),
    (&["name", "givenName"], "first_name"),
    (&["name", "familyName"], "last_name"),
    (&["title"], "job_title"),
    (&[ENTERPRISE, "employeeNumber"], "employee_id"),
    (&[ENTERPRISE, "costCenter"], "cost_center"),
    (&[ENTERPRISE, "organization"], "organization"),
    (&[ENTERPRISE, "division"], "division"),
    (&[ENTERPRISE, "department"], "department"),
    (&[ENTERPRISE, "manager", "value"], "manager"),
];

fn all(view: &View) -> Result<Vec<Id>> {
    ListPeople {
        sort: Some(SortKey::Joined),
        ..ListPeople::default()
    }
    .everyone(view)
}

fn look_up(view: &View, attribute: &str, value: &str) -> Lookup {
    match attribute {
        "username" => Lookup::Indexed(view.directory.with_login(value).map(|person| person.id)),
        "externalid" => Lookup::Indexed(view.tenant.with_external_id(value)),
        "id" => Lookup::Indexed(Id::parse(value)),
        _ => Lookup::NotIndexed,
    }
}

fn render(view: &View, id: Id, base: &str) -> Option<Value> {
    let person = view.subject(id);
    let hidden = view.visibility(&person)?;
    if person.deleted_at().is_some() {
        return None;
    }
    let field = |name: &str| {
        if hidden.contains(&name) {
            None
        } else {
            person.attribute(name)
        }
    };
    let username = field("username")
        .or(field("email"))
        .unwrap_or_else(|| id.to_string().into());
    let active = match person.status_once_started(view.now) {
        Status::Pending => None,
        Status::Active => Some(true),
        _ => Some(person.is_active(view.now)),
    };
    let mut user = json!({
        "schemas": [USER],
        "id": id,
        "externalId": field("external_id"),
        "userName": username,
        "displayName": field("name"),
        "active": active,
        "emails": work_item(field("email").as_deref()),
        "phoneNumbers": work_item(field("phone").as_deref()),
        "groups": render_groups(view, &person, base),
        "meta": {
            "resourceType": "User",
            "created": person.membership?.joined_at,
            "location": format!("{base}/Users/{id}"),
        },
    });
    for (path, key) in CUSTOM {
        let Some(value) = field(key) else { continue };
        let mut slot = &mut user;
        for step in path {
            slot = &mut slot[*step];
        }
        *slot = value.into();
    }
    if user.get(ENTERPRISE).is_some() {
        user["schemas"] = json!([USER, ENTERPRISE]);
    }
    Some(without_empties(user))
}

/// A person's one address or phone number, as SCIM's list of them.
fn work_item(value: Option<&str>) -> Value {
    match value {
        Some(value) => json!([{ "value": value, "type": "work" }]),
        None => Value::Null,
    }
}

fn render_groups(view: &View, person: &Subject, base: &str) -> Vec<Value> {
    let mut groups = Vec::new();
    for id in person.index().groups.iter() {
        if let Some(group) = view.tenant.groups.get(*id)
            && view.sees_group(group)
        {
            groups.push(json!({
                "value": group.id,
                "$ref": format!("{base}/Groups/{}", group.id),
                "display": group.name,
            }));
        }
    }
    groups
}

/// A person has one address and one phone number: the primary, else the one for work, else the
/// first.
fn preferred_value(user: &Value, name: &str) -> Result<Option<String>> {
    let all = items(member(user, name));
    let primary = all
        .iter()
        .find(|item| boolean(member(item, "primary")) == Some(true));
    let work = all.iter().find(|item| member(item, "type") == "work");
    match primary.or(work).or(all.first()) {
        Some(item) => string(item, "value"),
        None => Ok(None),
    }
}

/// Every mapped attribute; an empty text where the representation has none.
fn read(user: &Value) -> Result<PersonEdit> {
    let username = required_string(user, "userName")?;
    let email = match preferred_value(user, "emails")? {
        Some(email) => email,
        // A username that is an address serves as one.
        None => text::email(&username).map(String::from).unwrap_or_default(),
    };
    let mut edit = PersonEdit {
        email: Some(email),
        username: Some(username),
        name: Some(string(user, "displayName")?.unwrap_or_default()),
        phone: Some(preferred_value(user, "phoneNumbers")?.unwrap_or_default()),
        external_id: Some(string(user, "externalId")?.unwrap_or_default()),
        ..PersonEdit::default()
    };
    for (path, key) in CUSTOM {
        let (parents, name) = path.split_at(path.len() - 1);
        let mut parent = user;
        for step in parents {
            parent = member(parent, step);
        }
        let value = match parent {
            // Entra sends the manager's id alone, not as an object.
            Value::String(id) if key == "manager" => Some(id.clone()),
            _ => string(parent, name[0])?,
        };
        edit.fields.insert(key.to_owned(), value);
    }
    Ok(edit)
}

/// Only what differs is written, so that a key with hidden fields can still save the others.
fn difference(mut wanted: PersonEdit, current: &PersonEdit) -> PersonEdit {
    let address_changes = wanted.email != current.email;
    if !address_changes {
        wanted.email = None;
    }
    // Someone without a username goes by their address, and must keep that name when the address
    // changes.
    if !address_changes && wanted.username == current.username {
        wanted.username = None;
    }
    for (slot, old) in [
        (&mut wanted.name, &current.name),
        (&mut wanted.phone, &current.phone),
        (&mut wanted.external_id, &current.external_id),
    ] {
        if *slot == *old {
            *slot = None;
        }
    }
    wanted
        .fields
        .retain(|key, value| current.fields.get(key) != Some(value));
    wanted
}

/// The display name that a provider means when it sends only the parts.
fn name_from_parts(edit: &PersonEdit) -> String {
    if let Some(Some(full_name)) = edit.fields.get("full_name") {
        return full_name.clone();
    }
    let mut parts = Vec::new();
    for key in ["first_name", "last_name"] {
        if let Some(Some(part)) = edit.fields.get(key) {
            parts.push(part.as_str());
        }
    }
    parts.join(" ")
}

fn read_status(user: &Value) -> Result<Option<Status>> {
    let active = member(user, "active");
    if active.is_null() {
        return Ok(None);
    }
    if active == UNDECIDED {
        return Ok(Some(Status::Pending));
    }
    match boolean(active) {
        Some(true) => Ok(Some(Status::Active)),
        Some(false) => Ok(Some(Status::Inactive)),
        None => Err(fault(
            "invalidValue",
            "\u{201c}active\u{201d} must be true or false.",
        )),
    }
}

fn save(draft: &mut Draft, existing: Option<&Existing>, user: &Value) -> Result<Id> {
    let status = read_status(user)?;
    let mut wanted = read(user)?;
    // A PATCH that removed the display name leaves it as null, and means it.
    if find_member(user, "displayName").is_none()
        && existing.is_none_or(|existing| existing.document.get("displayName").is_some())
    {
        wanted.name = Some(name_from_parts(&wanted));
    }
    let Some(existing) = existing else {
        let id = create(draft, wanted)?;
        set_status(draft, id, Some(status.unwrap_or(Status::Active)))?;
        return Ok(id);
    };
    let edit = difference(wanted, &read(&existing.document)?);
    person::edit_one(draft, existing.id, &edit)?;
    set_status(draft, existing.id, status)?;
    Ok(existing.id)
}

fn set_status(draft: &mut Draft, id: Id, wanted: Option<Status>) -> Result<()> {
    let in_several_organisations = draft.directory().tenants_of(id).count() > 1;
    let current = draft.subject(id)?.status(draft.now());
    let Some(wanted) = wanted else {
        return Ok(());
    };
    match wanted {
        _ if wanted == current => {}
        Status::Inactive if current == Status::Suspended => {}
        // A superadmin reads as active whatever their membership says, so this only repeats what
        // was read.
        Status::Active if draft.subject(id)?.is_active(draft.now()) => {}
        Status::Inactive if in_several_organisations => {
            life_cycle::set_status(draft, id, Status::Suspended)?
        }
        _ => life_cycle::set_status(draft, id, wanted)?,
    }
    if wanted == Status::Inactive {
        life_cycle::require_access_ended(draft, id)?;
    }
    Ok(())
}

/// The deleted person, if the caller sees one, who has this username, address or external id.
fn find_deleted<'a>(view: &View<'a>, edit: &PersonEdit) -> Option<Subject<'a>> {
    let mut candidates = Vec::new();
    for login in [&edit.username, &edit.email].into_iter().flatten() {
        if let Some(person) = view.directory.with_login(login) {
            candidates.push(person.id);
        }
    }
    if let Some(external_id) = &edit.external_id {
        candidates.extend(view.tenant.with_external_id(external_id));
    }
    for id in candidates {
        let person = view.subject(id);
        if person.deleted_at().is_some() && view.visibility(&person).is_some() {
            return Some(person);
        }
    }
    None
}

/// Someone who was deleted comes back under their old id, without the access that they had.
fn create(draft: &mut Draft, mut edit: PersonEdit) -> Result<Id> {
    let view = draft.view()?;
    for slot in [
        &mut edit.email,
        &mut edit.name,
        &mut edit.phone,
        &mut edit.external_id,
    ] {
        slot.take_if(|value| value.is_empty());
    }
    edit.fields.retain(|_, value| value.is_some());
    let Some(person) = find_deleted(&view, &edit) else {
        return person::create(draft, &edit, Status::Active);
    };
    life_cycle::restore_one(draft, person.id)?;
    grants::take(draft, person.id, |grant| {
        grant.source != GrantSource::Automatic
    })?;
    for id in person.index().groups.iter() {
        if let Some(group) = view.tenant.groups.get(*id) {
            groups::set_member(draft, group, person.id, false)?;
        }
    }
    person::edit_one(draft, person.id, &edit)?;
    Ok(person.id)
}

/// A provider cannot name a successor, so projects go to the organisation's owner.
fn delete(draft: &mut Draft, id: Id) -> Result<()> {
    life_cycle::delete_one(draft, id, Some(draft.view()?.tenant.org.owner_id))?;
    life_cycle::require_access_ended(draft, id)
}
