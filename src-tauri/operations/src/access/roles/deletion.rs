//! Deleting a role, and putting another in its place.

use rolebook_directory::{
    Code, Draft, Error, HeldGrant, Result, Text,
    access::{BuiltinPermission, MEMBER},
    guards::require_grantable,
    records::{Offer, Role},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    Nothing,
    access::{grants, roles::view::require_editable},
    common::non_blank,
    oversight::reviews,
    people::invitations,
};

#[derive(Debug, Deserialize, JsonSchema)]
pub struct DeleteRole {
    pub role: String,
    /// What its holders get instead: a role, or "member" for nothing more. Needed if anyone holds
    /// it.
    pub replacement: Option<String>,
}

pub fn delete(draft: &mut Draft, input: DeleteRole) -> Result<Nothing> {
    let view = draft.view()?;
    view.require(BuiltinPermission::RoleManage)?;
    let catalogue = view.tenant.catalogue();
    let role = catalogue.find_role(&input.role)?;
    require_editable(&view, role, true)?;
    let replacement = non_blank(&input.replacement)
        .map(|slug| catalogue.find_role(slug))
        .transpose()
        .map_err(|error| error.at("replacement"))?;
    if replacement.is_some_and(|replacement| replacement.index == role.index) {
        return Err(Error::invalid(
            "replacement",
            "A role cannot replace itself.",
        ));
    }
    let in_use = view
        .tenant
        .grants()
        .filter(|grant| grant.role == role.slug())
        .count();
    if replacement.is_none() && in_use > 0 {
        let message = format!(
            "{} is in use, in {}. Say what its holders get instead.",
            role.role.name,
            text::count(in_use, "grant", "grants")
        );
        return Err(Error::new(Code::ReplacementRequired, message)
            .at("replacement")
            .with("grants", in_use));
    }
    let replacement = replacement
        .filter(|replacement| replacement.slug() != MEMBER)
        .map(|replacement| replacement.role.slug.clone());
    invitations::replace_role(draft, role.slug(), replacement.as_deref())
        .map_err(|error| error.at("replacement"))?;
    // Less those that an invitation had given.
    let mut grants: Vec<HeldGrant> = draft
        .tenant()?
        .grants()
        .filter(|grant| grant.role == role.slug())
        .cloned()
        .collect();
    grants.sort_unstable_by_key(|grant| grant.id);
    for grant in grants {
        draft.remove(grant.record());
        let holder = view.subject(grant.holder_id);
        let passes_on =
            grant.is_live(view.now) && !view.is_me(holder.id) && holder.deleted_at().is_none();
        let Some(role) = replacement.clone().filter(|_| passes_on) else {
            continue;
        };
        require_grantable(catalogue, &role, grant.project_id)
            .map_err(|error| error.at("replacement"))?;
        let lasts = |held: &HeldGrant| {
            held.role == role
                && held.project_id == grant.project_id
                && held
                    .ends_at
                    .is_none_or(|end| grant.ends_at.is_some_and(|old| old <= end))
        };
        if !draft
            .tenant()?
            .holder(grant.holder_id)
            .grants
            .iter()
            .any(lasts)
        {
            let offer = Offer {
                role,
                project_id: grant.project_id,
                ends_at: grant.ends_at,
            };
            grants::give(
                draft,
                (grant.holder_kind, grant.holder_id),
                &offer,
                grant.reason.as_deref(),
                grant.source,
            )?;
        }
    }
    if let Some(replacement) = &replacement {
        reviews::replace_role(draft, role.slug(), replacement)?;
    }
    retire(draft, &role.role, replacement).map(|()| Nothing {})
}

/// Removes a role that nobody holds, and puts the replacement, if there is one, wherever else it is
/// named.
pub(crate) fn retire(draft: &mut Draft, role: &Role, replacement: Option<Text>) -> Result<()> {
    let (tenant, now) = (draft.tenant()?.clone(), draft.now());
    let slug = Some(&role.slug);
    for other in tenant.roles.iter().filter(|other| other.id != role.id) {
        draft.edit(other.as_ref(), |other| {
            // The replacement may have been built on the role that it replaces, and cannot inherit
            // itself.
            replace_in(
                &mut other.inherits,
                &role.slug,
                replacement.as_ref().filter(|slug| **slug != other.slug),
            );
            replace_in(&mut other.may_assign, &role.slug, replacement.as_ref());
            replace_in(&mut other.approver_for, &role.slug, replacement.as_ref());
        })?;
    }
    for project in tenant
        .projects
        .iter()
        .filter(|project| project.default_role.as_ref() == slug)
    {
        draft.edit(project.as_ref(), |project| {
            project.default_role = replacement.clone()
        })?;
    }
    let capped = draft
        .cx
        .directory
        .keys
        .iter()
        .filter(|key| key.org_id == role.org_id && key.role.as_ref() == slug);
    for key in capped.filter(|key| key.revoked_at.is_none()) {
        draft.edit(key.as_ref(), |key| key.revoked_at = Some(now))?;
    }
    draft.drop_offers(role.org_id, |offer| offer.role == role.slug)?;
    draft.cancel_requests(role.org_id, |request| request.role.as_ref() == slug)?;
    draft.remove(role.clone());
    Ok(())
}

fn replace_in(slugs: &mut Vec<Text>, old: &Text, new: Option<&Text>) {
    let Some(at) = slugs.iter().position(|slug| slug == old) else {
        return;
    };
    match new.filter(|new| !slugs.contains(new)) {
        Some(new) => slugs[at] = new.clone(),
        None => drop(slugs.remove(at)),
    }
}
