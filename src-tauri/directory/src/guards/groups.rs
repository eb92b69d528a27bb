//! A place in a group counts as every role that comes with it, and groups form no loop.

use super::requirements::{not_visible, require, require_may_give};
use crate::{
    Change, Draft, Error, Id, Result, Tenant, View,
    access::BuiltinPermission,
    records::{Giver, Givers, Group, GroupMember, Subgroup},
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

/// A rule chooses people whatever their other fields, and tells who has which values. So setting
/// one takes the right to read those fields of everyone, and to give the group's roles to anyone.
pub(super) fn check_group(draft: &Draft, view: &View, change: &Change) -> Result<()> {
    let keeps_rule =
        matches!(change, Change::Updated(..)) && !change.differs(|group: &Group| &group.conditions);
    for group in change.sides::<Group>() {
        require(view, BuiltinPermission::GroupManage, None, group)?;
        if group.has_rule() && !keeps_rule {
            view.require_reads_of_everyone(group.reads())?;
            require_may_give_roles_of(draft, view, group.id, None).map_err(explain_group_roles)?;
        }
    }
    Ok(())
}

/// Editing a field so that someone joins or leaves a rule group gives or removes its roles.
pub(super) fn check_place_by_rule(draft: &Draft, member: &GroupMember, joins: bool) -> Result<()> {
    if draft.own_account {
        return if joins {
            refuse_own_gain(draft, member)
        } else {
            Ok(())
        };
    }
    if draft.cx.is_superadmin() {
        return Ok(());
    }
    let view = draft.cx.view_of(member.org_id)?;
    let outcome = require_may_give_roles_of(draft, &view, member.group_id, Some(member.person_id));
    outcome.map_err(|mut error| {
        let group = view.reference(member.group_id).name;
        error.message = format!(
            "A rule makes this change who is in {group}, which gives or removes its roles. {}",
            error.message
        );
        error
    })
}

fn refuse_own_gain(draft: &Draft, member: &GroupMember) -> Result<()> {
    if let Some(tenant) = draft.after.tenant(member.org_id)
        && draft
            .after
            .subject(tenant, member.group_id)
            .unexpired(draft.now())
            .any(|holding| holding.grant().is_some())
    {
        return Err(Error::refused(
            "You would gain access through this change, since a group's rule reads it. An admin \
             has to make it.",
        ));
    }
    Ok(())
}

/// A rule group has no members but those of its rule.
pub(super) fn require_only_by_rule(
    tenant: &Tenant,
    group: Id,
    members: impl IntoIterator<Item = Id>,
) -> Result<()> {
    let Some(group) = tenant.groups.get(group).filter(|group| group.has_rule()) else {
        return Ok(());
    };
    let by_rule = Givers::only(Giver::Rule);
    if members
        .into_iter()
        .all(|member| tenant.givers_of_place(group.id, member) == Some(&by_rule))
    {
        return Ok(());
    }
    Err(rule_decides(group))
}

pub fn rule_decides(group: &Group) -> Error {
    Error::refused(format!(
        "{} is a rule group: its members are those who meet its rule, and no others. Change the \
         rule, or their fields.",
        group.name
    ))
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
        fixture::{Acme, assert_refused, equals},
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
    fn editing_a_field_counts_as_giving_the_roles_of_a_rule_group_that_it_fills() {
        let mut acme = Acme::new();
        let (desk, ida) = (delegate(&mut acme), acme.person("ida"));
        let (it, admins) = (
            acme.rule_group("department", "IT"),
            acme.group("admins", &[]),
        );
        acme.nest(it.id, admins);
        acme.grant(admins, "account_admin", None);
        let moved = |department| acme.with_field(ida, "department", department);
        assert_refused(
            acme.putting(desk, moved("IT")),
            Code::Forbidden,
            "A rule makes this change who is in IT",
        );
        assert!(acme.putting(desk, moved("Sales")).is_ok());
        assert!(acme.putting(acme.owner, moved("IT")).is_ok());

        let conditions = vec![equals("department", "Nobody's yet")];
        assert_refused(
            acme.putting(desk, Group { conditions, ..it }),
            Code::Forbidden,
            "gives or removes its roles",
        );
    }

    #[test]
    fn nobody_is_put_in_a_rule_group_by_hand() {
        let mut acme = Acme::new();
        let (ida, other) = (acme.person("ida"), acme.group("other", &[]));
        let sales = acme.rule_group("department", "Sales").id;
        assert_refused(
            acme.putting(acme.owner, member(&acme, ida, sales)),
            Code::Refused,
            "is a rule group",
        );
        assert_refused(
            acme.putting(acme.owner, acme.subgroup(other, sales)),
            Code::Refused,
            "is a rule group",
        );
    }

    #[test]
    fn nobody_gains_access_by_changing_their_own_address() {
        let mut acme = Acme::new();
        let ida = acme.person("ida");
        let group = acme.rule_group("email", "boss@example.test");
        acme.grant(group.id, "account_admin", None);
        let outcome = acme.judge(&acme.actor(ida), |draft| {
            draft.act_on_own_account();
            draft.edit(&acme.account(ida), |me| {
                me.email = Some("boss@example.test".into())
            })
        });
        assert_refused(outcome, Code::Refused, "You would gain access");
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
