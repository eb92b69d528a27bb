//! Requests and access reviews.

use rolebook_operations::oversight::{requests, reviews};

use crate::table::{builder::op, operation::Operation};

pub(super) fn operations() -> Vec<Operation> {
    vec![
        op("request list", "GET /requests", "List requests").org_query(requests::list),
        op(
            "request show: id",
            "GET /requests/{id}",
            "Show a request and its outcome",
        )
        .org_query(requests::show),
        op(
            "request access: role",
            "POST /access-requests",
            "Ask for a role",
        )
        .change(requests::request_access),
        op(
            "request expense: title amount currency",
            "POST /expense-requests",
            "Submit an expense request",
        )
        .change(requests::request_expense),
        op(
            "request approve: id",
            "POST /requests/{id}/approve",
            "Approve a request",
        )
        .change(requests::approve),
        op(
            "request reject: id",
            "POST /requests/{id}/reject",
            "Reject a request",
        )
        .change(requests::reject),
        op(
            "request withdraw: id",
            "POST /requests/{id}/withdraw",
            "Withdraw your request",
        )
        .change(requests::withdraw),
        op(
            "request comment: id comment",
            "POST /requests/{id}/comments",
            "Comment on a request",
        )
        .change(requests::comment),
        op("review list", "GET /reviews", "List access reviews").org_query(reviews::list),
        op(
            "review show: id",
            "GET /reviews/{id}",
            "Show an access review",
        )
        .org_query(reviews::show),
        op(
            "review items: id",
            "GET /reviews/{id}/items",
            "List a review's grants and verdicts, which is its report",
        )
        .org_query(reviews::items),
        op(
            "review start: name",
            "POST /reviews",
            "Start an access review",
        )
        .change(reviews::start),
        op(
            "review decide: id verdict items",
            "POST /reviews/{id}/decide",
            "Keep or revoke grants under review",
        )
        .change(reviews::decide),
        op(
            "review close: id",
            "POST /reviews/{id}/close",
            "Close a review and apply its revocations",
        )
        .change(reviews::close),
    ]
}
