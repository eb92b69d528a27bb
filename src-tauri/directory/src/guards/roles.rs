//! Which roles can be granted, and what makes a custom role sound.

use crate::{
    Error, ProjectId, Result,
    access::{BuiltinRole, Catalogue},
    records::Role,
};

pub fn require_grantable(
    catalogue: &Catalogue,
    slug: &str,
    project: Option<ProjectId>,
) -> Result<()> {
    let role = catalogue.find_role(slug)?;
    let name = &role.role.name;
    let fault = match role.builtin {
        Some(BuiltinRole::Superadmin) => "Superadmin is a flag on the account, not a grant. \
                                          Promote the person instead."
            .to_owned(),
        Some(BuiltinRole::Owner) => "Owner moves only by transferring ownership.".to_owned(),
        Some(BuiltinRole::Member | BuiltinRole::Visitor) => {
            format!("{name} is held without a grant.")
        }
        Some(BuiltinRole::AccountAdmin) if project.is_some() => {
            format!("{name} reaches every project, so it cannot be given on one.")
        }
        _ => return Ok(()),
    };
    Err(Error::refused(fault).at("role"))
}

pub fn check_role(catalogue: &Catalogue, role: &Role) -> Result<()> {
    let is_visitor = role.slug == BuiltinRole::Visitor.slug();
    if BuiltinRole::named(&role.slug).is_some() && !is_visitor {
        return Err(Error::refused(format!(
            "\u{201c}{}\u{201d} is a built-in role and cannot be changed. Copy it instead.",
            role.slug
        ))
        .at("slug"));
    }
    for (field, verb, slugs) in [
        ("inherits", "inherit", &role.inherits),
        ("may_assign", "assign", &role.may_assign),
    ] {
        let barred = slugs
            .iter()
            .filter_map(|slug| catalogue.role(slug))
            .find(|r| r.is_admin() || (r.is_implicit() && field == "may_assign"));
        if let Some(barred) = barred {
            let refusal = Error::refused(format!("No role may {verb} {}.", barred.slug()));
            return Err(refusal.at(field).with("token", barred.slug()));
        }
    }
    let allowed = role
        .rules
        .iter()
        .flat_map(|rule| &rule.allow)
        .filter_map(|name| catalogue.permission(name));
    if let Some(own) = allowed
        .filter_map(|at| catalogue.info(at).builtin)
        .find(|own| is_visitor || own.is_reserved())
    {
        let why = if is_visitor {
            "the visitor holds only applications' permissions"
        } else {
            "it belongs to account admins and above"
        };
        return Err(
            Error::refused(format!("This role cannot carry {}: {why}.", own.name()))
                .at("rules")
                .with("token", own.name()),
        );
    }
    let this = catalogue.find_role(&role.slug)?;
    for parent in role.inherits.iter().filter_map(|slug| catalogue.role(slug)) {
        if let Some((_, path)) = parent
            .lineage
            .iter()
            .find(|(index, _)| *index == this.index)
        {
            let slugs: Vec<_> = [this.index]
                .iter()
                .chain(path)
                .map(|at| catalogue.roles[*at].slug())
                .collect();
            let refusal = Error::refused(format!(
                "Roles cannot inherit in a loop: {}.",
                slugs.join(" \u{2192} ")
            ));
            return Err(refusal.at("inherits").with("token", parent.slug()));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Actor, Approved, Code,
        fixture::*,
        records::{Record, Rule},
    };

    fn by_system(acme: &Acme, record: impl Into<Record>) -> Result<Approved> {
        acme.judge(&Actor::SYSTEM, |draft| draft.put(record))
    }

    #[test]
    fn flags_and_implicit_roles_are_no_grants() {
        let mut acme = Acme::new();
        let (bo, alpha) = (acme.person("bo"), acme.project("alpha"));
        for (role, place) in [
            ("superadmin", None),
            ("owner", None),
            ("member", None),
            ("account_admin", Some(alpha)),
        ] {
            let grant = acme.new_grant(bo, role, place);
            assert_refused(by_system(&acme, grant), Code::Refused, "");
        }
    }

    #[test]
    fn roles_inherit_in_no_loop_and_nothing_of_an_admins() {
        let mut acme = Acme::new();
        let (a, b) = (acme.role("a", &[]), acme.role("b", &[]));
        acme.put(Role {
            inherits: vec!["a".into()],
            ..b
        });
        assert_refused(
            by_system(
                &acme,
                Role {
                    inherits: vec!["b".into()],
                    ..a.clone()
                },
            ),
            Code::Refused,
            "a \u{2192} b \u{2192} a",
        );
        assert_refused(
            by_system(
                &acme,
                Role {
                    may_assign: vec!["owner".into()],
                    ..a.clone()
                },
            ),
            Code::Refused,
            "No role may assign",
        );
        let rules = vec![Rule {
            allow: vec!["rolebook/role:manage".into()],
            ..Rule::default()
        }];
        assert_refused(
            by_system(&acme, Role { rules, ..a }),
            Code::Refused,
            "cannot carry",
        );
    }
}
