//! One organisation's records in memory, and the indexes over them.

use std::{
    ops::Deref,
    sync::{Arc, LazyLock, OnceLock},
};

use imbl::OrdSet;

use super::{
    HeldGrant, HolderIndex,
    holder_index::GrantTerms,
    id_set::{Ids, toggle},
    links::Links,
    places::Places,
    shared_map::SharedMap,
    tables::OrganisationTables,
};
use crate::{
    Id, OrgId, ProjectId, SourceId, Text, Time, Zone,
    access::Catalogue,
    records::{Giver, Givers, HolderKind, Source, Subgroup, *},
    roster::RosterCache,
};

/// One organisation's part of the directory.
#[derive(Clone, Default)]
pub struct Tenant {
    pub org: Arc<Organisation>,
    pub zone: Zone,
    tables: OrganisationTables,
    pub links: Links,
    external_ids: SharedMap<Text, Id>,
    holders: SharedMap<Id, Arc<HolderIndex>>,
    /// Those of grants without an end or a reason, of which there are only so many kinds.
    terms: SharedMap<Arc<GrantTerms>, Arc<GrantTerms>>,
    group_members: Places,
    subgroups: Places,
    scheduled_starts: OrdSet<(Time, Id)>,
    scheduled_ends: OrdSet<(Time, Id)>,
    invitations_by_person: SharedMap<Id, Ids>,
    /// When each invitation expires whose invitee holds its access already.
    invitation_ends: OrdSet<(Time, Id)>,
    catalogue: OnceLock<Arc<Catalogue>>,
    pub(crate) roster: RosterCache,
}

impl Deref for Tenant {
    type Target = OrganisationTables;

    fn deref(&self) -> &OrganisationTables {
        &self.tables
    }
}

static EMPTY_HOLDER: LazyLock<HolderIndex> = LazyLock::new(HolderIndex::default);

fn due(times: &OrdSet<(Time, Id)>, now: Time) -> impl Iterator<Item = Id> {
    times
        .iter()
        .take_while(move |(at, _)| *at <= now)
        .map(|(_, id)| *id)
}

fn schedule(times: &mut OrdSet<(Time, Id)>, at: Option<Time>, id: Id, present: bool) {
    match at {
        Some(at) if present => drop(times.insert((at, id))),
        Some(at) => drop(times.remove(&(at, id))),
        None => {}
    }
}

impl Tenant {
    pub fn id(&self) -> OrgId {
        self.org.id
    }

    pub fn membership(&self, person: Id) -> Option<&Arc<Membership>> {
        self.holder(person).membership()
    }

    pub fn memberships(&self) -> impl Iterator<Item = &Arc<Membership>> {
        self.holders.values().filter_map(|index| index.membership())
    }

    /// At least as many as there are members.
    pub(crate) fn holder_count(&self) -> usize {
        self.holders.len()
    }

    /// Everyone who may have a membership, in the order in which they were made and, mostly, lie in
    /// memory.
    pub(crate) fn all_holders(&self) -> Vec<(Id, &HolderIndex)> {
        let mut all: Vec<_> = self
            .holders
            .iter()
            .map(|(id, index)| (*id, index.as_ref()))
            .collect();
        all.sort_unstable_by_key(|(id, _)| *id);
        all
    }

    pub fn with_external_id(&self, external_id: &str) -> Option<Id> {
        self.external_ids.get(external_id.trim()).copied()
    }

    #[inline]
    pub fn holder(&self, holder: Id) -> &HolderIndex {
        match self.holders.get(&holder) {
            Some(index) => index.as_ref(),
            None => LazyLock::force(&EMPTY_HOLDER),
        }
    }

    pub fn grants(&self) -> impl Iterator<Item = &HeldGrant> {
        self.holders.values().flat_map(|index| &index.grants)
    }

    /// The people directly in a group. [`Tenant::everyone_in`] has those of its subgroups too.
    pub fn members_of(&self, group: Id) -> impl Iterator<Item = Id> {
        self.group_members.within(group)
    }

    /// The groups directly in a group.
    pub fn subgroups_of(&self, group: Id) -> impl Iterator<Item = Id> {
        self.subgroups.within(group)
    }

    pub(super) fn has_subgroups(&self) -> bool {
        !self.subgroups.is_empty()
    }

    /// Who put a person or a group directly in `group`; `None` if they are not in it.
    pub fn givers_of_place(&self, group: Id, member: Id) -> Option<&Givers> {
        self.group_members
            .get(group, member)
            .or_else(|| self.subgroups.get(group, member))
    }

    /// The record of a person's or a group's place in `group`, as `given_by` would have it.
    pub fn place(&self, group_id: Id, member: Id, given_by: Givers) -> Record {
        let org_id = self.id();
        if self.groups.contains(member) || self.subgroups.get(group_id, member).is_some() {
            Record::from(Subgroup {
                subgroup_id: member,
                group_id,
                org_id,
                given_by,
            })
        } else {
            Record::from(GroupMember {
                person_id: member,
                group_id,
                org_id,
                given_by,
            })
        }
    }

