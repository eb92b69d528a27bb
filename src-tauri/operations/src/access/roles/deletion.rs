//! Deleting a role, and putting another in its place.

use rolebook_directory::{
    Code, Draft, Error, HeldGrant, Result, Tenant, Text, View,
    access::{BuiltinPermission, BuiltinRole, CompiledRole},
    guards::require_grantable,
    records::{Offer, Role},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    Nothing,
    access::{grants, roles::view::require_deletable},
    optional_text::non_blank,
    oversight::reviews,
    people::invitations,
};

#[derive(Debug, Deserialize, JsonSchema)]
pub struct DeleteRole {
    pub role: String,
    /// What its holders get instead: a role, or "member" for nothing more. Needed if anyone holds it.
    pub replacement: Option<String>,
}

pub fn delete(draft: &mut Draft, input: DeleteRole) -> Result<Nothing> {
    let view = draft.view()?;
    view.require(BuiltinPermission::RoleManage)?;
    let role = view.tenant.catalogue().find_role(&input.role)?;
    require_deletable(&view, role)?;
    let replacement = match non_blank(&input.replacement) {
        Some(slug) => checked_replacement(&view, role, slug)?,
        None => {
            require_unused(&view, role)?;
            None
        }
    };
    // Invitations first, as they withdraw and replace the grants that they made.
    invitations::replace_role(draft, role.slug(), replacement.as_deref())
        .map_err(at_replacement)?;
    for grant in grants_of(draft.tenant()?, role) {
        draft.remove(grant.record());
        if let Some(replacement) = &replacement {
            replace_grant(draft, &view, &grant, replacement)?;
        }
    }
    if let Some(replacement) = &replacement {
        reviews::replace_role(draft, role.slug(), replacement)?;
    }
    retire(draft, &role.role, replacement)?;
    Ok(Nothing {})
}

fn at_replacement(error: Error) -> Error {
    error.at("replacement")
}

/// The slug of the role to give instead. Everyone is a member, so that one needs no giving.
fn checked_replacement(view: &View, role: &CompiledRole, slug: &str) -> Result<Option<Text>> {
    let catalogue = view.tenant.catalogue();
    let replacement = catalogue.find_role(slug).map_err(at_replacement)?;
    if replacement.index == role.index {
        return Err(Error::invalid(
            "replacement",
            "A role cannot replace itself.",
        ));
    }
    if !replacement.is(BuiltinRole::Member) {
        Ok(Some(replacement.role.slug.clone()))
    } else {
        Ok(None)
    }
}

fn require_unused(view: &View, role: &CompiledRole) -> Result<()> {
    let grants = view.tenant.grants();
    let in_use = grants.filter(|grant| grant.role == role.slug()).count();
    if in_use == 0 {
        return Ok(());
    }
    let message = format!(
        "{} is in use, in {}. Say what its holders get instead.",
        role.role.name,
        text::count(in_use, "grant", "grants")
    );
    Err(Error::new(Code::ReplacementRequired, message)
        .at("replacement")
        .with("grants", in_use))
}

/// The grants of a role, in a fixed order.
fn grants_of(tenant: &Tenant, role: &CompiledRole) -> Vec<HeldGrant> {
    let mut grants: Vec<HeldGrant> = tenant
        .grants()
        .filter(|grant| grant.role == role.slug())
        .cloned()
        .collect();
    grants.sort_unstable_by_key(|grant| grant.id);
    grants
}

