//! Roles: what they allow, and who holds them.

mod deletion;
mod edit;
mod holders;
mod rules;
mod view;

pub(crate) use deletion::retire;
pub use deletion::{DeleteRole, delete};
pub use edit::{CreateRole, RoleEdit, UpdateRole, create, update};
pub(crate) use edit::{editable, put_empty};
pub use holders::{ListHolders, RoleHolder, holders};
pub use view::{InheritedRule, NamedRole, RoleView, list, show};
