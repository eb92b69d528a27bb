//! People as SCIM Users.

use rolebook_directory::{
    Draft, Id, Result, View,
    records::{Source, Status},
    roster::SortKey,
    text,
};
use rolebook_operations::{
    access::{grants, groups},
    people::{life_cycle, listing::ListPeople, person, person::PersonEdit},
};
use serde_json::{Value, json};

use super::{
    attributes::{boolean, fault, items, member, string, without_empties},
    resource::Resource,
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

fn look_up(view: &View, attribute: &str, value: &str) -> Option<Option<Id>> {
    match attribute {
        "username" => Some(view.directory.with_login(value).map(|person| person.id)),
        "externalid" => Some(view.tenant.with_external_id(value)),
        "id" => Some(Id::parse(value)),
        _ => None,
    }
}

fn render(view: &View, id: Id, base: &str) -> Option<Value> {
    let person = view.subject(id);
    let hidden = view
        .visibility(&person)
        .filter(|_| person.deleted_at().is_none())?;
    let field = |name: &str| person.attribute(name).filter(|_| !hidden.contains(&name));
    let single = |name: &str| {
        Vec::from_iter(field(name).map(|value| json!({ "value": value, "type": "work" })))
    };
    let groups = person
        .index()
        .groups
        .iter()
        .filter_map(|id| view.tenant.groups.get(*id))
        .filter(|group| view.sees_group(group));
    let status = person.status(view.now);
    let mut user = json!({
        "schemas": [USER],
        "id": id,
        "externalId": field("external_id"),
        "userName": field("username").or(field("email")).unwrap_or_else(|| id.to_string().into()),
        "displayName": field("name"),
        "active": (status != Status::Pending).then(|| status == Status::Active || person.is_active(view.now)),
        "emails": single("email"),
        "phoneNumbers": single("phone"),
        "groups": Vec::from_iter(groups.map(|group| json!({ "value": group.id, "$ref": format!("{base}/Groups/{}", group.id), "display": group.name }))),
        "meta": { "resourceType": "User", "created": person.membership?.joined_at, "location": format!("{base}/Users/{id}") },
    });
    for (path, value) in CUSTOM
        .iter()
        .filter_map(|(path, key)| Some((path, field(key)?)))
    {
        *path
            .iter()
            .fold(&mut user, |parent, step| &mut parent[step]) = value.into();
    }
    if user.get(ENTERPRISE).is_some() {
        user["schemas"] = json!([USER, ENTERPRISE]);
    }
    Some(without_empties(user))
}

/// Every mapped attribute; an empty text where the representation has none.
fn read(user: &Value) -> Result<PersonEdit> {
    // A person has one address and one phone number: the primary, else the one for work, else the
    // first.
    let one_of = |name: &str| {
        let all = items(member(user, name));
        let primary = all
            .iter()
            .find(|item| boolean(member(item, "primary")) == Some(true));
        primary
            .or(all.iter().find(|item| member(item, "type") == "work"))
            .or(all.first())
            .map_or(Ok(None), |item| string(item, "value"))
    };
    let username = string(user, "userName")?
        .ok_or_else(|| fault("invalidValue", "\u{201c}userName\u{201d} is required."))?;
    let mut edit = PersonEdit {
        email: Some(
            one_of("emails")?
                .or_else(|| text::email(&username).ok().map(String::from))
                .unwrap_or_default(),
        ),
        username: Some(username),
        name: Some(string(user, "displayName")?.unwrap_or_default()),
        phone: Some(one_of("phoneNumbers")?.unwrap_or_default()),
        external_id: Some(string(user, "externalId")?.unwrap_or_default()),
        ..PersonEdit::default()
    };
    for (path, key) in CUSTOM {
        let (parents, name) = path.split_at(path.len() - 1);
        let parent = parents
            .iter()
            .fold(user, |parent, step| member(parent, step));
        // Entra sends the manager's id alone, not as an object.
        let bare = parent
            .as_str()
            .filter(|_| key == "manager")
            .map(str::to_owned);
        edit.fields
            .insert(key.to_owned(), bare.or(string(parent, name[0])?));
    }
    Ok(edit)
}

/// Only what differs is written, so that a key with hidden fields can still save the others.
fn difference(mut wanted: PersonEdit, current: &PersonEdit) -> PersonEdit {
    let address_changes = wanted.email != current.email;
    wanted
        .email
        .take_if(|email| Some(&*email) == current.email.as_ref());
    // Someone without a username goes by their address, and must keep that name when the address
    // changes.
    wanted
        .username
        .take_if(|username| Some(&*username) == current.username.as_ref() && !address_changes);
    for (slot, old) in [
        (&mut wanted.name, &current.name),
        (&mut wanted.phone, &current.phone),
        (&mut wanted.external_id, &current.external_id),
    ] {
        slot.take_if(|value| Some(&*value) == old.as_ref());
    }
    wanted
        .fields
        .retain(|key, value| current.fields.get(key) != Some(value));
    wanted
}

/// The display name that a provider means when it sends only the parts.
fn name_from_parts(edit: &PersonEdit) -> String {
    let part = |key: &str| edit.fields.get(key).cloned().flatten();
    part("full_name").unwrap_or_else(|| {
        [part("first_name"), part("last_name")]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" ")
    })
}

