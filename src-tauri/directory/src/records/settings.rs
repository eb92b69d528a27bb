//! The settings of the whole install.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::record_type::{Placement, RecordType, Reference, UniqueName};
use crate::{Id, OrgId, Text, Time};

record! {
    /// What reaches across organisations. There is at most one, with the nil id.
    Settings {
        id: Id,
        public_url: Option<Text>,
        /// The organisation that people may sign up to; null while sign-up is off.
        sign_up_org_id: Option<OrgId>,
        mail: Option<MailServer>,
        mail_password_set_at: Option<Time>,
        private_webhook_targets: bool,
        version: u64,
    }
}

impl RecordType for Settings {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_install(self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        Vec::from_iter(self.sign_up_org_id.map(Reference::Organisation))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MailServer {
    pub host: String,
    pub port: u16,
    #[serde(default)]
    pub security: MailSecurity,
    pub username: Option<String>,
    /// The sender's address.
    pub from: String,
}

string_enum! {
    /// `none` is accepted only for a relay on this machine.
    MailSecurity {
        StartTls = "starttls",
        Tls = "tls",
        Unencrypted = "none",
    }
}

columns!(Json: MailServer);
