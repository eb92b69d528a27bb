use rolebook_directory::{
    Code, Draft, Error, HeldGrant, Result, Text, View,
    access::{
        BUILT_IN_ROLES, BUILTIN_PREFIX, BuiltinPermission, Catalogue, CompiledRole, MEMBER,
        VISITOR, filter,
    },
    guards::require_grantable,
    records::{Offer, Role, Rule, Status},
    text,
    text::count,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, Listing, Nothing, Page, Paging,
    access::{
        grants,
        grants::{HoldingView, RoleRef},
        projects::HolderView,
    },
    common::{edit_text, non_blank, shown},
    oversight::reviews,
    page::by_name,
    people::invitations,
};

const MAX_RULES: usize = 500;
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

fn require_editable(view: &View, role: &CompiledRole, deleting: bool) -> Result<()> {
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

fn cautions(role: &Role) -> Vec<String> {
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

    fn after(draft: &mut Draft, slug: &str) -> Result<Self> {
        let view = draft.view_after()?;
        Ok(Self::of(&view, view.tenant.catalogue().find_role(slug)?))
    }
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

fn checked_rule(catalogue: &Catalogue, rule: &Rule) -> Result<Rule> {
    let mut checked = Rule {
        filter: rule.filter.clone(),
        ..Rule::default()
    };
    for name in &rule.allow {
        let at = catalogue
            .find_permission(name)
            .map_err(|error| error.at("rules").with("token", name))?;
        let name = catalogue.permissions[at].name.to_string();
        if !checked.allow.contains(&name) {
            checked.allow.push(name);
        }
    }
    if checked.allow.is_empty() {
        return Err(Error::invalid(
            "rules",
            "A rule must allow at least one permission.",
        ));
    }
    checked.filter.iter().try_for_each(filter::validate)?;
    // On Rolebook's own records a field that was misspelt must not stay visible for the spelling
    // alone.
    let concerns_people = checked
        .allow
        .iter()
        .any(|name| name.starts_with(BUILTIN_PREFIX));
    for field in &rule.hide {
        let mut field = text::required("rules", field, 128)?.to_string();
        if concerns_people {
            field = match text::words(&field, "_").as_str() {
                "handle" => "username".to_owned(),
                "e_mail" => "email".to_owned(),
                "last_sign_in_at" => "last_sign_in".to_owned(),
                "id" | "status" | "groups" => {
                    return Err(Error::invalid(
                        "rules",
                        format!("A person's \u{201c}{field}\u{201d} cannot be hidden."),
                    )
                    .with("token", field));
                }
                key if key != field
                    && checked
                        .allow
                        .iter()
                        .any(|name| !name.starts_with(BUILTIN_PREFIX)) =>
                {
                    checked.hide.push(key.to_owned());
                    field
                }
                key => key.to_owned(),
            };
        }
        checked.hide.push(field);
    }
    checked.hide = checked
        .hide
        .into_iter()
        .collect::<indexmap::IndexSet<_>>()
        .into_iter()
        .collect();
    Ok(checked)
}

impl RoleEdit {
    /// `role` must be in the draft already, so that it can name itself.
    pub(crate) fn save(&self, draft: &mut Draft, mut role: Role) -> Result<()> {
        let catalogue = draft.tenant()?.catalogue();
        let original = role.clone();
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
            let email = non_blank(&self.notification_email)
                .map(text::email)
                .transpose();
            role.notification_email = email.map_err(|error| error.at("notification_email"))?;
        }
        let lists = [
            ("inherits", &self.inherits, &mut role.inherits),
            ("may_assign", &self.may_assign, &mut role.may_assign),
            ("approver_for", &self.approver_for, &mut role.approver_for),
        ];
        for (field, input, slot) in lists {
            if let Some(slugs) = input {
                *slot = known_roles(catalogue, field, slugs)?;
            }
        }
        match &self.rules {
            Some(rules) if rules.len() > MAX_RULES => {
                return Err(Error::invalid(
                    "rules",
                    format!("A role can have {MAX_RULES} rules at most."),
                ));
            }
            Some(rules) => {
                role.rules = rules
                    .iter()
                    .map(|rule| checked_rule(catalogue, rule))
                    .collect::<Result<_>>()?
            }
            None => {}
        }
        role.can_request = self.can_request.unwrap_or(role.can_request);
        role.can_approve = self.can_approve.unwrap_or(role.can_approve);
        if role.slug == VISITOR
            && role
                != (Role {
                    rules: role.rules.clone(),
                    ..original
                })
        {
            return Err(Error::refused(
                "Only the visitor's permissions can be changed.",
            ));
        }
        cautions(&role)
            .into_iter()
            .for_each(|caution| draft.warn(caution));
        match role.slug == VISITOR && role.rules.is_empty() {
            true => draft.remove(role),
            false => draft.put(role)?,
        }
        Ok(())
    }
}

/// The record to edit for a role. The visitor has one only while it holds something.
pub(crate) fn editable(draft: &mut Draft, slug: &str) -> Result<Role> {
    let tenant = draft.tenant()?;
    let compiled = tenant.catalogue().find_role(slug)?;
    require_editable(&draft.view()?, compiled, false)?;
    let (role, org_id) = (compiled.role.clone(), tenant.id());
    Ok(if role.org_id == org_id {
        role
    } else {
        Role {
            id: draft.new_id(),
            org_id,
            ..role
        }
    })
}

pub(crate) fn put_empty(draft: &mut Draft, slug: &str) -> Result<Role> {
    let slug = text::slug("slug", slug)?;
    if BUILT_IN_ROLES.contains(&text::fold(&slug).as_str()) {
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
        role = Role {
            id: role.id,
            org_id: role.org_id,
            slug: role.slug,
            name: role.name,
            ..view.tenant.catalogue().find_role(source)?.role.clone()
        };
        let reserved = |name: &String| {
            BuiltinPermission::ALL
                .iter()
                .any(|own| own.is_reserved() && own.name() == name)
        };
        if role.rules.iter().flat_map(|rule| &rule.allow).any(reserved) {
            draft.warn(
                "The copy leaves out what belongs to account admins and above: editing roles, \
                 status, deleting and settings.",
            );
        }
        role.rules
            .iter_mut()
            .for_each(|rule| rule.allow.retain(|name| !reserved(name)));
        role.rules.retain(|rule| !rule.allow.is_empty());
    }
    input.edit.save(draft, role)?;
    RoleView::after(draft, &input.slug)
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
        show(
            &view,
            NamedRole {
                role: input.role.clone(),
            },
        )
        .ok()
    })?;
    input.edit.save(draft, role)?;
    RoleView::after(draft, &input.role)
}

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
            count(in_use, "grant", "grants")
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

