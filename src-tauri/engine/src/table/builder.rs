//! How an entry of the table is written: its command and route, then the kind of function that
//! runs it.

use std::{future::Future, sync::OnceLock};

use rolebook_directory::{Code, Context, Draft, Error, Result, View};
use schemars::{JsonSchema, SchemaGenerator};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use super::operation::{Audience, Handler, Operation};
use crate::{Call, blocking};

fn decode<I: DeserializeOwned>(mut input: Value) -> Result<I> {
    if input.is_null() {
        input = Value::Object(Map::new());
    }
    serde_path_to_error::deserialize(input).map_err(invalid_input)
}

/// Serde's complaint as an error that names the field.
fn invalid_input(cause: serde_path_to_error::Error<serde_json::Error>) -> Error {
    let path = cause.path().to_string();
    let complaint = cause.into_inner().to_string();
    if let Some(rest) = complaint.strip_prefix("missing field `")
        && let Some(field) = rest.strip_suffix('`')
    {
        return Error::invalid(field, format!("\u{201c}{field}\u{201d} is required."));
    }
    if path == "." {
        let message = format!("The input is not valid: {complaint}.");
        return Error::new(Code::Invalid, message);
    }
    let message = format!("\u{201c}{path}\u{201d} is not valid: {complaint}.");
    Error::invalid(&path, message)
}

/// The start of an entry in the table.
pub(super) struct Entry {
    command: &'static str,
    route: &'static str,
    summary: &'static str,
}

/// `command` is the CLI's words, then its positional fields after a colon. `route` is a method and
/// a path.
pub(super) fn op(command: &'static str, route: &'static str, summary: &'static str) -> Entry {
    Entry {
        command,
        route,
        summary,
    }
}

pub(super) trait Input: DeserializeOwned + JsonSchema + Send + 'static {}

impl<T: DeserializeOwned + JsonSchema + Send + 'static> Input for T {}

pub(super) trait Output: Serialize + JsonSchema + Send + 'static {}

impl<T: Serialize + JsonSchema + Send + 'static> Output for T {}

impl Entry {
    /// An operation that needs more than the directory: the store, a secret, or the network.
    pub(super) fn query<I: Input, O: Output, F>(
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
    pub(super) fn command<I: Input, O: Output, F>(self, handler: fn(Call, I) -> F) -> Operation
    where
        F: Future<Output = Result<O>> + Send + 'static,
    {
        Operation {
            changes: true,
            ..self.query(handler)
        }
    }

    /// Reads one organisation.
    pub(super) fn org_query<I: Input, O: Output>(
        self,
        read: fn(&View, I) -> Result<O>,
    ) -> Operation {
        self.query(move |call: Call, input| async move { blocking(|| read(&call.view()?, input)) })
    }

    /// Reads what does not belong to one organisation.
    pub(super) fn install_query<I: Input, O: Output>(
        self,
        read: fn(&Context, I) -> Result<O>,
    ) -> Operation {
        self.query(move |call: Call, input| async move { blocking(|| read(&call.cx(), input)) })
    }

    /// A change that needs nothing but the directory.
    pub(super) fn change<I: Input, O: Output>(
        self,
        plan: fn(&mut Draft, I) -> Result<O>,
    ) -> Operation {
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
    pub(super) fn public(self) -> Self {
        Self {
            audience: Audience::Public,
            ..self
        }
    }

    pub(super) fn own_account(self) -> Self {
        Self {
            audience: Audience::OwnAccount,
            ..self
        }
    }

    pub(super) fn without_dry_run(self) -> Self {
        Self {
            has_no_dry_run: true,
            ..self
        }
    }

    pub(super) fn before_init(self) -> Self {
        Self {
            works_before_init: true,
            ..self
        }
    }
}
