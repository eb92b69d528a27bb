//! Giving and removing roles.

use rolebook_directory::{
    Code, DateOrTime, Draft, Error, HeldGrant, Id, ProjectId, Result, SourceId, Tenant, Time, View,
    access::{BuiltinPermission, CompiledRole},
    guards::require_grantable,
    records::{Grant, GrantSource, HolderKind, Offer, Source},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use crate::access::holdings::RoleRef;
use crate::{
    Action, Nothing,
    optional_text::{non_blank, shown},
    people::{life_cycle::require_present, listing::Selection},
};

const MAX_GRANTS_AT_ONCE: usize = 1_000_000;

/// A role in a place.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct Access {
    pub role: String,
    /// Left out: the whole organisation.
    pub project: Option<String>,
    /// When it ends.
    pub until: Option<DateOrTime>,
    pub reason: Option<String>,
}

impl Access {
    fn scope(&self, view: &View) -> Result<Option<ProjectId>> {
        // A script's empty variable must not widen a grant to the whole organisation.
        if self.project.is_some() && non_blank(&self.project).is_none() {
            return Err(Error::invalid(
                "project",
                "The project is empty. Leave it out to mean the whole organisation.",
            ));
        }
        view.find_scope(non_blank(&self.project))
    }

    pub(crate) fn offer(&self, view: &View) -> Result<Offer> {
        let role = view.tenant.catalogue().find_role(&self.role)?;
        let project_id = self.scope(view)?;
        require_grantable(view.tenant.catalogue(), role.slug(), project_id)?;
        if let Some(project) = project_id
            && view.tenant.is_archived(project)
        {
            return Err(Error::refused(format!(
                "{} is archived, so a role there would allow nothing.",
                view.reference(project).name
            ))
            .at("project"));
        }
        let ends_at = future_end(view, "until", self.until)?;
        Ok(Offer {
            role: role.role.slug.clone(),
            project_id,
            ends_at,
        })
    }
}

/// Two lists that are each within their limit can still make too much together.
pub(crate) fn require_within_limit(holders: usize, roles: usize) -> Result<()> {
    if holders.saturating_mul(roles) > MAX_GRANTS_AT_ONCE {
        return Err(Error::new(
            Code::TooLarge,
            "One change gives or removes a million grants at most. Use a group, or split it.",
        ));
    }
    Ok(())
}

/// Reads an end in the organisation's zone, and refuses one that has passed.
pub(crate) fn future_end(
    view: &View,
    field: &str,
    until: Option<DateOrTime>,
) -> Result<Option<Time>> {
    match view.end_of(until) {
        Some(end) if end <= view.now => {
            let message = format!("{} has passed already.", view.readable(end));
            Err(Error::invalid(field, message))
        }
        end => Ok(end),
    }
}

/// Whether something that ends at `end` lasts until `other` at least. `None` is no end.
pub(crate) fn lasts_as_long(end: Option<Time>, other: Option<Time>) -> bool {
    match (end, other) {
        (None, _) => true,
        (Some(_), None) => false,
        (Some(end), Some(other)) => other <= end,
    }
}

/// Who gives a grant, and how.
#[derive(Clone, Copy)]
pub struct GrantOrigin {
    pub source: GrantSource,
    pub source_id: Option<SourceId>,
}

impl From<GrantSource> for GrantOrigin {
    fn from(source: GrantSource) -> Self {
        Self {
            source,
            source_id: None,
        }
    }
}

impl From<&Source> for GrantOrigin {
    fn from(source: &Source) -> Self {
        Self {
            source: source.kind.of_grants(),
            source_id: Some(source.id),
        }
    }
}

/// The holder's own grant of the offer's role in its scope. Each source keeps a grant of its own
/// beside the one by hand, so `source` says which is meant.
pub(crate) fn find_grant<'a>(
    tenant: &'a Tenant,
    holder: Id,
    offer: &Offer,
    source: Option<SourceId>,
) -> Option<&'a HeldGrant> {
    tenant.holder(holder).grants.iter().find(|grant| {
        grant.role == offer.role
            && grant.project_id == offer.project_id
            && grant.source_id == source
    })
}

/// The holder's own grant of the offer's role in its scope, unless a source gave it.
pub(crate) fn given_by_hand<'a>(
    tenant: &'a Tenant,
    holder: Id,
    offer: &Offer,
) -> Option<&'a HeldGrant> {
    find_grant(tenant, holder, offer, None)
}

