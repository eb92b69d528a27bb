//! Requests for access or for an expense, and the comments on them.

use super::record_type::{Placement, RecordType, Reference, UniqueName};
use crate::{Id, OrgId, ProjectId, Text, Time};

string_enum! {
    RequestKind {
        Access = "access",
        Expense = "expense",
    }
}

string_enum! {
    RequestState {
        Pending = "pending",
        Approved = "approved",
        Rejected = "rejected",
        Withdrawn = "withdrawn",
        Cancelled = "cancelled",
    }
}

record! {
    Request {
        id: Id,
        org_id: OrgId,
        kind: RequestKind,
        requester_id: Id,
        /// The application or admin who filed it on the requester's behalf.
        submitted_by: Option<Id>,
        project_id: Option<ProjectId>,
        role: Option<Text>,
        ends_at: Option<Time>,
        reason: Option<Text>,
        title: Option<Text>,
        /// A decimal number, kept as text so that no cent is rounded away.
        amount: Option<Text>,
        currency: Option<Text>,
        reference: Option<Text>,
        state: RequestState,
        created_at: Time,
        closed_by: Option<Id>,
        closed_at: Option<Time>,
    }
}

impl RecordType for Request {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
            .about(self.requester_id)
            .related_to(self.project_id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        let mut references = vec![Reference::Member(self.org_id, self.requester_id)];
        // A closed request tells of the past, so its role and project may be gone.
        if self.state == RequestState::Pending {
            if let Some(role) = &self.role {
                references.push(Reference::Role(self.org_id, role.clone()));
            }
            if let Some(project) = self.project_id {
                references.push(Reference::Row(self.org_id, project.into()));
            }
        }
        references
    }
}

record! {
    Comment {
        id: Id,
        org_id: OrgId,
        request_id: Id,
        author_id: Id,
        text: Text,
        created_at: Time,
    }
}

impl RecordType for Comment {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id)
            .about(self.author_id)
            .related_to(Some(self.request_id))
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        vec![Reference::Row(self.org_id, self.request_id)]
    }
}
