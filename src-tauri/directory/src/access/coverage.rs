//! Whether one body of access takes in another.

use super::{CompiledRole, CompiledRule, Holding, Subject, filter};
use crate::{access::PermissionIndex, records::Condition};

/// A rule as it stands for one holder.
pub(super) struct ResolvedRule<'a> {
    filter: Vec<Condition>,
    hide: &'a [String],
}

impl<'a> ResolvedRule<'a> {
    pub(super) fn all(
        roles: &[&'a CompiledRole],
        permission: Option<PermissionIndex>,
        holder: &Subject,
    ) -> Vec<Self> {
        let resolve = |rule: &'a CompiledRule| {
            Some(Self {
                filter: filter::resolve(&rule.filter, holder)?,
                hide: &rule.hide,
            })
        };
        let Some(permission) = permission else {
            return Vec::new();
        };
        roles
            .iter()
            .flat_map(|role| role.rules_for(permission))
            .filter_map(resolve)
            .collect()
    }

    pub(super) fn is_plain(&self) -> bool {
        self.filter.is_empty() && self.hide.is_empty()
    }

    /// Whether `rules` allow every record that this rule does, and show every field that it shows.
    pub(super) fn is_within(&self, rules: &[Self]) -> bool {
        let wider: Vec<_> = rules
            .iter()
            .filter(|rule| rule.filter.iter().all(|c| self.filter.contains(c)))
            .collect();
        let hidden_by_all = |field: &&String| wider.iter().all(|rule| rule.hide.contains(field));
        wider.first().is_some_and(|first| {
            first
                .hide
                .iter()
                .filter(hidden_by_all)
                .all(|field| self.hide.contains(field))
        })
    }
}

fn holds_settings(held: &[&CompiledRole], role: &CompiledRole) -> bool {
    role.may_assign
        .iter()
        .all(|slug| held.iter().any(|own| own.may_assign.contains(slug)))
        && role
            .approver_for
            .iter()
            .all(|slug| held.iter().any(|own| own.approver_for.contains(slug)))
        && (!role.can_request || held.iter().any(|own| own.can_request))
        && (!role.can_approve || held.iter().any(|own| own.can_approve))
}

/// Whether `held` has all of `role`, unfiltered and unhidden, with its approval settings and
/// `may_assign`.
pub(crate) fn holds_role(held: &[&CompiledRole], role: &CompiledRole) -> bool {
    let plainly = |permission| {
        held.iter()
            .flat_map(|own| own.rules_for(permission))
            .any(|rule| rule.filter.is_empty() && rule.hide.is_empty())
    };
    held.iter().any(|own| own.is_admin())
        || (!role.is_admin() && role.permissions().all(plainly) && holds_settings(held, role))
}

/// Whether one state of a person holds all that another does, in the same places and for as long.
pub(crate) fn holds_as_much(one: (&Subject, &[Holding]), other: (&Subject, &[Holding])) -> bool {
    // By place, since someone may hold a role on each of thousands of projects.
    let mut by_place = foldhash::HashMap::<_, Vec<_>>::default();
    one.1
        .iter()
        .for_each(|held| by_place.entry(held.project).or_default().push(held));
    other.1.iter().all(|wanted| {
        let places = [None].into_iter().chain(wanted.project.map(Some));
        let spanning = places.filter_map(|place| by_place.get(&place)).flatten();
        let lasting = spanning.filter(|held| held.ends_at() >= wanted.ends_at());
        let held: Vec<_> = lasting.map(|held| held.role).collect();
        let has = |permission: PermissionIndex| {
            let name = &other.0.tenant.catalogue().info(permission).name;
            let rules = ResolvedRule::all(&held, one.0.tenant.catalogue().permission(name), one.0);
            ResolvedRule::all(&[wanted.role], Some(permission), other.0)
                .iter()
                .all(|rule| rule.is_within(&rules))
        };
        held.iter().any(|role| role.is_admin())
            || (!wanted.role.is_admin()
                && wanted.role.permissions().all(has)
                && holds_settings(&held, wanted.role))
    })
}
