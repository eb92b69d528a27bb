//! Access as code: making the directory match a description.

mod description;
mod spec;

use foldhash::HashSet;
use indexmap::IndexSet;
use rolebook_directory::{
    Actor, Code, Context, Draft, Error, HeldGrant, Id, ProjectId, Result, Text, View,
    access::{BuiltinPermission, BuiltinRole},
    guards::{check_role, require_grantable, require_not_deleted},
    records::{GrantSource, Group, Offer, Project, Role},
    text,
};

use self::spec::is_managed;
pub use self::{
    description::describe,
    spec::{GrantSpec, GroupSpec, ProjectSpec, RoleSpec, Spec},
};
use crate::access::{
    grants::{self, Access},
    groups, permissions,
    projects::{self, ProjectEdit, new_project},
    roles::{self, RoleEdit},
};

/// Runs `step` on each entry of a section. An error says which, so that the engine can give its
/// line.
fn each<T>(
    section: &str,
    entries: &Option<Vec<T>>,
    mut step: impl FnMut(&T) -> Result<()>,
) -> Result<()> {
    for (index, entry) in entries.iter().flatten().enumerate() {
        if let Err(error) = step(entry) {
            return Err(error.with("section", section).with("index", index));
        }
    }
    Ok(())
}

/// The names of a section's entries, folded; a name that stands twice is an error.
fn names<T>(
    section: &str,
    entries: &Option<Vec<T>>,
    name: fn(&T) -> &String,
) -> Result<HashSet<Text>> {
    let mut names = HashSet::default();
    each(section, entries, |entry| {
        let name = name(entry);
        if !names.insert(text::fold(name)) {
            let message =
                format!("The {section} \u{201c}{name}\u{201d} is described twice. Keep one.");
            return Err(Error::new(Code::Invalid, message));
        }
        Ok(())
    })?;
    Ok(names)
}

/// What a file describes, which pruning keeps. The names are folded.
struct Described {
    permissions: HashSet<Text>,
    roles: HashSet<Text>,
    projects: HashSet<Text>,
    groups: HashSet<Text>,
    grants: HashSet<GrantKey>,
}

/// What tells one grant in a file from another.
#[derive(PartialEq, Eq, Hash)]
struct GrantKey {
    holder_id: Id,
    role: Text,
    project_id: Option<ProjectId>,
}

impl GrantKey {
    fn of(grant: &HeldGrant) -> Self {
        Self {
            holder_id: grant.holder_id,
            role: grant.role.clone(),
            project_id: grant.project_id,
        }
    }
}

/// With `prune`, also removes what the file does not describe, of the kinds that it manages.
pub fn apply(draft: &mut Draft, spec: &Spec, prune: bool) -> Result<()> {
    let view = draft.view()?;
    view.require(BuiltinPermission::RoleManage)?;
    let mut described = Described {
        permissions: names("permission", &spec.permission, |entry| &entry.name)?,
        roles: names("role", &spec.role, |entry| &entry.slug)?,
        projects: names("project", &spec.project, |entry| &entry.slug)?,
        groups: names("group", &spec.group, |entry| &entry.name)?,
        grants: HashSet::default(),
    };
    each("permission", &spec.permission, |entry| {
        permissions::register(draft, entry.clone())?;
        Ok(())
    })?;
    // All roles exist before any is filled in, so that they may name each other in any order.
    each("role", &spec.role, |entry| create_if_missing(draft, entry))?;
    each("role", &spec.role, |entry| apply_role(draft, entry))?;
    each("role", &spec.role, |entry| check_saved_role(draft, entry))?;
    each("project", &spec.project, |entry| {
        apply_project(draft, entry)
    })?;
    each("group", &spec.group, |entry| {
        apply_group(draft, entry, prune)
    })?;
    each("grant", &spec.grant, |entry| {
        described.grants.insert(apply_grant(draft, entry)?);
        Ok(())
    })?;
    if prune {
        prune_undescribed(draft, &view, spec, &described)?;
    }
    Ok(())
}

fn prune_undescribed(
    draft: &mut Draft,
    view: &View,
    spec: &Spec,
    described: &Described,
) -> Result<()> {
    let tenant = draft.tenant()?.clone();
    if spec.grant.is_some() {
        projects::remove_grants(draft, |grant| {
            is_managed(view, grant) && !described.grants.contains(&GrantKey::of(grant))
        })?;
    }
    if spec.group.is_some() {
        for group in tenant.groups.iter() {
            if !described.groups.contains(&text::fold(&group.name)) {
                groups::delete_one(draft, group)?;
            }
        }
    }
    let mut removed: Vec<&Project> = Vec::new();
    for project in tenant.projects.iter() {
        if spec.project.is_some() && !described.projects.contains(&text::fold(&project.slug)) {
            removed.push(project);
        }
    }
    projects::delete_all(draft, &removed)?;
    if spec.permission.is_some() || spec.role.is_some() {
        for role in tenant.roles.iter() {
            if !described.roles.contains(&text::fold(&role.slug)) {
                prune_role(draft, role)?;
            }
        }
        for permission in tenant.permissions.iter() {
            if !described
                .permissions
                .contains(&text::fold(&permission.name))
            {
                draft.remove(permission);
            }
        }
    }
    Ok(())
}

fn create_if_missing(draft: &mut Draft, entry: &RoleSpec) -> Result<()> {
    if draft.tenant()?.catalogue().role(&entry.slug).is_none() {
        roles::put_empty(draft, &entry.slug)?;
    }
    Ok(())
}

