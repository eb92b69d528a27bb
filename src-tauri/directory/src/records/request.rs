//! Requests for access or for an expense, and the comments on them.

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
