//! Access as code: making the directory match a description.

mod description;
mod entries;
mod spec;
mod statements;

use foldhash::HashSet;
use rolebook_directory::{
    Code, Draft, Error, Result, Text,
    access::{BuiltinPermission, BuiltinRole},
    guards::check_role,
    records::{Project, Role},
    text,
};

use self::entries::each;
pub use self::{
    description::describe,
    spec::{GrantSpec, GroupSpec, ProjectSpec, RoleSpec, Spec},
};
use crate::access::{
    permissions,
    projects::{self, ProjectEdit, new_project},
    roles::{self, RoleEdit},
};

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
}

/// With `prune`, also removes what the file does not describe, of the kinds that it manages.
pub fn apply(draft: &mut Draft, spec: &Spec, prune: bool) -> Result<()> {
    draft.view()?.require(BuiltinPermission::RoleManage)?;
    let described = Described {
        permissions: names("permission", &spec.permission, |entry| &entry.name)?,
        roles: names("role", &spec.role, |entry| &entry.slug)?,
        projects: names("project", &spec.project, |entry| &entry.slug)?,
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
    statements::apply_groups(draft, spec, prune)?;
    statements::apply_grants(draft, spec, prune)?;
    if prune {
        prune_undescribed(draft, spec, &described)?;
    }
    Ok(())
}

fn prune_undescribed(draft: &mut Draft, spec: &Spec, described: &Described) -> Result<()> {
    let tenant = draft.tenant()?.clone();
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
