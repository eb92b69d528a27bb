//! The permission catalogue.

use rolebook_directory::{
    Draft, Error, Result, View,
    access::{BUILTIN_PREFIX, BuiltinPermission, PermissionInfo},
    records::{Level, Permission, Rule},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Listing, Nothing, Page, optional_text::shown};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Permission")]
pub struct PermissionView {
    pub name: String,
    /// The part before the colon, with its application's prefix.
    pub resource: String,
    pub action: String,
    pub description: Option<String>,
    pub level: Option<Level>,
    /// One of Rolebook's own, which cannot be changed.
    pub built_in: bool,
    /// It belongs to account admins and above; no custom role can carry it.
    pub reserved: bool,
    pub version: u64,
}

impl PermissionView {
    fn of(permission: &PermissionInfo) -> Self {
        let (resource, action) = permission.name.split_once(':').unwrap_or_default();
        Self {
            name: permission.name.to_string(),
            resource: resource.to_owned(),
            action: action.to_owned(),
            description: shown(&permission.description),
            level: permission.level,
            built_in: permission.builtin.is_some(),
            reserved: permission
                .builtin
                .is_some_and(BuiltinPermission::is_reserved),
            version: permission.version,
        }
    }
}

pub fn list(view: &View, input: Listing) -> Result<Page<PermissionView>> {
    if !view.may_somewhere(BuiltinPermission::AccessCheck) {
        view.require(BuiltinPermission::RoleRead)?;
    }
    let mut keyed = Vec::new();
    for permission in &view.tenant.catalogue().permissions {
        let description = permission.description.as_deref().unwrap_or_default();
        if text::matches(input.search.as_deref(), &[&permission.name, description]) {
            // The applications' permissions come before Rolebook's own.
            let section = u8::from(permission.builtin.is_some());
            keyed.push((format!("{section}{}", permission.name), permission));
        }
    }
    input.paging.of(keyed, PermissionView::of)
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PermissionSpec {
    /// resource:action, such as blog/article:update.
    pub name: String,
    pub description: Option<String>,
    /// Puts it in the built-in project role of that level, and in those above.
    pub level: Option<Level>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct SavePermission {
    /// resource:action, such as blog/article:update.
    pub name: String,
    pub description: Option<String>,
    /// Puts it in the built-in project role of that level, and in those above.
    pub level: Option<Level>,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn save(draft: &mut Draft, input: SavePermission) -> Result<Nothing> {
    let view = draft.view()?;
    view.require(BuiltinPermission::RoleManage)?;
    let catalogue = view.tenant.catalogue();
    // A new permission has no version to compare.
    if let Ok(index) = catalogue.find_permission(&input.name) {
        let known = catalogue.info(index);
        Draft::expect_version(input.version, known.version, || PermissionView::of(known))?;
    }
    let spec = PermissionSpec {
        name: input.name,
        description: input.description,
        level: input.level,
    };
    register(draft, spec)
}

/// Registers a permission, or replaces its description and level.
pub(crate) fn register(draft: &mut Draft, input: PermissionSpec) -> Result<Nothing> {
    draft.view()?.require(BuiltinPermission::RoleManage)?;
    let name = text::permission_name(&input.name)?;
    if text::fold(&name).starts_with(BUILTIN_PREFIX) {
        return Err(Error::invalid(
            "name",
            format!(
                "Names under {BUILTIN_PREFIX} are Rolebook's own. Use your application's prefix."
            ),
        ));
    }
    let tenant = draft.tenant()?;
    let org_id = tenant.id();
    let mut permission = match tenant.permissions.named(&name) {
        Some(known) => Permission::clone(known),
        None => Permission {
            id: draft.new_id(),
            org_id,
            name,
            ..Permission::default()
        },
    };
    let description = input.description.as_deref().unwrap_or_default();
    permission.description = text::optional("description", description, 1000)?;
    permission.level = input.level;
    draft.put(permission)?;
    Ok(Nothing {})
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedPermission {
    pub name: String,
}

/// Also takes it out of every role that allows it.
pub fn delete(draft: &mut Draft, input: NamedPermission) -> Result<Nothing> {
    let view = draft.view()?;
    view.require(BuiltinPermission::RoleManage)?;
    view.tenant.catalogue().find_permission(&input.name)?;
    let Some(permission) = view.tenant.permissions.named(&input.name) else {
        return Err(Error::refused(
            "Rolebook's own permissions cannot be removed.",
        ));
    };
    for role in view.tenant.roles.iter() {
        draft.edit(role.as_ref(), |role| {
            remove_from_rules(&mut role.rules, |name| permission.name == name);
        })?;
    }
    draft.remove(permission);
    Ok(Nothing {})
}

/// Takes permissions out of rules, and drops each rule that then allows nothing.
pub(crate) fn remove_from_rules(rules: &mut Vec<Rule>, unwanted: impl Fn(&str) -> bool) {
    for rule in rules.iter_mut() {
        rule.allow.retain(|name| !unwanted(name));
    }
    rules.retain(|rule| !rule.allow.is_empty());
}
