//! How replies show a role, who holds it, and how they hold it.

use rolebook_directory::{
    Error, Id, Ref, Time, View,
    access::{CompiledRole, Holding, Subject, Via},
    records::{HolderKind, Source, Status},
    string_enum,
};
use schemars::JsonSchema;
use serde::Serialize;

use crate::Action;

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct RoleRef {
    pub slug: String,
    pub name: String,
}

impl RoleRef {
    pub fn of(role: &CompiledRole) -> Self {
        Self {
            slug: role.slug().to_owned(),
            name: role.role.name.to_string(),
        }
    }

    pub fn named(view: &View, slug: &str) -> Self {
        Self {
            slug: slug.to_owned(),
            name: view.tenant.catalogue().role_name(slug).to_owned(),
        }
    }
}

string_enum! {
    /// How a role comes to be held.
    Origin { Direct = "direct", Group = "group", ProjectOwner = "project_owner", Owner = "owner", Superadmin = "superadmin", Everyone = "everyone", }
}

string_enum! {
    /// A `stale` grant is on an archived project. Neither it nor an `expired` one allows anything.
    GrantState { Active = "active", Expired = "expired", Stale = "stale", }
}

/// A role that someone holds, where, and how.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Holding")]
pub struct HoldingView {
    pub role: RoleRef,
    /// Null for the whole organisation.
    pub project: Option<Ref>,
    pub origin: Origin,
    /// The group that it comes through.
    pub group: Option<Ref>,
    pub source: Option<Source>,
    pub until: Option<Time>,
    pub reason: Option<String>,
    pub state: GrantState,
    /// Whether the caller can remove it from this holder.
    pub remove: Action,
}

impl HoldingView {
    /// `holder` is the person, bot or group whose access is being shown.
    pub fn of(view: &View, holder: &Subject, holding: &Holding) -> Self {
        let grant = holding.grant();
        let group = holding
            .group()
            .filter(|group| *group != holder.id)
            .map(|group| view.reference(group));
        let elsewhere = |how: &str| Err(Error::refused(how));
        let (origin, remove) = match (holding.via, &group) {
            (Via::Grant(_), Some(group)) => (
                Origin::Group,
                elsewhere(&format!("This comes through the group {}.", group.name)),
            ),
            (Via::Grant(_), None) if view.is_me(holder.id) => (
                Origin::Direct,
                elsewhere("You cannot change your own roles."),
            ),
            (Via::Grant(_), None) => (
                Origin::Direct,
                view.may_give(holding.role, holding.project, holder),
            ),
            (Via::ProjectOwner, _) => (
                Origin::ProjectOwner,
                elsewhere(&format!(
                    "They own this {}. Give it another owner.",
                    view.tenant.project_word()
                )),
            ),
            (Via::Owner, _) => (
                Origin::Owner,
                elsewhere("Owner moves only by transferring ownership."),
            ),
            (Via::Superadmin, _) => (
                Origin::Superadmin,
                elsewhere("Superadmin is a flag on the account. Demote them."),
            ),
            (Via::Everyone, _) => (Origin::Everyone, elsewhere("Everyone active holds this.")),
        };
        Self {
            role: RoleRef::of(holding.role),
            project: holding.project.map(|project| view.reference(project)),
            origin,
            group,
            source: grant.map(|grant| grant.source),
            until: grant.and_then(|grant| grant.ends_at),
            reason: grant
                .and_then(|grant| grant.reason.as_deref())
                .map(str::to_owned),
            state: match holding.project {
                _ if holding.ends_at() <= view.now => GrantState::Expired,
                Some(project) if grant.is_some() && view.tenant.is_archived(project) => {
                    GrantState::Stale
                }
                _ => GrantState::Active,
            },
            remove: remove.into(),
        }
    }

    /// Every role on record that the viewer may see, apart from those that everyone holds.
    pub fn all(view: &View, holder: &Subject) -> Vec<Self> {
        let admin = holder.is_admin(view.now);
        let shown = |holding: &Holding| match holding.via {
            Via::Everyone => false,
            Via::ProjectOwner if admin => false,
            _ => view.sees_scope(holding.project),
        };
        holder
            .holdings()
            .filter(shown)
            .map(|holding| Self::of(view, holder, &holding))
            .collect()
    }
}

/// A person, group or bot with a role.
#[derive(Debug, Serialize, JsonSchema)]
pub struct HolderView {
    pub kind: HolderKind,
    pub id: Id,
    pub name: String,
    pub email: Option<String>,
    /// Null for a group.
    pub status: Option<Status>,
}

impl HolderView {
    pub(crate) fn of(view: &View, id: Id) -> Self {
        let holder = view.subject(id);
        let kind = match (holder.person, holder.bot) {
            (Some(_), _) => HolderKind::Person,
            (_, Some(_)) => HolderKind::Bot,
            _ => HolderKind::Group,
        };
        let shown = view
            .visibility_or_self(&holder)
            .is_some_and(|hidden| !hidden.contains(&"email"));
        let email = holder
            .attribute("email")
            .filter(|_| shown)
            .map(String::from);
        Self {
            kind,
            id,
            name: view.reference(id).name,
            email,
            status: (kind != HolderKind::Group).then(|| holder.status(view.now)),
        }
    }
}
