//! One change as a line: its sentence, and the fields that it altered.

use rolebook_directory::{
    Change, ChangeKind, Id,
    records::{Condition, Record, Rule},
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

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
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
    "speaker_id",
    "choices",
];

impl ChangeDescriber<'_, '_> {
    pub fn line(&self, change: &Change, hidden: &[&str]) -> Line {
        let kind = ChangeKind::of(change);
        Line {
            deed: kind,
            sentence: sentence(&self.clause(change, kind)),
            subject_id: change.record().meta().subject,
            fields: self.field_lines(change, hidden),
        }
    }

    fn field_lines(&self, change: &Change, hidden: &[&str]) -> Vec<FieldLine> {
        let mut lines = Vec::new();
        for field in change.fields() {
            let name = field.name.as_str();
            if hidden.contains(&name) || is_omitted(change.record(), name, field.custom) {
                continue;
            }
            let before = self.show_side(change, name, field.custom, &field.before);
            let after = self.show_side(change, name, field.custom, &field.after);
            if before != after {
                lines.push(FieldLine {
                    field: label(name, field.custom),
                    before,
                    after,
                });
            }
        }
        lines
    }

    /// A field's value before or after, if there is anything to show.
    fn show_side(
        &self,
        change: &Change,
        name: &str,
        custom: bool,
        value: &Value,
    ) -> Option<String> {
        let text = match value {
            Value::String(text) if custom => text.clone(),
            Value::Bool(false) if !matches!(change, Change::Updated(..)) => return None,
            _ if name == "rules" => show_rules(value)?,
            _ if name == "conditions" => show_conditions(value)?,
            _ => self.show(name, value),
        };
        if text.is_empty() { None } else { Some(text) }
    }

    fn show(&self, field: &str, value: &Value) -> String {
        match value {
            Value::Null => String::new(),
            Value::Bool(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Value::Number(number) => number.to_string(),
            Value::String(text) if is_reference(field) => {
                Id::parse(text).map_or(text.clone(), |id| self.name(id))
            }
            Value::String(text) if field.ends_with("_at") || field.ends_with("_since") => text
                .parse()
                .map_or(text.clone(), |time| self.readable(time)),
            Value::String(text) if field.ends_with("role") => self.role(text),
            Value::String(text) => text.clone(),
            Value::Array(items) => {
                let shown: Vec<String> = items.iter().map(|item| self.show(field, item)).collect();
                shown.join(", ")
            }
            Value::Object(parts) => {
                let mut shown = Vec::new();
                for (name, part) in parts {
                    if !part.is_null() {
                        shown.push(format!("{name} {}", self.show(name, part)));
                    }
                }
                shown.join(", ")
            }
        }
    }
}

fn is_omitted(record: &Record, field: &str, custom: bool) -> bool {
    if let Record::Link(_) = record {
        // The person's own records show what came of the rest.
        return custom || field != "external_id";
    }
    if custom {
        return false;
    }
    if OMITTED_FIELDS.contains(&field) {
        return true;
    }
    match record {
        // An unpublished profile is its owner's alone.
        Record::Profile(_) => field != "published",
        Record::Grant(_) | Record::ReviewItem(_) => matches!(field, "role" | "project_id"),
        Record::GroupMember(_) | Record::Subgroup(_) => true,
        _ => false,
    }
}

/// An id that another system gave, and that names none of our records.
fn is_foreign_id(field: &str) -> bool {
    matches!(field, "external_id" | "client_id")
}

/// Whether the field holds ids of records, which are shown by name.
fn is_reference(field: &str) -> bool {
    !is_foreign_id(field)
        && (field.ends_with("_id") || field.ends_with("_by") || field == "reviewers")
}

/// "owner" for `owner_id`.
fn label(field: &str, custom: bool) -> String {
    if !custom && field == "source_id" {
        return "given by".to_owned();
    }
    let name = if custom || is_foreign_id(field) {
        field
    } else {
        field.trim_end_matches("_id")
    };
    name.replace('_', " ")
}

/// A rule to a line. The side of a change on which the role does not exist has none.
fn show_rules(value: &Value) -> Option<String> {
    let rules: Vec<Rule> = serde_json::from_value(value.clone()).ok()?;
    let lines: Vec<String> = rules.iter().map(Rule::to_string).collect();
    Some(lines.join("\n"))
}

fn show_conditions(value: &Value) -> Option<String> {
    let conditions: Vec<Condition> = serde_json::from_value(value.clone()).ok()?;
    let parts: Vec<String> = conditions.iter().map(Condition::to_string).collect();
    Some(parts.join(" and "))
}
