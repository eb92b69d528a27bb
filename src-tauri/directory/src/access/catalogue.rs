//! An organisation's permissions and roles, compiled for decisions.

use std::{
    collections::{BTreeSet, VecDeque},
    sync::Arc,
};

use foldhash::HashMap;

use super::{BuiltinPermission, BuiltinRole, PermissionInfo, filter};
use crate::{
    Error, Result, Text,
    access::PermissionIndex,
    records::{Condition, Permission, Role},
    text::fold,
};

/// The order in which lists show roles and people, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Superadmin,
    Owner,
    AccountAdmin,
    ProjectAdmin,
    ProjectEditor,
    ProjectViewer,
    Custom,
    Member,
}

impl Rank {
    pub fn is_admin(self) -> bool {
        self <= Self::AccountAdmin
    }
}

pub struct CompiledRule {
    /// Role indexes, from the role that is held to the one that declares the rule.
    pub path: Vec<usize>,
    pub filter: Vec<Condition>,
    pub hide: Vec<String>,
}

impl CompiledRule {
    /// Whether it allows every record and shows every field.
    fn is_plain(&self) -> bool {
        self.filter.is_empty() && self.hide.is_empty()
    }
}

/// A role with its inheritance flattened and its rules indexed by permission.
pub struct CompiledRole {
    /// Its position in [`Catalogue::roles`].
    pub index: usize,
    pub builtin: Option<BuiltinRole>,
    pub role: Role,
    /// This role and all that it inherits, each with the shortest path to it.
    pub lineage: Vec<(usize, Vec<usize>)>,
    pub rules: Vec<CompiledRule>,
    by_permission: Vec<Vec<usize>>,
    pub may_assign: BTreeSet<Text>,
    pub can_request: bool,
    pub can_approve: bool,
    pub approver_for: BTreeSet<Text>,
    /// The holder's fields that its filters read.
    pub reads: BTreeSet<String>,
}

impl CompiledRole {
    pub fn slug(&self) -> &str {
        &self.role.slug
    }

    pub fn is_built_in(&self) -> bool {
        self.builtin.is_some()
    }

    pub fn is(&self, role: BuiltinRole) -> bool {
        self.builtin == Some(role)
    }

    pub fn is_admin(&self) -> bool {
        matches!(
            self.builtin,
            Some(BuiltinRole::Superadmin | BuiltinRole::Owner | BuiltinRole::AccountAdmin)
        )
    }

    /// Member or visitor: held without a grant.
    pub fn is_implicit(&self) -> bool {
        matches!(
            self.builtin,
            Some(BuiltinRole::Member | BuiltinRole::Visitor)
        )
    }

    /// Admins still reach an archived project, and what a member may do with their own account
    /// concerns no project.
    pub fn survives_archiving(&self) -> bool {
        self.is_admin() || self.is(BuiltinRole::Member)
    }

    pub fn is_grantable(&self) -> bool {
        !self.is(BuiltinRole::Superadmin) && !self.is(BuiltinRole::Owner) && !self.is_implicit()
    }

    pub fn rank(&self) -> Rank {
        let inherits = |role: BuiltinRole| self.lineage.iter().any(|(at, _)| *at == role as usize);
        match self.builtin {
            Some(BuiltinRole::Superadmin) => Rank::Superadmin,
            Some(BuiltinRole::Owner) => Rank::Owner,
            Some(BuiltinRole::AccountAdmin) => Rank::AccountAdmin,
            Some(BuiltinRole::ProjectAdmin) => Rank::ProjectAdmin,
            Some(BuiltinRole::ProjectEditor) => Rank::ProjectEditor,
            Some(BuiltinRole::ProjectViewer) => Rank::ProjectViewer,
            Some(BuiltinRole::Member | BuiltinRole::Visitor) => Rank::Member,
            None if inherits(BuiltinRole::ProjectAdmin) => Rank::ProjectAdmin,
            None => Rank::Custom,
        }
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.lineage.iter().any(|(index, _)| *index == other.index)
    }

    pub fn rules_for(
        &self,
        permission: impl Into<PermissionIndex>,
    ) -> impl Iterator<Item = &CompiledRule> {
        self.by_permission
            .get(permission.into().0)
            .into_iter()
            .flatten()
            .map(|rule| &self.rules[*rule])
    }

    pub fn mentions(&self, permission: impl Into<PermissionIndex>) -> bool {
        self.rules_for(permission).next().is_some()
    }

    /// Whether it allows the permission on every record, with no field hidden.
    pub(crate) fn allows_plainly(&self, permission: impl Into<PermissionIndex>) -> bool {
        self.rules_for(permission).any(CompiledRule::is_plain)
    }

