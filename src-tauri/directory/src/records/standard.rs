//! Kinds of record that need no code in the guards: one permission writes them and one shows them.

use crate::{access::BuiltinPermission, change::ChangeKind};

pub trait StandardRecord {
    fn rules(&self) -> StandardRules;

    /// How a sentence in history names it: "the role Auditor".
    fn label(&self) -> String;
}

#[derive(Clone, Copy)]
pub struct StandardRules {
    /// Whoever holds this anywhere sees its changes, in history and as live events.
    pub read: BuiltinPermission,
    /// Creating, editing and removing one take this, on the whole organisation.
    pub write: BuiltinPermission,
    pub created: ChangeKind,
    pub edited: ChangeKind,
    pub removed: ChangeKind,
}
