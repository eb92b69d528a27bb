//! Rolebook's own permissions, and what is known of any permission.

use crate::{Error, Text, records::Level};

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

    /// The refusal for someone who does not hold it.
    pub fn lacking(self) -> Error {
        let mut action = self.description().to_owned();
        action[..1].make_ascii_lowercase();
        let message = if self.is_reserved() {
            format!("Only account admins and above can {action}.")
        } else {
            format!("Your roles do not let you {action} here.")
        };
        Error::forbidden(message).with("permission", self.name())
    }
}

/// A permission's position in one catalogue. The built-in ones have the same in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PermissionIndex(pub(super) usize);

impl From<BuiltinPermission> for PermissionIndex {
    fn from(permission: BuiltinPermission) -> Self {
        Self(permission as usize)
    }
}

pub struct PermissionInfo {
    pub name: Text,
    pub description: Option<Text>,
    pub level: Option<Level>,
    pub builtin: Option<BuiltinPermission>,
    pub version: u64,
}

impl PermissionInfo {
    /// Applications ask about projects. Some of Rolebook's own permissions concern only the
    /// organisation.
    pub fn counts_on_projects(&self) -> bool {
        self.builtin.is_none_or(|builtin| {
            self.level.is_some() || builtin == BuiltinPermission::RequestSubmit
        })
    }
}
