//! What an actor must hold for a change, where several guards ask the same.

use crate::{
    Draft, Error, Id, ProjectId, Result, View,
    access::{BuiltinPermission, Fields},
};

pub(super) fn require(
    view: &View,
    permission: BuiltinPermission,
    project: Option<ProjectId>,
    record: &dyn Fields,
) -> Result<()> {
    if view.allows(permission, project, record).is_none() {
        return Err(permission.lacking());
    }
    Ok(())
}

pub(super) fn not_visible() -> Error {
    Error::forbidden("This change concerns someone whom you cannot see.")
}

/// The actor must be able to give this role in this scope, and to see the person who gets it.
pub(super) fn require_may_give(
    draft: &Draft,
    view: &View,
    role: &str,
    project: Option<ProjectId>,
    holder: Option<Id>,
) -> Result<()> {
    if view.is_admin() {
        return Ok(());
    }
    let role = view.tenant.catalogue().find_role(role)?;
    let Some(holder) = holder else {
        return view.may_give(role, project, &());
    };
    let (before, after) = (view.subject(holder), draft.subject(holder)?);
    if before.person.is_some() && !view.may_name_anyone() && view.visibility(&before).is_none() {
        return Err(not_visible());
    }
    // An edit in the same change must not bring someone within reach.
    if before.person.is_some() {
        view.may_give(role, project, &before)?;
    }
    view.may_give(role, project, &after)
}
