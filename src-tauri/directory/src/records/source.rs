//! Sources of people and access, and the links by which they know people.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    Bot, Fields, GrantSource, Placement, RecordType, Reference, StandardRecord, StandardRules,
    Status, UniqueName,
};
use crate::{ChangeKind, Id, OrgId, SourceId, Text, Time, access::BuiltinPermission, text::fold};

string_enum! {
    SourceKind {
        File = "file",
        Scim = "scim",
        Sso = "sso",
    }
}

record! {
    /// A named file that is imported again and again, a SCIM client, or an SSO provider.
    Source {
        id: SourceId,
        org_id: OrgId,
        kind: SourceKind,
        name: Text,
        /// The bot or person as whom a SCIM client signs in, or the provider.
        speaker_id: Option<Id>,
        choices: ImportChoices,
        created_at: Time,
        version: u64,
    }
}

/// How a source's files are read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ImportChoices {
    pub columns: BTreeMap<String, String>,
    pub roles: BTreeMap<String, String>,
    /// The groups that its files made, by the name that they have there.
    pub groups: BTreeMap<String, Id>,
}

columns!(Json: ImportChoices);

impl Source {
    /// A person's name would stay here after their erasure.
    pub fn name_for_client(bot: Option<&Bot>) -> &str {
        bot.map_or("SCIM", |bot| &bot.name)
    }
}

impl SourceKind {
    pub fn of_grants(self) -> GrantSource {
        match self {
            Self::File => GrantSource::Import,
            Self::Scim => GrantSource::Scim,
            Self::Sso => GrantSource::Sso,
        }
    }

    /// When a source of this kind next says what it knows.
    pub fn next_time(self) -> &'static str {
        match self {
            Self::File => "at its next import",
            Self::Scim => "when it next sends it",
            Self::Sso => "at their next sign-in",
        }
    }
}

impl RecordType for Source {
    type Id = SourceId;
    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        Some(UniqueName {
            what: "A source",
            field: "name",
            value: &self.name,
        })
    }

    fn references(&self) -> Vec<Reference> {
        // It outlives a client's bot, so that the admin can decide about what it gave.
        Vec::new()
    }
}

impl StandardRecord for Source {
    fn rules(&self) -> StandardRules {
        StandardRules {
            read: BuiltinPermission::SettingsManage,
            write: BuiltinPermission::SettingsManage,
            created: ChangeKind::SourceAdded,
            edited: ChangeKind::SourceEdited,
            removed: ChangeKind::SourceRemoved,
        }
    }

    fn label(&self) -> String {
        format!("the source {}", self.name)
    }
}

record! {
    /// Who a person is at a source, and what that source last said of them.
    Link {
        person_id: Id,
        source_id: SourceId,
        org_id: OrgId,
        /// The source's own id for them. Null if it knows them by address or username alone.
        external_id: Option<Text>,
        /// Built-in and custom fields alike. A value that is still the person's is the source's.
        fields: Fields,
        /// The status that the source asks for, unless that is active.
        status: Option<Status>,
        /// It was this source that gave them that status, so it may lift it.
        gave_status: bool,
    }
}

impl Link {
    /// Whether the source said that the field has this value.
    pub fn gave(&self, field: &str, value: &str) -> bool {
        self.fields
            .get(field)
            .is_some_and(|said| is_same_value(field, said, value))
    }

    /// Whether `status`, which the person has, is this source's doing.
    pub fn holds_status(&self, status: Status) -> bool {
        self.gave_status && self.status == Some(status)
    }
}

/// Another spelling of an address or username is the same value.
pub fn is_same_value(field: &str, a: &str, b: &str) -> bool {
    a == b || (matches!(field, "email" | "username") && fold(a) == fold(b))
}

impl RecordType for Link {
    type Id = Id;
    const KEY_COLUMNS: &[&str] = &["person_id", "source_id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.person_id).joining(self.source_id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        // Among the links of one source.
        let value = self.external_id.as_ref()?;
        Some(UniqueName {
            what: "A person",
            field: "external_id",
            value,
        })
    }

    fn references(&self) -> Vec<Reference> {
        vec![
            Reference::Member(self.org_id, self.person_id),
            Reference::Row(self.org_id, self.source_id.into()),
        ]
    }
}