/// An entry describes the whole role, so what it leaves out is cleared; only the name, and the
/// visitor's description, stay.
fn apply_role(draft: &mut Draft, entry: &RoleSpec) -> Result<()> {
    let role = roles::editable(draft, &entry.slug)?;
    let mut description = entry.description.clone();
    if description.is_none() && role.slug != BuiltinRole::Visitor.slug() {
        description = Some(String::new());
    }
    let edit = RoleEdit {
        name: entry.name.clone(),
        description,
        notification_email: Some(entry.notification_email.clone().unwrap_or_default()),
        inherits: Some(entry.inherits.clone().unwrap_or_default()),
        may_assign: Some(entry.may_assign.clone().unwrap_or_default()),
        can_request: Some(entry.can_request.unwrap_or_default()),
        can_approve: Some(entry.can_approve.unwrap_or_default()),
        approver_for: Some(entry.approver_for.clone().unwrap_or_default()),
        rules: Some(entry.rule.clone().unwrap_or_default()),
    };
    edit.save(draft, role)
}

fn check_saved_role(draft: &Draft, entry: &RoleSpec) -> Result<()> {
    let catalogue = draft.tenant()?.catalogue();
    check_role(catalogue, &catalogue.find_role(&entry.slug)?.role)
}

fn prune_role(draft: &mut Draft, role: &Role) -> Result<()> {
    let holders = draft
        .tenant()?
        .grants()
        .filter(|grant| grant.role == role.slug)
        .count();
    if holders > 0 {
        let grants = text::count(holders, "grant", "grants");
        let message = format!(
            "The role \u{201c}{0}\u{201d} is not in the file but is in use, in {grants}. Add it, \
             or say what its holders get: rolebook role delete {0} --replacement ROLE.",
            role.slug
        );
        return Err(Error::new(Code::ReplacementRequired, message));
    }
    if role.slug == BuiltinRole::Visitor.slug() {
        draft.remove(role.clone());
        return Ok(());
    }
    roles::retire(draft, role, None)
}

fn apply_project(draft: &mut Draft, entry: &ProjectSpec) -> Result<()> {
    let mut project = match draft.tenant()?.projects.named(&entry.slug) {
        Some(known) => Project::clone(known),
        None => new_project(draft, &entry.slug)?,
    };
    let edit = ProjectEdit {
        name: entry.name.clone(),
        owner: entry.owner.clone(),
        default_role: Some(entry.default_role.clone().unwrap_or_default()),
        archived: Some(entry.archived.unwrap_or_default()),
    };
    edit.apply(draft, &mut project)?;
    draft.put(project)
}

fn apply_group(draft: &mut Draft, entry: &GroupSpec, prune: bool) -> Result<()> {
    let view = draft.view()?;
    let mut group = match draft.tenant()?.groups.named(&entry.name) {
        Some(known) => Group::clone(known),
        None => groups::new_group(draft, &entry.name)?,
    };
    group.description = text::optional(
        "description",
        entry.description.as_deref().unwrap_or_default(),
        1000,
    )?;
    draft.put(group.clone())?;
    let Some(named) = &entry.members else {
        return Ok(());
    };
    let mut members = IndexSet::new();
    for who in named {
        let person = view
            .find_person(who)
            .map_err(|error| suggest_person(&view, error, who))?;
        members.insert(person.id);
    }
    for &person in &members {
        if !view.tenant.holder(person).groups.contains(&group.id) {
            require_not_deleted(draft, group.org_id, person)
                .map_err(|error| error.at("members"))?;
        }
    }
    if prune {
        for person in view.tenant.members_of(group.id) {
            if !members.contains(&person) && view.subject(person).deleted_at().is_none() {
                groups::set_member(draft, &group, person, false)?;
            }
        }
    }
    for person in members {
        groups::set_member(draft, &group, person, true)?;
    }
    Ok(())
}

fn suggest_person(view: &View, error: Error, who: &str) -> Error {
    let known = view
        .directory
        .members(view.tenant)
        .filter_map(|member| member.person?.email.as_deref());
    if who.contains(':') {
        error.with("token", who)
    } else {
        error.suggest(who, known).with("token", who)
    }
}

fn apply_grant(draft: &mut Draft, entry: &GrantSpec) -> Result<GrantKey> {
    // The file may grant on what it has just made; its author is an admin, who sees all of that.
    let view = Context {
        actor: &Actor::SYSTEM,
        ..draft.cx_after()
    }
    .view()?;
    let (holder_kind, holder_id) = view
        .name_holder(&entry.to)
        .map_err(|error| suggest_person(&view, error, &entry.to))?;
    let offer = offer_of(&view, entry)?;
    let key = GrantKey {
        holder_id,
        role: offer.role.clone(),
        project_id: offer.project_id,
    };
    let held = view
        .tenant
        .holder(holder_id)
        .grants
        .iter()
        .any(|grant| grant.role == key.role && grant.project_id == key.project_id);
    if !held {
        // A file outlives the grants in it, and must keep applying once one has ended.
        if offer.ends_at.is_some_and(|end| end <= view.now) {
            return Ok(key);
        }
        require_not_deleted(draft, view.tenant.id(), holder_id)
            .map_err(|error| error.with("token", &entry.to))?;
    }
    let holder = (holder_kind, holder_id);
    grants::ensure(
        draft,
        holder,
        &offer,
        entry.reason.as_deref(),
        GrantSource::Manual,
    )?;
    Ok(key)
}

fn offer_of(view: &View, entry: &GrantSpec) -> Result<Offer> {
    let project_id = view
        .find_scope(entry.project.as_deref())
        .map_err(|error| error.with("token", &entry.project))?;
    let access = Access {
        role: entry.role.clone(),
        ..Access::default()
    };
    let offer = access
        .offer(view)
        .map_err(|error| error.with("token", &entry.role))?;
    require_grantable(view.tenant.catalogue(), &offer.role, project_id)?;
    Ok(Offer {
        project_id,
        ends_at: view.end_of(entry.until),
        ..offer
    })
}
