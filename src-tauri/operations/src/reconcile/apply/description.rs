//! Writing the directory as a [`Spec`].

use rolebook_directory::{
    DateOrTime, HeldGrant, Id, Result, Text, View,
    access::BuiltinPermission,
    records::{Giver, Group, HolderKind, Permission, Project, Role},
};

use super::spec::{GrantSpec, GroupSpec, ProjectSpec, RoleSpec, Spec};
use crate::{
    access::{groups, permissions::PermissionSpec},
    optional_text::shown,
};

/// The directory as a description that, applied, changes nothing.
pub fn describe(view: &View) -> Result<Spec> {
    view.require(BuiltinPermission::RoleManage)?;
    let tenant = view.tenant;
    let permissions = tenant
        .permissions
        .iter()
        .map(|permission| permission_spec(permission));
    let roles = tenant.roles.iter().map(|role| role_spec(role));
    let projects = tenant
        .projects
        .iter()
        .map(|project| project_spec(view, project));
    let groups = tenant.groups.iter().map(|group| group_spec(view, group));
    let grants = tenant
        .grants()
        .filter(|grant| is_managed(view, grant))
        .map(|grant| grant_spec(view, grant));
    Ok(Spec {
        permission: Some(sorted(permissions, |entry| entry.name.clone())),
        role: Some(sorted(roles, |entry| entry.slug.clone())),
        project: Some(sorted(projects, |entry| entry.slug.clone())),
        group: Some(sorted(groups, |entry| entry.name.clone())),
        grant: Some(sorted(grants, |entry| {
            (entry.to.clone(), entry.project.clone(), entry.role.clone())
        })),
    })
}

/// What a source gave, and the grants of deleted people, are outside any file.
fn is_managed(view: &View, grant: &HeldGrant) -> bool {
    grant.source_id.is_none() && view.subject(grant.holder_id).deleted_at().is_none()
}

fn sorted<T, K: Ord>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_by_cached_key(key);
    items
}

fn permission_spec(permission: &Permission) -> PermissionSpec {
    PermissionSpec {
        name: permission.name.to_string(),
        description: shown(&permission.description),
        level: permission.level,
    }
}

fn role_spec(role: &Role) -> RoleSpec {
    RoleSpec {
        slug: role.slug.to_string(),
        name: Some(role.name.to_string()),
        description: shown(&role.description),
        notification_email: shown(&role.notification_email),
        inherits: slugs_if_any(&role.inherits),
        may_assign: slugs_if_any(&role.may_assign),
        can_request: role.can_request.then_some(true),
        can_approve: role.can_approve.then_some(true),
        approver_for: slugs_if_any(&role.approver_for),
        rule: Some(role.rules.clone()).filter(|rules| !rules.is_empty()),
    }
}

fn slugs_if_any(slugs: &[Text]) -> Option<Vec<String>> {
    if slugs.is_empty() {
        return None;
    }
    Some(slugs.iter().map(Text::to_string).collect())
}

fn project_spec(view: &View, project: &Project) -> ProjectSpec {
    let has_other_owner = project.owner_id != view.tenant.org.owner_id;
    ProjectSpec {
        slug: project.slug.to_string(),
        name: Some(project.name.to_string()),
        owner: has_other_owner.then(|| login(view, project.owner_id)),
        default_role: shown(&project.default_role),
        archived: project.archived.then_some(true),
    }
}

fn group_spec(view: &View, group: &Group) -> GroupSpec {
    let mut members = Vec::new();
    for id in groups::direct_members(view.tenant, group.id) {
        let by_hand = view
            .tenant
            .givers_of_place(group.id, id)
            .is_some_and(|by| by.contains(Giver::Hand));
        if by_hand && view.subject(id).deleted_at().is_none() {
            members.push(match view.tenant.groups.get(id) {
                Some(subgroup) => format!("group:{}", subgroup.name),
                None => login(view, id),
            });
        }
    }
    members.sort();
    GroupSpec {
        name: group.name.to_string(),
        description: shown(&group.description),
        members: (!group.has_rule()).then_some(members),
        conditions: group.has_rule().then(|| group.conditions.clone()),
    }
}

fn grant_spec(view: &View, grant: &HeldGrant) -> GrantSpec {
    let project = grant.project_id.and_then(|id| view.tenant.projects.get(id));
    GrantSpec {
        to: match grant.holder_kind {
            HolderKind::Person => login(view, grant.holder_id),
            kind => format!("{}:{}", kind.word(), view.reference(grant.holder_id).name),
        },
        role: grant.role.to_string(),
        project: project.map(|project| project.slug.to_string()),
        until: grant.ends_at.map(DateOrTime::Time),
        reason: grant.reason.as_deref().map(str::to_owned),
    }
}

/// What a file calls a person: their address, else their username, else their id.
fn login(view: &View, id: Id) -> String {
    if let Some(person) = view.directory.person(id)
        && let Some(login) = person.email.as_ref().or(person.username.as_ref())
    {
        return login.to_string();
    }
    id.to_string()
}
