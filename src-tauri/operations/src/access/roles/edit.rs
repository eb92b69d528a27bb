//! Creating, copying and editing roles.

use rolebook_directory::{
    Code, Draft, Error, Result, Text,
    access::{BuiltinPermission, BuiltinRole, Catalogue},
    records::{Role, Rule},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    access::{
        permissions::remove_from_rules,
        roles::{
            rules::checked_rules,
            view::{NamedRole, RoleView, cautions, require_editable, show},
        },
    },
    optional_text::{edit_text, non_blank},
};

/// What is left out stays as it is.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct RoleEdit {
    pub name: Option<String>,
    pub description: Option<String>,
    /// Where notices of requests go, instead of to each holder.
    pub notification_email: Option<String>,
    /// Roles whose rules it has too.
    pub inherits: Option<Vec<String>>,
    pub rules: Option<Vec<Rule>>,
    /// Roles that its holders may give without holding them.
    pub may_assign: Option<Vec<String>>,
    /// Its holders may submit expense requests.
    pub can_request: Option<bool>,
    /// Its holders decide the expense requests of the roles in `approver_for`.
    pub can_approve: Option<bool>,
    pub approver_for: Option<Vec<String>>,
}

impl RoleEdit {
    /// `role` must be in the draft already, so that it can name itself.
    pub(crate) fn save(&self, draft: &mut Draft, mut role: Role) -> Result<()> {
        let original = role.clone();
        self.apply(draft.tenant()?.catalogue(), &mut role)?;
        let with_new_rules = Role {
            rules: role.rules.clone(),
            ..original
        };
        if role.slug == BuiltinRole::Visitor.slug() && role != with_new_rules {
            return Err(Error::refused(
                "Only the visitor's permissions can be changed.",
            ));
        }
        for caution in cautions(&role) {
            draft.warn(caution);
        }
        if role.slug == BuiltinRole::Visitor.slug() && role.rules.is_empty() {
            draft.remove(role);
            return Ok(());
        }
        draft.put(role)
    }

    fn apply(&self, catalogue: &Catalogue, role: &mut Role) -> Result<()> {
        if let Some(name) = &self.name {
            role.name = text::required("name", name, 200)?;
        }
        edit_text(
            &mut role.description,
            "description",
            self.description.as_deref(),
            1000,
        )?;
        if self.notification_email.is_some() {
            role.notification_email = non_blank(&self.notification_email)
                .map(text::email)
                .transpose()
                .map_err(|error| error.at("notification_email"))?;
        }
        if let Some(slugs) = &self.inherits {
            role.inherits = known_roles(catalogue, "inherits", slugs)?;
        }
        if let Some(slugs) = &self.may_assign {
            role.may_assign = known_roles(catalogue, "may_assign", slugs)?;
        }
        if let Some(slugs) = &self.approver_for {
            role.approver_for = known_roles(catalogue, "approver_for", slugs)?;
        }
        if let Some(rules) = &self.rules {
            role.rules = checked_rules(catalogue, rules)?;
        }
        role.can_request = self.can_request.unwrap_or(role.can_request);
        role.can_approve = self.can_approve.unwrap_or(role.can_approve);
        Ok(())
    }
}

fn known_roles(catalogue: &Catalogue, field: &str, slugs: &[String]) -> Result<Vec<Text>> {
    let mut known: Vec<Text> = Vec::new();
    for slug in slugs {
        let role = catalogue.find_role(slug).map_err(|error| Error {
            code: Code::Invalid,
            ..error.at(field).with("token", slug)
        })?;
        if !known.contains(&role.role.slug) {
            known.push(role.role.slug.clone());
        }
    }
    Ok(known)
}

/// The record to edit for a role. The visitor has one only while it holds something.
pub(crate) fn editable(draft: &mut Draft, slug: &str) -> Result<Role> {
    let tenant = draft.tenant()?;
    let org_id = tenant.id();
    let compiled = tenant.catalogue().find_role(slug)?;
    require_editable(&draft.view()?, compiled)?;
    let mut role = compiled.role.clone();
    if role.org_id != org_id {
        role.id = draft.new_id();
        role.org_id = org_id;
    }
    Ok(role)
}

pub(crate) fn put_empty(draft: &mut Draft, slug: &str) -> Result<Role> {
    let slug = text::slug("slug", slug)?;
    if BuiltinRole::named(&slug).is_some() {
        return Err(Error::conflict(format!(
            "\u{201c}{slug}\u{201d} is a built-in role, which cannot be changed. Choose another \
             slug."
        ))
        .at("slug"));
    }
    let role = Role {
        id: draft.new_id(),
        org_id: draft.tenant()?.id(),
        name: slug.clone(),
        slug,
        ..Role::default()
    };
    draft.put(role.clone())?;
    Ok(role)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct CreateRole {
    /// The short name that files, scripts and applications use. It never changes.
    pub slug: String,
    /// Start from what this role holds.
    pub copy_of: Option<String>,
    #[serde(flatten)]
    pub edit: RoleEdit,
}

pub fn create(draft: &mut Draft, input: CreateRole) -> Result<RoleView> {
    let view = draft.view()?;
    view.require(BuiltinPermission::RoleManage)?;
    let mut role = put_empty(draft, &input.slug)?;
    if let Some(source) = non_blank(&input.copy_of) {
        let source = view.tenant.catalogue().find_role(source)?;
        role = Role {
            id: role.id,
            org_id: role.org_id,
            slug: role.slug,
            name: role.name,
            ..source.role.clone()
        };
        leave_out_reserved(draft, &mut role);
    }
    input.edit.save(draft, role)?;
    RoleView::after(draft, &input.slug)
}

/// No custom role can carry a reserved permission, even as a copy of one that does.
fn leave_out_reserved(draft: &mut Draft, role: &mut Role) {
    let mut allowed = role.rules.iter().flat_map(|rule| &rule.allow);
    if allowed.any(|name| is_reserved(name)) {
        draft.warn(
            "The copy leaves out what belongs to account admins and above: editing roles, status, \
             deleting and settings.",
        );
    }
    remove_from_rules(&mut role.rules, is_reserved);
}

fn is_reserved(name: &str) -> bool {
    BuiltinPermission::ALL
        .iter()
        .any(|builtin| builtin.is_reserved() && builtin.name() == name)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateRole {
    pub role: String,
    #[serde(flatten)]
    pub edit: RoleEdit,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn update(draft: &mut Draft, input: UpdateRole) -> Result<RoleView> {
    let view = draft.view()?;
    view.require(BuiltinPermission::RoleManage)?;
    let role = editable(draft, &input.role)?;
    Draft::expect_version(input.version, role.version, || {
        // Someone who may not read the role is told of the conflict without it.
        let role = input.role.clone();
        show(&view, NamedRole { role }).ok()
    })?;
    input.edit.save(draft, role)?;
    RoleView::after(draft, &input.role)
}
