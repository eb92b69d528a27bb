//! Access as code: making the directory match a description, and describing it.

use foldhash::HashSet;
use rolebook_directory::{
    Code, Context, Draft, Error, HeldGrant, Id, Result, Text, Time, View,
    access::{BuiltinPermission, VISITOR},
    guards::{check_role, require_not_deleted},
    records::{Group, HolderKind, Project, Role, Rule, Source},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    access::{
        grants,
        grants::Access,
        groups, permissions,
        permissions::PermissionSpec,
        projects,
        projects::{ProjectEdit, new_project},
        roles,
        roles::RoleEdit,
    },
    optional_text::shown,
};

/// A kind that is `None` is not managed by the file, so pruning leaves it alone.
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Spec {
    pub permission: Option<Vec<PermissionSpec>>,
    pub role: Option<Vec<RoleSpec>>,
    pub project: Option<Vec<ProjectSpec>>,
    pub group: Option<Vec<GroupSpec>>,
    pub grant: Option<Vec<GrantSpec>>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RoleSpec {
    pub slug: String,
    pub name: Option<String>,
    pub description: Option<String>,
    pub notification_email: Option<String>,
    pub inherits: Option<Vec<String>>,
    pub may_assign: Option<Vec<String>>,
    pub can_request: Option<bool>,
    pub can_approve: Option<bool>,
    pub approver_for: Option<Vec<String>>,
    pub rule: Option<Vec<Rule>>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ProjectSpec {
    pub slug: String,
    pub name: Option<String>,
    pub owner: Option<String>,
    pub default_role: Option<String>,
    pub archived: Option<bool>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GroupSpec {
    pub name: String,
    pub description: Option<String>,
    pub members: Option<Vec<String>>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GrantSpec {
    pub to: String,
    pub role: String,
    pub project: Option<String>,
    pub until: Option<Time>,
    pub reason: Option<String>,
}

/// Runs `step` on each entry of a section. An error says which, so that the engine can give its
/// line.
fn each<T>(
    section: &str,
    entries: &Option<Vec<T>>,
    mut step: impl FnMut(&T) -> Result<()>,
) -> Result<()> {
    let mut entries = entries.iter().flatten().enumerate();
    entries.try_for_each(|(index, entry)| {
        step(entry).map_err(|error| error.with("section", section).with("index", index))
    })
}

/// The names of a section's entries, folded; a name that stands twice is an error.
fn names<T>(
    section: &str,
    entries: &Option<Vec<T>>,
    name: fn(&T) -> &String,
) -> Result<HashSet<Text>> {
    let mut names = HashSet::default();
    each(section, entries, |entry| {
        match names.insert(text::fold(name(entry))) {
            true => Ok(()),
            false => Err(Error::new(
                Code::Invalid,
                format!(
                    "The {section} \u{201c}{}\u{201d} is described twice. Keep one.",
                    name(entry)
                ),
            )),
        }
    })?;
    Ok(names)
}

/// Grants that SSO and SCIM manage, and those of deleted people, are outside any file.
fn is_managed(view: &View, grant: &HeldGrant) -> bool {
    !matches!(grant.source, Source::Sso | Source::Scim)
        && view.subject(grant.holder_id).deleted_at().is_none()
}

pub fn apply(draft: &mut Draft, spec: &Spec, prune: bool) -> Result<()> {
    let view = draft.view()?;
    view.require(BuiltinPermission::RoleManage)?;
    let permissions = names("permission", &spec.permission, |entry| &entry.name)?;
    let roles = names("role", &spec.role, |entry| &entry.slug)?;
    let projects = names("project", &spec.project, |entry| &entry.slug)?;
    let groups = names("group", &spec.group, |entry| &entry.name)?;

    each("permission", &spec.permission, |entry| {
        permissions::register(draft, entry.clone()).map(drop)
    })?;
    apply_roles(draft, &spec.role)?;
    each("project", &spec.project, |entry| {
        apply_project(draft, entry)
    })?;
    each("group", &spec.group, |entry| {
        apply_group(draft, entry, prune)
    })?;
    let mut granted = HashSet::default();
    each("grant", &spec.grant, |entry| {
        apply_grant(draft, entry).map(|key| granted.extend([key]))
    })?;
    if !prune {
        return Ok(());
    }

    let tenant = draft.tenant()?.clone();
    let unnamed = |names: &HashSet<Text>, name: &str| !names.contains(&text::fold(name));
    if spec.grant.is_some() {
        projects::remove_grants(draft, |grant| {
            is_managed(&view, grant)
                && !granted.contains(&(grant.holder_id, grant.role.clone(), grant.project_id))
        })?;
    }
    for group in tenant
        .groups
        .iter()
        .filter(|group| spec.group.is_some() && unnamed(&groups, &group.name))
    {
        groups::delete_one(draft, group)?;
    }
    let dropped: Vec<&Project> = tenant
        .projects
        .iter()
        .filter(|p| spec.project.is_some() && unnamed(&projects, &p.slug))
        .map(AsRef::as_ref)
        .collect();
    projects::delete_all(draft, &dropped)?;
    if spec.permission.is_some() || spec.role.is_some() {
        for role in tenant
            .roles
            .iter()
            .filter(|role| unnamed(&roles, &role.slug))
        {
            prune_role(draft, role)?;
        }
        tenant
            .permissions
            .iter()
            .filter(|permission| unnamed(&permissions, &permission.name))
            .for_each(|permission| draft.remove(permission));
    }
    Ok(())
}

fn apply_roles(draft: &mut Draft, entries: &Option<Vec<RoleSpec>>) -> Result<()> {
    // All exist before any is filled in, so that they may name each other in any order.
    each("role", entries, |entry| {
        match draft.tenant()?.catalogue().role(&entry.slug) {
            Some(_) => Ok(()),
            None => roles::put_empty(draft, &entry.slug).map(drop),
        }
    })?;
    each("role", entries, |entry| {
        let role = roles::editable(draft, &entry.slug)?;
        let rules = Some(entry.rule.clone().unwrap_or_default());
        let whole = RoleEdit {
            name: entry.name.clone(),
            description: entry
                .description
                .clone()
                .or_else(|| (role.slug != VISITOR).then(String::new)),
            notification_email: Some(entry.notification_email.clone().unwrap_or_default()),
            inherits: Some(entry.inherits.clone().unwrap_or_default()),
            may_assign: Some(entry.may_assign.clone().unwrap_or_default()),
            can_request: Some(entry.can_request.unwrap_or_default()),
            can_approve: Some(entry.can_approve.unwrap_or_default()),
            approver_for: Some(entry.approver_for.clone().unwrap_or_default()),
            rules,
        };
        whole.save(draft, role)
    })?;
    each("role", entries, |entry| {
        let catalogue = draft.tenant()?.catalogue();
        check_role(catalogue, &catalogue.find_role(&entry.slug)?.role)
    })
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
    if role.slug == VISITOR {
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
    let (default_role, archived) = (
        Some(entry.default_role.clone().unwrap_or_default()),
        Some(entry.archived.unwrap_or_default()),
    );
    ProjectEdit {
        name: entry.name.clone(),
        owner: entry.owner.clone(),
        default_role,
        archived,
    }
    .apply(draft, &mut project)?;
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
    let Some(members) = &entry.members else {
        return Ok(());
    };
    let find = |who: &String| {
        view.find_person(who)
            .map(|person| person.id)
            .map_err(|error| suggest_person(&view, error, who))
    };
    let members: indexmap::IndexSet<Id> = members.iter().map(find).collect::<Result<_>>()?;
    for newcomer in members
        .iter()
        .filter(|id| !view.tenant.holder(**id).groups.contains(&group.id))
    {
        require_not_deleted(draft, group.org_id, *newcomer).map_err(|error| error.at("members"))?;
    }
    let strays = view
        .tenant
        .members_of(group.id)
        .filter(|id| prune && !members.contains(id) && view.subject(*id).deleted_at().is_none());
    strays
        .into_iter()
        .try_for_each(|person| groups::set_member(draft, &group, person, false))?;
    members
        .into_iter()
        .try_for_each(|person| groups::set_member(draft, &group, person, true))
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

fn apply_grant(draft: &mut Draft, entry: &GrantSpec) -> Result<(Id, Text, Option<Id>)> {
    // The file may grant on what it has just made; its author is an admin, who sees all of that.
    let view = Context {
        actor: &rolebook_directory::Actor::SYSTEM,
        ..draft.cx_after()
    }
    .view()?;
    let holder = view
        .name_holder(&entry.to)
        .map_err(|error| suggest_person(&view, error, &entry.to))?;
    let project_id = view
        .find_scope(entry.project.as_deref())
        .map_err(|error| error.with("token", &entry.project))?;
    let access = Access {
        role: entry.role.clone(),
        ..Access::default()
    };
    let offer = rolebook_directory::records::Offer {
        project_id,
        ends_at: entry.until,
        ..access
            .offer(&view)
            .map_err(|error| error.with("token", &entry.role))?
    };
    rolebook_directory::guards::require_grantable(
        view.tenant.catalogue(),
        &offer.role,
        project_id,
    )?;
    // A file outlives the grants in it, and must keep applying once one has ended.
    let held = view
        .tenant
        .holder(holder.1)
        .grants
        .iter()
        .any(|grant| (&grant.role, grant.project_id) == (&offer.role, project_id));
    if held || entry.until.is_none_or(|end| view.now < end) {
        if !held {
            require_not_deleted(draft, view.tenant.id(), holder.1)
                .map_err(|error| error.with("token", &entry.to))?;
        }
        grants::give(
            draft,
            holder,
            &offer,
            entry.reason.as_deref(),
            Source::Manual,
        )?;
    }
    Ok((holder.1, offer.role, project_id))
}

/// The directory as a description that, applied, changes nothing.
pub fn describe(view: &View) -> Result<Spec> {
    view.require(BuiltinPermission::RoleManage)?;
    let tenant = view.tenant;
    let login = |id: Id| {
        view.directory
            .person(id)
            .and_then(|person| shown(&person.email).or(shown(&person.username)))
            .unwrap_or_else(|| id.to_string())
    };
    let list =
        |slugs: &[Text]| (!slugs.is_empty()).then(|| slugs.iter().map(Text::to_string).collect());
    fn sorted<T, K: Ord>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Option<Vec<T>> {
        let mut items: Vec<T> = items.collect();
        items.sort_by_cached_key(key);
        Some(items)
    }
    let permissions = tenant.permissions.iter().map(|p| PermissionSpec {
        name: p.name.to_string(),
        description: shown(&p.description),
        level: p.level,
    });
    let roles = tenant.roles.iter().map(|role| RoleSpec {
        slug: role.slug.to_string(),
        name: Some(role.name.to_string()),
        description: shown(&role.description),
        notification_email: shown(&role.notification_email),
        inherits: list(&role.inherits),
        may_assign: list(&role.may_assign),
        can_request: role.can_request.then_some(true),
        can_approve: role.can_approve.then_some(true),
        approver_for: list(&role.approver_for),
        rule: Some(role.rules.clone()).filter(|rules| !rules.is_empty()),
    });
    let projects = tenant.projects.iter().map(|project| ProjectSpec {
        slug: project.slug.to_string(),
        name: Some(project.name.to_string()),
        owner: (project.owner_id != tenant.org.owner_id).then(|| login(project.owner_id)),
        default_role: shown(&project.default_role),
        archived: project.archived.then_some(true),
    });
    let groups = tenant.groups.iter().map(|group| GroupSpec {
        name: group.name.to_string(),
        description: shown(&group.description),
        members: sorted(
            tenant
                .members_of(group.id)
                .filter(|id| view.subject(*id).deleted_at().is_none())
                .map(login),
            String::clone,
        ),
    });
    let grants = tenant
        .grants()
        .filter(|grant| is_managed(view, grant))
        .map(|grant| GrantSpec {
            to: match grant.holder_kind {
                HolderKind::Person => login(grant.holder_id),
                kind => format!("{}:{}", kind.word(), view.reference(grant.holder_id).name),
            },
            role: grant.role.to_string(),
            project: grant
                .project_id
                .and_then(|id| tenant.projects.get(id))
                .map(|project| project.slug.to_string()),
            until: grant.ends_at,
            reason: grant.reason.as_deref().map(str::to_owned),
        });
    Ok(Spec {
        permission: sorted(permissions, |entry| entry.name.clone()),
        role: sorted(roles, |entry| entry.slug.clone()),
        project: sorted(projects, |entry| entry.slug.clone()),
        group: sorted(groups, |entry| entry.name.clone()),
        grant: sorted(grants, |entry| {
            (entry.to.clone(), entry.project.clone(), entry.role.clone())
        }),
    })
}
