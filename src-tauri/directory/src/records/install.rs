use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Id, Text, Time};

string_enum! {
    /// What an organisation's screens call a project.
    ProjectWord { Project = "project", Site = "site", Environment = "environment", }
}

record! {
    Organisation {
        id: Id,
        slug: Text,
        name: Text,
        owner_id: Id,
        project_word: ProjectWord,
        admins_need_two_factor: bool,
        suspended: bool,
        quotas: Quotas,
        created_at: Time,
        version: u64,
    }
}

/// Upper limits; null means none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Quotas {
    pub people: Option<usize>,
    pub projects: Option<usize>,
    pub keys: Option<usize>,
}

record! {
    /// What reaches across organisations. There is at most one, with the nil id.
    Settings {
        id: Id,
        public_url: Option<Text>,
        /// The organisation that people may sign up to; null while sign-up is off.
        sign_up_org_id: Option<Id>,
        mail: Option<MailServer>,
        mail_password_set_at: Option<Time>,
        private_webhook_targets: bool,
        version: u64,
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

columns!(Json: Quotas, MailServer);

string_enum! {
    /// `none` is accepted only for a relay on this machine.
    MailSecurity { StartTls = "starttls", Tls = "tls", Unencrypted = "none", }
}

record! {
    /// An OpenID Connect provider. Its client secret stays in the store.
    Provider {
        id: Id,
        slug: Text,
        name: Text,
        issuer: Text,
        client_id: Text,
        secret_set_at: Option<Time>,
        /// Scopes asked for besides openid, email and profile.
        scopes: Vec<Text>,
        /// The organisation that a first sign-in joins.
        org_id: Id,
        /// Verified addresses in these domains need no admin to activate them.
        activate_domains: Vec<Text>,
        groups_claim: Text,
        mappings: Vec<GroupMapping>,
        version: u64,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupMapping {
    pub group: Text,
    pub role: Text,
    pub project_id: Option<Id>,
}
