use rolebook_directory::{
    Draft, Error, HeldGrant, Id, Ref, Result, Time, View,
    access::{BuiltinPermission, Holding},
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
    common::non_blank,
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
    fn of(view: &View, project: &Project, sizes: &foldhash::HashMap<Id, usize>) -> Self {
        let here = Some(project.id);
        let holds = |own: BuiltinPermission| {
            view.authorities(here)
                .all(|held| held.iter().any(|role| role.mentions(own as usize)))
        };
        let may = |own: BuiltinPermission| {
            if view.is_admin() || holds(own) {
                Ok(())
            } else {
                Err(own.lacking())
            }
        };
        // Those who work in a project may know whom to ask about it.
        let owner = view
            .directory
            .person(project.owner_id)
            .and_then(|owner| owner.name.as_ref())
            .filter(|_| !view.may_somewhere(BuiltinPermission::UserRead));
        Self {
            id: project.id,
            slug: project.slug.to_string(),
            name: project.name.to_string(),
            owner: owner.map_or_else(
                || view.reference(project.owner_id),
                |name| Ref {
                    id: project.owner_id,
                    name: name.to_string(),
                },
            ),
            archived: project.archived,
            default_role: project
                .default_role
                .as_ref()
                .map(|slug| RoleRef::named(view, slug)),
            member_count: may(BuiltinPermission::UserRead)
                .ok()
                .map(|()| sizes.get(&project.id).copied().unwrap_or(0)),
            created_at: project.created_at,
            version: project.version,
            edit: view
                .allows(BuiltinPermission::ProjectUpdate, here, project)
                .ok_or_else(|| BuiltinPermission::ProjectUpdate.lacking())
                .into(),
            manage_members: may(BuiltinPermission::GrantManage).into(),
            delete: may_delete(view, project).into(),
        }
    }

    fn alone(view: &View, project: &Project) -> Self {
        Self::of(
            view,
            view.tenant
                .projects
                .get(project.id)
                .map_or(project, AsRef::as_ref),
            &sizes(view),
        )
    }
}

fn sizes(view: &View) -> foldhash::HashMap<Id, usize> {
    if view.may_somewhere(BuiltinPermission::UserRead) {
        view.roster().project_sizes()
    } else {
        foldhash::HashMap::default()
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
    let wanted = view.tenant.projects.iter().filter(|project| {
        input
            .archived
            .is_none_or(|archived| project.archived == archived)
            && view.sees_project(project)
            && text::matches(search.as_deref(), &[&project.name, &project.slug])
    });
    let sizes = sizes(view);
    paging.of(
        wanted.map(|p| (by_name(&p.name, p.id), p)).collect(),
        |project| ProjectView::of(view, project, &sizes),
    )
}

pub fn show(view: &View, input: NamedProject) -> Result<ProjectView> {
    Ok(ProjectView::alone(view, view.find_project(&input.project)?))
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
            let checked = |slug| {
                require_grantable(catalogue, slug, Some(project.id))
                    .and_then(|()| catalogue.find_role(slug))
            };
            let role = non_blank(&self.default_role)
                .map(checked)
                .transpose()
                .map_err(|error| error.at("default_role"))?;
            project.default_role = role.map(|role| role.role.slug.clone());
        }
        project.archived = self.archived.unwrap_or(project.archived);
        Ok(())
    }
}

/// A project that is checked but not yet put.
pub(crate) fn new_project(draft: &mut Draft, slug: &str) -> Result<Project> {
    let tenant = draft.tenant()?;
    let creator = draft
        .cx
        .actor
        .id()
        .filter(|id| draft.directory().subject(tenant, *id).membership.is_some());
    let (org_id, owner_id) = (tenant.id(), creator.unwrap_or(tenant.org.owner_id));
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
    Ok(ProjectView::alone(&draft.view_after()?, &project))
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
        ProjectView::alone(&view, &project)
    })?;
    input.edit.apply(draft, &mut project)?;
    draft.put(project.clone())?;
    Ok(ProjectView::alone(&draft.view_after()?, &project))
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
    project.archived.then_some(()).ok_or_else(|| {
        Error::refused(format!(
            "Archive the {} before you delete it.",
            view.tenant.project_word()
        ))
    })
}

pub fn delete(draft: &mut Draft, input: NamedProject) -> Result<Nothing> {
    let view = draft.view()?;
    let project = view.find_project(&input.project)?;
    may_delete(&view, project)?;
    delete_all(draft, &[project]).map(|()| Nothing {})
}

pub(crate) fn delete_all(draft: &mut Draft, projects: &[&Project]) -> Result<()> {
    let ids: foldhash::HashSet<Id> = projects.iter().map(|project| project.id).collect();
    remove_grants(draft, |grant| {
        grant.project_id.is_some_and(|id| ids.contains(&id))
    })?;
    projects
        .iter()
        .for_each(|project| draft.remove(Project::clone(project)));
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
    grants.into_iter().for_each(|grant| draft.remove(grant));
    Ok(())
}

pub fn clear_stale(draft: &mut Draft, input: NamedProject) -> Result<Nothing> {
    let view = draft.view()?;
    let project = view.find_project(&input.project)?;
    view.require(BuiltinPermission::GrantManage)?;
    let dead = |grant: &HeldGrant| project.archived || !grant.is_live(view.now);
    remove_grants(draft, |grant| {
        grant.project_id == Some(project.id) && dead(grant) && !view.is_me(grant.holder_id)
    })?;
    Ok(Nothing {})
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct ProjectMember {
    pub holder: HolderView,
    pub access: Vec<HoldingView>,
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
    let here = |holding: &Holding| holding.project == Some(project.id);
    let mut ids = vec![project.owner_id];
    for grant in view
        .tenant
        .grants()
        .filter(|grant| grant.project_id == Some(project.id))
    {
        ids.extend(
            view.tenant
                .members_of(grant.holder_id)
                .chain([grant.holder_id]),
        );
    }
    ids.sort_unstable();
    ids.dedup();
    // A project's admin must also find those whose grant has ended, to clear it away.
    let manages =
        view.may_name_anyone() && view.may(BuiltinPermission::GrantManage, Some(project.id));
    let holders = ids
        .into_iter()
        .filter(|id| manages || view.sees_holder(*id))
        .map(|id| HolderView::of(view, id))
        .filter(|holder| {
            holder.status != Some(Status::Deleted)
                && text::matches(
                    input.search.as_deref(),
                    &[&holder.name, holder.email.as_deref().unwrap_or_default()],
                )
        });
    let keyed = holders.map(|holder| {
        (
            format!(
                "{}{}",
                u8::from(holder.kind != HolderKind::Group),
                by_name(&holder.name, holder.id)
            ),
            holder,
        )
    });
    input.paging.of(keyed.collect(), |holder| {
        let subject = view.subject(holder.id);
        ProjectMember {
            holder,
            access: subject
                .holdings()
                .filter(here)
                .map(|holding| HoldingView::of(view, &subject, &holding))
                .collect(),
        }
    })
}