/// Makes a grant, or changes the end and reason of the one there is. Those of other givers are left
/// to them. One that an open invitation gave is the giver's decision from then on.
pub fn give(
    draft: &mut Draft,
    holder: (HolderKind, Id),
    offer: &Offer,
    reason: Option<&str>,
    origin: impl Into<GrantOrigin>,
) -> Result<()> {
    let origin = origin.into();
    let mut grant = grant_for(draft, holder, offer, reason, origin)?;
    if grant.reason.is_none()
        && let Some(held) = find_grant(draft.tenant()?, holder.1, offer, origin.source_id)
    {
        grant.reason.clone_from(&held.reason);
    }
    draft.detach_from_invitation(&grant)?;
    draft.put(grant)
}

/// As [`give`], for whoever describes access: the grant gets exactly this end and reason. Saying
/// what is so already decides nothing, so a grant that an open invitation gave still ends with it.
pub(crate) fn ensure(
    draft: &mut Draft,
    holder: (HolderKind, Id),
    offer: &Offer,
    reason: Option<&str>,
    origin: GrantOrigin,
) -> Result<()> {
    let grant = grant_for(draft, holder, offer, reason, origin)?;
    draft.put(grant)
}

fn grant_for(
    draft: &mut Draft,
    holder: (HolderKind, Id),
    offer: &Offer,
    reason: Option<&str>,
    origin: GrantOrigin,
) -> Result<Grant> {
    let (holder_kind, holder_id) = holder;
    let tenant = draft.tenant()?;
    let org_id = tenant.id();
    let reason = text::optional("reason", reason.unwrap_or_default(), 1000)?;
    let reason: Option<Box<str>> = reason.as_deref().map(Box::from);
    let grant = match find_grant(tenant, holder_id, offer, origin.source_id) {
        Some(held) => Grant {
            ends_at: offer.ends_at,
            reason,
            ..held.record()
        },
        None => Grant {
            id: draft.new_id(),
            org_id,
            holder_kind,
            holder_id,
            role: offer.role.clone(),
            project_id: offer.project_id,
            ends_at: offer.ends_at,
            reason,
            source: origin.source,
            source_id: origin.source_id,
        },
    };
    Ok(grant)
}

/// Gives a person a role as an admin would, with no reason.
pub(crate) fn give_by_hand(draft: &mut Draft, person: Id, offer: &Offer) -> Result<()> {
    let holder = (HolderKind::Person, person);
    give(draft, holder, offer, None, GrantSource::Manual)
}

