//! The whole install in memory: its accounts, and each organisation.

use std::{collections::BTreeMap, ops::Deref, sync::Arc};

use super::{
    id_set::{Ids, toggle},
    namesakes,
    shared_map::SharedMap,
    table::Set,
    tables::{InstallTables, Storage},
    tenant::Tenant,
};
use crate::{Change, Id, OrgId, Text, Time, id::TypedId, records::*, text::fold};

#[derive(Clone, Default)]
pub struct Directory {
    /// The number of the last history entry that this state reflects.
    pub revision: u64,
    tables: InstallTables,
    settings: Option<Arc<Settings>>,
    people: SharedMap<Id, Arc<Person>>,
    /// Addresses and usernames share one namespace, since either signs in.
    logins: SharedMap<Text, Ids>,
    /// The folded logins that several accounts have.
    shared_logins: Set<Text>,
    identities: SharedMap<(Text, Text), Arc<Identity>>,
    superadmins: Ids,
    tenants: Arc<BTreeMap<OrgId, Arc<Tenant>>>,
    /// When a person last signed in or a key was last used. Not part of history.
    last_used: SharedMap<Id, Time>,
}

impl Deref for Directory {
    type Target = InstallTables;

    fn deref(&self) -> &InstallTables {
        &self.tables
    }
}

impl Directory {
    pub fn person(&self, id: Id) -> Option<&Arc<Person>> {
        self.people.get(&id)
    }

    pub fn people(&self) -> impl Iterator<Item = &Arc<Person>> {
        self.people.values()
    }

    pub fn head_count(&self) -> usize {
        self.people.len()
    }

    /// By e-mail or username.
    pub fn with_login(&self, login: &str) -> Option<&Arc<Person>> {
        self.person(self.id_with_login(login)?)
    }

    pub(crate) fn id_with_login(&self, login: &str) -> Option<Id> {
        namesakes::choose(self.logins.get(&fold(login))?, login, |id| {
            self.person(id)
                .into_iter()
                .flat_map(|person| person.logins())
        })
    }

    /// The accounts whose address or username compares equal to another account's.
    pub fn lookalike_accounts(&self) -> Vec<Id> {
        let mut ids = Vec::new();
        for login in &self.shared_logins {
            ids.extend(self.logins.get(login).into_iter().flatten());
        }
        ids
    }

    /// By e-mail, username or id.
    pub fn account(&self, who: &str) -> Option<&Arc<Person>> {
        Id::parse(who)
            .and_then(|id| self.person(id))
            .or_else(|| self.with_login(who))
    }

    pub fn identity(&self, issuer: &str, subject: &str) -> Option<&Arc<Identity>> {
        self.identities.get(&(issuer.into(), subject.into()))
    }

    pub fn identities(&self) -> impl Iterator<Item = &Arc<Identity>> {
        self.identities.values()
    }

    pub fn identities_of(&self, person: Id) -> impl Iterator<Item = &Arc<Identity>> {
        self.identities
            .values()
            .filter(move |identity| identity.person_id == person)
    }

    pub fn superadmins(&self) -> impl Iterator<Item = &Arc<Person>> {
        self.superadmins.iter().filter_map(|id| self.person(*id))
    }

    pub fn settings(&self) -> Arc<Settings> {
        self.settings.clone().unwrap_or_default()
    }

    pub fn tenant(&self, org: OrgId) -> Option<&Tenant> {
        self.tenants.get(&org).map(Arc::as_ref)
    }

    pub fn tenants(&self) -> impl ExactSizeIterator<Item = &Tenant> {
        self.tenants.values().map(Arc::as_ref)
    }

    /// By slug or id.
    pub fn find_tenant(&self, reference: &str) -> Option<&Tenant> {
        let slug = fold(reference);
        Id::parse(reference)
            .and_then(|id| self.tenant(OrgId::from_id(id)))
            .or_else(|| self.tenants().find(|t| fold(&t.org.slug) == slug))
    }

    /// The organisations in which a person has a membership, in whatever state.
    pub fn tenants_of(&self, person: Id) -> impl Iterator<Item = &Tenant> {
        self.tenants()
            .filter(move |tenant| tenant.membership(person).is_some())
    }

    pub fn keys_of(&self, holder: Id) -> impl Iterator<Item = &Arc<Key>> {
        self.keys.iter().filter(move |key| key.holder_id == holder)
    }

    pub fn last_used(&self, id: Id) -> Option<Time> {
        self.last_used.get(&id).copied()
    }

    pub fn note_use(&mut self, id: Id, at: Time) {
        self.last_used.set(id, Some(at));
        self.in_tenants_of(id, |tenant| tenant.roster.touch(id));
    }

    pub fn apply(&mut self, change: &Change) {
        self.set(change.record(), change.after().is_some());
    }

    pub fn insert(&mut self, record: &Record) {
        self.set(record, true);
    }

