//! Two people's access side by side, and copying one's to the other.

use std::collections::BTreeMap;

use rolebook_directory::{
    Draft, Error, HeldGrant, Id, Ref, Result, View,
    access::{BuiltinPermission, Subject},
    records::{HolderKind, Offer, Source},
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
    let sides = [
        view.find_subject(&input.left)?,
        view.find_subject(&input.right)?,
    ];
    let places = sides
        .iter()
        .flat_map(|side| listed(view, side))
        .map(|holding| holding.project)
        .chain([None]);
    let places: BTreeMap<_, Option<Id>> = places
        .map(|id| (id.map(|id| (view.reference(id).name, id)), id))
        .collect();
    let permissions = &view.tenant.catalogue().permissions;
    let compared = |project: Option<Id>| {
        let held = |side: &Subject| {
            listed(view, side)
                .filter(|h| h.project == project)
                .map(|h| HoldingView::of(view, side, &h))
                .collect()
        };
        let has = |side: &Subject, at: usize| {
            side.effective(project, view.now)
                .any(|holding| holding.role.mentions(at))
        };
        let only = |one, other| {
            (0..permissions.len())
                .filter(|at| has(one, *at) && !has(other, *at))
                .map(|at| permissions[at].name.to_string())
                .collect()
        };
        let [left, right] = &sides;
        ComparedPlace {
            project: project.map(|id| view.reference(id)),
            left: held(left),
            right: held(right),
            only_left: only(left, right),
            only_right: only(right, left),
        }
    };
    Ok(Comparison {
        left: view.reference(sides[0].id),
        right: view.reference(sides[1].id),
        places: places.into_values().map(compared).collect(),
    })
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
    let (from, to) = (view.find_person(&input.from)?, view.find_person(&input.to)?);
    require_present(&view, &to)?;
    if from.id == to.id {
        return Err(Error::invalid("to", "Choose two different people."));
    }
    let counts = |grant: &HeldGrant| {
        grant.is_live(view.now)
            && view.sees_scope(grant.project_id)
            && grant
                .project_id
                .is_none_or(|id| !view.tenant.is_archived(id))
    };
    let same = |a: &HeldGrant, b: &HeldGrant| (&a.role, a.project_id) == (&b.role, b.project_id);
    let wanted: Vec<&HeldGrant> = from
        .index()
        .grants
        .iter()
        .filter(|grant| counts(grant))
        .collect();
    for grant in wanted.iter().filter(|grant| {
        !to.index()
            .grants
            .iter()
            .any(|held| counts(held) && same(held, grant))
    }) {
        let offer = Offer {
            role: grant.role.clone(),
            project_id: grant.project_id,
            ends_at: grant.ends_at,
        };
        grants::give(
            draft,
            (HolderKind::Person, to.id),
            &offer,
            None,
            Source::Manual,
        )?;
    }
    if input.replace {
        grants::take(draft, to.id, |held| {
            view.sees_scope(held.project_id) && !wanted.iter().any(|grant| same(held, grant))
        })?;
    }
    let groups = from
        .index()
        .groups
        .iter()
        .chain(to.index().groups.iter().filter(|_| input.replace));
    for group in groups
        .filter_map(|id| view.tenant.groups.get(*id))
        .filter(|group| view.sees_group(group))
    {
        set_member(draft, group, to.id, from.index().groups.contains(&group.id))?;
    }
    Ok(Nothing {})
}
