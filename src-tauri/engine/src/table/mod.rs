//! The operation table. The window's dispatch, the routes, the remote client, the CLI, OpenAPI and
//! the TypeScript types all derive from it, so an operation that is added here is in all of them.

mod entries;
pub mod limits;

use std::{
    future::Future,
    sync::{LazyLock, OnceLock},
};

use futures_util::future::BoxFuture;
use rolebook_directory::{Code, Context, Draft, Error, Result, View};
use schemars::{JsonSchema, Schema, SchemaGenerator, generate::SchemaSettings};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use crate::{Call, blocking};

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
type Handler = Box<dyn Fn(Call, Value) -> BoxFuture<'static, Result<String>> + Send + Sync>;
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
    handler: Handler,
    input_schema: OnceLock<Value>,
}

static OPERATIONS: LazyLock<Vec<Operation>> = LazyLock::new(entries::all);

pub fn operations() -> &'static [Operation] {
    &OPERATIONS
}

pub fn find(name: &str) -> Result<&'static Operation> {
    operations()
        .iter()
        .find(|operation| operation.name == name)
        .ok_or_else(|| {
            Error::new(
                Code::BadRequest,
                format!("There is no operation \u{201c}{name}\u{201d}."),
            )
        })
}

/// The JSON type of a field's schema, whether or not it may be null.
pub fn json_type(schema: &Value) -> &str {
    let own = schema["type"].as_str().or_else(|| {
        schema["type"]
            .as_array()?
            .iter()
            .filter_map(Value::as_str)
            .find(|kind| *kind != "null")
    });
    own.or_else(|| schema["anyOf"].as_array()?.first().map(json_type))
        .unwrap_or("string")
}

pub(crate) fn schema_with_limits(operation: &str, describe: Describe) -> Value {
    let settings =
        SchemaSettings::draft2020_12().with(|settings| settings.inline_subschemas = true);
    let mut schema = describe(&mut settings.into_generator()).to_value();
    limits::state(operation, &mut schema);
    schema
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

    /// A field's value from the text of a query string, a path or a command line.
    pub fn parse_field(&self, name: &str, text: &str) -> Result<Value> {
        let kind = self
            .fields()
            .find(|(field, _)| *field == name)
            .map_or("string", |(_, schema)| json_type(schema));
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

    pub(crate) fn without_secrets(&self, input: &Value) -> Value {
        let is_secret = |name: &str| {
            self.fields().any(|(field, schema)| {
                field == name && schema["writeOnly"] == true && field != "token"
            })
        };
        let kept: std::collections::BTreeMap<_, _> = input
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(name, _)| !is_secret(name))
            .collect();
        serde_json::json!(kept)
    }

    pub(crate) fn run(&self, call: Call, input: Value) -> BoxFuture<'static, Result<String>> {
        (self.handler)(call, input)
    }
}

fn check_members(schema: &Value, value: &Value) -> Result<()> {
    let schema = schema["anyOf"].get(0).unwrap_or(schema);
    match (value, schema["properties"].as_object()) {
        (Value::Array(items), _) if schema["items"].is_object() => items
            .iter()
            .try_for_each(|item| check_members(&schema["items"], item)),
        (Value::Object(members), known)
            if known.is_some()
                || (schema["type"] == "object" && schema["additionalProperties"].is_null()) =>
        {
            let none = Map::new();
            let known = known.unwrap_or(&none);
            members
                .iter()
                .try_for_each(|(name, member)| match known.get(name) {
                    Some(schema) => check_members(schema, member),
                    None => Err(Error::new(
                        Code::BadRequest,
                        format!("There is no field \u{201c}{name}\u{201d} here."),
                    )
                    .at(name)
                    .suggest(name, known.keys().map(String::as_str))),
                })
        }
        _ => Ok(()),
    }
}

