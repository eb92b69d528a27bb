//! Access reviews.

use super::{
    HolderKind,
    record_type::{Placement, RecordType, Reference, UniqueName},
};
use crate::{Id, OrgId, ProjectId, Text, Time};

record! {
    /// An access review. The project, role and group narrow its scope.
    Review {
        id: Id,
        org_id: OrgId,
        name: Text,
        project_id: Option<ProjectId>,
        role: Option<Text>,
        group_id: Option<Id>,
        reviewers: Vec<Id>,
        created_by: Option<Id>,
        created_at: Time,
        closed_by: Option<Id>,
        closed_at: Option<Time>,
    }
}

impl RecordType for Review {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id).related_to(self.project_id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        // It tells of the past, so its project, role and group may be gone.
        Vec::new()
    }
}

string_enum! {
    Verdict {
        Keep = "keep",
        Revoke = "revoke",
    }
}

record! {
    /// A grant as it stood when its review began.
    ReviewItem {
        id: Id,
        org_id: OrgId,
        review_id: Id,
        grant_id: Id,
        holder_kind: HolderKind,
        holder_id: Id,
        role: Text,
        project_id: Option<ProjectId>,
        ends_at: Option<Time>,
        verdict: Option<Verdict>,
        decided_by: Option<Id>,
        decided_at: Option<Time>,
    }
}

impl RecordType for ReviewItem {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
            .about(self.holder_id)
            .related_to(Some(self.review_id))
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        vec![Reference::Row(self.org_id, self.review_id)]
    }
}

impl Review {
    pub fn require_open(&self) -> crate::Result<()> {
        match self.closed_at {
            Some(_) => Err(crate::Error::conflict("This review is closed.")),
            None => Ok(()),
        }
    }
}
