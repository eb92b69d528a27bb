//! Showing, creating and editing one person.

use std::collections::BTreeMap;

use rolebook_directory::{
    Draft, Error, Id, Ref, Result, Time, View,
    access::{BuiltinPermission, HiddenFields, MEMBER, Subject},
    label_without, may_set_credentials,
    records::{Membership, Person, Status},
    roster::{listed, rank},
    text,
    text::BUILT_IN_FIELDS,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, Nothing, Who,
    access::grants::{HoldingView, RoleRef},
    common::edit_text,
    install::organisations,
    people::life_cycle,
};

const MAX_FIELDS: usize = 100;
const MAX_PROJECT_PILLS: usize = 8;

/// A person within one organisation. A hidden field is null, and named in `hidden_fields`.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Person")]
pub struct PersonView {
    pub id: Id,
    /// What to call them: the name, else the address, else the username.
    pub label: String,
    pub email: Option<String>,
    pub username: Option<String>,
    pub name: Option<String>,
    pub phone: Option<String>,
    pub external_id: Option<String>,
    pub status: Status,
    pub superadmin: bool,
    pub fields: BTreeMap<String, String>,
    pub groups: Vec<String>,
    /// Their strongest role.
    pub role: RoleRef,
    /// They hold a role on the whole organisation.
    pub all_projects: bool,
    /// The first few of `project_count`.
    pub projects: Vec<Ref>,
    pub project_count: usize,
    pub is_you: bool,
    pub has_password: bool,
    pub two_factor: bool,
    pub joined_at: Time,
    pub last_sign_in_at: Option<Time>,
    /// When a scheduled offboarding takes effect.
    pub leaves_at: Option<Time>,
    pub deleted_at: Option<Time>,
    pub erased: bool,
    pub hidden_fields: Vec<String>,
    /// Send this with an edit, to be told if someone else got there first.
    pub version: u64,
}

fn version(person: &Subject) -> u64 {
    person
        .person
        .map_or(0, |p| p.version)
        .max(person.membership.map_or(0, |m| m.version))
}

impl PersonView {
    pub fn of(view: &View, person: &Subject, hidden: &[&str]) -> Self {
        let field = |name| {
            person
                .attribute(name)
                .filter(|_| !hidden.contains(&name))
                .map(String::from)
        };
        let custom = person
            .membership
            .iter()
            .flat_map(|membership| membership.fields.iter());
        let groups = person
            .index()
            .groups
            .iter()
            .filter_map(|id| view.tenant.groups.get(*id));
        let mut groups: Vec<_> = groups
            .filter(|g| view.is_me(person.id) || view.sees_group(g))
            .map(|g| g.name.to_string())
            .collect();
        groups.sort();
        let holdings: Vec<_> = listed(view, person).collect();
        let mut projects: Vec<Id> = holdings
            .iter()
            .filter_map(|holding| holding.project)
            .collect();
        projects.sort_unstable();
        projects.dedup();
        let strongest = holdings
            .iter()
            .min_by_key(|holding| rank(holding))
            .map(|holding| holding.role);
        Self {
            id: person.id,
            label: label_without(person, hidden),
            email: field("email"),
            username: field("username"),
            name: field("name"),
            phone: field("phone"),
            external_id: field("external_id"),
            status: person.status(view.now),
            superadmin: person.is_superadmin(),
            fields: custom
                .filter(|(key, _)| !hidden.contains(key))
                .map(|(key, value)| (key.into(), value.into()))
                .collect(),
            groups,
            role: RoleRef::of(strongest.unwrap_or(view.tenant.catalogue().built_in(MEMBER))),
            all_projects: holdings.iter().any(|holding| holding.project.is_none()),
            projects: projects
                .iter()
                .take(MAX_PROJECT_PILLS)
                .map(|id| view.reference(*id))
                .collect(),
            project_count: projects.len(),
            is_you: view.is_me(person.id),
            has_password: person.person.is_some_and(|p| p.password_set_at.is_some()),
            two_factor: person.person.is_some_and(|p| p.two_factor_since.is_some()),
            joined_at: person
                .membership
                .map_or(view.now, |membership| membership.joined_at),
            last_sign_in_at: view.last_sign_in(person, hidden),
            leaves_at: person.membership.and_then(|membership| membership.ends_at),
            deleted_at: person.deleted_at(),
            erased: person.person.is_some_and(|p| p.erased),
            hidden_fields: hidden.iter().map(|field| (*field).to_owned()).collect(),
            version: version(person),
        }
    }

