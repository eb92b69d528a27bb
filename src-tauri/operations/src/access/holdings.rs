//! How replies show a role, who holds it, and how they hold it.

use rolebook_directory::{
    Error, Id, Ref, Result, SourceId, Time, View,
    access::{CompiledRole, Holding, Obstacle, Scope, Subject, Via},
    records::{Giver, GrantSource, HolderKind, SourceKind, Status},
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

/// A named file, a SCIM client or an SSO provider.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SourceRef {
    pub id: Id,
    pub name: String,
    pub kind: SourceKind,
}

impl SourceRef {
    pub(crate) fn of(view: &View, id: SourceId) -> Self {
        let kind = view.tenant.sources.get(id).map(|source| source.kind);
        Self {
            id: id.into(),
            name: view.reference(id).name,
            kind: kind.unwrap_or_default(),
        }
    }
}

/// Who has put a person or a group in a group. They stay until all have withdrawn it.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct GivenBy {
    pub by_hand: bool,
    pub by_rule: bool,
    pub sources: Vec<SourceRef>,
}

impl GivenBy {
    /// Nobody, if the member is in the group only by way of another.
    pub(crate) fn of(view: &View, group: Id, member: Id) -> Self {
        let Some(givers) = view.tenant.givers_of_place(group, member) else {
            return Self::default();
        };
        Self {
            by_hand: givers.contains(Giver::Hand),
            by_rule: givers.contains(Giver::Rule),
            sources: givers.sources().map(|id| SourceRef::of(view, id)).collect(),
        }
    }
}

string_enum! {
    /// How a role comes to be held.
    Origin {
        Direct = "direct",
        Group = "group",
        ProjectOwner = "project_owner",
        Owner = "owner",
        Superadmin = "superadmin",
        Everyone = "everyone",
    }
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
    pub source: Option<GrantSource>,
    /// Null if an admin gave it.
    pub given_by: Option<SourceRef>,
    pub until: Option<Time>,
    pub reason: Option<String>,
    pub state: GrantState,
    /// Whether the caller can remove it from this holder.
    pub remove: Action,
}

impl HoldingView {
    /// `holder` is the person, bot or group whose access is being shown.
    pub fn of(view: &View, holder: &Subject, holding: &Holding) -> Self {
        let group = match holding.group() {
            Some(group) if group != holder.id => Some(view.reference(group)),
            _ => None,
        };
        let origin = match holding.via {
            Via::Grant(_) if group.is_some() => Origin::Group,
            Via::Grant(_) => Origin::Direct,
            Via::ProjectOwner => Origin::ProjectOwner,
            Via::Owner => Origin::Owner,
            Via::Superadmin => Origin::Superadmin,
            Via::Everyone => Origin::Everyone,
        };
        let remove = may_remove(view, holder, holding, group.as_ref());
        let grant = holding.grant();
        Self {
            role: RoleRef::of(holding.role),
            project: holding.project.map(|project| view.reference(project)),
            origin,
            group,
            source: grant.map(|grant| grant.source),
            given_by: grant
                .and_then(|grant| grant.source_id)
                .map(|id| SourceRef::of(view, id)),
            until: grant.and_then(|grant| grant.ends_at),
            reason: grant
                .and_then(|grant| grant.reason.as_deref())
                .map(str::to_owned),
            state: grant_state(view, holding),
            remove: remove.into(),
        }
    }

    pub(crate) fn each<'a>(
        view: &View,
        holder: &Subject,
        holdings: impl IntoIterator<Item = Holding<'a>>,
    ) -> Vec<Self> {
        holdings
            .into_iter()
            .map(|holding| Self::of(view, holder, &holding))
            .collect()
    }

    /// Every role on record that the viewer may see, apart from those that everyone holds.
    pub fn all(view: &View, holder: &Subject) -> Vec<Self> {
        let is_admin = holder.is_admin(view.now);
        let visible = holder.holdings().filter(|holding| match holding.via {
            Via::Everyone => false,
            Via::ProjectOwner if is_admin => false,
            _ => view.sees_scope(holding.project),
        });
        Self::each(view, holder, visible)
    }
}

/// Only a holder's own grant can be removed from them. `group` is the one that it comes through.
fn may_remove(view: &View, holder: &Subject, holding: &Holding, group: Option<&Ref>) -> Result<()> {
    if let Some(group) = group {
        return Err(Error::refused(format!(
            "This comes through the group {}.",
            group.name
        )));
    }
    match holding.via {
        Via::Grant(_) if view.is_me(holder.id) => {
            Err(Error::refused("You cannot change your own roles."))
        }
        Via::Grant(_) => view.may_give(holding.role, holding.project, holder),
        Via::ProjectOwner => Err(Error::refused(format!(
            "They own this {}. Give it another owner.",
            view.tenant.project_word()
        ))),
        Via::Owner => Err(Error::refused(
            "Owner moves only by transferring ownership.",
        )),
        Via::Superadmin => Err(Error::refused(
            "Superadmin is a flag on the account. Demote them.",
        )),
        Via::Everyone => Err(Error::refused("Everyone active holds this.")),
    }
}

fn grant_state(view: &View, holding: &Holding) -> GrantState {
    match holding.obstacle(Scope::of(view.tenant, holding.project), view.now) {
        Some(Obstacle::Ended) => GrantState::Expired,
        Some(Obstacle::Archived) if holding.grant().is_some() => GrantState::Stale,
        _ => GrantState::Active,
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
        let kind = if holder.person.is_some() {
            HolderKind::Person
        } else if holder.bot.is_some() {
            HolderKind::Bot
        } else {
            HolderKind::Group
        };
        let email = match view.visibility_or_self(&holder) {
            Some(hidden) if !hidden.contains(&"email") => holder.attribute("email"),
            _ => None,
        };
        let status = match kind {
            HolderKind::Person | HolderKind::Bot => Some(holder.status(view.now)),
            HolderKind::Group => None,
        };
        Self {
            kind,
            id,
            name: view.reference(id).name,
            email: email.map(String::from),
            status,
        }
    }
}
