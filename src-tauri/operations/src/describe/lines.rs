//! One change as a line: its sentence, and the fields that it altered.

use rolebook_directory::{
    Change, ChangeKind, Id, Time,
    records::{Record, Rule},
};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use super::{clause::sentence, describer::ChangeDescriber};

/// One change, in words.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(rename = "ChangeLine")]
pub struct Line {
    pub deed: ChangeKind,
    pub sentence: String,
    /// The person, group, bot, project or role that it is about.
    pub subject_id: Id,
    pub fields: Vec<FieldLine>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct FieldLine {
    pub field: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

/// Fields that mean nothing to a reader, or that the sentence has said already.
const OMITTED_FIELDS: &[&str] = &[
    "id",
    "org_id",
    "person_id",
    "holder_id",
    "holder_kind",
    "request_id",
    "review_id",
    "grant_id",
    "author_id",
    "requester_id",
    "created_at",
    "joined_at",
    "avatar",
    "offers",
    "mappings",
    "erased",
    "subject",
];

impl ChangeDescriber<'_, '_> {
    pub fn line(&self, change: &Change, hidden: &[&str]) -> Line {
        let deed = ChangeKind::of(change);
        let record = change.record();
        let updated = matches!(change, Change::Updated(..));
        let said = |name: &str| match record {
            // An unpublished profile is its owner's alone.
            Record::Profile(_) => name != "published",
            Record::Grant(_) | Record::ReviewItem(_) => matches!(name, "role" | "project_id"),
            Record::GroupMember(_) => true,
            _ => false,
        };
        let mut fields = Vec::new();
        for field in change.fields() {
            let name = field.name.as_str();
            if hidden.contains(&name)
                || (!field.custom && (OMITTED_FIELDS.contains(&name) || said(name)))
            {
                continue;
            }
            let show = |value: &Value| match value {
                Value::String(text) if field.custom => Some(text.clone()),
                Value::Bool(false) if !updated => None,
                _ if name == "rules" => serde_json::from_value::<Vec<Rule>>(value.clone())
                    .ok()
                    .map(|rules| {
                        rules
                            .iter()
                            .map(Rule::to_string)
                            .collect::<Vec<_>>()
                            .join("\n")
                    }),
                _ => Some(self.show(name, value)),
            };
            let [before, after] = [&field.before, &field.after]
                .map(|value| show(value).filter(|text| !text.is_empty()));
            let label = if field.custom || name == "external_id" || name == "client_id" {
                name
            } else {
                name.trim_end_matches("_id")
            };
            if before != after {
                fields.push(FieldLine {
                    field: label.replace('_', " "),
                    before,
                    after,
                });
            }
        }
        Line {
            deed,
            sentence: sentence(&self.clause(change, deed)),
            subject_id: record.meta().subject,
            fields,
        }
    }

    fn show(&self, field: &str, value: &Value) -> String {
        let is_reference = field != "external_id"
            && field != "client_id"
            && (field.ends_with("_id") || field.ends_with("_by") || field == "reviewers");
        match value {
            Value::Null => String::new(),
            Value::Bool(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Value::Number(number) => number.to_string(),
            Value::String(text) if is_reference => {
                Id::parse(text).map_or(text.clone(), |id| self.name(id))
            }
            Value::String(text) if field.ends_with("_at") || field.ends_with("_since") => {
                text.parse().map_or(text.clone(), Time::readable)
            }
            Value::String(text) if field.ends_with("role") => self.role(text),
            Value::String(text) => text.clone(),
            Value::Array(items) => items
                .iter()
                .map(|item| self.show(field, item))
                .collect::<Vec<_>>()
                .join(", "),
            Value::Object(parts) => {
                let parts = parts.iter().filter(|(_, value)| !value.is_null());
                parts
                    .map(|(name, value)| format!("{name} {}", self.show(name, value)))
                    .collect::<Vec<_>>()
                    .join(", ")
            }
        }
    }
}
