use super::HolderKind;
use crate::{Id, Text, Time};

string_enum! {
    RequestKind { Access = "access", Expense = "expense", }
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
        org_id: Id,
        kind: RequestKind,
        requester_id: Id,
        /// The application or admin who filed it on the requester's behalf.
        submitted_by: Option<Id>,
        project_id: Option<Id>,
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

record! {
    Comment {
        id: Id,
        org_id: Id,
        request_id: Id,
        author_id: Id,
        text: Text,
        created_at: Time,
    }
}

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

string_enum! {
    Topic { People = "people", Access = "access", Requests = "requests", }
}

record! {
    /// Its signing secret stays in the store.
    Webhook {
        id: Id,
        org_id: Id,
        url: Text,
        description: Option<Text>,
        topics: Vec<Topic>,
        paused: bool,
        secret_set_at: Time,
        version: u64,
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
