//! Sources, and who is who.

mod files;
mod leavers;
mod matching;
mod names;
mod scim;
mod sso;
mod upgrade;

use crate::support::*;

const JANUARY: &str = "external_id,email,department,phone,groups,access
E1,mia@example.test,Sales,555-1,Crew,project_viewer@alpha
E2,ola@example.test,Ops,555-2,Crew,project_viewer@alpha
E3,eva@example.test,Ops,,,";

/// The input that imports this file as the whole list of the source `hr`.
fn whole_list(file: &str) -> Value {
    json!({ "content": encoded(file), "source": "hr", "whole_list": true })
}

fn counts(report: &Value) -> [u64; 4] {
    ["created", "updated", "unchanged", "left"].map(|count| report[count].as_u64().unwrap())
}

/// A list of the first `people` of a company, each of whom is in a group with two others.
fn staff(people: usize) -> String {
    let rows =
        (0..people).map(|number| format!("E{number},p{number}@example.test,team{}\n", number % 20));
    format!("external_id,email,groups\n{}", String::from_iter(rows))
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
