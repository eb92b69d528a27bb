//! PATCH (RFC 7644, 3.5.2), applied to a resource's representation, which is then saved like a PUT.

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
    let operations = member(request, "Operations")
        .as_array()
        .filter(|operations| !operations.is_empty());
    for operation in
        operations.ok_or_else(|| fault("invalidSyntax", "A PATCH needs a list of Operations."))?
    {
        let op = match member(operation, "op")
            .as_str()
            .map(str::to_ascii_lowercase)
            .as_deref()
        {
            Some("add") => Op::Add,
            Some("replace") => Op::Replace,
            Some("remove") => Op::Remove,
            _ => {
                return Err(fault(
                    "invalidSyntax",
                    "\u{201c}op\u{201d} is add, replace or remove.",
                ));
            }
        };
        let value = member(operation, "value");
        match (
            member(operation, "path")
                .as_str()
                .filter(|path| !path.is_empty() && !path.eq_ignore_ascii_case(schema)),
            value,
        ) {
            (Some(path), _) => apply_at(&mut resource, op, path, value)?,
            (None, _) if op == Op::Remove => {
                return Err(fault("noTarget", "A remove needs a path."));
            }
            // Without a path, each member's name is one. Okta sends the id along.
            (None, Value::Object(members)) => {
                let writable = members
                    .iter()
                    .filter(|(name, _)| !READ_ONLY.contains(&name.as_str()) && *name != "schemas");
                writable
                    .into_iter()
                    .try_for_each(|(path, value)| apply_at(&mut resource, op, path, value))?;
            }
            (None, _) => {
                return Err(fault(
                    "invalidValue",
                    "Without a path, the value must be an object.",
                ));
            }
        }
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
    if let Some(active) = resource.get_mut("active").filter(|active| active.is_null()) {
        *active = users::UNDECIDED.into();
    }
    Ok(resource)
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
    let first = steps
        .first()
        .filter(|_| steps.len() <= 3 && !attribute.contains(char::is_whitespace))
        .ok_or_else(bad_path)?
        .clone();
    if READ_ONLY
        .iter()
        .any(|name| name.eq_ignore_ascii_case(&first))
    {
        return Err(fault(
            "mutability",
            format!("\u{201c}{first}\u{201d} is read-only."),
        ));
    }
    let is_list = LISTS.iter().any(|name| name.eq_ignore_ascii_case(&first));
    let (filter, sub_attribute) = match selector {
        Some((filter, rest)) => (
            Some(Filter::parse(filter).map_err(|_| bad_path())?),
            rest.strip_prefix('.').map(str::to_owned),
        ),
        None if is_list && steps.len() == 2 => (Some(Filter::All(Vec::new())), steps.pop()),
        None => (None, None),
    };
    let target = steps
        .iter()
        .fold(resource, |parent, step| slot(parent, step));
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
        (_, Value::Object(members)) => members
            .iter()
            .for_each(|(name, member)| *slot(target, name) = member.clone()),
        _ => *target = value.clone(),
    }
}

fn apply_to_list(list: &mut Value, op: Op, value: &Value) {
    let named: std::collections::HashSet<String> = items(value)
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
        all.push(Value::Object(Map::from_iter(
            filter
                .equality()
                .map(|(name, value)| (name.to_owned(), value.clone())),
        )));
    }
    for item in all.iter_mut().filter(|item| filter.matches(item)) {
        set(
            if let Some(name) = sub_attribute {
                slot(item, name)
            } else {
                item
            },
            op,
            value,
        );
    }
    *list = all.into_iter().filter(|item| !item.is_null()).collect();
}
