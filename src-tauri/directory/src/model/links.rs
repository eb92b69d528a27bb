//! An organisation's links, by person and by each source's own ids.

use std::sync::Arc;

use smallvec::SmallVec;

use super::shared_map::SharedMap;
use crate::{Id, SourceId, Text, records::Link};

#[derive(Clone, Default)]
pub struct Links {
    by_person: SharedMap<Id, SmallVec<[Arc<Link>; 1]>>,
    by_external_id: SharedMap<(SourceId, Text), Id>,
}

fn key(link: &Link) -> Option<(SourceId, Text)> {
    Some((link.source_id, link.external_id.clone()?))
}

impl Links {
    /// Those of the oldest source first.
    pub fn of(&self, person: Id) -> &[Arc<Link>] {
        self.by_person.get(&person).map_or(&[], SmallVec::as_slice)
    }

    pub fn get(&self, source: SourceId, person: Id) -> Option<&Arc<Link>> {
        self.of(person).iter().find(|link| link.source_id == source)
    }

    /// The person whom a source knows by this id.
    pub fn person(&self, source: SourceId, external_id: &str) -> Option<Id> {
        self.by_external_id
            .get(&(source, external_id.trim().into()))
            .copied()
    }

    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &Arc<Link>> {
        self.by_person.values().flatten()
    }

    pub fn at(&self, source: SourceId) -> impl Iterator<Item = &Arc<Link>> {
        self.iter().filter(move |link| link.source_id == source)
    }

    /// Stores the link, or with `keep` false removes it.
    pub(super) fn set(&mut self, link: &Arc<Link>, keep: bool) {
        let links = self.by_person.or_default(link.person_id);
        let at = links.partition_point(|other| other.source_id < link.source_id);
        let is_there = links
            .get(at)
            .is_some_and(|old| old.source_id == link.source_id);
        let old_key = if is_there {
            key(&links.remove(at))
        } else {
            None
        };
        if keep {
            links.insert(at, link.clone());
        }
        self.by_external_id
            .rename(link.person_id, old_key, key(link).filter(|_| keep));
    }
}
