//! Doubtful matches that wait for an admin.

use super::{Placement, RecordType, Reference, StandardRecord, StandardRules, Status, UniqueName};
use crate::{ChangeKind, Id, OrgId, SourceId, Text, Time, access::BuiltinPermission};

record! {
    /// A source spoke of someone who may be this person, or someone else.
    Question {
        /// If it is someone else, their account gets this id, so that erasing them reaches here.
        id: Id,
        org_id: OrgId,
        /// Null for a file that has no source's name.
        source_id: Option<SourceId>,
        person_id: Id,
        // What the source said.
        external_id: Text,
        email: Option<Text>,
        username: Option<Text>,
        name: Option<Text>,
        status: Status,
        created_at: Time,
    }
}

impl RecordType for Question {
    type Id = Id;
    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
            .about(self.person_id)
            .related_to(Some(self.id))
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        let mut references = vec![Reference::Member(self.org_id, self.person_id)];
        references.extend(
            self.source_id
                .map(|id| Reference::Row(self.org_id, id.into())),
        );
        references
    }
}

impl StandardRecord for Question {
    fn rules(&self) -> StandardRules {
        StandardRules {
            read: BuiltinPermission::SettingsManage,
            write: BuiltinPermission::SettingsManage,
            created: ChangeKind::QuestionRaised,
            edited: ChangeKind::QuestionRaised,
            removed: ChangeKind::QuestionClosed,
        }
    }

    fn label(&self) -> String {
        format!(
            "a question about the external id \u{201c}{}\u{201d}",
            self.external_id
        )
    }
}
