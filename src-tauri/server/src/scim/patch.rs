//! PATCH (RFC 7644, 3.5.2), applied to a resource's representation, which is then saved like a PUT.

use std::collections::HashSet;

use rolebook_directory::Result;
use serde_json::{Map, Value, json};

use super::{
    attributes::{fault, items, member},
    filter::{Filter, steps},
    schemas, users,
};

#[derive(Clone, Copy, PartialEq)]
enum Op {
    Add,
    Replace,
    Remove,
}

const READ_ONLY: [&str; 3] = ["id", "meta", "groups"];
const LISTS: [&str; 3] = ["emails", "phoneNumbers", "members"];

/// The member of that name in any case, made null if it is missing.
fn slot<'a>(parent: &'a mut Value, name: &str) -> &'a mut Value {
    if !parent.is_object() {
        *parent = json!({});
    }
    let known = parent.as_object().and_then(|object| {
        object
            .keys()
            .find(|key| key.eq_ignore_ascii_case(name))
            .cloned()
    });
    &mut parent[known.as_deref().unwrap_or(name)]
}

pub fn apply(mut resource: Value, request: &Value, schema: &str) -> Result<Value> {
    let operations = match member(request, "Operations") {
        Value::Array(operations) if !operations.is_empty() => operations,
        _ => {
            return Err(fault(
                "invalidSyntax",
                "A PATCH needs a list of Operations.",
            ));
        }
    };
    for operation in operations {
        apply_operation(&mut resource, operation, schema)?;
    }
    let required = if schema == schemas::USER {
        "userName"
    } else {
        "displayName"
    };
    if member(&resource, required).is_null() {
        return Err(fault(
            "mutability",
            format!("\u{201c}{required}\u{201d} is required, and cannot be removed."),
        ));
    }
    // In a PUT a null is an omission, so a removal is passed on in a form of its own.
    if let Some(active) = resource.get_mut("active")
        && active.is_null()
    {
        *active = users::UNDECIDED.into();
    }
    Ok(resource)
}

fn read_op(operation: &Value) -> Result<Op> {
    let written = member(operation, "op").as_str().unwrap_or_default();
    match written.to_ascii_lowercase().as_str() {
        "add" => Ok(Op::Add),
        "replace" => Ok(Op::Replace),
        "remove" => Ok(Op::Remove),
        _ => Err(fault(
            "invalidSyntax",
            "\u{201c}op\u{201d} is add, replace or remove.",
        )),
    }
}

fn apply_operation(resource: &mut Value, operation: &Value, schema: &str) -> Result<()> {
    let op = read_op(operation)?;
    let value = member(operation, "value");
    let path = member(operation, "path").as_str().unwrap_or_default();
    if !path.is_empty() && !path.eq_ignore_ascii_case(schema) {
        return apply_at(resource, op, path, value);
    }
    if op == Op::Remove {
        return Err(fault("noTarget", "A remove needs a path."));
    }
    let Value::Object(members) = value else {
        return Err(fault(
            "invalidValue",
            "Without a path, the value must be an object.",
        ));
    };
    // Without a path, each member's name is one. Okta sends the id along.
    for (path, value) in members {
        if !READ_ONLY.contains(&path.as_str()) && path != "schemas" {
            apply_at(resource, op, path, value)?;
        }
    }
    Ok(())
}

fn is_among(names: &[&str], name: &str) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

fn apply_at(resource: &mut Value, op: Op, path: &str, value: &Value) -> Result<()> {
    let bad_path = || {
        fault(
            "invalidPath",
            format!("\u{201c}{path}\u{201d} is not a valid path."),
        )
    };
    let (attribute, selector) = match path.split_once('[') {
        Some((attribute, rest)) => (attribute, Some(rest.rsplit_once(']').ok_or_else(bad_path)?)),
        None => (path, None),
    };
    let mut steps = steps(attribute);
    if steps.is_empty() || steps.len() > 3 || attribute.contains(char::is_whitespace) {
        return Err(bad_path());
    }
    let first = &steps[0];
    if is_among(&READ_ONLY, first) {
        return Err(fault(
            "mutability",
            format!("\u{201c}{first}\u{201d} is read-only."),
        ));
    }
    let is_list = is_among(&LISTS, first);
    let (filter, sub_attribute) = match selector {
        Some((filter, rest)) => (
            Some(Filter::parse(filter).map_err(|_| bad_path())?),
            rest.strip_prefix('.').map(str::to_owned),
        ),
        None if is_list && steps.len() == 2 => (Some(Filter::All(Vec::new())), steps.pop()),
        None => (None, None),
    };
    let mut target = resource;
    for step in &steps {
        target = slot(target, step);
    }
    match filter {
        Some(filter) => apply_to_matching(target, op, &filter, sub_attribute.as_deref(), value),
        None if is_list => apply_to_list(target, op, value),
        None => set(target, op, value),
    }
    Ok(())
}

/// An object's members are set one by one, leaving the others.
fn set(target: &mut Value, op: Op, value: &Value) {
    match (op, value) {
        (Op::Remove, _) => *target = Value::Null,
        (_, Value::Object(members)) => {
            for (name, member) in members {
                *slot(target, name) = member.clone();
            }
        }
        _ => *target = value.clone(),
    }
}

fn apply_to_list(list: &mut Value, op: Op, value: &Value) {
    let named: HashSet<String> = items(value)
        .iter()
        .map(|item| member(item, "value").to_string())
        .collect();
    let others = items(list)
        .iter()
        .filter(|item| !named.contains(&member(item, "value").to_string()))
        .cloned();
    *list = match op {
        // New items go first: of several addresses, the first primary one is kept.
        Op::Add => items(value).iter().cloned().chain(others).collect(),
        Op::Replace => items(value).iter().cloned().collect(),
        // Entra names the members to remove in the value; only without one does a remove mean all.
        Op::Remove if value.is_null() => Value::Null,
        Op::Remove => others.collect(),
    };
}

fn apply_to_matching(
    list: &mut Value,
    op: Op,
    filter: &Filter,
    sub_attribute: Option<&str>,
    value: &Value,
) {
    let mut all = items(list).to_vec();
    if op != Op::Remove && !all.iter().any(|item| filter.matches(item)) {
        // Entra sets `emails[type eq "work"].value` on people who have no such item yet.
        let mut item = Map::new();
        if let Some((name, value)) = filter.equality() {
            item.insert(name.to_owned(), value.clone());
        }
        all.push(Value::Object(item));
    }
    for item in &mut all {
        if !filter.matches(item) {
            continue;
        }
        match sub_attribute {
            Some(name) => set(slot(item, name), op, value),
            None => set(item, op, value),
        }
    }
    all.retain(|item| !item.is_null());
    *list = Value::Array(all);
}