/// Gives the holder of `old` the replacement on the same terms, unless they hold it for as long
/// already. The actor gets nothing, as nobody gives themselves a role.
fn replace_grant(
    draft: &mut Draft,
    view: &View,
    old: &HeldGrant,
    replacement: &Text,
) -> Result<()> {
    let holder = view.subject(old.holder_id);
    if !old.is_live(view.now) || view.is_me(holder.id) || holder.deleted_at().is_some() {
        return Ok(());
    }
    require_grantable(view.tenant.catalogue(), replacement, old.project_id)
        .map_err(at_replacement)?;
    let offer = Offer {
        role: replacement.clone(),
        project_id: old.project_id,
        ends_at: old.ends_at,
    };
    for held in &draft.tenant()?.holder(old.holder_id).grants {
        if held.role == offer.role
            && held.project_id == offer.project_id
            && held.source_id == old.source_id
            && grants::lasts_as_long(held.ends_at, offer.ends_at)
        {
            return Ok(());
        }
    }
    let holder = (old.holder_kind, old.holder_id);
    let origin = grants::GrantOrigin {
        source: old.source,
        source_id: old.source_id,
    };
    grants::give(draft, holder, &offer, old.reason.as_deref(), origin)
}

/// Removes a role that nobody holds, and puts the replacement, if there is one, wherever else it is
/// named.
pub(crate) fn retire(draft: &mut Draft, role: &Role, replacement: Option<Text>) -> Result<()> {
    let tenant = draft.tenant()?.clone();
    let slug = Some(&role.slug);
    for other in tenant.roles.iter() {
        if other.id != role.id {
            draft.edit(other.as_ref(), |other| {
                replace_in_role(other, &role.slug, replacement.as_ref())
            })?;
        }
    }
    for project in tenant.projects.iter() {
        if project.default_role.as_ref() == slug {
            draft.edit(project.as_ref(), |project| {
                project.default_role = replacement.clone()
            })?;
        }
    }
    for source in tenant.sources.iter() {
        draft.edit(source.as_ref(), |source| {
            for target in source
                .choices
                .roles
                .values_mut()
                .filter(|target| **target == role.slug)
            {
                *target = replacement
                    .as_deref()
                    .unwrap_or(BuiltinRole::Member.slug())
                    .to_owned();
            }
        })?;
    }
    revoke_keys_capped_to(draft, role)?;
    draft.drop_offers(role.org_id, |offer| offer.role == role.slug)?;
    draft.cancel_requests(role.org_id, |request| request.role.as_ref() == slug)?;
    draft.remove(role.clone());
    Ok(())
}

fn revoke_keys_capped_to(draft: &mut Draft, role: &Role) -> Result<()> {
    let before = draft.cx.directory;
    let now = draft.now();
    for key in before.keys.iter() {
        let capped = key.org_id == role.org_id && key.role.as_ref() == Some(&role.slug);
        if capped && key.revoked_at.is_none() {
            draft.edit(key.as_ref(), |key| key.revoked_at = Some(now))?;
        }
    }
    Ok(())
}

fn replace_in_role(role: &mut Role, old: &Text, new: Option<&Text>) {
    // The replacement may have been built on the role that it replaces, and cannot inherit itself.
    let new_parent = if new == Some(&role.slug) { None } else { new };
    replace_in(&mut role.inherits, old, new_parent);
    replace_in(&mut role.may_assign, old, new);
    replace_in(&mut role.approver_for, old, new);
}

fn replace_in(slugs: &mut Vec<Text>, old: &Text, new: Option<&Text>) {
    let Some(at) = slugs.iter().position(|slug| slug == old) else {
        return;
    };
    if let Some(new) = new
        && !slugs.contains(new)
    {
        slugs[at] = new.clone();
    } else {
        slugs.remove(at);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replacement_is_named_once_and_never_inherits_itself() {
        let mut role = Role {
            slug: "new".into(),
            inherits: vec!["old".into()],
            may_assign: vec!["old".into(), "other".into()],
            approver_for: vec!["old".into(), "new".into()],
            ..Role::default()
        };
        replace_in_role(&mut role, &Text::from("old"), Some(&Text::from("new")));
        assert!(role.inherits.is_empty());
        assert_eq!(role.may_assign, [Text::from("new"), Text::from("other")]);
        assert_eq!(role.approver_for, [Text::from("new")]);
    }
}
