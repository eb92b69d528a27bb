//! Record filters: their placeholders, and whether a record matches.

use std::{borrow::Cow, fmt};

use serde_json::{Map, Value};

use crate::{
    Error, Result,
    records::{Condition, Group, Operator, Project, Rule},
    text::{self, fold},
};

/// A record as a filter sees it.
pub trait Fields {
    fn field(&self, name: &str) -> Option<Field<'_>>;
}

/// The holder of a role, as the placeholders in its filters see them.
pub trait Attributes {
    fn attribute(&self, name: &str) -> Option<Cow<'_, str>>;
}

pub enum Field<'a> {
    Text(Cow<'a, str>),
    Json(&'a Value),
}

impl<'a> Field<'a> {
    /// `None` for a list or an object.
    fn into_text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Text(text) => Some(text),
            Self::Json(value) => scalar(value),
        }
    }
}

impl Fields for Map<String, Value> {
    /// A dotted name reaches into nested objects, unless a member has that very name.
    fn field(&self, name: &str) -> Option<Field<'_>> {
        match self.get(name).or_else(|| nested(self, name))? {
            Value::Null => None,
            value => Some(Field::Json(value)),
        }
    }
}

fn nested<'a>(object: &'a Map<String, Value>, path: &str) -> Option<&'a Value> {
    let (first, rest) = path.split_once('.')?;
    let mut value = object.get(first)?;
    for step in rest.split('.') {
        value = value.get(step)?;
    }
    Some(value)
}

impl Fields for Project {
    fn field(&self, name: &str) -> Option<Field<'_>> {
        Some(Field::Text(match name {
            "id" => self.id.to_string().into(),
            "slug" => self.slug.as_str().into(),
            "name" => self.name.as_str().into(),
            _ => return None,
        }))
    }
}

impl Fields for Group {
    fn field(&self, name: &str) -> Option<Field<'_>> {
        Some(Field::Text(match name {
            "id" => self.id.to_string().into(),
            "name" => self.name.as_str().into(),
            _ => return None,
        }))
    }
}

/// Stands in when no record is named: every filter fails on it.
impl Fields for () {
    fn field(&self, _: &str) -> Option<Field<'_>> {
        None
    }
}

/// Why a condition does not hold.
#[derive(Debug, PartialEq)]
pub enum Miss<'a> {
    Unresolved(&'a str),
    NoField,
    Differs,
}

/// The holder's field that a value such as `${user.region}` names.
pub fn placeholder(value: &Value) -> Option<&str> {
    match value.as_str()?.strip_prefix("${user.")?.strip_suffix('}')? {
        "handle" => Some("username"),
        field => Some(field),
    }
}

fn operands(condition: &Condition) -> &[Value] {
    condition
        .value
        .as_array()
        .map_or(std::slice::from_ref(&condition.value), Vec::as_slice)
}

/// The holder's fields that a condition reads.
pub fn reads(condition: &Condition) -> impl Iterator<Item = &str> {
    operands(condition).iter().filter_map(placeholder)
}

/// Custom fields are text, so numbers and booleans compare by how they are written.
fn scalar(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(text.into()),
        Value::Number(number) => match number.as_f64() {
            Some(float) if number.is_f64() => Some(float.to_string().into()),
            _ => Some(number.to_string().into()),
        },
        Value::Bool(flag) => Some(flag.to_string().into()),
        _ => None,
    }
}

/// Whether a condition compares addresses or usernames, which ignore case.
pub fn ignores_case(condition: &Condition) -> bool {
    is_login(&condition.field) || reads(condition).any(is_login)
}

fn is_login(field: &str) -> bool {
    matches!(field, "email" | "username" | "handle")
}

/// An operand as text: the holder's value if it is a placeholder.
fn operand_text<'a>(value: &'a Value, holder: &'a impl Attributes) -> Option<Cow<'a, str>> {
    match placeholder(value) {
        Some(field) => holder.attribute(field),
        None => scalar(value),
    }
}

fn same(a: &str, b: &str, caseless: bool) -> bool {
    a == b || (caseless && fold(a) == fold(b))
}

