//! Sources, and who is who.

mod files;
mod names;
mod scim;
mod sso;
mod upgrade;

use crate::support::*;

/// The input that imports this file as the whole list of the source `hr`.
fn whole_list(file: &str) -> Value {
    json!({ "content": encoded(file), "source": "hr", "whole_list": true })
}

fn with(mut input: Value, field: &str, value: Value) -> Value {
    input[field] = value;
    input
}

/// Answers the one open question.
async fn answer(admin: &Caller, answer: &str) -> Value {
    let questions = admin.ok("question list", json!({})).await;
    assert_eq!(questions["total"], 1, "{questions}");
    admin
        .ok(
            "question answer",
            json!({ "id": questions["items"][0]["id"], "answer": answer }),
        )
        .await
}
