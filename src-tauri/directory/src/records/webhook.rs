//! Webhooks.

use super::{
    record_type::{Placement, RecordType, Reference, UniqueName},
    standard::{StandardRecord, StandardRules},
};
use crate::{Id, OrgId, Text, Time, access::BuiltinPermission, change::ChangeKind};

string_enum! {
    Topic {
        People = "people",
        Access = "access",
        Requests = "requests",
    }
}

record! {
    /// Its signing secret stays in the store.
    Webhook {
        id: Id,
        org_id: OrgId,
        url: Text,
        description: Option<Text>,
        topics: Vec<Topic>,
        paused: bool,
        secret_set_at: Time,
        version: u64,
    }
}

impl RecordType for Webhook {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        Vec::new()
    }
}

impl StandardRecord for Webhook {
    fn rules(&self) -> StandardRules {
        StandardRules {
            read: BuiltinPermission::SettingsManage,
            write: BuiltinPermission::SettingsManage,
            created: ChangeKind::SettingsChanged,
            edited: ChangeKind::SettingsChanged,
            removed: ChangeKind::SettingsChanged,
        }
    }

    fn label(&self) -> String {
        // Only the host, since the rest of the address may be a secret.
        let host = self.url.split('/').nth(2).unwrap_or_default();
        format!("the webhook to {host}")
    }
}
