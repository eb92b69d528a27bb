use std::{
    collections::{BTreeSet, VecDeque},
    sync::Arc,
};

use foldhash::HashMap;

use super::{
    BUILT_IN_ROLES, BuiltinPermission, PermissionInfo, VISITOR, builtin::built_in_roles, filter,
};
use crate::{
    Error, Result, Text,
    records::{Condition, Permission, Role},
    text::fold,
};

pub struct CompiledRule {
    /// Role indexes, from the role that is held to the one that declares the rule.
    pub path: Vec<usize>,
    pub filter: Vec<Condition>,
    pub hide: Vec<String>,
}

/// A role with its inheritance flattened and its rules indexed by permission.
pub struct CompiledRole {
    pub index: usize,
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
        self.index < BUILT_IN_ROLES.len()
    }

    /// Superadmin, owner or account admin.
    pub fn is_admin(&self) -> bool {
        self.index < 3
    }

    /// Member or visitor: held without a grant.
    pub fn is_implicit(&self) -> bool {
        matches!(self.index, 6 | 7)
    }

    /// Admins still reach an archived project, and what a member may do with their own account
    /// concerns no project.
    pub fn survives_archiving(&self) -> bool {
        self.is_admin() || self.slug() == super::MEMBER
    }

    pub fn is_grantable(&self) -> bool {
        self.index >= 2 && !self.is_implicit()
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.lineage.iter().any(|(index, _)| *index == other.index)
    }

    pub fn rules_for(&self, permission: usize) -> impl Iterator<Item = &CompiledRule> {
        self.by_permission
            .get(permission)
            .into_iter()
            .flatten()
            .map(|rule| &self.rules[*rule])
    }

    pub fn mentions(&self, permission: usize) -> bool {
        self.rules_for(permission).next().is_some()
    }

    pub fn permissions(&self) -> impl Iterator<Item = usize> {
        (0..self.by_permission.len()).filter(|permission| self.mentions(*permission))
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
    names
        .enumerate()
        .flat_map(|(at, name)| [(name.clone(), at), (fold(name), at)])
        .collect()
}

fn look_up(index: &HashMap<Text, usize>, name: &str) -> Option<usize> {
    index.get(name).or_else(|| index.get(&fold(name))).copied()
}

impl Catalogue {
    /// Drafts are compiled before the guards have judged them, so loops and unknown names are
    /// skipped here.
    pub(crate) fn compile<'a>(
        registered: impl Iterator<Item = &'a Arc<Permission>>,
        stored: impl Iterator<Item = &'a Arc<Role>>,
    ) -> Self {
        let own = BuiltinPermission::ALL.iter().map(|own| PermissionInfo {
            name: own.name().into(),
            description: Some(own.description().into()),
            level: own.level(),
            builtin: Some(*own),
            version: 0,
        });
        let mut registered: Vec<_> = registered.collect();
        registered.sort_by_key(|permission| &permission.name);
        let registered = registered.into_iter().map(|permission| PermissionInfo {
            name: permission.name.clone(),
            description: permission.description.clone(),
            level: permission.level,
            builtin: None,
            version: permission.version,
        });
        let permissions: Vec<_> = own.chain(registered).collect();

        let mut roles = Vec::from(built_in_roles(&permissions));
        let mut custom = Vec::new();
        for role in stored {
            match roles.last_mut() {
                Some(visitor) if role.slug == VISITOR => *visitor = Role::clone(role),
                _ => custom.push(Role::clone(role)),
            }
        }
        custom.sort_by(|a, b| a.slug.cmp(&b.slug));
        roles.extend(custom);

        let mut catalogue = Self {
            permission_index: index(permissions.iter().map(|permission| &permission.name)),
            role_index: index(roles.iter().map(|role| &role.slug)),
            permissions,
            roles: Vec::new(),
        };
        catalogue.roles = (0..roles.len())
            .map(|at| catalogue.flatten(&roles, at))
            .collect();
        catalogue
    }

    fn flatten(&self, roles: &[Role], index: usize) -> CompiledRole {
        let mut compiled = CompiledRole {
            index,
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
            for rule in &role.rules {
                for permission in rule.allow.iter().filter_map(|name| self.permission(name)) {
                    compiled.by_permission[permission].push(compiled.rules.len());
                }
                compiled.reads.extend(
                    rule.filter
                        .iter()
                        .flat_map(filter::reads)
                        .map(str::to_owned),
                );
                compiled.rules.push(CompiledRule {
                    path: path.clone(),
                    filter: rule.filter.clone(),
                    hide: rule.hide.clone(),
                });
            }
            compiled.may_assign.extend(role.may_assign.iter().cloned());
            compiled.can_request |= role.can_request;
            if role.can_approve {
                compiled.can_approve = true;
                compiled
                    .approver_for
                    .extend(role.approver_for.iter().cloned());
            }
            for parent in role
                .inherits
                .iter()
                .filter_map(|slug| look_up(&self.role_index, slug))
            {
                queue.push_back((parent, [path.as_slice(), &[parent]].concat()));
            }
            compiled.lineage.push((at, path));
        }
        compiled
    }

    pub fn permission(&self, name: &str) -> Option<usize> {
        look_up(&self.permission_index, name)
    }

    pub fn role(&self, slug: &str) -> Option<&CompiledRole> {
        look_up(&self.role_index, slug).map(|at| &self.roles[at])
    }

    /// One of [`BUILT_IN_ROLES`].
    #[inline]
    pub fn built_in(&self, slug: &str) -> &CompiledRole {
        &self.roles[BUILT_IN_ROLES
            .iter()
            .position(|known| *known == slug)
            .unwrap_or(BUILT_IN_ROLES.len() - 1)]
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

    pub fn find_permission(&self, name: &str) -> Result<usize> {
        self.permission(name).ok_or_else(|| {
            Error::invalid(
                "permission",
                format!("No application has registered the permission \u{201c}{name}\u{201d}."),
            )
            .suggest(
                name,
                self.permissions
                    .iter()
                    .map(|permission| permission.name.as_str()),
            )
        })
    }
}
