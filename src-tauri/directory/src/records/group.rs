//! Groups, and who is in them.

use super::{
    Condition, Givers,
    record_type::{Placement, RecordType, Reference, UniqueName},
};
use crate::{Id, OrgId, SourceId, Text, Time};

record! {
    Group {
        id: Id,
        org_id: OrgId,
        name: Text,
        description: Option<Text>,
        external_id: Option<Text>,
        created_at: Time,
        version: u64,
        /// With any, it is a rule group: its members are those who meet all of them.
        #[serde(default)]
        conditions: Vec<Condition>,
        /// The source that made it. Null if an admin did.
        source_id: Option<SourceId>,
    }
}

impl Group {
    pub fn has_rule(&self) -> bool {
        !self.conditions.is_empty()
    }

    /// The fields of a person that its rule reads.
    pub fn reads(&self) -> impl Iterator<Item = &str> {
        self.conditions
            .iter()
            .map(|condition| condition.field.as_str())
    }
}

impl RecordType for Group {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        Some(UniqueName {
            what: "A group",
            field: "name",
            value: &self.name,
        })
    }

    fn references(&self) -> Vec<Reference> {
        sources(self.org_id, self.source_id).collect()
    }
}

record! {
    GroupMember {
        person_id: Id,
        group_id: Id,
        org_id: OrgId,
        #[serde(default)]
        given_by: Givers,
    }
}

impl RecordType for GroupMember {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["person_id", "group_id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.person_id)
            .joining(self.group_id)
            .related_to(Some(self.group_id))
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        let both = [
            Reference::Member(self.org_id, self.person_id),
            Reference::Row(self.org_id, self.group_id),
        ];
        both.into_iter()
            .chain(sources(self.org_id, self.given_by.sources()))
            .collect()
    }
}

record! {
    /// A group's place in another. Everyone in it holds what the outer one is given.
    Subgroup {
        subgroup_id: Id,
        group_id: Id,
        org_id: OrgId,
        given_by: Givers,
    }
}

impl RecordType for Subgroup {
    type Id = Id;
    const KEY_COLUMNS: &[&str] = &["subgroup_id", "group_id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.subgroup_id)
            .joining(self.group_id)
            .related_to(Some(self.group_id))
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        let both = [
            Reference::Row(self.org_id, self.subgroup_id),
            Reference::Row(self.org_id, self.group_id),
        ];
        both.into_iter()
            .chain(sources(self.org_id, self.given_by.sources()))
            .collect()
    }
}

fn sources(org: OrgId, ids: impl IntoIterator<Item = SourceId>) -> impl Iterator<Item = Reference> {
    ids.into_iter()
        .map(move |id| Reference::Row(org, id.into()))
}