    pub fn permissions(&self) -> impl Iterator<Item = PermissionIndex> {
        (0..self.by_permission.len())
            .map(PermissionIndex)
            .filter(|permission| self.mentions(*permission))
    }

    /// Takes over whom `role` lets its holders appoint, and what it lets them request and approve.
    fn add_settings(&mut self, role: &Role) {
        self.may_assign.extend(role.may_assign.iter().cloned());
        self.can_request |= role.can_request;
        if role.can_approve {
            self.can_approve = true;
            self.approver_for.extend(role.approver_for.iter().cloned());
        }
    }
}

/// An organisation's permissions and roles, built-in ones included, in the form that decisions use.
pub struct Catalogue {
    pub permissions: Vec<PermissionInfo>,
    pub roles: Vec<CompiledRole>,
    permission_index: HashMap<Text, usize>,
    role_index: HashMap<Text, usize>,
}

/// Names as typed are keys too, so that the common look-up needs no folding.
fn index<'a>(names: impl Iterator<Item = &'a Text>) -> HashMap<Text, usize> {
    let mut positions = HashMap::default();
    for (at, name) in names.enumerate() {
        positions.insert(name.clone(), at);
        // A look-alike's exact name is not taken from it.
        positions.entry(fold(name)).or_insert(at);
    }
    positions
}

fn look_up(index: &HashMap<Text, usize>, name: &str) -> Option<usize> {
    index.get(name).or_else(|| index.get(&fold(name))).copied()
}

/// The built-in permissions in their own order, then the registered ones by name.
fn all_permissions<'a>(
    registered: impl Iterator<Item = &'a Arc<Permission>>,
) -> Vec<PermissionInfo> {
    let mut permissions = Vec::new();
    for builtin in BuiltinPermission::ALL {
        permissions.push(PermissionInfo {
            name: builtin.name().into(),
            description: Some(builtin.description().into()),
            level: builtin.level(),
            builtin: Some(*builtin),
            version: 0,
        });
    }
    let mut registered: Vec<_> = registered.collect();
    registered.sort_by_key(|permission| &permission.name);
    for permission in registered {
        permissions.push(PermissionInfo {
            name: permission.name.clone(),
            description: permission.description.clone(),
            level: permission.level,
            builtin: None,
            version: permission.version,
        });
    }
    permissions
}

/// The built-in roles in their own order, then the custom ones by slug.
fn all_roles<'a>(
    permissions: &[PermissionInfo],
    stored: impl Iterator<Item = &'a Arc<Role>>,
) -> Vec<Role> {
    let mut roles = Vec::from(BuiltinRole::ALL.map(|role| role.record(permissions)));
    let mut custom = Vec::new();
    for role in stored {
        // The visitor is the one built-in role that an organisation may edit.
        if role.slug == BuiltinRole::Visitor.slug() {
            roles[BuiltinRole::Visitor as usize] = Role::clone(role);
        } else {
            custom.push(Role::clone(role));
        }
    }
    custom.sort_by(|a, b| a.slug.cmp(&b.slug));
    roles.extend(custom);
    roles
}

