//! Grants: who holds which role where.

use serde::{Deserialize, Serialize};

use crate::{Id, Text, Time};

string_enum! {
    HolderKind { Person = "person", Group = "group", Bot = "bot", }
}

string_enum! {
    /// How a grant came to be.
    Source { Manual = "manual", Import = "import", Sso = "sso", Scim = "scim", Request = "request", Automatic = "automatic", }
}

record! {
    Grant {
        id: Id,
        org_id: Id,
        holder_kind: HolderKind,
        holder_id: Id,
        role: Text,
        /// Null for the whole organisation.
        project_id: Option<Id>,
        ends_at: Option<Time>,
        reason: Option<Box<str>>,
        source: Source,
    }
}

/// A role on a project, or on the whole organisation, that someone is to receive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub role: Text,
    pub project_id: Option<Id>,
    pub ends_at: Option<Time>,
}
