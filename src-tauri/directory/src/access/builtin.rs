//! The built-in roles.

use super::{BuiltinPermission, PermissionInfo};
use crate::{
    records::{Level, Role, Rule},
    text::fold,
};

/// In the order of every catalogue's first roles, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltinRole {
    Superadmin,
    Owner,
    AccountAdmin,
    ProjectAdmin,
    ProjectEditor,
    ProjectViewer,
    Member,
    Visitor,
}

impl BuiltinRole {
    pub const ALL: [Self; 8] = [
        Self::Superadmin,
        Self::Owner,
        Self::AccountAdmin,
        Self::ProjectAdmin,
        Self::ProjectEditor,
        Self::ProjectViewer,
        Self::Member,
        Self::Visitor,
    ];

    pub const fn slug(self) -> &'static str {
        match self {
            Self::Superadmin => "superadmin",
            Self::Owner => "owner",
            Self::AccountAdmin => "account_admin",
            Self::ProjectAdmin => "project_admin",
            Self::ProjectEditor => "project_editor",
            Self::ProjectViewer => "project_viewer",
            Self::Member => "member",
            Self::Visitor => "visitor",
        }
    }

    /// Whatever the case of `slug`.
    pub fn named(slug: &str) -> Option<Self> {
        let slug = fold(slug);
        Self::ALL.into_iter().find(|role| role.slug() == slug)
    }

    fn name_and_description(self) -> (&'static str, &'static str) {
        match self {
            Self::Superadmin => (
                "Superadmin",
                "Everything in every organisation. A flag on the account.",
            ),
            Self::Owner => (
                "Owner",
                "Everything in the organisation. Moves only by transferring ownership.",
            ),
            Self::AccountAdmin => (
                "Account Admin",
                "Everything in the organisation, all projects included.",
            ),
            Self::ProjectAdmin => (
                "Project Admin",
                "Manages the project's settings and members.",
            ),
            Self::ProjectEditor => ("Project Editor", "Works in the project."),
            Self::ProjectViewer => ("Project Viewer", "Sees the project and changes nothing."),
            Self::Member => (
                "Member",
                "Everyone active: their own profile, security, keys and requests.",
            ),
            Self::Visitor => ("Visitor", "Anyone, signed in or not."),
        }
    }

    fn parent(self) -> Option<Self> {
        match self {
            Self::ProjectAdmin => Some(Self::ProjectEditor),
            Self::ProjectEditor => Some(Self::ProjectViewer),
            _ => None,
        }
    }

    /// Not counting what it inherits.
    fn allows(self, permission: &PermissionInfo) -> bool {
        match self {
            Self::Superadmin | Self::Owner | Self::AccountAdmin => true,
            Self::ProjectAdmin => permission.level == Some(Level::Admin),
            Self::ProjectEditor => permission.level == Some(Level::Editor),
            Self::ProjectViewer => permission.level == Some(Level::Viewer),
            Self::Member => permission.builtin == Some(BuiltinPermission::AccountManage),
            Self::Visitor => false,
        }
    }

    /// The role as a record, given the permissions that feed it.
    pub(super) fn record(self, permissions: &[PermissionInfo]) -> Role {
        let mut rule = Rule::default();
        for permission in permissions {
            if self.allows(permission) {
                rule.allow.push(permission.name.to_string());
            }
        }
        let (name, description) = self.name_and_description();
        Role {
            slug: self.slug().into(),
            name: name.into(),
            description: Some(description.into()),
            inherits: Vec::from_iter(self.parent().map(|parent| parent.slug().into())),
            rules: if self == Self::Visitor {
                Vec::new()
            } else {
                vec![rule]
            },
            ..Role::default()
        }
    }
}
