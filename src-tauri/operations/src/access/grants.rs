//! Giving and removing roles.

use rolebook_directory::{
    Code, Draft, Error, HeldGrant, Id, Result, Tenant, Time, View,
    access::{BuiltinPermission, CompiledRole, Subject},
    guards::require_grantable,
    records::{Grant, HolderKind, Offer, Source},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use crate::access::holdings::RoleRef;
use crate::{
    Action, Nothing,
    common::non_blank,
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
    pub until: Option<Time>,
    pub reason: Option<String>,
}

impl Access {
    fn place(&self, view: &View) -> Result<Option<Id>> {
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
        let project_id = self.place(view)?;
        require_grantable(view.tenant.catalogue(), role.slug(), project_id)?;
        if let Some(project) = project_id.filter(|project| view.tenant.is_archived(*project)) {
            return Err(Error::refused(format!(
                "{} is archived, so a role there would allow nothing.",
                view.reference(project).name
            ))
            .at("project"));
        }
        require_future("until", self.until, view.now)?;
        Ok(Offer {
            role: role.role.slug.clone(),
            project_id,
            ends_at: self.until,
        })
    }
}

/// Two lists that are each within their limit can still make too much together.
pub(crate) fn require_modest(holders: usize, roles: usize) -> Result<()> {
    if holders.saturating_mul(roles) > MAX_GRANTS_AT_ONCE {
        return Err(Error::new(
            Code::TooLarge,
            "One change gives or removes a million grants at most. Use a group, or split it.",
        ));
    }
    Ok(())
}

pub(crate) fn require_future(field: &str, time: Option<Time>, now: Time) -> Result<()> {
    match time.filter(|time| *time <= now) {
        Some(past) => Err(Error::invalid(
            field,
            format!("{} has passed already.", past.readable()),
        )),
        None => Ok(()),
    }
}

/// The holder's own grant of this role in this place, unless SSO manages it.
pub(crate) fn given_by_hand<'a>(
    tenant: &'a Tenant,
    holder: Id,
    offer: &Offer,
) -> Option<&'a HeldGrant> {
    let same =
        |grant: &&HeldGrant| (&grant.role, grant.project_id) == (&offer.role, offer.project_id);
    tenant
        .holder(holder)
        .grants
        .iter()
        .filter(same)
        .find(|grant| grant.source != Source::Sso)
}

/// Makes a grant, or changes the end and reason of the one there is. Grants that SSO manages are
/// left to it.
pub fn give(
    draft: &mut Draft,
    holder: (HolderKind, Id),
    offer: &Offer,
    reason: Option<&str>,
    source: Source,
) -> Result<()> {
    let (holder_kind, holder_id) = holder;
    let tenant = draft.tenant()?;
    let same = |grant: &&HeldGrant| {
        (&grant.role, grant.project_id) == (&offer.role, offer.project_id)
            && (grant.source == Source::Sso) == (source == Source::Sso)
    };
    let reason = text::optional("reason", reason.unwrap_or_default(), 1000)?
        .map(|reason| reason.as_str().into());
    let (org_id, ends_at) = (tenant.id(), offer.ends_at);
    let grant = match tenant.holder(holder_id).grants.iter().find(same) {
        Some(held) => Grant {
            ends_at,
            reason: reason.or(held.reason.clone()),
            ..held.record()
        },
        None => {
            let (role, project_id) = (offer.role.clone(), offer.project_id);
            Grant {
                id: draft.new_id(),
                org_id,
                holder_kind,
                holder_id,
                role,
                project_id,
                ends_at,
                reason,
                source,
            }
        }
    };
    draft.detach_from_invitation(&grant)?;
    draft.put(grant)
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
    grants.into_iter().for_each(|grant| draft.remove(grant));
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
    let selection = Selection {
        people: vec![input.holder],
        ..Selection::default()
    };
    change(
        draft,
        ChangeAccess {
            selection,
            add: vec![input.access],
            remove: Vec::new(),
        },
    )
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
    let selection = Selection {
        people: vec![input.holder],
        ..Selection::default()
    };
    let remove = vec![Access {
        role: input.role,
        project: input.project,
        ..Access::default()
    }];
    change(
        draft,
        ChangeAccess {
            selection,
            add: Vec::new(),
            remove,
        },
    )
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

pub fn change(draft: &mut Draft, input: ChangeAccess) -> Result<Nothing> {
    let view = draft.view()?;
    view.require(BuiltinPermission::GrantManage)?;
    if input.selection.is_empty() {
        return Err(Error::invalid(
            "people",
            "Choose at least one person, group or bot.",
        ));
    }
    let mut holders: Vec<_> = input
        .selection
        .matched(&view)?
        .into_iter()
        .map(|id| (HolderKind::Person, id))
        .collect();
    for holder in &input.selection.people {
        holders.push(view.name_holder(holder)?);
    }
    require_modest(holders.len(), input.add.len() + input.remove.len())?;
    for access in &input.remove {
        let (role, project) = (
            view.tenant.catalogue().find_role(&access.role)?,
            access.place(&view)?,
        );
        require_grantable(view.tenant.catalogue(), role.slug(), None)?;
        let mut removed = 0;
        for (_, holder) in &holders {
            removed += take(draft, *holder, |grant| {
                grant.role == role.slug() && grant.project_id == project
            })?;
        }
        if removed == 0 {
            let grant = format!("{} {}", role.role.name, view.scope_phrase(project));
            let message = format!(
                "There is no direct grant of {grant} to remove. It may come through a group, or \
                 have been removed meanwhile."
            );
            return Err(Error::new(Code::NotFound, message));
        }
    }
    for access in &input.add {
        let offer = access.offer(&view)?;
        for holder in &holders {
            require_present(&view, &view.subject(holder.1))?;
            give(
                draft,
                *holder,
                &offer,
                access.reason.as_deref(),
                Source::Manual,
            )?;
        }
    }
    Ok(Nothing {})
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
    let project = view.find_scope(non_blank(&input.project))?;
    let own_projects = view
        .me
        .iter()
        .flat_map(Subject::holdings)
        .map(|holding| holding.project);
    let places: Vec<Option<Id>> = project.map_or_else(
        || own_projects.filter(Option::is_some).collect(),
        |id| vec![Some(id)],
    );
    let option = |role: &CompiledRole| {
        let everywhere = view.may_hand_out(role, None);
        let here = places
            .iter()
            .filter(|_| !role.is_admin())
            .map(|place| view.may_hand_out(role, *place));
        RoleOption {
            role: RoleRef::of(role),
            description: crate::common::shown(&role.role.description),
            organisation_wide: role.is_admin(),
            give: here
                .fold(everywhere.clone(), |best, next| best.or(next))
                .into(),
            give_everywhere: everywhere.into(),
        }
    };
    Ok(RoleOptions {
        items: view
            .tenant
            .catalogue()
            .roles
            .iter()
            .filter(|role| role.is_grantable())
            .map(option)
            .collect(),
    })
}