fn text_holds(op: Operator, actual: &str, wanted: &str, caseless: bool) -> bool {
    match op {
        Operator::Equals | Operator::In => same(actual, wanted, caseless),
        Operator::NotEquals => !same(actual, wanted, caseless),
        Operator::Contains if caseless => fold(actual).contains(fold(wanted).as_str()),
        Operator::Contains => actual.contains(wanted),
    }
}

fn list_contains(items: &[Value], wanted: &str, caseless: bool) -> bool {
    items
        .iter()
        .filter_map(scalar)
        .any(|item| same(&item, wanted, caseless))
}

/// Whether one condition holds for this holder and record, and why not.
pub fn test<'a>(
    condition: &'a Condition,
    holder: &impl Attributes,
    record: &dyn Fields,
) -> Result<(), Miss<'a>> {
    let mut wanted = operands(condition)
        .iter()
        .filter_map(|value| operand_text(value, holder))
        .peekable();
    if wanted.peek().is_none() {
        return Err(reads(condition)
            .next()
            .map_or(Miss::Differs, Miss::Unresolved));
    }
    let caseless = ignores_case(condition);
    let holds = match record.field(&condition.field).ok_or(Miss::NoField)? {
        Field::Json(Value::Array(items)) if condition.op == Operator::Contains => {
            wanted.any(|value| list_contains(items, &value, caseless))
        }
        field => {
            let actual = field.into_text().ok_or(Miss::Differs)?;
            wanted.any(|value| text_holds(condition.op, &actual, &value, caseless))
        }
    };
    if holds { Ok(()) } else { Err(Miss::Differs) }
}

pub fn matches(filter: &[Condition], holder: &impl Attributes, record: &dyn Fields) -> bool {
    filter
        .iter()
        .all(|condition| test(condition, holder, record).is_ok())
}

/// The filter with the holder's values in place of its placeholders; `None` if it can match
/// nothing.
pub fn resolve(filter: &[Condition], holder: &impl Attributes) -> Option<Vec<Condition>> {
    let mut resolved = Vec::with_capacity(filter.len());
    for condition in filter {
        let value = match &condition.value {
            Value::Array(values) => Value::Array(
                values
                    .iter()
                    .filter_map(|value| fill(value, holder))
                    .collect(),
            ),
            value => fill(value, holder)?,
        };
        if value.as_array().is_some_and(Vec::is_empty) {
            return None;
        }
        resolved.push(Condition {
            field: condition.field.clone(),
            op: condition.op,
            value,
        });
    }
    Some(resolved)
}

/// `None` for a placeholder whose field the holder lacks.
fn fill(value: &Value, holder: &impl Attributes) -> Option<Value> {
    match placeholder(value) {
        Some(field) => holder.attribute(field).map(Value::from),
        None => Some(value.clone()),
    }
}

pub fn validate(condition: &Condition) -> Result<()> {
    let fault =
        |message: String| Err(Error::invalid("rules", message).with("token", &condition.field));
    if text::optional("rules", &condition.field, 128)?.is_none() {
        return fault("A condition needs a field.".to_owned());
    }
    let field = &condition.field;
    if (condition.op == Operator::In) != condition.value.is_array()
        || operands(condition).is_empty()
    {
        return fault(format!(
            "The condition on \u{201c}{field}\u{201d} needs a list for \u{201c}in\u{201d}, and \
             one value otherwise."
        ));
    }
    for value in operands(condition) {
        let Some(written) = scalar(value).filter(|written| !written.is_empty()) else {
            return fault(format!(
                "The condition on \u{201c}{field}\u{201d} needs a text, a number, true or false."
            ));
        };
        text::optional("rules", &written, 1000)?;
        if written.contains("${") && !placeholder(value).is_some_and(is_holder_field) {
            let forms = "${user.id}, ${user.email}, ${user.handle}, ${user.name} or a custom \
                         field in lower case, such as ${user.region}";
            let message = format!(
                "\u{201c}{written}\u{201d} is not a placeholder. Use {forms}, as the whole value."
            );
            return Err(Error::invalid("rules", message).with("token", written));
        }
    }
    Ok(())
}

