//! A rule group's members change in the same change as the fields that it reads.

use std::sync::Arc;

use super::{Change, Draft};
use crate::{
    Id, Result, Tenant,
    access::group_rule,
    records::{Giver, Givers, Group, GroupMember, Kind, Record},
};

impl Draft<'_> {
    /// Brings the rule groups up to date with the people and groups that were edited.
    pub(super) fn follow_rules(&mut self) -> Result<()> {
        let mut edited = std::mem::take(&mut self.edited_for_rules);
        edited.sort_unstable_by_key(|(_, id)| *id);
        edited.dedup_by_key(|(_, id)| *id);
        let (groups, people): (Vec<_>, Vec<_>) = edited
            .into_iter()
            .partition(|(kind, _)| *kind == Kind::Group);
        for (_, group) in groups {
            self.follow_rule_of(group)?;
        }
        if people.is_empty() {
            return Ok(());
        }
        let rule_groups = self.rule_groups();
        for (_, person) in people {
            for group in &rule_groups {
                self.place_by_rule(group, person)?;
            }
        }
        Ok(())
    }

    /// Of every organisation, since an address belongs to the account.
    fn rule_groups(&self) -> Vec<Arc<Group>> {
        let groups = self.after.tenants().flat_map(|tenant| tenant.groups.iter());
        let mut groups: Vec<_> = groups.filter(|group| group.has_rule()).cloned().collect();
        groups.sort_unstable_by_key(|group| group.id);
        groups
    }

    /// After a group was made, edited or removed.
    fn follow_rule_of(&mut self, id: Id) -> Result<()> {
        let Some(change) = self.changes.get(&(Kind::Group, id, None)) else {
            return Ok(());
        };
        let Some(last) = change.sides::<Group>().last() else {
            return Ok(());
        };
        let has_or_had_rule = change.sides::<Group>().any(Group::has_rule);
        let Some(tenant) = self.after.tenant(last.org_id).filter(|_| has_or_had_rule) else {
            return Ok(());
        };
        let mut group = last.clone();
        if change.after().is_none() {
            group.conditions.clear();
        }
        for person in candidates(&self.after, tenant, &group) {
            self.place_by_rule(&group, person)?;
        }
        Ok(())
    }

    fn place_by_rule(&mut self, group: &Group, person: Id) -> Result<()> {
        let Some(tenant) = self.after.tenant(group.org_id) else {
            return Ok(());
        };
        let subject = self.after.subject(tenant, person);
        if group_rule::is_met(&group.conditions, &subject) {
            self.give_place(group, person, Giver::Rule)
        } else if subject.index().groups.contains(&group.id) {
            self.withdraw_place(group, person, Giver::Rule)
        } else {
            Ok(())
        }
    }
}

/// Those who are in the group or meet its rule.
fn candidates(directory: &crate::Directory, tenant: &Tenant, group: &Group) -> Vec<Id> {
    let mut people: Vec<Id> = tenant.members_of(group.id).collect();
    for person in directory.members(tenant) {
        if group_rule::is_met(&group.conditions, &person) {
            people.push(person.id);
        }
    }
    people.sort_unstable();
    people.dedup();
    people
}

impl Change {
    /// The place, if this is nothing but a rule putting someone in a group or taking them out.
    pub fn place_by_rule(&self) -> Option<&GroupMember> {
        match self {
            Self::Created(Record::GroupMember(member))
            | Self::Removed(Record::GroupMember(member))
                if member.given_by == Givers::only(Giver::Rule) =>
            {
                Some(member)
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Actor,
        change::undo,
        fixture::{Acme, NOW, equals},
        records::Membership,
    };

    fn commit(acme: &mut Acme, edit: impl FnOnce(&mut Draft) -> Result<()>) -> Vec<Change> {
        let (changes, after) = acme.judge(&Actor::SYSTEM, edit).unwrap().into_parts();
        acme.directory = after;
        changes
    }

    #[test]
    fn a_mover_changes_groups_in_the_same_change_and_an_undo_moves_them_back() {
        let mut acme = Acme::new();
        let ida = acme.person("ida");
        let [sales, ops] = ["Sales", "Ops"].map(|name| acme.rule_group("department", name).id);
        let [in_sales, in_ops] =
            ["Sales", "Ops"].map(|name| acme.with_field(ida, "department", name));
        commit(&mut acme, |draft| draft.put(in_sales));
        assert_eq!(acme.tenant().groups_of(ida)[..], [sales]);

        let moved = commit(&mut acme, |draft| draft.put(in_ops));
        assert_eq!(
            (moved.len(), &acme.tenant().groups_of(ida)[..]),
            (3, &[ops][..])
        );

        commit(&mut acme, |draft| undo::plan(draft, &moved, NOW));
        assert_eq!(acme.tenant().groups_of(ida)[..], [sales]);
    }

    #[test]
    fn an_undo_goes_by_todays_rules() {
        let mut acme = Acme::new();
        let ida = acme.person("ida");
        let group = acme.rule_group("department", "Sales");
        acme.put(acme.with_field(ida, "department", "Ops"));
        let in_sales = acme.with_field(ida, "department", "Sales");
        let moved = commit(&mut acme, |draft| draft.put(in_sales));

        let conditions = vec![equals("department", "Ops")];
        commit(&mut acme, |draft| {
            draft.put(Group {
                conditions,
                ..group.clone()
            })
        });
        assert!(acme.tenant().groups_of(ida).is_empty());

        commit(&mut acme, |draft| undo::plan(draft, &moved, NOW));
        assert_eq!(acme.tenant().groups_of(ida)[..], [group.id]);
    }

    #[test]
    fn a_deleted_person_is_in_no_rule_group_until_restored() {
        let mut acme = Acme::new();
        let ida = acme.person("ida");
        let group = acme.rule_group("department", "Sales");
        let present = acme.with_field(ida, "department", "Sales");
        let deleted = Membership {
            deleted_at: Some(NOW),
            ..present.clone()
        };
        commit(&mut acme, |draft| draft.put(deleted));
        assert!(acme.tenant().groups_of(ida).is_empty());
        commit(&mut acme, |draft| draft.put(present));
        assert_eq!(acme.tenant().groups_of(ida)[..], [group.id]);
    }

    #[test]
    fn an_edit_that_is_taken_back_within_the_change_leaves_no_member() {
        let mut acme = Acme::new();
        let ida = acme.person("ida");
        acme.rule_group("department", "Sales");
        let (was, in_sales) = (
            acme.membership(ida),
            acme.with_field(ida, "department", "Sales"),
        );
        let changes = commit(&mut acme, |draft| {
            draft.put(in_sales)?;
            draft.apply_consequences()?;
            draft.put(was)
        });
        assert_eq!(changes, []);
    }
}
