//! People as SCIM Users.

use rolebook_directory::{
    Draft, Id, Result, View, access::Subject, records::Status, roster::SortKey, text,
};
use rolebook_operations::{
    people::{life_cycle, listing::ListPeople, person::PersonEdit},
    reconcile::{
        reconciler::{self, Claim, StatedPerson, Statement},
        sources,
    },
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
    patchable,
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
        "externalid" => {
            let source = view
                .cx
                .actor
                .id()
                .and_then(|client| view.tenant.source_of(client));
            let linked = source.and_then(|source| view.tenant.links.person(source.id, value));
            Lookup::Indexed(linked.or_else(|| view.tenant.with_external_id(value)))
        }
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
    let external_id =
        sources::external_id_for_client(view, &person).filter(|_| !hidden.contains(&"external_id"));
    let mut user = json!({
        "schemas": [USER],
        "id": id,
        "externalId": external_id,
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
    for id in view.tenant.groups_of(person.id) {
        if let Some(group) = view.tenant.groups.get(id)
            && view.sees_group(group)
        {
            let is_direct = person.index().groups.contains(&id);
            groups.push(json!({
                "value": group.id,
                "$ref": format!("{base}/Groups/{}", group.id),
                "display": group.name,
            "type": if is_direct { "direct" } else { "indirect" },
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

/// Only what differs is stated, so that a key with hidden fields can still save the others.
fn difference(mut wanted: PersonEdit, current: &PersonEdit) -> PersonEdit {
    for (slot, old) in [
        (&mut wanted.email, &current.email),
        (&mut wanted.username, &current.username),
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

/// An address that is the user name changes with it.
fn follow_username(wanted: &mut PersonEdit, current: &PersonEdit) {
    let folded = |login: &Option<String>| login.as_deref().map(text::fold);
    if wanted.email == current.email
        && folded(&current.email) == folded(&current.username)
        && folded(&wanted.username) != folded(&current.username)
        && wanted
            .username
            .as_deref()
            .is_some_and(|name| text::email(name).is_ok())
    {
        wanted.email.clone_from(&wanted.username);
    }
}

/// Repeating that someone is blocked would make the block this client's too.
fn patchable(_: &View, existing: &Existing) -> Value {
    let mut user = existing.document.clone();
    if let Some(members) = user.as_object_mut() {
        members.shift_remove("active");
    }
    user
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

fn save(draft: &mut Draft, existing: Option<&Existing>, user: &Value) -> Result<Result<Id>> {
    let status = read_status(user)?;
    let mut wanted = read(user)?;
    // A PATCH that removed the display name leaves it as null, and means it.
    if find_member(user, "displayName").is_none()
        && existing.is_none_or(|existing| existing.document.get("displayName").is_some())
    {
        wanted.name = Some(name_from_parts(&wanted));
    }
    let stated = match existing {
        Some(existing) => known_person(draft, existing, wanted, status)?,
        None => newcomer(wanted, status),
    };
    let statement = Statement {
        source: Some(sources::of_client(draft)?),
        people: vec![stated],
        ..Statement::default()
    };
    let saved = reconciler::reconcile_one(draft, &statement)?;
    if let (Ok(id), Some(Status::Inactive)) = (&saved, status) {
        life_cycle::require_access_ended(draft, *id)?;
    }
    Ok(saved)
}

fn newcomer(mut values: PersonEdit, status: Option<Status>) -> StatedPerson {
    for slot in [
        &mut values.email,
        &mut values.name,
        &mut values.phone,
        &mut values.external_id,
    ] {
        slot.take_if(|value| value.is_empty());
    }
    values.fields.retain(|_, value| value.is_some());
    StatedPerson {
        claim: Claim::New,
        values,
        status: status.or(Some(Status::Active)),
        ..StatedPerson::default()
    }
}

fn known_person(
    draft: &Draft,
    existing: &Existing,
    mut wanted: PersonEdit,
    mut status: Option<Status>,
) -> Result<StatedPerson> {
    let current = read(&existing.document)?;
    if !existing.is_stated_whole {
        follow_username(&mut wanted, &current);
    }
    let username = wanted.username.clone();
    let mut values = difference(wanted, &current);
    // A user name follows its address, unless it is stated too or is all that they have left.
    if values
        .email
        .as_ref()
        .is_some_and(|email| email.is_empty() || existing.is_stated_whole)
    {
        values.username = username;
    }
    // Someone who belongs to another organisation too has not left for good.
    if status == Some(Status::Inactive) && draft.directory().tenants_of(existing.id).count() > 1 {
        status = Some(Status::Suspended);
    }
    Ok(StatedPerson {
        claim: Claim::Is(existing.id),
        values,
        status,
        ..StatedPerson::default()
    })
}

/// A provider cannot name a successor, so projects go to the organisation's owner.
fn delete(draft: &mut Draft, id: Id) -> Result<()> {
    sources::require_clients_own(&draft.view()?, id)?;
    life_cycle::delete_one(draft, id, Some(draft.view()?.tenant.org.owner_id))?;
    life_cycle::require_access_ended(draft, id)
}
