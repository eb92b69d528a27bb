//! Answering one question, or a batch of them.

use rolebook_directory::{Code, Error, Result, View, access::BuiltinPermission};
use serde_json::{Value, json};

use super::question::Question;
use crate::reply::{self, bad_request};

pub fn evaluation(view: &View, body: &Value) -> Result<Value> {
    Question::new(body, body).decide(view)
}

pub fn evaluations(view: &View, body: &Value) -> Result<Value> {
    let stop_at = match body["options"]
        .get("evaluations_semantic")
        .map(Value::as_str)
    {
        None | Some(Some("execute_all")) => None,
        Some(Some("deny_on_first_deny")) => Some(false),
        Some(Some("permit_on_first_permit")) => Some(true),
        Some(_) => {
            return Err(bad_request(
                "\u{201c}evaluations_semantic\u{201d} is execute_all, deny_on_first_deny or \
                 permit_on_first_permit.",
            ));
        }
    };
    let items = match &body["evaluations"] {
        Value::Array(items) if !items.is_empty() => items,
        Value::Array(_) | Value::Null => return evaluation(view, body),
        _ => return Err(bad_request("\u{201c}evaluations\u{201d} must be an array.")),
    };
    let mut answers = Vec::new();
    for item in items {
        let failed = |error: Error| json!({ "decision": false, "context": { "error": { "status": reply::status_of(error.code).as_u16(), "message": error.message } } });
        let answer = Question::new(item, body)
            .decide(view)
            .or_else(|error| match error.code {
                Code::Forbidden if !view.may_somewhere(BuiltinPermission::AccessCheck) => {
                    Err(error)
                }
                _ => Ok(failed(error)),
            })?;
        let last = stop_at.is_some() && stop_at == answer["decision"].as_bool();
        answers.push(answer);
        if last {
            break;
        }
    }
    Ok(json!({ "evaluations": answers }))
}