/// Whether a placeholder may name this field.
fn is_holder_field(name: &str) -> bool {
    matches!(name, "id" | "email" | "username" | "name")
        || text::field_key(name).is_ok_and(|key| key == name)
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let op = match self.op {
            Operator::Equals => "is",
            Operator::NotEquals => "is not",
            Operator::Contains => "contains",
            Operator::In => "is one of",
        };
        let values: Vec<_> = operands(self).iter().filter_map(scalar).collect();
        write!(f, "{} {op} {}", self.field, values.join(", "))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.allow.join(", "))?;
        for (at, condition) in self.filter.iter().enumerate() {
            write!(f, " {} {condition}", if at == 0 { "where" } else { "and" })?;
        }
        if !self.hide.is_empty() {
            write!(f, ", hiding {}", self.hide.join(", "))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    /// A holder whose only field is the region "north".
    struct Northerner;

    impl Attributes for Northerner {
        fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
            (name == "region").then_some(Cow::Borrowed("north"))
        }
    }

    fn condition(field: &str, op: Operator, value: Value) -> Condition {
        Condition {
            field: field.to_owned(),
            op,
            value,
        }
    }

    fn outcome(condition: &Condition, record: Value) -> Result<(), Miss<'_>> {
        super::test(condition, &Northerner, record.as_object().unwrap())
    }

    #[test]
    fn a_placeholder_stands_for_the_holders_field() {
        let own = condition("region", Operator::Equals, json!("${user.region}"));
        assert_eq!(outcome(&own, json!({"region": "north"})), Ok(()));
        assert_eq!(
            outcome(&own, json!({"region": "south"})),
            Err(Miss::Differs)
        );
    }

    #[test]
    fn a_missing_field_fails_even_a_negative_condition() {
        let other = condition("team", Operator::NotEquals, json!("${user.team}"));
        assert_eq!(
            outcome(&other, json!({"team": "a"})),
            Err(Miss::Unresolved("team"))
        );
        let not_a = condition("team", Operator::NotEquals, json!("a"));
        assert_eq!(outcome(&not_a, json!({"team": null})), Err(Miss::NoField));
    }

    #[test]
    fn a_dotted_name_reaches_a_nested_number_by_how_it_is_written() {
        let floor = condition("site.floor", Operator::Equals, json!("3"));
        assert_eq!(outcome(&floor, json!({"site": {"floor": 3.0}})), Ok(()));
    }

    #[test]
    fn contains_takes_a_part_of_a_text_but_a_whole_item_of_a_list() {
        let red = condition("tags", Operator::Contains, json!("red"));
        assert_eq!(outcome(&red, json!({"tags": "bored"})), Ok(()));
        assert_eq!(outcome(&red, json!({"tags": ["red"]})), Ok(()));
        assert_eq!(
            outcome(&red, json!({"tags": ["bored"]})),
            Err(Miss::Differs)
        );
    }

    #[test]
    fn only_logins_ignore_case() {
        let username = condition("username", Operator::Equals, json!("ana"));
        assert_eq!(outcome(&username, json!({"username": "ANA"})), Ok(()));
        let name = condition("name", Operator::Equals, json!("ana"));
        assert_eq!(outcome(&name, json!({"name": "ANA"})), Err(Miss::Differs));
    }

    #[test]
    fn resolving_drops_the_placeholders_that_the_holder_lacks() {
        let either = condition("a", Operator::In, json!(["${user.region}", "${user.team}"]));
        assert_eq!(
            resolve(&[either], &Northerner).unwrap()[0].value,
            json!(["north"])
        );
        let team = condition("a", Operator::In, json!(["${user.team}"]));
        assert_eq!(resolve(&[team], &Northerner), None);
    }

    #[test]
    fn a_placeholder_must_be_the_whole_value() {
        assert!(validate(&condition("a", Operator::Equals, json!("${user.id}"))).is_ok());
        let error = validate(&condition("a", Operator::Equals, json!("x${user.id}"))).unwrap_err();
        assert_eq!(error.details["token"], "x${user.id}");
    }
}
