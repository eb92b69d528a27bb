//! The OpenAPI 3.1 description, from the operation table.

use rolebook_directory::Error;
use schemars::{
    SchemaGenerator,
    generate::{Contract, SchemaSettings},
};
use serde_json::{Map, Value, json};

use crate::{
    API_VERSION, LiveEvent,
    table::{Audience, Operation, operations},
};

pub const BASE_PATH: &str = "/api/v1";

/// Describes replies. Inputs are written in place, since what may be left out of one is always
/// present in the other.
pub fn reply_generator() -> SchemaGenerator {
    let mut settings = SchemaSettings::draft2020_12();
    settings.definitions_path = "/components/schemas".into();
    settings.contract = Contract::Serialize;
    settings.into_generator()
}

pub fn reply_schema(operation: &Operation, generator: &mut SchemaGenerator) -> Value {
    (operation.output)(generator).to_value()
}

pub fn document() -> Value {
    let mut generator = reply_generator();
    let mut paths = Map::new();
    for operation in operations() {
        if operation.audience == Audience::Local {
            continue;
        }
        let path = format!("{BASE_PATH}{}", operation.path);
        let methods = paths.entry(path).or_insert(json!({}));
        methods[operation.method.to_ascii_lowercase()] = describe(operation, &mut generator);
    }
    let events = describe_events(&mut generator);
    paths.insert(format!("{BASE_PATH}/events"), json!({ "get": events }));
    json!({
        "openapi": "3.1.0",
        "info": {
            "title": "Rolebook",
            "version": API_VERSION.to_string(),
            "license": { "name": "MIT", "identifier": "MIT" },
        },
        "security": [{ "token": [] }],
        "paths": paths,
        "components": components(&mut generator),
    })
}

fn describe(operation: &Operation, generator: &mut SchemaGenerator) -> Value {
    let mut parameters = Vec::new();
    let mut body = Map::new();
    for (name, schema) in operation.fields() {
        let required = operation.requires(name);
        if operation.path_fields().any(|field| field == name) {
            parameters.push(parameter(name, "path", required, schema));
        } else if operation.has_body() {
            body.insert(name.to_owned(), schema.clone());
        } else {
            parameters.push(parameter(name, "query", required, schema));
        }
    }
    if operation.audience != Audience::Public {
        parameters.push(parameter_ref("Tenant"));
    }
    if operation.changes {
        parameters.push(parameter_ref("DryRun"));
        parameters.push(parameter_ref("IdempotencyKey"));
    }
    let reply = reply_schema(operation, generator);
    let mut described = json!({
        "operationId": operation.name.replace([' ', '-'], "_"),
        "summary": operation.summary,
        "tags": [operation.name.split(' ').next()],
        "parameters": parameters,
        "responses": responses("Done", "application/json", reply),
    });
    if !body.is_empty() {
        described["requestBody"] = request_body(operation, &body);
    }
    if operation.audience == Audience::Public {
        described["security"] = json!([]);
    }
    described
}

/// The event stream is a route of the server, and no operation of the table.
fn describe_events(generator: &mut SchemaGenerator) -> Value {
    let event = generator.subschema_for::<LiveEvent>().to_value();
    let description = "Server-sent events named \"change\"";
    json!({
        "operationId": "events",
        "summary": "Follow the changes that the caller may see",
        "parameters": [parameter_ref("Tenant")],
        "responses": responses(description, "text/event-stream", event),
    })
}

/// The field's description moves from its schema to the parameter.
fn parameter(name: &str, location: &str, required: bool, schema: &Value) -> Value {
    let mut parameter =
        json!({ "name": name, "in": location, "required": required, "schema": schema });
    if let Some(schema) = parameter["schema"].as_object_mut()
        && let Some(description) = schema.shift_remove("description")
    {
        parameter["description"] = description;
    }
    parameter
}

fn parameter_ref(name: &str) -> Value {
    json!({ "$ref": format!("#/components/parameters/{name}") })
}

fn request_body(operation: &Operation, fields: &Map<String, Value>) -> Value {
    let required: Vec<&String> = fields
        .keys()
        .filter(|name| operation.requires(name))
        .collect();
    let schema = json!({
        "type": "object",
        "properties": fields,
        "required": required,
        "additionalProperties": false,
    });
    json!({
        "required": !required.is_empty(),
        "content": { "application/json": { "schema": schema } },
    })
}

fn responses(description: &str, media_type: &str, schema: Value) -> Value {
    let content = json!({ media_type: { "schema": schema } });
    json!({
        "200": { "description": description, "content": content },
        "default": { "$ref": "#/components/responses/Problem" },
    })
}

/// Call it last: it takes the schemas that the generator has collected.
fn components(generator: &mut SchemaGenerator) -> Value {
    let problem = generator.subschema_for::<Error>();
    let tenant = shared_parameter(
        "X-Tenant-ID",
        "header",
        "string",
        "The organisation's slug or id; optional for a caller with one",
    );
    let dry_run = shared_parameter(
        "dry_run",
        "query",
        "boolean",
        "Say what would happen, and change nothing",
    );
    let idempotency_key = shared_parameter(
        "Idempotency-Key",
        "header",
        "string",
        "For 24 hours, a repeat gets the first reply and changes nothing",
    );
    json!({
        "securitySchemes": {
            "token": {
                "type": "http",
                "scheme": "bearer",
                "description": "A sign-in token, or a key",
            },
        },
        "parameters": { "Tenant": tenant, "DryRun": dry_run, "IdempotencyKey": idempotency_key },
        "responses": {
            "Problem": {
                "description": "An RFC 9457 problem document",
                "content": { "application/problem+json": { "schema": problem } },
            },
        },
        "schemas": generator.take_definitions(true),
    })
}

fn shared_parameter(name: &str, location: &str, kind: &str, description: &str) -> Value {
    json!({ "name": name, "in": location, "description": description, "schema": { "type": kind } })
}