    pub(crate) fn stored_place(&self, group: Id, member: Id) -> Option<Record> {
        Some(self.place(group, member, self.givers_of_place(group, member)?.clone()))
    }

    /// Those whose start has come and is not recorded yet.
    pub fn starts_due(&self, now: Time) -> impl Iterator<Item = Id> {
        due(&self.scheduled_starts, now)
    }

    /// Those whose scheduled offboarding has come and is not carried out yet.
    pub fn ends_due(&self, now: Time) -> impl Iterator<Item = Id> {
        due(&self.scheduled_ends, now)
    }

    /// In whatever state.
    pub fn invitations_to(&self, person: Id) -> impl Iterator<Item = &Arc<Invitation>> {
        self.invitations_by_person
            .get(&person)
            .into_iter()
            .flatten()
            .filter_map(|id| self.invitations.get(*id))
    }

    /// Those that have expired, and whose access is not taken back yet.
    pub fn invitations_due(&self, now: Time) -> impl Iterator<Item = &Arc<Invitation>> {
        due(&self.invitation_ends, now).filter_map(|id| self.invitations.get(id))
    }

    pub fn catalogue(&self) -> &Catalogue {
        self.catalogue.get_or_init(|| {
            Arc::new(Catalogue::compile(
                self.permissions.iter(),
                self.roles.iter(),
            ))
        })
    }

    pub fn is_archived(&self, project: ProjectId) -> bool {
        self.projects
            .get(project)
            .is_none_or(|project| project.archived)
    }

