//! Checking a role's rules, and putting them in their stored form.

use rolebook_directory::{
    Error, Result,
    access::{BUILTIN_PREFIX, Catalogue, filter},
    records::Rule,
    text,
};

pub(super) const MAX_RULES: usize = 500;

pub(super) fn checked_rule(catalogue: &Catalogue, rule: &Rule) -> Result<Rule> {
    let mut checked = Rule {
        filter: rule.filter.clone(),
        ..Rule::default()
    };
    for name in &rule.allow {
        let at = catalogue
            .find_permission(name)
            .map_err(|error| error.at("rules").with("token", name))?;
        let name = catalogue.permissions[at].name.to_string();
        if !checked.allow.contains(&name) {
            checked.allow.push(name);
        }
    }
    if checked.allow.is_empty() {
        return Err(Error::invalid(
            "rules",
            "A rule must allow at least one permission.",
        ));
    }
    checked.filter.iter().try_for_each(filter::validate)?;
    // On Rolebook's own records a field that was misspelt must not stay visible for the spelling
    // alone.
    let concerns_people = checked
        .allow
        .iter()
        .any(|name| name.starts_with(BUILTIN_PREFIX));
    for field in &rule.hide {
        let mut field = text::required("rules", field, 128)?.to_string();
        if concerns_people {
            field = match text::words(&field, "_").as_str() {
                "handle" => "username".to_owned(),
                "e_mail" => "email".to_owned(),
                "last_sign_in_at" => "last_sign_in".to_owned(),
                "id" | "status" | "groups" => {
                    return Err(Error::invalid(
                        "rules",
                        format!("A person's \u{201c}{field}\u{201d} cannot be hidden."),
                    )
                    .with("token", field));
                }
                key if key != field
                    && checked
                        .allow
                        .iter()
                        .any(|name| !name.starts_with(BUILTIN_PREFIX)) =>
                {
                    checked.hide.push(key.to_owned());
                    field
                }
                key => key.to_owned(),
            };
        }
        checked.hide.push(field);
    }
    checked.hide = checked
        .hide
        .into_iter()
        .collect::<indexmap::IndexSet<_>>()
        .into_iter()
        .collect();
    Ok(checked)
}
