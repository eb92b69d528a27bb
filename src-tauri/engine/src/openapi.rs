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
    let settings = SchemaSettings::draft2020_12().with(|settings| {
        settings.definitions_path = "/components/schemas".into();
        settings.contract = Contract::Serialize;
    });
    settings.into_generator()
}

pub fn reply_schema(operation: &Operation, generator: &mut SchemaGenerator) -> Value {
    (operation.output)(generator).to_value()
}

fn parameter(name: &str, place: &str, required: bool, schema: &Value) -> Value {
    let mut parameter =
        json!({ "name": name, "in": place, "required": required, "schema": schema });
    if let Some(description) = parameter["schema"]
        .as_object_mut()
        .and_then(|schema| schema.shift_remove("description"))
    {
        parameter["description"] = description;
    }
    parameter
}

fn describe(operation: &Operation, generator: &mut SchemaGenerator) -> Value {
    let in_path = |name: &str| operation.path_fields().any(|field| field == name);
    let outside_body = operation
        .fields()
        .filter(|(name, _)| in_path(name) || !operation.has_body());
    let mut parameters: Vec<Value> = outside_body
        .map(|(name, schema)| {
            parameter(
                name,
                if in_path(name) { "path" } else { "query" },
                operation.requires(name),
                schema,
            )
        })
        .collect();
    let shared = [
        ("Tenant", operation.audience != Audience::Public),
        ("DryRun", operation.changes),
        ("IdempotencyKey", operation.changes),
    ];
    parameters.extend(
        shared
            .into_iter()
            .filter(|(_, applies)| *applies)
            .map(|(name, _)| json!({ "$ref": format!("#/components/parameters/{name}") })),
    );
    let mut described = json!({
        "operationId": operation.name.replace([' ', '-'], "_"),
        "summary": operation.summary,
        "tags": [operation.name.split(' ').next()],
        "parameters": parameters,
        "responses": {
            "200": { "description": "Done", "content": { "application/json": { "schema": reply_schema(operation, generator) } } },
            "default": { "$ref": "#/components/responses/Problem" },
        },
    });
    let body: Map<String, Value> = operation
        .fields()
        .filter(|(name, _)| operation.has_body() && !in_path(name))
        .map(|(name, schema)| (name.to_owned(), schema.clone()))
        .collect();
    if !body.is_empty() {
        let required: Vec<&String> = body
            .keys()
            .filter(|name| operation.requires(name))
            .collect();
        let schema = json!({ "type": "object", "properties": body, "required": required, "additionalProperties": false });
        described["requestBody"] = json!({ "required": !required.is_empty(), "content": { "application/json": { "schema": schema } } });
    }
    if operation.audience == Audience::Public {
        described["security"] = json!([]);
    }
    described
}

pub fn document() -> Value {
    let mut generator = reply_generator();
    let mut paths = Map::new();
    for operation in operations()
        .iter()
        .filter(|operation| operation.audience != Audience::Local)
    {
        paths
            .entry(format!("{BASE_PATH}{}", operation.path))
            .or_insert(json!({}))[operation.method.to_ascii_lowercase()] =
            describe(operation, &mut generator);
    }
    let stream = json!({ "description": "Server-sent events named \"change\"", "content": { "text/event-stream": { "schema": generator.subschema_for::<LiveEvent>() } } });
    let responses =
        json!({ "200": stream, "default": { "$ref": "#/components/responses/Problem" } });
    let events = json!({ "operationId": "events", "summary": "Follow the changes that the caller may see", "parameters": [{ "$ref": "#/components/parameters/Tenant" }], "responses": responses });
    paths.insert(format!("{BASE_PATH}/events"), json!({ "get": events }));
    let problem = generator.subschema_for::<Error>();
    let shared = |name: &str, place: &str, kind: &str, description: &str| json!({ "name": name, "in": place, "description": description, "schema": { "type": kind } });
    json!({
        "openapi": "3.1.0",
        "info": { "title": "Rolebook", "version": API_VERSION.to_string(), "license": { "name": "MIT", "identifier": "MIT" } },
        "security": [{ "token": [] }],
        "paths": paths,
        "components": {
            "securitySchemes": { "token": { "type": "http", "scheme": "bearer", "description": "A sign-in token, or a key" } },
            "parameters": {
                "Tenant": shared("X-Tenant-ID", "header", "string", "The organisation's slug or id; optional for a caller with one"),
                "DryRun": shared("dry_run", "query", "boolean", "Say what would happen, and change nothing"),
                "IdempotencyKey": shared("Idempotency-Key", "header", "string", "For 24 hours, a repeat gets the first reply and changes nothing"),
            },
            "responses": { "Problem": { "description": "An RFC 9457 problem document", "content": { "application/problem+json": { "schema": problem } } } },
            "schemas": generator.take_definitions(true),
        },
    })
}