fn replace_in(slugs: &mut Vec<Text>, old: &Text, new: Option<&Text>) {
    let Some(at) = slugs.iter().position(|slug| slug == old) else {
        return;
    };
    match new.filter(|new| !slugs.contains(new)) {
        Some(new) => slugs[at] = new.clone(),
        None => drop(slugs.remove(at)),
    }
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

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListHolders {
    pub role: String,
    /// Only where it counts on this project.
    pub project: Option<String>,
    #[serde(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct RoleHolder {
    pub holder: HolderView,
    /// Each way in which they hold it, in words.
    pub how: Vec<String>,
    /// The same, in parts. A role other than the one asked about inherits it.
    pub access: Vec<HoldingView>,
}

pub fn holders(view: &View, input: ListHolders) -> Result<Page<RoleHolder>> {
    view.require(BuiltinPermission::RoleRead)?;
    let (role, project) = (
        view.tenant.catalogue().find_role(&input.role)?,
        view.find_scope(non_blank(&input.project))?,
    );
    let ways = |id| {
        let holder = view.subject(id);
        let everyones = holder
            .holdings()
            .filter(|holding| holding.role.is_implicit());
        let held = rolebook_directory::roster::listed(view, &holder).chain(everyones);
        held.filter(|holding| {
            holding.role.includes(role) && (project.is_none() || holding.spans(project))
        })
        .collect::<Vec<_>>()
    };
    let holders = view
        .directory
        .members_and_bots(view.tenant)
        .filter(|holder| {
            holder.status(view.now) != Status::Deleted
                && !ways(holder.id).is_empty()
                && view.sees_holder(holder.id)
        });
    let keyed = holders
        .map(|holder| (by_name(&view.reference(holder.id).name, holder.id), holder))
        .collect();
    input.paging.of(keyed, |holder| {
        let ways = ways(holder.id);
        let how = ways.iter().map(|holding| {
            let inherited = (holding.role.index != role.index)
                .then(|| format!(", which inherits {}", role.role.name));
            format!(
                "{}{}",
                view.holding_phrase(holding),
                inherited.unwrap_or_default()
            )
        });
        let access = ways
            .iter()
            .map(|holding| HoldingView::of(view, &holder, holding))
            .collect();
        RoleHolder {
            holder: HolderView::of(view, holder.id),
            how: how.collect(),
            access,
        }
    })
}
