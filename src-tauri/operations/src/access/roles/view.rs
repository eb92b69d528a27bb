//! Listing and showing roles.

use rolebook_directory::{
    Draft, Error, Result, Text, View,
    access::{BUILT_IN_ROLES, BuiltinPermission, CompiledRole, VISITOR, filter},
    records::{Role, Rule},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Action, Listing, Page, access::holdings::RoleRef, common::shown, page::by_name};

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
        let (role, catalogue) = (&compiled.role, view.tenant.catalogue());
        let slugs = |slugs: &[Text]| slugs.iter().map(Text::to_string).collect();
        let parents = compiled
            .lineage
            .iter()
            .skip(1)
            .map(|(index, _)| &catalogue.roles[*index]);
        let inherited = parents.flat_map(|from| {
            from.role.rules.iter().map(|rule| InheritedRule {
                from: RoleRef::of(from),
                rule: rule.clone(),
            })
        });
        let roster = view.roster();
        let counts: Vec<bool> = catalogue
            .roles
            .iter()
            .map(|held| held.includes(compiled))
            .collect();
        let holds = |row: &&rolebook_directory::roster::Row| {
            compiled.is_implicit()
                || roster
                    .marks(row)
                    .iter()
                    .any(|mark| counts[mark.role as usize])
        };
        Self {
            slug: role.slug.to_string(),
            name: role.name.to_string(),
            description: shown(&role.description),
            notification_email: shown(&role.notification_email),
            inherits: slugs(&role.inherits),
            rules: role.rules.clone(),
            may_assign: slugs(&role.may_assign),
            can_request: role.can_request,
            can_approve: role.can_approve,
            approver_for: slugs(&role.approver_for),
            built_in: compiled.is_built_in(),
            inherited: inherited.collect(),
            holder_count: roster.present().filter(holds).count(),
            cautions: cautions(role),
            version: role.version,
            edit: require_editable(view, compiled, false).into(),
            delete: require_editable(view, compiled, true).into(),
            copy: view.require(BuiltinPermission::RoleManage).into(),
        }
    }

    pub(super) fn after(draft: &mut Draft, slug: &str) -> Result<Self> {
        let view = draft.view_after()?;
        Ok(Self::of(&view, view.tenant.catalogue().find_role(slug)?))
    }
}

pub(super) fn require_editable(view: &View, role: &CompiledRole, deleting: bool) -> Result<()> {
    view.require(BuiltinPermission::RoleManage)?;
    match role.is_built_in() && (deleting || role.slug() != VISITOR) {
        true => Err(Error::refused(format!(
            "{} is built in: applications and Rolebook itself rely on its meaning, so it cannot \
             be {}. Copy it to make your own.",
            role.role.name,
            if deleting { "deleted" } else { "changed" }
        ))),
        false => Ok(()),
    }
}

pub(super) fn cautions(role: &Role) -> Vec<String> {
    let reads = |field: &&str| {
        role.rules
            .iter()
            .flat_map(|rule| &rule.filter)
            .flat_map(filter::reads)
            .any(|read| read == *field)
    };
    let caution = |field| {
        format!(
            "{} filters on ${{user.{field}}}. People can edit their own {field}, and so choose \
             what it matches.",
            role.name
        )
    };
    SELF_EDITED.into_iter().filter(reads).map(caution).collect()
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedRole {
    pub role: String,
}

pub fn list(view: &View, input: Listing) -> Result<Page<RoleView>> {
    view.require(BuiltinPermission::RoleRead)?;
    let wanted = view
        .tenant
        .catalogue()
        .roles
        .iter()
        .filter(|r| text::matches(input.search.as_deref(), &[&r.role.name, r.slug()]));
    let key = |role: &CompiledRole| {
        format!(
            "{}{}",
            role.index.min(BUILT_IN_ROLES.len()),
            by_name(&role.role.name, role.slug())
        )
    };
    input
        .paging
        .of(wanted.map(|role| (key(role), role)).collect(), |role| {
            RoleView::of(view, role)
        })
}

pub fn show(view: &View, input: NamedRole) -> Result<RoleView> {
    view.require(BuiltinPermission::RoleRead)?;
    Ok(RoleView::of(
        view,
        view.tenant.catalogue().find_role(&input.role)?,
    ))
}