    /// "project", "site" or "environment".
    pub fn project_word(&self) -> &'static str {
        self.org.project_word.word()
    }

    /// Stores a record of a plain table, or with `keep` false removes it.
    pub(super) fn set_row(&mut self, record: &Record, keep: bool) {
        match record {
            Record::Permission(_) | Record::Role(_) => self.recompile(),
            Record::Project(project) => self.index_project(project, keep),
            Record::Invitation(invitation) => self.index_invitation(invitation, keep),
            _ => {}
        }
        self.tables.set(record, keep);
    }

    pub(super) fn set_organisation(&mut self, org: &Arc<Organisation>) {
        self.org = org.clone();
        // A name that was checked when it was set is in every later copy of the zone database.
        let zone = org
            .time_zone
            .as_deref()
            .and_then(|name| Zone::named(name).ok());
        self.zone = zone.unwrap_or_default();
        self.roster.discard();
    }

    pub(super) fn set_group_member(&mut self, member: &GroupMember, keep: bool) {
        let (group, person) = (member.group_id, member.person_id);
        toggle(&mut self.holder_mut(person).groups, group, keep);
        self.group_members
            .set(group, person, keep.then_some(&member.given_by));
    }

    pub(super) fn set_subgroup(&mut self, subgroup: &Subgroup, keep: bool) {
        let (outer, inner) = (subgroup.group_id, subgroup.subgroup_id);
        toggle(&mut self.holder_mut(inner).groups, outer, keep);
        self.subgroups
            .set(outer, inner, keep.then_some(&subgroup.given_by));
        self.roster.discard();
    }

    pub(super) fn set_account(&mut self, id: Id, account: Option<&Arc<Person>>) {
        let index = self.holder_mut(id);
        index.set_member(account.cloned(), index.membership().cloned());
    }

    pub(super) fn set_membership(
        &mut self,
        membership: &Arc<Membership>,
        account: Option<Arc<Person>>,
        keep: bool,
    ) {
        let person = membership.person_id;
        let new = keep.then(|| membership.clone());
        let old = self.holder_mut(person).set_member(account, new.clone());
        let old_external_id = old.as_ref().and_then(|old| old.external_id.clone());
        let new_external_id = new.as_ref().and_then(|new| new.external_id.clone());
        self.external_ids
            .rename(person, old_external_id, new_external_id);
        if let Some(old) = old {
            schedule(&mut self.scheduled_starts, old.starts_at, person, false);
            schedule(&mut self.scheduled_ends, old.ends_at, person, false);
        }
        if let Some(new) = new {
            schedule(&mut self.scheduled_starts, new.starts_at, person, true);
            schedule(&mut self.scheduled_ends, new.ends_at, person, true);
        }
    }

    /// Call it while the table still has the project as it was.
    fn index_project(&mut self, project: &Project, keep: bool) {
        if let Some(old) = self.projects.get(project.id).cloned() {
            toggle(
                &mut self.holder_mut(old.owner_id).owned_projects,
                old.id,
                false,
            );
            if old.archived != project.archived {
                self.roster.discard();
            }
        }
        if keep {
            toggle(
                &mut self.holder_mut(project.owner_id).owned_projects,
                project.id,
                true,
            );
        }
    }

    fn index_invitation(&mut self, invitation: &Invitation, keep: bool) {
        toggle(
            self.invitations_by_person.or_default(invitation.person_id),
            invitation.id,
            keep,
        );
        let end = (invitation.expires_at, invitation.id);
        if keep && invitation.provisional_grants().next().is_some() {
            self.invitation_ends.insert(end);
        } else {
            self.invitation_ends.remove(&end);
        }
    }

    pub(super) fn set_grant(&mut self, grant: &Grant, keep: bool) {
        let held = HeldGrant {
            id: grant.id,
            holder_id: grant.holder_id,
            terms: self.share(GrantTerms::of(grant)),
        };
        let grants = &mut self.holder_mut(grant.holder_id).grants;
        match (grants.binary_search_by_key(&grant.id, |held| held.id), keep) {
            (Ok(at), true) => grants[at] = held,
            (Ok(at), false) => {
                grants.remove(at);
            }
            (Err(at), true) => {
                grants.reserve_exact(1);
                grants.insert(at, held);
            }
            (Err(_), false) => {}
        }
        if grant.holder_kind == HolderKind::Group && self.roster.is_built() {
            self.roster.touch_all(self.everyone_in(grant.holder_id));
        }
    }

    fn share(&mut self, terms: GrantTerms) -> Arc<GrantTerms> {
        if let Some(same) = self.terms.get(&terms) {
            return same.clone();
        }
        let terms = Arc::new(terms);
        if terms.ends_at.is_none() && terms.reason.is_none() {
            self.terms.set(terms.clone(), Some(terms.clone()));
        }
        terms
    }

    fn holder_mut(&mut self, holder: Id) -> &mut HolderIndex {
        self.roster.touch(holder);
        Arc::make_mut(self.holders.or_default(holder))
    }

    fn recompile(&mut self) {
        self.catalogue = OnceLock::new();
        self.roster.discard();
    }

    /// A holder's membership, grants and places in groups; for a group, those of its members in it
    /// too.
    pub(crate) fn records_of_holder(&self, holder: Id) -> impl Iterator<Item = Record> {
        let index = self.holder(holder);
        let membership = index.membership().map(Record::from);
        let grants = index
            .grants
            .iter()
            .map(|grant| Record::from(grant.record()));
        let joined = index
            .groups
            .iter()
            .filter_map(move |group| self.stored_place(*group, holder));
        let members = self.members_of(holder).chain(self.subgroups_of(holder));
        let members = members.filter_map(move |member| self.stored_place(holder, member));
        let links = self.links.of(holder).iter().map(Record::from);
        membership
            .into_iter()
            .chain(grants)
            .chain(joined)
            .chain(members)
            .chain(links)
    }

    /// Each group with a person or a group that this giver has put in it.
    pub fn places_given_by(&self, giver: Giver) -> impl Iterator<Item = (Id, Id)> {
        let places = self.group_members.pairs().chain(self.subgroups.pairs());
        places.filter(move |(group, member)| {
            self.givers_of_place(*group, *member)
                .is_some_and(|by| by.contains(giver))
        })
    }

    /// The source of a SCIM client's bot or person, or of an SSO provider.
    pub fn source_of(&self, speaker: Id) -> Option<&Arc<Source>> {
        self.sources
            .iter()
            .find(|source| source.speaker_id == Some(speaker))
    }

    /// `name`, or that with the first number that makes it no source's.
    pub fn free_source_name(&self, name: &str) -> Text {
        let mut free = Text::new(name);
        let mut number = 1;
        while self.sources.named(&free).is_some() {
            number += 1;
            free = format!("{name}-{number}").into();
        }
        free
    }

    /// Every record that names a source.
    pub(crate) fn records_of_source(&self, id: SourceId) -> impl Iterator<Item = Record> {
        let source = Some(id);
        let grants = self.grants().filter(move |grant| grant.source_id == source);
        let places = self.places_given_by(Giver::Source(id));
        let groups = self
            .groups
            .iter()
            .filter(move |group| group.source_id == source);
        let questions = self
            .questions
            .iter()
            .filter(move |asked| asked.source_id == source);
        self.links
            .at(id)
            .map(Record::from)
            .chain(grants.map(|grant| grant.record().into()))
            .chain(places.filter_map(|(group, member)| self.stored_place(group, member)))
            .chain(groups.map(Record::from))
            .chain(questions.map(Record::from))
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = Record> {
        self.member_records().chain(self.records_besides_members())
    }

    pub(super) fn member_records(&self) -> impl Iterator<Item = Record> {
        let places = self.group_members.pairs().chain(self.subgroups.pairs());
        let group_members = places.filter_map(|(group, member)| self.stored_place(group, member));
        self.memberships()
            .map(Record::from)
            .chain(group_members)
            .chain(self.grants().map(|grant| grant.record().into()))
            .chain(self.links.iter().map(Record::from))
    }

    pub(super) fn records_besides_members(&self) -> impl Iterator<Item = Record> {
        std::iter::once(Record::from(&self.org)).chain(self.tables.records())
    }
}
