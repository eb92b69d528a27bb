//! An operation's input fields as command-line arguments.

use clap::{Arg, ArgAction, Command, builder::PossibleValuesParser};
use rolebook_engine::table::{Operation, json_type};
use serde_json::Value;

use crate::conditions;

/// How a field is written on the command line.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Read from standard input or a prompt, so that it is in no process list or shell history.
    Secret,
    /// A file's path.
    File,
    /// `--flag`, or `--flag=false`.
    Flag,
    /// `--field KEY=VALUE`, repeated.
    Pairs,
    /// `--where FIELD=VALUE`, repeated.
    Conditions,
    /// Repeated.
    List,
    /// Also a duration from now, such as 30d.
    Time,
    /// Text, a number or JSON.
    Plain,
    /// Filled in from another argument.
    Implied,
}

pub fn form(operation: &Operation, name: &str, schema: &Value) -> Form {
    match json_type(schema) {
        _ if name == "file_name" || (operation.name, name) == ("init", "organisation") => {
            Form::Implied
        }
        _ if schema["writeOnly"] == true => Form::Secret,
        _ if schema["contentEncoding"] == "base64" => Form::File,
        _ if schema["format"] == "date-time" => Form::Time,
        "array" if name == "where" => Form::Conditions,
        "boolean" => Form::Flag,
        "object" if schema["additionalProperties"].is_object() => Form::Pairs,
        "array" if json_type(&schema["items"]) == "string" => Form::List,
        _ => Form::Plain,
    }
}

/// A flag that is repeated is named in the singular.
pub fn flag_name(field: &str, form: Form) -> String {
    let name = match field {
        "fields" | "links" | "reviewers" | "topics" | "scopes" | "activate_domains" => {
            field.trim_end_matches('s')
        }
        other => other,
    };
    format!(
        "{}{}",
        name.replace('_', "-"),
        if form == Form::Secret { "-stdin" } else { "" }
    )
}

fn choices(schema: &Value) -> Option<Vec<String>> {
    let words = schema["enum"]
        .as_array()
        .or(schema["anyOf"][0]["enum"].as_array())
        .or(schema["items"]["enum"].as_array())?;
    Some(
        words
            .iter()
            .filter_map(Value::as_str)
            .map(str::to_owned)
            .collect(),
    )
}

fn argument(operation: &Operation, name: &str, schema: &Value) -> Option<Arg> {
    let form = form(operation, name, schema);
    let position = operation
        .positionals
        .iter()
        .position(|field| *field == name);
    let notation = if form == Form::Conditions {
        conditions::NOTATION
    } else {
        ""
    };
    let description = schema["description"]
        .as_str()
        .unwrap_or_default()
        .replace('\n', " ");
    let mut argument =
        Arg::new(name.to_owned()).help(format!("{}{notation}", description.trim_end_matches('.')));
    argument = match position {
        Some(at) => argument.index(at + 1),
        None => argument.long(flag_name(name, form)),
    };
    match form {
        Form::Implied => return None,
        Form::Secret => {
            let help = format!("Read the {} from standard input", name.replace('_', " "));
            return Some(argument.action(ArgAction::SetTrue).help(help));
        }
        Form::Flag => return Some(optional_boolean(argument)),
        Form::List | Form::Pairs | Form::Conditions => {
            argument = argument.action(ArgAction::Append)
        }
        Form::File | Form::Time | Form::Plain => {}
    }
    if let Some(words) = choices(schema) {
        argument = argument.value_parser(PossibleValuesParser::new(words));
    }
    // A name or a search may well start with a hyphen.
    let free_text = position.is_none()
        && matches!(
            name,
            "name" | "search" | "cursor" | "reason" | "description" | "comment"
        );
    Some(
        argument
            .value_name(value_name(name, form, schema, position.is_some()))
            .required(operation.requires(name))
            .allow_hyphen_values(free_text),
    )
}

fn optional_boolean(argument: Arg) -> Arg {
    argument
        .num_args(0..=1)
        .require_equals(true)
        .default_missing_value("true")
        .value_parser(["true", "false"])
        .hide_possible_values(true)
        .value_name("BOOL")
}

/// What stands for the value in the help.
fn value_name(name: &str, form: Form, schema: &Value, is_positional: bool) -> String {
    match (form, json_type(schema), name) {
        (Form::File, ..) => "FILE".to_owned(),
        (Form::Pairs | Form::Conditions, ..) => "KEY=VALUE".to_owned(),
        (Form::Time, ..) if !is_positional => "TIME".to_owned(),
        (Form::Plain, "object" | "array", _) => "JSON".to_owned(),
        (_, "integer", _) if !is_positional => "N".to_owned(),
        (.., "people" | "owner" | "successor" | "reviewers" | "on_behalf_of") => "WHO".to_owned(),
        (.., "same_person" | "someone_else") => "ID".to_owned(),
        _ => name.to_uppercase(),
    }
}

pub fn writes_file(operation: &Operation) -> bool {
    matches!(operation.name, "export" | "history export" | "backup")
}

pub fn command(word: &'static str, operation: &Operation) -> Command {
    let output = Arg::new("output")
        .value_name("FILE")
        .required(true)
        .help("The file to write; - for standard output");
    let extra = match operation.name {
        "backup" => Some(output),
        _ if writes_file(operation) => Some(output.long("output")),
        "import" => Some(
            Arg::new("output")
                .long("failed-rows")
                .value_name("FILE")
                .help("Write the rows with an error to this file, to be mended"),
        ),
        _ if operation.fields().any(|(name, _)| name == "cursor") => {
            Some(switch("all", "Fetch every page"))
        }
        _ => None,
    };
    Command::new(word)
        .about(operation.summary)
        .args(
            operation
                .fields()
                .filter_map(|(name, schema)| argument(operation, name, schema)),
        )
        .args(extra)
}

pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .action(ArgAction::SetTrue)
        .help(help)
}