    /// Stores the record, or with `keep` false removes it.
    fn set(&mut self, record: &Record, keep: bool) {
        match Storage::of(record) {
            Storage::InstallTable => self.tables.set(record, keep),
            Storage::OrganisationTable => {
                self.in_tenant_of(record, keep, |tenant| tenant.set_row(record, keep))
            }
            Storage::Person(person) => self.set_person(person, keep),
            Storage::Settings(settings) => self.settings = keep.then(|| settings.clone()),
            Storage::Identity(identity) => {
                let key = (identity.issuer.clone(), identity.subject.clone());
                self.identities.set(key, keep.then(|| identity.clone()));
            }
            Storage::Organisation(org) if keep => {
                self.in_tenant_of(record, keep, |tenant| tenant.set_organisation(org))
            }
            Storage::Organisation(org) => {
                Arc::make_mut(&mut self.tenants).remove(&org.id);
            }
            Storage::Membership(membership) => {
                let account = self.person(membership.person_id).cloned();
                self.in_tenant_of(record, keep, |tenant| {
                    tenant.set_membership(membership, account, keep)
                });
            }
            Storage::GroupMember(member) => {
                self.in_tenant_of(record, keep, |tenant| tenant.set_group_member(member, keep))
            }
            Storage::Subgroup(subgroup) => {
                self.in_tenant_of(record, keep, |tenant| tenant.set_subgroup(subgroup, keep))
            }
            Storage::Link(link) => {
                self.in_tenant_of(record, keep, |tenant| tenant.links.set(link, keep))
            }
            Storage::Grant(grant) => {
                self.in_tenant_of(record, keep, |tenant| tenant.set_grant(grant, keep))
            }
        }
    }

    fn set_person(&mut self, person: &Arc<Person>, keep: bool) {
        let id = person.id;
        let old = self.people.get(&id).cloned();
        let new = keep.then_some(person);
        for login in old.iter().flat_map(|old| old.logins()) {
            self.index_login(login, id, false);
        }
        for login in new.iter().flat_map(|new| new.logins()) {
            self.index_login(login, id, true);
        }
        toggle(&mut self.superadmins, id, keep && person.superadmin);
        self.people.set(id, new.cloned());
        self.in_tenants_of(id, |tenant| tenant.set_account(id, new));
    }

    fn index_login(&mut self, login: &str, id: Id, present: bool) {
        let key = fold(login);
        let holders = self.logins.or_default(key.clone());
        toggle(holders, id, present);
        match holders.len() {
            0 => self.logins.set(key, None),
            1 if present => {}
            1 => drop(self.shared_logins.remove(&key)),
            _ => drop(self.shared_logins.insert(key)),
        }
    }

    /// A record may be stored before its organisation is, and removed after it.
    fn in_tenant_of(&mut self, record: &Record, keep: bool, edit: impl FnOnce(&mut Tenant)) {
        if let Some(org) = record.meta().org
            && (keep || self.tenants.contains_key(&org))
        {
            let tenant = Arc::make_mut(&mut self.tenants).entry(org).or_default();
            edit(Arc::make_mut(tenant));
        }
    }

    fn in_tenants_of(&mut self, person: Id, edit: impl Fn(&mut Tenant)) {
        for tenant in Arc::make_mut(&mut self.tenants).values_mut() {
            if tenant.membership(person).is_some() {
                edit(Arc::make_mut(tenant));
            }
        }
    }

    /// The stored record with the same key as `like`.
    pub fn current(&self, like: &Record) -> Option<Record> {
        match Storage::of(like) {
            Storage::InstallTable => self.tables.current(like),
            Storage::OrganisationTable => self.tenant(like.meta().org?)?.current(like),
            Storage::Person(person) => self.person(person.id).map(Record::from),
            Storage::Settings(_) => self.settings.as_ref().map(Record::from),
            Storage::Identity(identity) => self
                .identity(&identity.issuer, &identity.subject)
                .map(Record::from),
            Storage::Organisation(org) => Some(Record::from(&self.tenant(org.id)?.org)),
            Storage::Membership(membership) => self
                .tenant(membership.org_id)?
                .membership(membership.person_id)
                .map(Record::from),
            Storage::GroupMember(member) => self
                .tenant(member.org_id)?
                .stored_place(member.group_id, member.person_id),
            Storage::Subgroup(place) => self
                .tenant(place.org_id)?
                .stored_place(place.group_id, place.subgroup_id),
            Storage::Link(link) => self
                .tenant(link.org_id)?
                .links
                .get(link.source_id, link.person_id)
                .map(Record::from),
            Storage::Grant(grant) => {
                let held = &self.tenant(grant.org_id)?.holder(grant.holder_id).grants;
                let found = held.iter().find(|held| held.id == grant.id)?;
                Some(found.record().into())
            }
        }
    }

    /// The id of the stored record that has the [unique name](RecordType::unique_name) of `like`.
    pub(crate) fn id_with_name_of(&self, like: &Record) -> Option<Id> {
        let name = like.unique_name()?.value;
        match Storage::of(like) {
            Storage::InstallTable => self.tables.id_named(like.kind(), name),
            Storage::OrganisationTable => {
                self.tenant(like.meta().org?)?.id_named(like.kind(), name)
            }
            Storage::Organisation(_) => Some(self.find_tenant(name)?.id().into()),
            Storage::Membership(membership) => {
                self.tenant(membership.org_id)?.with_external_id(name)
            }
            Storage::Grant(grant) => self
                .tenant(grant.org_id)?
                .holder(grant.holder_id)
                .twin_of(grant),
            Storage::Link(link) => self.tenant(link.org_id)?.links.person(link.source_id, name),
            Storage::Person(_)
            | Storage::Settings(_)
            | Storage::Identity(_)
            | Storage::GroupMember(_)
            | Storage::Subgroup(_) => None,
        }
    }

    /// Every record, in no particular order.
    pub fn records(&self) -> impl Iterator<Item = Record> {
        let members = self
            .people()
            .map(Record::from)
            .chain(self.tenants().flat_map(Tenant::member_records));
        members.chain(self.records_besides_members())
    }

    /// All but people, memberships, grants, links and places in groups: the bulk of a directory.
    pub(crate) fn records_besides_members(&self) -> impl Iterator<Item = Record> {
        self.settings
            .iter()
            .map(Record::from)
            .chain(self.identities.values().map(Record::from))
            .chain(self.tables.records())
            .chain(self.tenants().flat_map(Tenant::records_besides_members))
    }
}
