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

/// `catalogue` must hold the role already.
pub fn check_role(catalogue: &Catalogue, role: &Role) -> Result<()> {
    if BuiltinRole::named(&role.slug).is_some() && !is_visitor(role) {
        let message = format!(
            "\u{201c}{}\u{201d} is a built-in role and cannot be changed. Copy it instead.",
            role.slug
        );
        return Err(Error::refused(message).at("slug"));
    }
    check_named_roles(catalogue, role)?;
    check_permissions(catalogue, role)?;
    refuse_inheritance_loop(catalogue, role)
}

fn is_visitor(role: &Role) -> bool {
    role.slug == BuiltinRole::Visitor.slug()
}

/// No role inherits or assigns an admin's, or assigns one that is held without a grant.
fn check_named_roles(catalogue: &Catalogue, role: &Role) -> Result<()> {
    for slug in &role.inherits {
        if let Some(parent) = catalogue.role(slug)
            && parent.is_admin()
        {
            return Err(barred("inherits", "inherit", parent.slug()));
        }
    }
    for slug in &role.may_assign {
        if let Some(assigned) = catalogue.role(slug)
            && (assigned.is_admin() || assigned.is_implicit())
        {
            return Err(barred("may_assign", "assign", assigned.slug()));
        }
    }
    Ok(())
}

fn barred(field: &str, verb: &str, slug: &str) -> Error {
    let refusal = Error::refused(format!("No role may {verb} {slug}."));
    refusal.at(field).with("token", slug)
}

fn check_permissions(catalogue: &Catalogue, role: &Role) -> Result<()> {
    for name in role.rules.iter().flat_map(|rule| &rule.allow) {
        let Some(permission) = catalogue.permission(name) else {
            continue;
        };
        let Some(builtin) = catalogue.info(permission).builtin else {
            continue;
        };
        let why = if is_visitor(role) {
            "the visitor holds only applications' permissions"
        } else if builtin.is_reserved() {
            "it belongs to account admins and above"
        } else {
            continue;
        };
        let message = format!("This role cannot carry {}: {why}.", builtin.name());
        return Err(Error::refused(message)
            .at("rules")
            .with("token", builtin.name()));
    }
    Ok(())
}

fn refuse_inheritance_loop(catalogue: &Catalogue, role: &Role) -> Result<()> {
    let this = catalogue.find_role(&role.slug)?;
    for slug in &role.inherits {
        let Some(parent) = catalogue.role(slug) else {
            continue;
        };
        let way_back = parent
            .lineage
            .iter()
            .find(|(index, _)| *index == this.index);
        let Some((_, path)) = way_back else {
            continue;
        };
        let mut slugs = vec![catalogue.roles[this.index].slug()];
        for index in path {
            slugs.push(catalogue.roles[*index].slug());
        }
        let chain = slugs.join(" \u{2192} ");
        let refusal = Error::refused(format!("Roles cannot inherit in a loop: {chain}."));
        return Err(refusal.at("inherits").with("token", parent.slug()));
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
        for (role, scope) in [
            ("superadmin", None),
            ("owner", None),
            ("member", None),
            ("account_admin", Some(alpha)),
        ] {
            let grant = acme.new_grant(bo, role, scope);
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
        let looping = Role {
            inherits: vec!["b".into()],
            ..a.clone()
        };
        assert_refused(
            by_system(&acme, looping),
            Code::Refused,
            "a \u{2192} b \u{2192} a",
        );
        let assigning_owner = Role {
            may_assign: vec!["owner".into()],
            ..a.clone()
        };
        assert_refused(
            by_system(&acme, assigning_owner),
            Code::Refused,
            "No role may assign",
        );
        let rules = vec![Rule {
            allow: vec!["rolebook/role:manage".into()],
            ..Rule::default()
        }];
        let managing_roles = Role { rules, ..a };
        assert_refused(
            by_system(&acme, managing_roles),
            Code::Refused,
            "cannot carry",
        );
    }
}
