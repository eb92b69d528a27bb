//! Lists, paging and attribute selection.

use rolebook_directory::{Result, View};
use serde_json::{Value, json};

use super::{
    attributes::{fault, items, member, without_empties},
    filter::{Filter, Steps, steps},
    resource::Resource,
};

pub const MAX_RESULTS: usize = 1000;

pub fn list_response(resources: Vec<Value>, total: usize, start: usize) -> Value {
    let schemas = ["urn:ietf:params:scim:api:messages:2.0:ListResponse"];
    json!({ "schemas": schemas, "totalResults": total, "startIndex": start, "itemsPerPage": resources.len(), "Resources": resources })
}

/// `query` is a query string's members, or a search request.
pub fn list(view: &View, resources: &[Resource], query: &Value, base: &str) -> Result<Value> {
    let number = |name: &str| match member(query, name) {
        Value::Null => Ok(None),
        given => given
            .as_i64()
            .or_else(|| given.as_str()?.parse().ok())
            .map(Some)
            .ok_or_else(|| {
                fault(
                    "invalidValue",
                    format!("\u{201c}{name}\u{201d} must be a whole number."),
                )
            }),
    };
    let (start, count) = (
        number("startIndex")?.unwrap_or(1).max(1) as usize,
        number("count")?
            .unwrap_or(i64::MAX)
            .clamp(0, MAX_RESULTS as i64) as usize,
    );
    let filter = member(query, "filter")
        .as_str()
        .map(Filter::parse)
        .transpose()?;
    let mut found = Vec::new();
    for resource in resources {
        // Providers look each person up by name before they write, so that must not scan.
        let indexed = filter
            .as_ref()
            .and_then(Filter::equality)
            .and_then(|(attribute, value)| {
                (resource.look_up)(view, &attribute.to_ascii_lowercase(), value.as_str()?)
            });
        let candidates =
            indexed.map_or_else(|| (resource.all)(view), |id| Ok(Vec::from_iter(id)))?;
        let matches = |id: &_| {
            filter.as_ref().is_none_or(|filter| {
                (resource.render)(view, *id, base).is_some_and(|document| filter.matches(&document))
            })
        };
        found.extend(
            candidates
                .into_iter()
                .filter(matches)
                .map(|id| (resource, id)),
        );
    }
    let page = found
        .iter()
        .skip(start - 1)
        .take(count)
        .filter_map(|(resource, id)| (resource.render)(view, *id, base));
    Ok(list_response(
        page.map(|document| project(document, query))
            .collect::<Result<_>>()?,
        found.len(),
        start,
    ))
}

/// Applies `attributes` or `excludedAttributes`.
pub fn project(document: Value, query: &Value) -> Result<Value> {
    let paths = |name: &str| -> Vec<Steps> {
        let written = items(member(query, name))
            .iter()
            .filter_map(Value::as_str)
            .flat_map(|list| list.split(','));
        written
            .map(|path| steps(path.trim()))
            .filter(|path| !path.is_empty())
            .collect()
    };
    let always = |path: &Steps| matches!(&path[..], [only] if only == "id" || only == "schemas");
    let (mut wanted, mut unwanted) = (paths("attributes"), paths("excludedAttributes"));
    unwanted.retain(|path| !always(path));
    let keep = match (wanted.is_empty(), unwanted.is_empty()) {
        (true, true) => return Ok(document),
        (false, false) => {
            return Err(fault(
                "invalidValue",
                "Give attributes or excludedAttributes, not both.",
            ));
        }
        (keep_all, _) => !keep_all,
    };
    wanted.extend(["id", "schemas"].map(steps));
    let listed: Vec<&[String]> = if keep { &wanted } else { &unwanted }
        .iter()
        .map(Vec::as_slice)
        .collect();
    Ok(without_empties(select(document, &listed, keep)))
}

fn select(value: Value, paths: &[&[String]], keep: bool) -> Value {
    match value {
        _ if paths.iter().any(|path| path.is_empty()) => {
            if keep {
                value
            } else {
                Value::Null
            }
        }
        Value::Array(items) if !paths.is_empty() => items
            .into_iter()
            .map(|item| select(item, paths, keep))
            .collect(),
        Value::Object(members) if !paths.is_empty() => {
            let below = |name: &str| {
                paths
                    .iter()
                    .filter(|path| path[0].eq_ignore_ascii_case(name))
                    .map(|path| &path[1..])
                    .collect::<Vec<_>>()
            };
            members
                .into_iter()
                .map(|(name, member)| (select(member, &below(&name), keep), name))
                .map(|(member, name)| (name, member))
                .collect()
        }
        _ => {
            if keep {
                Value::Null
            } else {
                value
            }
        }
    }
}
