//! Rolebook's own permissions and its built-in roles.

use super::PermissionInfo;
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

pub const BUILTIN_PREFIX: &str = "rolebook/";

macro_rules! builtin_permissions {
    ($($variant:ident $name:literal $level:expr, $description:literal;)+) => {
        /// Rolebook's own permissions. They come first in every catalogue, in this order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum BuiltinPermission {
            $($variant,)+
        }

        impl BuiltinPermission {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!("rolebook/", $name),)+
                }
            }

            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)+
                }
            }

            pub(super) fn level(self) -> Option<Level> {
                match self {
                    $(Self::$variant => $level,)+
                }
            }
        }
    };
}

builtin_permissions! {
    AccountManage "account:manage" None, "Manage one's own profile, security, keys and requests";
    ProjectRead "project:read" Some(Level::Viewer), "See the project";
    ProjectContribute "project:contribute" Some(Level::Editor), "Work in the project";
    ProjectUpdate "project:update" Some(Level::Admin), "Change the project's settings";
    ProjectCreate "project:create" None, "Create projects";
    ProjectDelete "project:delete" None, "Delete projects";
    UserRead "user:read" Some(Level::Admin), "See people";
    UserCreate "user:create" None, "Add people";
    UserUpdate "user:update" None, "Edit people";
    UserStatus "user:status" None, "Suspend, activate and offboard people";
    UserDelete "user:delete" None, "Delete, restore and erase people";
    GroupRead "group:read" Some(Level::Admin), "See groups";
    GroupManage "group:manage" None, "Manage groups and their members";
    GrantManage "grant:manage" Some(Level::Admin), "Give and remove roles";
    RoleRead "role:read" Some(Level::Admin), "See what roles hold";
    RoleManage "role:manage" None, "Edit roles and the permission catalogue";
    BotManage "bot:manage" None, "Manage bots and their keys";
    AccessCheck "access:check" Some(Level::Admin), "Check other people's access";
    HistoryRead "history:read" Some(Level::Admin), "Read the history";
    RequestSubmit "request:submit" None, "Submit requests for other people";
    ReviewManage "review:manage" None, "Start and close access reviews";
    SettingsManage "settings:manage" None, "Change the organisation's settings";
}

impl BuiltinPermission {
    /// Belongs to account admins and above; no custom role can carry it.
    pub fn is_reserved(self) -> bool {
        use BuiltinPermission::*;
        matches!(
            self,
            UserStatus | UserDelete | ProjectDelete | RoleManage | ReviewManage | SettingsManage
        )
    }

    /// Gives a say over other people, as opposed to a place in a project.
    pub fn is_administrative(self) -> bool {
        !matches!(
            self,
            Self::AccountManage | Self::ProjectRead | Self::ProjectContribute
        )
    }
}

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
