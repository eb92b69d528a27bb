//! The built-in roles.

use super::{BuiltinPermission, PermissionInfo};
use crate::records::{Level, Role, Rule};

pub const OWNER: &str = "owner";
pub const ACCOUNT_ADMIN: &str = "account_admin";
pub const PROJECT_ADMIN: &str = "project_admin";
pub const PROJECT_EDITOR: &str = "project_editor";
pub const PROJECT_VIEWER: &str = "project_viewer";
pub const MEMBER: &str = "member";
pub const VISITOR: &str = "visitor";
pub const SUPERADMIN: &str = "superadmin";

/// In the order of every catalogue's first roles.
pub const BUILT_IN_ROLES: [&str; 8] = [
    SUPERADMIN,
    OWNER,
    ACCOUNT_ADMIN,
    PROJECT_ADMIN,
    PROJECT_EDITOR,
    PROJECT_VIEWER,
    MEMBER,
    VISITOR,
];

/// The built-in roles, given the permissions that feed them.
pub(super) fn built_in_roles(permissions: &[PermissionInfo]) -> [Role; 8] {
    let allowing = |wanted: &dyn Fn(&PermissionInfo) -> bool| {
        let allow = permissions
            .iter()
            .filter(|p| wanted(p))
            .map(|p| p.name.to_string())
            .collect();
        vec![Rule {
            allow,
            ..Rule::default()
        }]
    };
    let level = |level| allowing(&|permission| permission.level == Some(level));
    let role = |slug: &str, name: &str, description: &str, inherits: &[&str], rules| Role {
        slug: slug.into(),
        name: name.into(),
        description: Some(description.into()),
        inherits: inherits.iter().map(|parent| (*parent).into()).collect(),
        rules,
        ..Role::default()
    };
    let all = || allowing(&|_| true);
    let own_account =
        allowing(&|permission| permission.builtin == Some(BuiltinPermission::AccountManage));
    [
        role(
            SUPERADMIN,
            "Superadmin",
            "Everything in every organisation. A flag on the account.",
            &[],
            all(),
        ),
        role(
            OWNER,
            "Owner",
            "Everything in the organisation. Moves only by transferring ownership.",
            &[],
            all(),
        ),
        role(
            ACCOUNT_ADMIN,
            "Account Admin",
            "Everything in the organisation, all projects included.",
            &[],
            all(),
        ),
        role(
            PROJECT_ADMIN,
            "Project Admin",
            "Manages the project's settings and members.",
            &[PROJECT_EDITOR],
            level(Level::Admin),
        ),
        role(
            PROJECT_EDITOR,
            "Project Editor",
            "Works in the project.",
            &[PROJECT_VIEWER],
            level(Level::Editor),
        ),
        role(
            PROJECT_VIEWER,
            "Project Viewer",
            "Sees the project and changes nothing.",
            &[],
            level(Level::Viewer),
        ),
        role(
            MEMBER,
            "Member",
            "Everyone active: their own profile, security, keys and requests.",
            &[],
            own_account,
        ),
        role(
            VISITOR,
            "Visitor",
            "Anyone, signed in or not.",
            &[],
            Vec::new(),
        ),
    ]
}
