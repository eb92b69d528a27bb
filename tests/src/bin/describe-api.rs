//! Prints what is generated from the operation table: `openapi`, or `ui` for the schema behind the
//! TypeScript types.

use rolebook_client::workspace::{ShellCommand, ShellEvent, ShellState, UpdateStatus};
use rolebook_engine::{ProgressReport, openapi, table::operations};
use schemars::{JsonSchema, generate::SchemaSettings};
use serde_json::{Map, Value, json};

fn object(members: Map<String, Value>) -> Value {
    json!({ "type": "object", "required": members.keys().collect::<Vec<_>>(), "properties": members })
}

fn for_ui() -> Value {
    let mut generator = openapi::reply_generator();
    let (mut types, mut routes) = (Map::new(), Map::new());
    for operation in operations()
        .iter()
        .filter(|operation| !operation.path.is_empty())
    {
        let sides = [
            ("input", operation.input_schema().clone()),
            ("output", openapi::reply_schema(operation, &mut generator)),
        ];
        let mut described = object(
            sides
                .into_iter()
                .map(|(side, schema)| (side.to_owned(), schema))
                .collect(),
        );
        described["description"] = operation.summary.into();
        types.insert(operation.name.to_owned(), described);
        routes.insert(
            operation.name.to_owned(),
            json!([operation.method, operation.path]),
        );
    }
    generator.subschema_for::<(ShellState, ShellEvent, UpdateStatus, ProgressReport)>();
    let mut schemas = generator.take_definitions(true);
    let mut in_place = SchemaSettings::draft2020_12()
        .with(|settings| settings.inline_subschemas = true)
        .into_generator();
    schemas.insert(
        "ShellCommand".to_owned(),
        ShellCommand::json_schema(&mut in_place).to_value(),
    );
    schemas.insert("Operations".to_owned(), object(types));
    json!({ "schemas": schemas, "routes": routes })
}

fn main() {
    let document = if std::env::args().nth(1).as_deref() == Some("ui") {
        for_ui()
    } else {
        openapi::document()
    };
    println!("{document:#}");
}
