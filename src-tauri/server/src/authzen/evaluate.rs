//! Answering one question, or a batch of them.

use rolebook_directory::{Code, Error, Result, View, access::BuiltinPermission};
use rolebook_operations::access::check::Decision;
use serde_json::{Value, json};

use super::question::Question;
use crate::reply::{self, bad_request};

pub fn evaluation(view: &View, body: &Value) -> Result<Value> {
    let decision = Question::new(body, body).decide(view)?;
    Ok(decision_document(&decision))
}

pub fn evaluations(view: &View, body: &Value) -> Result<Value> {
    let stop_at = stopping_decision(body)?;
    let items = match &body["evaluations"] {
        Value::Array(items) if !items.is_empty() => items,
        Value::Array(_) | Value::Null => return evaluation(view, body),
        _ => return Err(bad_request("\u{201c}evaluations\u{201d} must be an array.")),
    };
    let mut answers = Vec::new();
    for item in items {
        let allowed = match Question::new(item, body).decide(view) {
            Ok(decision) => {
                answers.push(decision_document(&decision));
                decision.allowed
            }
            Err(error) if fails_whole_batch(view, &error) => return Err(error),
            Err(error) => {
                answers.push(failure_document(&error));
                false
            }
        };
        if stop_at == Some(allowed) {
            break;
        }
    }
    Ok(json!({ "evaluations": answers }))
}

/// The decision after which the rest of a batch is skipped, if there is one.
fn stopping_decision(body: &Value) -> Result<Option<bool>> {
    let Some(semantic) = body["options"].get("evaluations_semantic") else {
        return Ok(None);
    };
    match semantic.as_str() {
        Some("execute_all") => Ok(None),
        Some("deny_on_first_deny") => Ok(Some(false)),
        Some("permit_on_first_permit") => Ok(Some(true)),
        _ => Err(bad_request(
            "\u{201c}evaluations_semantic\u{201d} is execute_all, deny_on_first_deny or \
             permit_on_first_permit.",
        )),
    }
}

/// A caller who may check nowhere is refused outright, not item by item.
fn fails_whole_batch(view: &View, error: &Error) -> bool {
    error.code == Code::Forbidden && !view.may_somewhere(BuiltinPermission::AccessCheck)
}

fn decision_document(decision: &Decision) -> Value {
    json!({
        "decision": decision.allowed,
        "context": { "reasons": decision.reasons, "hidden_fields": decision.hidden_fields },
    })
}

fn failure_document(error: &Error) -> Value {
    let status = reply::status_of(error.code).as_u16();
    json!({
        "decision": false,
        "context": { "error": { "status": status, "message": error.message } },
    })
}
