//! SCIM's filter and path grammar (RFC 7644, 3.4.2.2 and 3.5.2).

use std::cmp::Ordering;

use rolebook_directory::{Error, Result, Text, Time, text::fold};
use serde_json::Value;

use super::{
    attributes::{boolean, fault, items, member},
    schemas,
};

const MAX_DEPTH: usize = 32;
const MAX_TOKENS: usize = 2000;

/// Attribute names from the resource down. An extension's URN is the first, since its attributes
/// sit under it.
pub type Steps = Vec<String>;

#[derive(Debug, PartialEq)]
pub enum Filter {
    Compare(Steps, Operator, Value),
    Present(Steps),
    /// `emails[type eq "work"]`
    Within(Steps, Box<Filter>),
    All(Vec<Filter>),
    Any(Vec<Filter>),
    Not(Box<Filter>),
}

/// There is no `ne`: it is read as `not (… eq …)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Equal,
    Contains,
    StartsWith,
    EndsWith,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
}

/// What follows the schema's URN, if the path starts with it.
fn strip_urn<'a>(path: &'a str, urn: &str) -> Option<&'a str> {
    let (start, rest) = path.split_at_checked(urn.len())?;
    start
        .eq_ignore_ascii_case(urn)
        .then_some(rest.trim_start_matches(':'))
}

pub fn steps(path: &str) -> Steps {
    let mut steps = Steps::new();
    let rest = if let Some(rest) = strip_urn(path, schemas::ENTERPRISE) {
        steps.push(schemas::ENTERPRISE.to_owned());
        rest
    } else {
        strip_urn(path, schemas::USER)
            .or(strip_urn(path, schemas::GROUP))
            .unwrap_or(path)
    };
    for step in rest.split('.') {
        if !step.is_empty() {
            steps.push(step.to_owned());
        }
    }
    steps
}

fn invalid(why: &str) -> Error {
    fault("invalidFilter", format!("The filter is not valid: {why}."))
}

/// The length of the string that `text` starts with, its quotation marks included.
fn quoted_length(text: &str) -> Result<usize> {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '"' && !escaped {
            return Ok(at + 1);
        }
        escaped = c == '\\' && !escaped;
    }
    Err(invalid("a string is not closed"))
}

fn tokens(mut text: &str) -> Result<Vec<&str>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.trim_start().chars().next() {
        text = text.trim_start();
        let length = match first {
            '(' | ')' | '[' | ']' => 1,
            '"' => quoted_length(text)?,
            _ => text
                .find(|c: char| c.is_whitespace() || "()[]\"".contains(c))
                .unwrap_or(text.len()),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
    if tokens.len() > MAX_TOKENS {
        Err(invalid("it is too long"))
    } else {
        Ok(tokens)
    }
}

/// A single part stays as it is, so that [`Filter::equality`] recognises it.
fn join(mut parts: Vec<Filter>, combine: fn(Vec<Filter>) -> Filter) -> Filter {
    if parts.len() == 1 {
        parts.remove(0)
    } else {
        combine(parts)
    }
}

struct Parser<'a>(std::iter::Peekable<std::vec::IntoIter<&'a str>>);

impl Parser<'_> {
    fn take(&mut self, word: &str) -> bool {
        self.0
            .next_if(|token| token.eq_ignore_ascii_case(word))
            .is_some()
    }

    fn closed_by(&mut self, closer: &str, depth: usize) -> Result<Filter> {
        let inner = self.disjunction(depth + 1)?;
        if !self.take(closer) {
            return Err(invalid(&format!("a \u{201c}{closer}\u{201d} is missing")));
        }
        Ok(inner)
    }

    fn disjunction(&mut self, depth: usize) -> Result<Filter> {
        if depth > MAX_DEPTH {
            return Err(invalid("it is nested too deeply"));
        }
        let mut parts = vec![self.conjunction(depth)?];
        while self.take("or") {
            parts.push(self.conjunction(depth)?);
        }
        Ok(join(parts, Filter::Any))
    }

    fn conjunction(&mut self, depth: usize) -> Result<Filter> {
        let mut parts = vec![self.term(depth)?];
        while self.take("and") {
            parts.push(self.term(depth)?);
        }
        Ok(join(parts, Filter::All))
    }

    fn term(&mut self, depth: usize) -> Result<Filter> {
        if self.take("not") {
            return if self.take("(") {
                Ok(Filter::Not(self.closed_by(")", depth)?.into()))
            } else {
                Err(invalid("\u{201c}not\u{201d} needs parentheses"))
            };
        }
        if self.take("(") {
            return self.closed_by(")", depth);
        }
        let path = match self.0.next() {
            Some(path) if path.starts_with(char::is_alphabetic) => steps(path),
            _ => return Err(invalid("an attribute is missing")),
        };
        if !self.take("[") {
            return self.comparison(path);
        }
        let inner = self.closed_by("]", depth)?;
        // Entra writes `emails[type eq "work"].value eq "…"`.
        let inner = match self.0.next_if(|token| token.starts_with('.')) {
            Some(sub_attribute) => Filter::All(vec![inner, self.comparison(steps(sub_attribute))?]),
            None => inner,
        };
        Ok(Filter::Within(path, inner.into()))
    }

    fn comparison(&mut self, path: Steps) -> Result<Filter> {
        let word = self.0.next().unwrap_or_default().to_ascii_lowercase();
        let operator = match word.as_str() {
            "pr" => return Ok(Filter::Present(path)),
            "eq" | "ne" => Operator::Equal,
            "co" => Operator::Contains,
            "sw" => Operator::StartsWith,
            "ew" => Operator::EndsWith,
            "gt" => Operator::Greater,
            "ge" => Operator::GreaterOrEqual,
            "lt" => Operator::Less,
            "le" => Operator::LessOrEqual,
            _ => {
                return Err(invalid(&format!(
                    "\u{201c}{word}\u{201d} is not an operator"
                )));
            }
        };
        let comparison = Filter::Compare(path, operator, self.value()?);
        if word == "ne" {
            return Ok(Filter::Not(comparison.into()));
        }
        Ok(comparison)
    }

    /// JSON, but `True`, `False` and `Null` are taken too.
    fn value(&mut self) -> Result<Value> {
        let written = self.0.next().unwrap_or_default();
        if let Ok(value) = serde_json::from_str::<Value>(written) {
            return Ok(value);
        }
        serde_json::from_str(&written.to_ascii_lowercase())
            .map_err(|_| invalid("a value is missing, or lacks its quotation marks"))
    }
}