fn decode<I: DeserializeOwned>(input: Value) -> Result<I> {
    serde_path_to_error::deserialize(if input.is_null() {
        Value::Object(Map::new())
    } else {
        input
    })
    .map_err(|cause| {
        let (path, complaint) = (cause.path().to_string(), cause.into_inner().to_string());
        match complaint
            .strip_prefix("missing field `")
            .and_then(|rest| rest.strip_suffix('`'))
        {
            Some(field) => Error::invalid(field, format!("\u{201c}{field}\u{201d} is required.")),
            None if path == "." => Error::new(
                Code::Invalid,
                format!("The input is not valid: {complaint}."),
            ),
            None => Error::invalid(
                &path,
                format!("\u{201c}{path}\u{201d} is not valid: {complaint}."),
            ),
        }
    })
}

/// The start of an entry in the table.
struct Entry {
    command: &'static str,
    route: &'static str,
    summary: &'static str,
}

/// `command` is the CLI's words, then its positional fields after a colon. `route` is a method and
/// a path.
fn op(command: &'static str, route: &'static str, summary: &'static str) -> Entry {
    Entry {
        command,
        route,
        summary,
    }
}

trait Input: DeserializeOwned + JsonSchema + Send + 'static {}
impl<T: DeserializeOwned + JsonSchema + Send + 'static> Input for T {}

trait Output: Serialize + JsonSchema + Send + 'static {}
impl<T: Serialize + JsonSchema + Send + 'static> Output for T {}

impl Entry {
    /// An operation that needs more than the directory: the store, a secret, or the network.
    fn query<I: Input, O: Output, F>(
        self,
        handler: impl Fn(Call, I) -> F + Send + Sync + 'static,
    ) -> Operation
    where
        F: Future<Output = Result<O>> + Send + 'static,
    {
        let (name, positionals) = self.command.split_once(": ").unwrap_or((self.command, ""));
        let (method, path) = self.route.split_once(' ').unwrap_or_default();
        let handler: Handler = Box::new(move |call, input| {
            let running = decode(input).map(|input| handler(call, input));
            Box::pin(async move { Ok(serde_json::to_string(&running?.await?)?) })
        });
        Operation {
            name,
            positionals: positionals.split_whitespace().collect(),
            method,
            path,
            summary: self.summary,
            audience: if self.route.is_empty() {
                Audience::Local
            } else {
                Audience::SignedIn
            },
            changes: false,
            has_no_dry_run: false,
            works_before_init: false,
            input: I::json_schema,
            output: SchemaGenerator::subschema_for::<O>,
            handler,
            input_schema: OnceLock::new(),
        }
    }

    /// As [`Entry::query`], for one that writes.
    fn command<I: Input, O: Output, F>(self, handler: fn(Call, I) -> F) -> Operation
    where
        F: Future<Output = Result<O>> + Send + 'static,
    {
        Operation {
            changes: true,
            ..self.query(handler)
        }
    }

    /// Reads one organisation.
    fn org_query<I: Input, O: Output>(self, read: fn(&View, I) -> Result<O>) -> Operation {
        self.query(move |call: Call, input| async move { blocking(|| read(&call.view()?, input)) })
    }

    /// Reads what does not belong to one organisation.
    fn install_query<I: Input, O: Output>(self, read: fn(&Context, I) -> Result<O>) -> Operation {
        self.query(move |call: Call, input| async move { blocking(|| read(&call.cx(), input)) })
    }

    /// A change that needs nothing but the directory.
    fn change<I: Input, O: Output>(self, plan: fn(&mut Draft, I) -> Result<O>) -> Operation {
        let handler = move |call: Call, input| async move {
            call.change(|draft, _| plan(draft, input)).await
        };
        Operation {
            changes: true,
            ..self.query(handler)
        }
    }
}

impl Operation {
    fn public(self) -> Self {
        Self {
            audience: Audience::Public,
            ..self
        }
    }

    fn own_account(self) -> Self {
        Self {
            audience: Audience::OwnAccount,
            ..self
        }
    }

    fn without_dry_run(self) -> Self {
        Self {
            has_no_dry_run: true,
            ..self
        }
    }

    fn before_init(self) -> Self {
        Self {
            works_before_init: true,
            ..self
        }
    }
}
