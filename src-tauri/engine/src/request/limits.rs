//! How long each text, list and map of an input may be. The limits stand in the API description,
//! and are checked before anything else is done with an input.
//!
//! They are ceilings far above real use. A field's own rule, such as 200 characters for a name,
//! comes later and is about what is left after trimming.

use rolebook_directory::{Code, Error, Result, text::count};
use rolebook_formats::MAX_BYTES;
use schemars::{Schema, SchemaGenerator, generate::SchemaSettings};
use serde_json::{Map, Value, json};

#[derive(Clone, Copy)]
struct Limit {
    /// Of the field, or of each of its items or values.
    characters: u64,
    /// If the field is a list or a map.
    items: u64,
}

const NAME: Limit = Limit {
    characters: 1000,
    items: 1000,
};
const TEXT: Limit = Limit {
    characters: 10_000,
    items: 1000,
};
/// For JSON of any shape, at each level.
const FREE_FORM: Limit = Limit {
    characters: 1_000_000,
    items: 150_000,
};
const MAX_BACKUP_BYTES: u64 = 64 << 30;

const fn names(items: u64) -> Limit {
    Limit { items, ..NAME }
}

/// As base64.
const fn file(bytes: u64) -> Limit {
    Limit {
        characters: bytes.div_ceil(3) * 4,
        items: 0,
    }
}

/// A field that is not here has no limit, which a test refuses.
fn limit_of(operation: &str, field: &str) -> Option<Limit> {
    Some(match field {
        "content" if operation == "restore" => file(MAX_BACKUP_BYTES),
        "content" => file(MAX_BYTES as u64),
        "avatar" => Limit {
            characters: 400_000,
            items: 0,
        },
        "record" => FREE_FORM,
        "grant" => names(5_000_000),
        "people" | "except" | "members" | "items" => names(1_000_000),
        "project" | "group" | "same_person" | "someone_else" => names(100_000),
        "permission" | "allow" | "add" | "remove" | "access" => names(10_000),
        "role" | "inherits" | "may_assign" | "approver_for" | "mappings" | "map_role"
        | "map_column" => names(2000),
        "value" => Limit {
            items: 10_000,
            ..TEXT
        },
        "bio" | "checkpoint" | "after" | "comment" | "cursor" | "description" | "fields"
        | "file_name" | "issuer" | "links" | "personal" | "public_url" | "reason" | "search"
        | "text" | "url" => TEXT,
        "binding" | "client_secret" | "code" | "current_password" | "mail_password"
        | "passphrase" | "password" | "state" | "token" => TEXT,
        "activate_domains" | "actor" | "amount" | "at" | "automatic" | "bot" | "client_id"
        | "copy_of" | "currency" | "default_role" | "email" | "encoding" | "external_id"
        | "field" | "from" | "groups_claim" | "hide" | "holder" | "host" | "id" | "left"
        | "location" | "login" | "microsoft_tenant" | "name" | "notification_email"
        | "on_behalf_of" | "organisation" | "owner" | "phone" | "provider" | "public_name"
        | "reference" | "replacement" | "reviewers" | "right" | "rule" | "rules" | "scopes"
        | "sign_up" | "slug" | "sort_field" | "source" | "starts_at" | "subject" | "successor"
        | "title" | "to" | "time_zone" | "topics" | "totp" | "until" | "username" | "where"
        | "who" => NAME,
        _ => return None,
    })
}

/// Writes each field's limit into an input's schema.
pub(crate) fn state(operation: &str, schema: &mut Value) {
    state_within(operation, schema, None);
}

fn state_within(operation: &str, schema: &mut Value, limit: Option<Limit>) {
    if let Some(Value::Array(alternatives)) = schema.get_mut("anyOf") {
        for alternative in alternatives {
            state_within(operation, alternative, limit);
        }
    }
    if let Some(Value::Object(properties)) = schema.get_mut("properties") {
        for (field, property) in properties {
            state_within(operation, property, limit_of(operation, field));
        }
        return;
    }
    let Some(limit) = limit else { return };
    if may_be(schema, "string") && schema.get("enum").is_none() {
        schema["maxLength"] = limit.characters.into();
    }
    if may_be(schema, "array") {
        schema["maxItems"] = limit.items.into();
        state_for_contents(operation, &mut schema["items"], limit);
    }
    if may_be(schema, "object") {
        schema["maxProperties"] = limit.items.into();
        state_for_contents(operation, &mut schema["additionalProperties"], limit);
        schema["propertyNames"] = json!({ "maxLength": NAME.characters });
    }
}

