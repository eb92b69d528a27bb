//! The conditions of a rule group: which are sound, and who meets them.

use super::{Subject, filter};
use crate::{Error, Result, records::Condition, text};

const MAX_CONDITIONS: usize = 20;

/// Nobody meets no conditions, and a deleted person meets none.
pub fn is_met(conditions: &[Condition], person: &Subject) -> bool {
    !conditions.is_empty()
        && person.membership.is_some()
        && filter::matches(conditions, person, person)
        && person.deleted_at().is_none()
}

/// The conditions with each field under the name that it is kept by.
pub fn checked(conditions: &[Condition]) -> Result<Vec<Condition>> {
    if conditions.len() > MAX_CONDITIONS {
        let message = format!("A rule has {MAX_CONDITIONS} conditions at most.");
        return Err(Error::invalid("where", message));
    }
    let mut checked = Vec::new();
    for condition in conditions {
        checked.push(check(condition).map_err(|error| error.at("where"))?);
    }
    Ok(checked)
}

fn check(condition: &Condition) -> Result<Condition> {
    if condition.value.to_string().contains("${") {
        return Err(Error::invalid(
            "where",
            "A group's rule takes plain values, and no placeholder.",
        ));
    }
    filter::validate(condition)?;
    let field = match text::words(&condition.field, "_").as_str() {
        "handle" | "username" => "username".to_owned(),
        field @ ("email" | "external_id") => field.to_owned(),
        field @ ("name" | "phone") => {
            let message = format!(
                "People edit their own {field}, so a rule that read it would let them choose \
                 their groups."
            );
            return Err(Error::invalid("where", message));
        }
        field if text::BUILT_IN_FIELDS.contains(&field) => {
            let message = format!(
                "A rule reads custom fields, email, username and external_id, but not {field}."
            );
            return Err(Error::invalid("where", message));
        }
        _ => text::field_key(&condition.field)?.into(),
    };
    Ok(Condition {
        field,
        ..condition.clone()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::equals;

    #[test]
    fn a_field_is_named_as_it_is_kept() {
        assert_eq!(
            checked(&[equals("Cost Center", "7")]).unwrap(),
            [equals("cost_center", "7")]
        );
        assert_eq!(
            checked(&[equals("Handle", "ida")]).unwrap()[0].field,
            "username"
        );
    }

    #[test]
    fn a_rule_reads_nothing_that_people_or_time_change() {
        for field in [
            "name",
            "Phone",
            "status",
            "groups",
            "last_sign_in",
            "id",
            " ",
        ] {
            assert!(checked(&[equals(field, "x")]).is_err(), "{field}");
        }
        assert!(checked(&[equals("region", "${user.region}")]).is_err());
        assert!(checked(&[equals("region", "")]).is_err());
    }
}
