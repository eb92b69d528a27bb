//! Whether one body of access takes in another.

use foldhash::HashMap;

use super::{CompiledRole, Holding, Subject, filter};
use crate::{ProjectId, access::PermissionIndex, records::Condition};

/// A rule as it stands for one holder.
pub(super) struct ResolvedRule<'a> {
    filter: Vec<Condition>,
    hide: &'a [String],
}

impl<'a> ResolvedRule<'a> {
    /// The rules of `roles` for one permission, without those that can match nothing.
    pub(super) fn all(
        roles: &[&'a CompiledRole],
        permission: Option<PermissionIndex>,
        holder: &Subject,
    ) -> Vec<Self> {
        let mut resolved = Vec::new();
        let Some(permission) = permission else {
            return resolved;
        };
        for &role in roles {
            for rule in role.rules_for(permission) {
                if let Some(filter) = filter::resolve(&rule.filter, holder) {
                    resolved.push(Self {
                        filter,
                        hide: &rule.hide,
                    });
                }
            }
        }
        resolved
    }

    pub(super) fn is_plain(&self) -> bool {
        self.filter.is_empty() && self.hide.is_empty()
    }

    /// Whether `rules` allow every record that this rule does, and show every field that it shows.
    pub(super) fn is_within(&self, rules: &[Self]) -> bool {
        let wider: Vec<_> = rules
            .iter()
            .filter(|rule| rule.matches_all_of(self))
            .collect();
        let Some(first) = wider.first() else {
            return false;
        };
        for field in first.hide {
            let hidden_by_all = wider.iter().all(|rule| rule.hide.contains(field));
            if hidden_by_all && !self.hide.contains(field) {
                return false;
            }
        }
        true
    }

    /// Whether `other` has each of this rule's conditions, and so matches no further record.
    fn matches_all_of(&self, other: &Self) -> bool {
        self.filter
            .iter()
            .all(|condition| other.filter.contains(condition))
    }
}

/// Whether `held` may appoint, request and approve all that `role` may.
fn holds_settings(held: &[&CompiledRole], role: &CompiledRole) -> bool {
    for slug in &role.may_assign {
        if !held.iter().any(|own| own.may_assign.contains(slug)) {
            return false;
        }
    }
    for slug in &role.approver_for {
        if !held.iter().any(|own| own.approver_for.contains(slug)) {
            return false;
        }
    }
    (!role.can_request || held.iter().any(|own| own.can_request))
        && (!role.can_approve || held.iter().any(|own| own.can_approve))
}

/// Whether `held` has all of `role`, unfiltered and unhidden, with its approval settings and
/// `may_assign`.
pub(crate) fn holds_role(held: &[&CompiledRole], role: &CompiledRole) -> bool {
    if held.iter().any(|own| own.is_admin()) {
        return true;
    }
    if role.is_admin() {
        return false;
    }
    for permission in role.permissions() {
        if !held.iter().any(|own| own.allows_plainly(permission)) {
            return false;
        }
    }
    holds_settings(held, role)
}

/// Whether one state of a person holds all that another does, in the same scopes and for as long.
pub(crate) fn holds_as_much(
    (one, held): (&Subject, &[Holding]),
    (other, wanted): (&Subject, &[Holding]),
) -> bool {
    // By scope, since someone may hold a role on each of thousands of projects.
    let mut by_scope: HashMap<Option<ProjectId>, Vec<&Holding>> = HashMap::default();
    for holding in held {
        by_scope.entry(holding.project).or_default().push(holding);
    }
    for wanted in wanted {
        let mut roles = Vec::new();
        for scope in [None].into_iter().chain(wanted.project.map(Some)) {
            for holding in by_scope.get(&scope).into_iter().flatten() {
                if holding.ends_at() >= wanted.ends_at() {
                    roles.push(holding.role);
                }
            }
        }
        if !roles_cover(one, &roles, other, wanted.role) {
            return false;
        }
    }
    true
}

/// Whether `held` gives `one` all that `wanted` gives `other`.
fn roles_cover(
    one: &Subject,
    held: &[&CompiledRole],
    other: &Subject,
    wanted: &CompiledRole,
) -> bool {
    if held.iter().any(|role| role.is_admin()) {
        return true;
    }
    if wanted.is_admin() {
        return false;
    }
    for permission in wanted.permissions() {
        // The two states may number their permissions differently.
        let name = &other.tenant.catalogue().info(permission).name;
        let rules = ResolvedRule::all(held, one.tenant.catalogue().permission(name), one);
        let wanted_rules = ResolvedRule::all(&[wanted], Some(permission), other);
        if !wanted_rules.iter().all(|rule| rule.is_within(&rules)) {
            return false;
        }
    }
    holds_settings(held, wanted)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Acme;

    #[test]
    fn an_editor_holds_the_viewers_role_but_not_the_other_way_round() {
        let acme = Acme::new();
        let editor = acme.tenant().catalogue().role("project_editor").unwrap();
        let viewer = acme.tenant().catalogue().role("project_viewer").unwrap();
        assert!(holds_role(&[editor], viewer));
        assert!(!holds_role(&[viewer], editor));
    }

    #[test]
    fn a_rule_that_hides_a_field_is_within_a_plain_one() {
        let hide = ["phone".to_owned()];
        let hiding = [ResolvedRule {
            filter: Vec::new(),
            hide: &hide,
        }];
        let plain = [ResolvedRule {
            filter: Vec::new(),
            hide: &[],
        }];
        assert!(hiding[0].is_within(&plain));
        assert!(!plain[0].is_within(&hiding));
        assert!(!hiding[0].is_within(&[]));
    }

    #[test]
    fn a_role_on_the_organisation_covers_the_same_on_one_project() {
        let mut acme = Acme::new();
        let berlin = acme.project("berlin");
        let wide = acme.holder_of("project_viewer");
        let narrow = acme.person("ana");
        acme.grant(narrow, "project_viewer", Some(berlin));
        let wide = acme.subject(wide);
        let narrow = acme.subject(narrow);
        let everywhere: Vec<_> = wide.holdings().collect();
        let in_berlin: Vec<_> = narrow.holdings().collect();
        assert!(holds_as_much((&wide, &everywhere), (&narrow, &in_berlin)));
        assert!(!holds_as_much((&narrow, &in_berlin), (&wide, &everywhere)));
    }
}
