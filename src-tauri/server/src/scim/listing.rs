//! Lists, paging and attribute selection.

use rolebook_directory::{Id, Result, View};
use serde_json::{Value, json};

use super::{
    attributes::{fault, items, member, without_empties},
    filter::{Filter, Steps, steps},
    resource::{Lookup, Resource},
};

pub const MAX_RESULTS: usize = 1000;
const ALWAYS_RETURNED: [&str; 2] = ["id", "schemas"];

pub fn list_response(resources: Vec<Value>, total: usize, start: usize) -> Value {
    json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:ListResponse"],
        "totalResults": total,
        "startIndex": start,
        "itemsPerPage": resources.len(),
        "Resources": resources,
    })
}

/// `query` is a query string's members, or a search request.
pub fn list(view: &View, resources: &[Resource], query: &Value, base: &str) -> Result<Value> {
    let start = whole_number(query, "startIndex")?.unwrap_or(1).max(1) as usize;
    let count = whole_number(query, "count")?.unwrap_or(i64::MAX);
    let count = count.clamp(0, MAX_RESULTS as i64) as usize;
    let filter = member(query, "filter")
        .as_str()
        .map(Filter::parse)
        .transpose()?;

    let mut found = Vec::new();
    for resource in resources {
        for id in candidates(view, resource, filter.as_ref())? {
            let matches = match &filter {
                Some(filter) => (resource.render)(view, id, base)
                    .is_some_and(|document| filter.matches(&document)),
                None => true,
            };
            if matches {
                found.push((resource, id));
            }
        }
    }

    let mut page = Vec::new();
    for (resource, id) in found.iter().skip(start - 1).take(count) {
        if let Some(document) = (resource.render)(view, *id, base) {
            page.push(project(document, query)?);
        }
    }
    Ok(list_response(page, found.len(), start))
}

/// In a query string, numbers are text.
fn whole_number(query: &Value, name: &str) -> Result<Option<i64>> {
    let number = match member(query, name) {
        Value::Null => return Ok(None),
        Value::String(text) => text.parse::<i64>().ok(),
        other => other.as_i64(),
    };
    if number.is_none() {
        let message = format!("\u{201c}{name}\u{201d} must be a whole number.");
        return Err(fault("invalidValue", message));
    }
    Ok(number)
}

/// Providers look each person up by name before they write, so that must not scan.
fn candidates(view: &View, resource: &Resource, filter: Option<&Filter>) -> Result<Vec<Id>> {
    if let Some((attribute, Value::String(value))) = filter.and_then(Filter::equality)
        && let Lookup::Indexed(id) =
            (resource.look_up)(view, &attribute.to_ascii_lowercase(), value)
    {
        return Ok(Vec::from_iter(id));
    }
    (resource.all)(view)
}

/// Applies `attributes` or `excludedAttributes`.
pub fn project(document: Value, query: &Value) -> Result<Value> {
    let included = listed_paths(query, "attributes");
    let mut excluded = listed_paths(query, "excludedAttributes");
    excluded.retain(|path| !is_always_returned(path));
    if included.is_empty() && excluded.is_empty() {
        return Ok(document);
    }
    if !included.is_empty() && !excluded.is_empty() {
        return Err(fault(
            "invalidValue",
            "Give attributes or excludedAttributes, not both.",
        ));
    }
    let keep = excluded.is_empty();
    let mut paths = if keep { included } else { excluded };
    if keep {
        paths.extend(ALWAYS_RETURNED.map(steps));
    }
    let paths: Vec<&[String]> = paths.iter().map(Vec::as_slice).collect();
    Ok(without_empties(select(document, &paths, keep)))
}

fn is_always_returned(path: &[String]) -> bool {
    matches!(path, [only] if ALWAYS_RETURNED.contains(&only.as_str()))
}

fn listed_paths(query: &Value, name: &str) -> Vec<Steps> {
    let mut paths = Vec::new();
    for list in items(member(query, name)).iter().filter_map(Value::as_str) {
        for written in list.split(',') {
            let path = steps(written.trim());
            if !path.is_empty() {
                paths.push(path);
            }
        }
    }
    paths
}

/// Keeps only what the paths lead to or, without `keep`, all but that. What goes becomes null.
fn select(value: Value, paths: &[&[String]], keep: bool) -> Value {
    let is_listed = paths.iter().any(|path| path.is_empty());
    let leads_further = !is_listed && !paths.is_empty();
    match value {
        Value::Array(items) if leads_further => items
            .into_iter()
            .map(|item| select(item, paths, keep))
            .collect(),
        Value::Object(mut members) if leads_further => {
            for (name, member) in &mut members {
                *member = select(member.take(), &paths_below(paths, name), keep);
            }
            Value::Object(members)
        }
        _ if is_listed == keep => value,
        _ => Value::Null,
    }
}

/// The rest of each path that starts with `name`.
fn paths_below<'a>(paths: &[&'a [String]], name: &str) -> Vec<&'a [String]> {
    let mut below = Vec::new();
    for &path in paths {
        if path[0].eq_ignore_ascii_case(name) {
            below.push(&path[1..]);
        }
    }
    below
}

#[cfg(test)]
mod tests {
    use super::*;

    fn projected(query: Value) -> Result<Value> {
        let user = json!({ "id": "1", "title": "t", "name": { "given": "a", "family": "b" } });
        project(user, &query)
    }

    #[test]
    fn the_id_is_returned_whatever_is_asked_for() {
        assert_eq!(
            projected(json!({ "attributes": "NAME.given" })).unwrap(),
            json!({ "id": "1", "name": { "given": "a" } })
        );
        assert_eq!(
            projected(json!({ "excludedAttributes": "id, name" })).unwrap(),
            json!({ "id": "1", "title": "t" })
        );
    }

    #[test]
    fn including_and_excluding_do_not_mix() {
        assert!(projected(json!({ "attributes": "title", "excludedAttributes": "name" })).is_err());
    }
}
