//! Groups within groups: all that lie above a holder, and everyone below a group.
//!
//! A draft is walked before the guards have refused its loops, so no walk relies on their absence.

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::{HolderIndex, Tenant};
use crate::Id;

/// Few enough, as a rule, for a decision to need no allocation.
pub type GroupIds = SmallVec<[Id; 8]>;

/// Up to this many groups, looking through the list is quicker than hashing.
const MAX_SCANNED: usize = 32;

/// `start` and all that `next` leads to from there, each once and the nearest first.
fn closure<I: Iterator<Item = Id>>(start: &[Id], next: impl Fn(Id) -> I) -> GroupIds {
    let mut found = GroupIds::from_slice(start);
    let mut seen: Option<HashSet<Id>> = None;
    let mut at = 0;
    while let Some(&group) = found.get(at) {
        for id in next(group) {
            let is_new = if found.len() < MAX_SCANNED {
                !found.contains(&id)
            } else {
                seen.get_or_insert_with(|| found.iter().copied().collect())
                    .insert(id)
            };
            if is_new {
                found.push(id);
            }
        }
        at += 1;
    }
    found
}

impl Tenant {
    /// Every group that a person or a group is in, at any depth, the nearest first.
    pub fn groups_of(&self, holder: Id) -> GroupIds {
        self.groups_above(self.holder(holder))
    }

    #[inline]
    pub(crate) fn groups_above(&self, holder: &HolderIndex) -> GroupIds {
        if !self.has_subgroups() {
            return GroupIds::from_slice(&holder.groups);
        }
        closure(&holder.groups, |group| {
            self.holder(group).groups.iter().copied()
        })
    }

    /// The group itself, and every group that it is in.
    pub fn with_groups_above(&self, group: Id) -> GroupIds {
        closure(&[group], |group| self.holder(group).groups.iter().copied())
    }

    /// The people in a group, at any depth, each once and in no particular order.
    pub fn everyone_in(&self, group: Id) -> Vec<Id> {
        let groups = closure(&[group], |group| self.subgroups_of(group));
        let mut people = Vec::new();
        for group in &groups {
            people.extend(self.members_of(*group));
        }
        if groups.len() > 1 {
            people.sort_unstable();
            people.dedup();
        }
        people
    }

    /// The shortest way by which a holder is in `group`: from one that they are directly in, up to
    /// that group. Empty if they are not in it.
    pub fn way_into(&self, holder: Id, group: Id) -> Vec<Id> {
        let mut reached_from: HashMap<Id, Id> = HashMap::default();
        for below in [holder].into_iter().chain(self.groups_of(holder)) {
            for above in &self.holder(below).groups {
                reached_from.entry(*above).or_insert(below);
            }
        }
        let mut way = Vec::new();
        let mut step = group;
        while let Some(&below) = reached_from.get(&step) {
            way.push(step);
            if below == holder {
                break;
            }
            step = below;
        }
        way.reverse();
        way
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::Acme;

    #[test]
    fn someone_who_is_in_a_group_by_two_ways_is_in_it_once() {
        let mut acme = Acme::new();
        let ida = acme.person("ida");
        let [left, right] = ["left", "right"].map(|name| acme.group(name, &[ida]));
        let [middle, top] = ["middle", "top"].map(|name| acme.group(name, &[]));
        for (inner, outer) in [(left, middle), (middle, top), (right, top)] {
            acme.nest(inner, outer);
        }
        let tenant = acme.tenant();
        assert_eq!(tenant.groups_of(ida)[..], [left, right, middle, top]);
        assert_eq!(tenant.everyone_in(top), [ida]);
        assert_eq!(tenant.way_into(ida, top), [right, top]);
        assert_eq!(tenant.way_into(top, left), []);
    }

    #[test]
    fn a_grant_reaches_down_any_depth() {
        let mut acme = Acme::new();
        let ida = acme.person("ida");
        let mut inner = acme.group("0", &[ida]);
        for level in 1..2000 {
            let outer = acme.group(&level.to_string(), &[]);
            acme.nest(inner, outer);
            inner = outer;
        }
        acme.grant(inner, "account_admin", None);
        assert!(acme.subject(ida).is_admin(crate::fixture::NOW));
        assert_eq!(acme.tenant().way_into(ida, inner).len(), 2000);
    }
}