/// Every value at the end of the steps, through any lists on the way.
fn values<'a>(resource: &'a Value, path: &[String]) -> Vec<&'a Value> {
    let mut found = vec![resource];
    for step in path {
        found = found
            .into_iter()
            .flat_map(|value| items(member(value, step)))
            .collect();
    }
    found
}

fn compare(actual: &Value, operator: Operator, wanted: &Value, case_exact: bool) -> bool {
    let actual = if actual.is_object() {
        member(actual, "value")
    } else {
        actual
    };
    let (Some(actual), Some(wanted)) = (actual.as_str(), wanted.as_str()) else {
        let same_boolean = actual.is_boolean() && boolean(wanted) == actual.as_bool();
        return operator == Operator::Equal && (actual == wanted || same_boolean);
    };
    let by_time = time_order(actual, wanted);
    let (actual, wanted): (Text, Text) = if case_exact {
        (actual.into(), wanted.into())
    } else {
        (fold(actual), fold(wanted))
    };
    let order = by_time.unwrap_or_else(|| actual.cmp(&wanted));
    match operator {
        Operator::Equal => order.is_eq(),
        Operator::Contains => actual.contains(wanted.as_str()),
        Operator::StartsWith => actual.starts_with(wanted.as_str()),
        Operator::EndsWith => actual.ends_with(wanted.as_str()),
        Operator::Greater => order.is_gt(),
        Operator::GreaterOrEqual => order.is_ge(),
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
    }
}

/// Timestamps compare as times, whatever their offsets. A bare date compares as text.
fn time_order(actual: &str, wanted: &str) -> Option<Ordering> {
    if actual.len() <= "2026-01-02".len() {
        return None;
    }
    let actual: Time = actual.parse().ok()?;
    let wanted: Time = wanted.parse().ok()?;
    Some(actual.cmp(&wanted))
}

impl Filter {
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser(tokens(text)?.into_iter().peekable());
        let filter = parser.disjunction(0)?;
        if let Some(stray) = parser.0.next() {
            return Err(invalid(&format!("\u{201c}{stray}\u{201d} is not expected")));
        }
        Ok(filter)
    }

    pub fn matches(&self, resource: &Value) -> bool {
        match self {
            Self::Compare(path, operator, wanted) => {
                let found = values(resource, path);
                if found.is_empty() {
                    return wanted.is_null();
                }
                let case_exact =
                    matches!(&path[..], [only] if only.eq_ignore_ascii_case("externalId"));
                found
                    .iter()
                    .any(|actual| compare(actual, *operator, wanted, case_exact))
            }
            Self::Present(path) => !values(resource, path).is_empty(),
            Self::Within(path, inner) => values(resource, path)
                .into_iter()
                .any(|item| inner.matches(item)),
            Self::All(parts) => parts.iter().all(|part| part.matches(resource)),
            Self::Any(parts) => parts.iter().any(|part| part.matches(resource)),
            Self::Not(inner) => !inner.matches(resource),
        }
    }

    /// The attribute and value, if this is nothing but `attribute eq "value"`.
    pub fn equality(&self) -> Option<(&str, &Value)> {
        match self {
            Self::Compare(path, Operator::Equal, value) if path.len() == 1 => {
                Some((&path[0], value))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filters_follow_the_grammar() {
        let user = serde_json::json!({
            "userName": "Ida",
            "active": true,
            "externalId": "A1",
            "meta": { "created": "2026-01-02T00:00:00.000Z" },
            "emails": [{ "type": "work", "value": "ida@example.test" }],
            schemas::ENTERPRISE: { "department": "R\"D" },
        });
        let department = format!(r#"{}:department eq "r\"d""#, schemas::ENTERPRISE);
        let expected = [
            (r#"USERNAME Eq "ida""#, true),
            (r#"externalId eq "a1""#, false),
            (r#"userName ne "ida""#, false),
            (r#"title ne "x""#, true),
            ("title eq null", true),
            (r#"title pr or userName sw "i" and active eq False"#, false),
            (
                r#"(title pr or userName sw "i") and not (active eq false)"#,
                true,
            ),
            (r#"emails[type eq "work" and value co "@example"]"#, true),
            (
                r#"emails[type eq "home"].value eq "ida@example.test""#,
                false,
            ),
            (r#"emails ew ".test""#, true),
            (r#"meta.created gt "2026-01-02T00:30:00+01:00""#, true),
            (department.as_str(), true),
        ];
        for (text, matches) in expected {
            assert_eq!(
                Filter::parse(text).unwrap().matches(&user),
                matches,
                "{text}"
            );
        }
        for bad in [
            "",
            "userName",
            "userName eq",
            "userName is \"a\"",
            "userName eq \"a",
            "(a pr",
            "a pr b pr",
            &"(".repeat(100),
        ] {
            assert!(Filter::parse(bad).is_err(), "{bad}");
        }
    }
}
