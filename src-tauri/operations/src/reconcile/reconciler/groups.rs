//! Taking groups, and the places in them.

use std::sync::Arc;

use foldhash::HashSet;
use rolebook_directory::{
    Draft, Error, Id, Result,
    access::BuiltinPermission,
    guards,
    records::{Giver, Group},
    text,
};

use super::{
    outcome::Item,
    pass::Pass,
    statement::{Claim, StatedGroup},
};
use crate::{access::groups, optional_text::edit_text};

impl Pass<'_, '_> {
    /// All of a group but the subgroups that join it, which may not exist yet.
    pub(super) fn take_group(&mut self, index: usize) -> Result<Id> {
        let stated = &self.statement.groups[index];
        let mut group = self.group_for(stated)?;
        edit_text(
            &mut group.description,
            "description",
            stated.description.as_deref(),
            1000,
        )?;
        edit_text(
            &mut group.external_id,
            "external_id",
            stated.external_id.as_deref(),
            256,
        )?;
        if let Some(conditions) = &stated.conditions {
            groups::set_rule(self.draft, &mut group, conditions)?;
        }
        self.draft.put(group.clone())?;
        if self.statement.whole.members {
            self.withdraw_unstated_members(&group, stated)?;
        }
        for &person in stated.people.iter().flatten() {
            if self
                .draft
                .tenant()?
                .givers_of_place(group.id, person)
                .is_none()
            {
                guards::require_not_deleted(self.draft, group.org_id, person)
                    .map_err(|error| error.at("members"))?;
            }
            self.draft.give_place(&group, person, self.giver())?;
        }
        Ok(group.id)
    }

    /// The stated group under its stated name, not yet put.
    fn group_for(&mut self, stated: &StatedGroup) -> Result<Group> {
        let id = match stated.claim {
            Claim::Is(id) | Claim::MayBe(id) => id,
            Claim::New => return self.new_group(&stated.name),
            Claim::Unknown => return Ok(Group::clone(&*self.group_called(&stated.name)?)),
        };
        let mut group = Group::clone(&*self.existing_group(&id.to_string())?);
        let name = text::group_name(&stated.name)?;
        if let Some(other) = group.source_id
            && Giver::Source(other) != self.giver()
            && name != group.name
        {
            let source = self.view.reference(other).name;
            return Err(Error::refused(format!(
                "This group's name comes from the source {source}."
            )));
        }
        group.name = name;
        Ok(group)
    }

    fn new_group(&mut self, name: &str) -> Result<Group> {
        let group = groups::new_group(self.draft, name)?;
        self.view.require(BuiltinPermission::GroupManage)?;
        Ok(Group {
            source_id: self.giver().source(),
            ..group
        })
    }

    /// The group with this name, which the actor must see, or else a new one.
    fn group_called(&mut self, name: &str) -> Result<Arc<Group>> {
        if let Some(known) = self.draft.tenant()?.groups.named(name) {
            if self.view.tenant.groups.contains(known.id) {
                self.view.find_group(name)?;
            }
            return Ok(known.clone());
        }
        let group = self.new_group(name)?;
        self.draft.put(group.clone())?;
        self.outcome.groups_created.push(group.name.to_string());
        Ok(Arc::new(group))
    }

    fn existing_group(&self, name_or_id: &str) -> Result<Arc<Group>> {
        match self.draft.tenant()?.groups.find(name_or_id) {
            Some(made_now) if !self.view.tenant.groups.contains(made_now.id) => {
                Ok(made_now.clone())
            }
            Some(known) if self.view.sees_group(known) => Ok(known.clone()),
            _ => self.view.find_group(name_or_id).cloned(),
        }
    }

    /// Deleted people, and those whom the actor cannot see, were never in the list, and stay.
    fn withdraw_unstated_members(&mut self, group: &Group, stated: &StatedGroup) -> Result<()> {
        let tenant = self.draft.tenant()?;
        let mut unstated = Vec::new();
        if let Some(people) = &stated.people {
            let people: HashSet<&Id> = people.iter().collect();
            let present = tenant
                .members_of(group.id)
                .filter(|id| self.view.subject(*id).deleted_at().is_none());
            unstated.extend(present.filter(|id| !people.contains(id)));
        }
        if let Some(names) = &stated.subgroups {
            let subgroups: HashSet<Id> = names
                .iter()
                .filter_map(|name| Some(tenant.groups.find(name)?.id))
                .collect();
            unstated.extend(
                tenant
                    .subgroups_of(group.id)
                    .filter(|id| !subgroups.contains(id)),
            );
        }
        unstated.retain(|id| self.view.sees_holder(*id));
        unstated.sort_unstable();
        for member in unstated {
            self.draft.withdraw_place(group, member, self.giver())?;
        }
        Ok(())
    }

