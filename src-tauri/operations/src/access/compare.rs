//! Two people's access side by side, and copying one's to the other.

use std::collections::BTreeSet;

use rolebook_directory::{
    Draft, Error, HeldGrant, ProjectId, Ref, Result, View,
    access::{BuiltinPermission, PermissionIndex, Subject},
    records::Offer,
    roster::listed,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Nothing,
    access::{grants, groups::set_member, holdings::HoldingView},
    people::life_cycle::require_present,
};

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Compare {
    pub left: String,
    pub right: String,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Comparison {
    pub left: Ref,
    pub right: Ref,
    /// The whole organisation first, then each project on which either has a role.
    pub places: Vec<ComparedPlace>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct ComparedPlace {
    pub project: Option<Ref>,
    pub left: Vec<HoldingView>,
    pub right: Vec<HoldingView>,
    /// Permissions that the roles of only one of them allow here.
    pub only_left: Vec<String>,
    pub only_right: Vec<String>,
}

pub fn compare(view: &View, input: Compare) -> Result<Comparison> {
    view.require(BuiltinPermission::UserRead)?;
    let left = view.find_subject(&input.left)?;
    let right = view.find_subject(&input.right)?;
    let mut projects_by_name = BTreeSet::new();
    for holding in listed(view, &left).chain(listed(view, &right)) {
        if let Some(project) = holding.project {
            projects_by_name.insert((view.reference(project).name, project));
        }
    }
    let mut places = vec![compare_on(view, &left, &right, None)];
    for (_, project) in projects_by_name {
        places.push(compare_on(view, &left, &right, Some(project)));
    }
    Ok(Comparison {
        left: view.reference(left.id),
        right: view.reference(right.id),
        places,
    })
}

fn compare_on(
    view: &View,
    left: &Subject,
    right: &Subject,
    project: Option<ProjectId>,
) -> ComparedPlace {
    let mut only_left = Vec::new();
    let mut only_right = Vec::new();
    for (index, permission) in view.tenant.catalogue().indexed_permissions() {
        let left_has = has_permission(view, left, index, project);
        let right_has = has_permission(view, right, index, project);
        if left_has && !right_has {
            only_left.push(permission.name.to_string());
        } else if right_has && !left_has {
            only_right.push(permission.name.to_string());
        }
    }
    ComparedPlace {
        project: project.map(|id| view.reference(id)),
        left: holdings_on(view, left, project),
        right: holdings_on(view, right, project),
        only_left,
        only_right,
    }
}

fn has_permission(
    view: &View,
    subject: &Subject,
    permission: PermissionIndex,
    project: Option<ProjectId>,
) -> bool {
    subject
        .effective(project, view.now)
        .any(|holding| holding.role.mentions(permission))
}

fn holdings_on(view: &View, subject: &Subject, project: Option<ProjectId>) -> Vec<HoldingView> {
    let here = listed(view, subject).filter(|holding| holding.project == project);
    HoldingView::each(view, subject, here)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct CopyAccess {
    pub from: String,
    pub to: String,
    /// Also remove the grants and groups that `from` does not have.
    #[serde(default)]
    pub replace: bool,
}

/// Copies the grants and groups that the actor can see. Ownership and the superadmin flag are not
/// copied.
pub fn copy(draft: &mut Draft, input: CopyAccess) -> Result<Nothing> {
    let view = draft.view()?;
    view.require(BuiltinPermission::GrantManage)?;
    let from = view.find_person(&input.from)?;
    let to = view.find_person(&input.to)?;
    require_present(&view, &to)?;
    if from.id == to.id {
        return Err(Error::invalid("to", "Choose two different people."));
    }

    let wanted = grants_in_force(&view, &from);
    let held = grants_in_force(&view, &to);
    for grant in &wanted {
        if !has_same(&held, grant) {
            let offer = Offer {
                role: grant.role.clone(),
                project_id: grant.project_id,
                ends_at: grant.ends_at,
            };
            grants::give_by_hand(draft, to.id, &offer)?;
        }
    }
    if input.replace {
        grants::take(draft, to.id, |grant| {
            view.sees_scope(grant.project_id) && !has_same(&wanted, grant)
        })?;
    }

    let wanted_groups = &from.index().groups;
    let mut group_ids = wanted_groups.to_vec();
    if input.replace {
        group_ids.extend_from_slice(&to.index().groups);
    }
    for id in group_ids {
        if let Some(group) = view.tenant.groups.get(id)
            && view.sees_group(group)
            && !group.has_rule()
        {
            set_member(draft, group, to.id, wanted_groups.contains(&id))?;
        }
    }
    Ok(Nothing {})
}

/// The person's own grants that allow something now, where the actor can see them.
fn grants_in_force<'a>(view: &View<'a>, person: &Subject) -> Vec<&'a HeldGrant> {
    view.grants_in_force(person.id).collect()
}

/// Whether one of `grants` gives the same role in the same scope.
fn has_same(grants: &[&HeldGrant], like: &HeldGrant) -> bool {
    grants
        .iter()
        .any(|grant| grant.role == like.role && grant.project_id == like.project_id)
}
