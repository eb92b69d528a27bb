//! Listing and showing roles.

use rolebook_directory::{
    Draft, Error, Result, Text, View,
    access::{BuiltinPermission, BuiltinRole, Catalogue, CompiledRole, filter},
    records::{Role, Rule},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, Listing, Page, access::holdings::RoleRef, optional_text::shown, page::by_name,
    people::listing::roles_including,
};

/// Fields that people can change under My account, and so choose what a filter matches.
const SELF_EDITED: [&str; 2] = ["name", "email"];

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Role")]
pub struct RoleView {
    pub slug: String,
    pub name: String,
    pub description: Option<String>,
    pub notification_email: Option<String>,
    pub inherits: Vec<String>,
    pub rules: Vec<Rule>,
    pub may_assign: Vec<String>,
    pub can_request: bool,
    pub can_approve: bool,
    pub approver_for: Vec<String>,
    pub built_in: bool,
    /// The rules that it has by inheritance.
    pub inherited: Vec<InheritedRule>,
    /// People who hold it directly, through a group or by inheritance.
    pub holder_count: usize,
    /// What its author should know, such as a filter on a field that people can edit.
    pub cautions: Vec<String>,
    pub version: u64,
    pub edit: Action,
    pub delete: Action,
    pub copy: Action,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct InheritedRule {
    pub from: RoleRef,
    pub rule: Rule,
}

impl RoleView {
    fn of(view: &View, compiled: &CompiledRole) -> Self {
        let role = &compiled.role;
        Self {
            slug: role.slug.to_string(),
            name: role.name.to_string(),
            description: shown(&role.description),
            notification_email: shown(&role.notification_email),
            inherits: strings(&role.inherits),
            rules: role.rules.clone(),
            may_assign: strings(&role.may_assign),
            can_request: role.can_request,
            can_approve: role.can_approve,
            approver_for: strings(&role.approver_for),
            built_in: compiled.is_built_in(),
            inherited: inherited_rules(view.tenant.catalogue(), compiled),
            holder_count: count_holders(view, compiled),
            cautions: cautions(role),
            version: role.version,
            edit: require_editable(view, compiled).into(),
            delete: require_deletable(view, compiled).into(),
            copy: view.require(BuiltinPermission::RoleManage).into(),
        }
    }

    pub(super) fn after(draft: &mut Draft, slug: &str) -> Result<Self> {
        let view = draft.view_after()?;
        Ok(Self::of(&view, view.tenant.catalogue().find_role(slug)?))
    }
}

fn strings(slugs: &[Text]) -> Vec<String> {
    slugs.iter().map(Text::to_string).collect()
}

fn inherited_rules(catalogue: &Catalogue, compiled: &CompiledRole) -> Vec<InheritedRule> {
    let mut inherited = Vec::new();
    // A lineage starts with the role itself.
    for (index, _) in compiled.lineage.iter().skip(1) {
        let from = &catalogue.roles[*index];
        for rule in &from.role.rules {
            inherited.push(InheritedRule {
                from: RoleRef::of(from),
                rule: rule.clone(),
            });
        }
    }
    inherited
}

fn count_holders(view: &View, role: &CompiledRole) -> usize {
    let roster = view.roster();
    if role.is_implicit() {
        return roster.present().count();
    }
    let including = roles_including(view, Some(role));
    let mut count = 0;
    for row in roster.present() {
        let held = roster.role_entries(row);
        if held.iter().any(|entry| including[entry.role as usize]) {
            count += 1;
        }
    }
    count
}

/// Of the built-in roles, only the visitor can be edited.
pub(super) fn require_editable(view: &View, role: &CompiledRole) -> Result<()> {
    view.require(BuiltinPermission::RoleManage)?;
    if role.is_built_in() && !role.is(BuiltinRole::Visitor) {
        return Err(built_in_refusal(role, "changed"));
    }
    Ok(())
}

pub(super) fn require_deletable(view: &View, role: &CompiledRole) -> Result<()> {
    view.require(BuiltinPermission::RoleManage)?;
    if role.is_built_in() {
        return Err(built_in_refusal(role, "deleted"));
    }
    Ok(())
}

fn built_in_refusal(role: &CompiledRole, done: &str) -> Error {
    Error::refused(format!(
        "{} is built in: applications and Rolebook itself rely on its meaning, so it cannot be \
         {done}. Copy it to make your own.",
        role.role.name
    ))
}

pub(super) fn cautions(role: &Role) -> Vec<String> {
    let mut cautions = Vec::new();
    for field in SELF_EDITED {
        if filters_on(role, field) {
            cautions.push(format!(
                "{} filters on ${{user.{field}}}. People can edit their own {field}, and so \
                 choose what it matches.",
                role.name
            ));
        }
    }
    cautions
}

fn filters_on(role: &Role, field: &str) -> bool {
    let conditions = role.rules.iter().flat_map(|rule| &rule.filter);
    conditions.flat_map(filter::reads).any(|read| read == field)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedRole {
    pub role: String,
}

pub fn list(view: &View, input: Listing) -> Result<Page<RoleView>> {
    view.require(BuiltinPermission::RoleRead)?;
    let mut keyed = Vec::new();
    for role in &view.tenant.catalogue().roles {
        if text::matches(input.search.as_deref(), &[&role.role.name, role.slug()]) {
            keyed.push((sort_key(role), role));
        }
    }
    input.paging.of(keyed, |role| RoleView::of(view, role))
}

/// The built-in roles in their own order, then the others by name.
fn sort_key(role: &CompiledRole) -> String {
    format!(
        "{}{}",
        role.index.min(BuiltinRole::ALL.len()),
        by_name(&role.role.name, role.slug())
    )
}

pub fn show(view: &View, input: NamedRole) -> Result<RoleView> {
    view.require(BuiltinPermission::RoleRead)?;
    Ok(RoleView::of(
        view,
        view.tenant.catalogue().find_role(&input.role)?,
    ))
}