    pub(super) fn take_nesting(&mut self, outer: usize, inner: usize) -> Result<Id> {
        let stated = &self.statement.groups[outer];
        let name = stated
            .subgroups
            .iter()
            .flatten()
            .nth(inner)
            .map_or("", String::as_str);
        let outer = self.existing_group(&stated.name)?;
        let inner = self
            .existing_group(name)
            .map_err(|error| error.with("token", name))?;
        if outer.has_rule() {
            return Err(guards::rule_decides(&outer));
        }
        guards::refuse_loop(self.draft, inner.id, outer.id)
            .map_err(|error| error.with("token", name))?;
        self.draft.give_place(&outer, inner.id, self.giver())?;
        Ok(outer.id)
    }

    pub(super) fn take_groups_of(&mut self, person: Id, index: usize) -> Result<()> {
        let mut wanted = Vec::new();
        for name in &self.statement.people[index].groups {
            let group = self.group_called(name)?;
            let is_in = self
                .draft
                .tenant()?
                .holder(person)
                .groups
                .contains(&group.id);
            if group.has_rule() && !is_in {
                self.notice(Item::Person(index), guards::rule_decides(&group).message);
            } else if !is_in || (self.source.is_some() && !group.has_rule()) {
                // A plain file that repeats what a source gave does not take it over.
                self.draft.give_place(&group, person, self.giver())?;
            }
            wanted.push(group.id);
        }
        if self.statement.whole.groups_of_people {
            self.withdraw_groups_of(person, &wanted)?;
        }
        Ok(())
    }

    /// Takes the person out of the groups that the source put them in, but for `wanted`.
    pub(super) fn withdraw_groups_of(&mut self, person: Id, wanted: &[Id]) -> Result<()> {
        let tenant = self.draft.tenant()?;
        let others = tenant
            .holder(person)
            .groups
            .iter()
            .filter(|id| !wanted.contains(id));
        let others: Vec<Arc<Group>> = others
            .filter_map(|id| tenant.groups.get(*id).cloned())
            .collect();
        for group in others {
            self.draft.withdraw_place(&group, person, self.giver())?;
        }
        Ok(())
    }
}

/// Takes back all that a giver said of a group. Its own goes, unless others have put someone in
/// it or it in another; it is then the admins'.
pub fn withdraw_group(draft: &mut Draft, group: &Group, giver: Giver) -> Result<()> {
    withdraw_members(draft, group, giver)?;
    if Giver::from(group.source_id) != giver {
        return Ok(());
    }
    let tenant = draft.tenant()?;
    let mut has_members = false;
    for member in groups::direct_members(tenant, group.id) {
        has_members |= !group.has_rule() && draft.subject(member)?.deleted_at().is_none();
    }
    let mut places = tenant
        .holder(group.id)
        .groups
        .iter()
        .filter_map(|outer| tenant.givers_of_place(*outer, group.id));
    let nested_by_a_source = places.any(|by| by.sources().any(|id| Giver::Source(id) != giver));
    if has_members || nested_by_a_source {
        return draft.edit(group, |group| group.source_id = None);
    }
    groups::delete_one(draft, group)
}

fn withdraw_members(draft: &mut Draft, group: &Group, giver: Giver) -> Result<()> {
    for member in groups::direct_members(draft.tenant()?, group.id) {
        draft.withdraw_place(group, member, giver)?;
    }
    Ok(())
}

/// Withdraws the groups that are not among `stated`.
pub(super) fn withdraw_unstated(
    draft: &mut Draft,
    stated: &HashSet<Id>,
    giver: Giver,
) -> Result<()> {
    let tenant = draft.tenant()?.clone();
    let mut unstated: Vec<_> = tenant
        .groups
        .iter()
        .filter(|group| !stated.contains(&group.id))
        .collect();
    unstated.sort_unstable_by_key(|group| group.id);
    for group in unstated {
        if giver == Giver::Hand {
            withdraw_group(draft, group, giver)?;
            continue;
        }
        // A file's groups stay, with the roles that admins gave them. Its people say themselves
        // which they are in.
        for subgroup in tenant.subgroups_of(group.id) {
            draft.withdraw_place(group, subgroup, giver)?;
        }
    }
    Ok(())
}
