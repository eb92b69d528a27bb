//! Projects, the scopes that a role can be given on, and their members.

use foldhash::{HashMap, HashSet};
use rolebook_directory::{
    Draft, Error, HeldGrant, Id, ProjectId, Ref, Result, Tenant, Text, Time, View,
    access::{BuiltinPermission, Catalogue},
    guards::require_grantable,
    records::{Grant, HolderKind, Project, Status},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use crate::access::holdings::HolderView;
use crate::{
    Action, Listing, Nothing, Page, Paging,
    access::holdings::{HoldingView, RoleRef},
    optional_text::non_blank,
    page::by_name,
};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Project")]
pub struct ProjectView {
    pub id: Id,
    pub slug: String,
    pub name: String,
    pub owner: Ref,
    pub archived: bool,
    /// The role that everyone who joins the organisation receives here.
    pub default_role: Option<RoleRef>,
    /// People with a role of this project's own; null if the caller may not see them.
    pub member_count: Option<usize>,
    pub created_at: Time,
    pub version: u64,
    pub edit: Action,
    pub manage_members: Action,
    pub delete: Action,
}

impl ProjectView {
    fn of(view: &View, project: &Project, member_counts: &HashMap<ProjectId, usize>) -> Self {
        let default_role = project.default_role.as_ref();
        let member_count = if holds_on(view, BuiltinPermission::UserRead, project) {
            Some(member_counts.get(&project.id).copied().unwrap_or(0))
        } else {
            None
        };
        Self {
            id: project.id.into(),
            slug: project.slug.to_string(),
            name: project.name.to_string(),
            owner: owner_of(view, project),
            archived: project.archived,
            default_role: default_role.map(|slug| RoleRef::named(view, slug)),
            member_count,
            created_at: project.created_at,
            version: project.version,
            edit: may_edit(view, project).into(),
            manage_members: may_manage_members(view, project).into(),
            delete: may_delete(view, project).into(),
        }
    }

    /// One project outside a list. After a change, the view's copy of it has the new version.
    fn single(view: &View, project: &Project) -> Self {
        let saved = view.tenant.projects.get(project.id);
        let project = saved.map_or(project, AsRef::as_ref);
        Self::of(view, project, &member_counts(view))
    }
}

/// Those who work in a project may know whom to ask about it, even if they may read nobody.
fn owner_of(view: &View, project: &Project) -> Ref {
    if !view.may_somewhere(BuiltinPermission::UserRead)
        && let Some(owner) = view.directory.person(project.owner_id)
        && let Some(name) = &owner.name
    {
        return Ref {
            id: project.owner_id,
            name: name.to_string(),
        };
    }
    view.reference(project.owner_id)
}

/// Whether the caller has the permission on this project, whatever filters it comes with.
fn holds_on(view: &View, permission: BuiltinPermission, project: &Project) -> bool {
    if view.is_admin() {
        return true;
    }
    view.authorities(Some(project.id))
        .all(|roles| roles.iter().any(|role| role.mentions(permission)))
}

fn may_edit(view: &View, project: &Project) -> Result<()> {
    let permission = BuiltinPermission::ProjectUpdate;
    if view.allows(permission, Some(project.id), project).is_none() {
        return Err(permission.lacking());
    }
    Ok(())
}

fn may_manage_members(view: &View, project: &Project) -> Result<()> {
    if !holds_on(view, BuiltinPermission::GrantManage, project) {
        return Err(BuiltinPermission::GrantManage.lacking());
    }
    Ok(())
}

fn member_counts(view: &View) -> HashMap<ProjectId, usize> {
    if view.may_somewhere(BuiltinPermission::UserRead) {
        view.roster().project_sizes()
    } else {
        HashMap::default()
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedProject {
    /// The project's slug or id.
    pub project: String,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListProjects {
    /// Only archived projects, or only the others.
    pub archived: Option<bool>,
    #[serde(flatten)]
    pub listing: Listing,
}

pub fn list(view: &View, input: ListProjects) -> Result<Page<ProjectView>> {
    let Listing { search, paging } = input.listing;
    let mut keyed = Vec::new();
    for project in view.tenant.projects.iter() {
        if input
            .archived
            .is_none_or(|archived| project.archived == archived)
            && view.sees_project(project)
            && text::matches(search.as_deref(), &[&project.name, &project.slug])
        {
            keyed.push((by_name(&project.name, project.id), project));
        }
    }
    let counts = member_counts(view);
    paging.of(keyed, |project| ProjectView::of(view, project, &counts))
}

pub fn show(view: &View, input: NamedProject) -> Result<ProjectView> {
    Ok(ProjectView::single(
        view,
        view.find_project(&input.project)?,
    ))
}

/// What is left out stays as it is.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct ProjectEdit {
    pub name: Option<String>,
    /// Who administers it: by default its creator, else the organisation's owner.
    pub owner: Option<String>,
    /// The role that everyone who joins the organisation receives here; empty for none.
    pub default_role: Option<String>,
    /// The grants of an archived project allow nothing.
    pub archived: Option<bool>,
}

impl ProjectEdit {
    pub(crate) fn apply(&self, draft: &Draft, project: &mut Project) -> Result<()> {
        let view = draft.view()?;
        if let Some(name) = &self.name {
            project.name = text::required("name", name, 200)?;
        }
        if let Some(owner) = non_blank(&self.owner) {
            let owner = view
                .name_person(owner)
                .map_err(|error| error.at("owner").with("token", owner))?;
            if owner.id != project.owner_id && owner.status(view.now) != Status::Active {
                return Err(Error::invalid("owner", "The owner must be active."));
            }
            project.owner_id = owner.id;
        }
        if self.default_role.is_some() {
            let catalogue = draft.tenant()?.catalogue();
            project.default_role = checked_default_role(catalogue, &self.default_role, project.id)
                .map_err(|error| error.at("default_role"))?;
        }
        project.archived = self.archived.unwrap_or(project.archived);
        Ok(())
    }
}

/// Blank is no default role.
fn checked_default_role(
    catalogue: &Catalogue,
    slug: &Option<String>,
    project: ProjectId,
) -> Result<Option<Text>> {
    let Some(slug) = non_blank(slug) else {
        return Ok(None);
    };
    require_grantable(catalogue, slug, Some(project))?;
    Ok(Some(catalogue.find_role(slug)?.role.slug.clone()))
}

/// A project that is checked but not yet put.
pub(crate) fn new_project(draft: &mut Draft, slug: &str) -> Result<Project> {
    let tenant = draft.tenant()?;
    let org_id = tenant.id();
    let owner_id = match draft.cx.actor.id() {
        Some(creator) if tenant.membership(creator).is_some() => creator,
        _ => tenant.org.owner_id,
    };
    let slug = text::slug("slug", slug)?;
    Ok(Project {
        id: draft.new_id(),
        org_id,
        name: slug.clone(),
        slug,
        owner_id,
        created_at: draft.now(),
        ..Project::default()
    })
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct CreateProject {
    /// The short name that files, scripts and applications use. It never changes.
    pub slug: String,
    #[serde(flatten)]
    pub edit: ProjectEdit,
}

pub fn create(draft: &mut Draft, mut input: CreateProject) -> Result<ProjectView> {
    draft.view()?.require(BuiltinPermission::ProjectCreate)?;
    let mut project = new_project(draft, &input.slug)?;
    input.edit.name.take_if(|name| name.trim().is_empty());
    input.edit.apply(draft, &mut project)?;
    draft.put(project.clone())?;
    Ok(ProjectView::single(&draft.view_after()?, &project))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateProject {
    pub project: String,
    #[serde(flatten)]
    pub edit: ProjectEdit,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn update(draft: &mut Draft, input: UpdateProject) -> Result<ProjectView> {
    let view = draft.view()?;
    let mut project = Project::clone(view.find_project(&input.project)?);
    view.require(BuiltinPermission::ProjectUpdate)?;
    Draft::expect_version(input.version, project.version, || {
        ProjectView::single(&view, &project)
    })?;
    input.edit.apply(draft, &mut project)?;
    draft.put(project.clone())?;
    Ok(ProjectView::single(&draft.view_after()?, &project))
}

pub fn archive(draft: &mut Draft, input: NamedProject) -> Result<ProjectView> {
    let edit = ProjectEdit {
        archived: Some(true),
        ..ProjectEdit::default()
    };
    update(
        draft,
        UpdateProject {
            project: input.project,
            edit,
            version: None,
        },
    )
}

fn may_delete(view: &View, project: &Project) -> Result<()> {
    view.require(BuiltinPermission::ProjectDelete)?;
    if !project.archived {
        return Err(Error::refused(format!(
            "Archive the {} before you delete it.",
            view.tenant.project_word()
        )));
    }
    Ok(())
}

pub fn delete(draft: &mut Draft, input: NamedProject) -> Result<Nothing> {
    let view = draft.view()?;
    let project = view.find_project(&input.project)?;
    may_delete(&view, project)?;
    delete_all(draft, &[project])?;
    Ok(Nothing {})
}

pub(crate) fn delete_all(draft: &mut Draft, projects: &[&Project]) -> Result<()> {
    let ids: HashSet<ProjectId> = projects.iter().map(|project| project.id).collect();
    remove_grants(draft, |grant| {
        grant.project_id.is_some_and(|id| ids.contains(&id))
    })?;
    for project in projects {
        draft.remove(Project::clone(project));
    }
    Ok(())
}

/// Removes every grant of the organisation that `wanted` picks, in a fixed order.
pub(crate) fn remove_grants(draft: &mut Draft, wanted: impl Fn(&HeldGrant) -> bool) -> Result<()> {
    let mut grants: Vec<Grant> = draft
        .tenant()?
        .grants()
        .filter(|grant| wanted(grant))
        .map(HeldGrant::record)
        .collect();
    grants.sort_unstable_by_key(|grant| grant.id);
    for grant in grants {
        draft.remove(grant);
    }
    Ok(())
}

pub fn clear_stale(draft: &mut Draft, input: NamedProject) -> Result<Nothing> {
    let view = draft.view()?;
    let project = view.find_project(&input.project)?;
    view.require(BuiltinPermission::GrantManage)?;
    remove_grants(draft, |grant| {
        let allows_nothing = project.archived || !grant.is_live(view.now);
        grant.project_id == Some(project.id) && allows_nothing && !view.is_me(grant.holder_id)
    })?;
    Ok(Nothing {})
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct ProjectMember {
    pub holder: HolderView,
    pub access: Vec<HoldingView>,
}

impl ProjectMember {
    fn of(view: &View, project: &Project, holder: HolderView) -> Self {
        let subject = view.subject(holder.id);
        let here = subject
            .holdings()
            .filter(|holding| holding.project == Some(project.id));
        Self {
            holder,
            access: HoldingView::each(view, &subject, here),
        }
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListMembers {
    pub project: String,
    pub search: Option<String>,
    #[serde(flatten)]
    pub paging: Paging,
}

/// Its groups first, then the people and bots who hold a role of this project's own, directly or
/// through a group.
pub fn members(view: &View, input: ListMembers) -> Result<Page<ProjectMember>> {
    let project = view.find_project(&input.project)?;
    view.require(BuiltinPermission::UserRead)?;
    // A project's admin must also find those whose grant has ended, to clear it away.
    let manages =
        view.may_name_anyone() && view.may(BuiltinPermission::GrantManage, Some(project.id));
    let mut keyed = Vec::new();
    for id in holder_ids(view.tenant, project) {
        if !manages && !view.sees_holder(id) {
            continue;
        }
        let holder = HolderView::of(view, id);
        let email = holder.email.as_deref().unwrap_or_default();
        if holder.status != Some(Status::Deleted)
            && text::matches(input.search.as_deref(), &[&holder.name, email])
        {
            let section = u8::from(holder.kind != HolderKind::Group);
            keyed.push((format!("{section}{}", by_name(&holder.name, id)), holder));
        }
    }
    input
        .paging
        .of(keyed, |holder| ProjectMember::of(view, project, holder))
}

/// The owner, whoever has a grant on the project, and the members of the groups among those.
fn holder_ids(tenant: &Tenant, project: &Project) -> Vec<Id> {
    let mut ids = vec![project.owner_id];
    for grant in tenant.grants() {
        if grant.project_id == Some(project.id) {
            ids.push(grant.holder_id);
            ids.extend(tenant.everyone_in(grant.holder_id));
        }
    }
    ids.sort_unstable();
    ids.dedup();
    ids
}