fn save(draft: &mut Draft, current: Option<(Id, &Value)>, user: &Value) -> Result<Id> {
    let status = match member(user, "active") {
        Value::Null => None,
        given if given == UNDECIDED => Some(Status::Pending),
        given => match boolean(given).ok_or_else(|| {
            fault(
                "invalidValue",
                "\u{201c}active\u{201d} must be true or false.",
            )
        })? {
            true => Some(Status::Active),
            false => Some(Status::Inactive),
        },
    };
    let mut wanted = read(user)?;
    // A PATCH that removed the display name leaves it as null, and means it.
    if user.as_object().is_some_and(|user| {
        !user
            .keys()
            .any(|key| key.eq_ignore_ascii_case("displayName"))
    }) && current.is_none_or(|(_, old)| old.get("displayName").is_some())
    {
        wanted.name = Some(name_from_parts(&wanted));
    }
    let id = match current {
        Some((id, old)) => {
            person::edit_one(draft, id, &difference(wanted, &read(old)?)).map(|()| id)?
        }
        None => create(draft, wanted)?,
    };
    let shared = draft.directory().tenants_of(id).count() > 1;
    match (
        draft.subject(id)?.status(draft.now()),
        status.or(current.is_none().then_some(Status::Active)),
    ) {
        (Status::Suspended, Some(Status::Inactive)) | (_, None) => {}
        (now, Some(wanted)) if now == wanted => {}
        // A superadmin reads as active whatever their membership says, so this only repeats what
        // was read.
        (_, Some(Status::Active)) if draft.subject(id)?.is_active(draft.now()) => {}
        (_, Some(Status::Inactive)) if shared => {
            life_cycle::set_status(draft, id, Status::Suspended)?
        }
        (_, Some(wanted)) => life_cycle::set_status(draft, id, wanted)?,
    }
    if status == Some(Status::Inactive) {
        life_cycle::require_access_ended(draft, id)?;
    }
    Ok(id)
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
    let by_login = [&edit.username, &edit.email]
        .into_iter()
        .flatten()
        .filter_map(|login| view.directory.with_login(login))
        .map(|person| person.id);
    let mut known = by_login
        .chain(
            edit.external_id
                .as_deref()
                .and_then(|id| view.tenant.with_external_id(id)),
        )
        .map(|id| view.subject(id));
    let Some(person) =
        known.find(|person| person.deleted_at().is_some() && view.visibility(person).is_some())
    else {
        return person::create(draft, &edit, Status::Active);
    };
    life_cycle::restore_one(draft, person.id)?;
    grants::take(draft, person.id, |grant| grant.source != Source::Automatic)?;
    for group in person
        .index()
        .groups
        .iter()
        .filter_map(|id| view.tenant.groups.get(*id))
    {
        groups::set_member(draft, group, person.id, false)?;
    }
    person::edit_one(draft, person.id, &edit).map(|()| person.id)
}

/// A provider cannot name a successor, so projects go to the organisation's owner.
fn delete(draft: &mut Draft, id: Id) -> Result<()> {
    life_cycle::delete_one(draft, id, Some(draft.view()?.tenant.org.owner_id))?;
    life_cycle::require_access_ended(draft, id)
}
