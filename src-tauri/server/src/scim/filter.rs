//! SCIM's filter and path grammar (RFC 7644, 3.4.2.2 and 3.5.2).

use std::cmp::Ordering;

use rolebook_directory::{Error, Result, Time, text::fold};
use serde_json::Value;

use super::{
    attributes::{boolean, fault, items, member},
    schemas,
};

const DEEPEST: usize = 32;
const MAX_TOKENS: usize = 2000;

/// Attribute names from the resource down. An extension's URN is the first, since its attributes
/// sit under it.
pub type Steps = Vec<String>;

#[derive(Debug, PartialEq)]
pub enum Filter {
    Compare(Steps, String, Value),
    Present(Steps),
    /// `emails[type eq "work"]`
    Within(Steps, Box<Filter>),
    All(Vec<Filter>),
    Any(Vec<Filter>),
    Not(Box<Filter>),
}

pub fn steps(path: &str) -> Steps {
    let under = |urn: &str| {
        path.get(..urn.len())
            .filter(|start| start.eq_ignore_ascii_case(urn))
            .map(|_| path[urn.len()..].trim_start_matches(':'))
    };
    let (extension, rest) = match under(schemas::ENTERPRISE) {
        Some(rest) => (Some(schemas::ENTERPRISE), rest),
        None => (
            None,
            under(schemas::USER)
                .or(under(schemas::GROUP))
                .unwrap_or(path),
        ),
    };
    extension
        .into_iter()
        .chain(rest.split('.').filter(|step| !step.is_empty()))
        .map(str::to_owned)
        .collect()
}

fn invalid(why: &str) -> Error {
    fault("invalidFilter", format!("The filter is not valid: {why}."))
}

fn tokens(mut text: &str) -> Result<Vec<&str>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.trim_start().chars().next() {
        text = text.trim_start();
        let length = match first {
            '(' | ')' | '[' | ']' => 1,
            '"' => {
                let mut escaped = false;
                let closes = |c: char| (c == '"' && !escaped, escaped = c == '\\' && !escaped).0;
                text[1..]
                    .find(closes)
                    .ok_or_else(|| invalid("a string is not closed"))?
                    + 2
            }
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

struct Parser<'a>(std::iter::Peekable<std::vec::IntoIter<&'a str>>);

impl Parser<'_> {
    fn take(&mut self, word: &str) -> bool {
        self.0
            .next_if(|token| token.eq_ignore_ascii_case(word))
            .is_some()
    }

    fn closed_by(&mut self, closer: &str, depth: usize) -> Result<Filter> {
        let inner = self.either(depth + 1)?;
        self.take(closer)
            .then_some(inner)
            .ok_or_else(|| invalid(&format!("a \u{201c}{closer}\u{201d} is missing")))
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Filter>) -> Filter,
        mut part: impl FnMut(&mut Self) -> Result<Filter>,
    ) -> Result<Filter> {
        let mut parts = vec![part(self)?];
        while self.take(word) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            join(parts)
        })
    }

    fn either(&mut self, depth: usize) -> Result<Filter> {
        if depth > DEEPEST {
            return Err(invalid("it is nested too deeply"));
        }
        self.joined("or", Filter::Any, |parser| {
            parser.joined("and", Filter::All, |parser| parser.term(depth))
        })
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
        let path = steps(
            self.0
                .next()
                .filter(|path| path.starts_with(char::is_alphabetic))
                .ok_or_else(|| invalid("an attribute is missing"))?,
        );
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
        match self.0.next().unwrap_or_default().to_ascii_lowercase() {
            operator if operator == "pr" => Ok(Filter::Present(path)),
            operator
                if ["eq", "ne", "co", "sw", "ew", "gt", "ge", "lt", "le"]
                    .contains(&operator.as_str()) =>
            {
                let written = self.0.next().unwrap_or_default();
                let value = serde_json::from_str(written)
                    .or_else(|_| serde_json::from_str(&written.to_ascii_lowercase()));
                Ok(Filter::Compare(
                    path,
                    operator,
                    value
                        .map_err(|_| invalid("a value is missing, or lacks its quotation marks"))?,
                ))
            }
            operator => Err(invalid(&format!(
                "\u{201c}{operator}\u{201d} is not an operator"
            ))),
        }
    }
}

/// Every value at the end of the steps, through any lists on the way.
fn values<'a>(resource: &'a Value, path: &[String]) -> Vec<&'a Value> {
    path.iter().fold(vec![resource], |found, step| {
        found
            .into_iter()
            .flat_map(|value| items(member(value, step)))
            .collect()
    })
}

fn compare(actual: &Value, operator: &str, wanted: &Value, exact: bool) -> bool {
    let actual = if actual.is_object() {
        member(actual, "value")
    } else {
        actual
    };
    let (Some(actual), Some(wanted)) = (actual.as_str(), wanted.as_str()) else {
        return operator == "eq"
            && (actual == wanted || (actual.is_boolean() && boolean(wanted) == actual.as_bool()));
    };
    let times = actual
        .parse::<Time>()
        .ok()
        .zip(wanted.parse::<Time>().ok())
        .filter(|_| actual.len() > 10);
    let (actual, wanted) = if exact {
        (actual.into(), wanted.into())
    } else {
        (fold(actual), fold(wanted))
    };
    let order = times.map_or_else(
        || actual.cmp(&wanted),
        |(actual, wanted)| actual.cmp(&wanted),
    );
    match operator {
        "co" => actual.contains(wanted.as_str()),
        "sw" => actual.starts_with(wanted.as_str()),
        "ew" => actual.ends_with(wanted.as_str()),
        "gt" => order == Ordering::Greater,
        "ge" => order != Ordering::Less,
        "lt" => order == Ordering::Less,
        "le" => order != Ordering::Greater,
        _ => order == Ordering::Equal,
    }
}

impl Filter {
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser(tokens(text)?.into_iter().peekable());
        let filter = parser.either(0)?;
        parser.0.next().map_or(Ok(filter), |stray| {
            Err(invalid(&format!("\u{201c}{stray}\u{201d} is not expected")))
        })
    }

    pub fn matches(&self, resource: &Value) -> bool {
        match self {
            Self::Compare(path, operator, wanted) => {
                let (found, exact) = (
                    values(resource, path),
                    matches!(&path[..], [only] if only.eq_ignore_ascii_case("externalId")),
                );
                let holds = |operator| {
                    found
                        .iter()
                        .any(|actual| compare(actual, operator, wanted, exact))
                        || (wanted.is_null() && found.is_empty())
                };
                if operator == "ne" {
                    !holds("eq")
                } else {
                    holds(operator)
                }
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
            Self::Compare(path, operator, value) if operator == "eq" && path.len() == 1 => {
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
            "userName": "Ida", "active": true, "externalId": "A1", "meta": { "created": "2026-01-02T00:00:00.000Z" },
            "emails": [{ "type": "work", "value": "ida@example.test" }], schemas::ENTERPRISE: { "department": "R\"D" },
        });
        let expected = [
            (r#"USERNAME Eq "ida""#, true),
            (r#"externalId eq "a1""#, false),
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
            (
                r#"urn:ietf:params:scim:schemas:extension:enterprise:2.0:User:department eq "r\"d""#,
                true,
            ),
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
