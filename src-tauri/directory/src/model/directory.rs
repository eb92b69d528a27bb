//! The whole install in memory: its accounts, and each organisation.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    id_set::{Ids, toggle},
    shared_map::SharedMap,
    table::Table,
    tenant::Tenant,
};
use crate::{Change, Id, Text, Time, records::*, text::fold};

#[derive(Clone, Default)]
pub struct Directory {
    /// The number of the last history entry that this state reflects.
    pub revision: u64,
    pub keys: Table<Key>,
    pub providers: Table<Provider>,
    pub profiles: Table<Profile>,
    settings: Option<Arc<Settings>>,
    people: SharedMap<Id, Arc<Person>>,
    /// Addresses and usernames share one namespace, since either signs in.
    logins: SharedMap<Text, Id>,
    identities: SharedMap<(Text, Text), Arc<Identity>>,
    superadmins: Ids,
    tenants: Arc<BTreeMap<Id, Arc<Tenant>>>,
    /// When a person last signed in or a key was last used. Not part of history.
    last_used: SharedMap<Id, Time>,
}

fn logins(person: Option<&Arc<Person>>) -> impl Iterator<Item = Text> {
    person
        .into_iter()
        .flat_map(|person| [&person.email, &person.username])
        .flatten()
        .map(|login| fold(login))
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
        self.logins.get(&fold(login)).copied()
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

    pub fn tenant(&self, org: Id) -> Option<&Tenant> {
        self.tenants.get(&org).map(Arc::as_ref)
    }

    pub fn tenants(&self) -> impl ExactSizeIterator<Item = &Tenant> {
        self.tenants.values().map(Arc::as_ref)
    }

    /// By slug or id.
    pub fn find_tenant(&self, reference: &str) -> Option<&Tenant> {
        let slug = fold(reference);
        Id::parse(reference)
            .and_then(|id| self.tenant(id))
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

    fn set(&mut self, record: &Record, keep: bool) {
        match record {
            Record::Person(r) => {
                let old = self.people.get(&r.id).cloned();
                self.logins
                    .rename(r.id, logins(old.as_ref()), logins(keep.then_some(r)));
                toggle(&mut self.superadmins, r.id, keep && r.superadmin);
                self.people.set(r.id, keep.then(|| r.clone()));
                self.in_tenants_of(r.id, |tenant| tenant.set_account(r.id, keep.then_some(r)));
            }
            Record::Settings(r) => self.settings = keep.then(|| r.clone()),
            Record::Provider(r) => drop(self.providers.set_named(
                r.id,
                keep.then_some(r),
                |provider| &provider.slug,
            )),
            Record::Identity(r) => self.identities.set(
                (r.issuer.clone(), r.subject.clone()),
                keep.then(|| r.clone()),
            ),
            Record::Profile(r) => drop(self.profiles.set(r.person_id, keep.then_some(r))),
            Record::Key(r) => drop(self.keys.set(r.id, keep.then_some(r))),
            Record::Organisation(r) if !keep => {
                drop(Arc::make_mut(&mut self.tenants).remove(&r.id))
            }
            _ => {
                let Some(org) = record
                    .meta()
                    .org
                    .filter(|org| keep || self.tenants.contains_key(org))
                else {
                    return;
                };
                let tenant =
                    Arc::make_mut(Arc::make_mut(&mut self.tenants).entry(org).or_default());
                match record {
                    Record::Membership(r) => {
                        tenant.set_membership(r, self.people.get(&r.person_id), keep)
                    }
                    _ => tenant.set(record, keep),
                }
            }
        }
    }

    fn in_tenants_of(&mut self, person: Id, edit: impl Fn(&mut Tenant)) {
        let tenants = Arc::make_mut(&mut self.tenants).values_mut();
        tenants
            .filter(|tenant| tenant.membership(person).is_some())
            .map(Arc::make_mut)
            .for_each(edit);
    }

    /// The stored record with the same key as `like`.
    pub fn current(&self, like: &Record) -> Option<Record> {
        let tenant = || self.tenant(like.meta().org?);
        match like {
            Record::Person(r) => self.person(r.id).map(Record::from),
            Record::Settings(_) => self.settings.as_ref().map(Record::from),
            Record::Provider(r) => self.providers.get(r.id).map(Record::from),
            Record::Identity(r) => self.identity(&r.issuer, &r.subject).map(Record::from),
            Record::Profile(r) => self.profiles.get(r.person_id).map(Record::from),
            Record::Key(r) => self.keys.get(r.id).map(Record::from),
            Record::Organisation(_) => Some(Record::from(&tenant()?.org)),
            Record::Membership(r) => tenant()?.membership(r.person_id).map(Record::from),
            Record::Bot(r) => tenant()?.bots.get(r.id).map(Record::from),
            Record::Group(r) => tenant()?.groups.get(r.id).map(Record::from),
            Record::GroupMember(r) => tenant()?
                .holder(r.person_id)
                .groups
                .contains(&r.group_id)
                .then(|| like.clone()),
            Record::Permission(r) => tenant()?.permissions.get(r.id).map(Record::from),
            Record::Role(r) => tenant()?.roles.get(r.id).map(Record::from),
            Record::Project(r) => tenant()?.projects.get(r.id).map(Record::from),
            Record::Grant(r) => tenant()?
                .holder(r.holder_id)
                .grants
                .iter()
                .find(|grant| grant.id == r.id)
                .map(|g| g.record().into()),
            Record::Invitation(r) => tenant()?.invitations.get(r.id).map(Record::from),
            Record::Request(r) => tenant()?.requests.get(r.id).map(Record::from),
            Record::Comment(r) => tenant()?.comments.get(r.id).map(Record::from),
            Record::Review(r) => tenant()?.reviews.get(r.id).map(Record::from),
            Record::ReviewItem(r) => tenant()?.review_items.get(r.id).map(Record::from),
            Record::Webhook(r) => tenant()?.webhooks.get(r.id).map(Record::from),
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

    /// All but people, memberships, grants and places in groups, which are the bulk of a directory.
    pub(crate) fn records_besides_members(&self) -> impl Iterator<Item = Record> {
        self.settings
            .iter()
            .map(Record::from)
            .chain(self.providers.iter().map(Record::from))
            .chain(self.identities.values().map(Record::from))
            .chain(self.profiles.iter().map(Record::from))
            .chain(self.keys.iter().map(Record::from))
            .chain(self.tenants().flat_map(Tenant::records_besides_members))
    }
}
