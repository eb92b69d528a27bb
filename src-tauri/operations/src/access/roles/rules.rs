//! Checking a role's rules, and putting them in their stored form.

use indexmap::IndexSet;
use rolebook_directory::{
    Error, Result,
    access::{BUILTIN_PREFIX, Catalogue, filter},
    records::Rule,
    text,
};

const MAX_RULES: usize = 500;

pub(super) fn checked_rules(catalogue: &Catalogue, rules: &[Rule]) -> Result<Vec<Rule>> {
    if rules.len() > MAX_RULES {
        return Err(Error::invalid(
            "rules",
            format!("A role can have {MAX_RULES} rules at most."),
        ));
    }
    rules
        .iter()
        .map(|rule| checked_rule(catalogue, rule))
        .collect()
}

fn checked_rule(catalogue: &Catalogue, rule: &Rule) -> Result<Rule> {
    let allow = known_permissions(catalogue, &rule.allow)?;
    if allow.is_empty() {
        return Err(Error::invalid(
            "rules",
            "A rule must allow at least one permission.",
        ));
    }
    for condition in &rule.filter {
        filter::validate(condition)?;
    }
    let hide = fields_to_hide(&rule.hide, &allow)?;
    Ok(Rule {
        allow,
        filter: rule.filter.clone(),
        hide,
    })
}

/// Each permission once, as the catalogue spells it.
fn known_permissions(catalogue: &Catalogue, names: &[String]) -> Result<Vec<String>> {
    let mut known = Vec::new();
    for name in names {
        let index = catalogue
            .find_permission(name)
            .map_err(|error| error.at("rules").with("token", name))?;
        let name = catalogue.info(index).name.to_string();
        if !known.contains(&name) {
            known.push(name);
        }
    }
    Ok(known)
}

/// Each field once. A person's field must not stay visible for its spelling alone, so under
/// Rolebook's own permissions it gets the stored spelling. An application's fields stay as written.
fn fields_to_hide(written: &[String], allow: &[String]) -> Result<Vec<String>> {
    let allows_builtin = allow.iter().any(|name| name.starts_with(BUILTIN_PREFIX));
    let allows_custom = allow.iter().any(|name| !name.starts_with(BUILTIN_PREFIX));
    let mut hidden: IndexSet<String> = IndexSet::new();
    for field in written {
        let field = text::required("rules", field, 128)?.to_string();
        if !allows_builtin {
            hidden.insert(field);
            continue;
        }
        let key = text::words(&field, "_");
        if matches!(key.as_str(), "id" | "status" | "groups") {
            let message = format!("A person's \u{201c}{field}\u{201d} cannot be hidden.");
            return Err(Error::invalid("rules", message).with("token", field));
        }
        if let Some(name) = field_with_alias(&key) {
            hidden.insert(name.to_owned());
            continue;
        }
        hidden.insert(key);
        if allows_custom {
            hidden.insert(field);
        }
    }
    Ok(hidden.into_iter().collect())
}

fn field_with_alias(alias: &str) -> Option<&'static str> {
    match alias {
        "handle" => Some("username"),
        "e_mail" => Some("email"),
        "last_sign_in_at" => Some("last_sign_in"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUILTIN: &str = "rolebook/user:read";
    const CUSTOM: &str = "blog/article:read";

    fn strings(texts: &[&str]) -> Vec<String> {
        texts.iter().copied().map(String::from).collect()
    }

    fn hidden(written: &[&str], allow: &[&str]) -> Result<Vec<String>> {
        fields_to_hide(&strings(written), &strings(allow))
    }

    #[test]
    fn a_persons_fields_get_their_stored_spelling() {
        let written = ["E-Mail", "email", "handle", "Cost Centre"];
        assert_eq!(
            hidden(&written, &[BUILTIN]).unwrap(),
            ["email", "username", "cost_centre"]
        );
    }

    #[test]
    fn an_applications_fields_stay_as_written() {
        assert_eq!(
            hidden(&["Cost Centre", "id"], &[CUSTOM]).unwrap(),
            ["Cost Centre", "id"]
        );
    }

    #[test]
    fn a_rule_for_both_hides_both_spellings() {
        assert_eq!(
            hidden(&["Cost Centre"], &[BUILTIN, CUSTOM]).unwrap(),
            ["cost_centre", "Cost Centre"]
        );
    }

    #[test]
    fn a_persons_status_cannot_be_hidden() {
        assert!(hidden(&["Status"], &[BUILTIN]).is_err());
    }
}