/// Removes a holder's own grants that `wanted` picks, and says how many there were.
pub fn take(draft: &mut Draft, holder: Id, wanted: impl Fn(&HeldGrant) -> bool) -> Result<usize> {
    let grants: Vec<Grant> = draft
        .tenant()?
        .holder(holder)
        .grants
        .iter()
        .filter(|grant| wanted(grant))
        .map(HeldGrant::record)
        .collect();
    let count = grants.len();
    for grant in grants {
        draft.remove(grant);
    }
    Ok(count)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct AddGrant {
    /// WHO, group:NAME or bot:NAME.
    pub holder: String,
    #[serde(flatten)]
    pub access: Access,
}

pub fn add(draft: &mut Draft, input: AddGrant) -> Result<Nothing> {
    let mut request = ChangeAccess::of_holder(input.holder);
    request.add.push(input.access);
    change(draft, request)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct RemoveGrant {
    /// WHO, group:NAME or bot:NAME.
    pub holder: String,
    pub role: String,
    /// Left out: the grant on the whole organisation.
    pub project: Option<String>,
}

pub fn remove(draft: &mut Draft, input: RemoveGrant) -> Result<Nothing> {
    let mut request = ChangeAccess::of_holder(input.holder);
    request.remove.push(Access {
        role: input.role,
        project: input.project,
        ..Access::default()
    });
    change(draft, request)
}

/// Removes and gives roles as one change. Here `people` also takes group:NAME and bot:NAME.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct ChangeAccess {
    #[serde(flatten)]
    pub selection: Selection,
    #[serde(default)]
    pub add: Vec<Access>,
    #[serde(default)]
    pub remove: Vec<Access>,
}

impl ChangeAccess {
    /// For one holder, with nothing to add or remove yet.
    fn of_holder(holder: String) -> Self {
        Self {
            selection: Selection {
                people: vec![holder],
                ..Selection::default()
            },
            add: Vec::new(),
            remove: Vec::new(),
        }
    }
}

pub fn change(draft: &mut Draft, input: ChangeAccess) -> Result<Nothing> {
    let view = draft.view()?;
    view.require(BuiltinPermission::GrantManage)?;
    let holders = selected_holders(&view, &input.selection)?;
    require_within_limit(holders.len(), input.add.len() + input.remove.len())?;
    for access in &input.remove {
        take_from_all(draft, &view, &holders, access)?;
    }
    for access in &input.add {
        let offer = access.offer(&view)?;
        let reason = access.reason.as_deref();
        for &(kind, id) in &holders {
            require_present(&view, &view.subject(id))?;
            give(draft, (kind, id), &offer, reason, GrantSource::Manual)?;
        }
    }
    Ok(Nothing {})
}

fn selected_holders(view: &View, selection: &Selection) -> Result<Vec<(HolderKind, Id)>> {
    if selection.is_empty() {
        return Err(Error::invalid(
            "people",
            "Choose at least one person, group or bot.",
        ));
    }
    let matched = selection.matched(view)?.into_iter();
    let mut holders: Vec<_> = matched.map(|id| (HolderKind::Person, id)).collect();
    for holder in &selection.people {
        holders.push(view.name_holder(holder)?);
    }
    Ok(holders)
}

/// Removes a role from those of the holders who have it. At least one must.
fn take_from_all(
    draft: &mut Draft,
    view: &View,
    holders: &[(HolderKind, Id)],
    access: &Access,
) -> Result<()> {
    let catalogue = view.tenant.catalogue();
    let role = catalogue.find_role(&access.role)?;
    let project = access.scope(view)?;
    require_grantable(catalogue, role.slug(), None)?;
    let mut removed = 0;
    for (_, holder) in holders {
        removed += take(draft, *holder, |grant| {
            grant.role == role.slug() && grant.project_id == project
        })?;
    }
    if removed == 0 {
        let grant = format!("{} {}", role.role.name, view.scope_phrase(project));
        let message = format!(
            "There is no direct grant of {grant} to remove. It may come through a group, or have \
             been removed meanwhile."
        );
        return Err(Error::new(Code::NotFound, message));
    }
    Ok(())
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct AskOptions {
    /// Judge for this project alone.
    pub project: Option<String>,
}

/// A role as the access form offers it.
#[derive(Debug, Serialize, JsonSchema)]
pub struct RoleOption {
    #[serde(flatten)]
    pub role: RoleRef,
    pub description: Option<String>,
    /// It reaches every project, so none can be picked.
    pub organisation_wide: bool,
    /// Whether the caller can give it on the project asked about or, with none, on any.
    pub give: Action,
    /// Whether the caller can give it on the whole organisation.
    pub give_everywhere: Action,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct RoleOptions {
    pub items: Vec<RoleOption>,
}

/// A filter on whom the caller manages grants for cannot be judged until someone is picked, so it
/// is passed over.
pub fn options(view: &View, input: AskOptions) -> Result<RoleOptions> {
    let projects: Vec<ProjectId> = match (view.find_scope(non_blank(&input.project))?, view.me) {
        (Some(asked), _) => vec![asked],
        (None, Some(me)) => me
            .holdings()
            .filter_map(|holding| holding.project)
            .collect(),
        (None, None) => Vec::new(),
    };
    let mut items = Vec::new();
    for role in &view.tenant.catalogue().roles {
        if role.is_grantable() {
            items.push(role_option(view, role, &projects));
        }
    }
    Ok(RoleOptions { items })
}

/// The role can be given if it can on the whole organisation, or on any of `projects`.
fn role_option(view: &View, role: &CompiledRole, projects: &[ProjectId]) -> RoleOption {
    let everywhere = view.may_hand_out(role, None);
    let mut somewhere = everywhere.clone();
    if !role.is_admin() {
        for project in projects {
            if somewhere.is_ok() {
                break;
            }
            somewhere = view.may_hand_out(role, Some(*project));
        }
    }
    RoleOption {
        role: RoleRef::of(role),
        description: shown(&role.role.description),
        organisation_wide: role.is_admin(),
        give: somewhere.into(),
        give_everywhere: everywhere.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day(number: i64) -> Option<Time> {
        Some(Time::default().plus_days(number))
    }

    #[test]
    fn no_end_lasts_longest() {
        assert!(lasts_as_long(None, None));
        assert!(lasts_as_long(None, day(1)));
        assert!(!lasts_as_long(day(1), None));
        assert!(lasts_as_long(day(1), day(1)));
        assert!(!lasts_as_long(day(1), day(2)));
    }

    #[test]
    fn the_limit_is_on_holders_times_roles() {
        assert!(require_within_limit(1000, 1000).is_ok());
        assert!(require_within_limit(1001, 1000).is_err());
        assert!(require_within_limit(usize::MAX, 2).is_err());
    }
}
