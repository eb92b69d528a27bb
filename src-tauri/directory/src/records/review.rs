//! Access reviews.

use super::HolderKind;
use crate::{Id, Text, Time};

record! {
    /// An access review. The project, role and group narrow its scope.
    Review {
        id: Id,
        org_id: Id,
        name: Text,
        project_id: Option<Id>,
        role: Option<Text>,
        group_id: Option<Id>,
        reviewers: Vec<Id>,
        created_by: Option<Id>,
        created_at: Time,
        closed_by: Option<Id>,
        closed_at: Option<Time>,
    }
}

string_enum! {
    Verdict { Keep = "keep", Revoke = "revoke", }
}

record! {
    /// A grant as it stood when its review began.
    ReviewItem {
        id: Id,
        org_id: Id,
        review_id: Id,
        grant_id: Id,
        holder_kind: HolderKind,
        holder_id: Id,
        role: Text,
        project_id: Option<Id>,
        ends_at: Option<Time>,
        verdict: Option<Verdict>,
        decided_by: Option<Id>,
        decided_at: Option<Time>,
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
