//! One operation of the table, and the checks of its input that need no database.

use std::{collections::BTreeMap, sync::OnceLock};

use futures_util::future::BoxFuture;
use rolebook_directory::{Code, Error, Result};
use schemars::{Schema, SchemaGenerator};
use serde_json::{Map, Value};

use crate::{
    Call,
    request::{limits, limits::schema_with_limits},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// Needs no credential, and ignores one.
    Public,
    /// Open also to an admin who has yet to set up required two-factor sign-in.
    OwnAccount,
    SignedIn,
    /// Only for whoever opens the database itself; it has no route.
    Local,
}

/// Gives JSON text, which a server can send as it is.
pub(super) type Handler =
    Box<dyn Fn(Call, Value) -> BoxFuture<'static, Result<String>> + Send + Sync>;

type Describe = fn(&mut SchemaGenerator) -> Schema;

pub struct Operation {
    /// The words of its CLI command.
    pub name: &'static str,
    /// The input fields that the CLI takes without a flag, in order.
    pub positionals: Vec<&'static str>,
    pub method: &'static str,
    /// Under `/api/v1`. Each `{name}` is an input field.
    pub path: &'static str,
    pub summary: &'static str,
    pub audience: Audience,
    /// It writes something, and so takes a dry run and an idempotency key.
    pub changes: bool,
    /// It has an effect that cannot be previewed, such as signing in.
    pub has_no_dry_run: bool,
    pub works_before_init: bool,
    pub(crate) input: Describe,
    pub(crate) output: Describe,
    pub(super) handler: Handler,
    pub(super) input_schema: OnceLock<Value>,
}

/// The JSON type of a field's schema, whether or not it may be null.
pub fn json_type(schema: &Value) -> &str {
    if let Some(kind) = schema["type"].as_str() {
        return kind;
    }
    if let Some(kinds) = schema["type"].as_array() {
        for kind in kinds.iter().filter_map(Value::as_str) {
            if kind != "null" {
                return kind;
            }
        }
    }
    schema["anyOf"].get(0).map_or("string", json_type)
}

impl Operation {
    /// The input's schema, with every definition written in place.
    pub fn input_schema(&self) -> &Value {
        self.input_schema
            .get_or_init(|| schema_with_limits(self.name, self.input))
    }

    /// Each input field with its schema.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.input_schema()["properties"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, schema)| (name.as_str(), schema))
    }

    pub fn requires(&self, field: &str) -> bool {
        self.input_schema()["required"]
            .as_array()
            .is_some_and(|required| required.iter().any(|name| name == field))
    }

    /// The input fields that the path carries.
    pub fn path_fields(&self) -> impl Iterator<Item = &'static str> {
        self.path
            .split('/')
            .filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'))
    }

    pub fn has_body(&self) -> bool {
        !matches!(self.method, "GET" | "DELETE")
    }

    pub fn takes_file(&self) -> bool {
        self.fields()
            .any(|(_, schema)| schema["contentEncoding"] == "base64")
    }

    fn field_schema(&self, name: &str) -> Option<&Value> {
        self.input_schema()["properties"].get(name)
    }

    /// A field's value from the text of a query string, a path or a command line.
    pub fn parse_field(&self, name: &str, text: &str) -> Result<Value> {
        let kind = self.field_schema(name).map_or("string", json_type);
        let expected = match kind {
            "string" => return Ok(text.into()),
            "integer" => "a whole number",
            "boolean" => "true or false",
            _ => "JSON",
        };
        serde_json::from_str(text).map_err(|_| {
            Error::new(
                Code::BadRequest,
                format!("\u{201c}{name}\u{201d} must be {expected}."),
            )
            .at(name)
        })
    }

    /// A misspelt field would otherwise be ignored, and a misspelt `project` would grant on the
    /// whole organisation.
    pub(crate) fn check_fields(&self, input: &Value) -> Result<()> {
        limits::check(self.input_schema(), input)?;
        check_members(self.input_schema(), input)
    }

    /// The input as an idempotency key remembers it, in a fixed order. A `token` stays, since it
    /// is what tells one anonymous request from another.
    pub(crate) fn without_secrets(&self, input: &Value) -> Value {
        let mut kept = BTreeMap::new();
        for (name, value) in input.as_object().into_iter().flatten() {
            let is_secret = self
                .field_schema(name)
                .is_some_and(|schema| schema["writeOnly"] == true);
            if !is_secret || name == "token" {
                kept.insert(name, value);
            }
        }
        serde_json::json!(kept)
    }

    pub(crate) fn run(&self, call: Call, input: Value) -> BoxFuture<'static, Result<String>> {
        (self.handler)(call, input)
    }
}

/// Refuses, at any depth, a member that the schema does not have.
fn check_members(schema: &Value, value: &Value) -> Result<()> {
    let schema = schema["anyOf"].get(0).unwrap_or(schema);
    match value {
        Value::Array(items) if schema["items"].is_object() => {
            for item in items {
                check_members(&schema["items"], item)?;
            }
        }
        Value::Object(members) if has_fixed_members(schema) => {
            let known = &schema["properties"];
            for (name, member) in members {
                match known.get(name) {
                    Some(schema) => check_members(schema, member)?,
                    None => return Err(unknown_field(name, known)),
                }
            }
        }
        _ => {}
    }
    Ok(())
}

/// True of a struct, even one without fields, and false of a map.
fn has_fixed_members(schema: &Value) -> bool {
    schema["properties"].is_object()
        || (schema["type"] == "object" && schema["additionalProperties"].is_null())
}

fn unknown_field(name: &str, properties: &Value) -> Error {
    let known = properties.as_object().into_iter().flat_map(Map::keys);
    let message = format!("There is no field \u{201c}{name}\u{201d} here.");
    Error::new(Code::BadRequest, message)
        .at(name)
        .suggest(name, known.map(String::as_str))
}
