//! From format 1 to 2: finding the sources of what SCIM and SSO gave. All else is by hand.

use std::collections::{BTreeMap, BTreeSet};

use rolebook_directory::{
    Change, Draft, Id, OrgId, Result, SourceId, Tenant, Text,
    records::{
        Giver, Givers, Grant, GrantSource, Link, Provider, Record, Source, SourceKind, Status,
    },
};

use crate::past::PastChange;

pub(crate) fn attribute_to_sources(draft: &mut Draft, past: &[PastChange]) -> Result<()> {
    let directory = draft.cx.directory;
    for tenant in directory.tenants() {
        let mut providers: Vec<_> = directory.providers.iter().collect();
        providers.retain(|provider| provider.org_id == tenant.id());
        providers.sort_by_key(|provider| provider.id);
        for provider in providers {
            attribute_to_provider(draft, tenant, provider)?;
        }
        keep_orphans_by_hand(draft, tenant.id())?;
        ScimHistory::of(tenant, past).attribute(draft, tenant)?;
    }
    Ok(())
}

fn source_for(
    draft: &mut Draft,
    org_id: OrgId,
    kind: SourceKind,
    speaker: Id,
    name: &str,
) -> Result<SourceId> {
    let tenant = draft.directory().tenant(org_id);
    if let Some(source) = tenant.and_then(|tenant| tenant.source_of(speaker)) {
        return Ok(source.id);
    }
    let name = tenant.map_or(name.into(), |tenant| tenant.free_source_name(name));
    let id = draft.new_id();
    let created_at = draft.now();
    draft.put(Source {
        id,
        org_id,
        kind,
        name,
        speaker_id: Some(speaker),
        created_at,
        ..Source::default()
    })?;
    Ok(id)
}

/// Format 1 knew a provider's grants by their reason.
fn attribute_to_provider(draft: &mut Draft, tenant: &Tenant, provider: &Provider) -> Result<()> {
    let (org_id, directory) = (tenant.id(), draft.cx.directory);
    let source =
        |draft: &mut Draft| source_for(draft, org_id, SourceKind::Sso, provider.id, &provider.slug);
    let mut identities: Vec<_> = directory
        .identities()
        .filter(|identity| identity.issuer == provider.issuer)
        .collect();
    identities.sort_by_key(|identity| identity.id);
    for identity in identities {
        if tenant.membership(identity.person_id).is_some() {
            let link = Link {
                person_id: identity.person_id,
                source_id: source(draft)?,
                org_id,
                external_id: Some(identity.subject.clone()),
                ..Link::default()
            };
            draft.put(link)?;
        }
    }
    let reason = format!("Groups at {}", provider.slug);
    for grant in tenant.grants() {
        if grant.source == GrantSource::Sso && grant.reason.as_deref() == Some(&reason) {
            let source_id = Some(source(draft)?);
            draft.put(Grant {
                source_id,
                ..grant.record()
            })?;
        }
    }
    Ok(())
}

/// The grants of providers that are gone. Removing them would take access away unasked.
fn keep_orphans_by_hand(draft: &mut Draft, org: OrgId) -> Result<()> {
    let grants = draft
        .directory()
        .tenant(org)
        .into_iter()
        .flat_map(Tenant::grants);
    let orphans =
        grants.filter(|grant| grant.source == GrantSource::Sso && grant.source_id.is_none());
    let orphans: Vec<Grant> = orphans.map(|grant| grant.record()).collect();
    orphans
        .iter()
        .try_for_each(|grant| draft.keep_by_hand(grant))
}

/// What each SCIM client of one organisation was the last to give.
#[derive(Default)]
struct ScimHistory {
    /// By person, the clients that changed anything of theirs.
    clients: BTreeMap<Id, BTreeSet<Id>>,
    /// By person and field, `status` and `external_id` among them.
    fields: BTreeMap<(Id, String), Id>,
    groups: BTreeMap<Id, Id>,
    /// By group and person.
    places: BTreeMap<(Id, Id), Id>,
}

