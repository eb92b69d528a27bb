//! A place in a group counts as every role that comes with it, and groups form no loop.

use super::requirements::{not_visible, require, require_may_give};
use crate::{
    Draft, Error, Id, Result, View,
    access::BuiltinPermission,
    records::{GroupMember, Subgroup},
};

pub(super) fn check_member(draft: &Draft, view: &View, member: &GroupMember) -> Result<()> {
    require_may_manage(draft, view, member.group_id)?;
    let person = view.subject(member.person_id);
    if person.person.is_some() && view.visibility_or_self(&person).is_none() && !view.is_admin() {
        return Err(not_visible());
    }
    require_may_give_roles_of(draft, view, member.group_id, Some(member.person_id))
        .map_err(explain_group_roles)
}

pub(super) fn check_subgroup(draft: &Draft, view: &View, place: &Subgroup) -> Result<()> {
    require_may_manage(draft, view, place.group_id)?;
    if let Some(inner) = view.tenant.groups.get(place.subgroup_id)
        && !view.sees_group(inner)
    {
        return Err(Error::forbidden(
            "This change concerns a group that you cannot see.",
        ));
    }
    // It stands for people of any kind, so a right that is filtered to some does not suffice.
    require_may_give_roles_of(draft, view, place.group_id, None).map_err(explain_group_roles)
}

fn require_may_manage(draft: &Draft, view: &View, group: Id) -> Result<()> {
    let permission = BuiltinPermission::GroupManage;
    match view
        .tenant
        .groups
        .get(group)
        .or(draft.tenant()?.groups.get(group))
    {
        Some(group) => require(view, permission, None, &**group),
        None => require(view, permission, None, &()),
    }
}

/// Those of the group and of all that lie above it, before the change and after.
fn require_may_give_roles_of(
    draft: &Draft,
    view: &View,
    group: Id,
    person: Option<Id>,
) -> Result<()> {
    if view.is_admin() {
        return Ok(());
    }
    for tenant in [view.tenant, draft.tenant()?] {
        for holder in tenant.with_groups_above(group) {
            for grant in &tenant.holder(holder).grants {
                if grant.is_live(view.now) {
                    require_may_give(draft, view, &grant.role, grant.project_id, person)?;
                }
            }
        }
    }
    Ok(())
}

fn explain_group_roles(mut error: Error) -> Error {
    error.message = format!(
        "Changing this group's members gives or removes its roles. {}",
        error.message
    );
    error
}

/// Refuses to put `inner` in `outer` if that is, or lies within, `inner`.
pub fn refuse_loop(draft: &Draft, inner: Id, outer: Id) -> Result<()> {
    let tenant = draft.tenant()?;
    if !tenant.with_groups_above(outer).contains(&inner) {
        return Ok(());
    }
    let mut way = vec![inner, outer];
    if inner != outer {
        way.extend(tenant.way_into(outer, inner));
    }
    let view = draft.cx_after().view()?;
    let names: Vec<String> = way.into_iter().map(|id| view.reference(id).name).collect();
    Err(Error::refused(format!(
        "Groups cannot nest in a loop: {}.",
        names.join(" \u{2192} ")
    )))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Code,
        fixture::{Acme, assert_refused},
    };

    fn member(acme: &Acme, person_id: Id, group_id: Id) -> GroupMember {
        GroupMember {
            person_id,
            group_id,
            org_id: acme.org,
            ..GroupMember::default()
        }
    }

    /// Someone who manages groups, and can give no role.
    fn delegate(acme: &mut Acme) -> Id {
        acme.role("desk", &["user:read", "user:update", "group:manage"]);
        acme.holder_of("desk")
    }

    #[test]
    fn a_loop_is_refused_and_named() {
        let mut acme = Acme::new();
        let [a, b, c] = ["A", "B", "C"].map(|name| acme.group(name, &[]));
        acme.nest(a, b);
        acme.nest(b, c);
        assert_refused(
            acme.putting(acme.owner, acme.subgroup(c, a)),
            Code::Refused,
            "C → A → B → C",
        );
        assert_refused(
            acme.putting(acme.owner, acme.subgroup(a, a)),
            Code::Refused,
            "A → A.",
        );
        assert!(acme.putting(acme.owner, acme.subgroup(a, c)).is_ok());
    }

    #[test]
    fn a_place_counts_as_every_role_above_it() {
        let mut acme = Acme::new();
        let (desk, ida) = (delegate(&mut acme), acme.person("ida"));
        let [inner, admins, other] = ["inner", "admins", "other"].map(|name| acme.group(name, &[]));
        acme.nest(inner, admins);
        assert!(acme.putting(desk, member(&acme, ida, inner)).is_ok());

        acme.grant(admins, "account_admin", None);
        let words = "gives or removes its roles";
        assert_refused(
            acme.putting(desk, member(&acme, ida, inner)),
            Code::Forbidden,
            words,
        );
        assert_refused(
            acme.putting(desk, acme.subgroup(other, inner)),
            Code::Forbidden,
            words,
        );
        assert_refused(
            acme.removing(&acme.actor(desk), acme.subgroup(inner, admins)),
            Code::Forbidden,
            words,
        );
        assert!(acme.putting(desk, acme.subgroup(inner, other)).is_ok());
    }
}