impl Catalogue {
    /// Drafts are compiled before the guards have judged them, so loops and unknown names are
    /// skipped here.
    pub(crate) fn compile<'a>(
        registered: impl Iterator<Item = &'a Arc<Permission>>,
        stored: impl Iterator<Item = &'a Arc<Role>>,
    ) -> Self {
        let permissions = all_permissions(registered);
        let roles = all_roles(&permissions, stored);
        let mut catalogue = Self {
            permission_index: index(permissions.iter().map(|permission| &permission.name)),
            role_index: index(roles.iter().map(|role| &role.slug)),
            permissions,
            roles: Vec::with_capacity(roles.len()),
        };
        for at in 0..roles.len() {
            let compiled = catalogue.flatten(&roles, at);
            catalogue.roles.push(compiled);
        }
        catalogue
    }

    /// Walks the inheritance breadth first, so that each role is met by its shortest path.
    fn flatten(&self, roles: &[Role], index: usize) -> CompiledRole {
        let mut compiled = CompiledRole {
            index,
            builtin: BuiltinRole::ALL.get(index).copied(),
            role: roles[index].clone(),
            lineage: Vec::new(),
            rules: Vec::new(),
            by_permission: vec![Vec::new(); self.permissions.len()],
            may_assign: BTreeSet::new(),
            can_request: false,
            can_approve: false,
            approver_for: BTreeSet::new(),
            reads: BTreeSet::new(),
        };
        let mut queue = VecDeque::from([(index, vec![index])]);
        while let Some((at, path)) = queue.pop_front() {
            if compiled.lineage.iter().any(|(seen, _)| *seen == at) {
                continue;
            }
            let role = &roles[at];
            self.add_rules(&mut compiled, role, &path);
            compiled.add_settings(role);
            for slug in &role.inherits {
                if let Some(parent) = look_up(&self.role_index, slug) {
                    queue.push_back((parent, [path.as_slice(), &[parent]].concat()));
                }
            }
            compiled.lineage.push((at, path));
        }
        compiled
    }

    /// Adds the rules that `role` itself declares. `path` leads to it from the compiled role.
    fn add_rules(&self, compiled: &mut CompiledRole, role: &Role, path: &[usize]) {
        for rule in &role.rules {
            for name in &rule.allow {
                if let Some(permission) = self.permission(name) {
                    compiled.by_permission[permission.0].push(compiled.rules.len());
                }
            }
            for field in rule.filter.iter().flat_map(filter::reads) {
                compiled.reads.insert(field.to_owned());
            }
            compiled.rules.push(CompiledRule {
                path: path.to_vec(),
                filter: rule.filter.clone(),
                hide: rule.hide.clone(),
            });
        }
    }

    pub fn permission(&self, name: &str) -> Option<PermissionIndex> {
        look_up(&self.permission_index, name).map(PermissionIndex)
    }

    pub fn info(&self, permission: PermissionIndex) -> &PermissionInfo {
        &self.permissions[permission.0]
    }

    pub fn indexed_permissions(&self) -> impl Iterator<Item = (PermissionIndex, &PermissionInfo)> {
        (0..).map(PermissionIndex).zip(&self.permissions)
    }

    pub fn role(&self, slug: &str) -> Option<&CompiledRole> {
        look_up(&self.role_index, slug).map(|at| &self.roles[at])
    }

    #[inline]
    pub fn built_in(&self, role: BuiltinRole) -> &CompiledRole {
        &self.roles[role as usize]
    }

    pub fn role_name<'a>(&'a self, slug: &'a str) -> &'a str {
        self.role(slug).map_or(slug, |role| &role.role.name)
    }

    pub fn find_role(&self, slug: &str) -> Result<&CompiledRole> {
        self.role(slug).ok_or_else(|| {
            Error::not_found("The role", slug)
                .at("role")
                .suggest(slug, self.roles.iter().map(CompiledRole::slug))
        })
    }

    pub fn find_permission(&self, name: &str) -> Result<PermissionIndex> {
        if let Some(permission) = self.permission(name) {
            return Ok(permission);
        }
        let message =
            format!("No application has registered the permission \u{201c}{name}\u{201d}.");
        let known = self.permissions.iter().map(|info| info.name.as_str());
        Err(Error::invalid("permission", message).suggest(name, known))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Acme;

    fn add_heir(acme: &mut Acme, slug: &str, parent: &str) {
        let role = acme.role(slug, &[]);
        acme.put(Role {
            inherits: vec![parent.into()],
            ..role
        });
    }

    #[test]
    fn a_project_admin_inherits_the_viewers_rule_through_the_editor() {
        let acme = Acme::new();
        let admin = acme
            .tenant()
            .catalogue()
            .built_in(BuiltinRole::ProjectAdmin);
        let rule = admin
            .rules_for(BuiltinPermission::ProjectRead)
            .next()
            .unwrap();
        let path = [
            BuiltinRole::ProjectAdmin,
            BuiltinRole::ProjectEditor,
            BuiltinRole::ProjectViewer,
        ];
        assert_eq!(rule.path, path.map(|role| role as usize));
    }

    #[test]
    fn a_custom_role_ranks_as_project_admin_only_if_it_inherits_that() {
        let mut acme = Acme::new();
        add_heir(&mut acme, "lead", "project_admin");
        add_heir(&mut acme, "writer", "project_editor");
        let catalogue = acme.tenant().catalogue();
        assert_eq!(catalogue.role("lead").unwrap().rank(), Rank::ProjectAdmin);
        assert_eq!(catalogue.role("writer").unwrap().rank(), Rank::Custom);
    }

    #[test]
    fn a_loop_of_inheritance_counts_each_role_once() {
        let mut acme = Acme::new();
        add_heir(&mut acme, "hen", "egg");
        add_heir(&mut acme, "egg", "hen");
        assert_eq!(
            acme.tenant().catalogue().role("hen").unwrap().lineage.len(),
            2
        );
    }

    #[test]
    fn a_mistyped_role_gets_a_suggestion() {
        let acme = Acme::new();
        let error = acme.tenant().catalogue().find_role("ownr").err().unwrap();
        assert_eq!(error.details["suggestion"], "owner");
    }
}