    /// The person as the draft leaves them. Of someone whom the actor may not read, every field is
    /// withheld.
    pub fn after(draft: &mut Draft, id: Id) -> Result<Self> {
        let view = draft.view_after()?;
        let person = view.subject(id);
        let custom = person
            .membership
            .iter()
            .flat_map(|membership| membership.fields.iter())
            .map(|(key, _)| key);
        let everything = || {
            [
                "email",
                "username",
                "name",
                "phone",
                "external_id",
                "last_sign_in",
            ]
            .into_iter()
            .chain(custom)
            .collect()
        };
        Ok(Self::of(
            &view,
            &person,
            &view.visibility_or_self(&person).unwrap_or_else(everything),
        ))
    }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct PersonDetail {
    #[serde(flatten)]
    pub person: PersonView,
    /// Every role on record, with where it comes from.
    pub access: Vec<HoldingView>,
    pub member_of: Vec<Ref>,
    pub owned_projects: Vec<Ref>,
    pub actions: PersonActions,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct PersonActions {
    pub edit: Action,
    /// Changing the e-mail or password, a reset link, an invitation, resetting two-factor.
    pub credentials: Action,
    pub change_access: Action,
    pub suspend: Action,
    pub activate: Action,
    pub deactivate: Action,
    pub offboard: Action,
    pub delete: Action,
    pub restore: Action,
    pub erase: Action,
    pub promote: Action,
    pub demote: Action,
    pub transfer_ownership: Action,
}

pub fn show(view: &View, input: Who) -> Result<PersonDetail> {
    let person = view.find_person(&input.who)?;
    let hidden = view.visibility_or_self(&person).unwrap_or_default();
    let visible = |ids: &[Id], seen: &dyn Fn(Id) -> bool| {
        ids.iter()
            .filter(|id| seen(**id))
            .map(|id| view.reference(*id))
            .collect()
    };
    Ok(PersonDetail {
        person: PersonView::of(view, &person, &hidden),
        access: HoldingView::all(view, &person),
        member_of: visible(&person.index().groups, &|id| {
            view.is_me(person.id) || view.sees_holder(id)
        }),
        owned_projects: visible(&person.index().owned_projects, &|id| {
            view.sees_scope(Some(id))
        }),
        actions: actions(view, &person),
    })
}

fn actions(view: &View, person: &Subject) -> PersonActions {
    let (id, status) = (person.id, person.status(view.now));
    let unless =
        |already: bool, state: &str, change: &dyn Fn(&mut Draft) -> Result<()>| match already {
            true => Err::<(), _>(Error::refused(format!("This person is {state}."))).into(),
            false => Action::tried(view.cx, change),
        };
    let set = |to: Status| {
        unless(status == to, &format!("{} already", to.word()), &|draft| {
            life_cycle::set_status(draft, id, to)
        })
    };
    let editable = view
        .on_person(BuiltinPermission::UserUpdate, person)
        .ok_or_else(|| BuiltinPermission::UserUpdate.lacking());
    let editable = editable
        .and_then(|_| view.require_no_stronger(person))
        .and_then(|()| life_cycle::require_present(view, person));
    let own = |what: &str| {
        if view.is_me(id) {
            Err(Error::refused(format!(
                "You cannot change your own {what}."
            )))
        } else {
            Ok(())
        }
    };
    PersonActions {
        edit: editable.clone().into(),
        credentials: own("credentials here; use My account")
            .and(editable)
            .and_then(|()| may_set_credentials(view, person))
            .into(),
        change_access: own("roles")
            .and_then(|()| view.require(BuiltinPermission::GrantManage))
            .and_then(|()| life_cycle::require_present(view, person))
            .into(),
        suspend: set(Status::Suspended),
        activate: set(Status::Active),
        deactivate: set(Status::Inactive),
        offboard: set(Status::Inactive),
        delete: unless(status == Status::Deleted, "deleted already", &|draft| {
            life_cycle::delete_one(draft, id, Some(view.tenant.org.owner_id))
        }),
        restore: unless(status != Status::Deleted, "not deleted", &|draft| {
            life_cycle::restore_one(draft, id)
        }),
        erase: crate::people::erasure::may_erase(view, person).into(),
        promote: unless(person.is_superadmin(), "a superadmin already", &|draft| {
            life_cycle::set_superadmin(draft, id, true)
        }),
        demote: unless(!person.is_superadmin(), "not a superadmin", &|draft| {
            life_cycle::set_superadmin(draft, id, false)
        }),
        transfer_ownership: unless(
            view.tenant.org.owner_id == id,
            "the owner already",
            &|draft| organisations::hand_over(draft, id),
        ),
    }
}

/// What is left out stays as it is; an empty text clears a field.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
pub struct PersonEdit {
    pub email: Option<String>,
    pub username: Option<String>,
    /// The display name.
    pub name: Option<String>,
    pub phone: Option<String>,
    /// The id that another system knows them by.
    pub external_id: Option<String>,
    /// Custom fields, such as region=north.
    #[serde(default)]
    pub fields: BTreeMap<String, Option<String>>,
}

impl PersonEdit {
    /// Validates each value and writes it into the two records.
    pub(crate) fn apply(&self, person: &mut Person, membership: &mut Membership) -> Result<()> {
        let login = |input: &str, check: fn(&str) -> Result<_>| {
            (!input.trim().is_empty()).then(|| check(input)).transpose()
        };
        if let Some(email) = &self.email {
            person.email = login(email, text::email)?;
        }
        if let Some(username) = &self.username {
            person.username = login(username, text::username)?;
        }
        if person.email.is_none() && person.username.is_none() {
            return Err(Error::invalid(
                "email",
                "A person needs an e-mail address or a username.",
            ));
        }
        edit_text(&mut person.name, "name", self.name.as_deref(), 200)?;
        edit_text(&mut person.phone, "phone", self.phone.as_deref(), 64)?;
        edit_text(
            &mut membership.external_id,
            "external_id",
            self.external_id.as_deref(),
            256,
        )?;
        for (key, value) in &self.fields {
            let value = text::optional(key, value.as_deref().unwrap_or_default(), 2000);
            membership.fields.set(
                text::field_key(key)?,
                value.map_err(|error| error.at(&format!("fields.{key}")))?,
            );
            // The edit may go on to clear every field that there was, and no more.
            if membership.fields.iter().len() > 2 * MAX_FIELDS {
                break;
            }
        }
        if membership.fields.iter().len() > MAX_FIELDS {
            return Err(Error::invalid(
                "fields",
                format!("A person can have {MAX_FIELDS} custom fields at most."),
            ));
        }
        Ok(())
    }

    /// Refused before any comparison: "nothing changed" would confirm a guess at a hidden value.
    pub(crate) fn require_unhidden(
        &self,
        view: &View,
        own: BuiltinPermission,
        person: &Subject,
    ) -> Result<()> {
        if view.is_admin() {
            return Ok(());
        }
        let hidden: HiddenFields = [own, BuiltinPermission::UserRead]
            .into_iter()
            .filter_map(|own| view.on_person(own, person))
            .flatten()
            .collect();
        let built_in = [
            ("email", &self.email),
            ("username", &self.username),
            ("name", &self.name),
            ("phone", &self.phone),
            ("external_id", &self.external_id),
        ];
        let custom: Vec<_> = self
            .fields
            .keys()
            .filter_map(|key| text::field_key(key).ok())
            .collect();
        let written = built_in
            .iter()
            .filter(|(_, value)| value.is_some())
            .map(|(field, _)| *field);
        view.refuse_hidden(
            &hidden,
            written.chain(custom.iter().map(|key| key.as_str())),
        )
    }
}

/// The two records of someone new to `org`, checked but not yet put.
pub(crate) fn newcomer(
    draft: &mut Draft,
    org_id: Id,
    edit: &PersonEdit,
    status: Status,
) -> Result<(Person, Membership)> {
    let (id, now) = (draft.new_id(), draft.now());
    let mut person = Person {
        id,
        status,
        created_at: now,
        ..Person::default()
    };
    let mut membership = Membership {
        person_id: id,
        org_id,
        joined_at: now,
        ..Membership::default()
    };
    edit.apply(&mut person, &mut membership)?;
    Ok((person, membership))
}

pub fn create(draft: &mut Draft, edit: &PersonEdit, status: Status) -> Result<Id> {
    let view = draft.view()?;
    view.require(BuiltinPermission::UserCreate)?;
    let (person, membership) = newcomer(draft, view.tenant.id(), edit, status)?;
    let id = person.id;
    refuse_before_conflicts(&view, edit, &person, &membership)?;
    draft.put(person)?;
    draft.put(membership)?;
    Ok(id)
}

/// A conflict would tell someone who may not see addresses that this one is taken.
pub(crate) fn refuse_before_conflicts(
    view: &View,
    edit: &PersonEdit,
    person: &Person,
    membership: &Membership,
) -> Result<()> {
    let mut newcomer = view.subject(person.id);
    (newcomer.person, newcomer.membership) = (Some(person), Some(membership));
    edit.require_unhidden(view, BuiltinPermission::UserCreate, &newcomer)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdatePerson {
    pub who: String,
    #[serde(flatten)]
    pub edit: PersonEdit,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn update(draft: &mut Draft, input: UpdatePerson) -> Result<PersonView> {
    let view = draft.view()?;
    let person = view.find_person(&input.who)?;
    view.require(BuiltinPermission::UserUpdate)?;
    life_cycle::require_present(&view, &person)?;
    let current = || {
        PersonView::of(
            &view,
            &person,
            &view.visibility_or_self(&person).unwrap_or_default(),
        )
    };
    Draft::expect_version(input.version, version(&person), current)?;
    edit_one(draft, person.id, &input.edit)?;
    PersonView::after(draft, person.id)
}

pub fn edit_one(draft: &mut Draft, id: Id, edit: &PersonEdit) -> Result<()> {
    let view = draft.view()?;
    edit.require_unhidden(&view, BuiltinPermission::UserUpdate, &view.subject(id))?;
    let mut membership = draft
        .subject(id)?
        .membership
        .cloned()
        .ok_or_else(|| Error::not_found("The person", id))?;
    let mut person = draft.person(id)?;
    edit.apply(&mut person, &mut membership)?;
    draft.put(person)?;
    draft.put(membership)
}

/// Records that a password was set. The engine stores its hash in the same transaction.
pub fn stamp_password(draft: &mut Draft, id: Id) -> Result<()> {
    let mut person = draft.person(id)?;
    person.password_set_at = Some(draft.now().later_than(person.password_set_at));
    draft.put(person)
}

/// Finds someone whose credentials the actor may set from the admin side.
pub fn find_for_credentials<'a>(view: &View<'a>, who: &str) -> Result<Subject<'a>> {
    let person = view.find_person(who)?;
    view.on_person(BuiltinPermission::UserUpdate, &person)
        .ok_or_else(|| BuiltinPermission::UserUpdate.lacking())?;
    if view.is_me(person.id) {
        return Err(Error::refused(
            "Change your own credentials under My account.",
        ));
    }
    life_cycle::require_present(view, &person)?;
    may_set_credentials(view, &person)?;
    Ok(person)
}

pub fn reset_two_factor(draft: &mut Draft, input: Who) -> Result<PersonView> {
    let id = find_for_credentials(&draft.view()?, &input.who)?.id;
    draft.put(Person {
        two_factor_since: None,
        ..draft.person(id)?
    })?;
    PersonView::after(draft, id)
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct FieldNames {
    pub built_in: Vec<String>,
    /// The custom fields in use among the people whom the caller sees.
    pub custom: Vec<String>,
}

pub fn field_names(view: &View, _: Nothing) -> Result<FieldNames> {
    view.require(BuiltinPermission::UserRead)?;
    let mut custom = std::collections::BTreeSet::new();
    for person in view.directory.members(view.tenant) {
        if let Some(membership) = person.membership
            && membership
                .fields
                .iter()
                .any(|(key, _)| !custom.contains(key))
            && let Some(hidden) = view.visibility(&person)
        {
            custom.extend(
                membership
                    .fields
                    .iter()
                    .map(|(key, _)| key)
                    .filter(|key| !hidden.contains(key)),
            );
        }
    }
    let built_in = BUILT_IN_FIELDS
        .into_iter()
        .filter(|field| !matches!(*field, "handle" | "groups"));
    Ok(FieldNames {
        built_in: built_in.map(str::to_owned).collect(),
        custom: custom.into_iter().map(str::to_owned).collect(),
    })
}
