//! Prints what is generated from the operation table: `openapi`, or `ui` for the schema behind the
//! TypeScript types.

use rolebook_client::workspace::{ShellCommand, ShellEvent, ShellState, UpdateStatus};
use rolebook_engine::{ProgressReport, openapi, table::operations};
use schemars::{JsonSchema, generate::SchemaSettings};
use serde_json::{Map, Value, json};

/// The schema of an object that has all of these members.
fn object(members: Map<String, Value>) -> Value {
    let required: Vec<&String> = members.keys().collect();
    json!({ "type": "object", "required": required, "properties": members })
}

fn for_ui() -> Value {
    let mut generator = openapi::reply_generator();
    let mut types = Map::new();
    let mut routes = Map::new();
    for operation in operations() {
        if operation.path.is_empty() {
            continue;
        }
        let mut sides = Map::new();
        sides.insert("input".to_owned(), operation.input_schema().clone());
        let output = openapi::reply_schema(operation, &mut generator);
        sides.insert("output".to_owned(), output);
        let mut described = object(sides);
        described["description"] = operation.summary.into();
        types.insert(operation.name.to_owned(), described);
        let route = json!([operation.method, operation.path]);
        routes.insert(operation.name.to_owned(), route);
    }
    generator.subschema_for::<(ShellState, ShellEvent, UpdateStatus, ProgressReport)>();
    let mut schemas = generator.take_definitions(true);
    schemas.insert("ShellCommand".to_owned(), shell_command_schema());
    schemas.insert("Operations".to_owned(), object(types));
    json!({ "schemas": schemas, "routes": routes })
}

/// With every definition written in place.
fn shell_command_schema() -> Value {
    let mut generator = SchemaSettings::draft2020_12()
        .with(|settings| settings.inline_subschemas = true)
        .into_generator();
    ShellCommand::json_schema(&mut generator).to_value()
}

fn main() {
    let document = if std::env::args().nth(1).as_deref() == Some("ui") {
        for_ui()
    } else {
        openapi::document()
    };
    println!("{document:#}");
}