fn set_giver<K: Ord>(givers: &mut BTreeMap<K, Id>, key: K, client: Option<Id>) {
    match client {
        Some(client) => givers.insert(key, client),
        None => givers.remove(&key),
    };
}

impl ScimHistory {
    fn of(tenant: &Tenant, past: &[PastChange]) -> Self {
        let mut history = Self::default();
        for PastChange { entry, change } in past {
            let meta = change.record().meta();
            if meta.org.is_some_and(|org| org != tenant.id()) {
                continue;
            }
            // A client that is gone can no longer withdraw anything.
            let client = entry.actor_id.filter(|id| {
                let is_member = tenant
                    .membership(*id)
                    .is_some_and(|member| member.deleted_at.is_none());
                entry.via == "scim" && (tenant.bots.contains(*id) || is_member)
            });
            match (change, change.record()) {
                (_, Record::Person(_) | Record::Membership(_)) => {
                    history.note_person(change, client)
                }
                (Change::Created(_), Record::Group(group)) => {
                    set_giver(&mut history.groups, group.id, client)
                }
                (Change::Created(_), Record::GroupMember(place)) => set_giver(
                    &mut history.places,
                    (place.group_id, place.person_id),
                    client,
                ),
                _ => {}
            }
        }
        history
    }

    fn note_person(&mut self, change: &Change, client: Option<Id>) {
        let person = change.record().meta().subject;
        self.clients.entry(person).or_default().extend(client);
        for field in change.fields() {
            let is_given = matches!(
                field.name.as_str(),
                "email" | "username" | "name" | "phone" | "external_id" | "status"
            );
            if field.custom || is_given {
                set_giver(&mut self.fields, (person, field.name), client);
            }
        }
    }

    fn attribute(&self, draft: &mut Draft, tenant: &Tenant) -> Result<()> {
        let source = |draft: &mut Draft, client: Id| {
            let name = Source::name_for_client(tenant.bots.get(client).map(AsRef::as_ref));
            source_for(draft, tenant.id(), SourceKind::Scim, client, name)
        };
        for (&person, clients) in &self.clients {
            let is_erased = draft
                .directory()
                .person(person)
                .is_none_or(|account| account.erased);
            if is_erased || tenant.membership(person).is_none() {
                continue;
            }
            for &client in clients {
                let link = Link {
                    source_id: source(draft, client)?,
                    ..self.link(draft, tenant, person, client)
                };
                draft.put(link)?;
            }
        }
        for (&id, &client) in &self.groups {
            if let Some(group) = tenant.groups.get(id) {
                let source_id = Some(source(draft, client)?);
                draft.edit(group.as_ref(), |group| group.source_id = source_id)?;
            }
        }
        for (&(group, person), &client) in &self.places {
            if tenant.givers_of_place(group, person).is_some() {
                let givers = Givers::only(Giver::Source(source(draft, client)?));
                draft.put(tenant.place(group, person, givers))?;
            }
        }
        Ok(())
    }

    fn link(&self, draft: &Draft, tenant: &Tenant, person_id: Id, client: Id) -> Link {
        let person = draft.cx.directory.subject(tenant, person_id);
        let mut link = Link {
            person_id,
            org_id: tenant.id(),
            ..Link::default()
        };
        let mut fields = Vec::new();
        let theirs = self
            .fields
            .range((person_id, String::new())..)
            .take_while(|((id, _), _)| *id == person_id);
        for ((_, field), _) in theirs.filter(|(_, giver)| **giver == client) {
            let Some(value) = person.attribute(field).map(Text::from) else {
                continue;
            };
            match (field.as_str(), person.status(draft.now())) {
                ("status", Status::Active | Status::Deleted) => {}
                ("status", block) => (link.status, link.gave_status) = (Some(block), true),
                ("external_id", _) => link.external_id = Some(value),
                _ => fields.push((field.into(), value)),
            }
        }
        Link {
            fields: fields.into_iter().collect(),
            ..link
        }
    }
}
