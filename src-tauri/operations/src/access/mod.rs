//! Access: roles and permissions, who holds them where, and the decisions that follow.

pub mod bots;
pub mod check;
pub mod compare;
pub mod grants;
pub mod group_matches;
pub mod group_members;
pub mod groups;
pub(crate) mod holdings;
pub mod keys;
pub mod permissions;
pub mod projects;
pub mod roles;