/// For a list's items or a map's values. Where they may be anything, every limit is stated.
fn state_for_contents(operation: &str, contents: &mut Value, limit: Limit) {
    if contents.is_object() {
        state_within(operation, contents, Some(limit));
    } else {
        *contents = json!({
            "maxLength": limit.characters,
            "maxItems": limit.items,
            "maxProperties": limit.items,
        });
    }
}

/// Whether the schema allows this JSON type.
pub(crate) fn may_be(schema: &Value, json_type: &str) -> bool {
    match &schema["type"] {
        Value::Array(allowed) => allowed.iter().any(|one| one == json_type),
        only => only == json_type,
    }
}

/// Checks a value against the limits that its schema states.
pub(crate) fn check(schema: &Value, value: &Value) -> Result<()> {
    check_at("input", schema, value)
}

/// For JSON that comes by another way than the operation table, such as SCIM's.
pub fn check_free_form(name: &str, value: &Value) -> Result<()> {
    let schema =
        json!({ "maxLength": 100_000, "maxItems": FREE_FORM.items, "maxProperties": 1000 });
    check_at(name, &schema, value)
}

/// For a name that comes in a header or an option.
pub(crate) fn check_name(field: &str, name: &str) -> Result<()> {
    check_text(field, name, NAME.characters)
}

fn check_at(field: &str, schema: &Value, value: &Value) -> Result<()> {
    let schema = schema["anyOf"].get(0).unwrap_or(schema);
    match value {
        Value::String(text) => check_text(field, text, stated_limit(schema, "maxLength")),
        Value::Array(items) => check_list(field, schema, items),
        Value::Object(members) => check_object(field, schema, members),
        Value::Null | Value::Bool(_) | Value::Number(_) => Ok(()),
    }
}

fn check_list(field: &str, schema: &Value, items: &[Value]) -> Result<()> {
    check_count(field, items.len(), stated_limit(schema, "maxItems"))?;
    let item_schema = contents_schema(schema, "items");
    for (index, item) in items.iter().enumerate() {
        if let Err(error) = check_at(field, item_schema, item) {
            return Err(error.with("section", field).with("index", index));
        }
    }
    Ok(())
}

fn check_object(field: &str, schema: &Value, members: &Map<String, Value>) -> Result<()> {
    check_count(field, members.len(), stated_limit(schema, "maxProperties"))?;
    for (name, member) in members {
        check_name(field, name)?;
        match schema["properties"].get(name) {
            Some(property) => check_at(name, property, member)?,
            None => check_at(
                field,
                contents_schema(schema, "additionalProperties"),
                member,
            )?,
        }
    }
    Ok(())
}

/// A value of the wrong type has no stated limit. It gets one, since the complaint about it would
/// quote it.
fn stated_limit(schema: &Value, keyword: &str) -> u64 {
    schema[keyword].as_u64().unwrap_or(NAME.characters)
}

/// Within JSON of any shape, the same limits hold at each level.
fn contents_schema<'a>(schema: &'a Value, keyword: &str) -> &'a Value {
    let contents = &schema[keyword];
    if contents.is_object() {
        contents
    } else {
        schema
    }
}

fn check_text(field: &str, text: &str, max: u64) -> Result<()> {
    if text.len() as u64 <= max || text.chars().count() as u64 <= max {
        return Ok(());
    }
    if field == "content" {
        let megabytes = max / 4 * 3 / 1_000_000;
        let message = format!("The file is larger than {megabytes} MB. Split it.");
        return Err(Error::new(Code::TooLarge, message).at(field));
    }
    let max = count(max as usize, "character", "characters");
    let message = format!("A text in \u{201c}{field}\u{201d} is longer than {max}.");
    Err(Error::invalid(field, message))
}

fn check_count(field: &str, number: usize, max: u64) -> Result<()> {
    if number as u64 <= max {
        return Ok(());
    }
    let number = count(number, "item", "items");
    let max = count(max as usize, "item", "items");
    let message = format!("\u{201c}{field}\u{201d} has {number}, and takes {max} at most.");
    Err(Error::invalid(field, message))
}

/// An input's schema with its limits, and with every definition written in place.
pub(crate) fn schema_with_limits(
    operation: &str,
    describe: fn(&mut SchemaGenerator) -> Schema,
) -> Value {
    let settings =
        SchemaSettings::draft2020_12().with(|settings| settings.inline_subschemas = true);
    let mut schema = describe(&mut settings.into_generator()).to_value();
    state(operation, &mut schema);
    schema
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn free_form_json_has_its_limits_at_every_depth() {
        let nested = |length: usize| json!({ "a": [{ "b": "x".repeat(length) }] });
        assert!(check_free_form("body", &nested(100_000)).is_ok());
        assert!(check_free_form("body", &nested(100_001)).is_err());
    }
}
