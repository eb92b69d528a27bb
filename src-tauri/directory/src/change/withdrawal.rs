//! What a source gave goes with the source, unless an admin keeps it as given by hand.

use super::{Change, Draft};
use crate::{
    Id, Result, Tenant, Time,
    records::{Giver, Grant, GrantSource, Identity, Link, Membership, Provider, Record, Source},
};

/// What becomes of the grants and places in groups that a source gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leftovers {
    Remove,
    KeepByHand,
}

impl Draft<'_> {
    /// People keep their fields and status, and its groups stay.
    pub fn remove_source(&mut self, source: &Source, leftovers: Leftovers) -> Result<()> {
        let Some(tenant) = self.after.tenant(source.org_id) else {
            return Ok(());
        };
        let mut given: Vec<Record> = tenant.records_of_source(source.id).collect();
        given.sort_by_key(Record::key);
        self.imply(|draft| draft.release(source, given, leftovers))?;
        self.remove(source.clone());
        Ok(())
    }

    /// Makes a source forget one person.
    pub fn remove_link(
        &mut self,
        source: &Source,
        link: &Link,
        leftovers: Leftovers,
    ) -> Result<()> {
        let Some(tenant) = self.after.tenant(link.org_id) else {
            return Ok(());
        };
        let mut given: Vec<Record> = tenant.records_of_holder(link.person_id).collect();
        given.retain(|record| matches!(record, Record::Grant(_) | Record::GroupMember(_)));
        self.imply(|draft| draft.release(source, given, leftovers))?;
        self.remove(link.clone());
        Ok(())
    }

    fn release(
        &mut self,
        source: &Source,
        records: Vec<Record>,
        leftovers: Leftovers,
    ) -> Result<()> {
        for record in records {
            match &record {
                Record::Grant(grant) if grant.source_id != Some(source.id) => {}
                Record::Grant(grant) if leftovers == Leftovers::KeepByHand => {
                    self.keep_by_hand(grant)?
                }
                Record::GroupMember(place) => {
                    self.release_place(source, place.group_id, place.person_id, leftovers)?
                }
                Record::Subgroup(place) => {
                    self.release_place(source, place.group_id, place.subgroup_id, leftovers)?
                }
                Record::Group(group) => {
                    self.edit(group.as_ref(), |group| group.source_id = None)?
                }
                _ => self.remove(record),
            }
        }
        Ok(())
    }

    fn release_place(
        &mut self,
        source: &Source,
        group: Id,
        member: Id,
        leftovers: Leftovers,
    ) -> Result<()> {
        let giver = Giver::Source(source.id);
        let Some(tenant) = self.after.tenant(source.org_id) else {
            return Ok(());
        };
        let is_its = tenant
            .givers_of_place(group, member)
            .is_some_and(|by| by.contains(giver));
        let Some(group) = tenant.groups.get(group).filter(|_| is_its).cloned() else {
            return Ok(());
        };
        if leftovers == Leftovers::KeepByHand {
            self.give_place(&group, member, Giver::Hand)?;
        }
        self.withdraw_place(&group, member, giver)
    }

    /// Where an admin has given the same already, the longer of the two stays.
    pub fn keep_by_hand(&mut self, grant: &Grant) -> Result<()> {
        let by_hand = Grant {
            source: GrantSource::Manual,
            source_id: None,
            ..grant.clone()
        };
        let Some(twin) = self
            .after
            .tenant(grant.org_id)
            .and_then(|tenant| twin_by_hand(tenant, grant))
        else {
            return self.put(by_hand);
        };
        self.remove(grant.clone());
        let end = |grant: &Grant| grant.ends_at.unwrap_or(Time::FOREVER);
        if end(&twin) < end(grant) {
            self.put(Grant {
                ends_at: grant.ends_at,
                ..twin
            })?;
        } else {
            self.detach_from_invitation(&twin)?;
        }
        Ok(())
    }

    /// A provider's grants last only while it is there and has a mapping that gives them.
    pub(super) fn follow_from_provider(&mut self, change: &Change) -> Result<()> {
        let (Some(old), new) = change.pair::<Provider>() else {
            return Ok(());
        };
        let Some(tenant) = self.after.tenant(old.org_id).cloned() else {
            return Ok(());
        };
        let Some(source) = tenant.source_of(old.id) else {
            return Ok(());
        };
        let Some(provider) = new.filter(|new| new.org_id == old.org_id) else {
            return self.remove_source(source, Leftovers::Remove);
        };
        for grant in tenant
            .grants()
            .filter(|grant| grant.source_id == Some(source.id))
        {
            let mut mappings = provider.mappings.iter();
            if !mappings
                .any(|mapped| mapped.role == grant.role && mapped.project_id == grant.project_id)
            {
                self.remove(grant.record());
            }
        }
        Ok(())
    }

    /// A provider knows someone only for as long as their account there signs in here.
    pub(super) fn unlink_identity(&mut self, identity: &Identity) -> Result<()> {
        let after = self.after.clone();
        for provider in after
            .providers
            .iter()
            .filter(|provider| provider.issuer == identity.issuer)
        {
            if let Some(tenant) = after.tenant(provider.org_id)
                && let Some(source) = tenant.source_of(provider.id)
                && let Some(link) = tenant.links.get(source.id, identity.person_id)
                && link.external_id.as_ref() == Some(&identity.subject)
            {
                self.remove_link(source, link, Leftovers::Remove)?;
            }
        }
        Ok(())
    }

    /// For someone whose membership is taken back by an undo.
    pub(super) fn forget_member(&mut self, membership: &Membership) {
        let Some(tenant) = self.after.tenant(membership.org_id) else {
            return;
        };
        let person = membership.person_id;
        let questions = tenant
            .questions
            .iter()
            .filter(|asked| asked.person_id == person);
        let links = tenant.links.of(person).iter().map(Record::from);
        let records: Vec<Record> = links.chain(questions.map(Record::from)).collect();
        for record in records {
            self.remove(record);
        }
    }
}

fn twin_by_hand(tenant: &Tenant, grant: &Grant) -> Option<Grant> {
    let twin = tenant.holder(grant.holder_id).grants.iter().find(|held| {
        held.id != grant.id
            && held.source_id.is_none()
            && held.role == grant.role
            && held.project_id == grant.project_id
    });
    Some(twin?.record())
}
