//! Running an operation of the table by its name.

use rolebook_directory::{Code, Error, Result};
use serde_json::Value;

use crate::{
    Call, Credential, Engine, Request,
    request::idempotency::Retry,
    table::{self, Audience, Operation},
};

impl Engine {
    /// Runs one operation of the table.
    pub async fn call(&self, name: &str, request: Request, input: Value) -> Result<Value> {
        let reply = self.call_for_text(name, request, input).await?;
        Ok(serde_json::from_str(&reply)?)
    }

    /// As [`Engine::call`], with the reply as JSON text.
    pub async fn call_for_text(
        &self,
        name: &str,
        mut request: Request,
        input: Value,
    ) -> Result<String> {
        let operation = table::find(name)?;
        operation.check_fields(&input)?;
        if operation.audience == Audience::Public {
            // A stale token must not stand in the way of signing in.
            request.credential = Credential::Anonymous;
        }
        let mut call = self.begin(request, operation.name).await?;
        admit(&call, operation)?;
        let writes = operation.changes && !call.request.dry_run;
        if writes && let Some(key) = &call.request.idempotency_key {
            let input = operation.without_secrets(&input);
            let retry = Retry::new(key, &call.actor, call.org, operation.name, &input);
            let mut connection = self.store.connect().await?;
            if let Some(reply) = retry.earlier_reply(&mut connection).await? {
                return Ok(reply.to_string());
            }
            call.retry = Some(retry);
        }
        let outcome = operation.run(call.clone(), input).await;
        if operation.changes
            && let Err(error) = &outcome
        {
            call.log_refusal(error).await;
        }
        outcome
    }
}

/// Whether this caller may start the operation at all. Permissions are checked later.
fn admit(call: &Call, operation: &Operation) -> Result<()> {
    if call.request.dry_run && operation.has_no_dry_run {
        return Err(Error::new(
            Code::BadRequest,
            format!("\u{201c}{}\u{201d} has no dry run.", operation.name),
        ));
    }
    if call.directory().tenants().len() == 0 && !operation.works_before_init {
        return Err(Error::new(
            Code::NotInitialised,
            "This Rolebook is not set up yet. On the machine that holds its database, run \
             \u{201c}rolebook init\u{201d}.",
        ));
    }
    match operation.audience {
        Audience::Public => Ok(()),
        Audience::Local if matches!(call.request.credential, Credential::Local(None)) => Ok(()),
        Audience::Local => Err(Error::forbidden(
            "This needs the database itself: use --db, without --as.",
        )),
        Audience::OwnAccount => call.require_signed_in(),
        Audience::SignedIn => {
            call.require_signed_in()?;
            call.require_second_factor()
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::request::limits::{self, may_be};

    /// Whether the schema itself, apart from its parts, lacks a limit that its type needs.
    fn lacks_limit(path: &str, schema: &Value) -> bool {
        let lacks = |keyword: &str| schema.get(keyword).is_none();
        let is_free_form = lacks("type") && lacks("anyOf") && lacks("enum");
        let is_text = may_be(schema, "string") && lacks("enum");
        let is_list = may_be(schema, "array");
        let is_map = may_be(schema, "object") && lacks("properties") && path.contains('.');
        ((is_text || is_free_form) && lacks("maxLength"))
            || ((is_list || is_free_form) && lacks("maxItems"))
            || ((is_map || is_free_form) && lacks("maxProperties"))
    }

    /// The paths of the texts, lists and maps in a schema that have no limit.
    fn unlimited(path: &str, schema: &Value) -> Vec<String> {
        let mut found = Vec::new();
        if lacks_limit(path, schema) {
            found.push(path.to_owned());
        }
        for (name, property) in schema["properties"].as_object().into_iter().flatten() {
            found.extend(unlimited(&format!("{path}.{name}"), property));
        }
        for part in [&schema["items"], &schema["additionalProperties"]] {
            if part.is_object() {
                found.extend(unlimited(path, part));
            }
        }
        for alternative in schema["anyOf"].as_array().into_iter().flatten() {
            found.extend(unlimited(path, alternative));
        }
        found
    }

    #[test]
    fn every_text_list_and_map_of_every_input_has_a_limit() {
        let mut found = unlimited("an access file", crate::files::spec_schema());
        for operation in table::operations() {
            found.extend(unlimited(operation.name, operation.input_schema()));
        }
        assert_eq!(found, Vec::<String>::new(), "add these fields to limit_of");
    }

    #[test]
    fn a_new_field_has_no_limit_until_it_is_given_one() {
        let mut schema = json!({
            "type": "object",
            "properties": { "name": { "type": "string" }, "novel": { "type": "string" } },
        });
        limits::state("new", &mut schema);
        assert_eq!(unlimited("new", &schema), ["new.novel"]);
    }

    #[test]
    fn a_limit_counts_characters_and_holds_at_every_depth() {
        let schema = table::find("role create").unwrap().input_schema();
        assert!(limits::check(schema, &json!({ "slug": "ü".repeat(1000) })).is_ok());
        let too_long = json!({ "rules": [{ "allow": ["x".repeat(1001)] }] });
        let error = limits::check(schema, &too_long).unwrap_err();
        assert_eq!(error.field.as_deref(), Some("allow"));
    }
}
