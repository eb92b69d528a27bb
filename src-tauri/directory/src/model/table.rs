//! The records of one kind. A clone shares with its original whatever neither has changed.

use std::sync::Arc;

use foldhash::fast::RandomState;
use imbl::{GenericHashMap, GenericHashSet, shared_ptr::DefaultSharedPtr};

use super::{
    id_set::{Ids, toggle},
    namesakes,
};
use crate::{Id, Text, records::RecordType, text::fold};

pub(super) type Map<K, V> = GenericHashMap<K, V, RandomState, DefaultSharedPtr>;
pub(super) type Set<T> = GenericHashSet<T, RandomState, DefaultSharedPtr>;

/// Records by id and, where they have one, by their unique name.
#[derive(Clone, Default)]
pub struct Table<T> {
    by_id: Map<Id, Arc<T>>,
    by_name: Map<Text, Ids>,
}

impl<T: RecordType> Table<T> {
    pub fn get(&self, id: T::Id) -> Option<&Arc<T>> {
        self.by_id.get(&id.into())
    }

    pub fn named(&self, name: &str) -> Option<&Arc<T>> {
        self.by_id.get(&self.id_named(name)?)
    }

    /// By id or name. The id wins, so no name can stand in for another record's id.
    pub fn find(&self, reference: &str) -> Option<&Arc<T>> {
        let by_id = Id::parse(reference).and_then(|id| self.by_id.get(&id));
        by_id.or_else(|| self.named(reference))
    }

    /// In no particular order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Arc<T>> {
        self.by_id.values()
    }

    /// Whether neither has changed since one was cloned from the other.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.by_id.ptr_eq(&other.by_id)
    }

    pub fn contains(&self, id: Id) -> bool {
        self.by_id.contains_key(&id)
    }

    pub(super) fn id_named(&self, name: &str) -> Option<Id> {
        namesakes::choose(self.by_name.get(&fold(name))?, name, |id| {
            Some(self.by_id.get(&id)?.unique_name()?.value.as_str())
        })
    }

    /// The records whose name compares equal to another's.
    pub fn lookalikes(&self) -> Vec<Id> {
        let shared = self.by_name.values().filter(|ids| ids.len() > 1);
        shared.flatten().copied().collect()
    }

    pub(super) fn current(&self, like: &T) -> Option<&Arc<T>> {
        self.by_id.get(&like.placement().id)
    }

    /// Stores the record, or with `keep` false removes it.
    pub(super) fn set(&mut self, record: &Arc<T>, keep: bool) {
        let id = record.placement().id;
        let old = if keep {
            self.by_id.insert(id, record.clone())
        } else {
            self.by_id.remove(&id)
        };
        if let Some(name) = old.as_deref().and_then(T::unique_name) {
            self.index_name(name.value, id, false);
        }
        if keep && let Some(name) = record.unique_name() {
            self.index_name(name.value, id, true);
        }
    }

    fn index_name(&mut self, name: &str, id: Id, present: bool) {
        let key = fold(name);
        let holders = self.by_name.entry(key.clone()).or_default();
        toggle(holders, id, present);
        if holders.is_empty() {
            self.by_name.remove(&key);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Time, records::Group};

    fn group(number: u128, name: &str) -> Arc<Group> {
        Arc::new(Group {
            id: Id::new(Time::default(), number),
            name: name.into(),
            ..Group::default()
        })
    }

    #[test]
    fn renaming_frees_the_old_name() {
        let mut table = Table::<Group>::default();
        table.set(&group(1, "Sales"), true);
        table.set(&group(1, "Support"), true);
        assert_eq!(table.named("Sales"), None);
        assert_eq!(table.named(" SUPPORT "), Some(&group(1, "Support")));
    }

    #[test]
    fn two_records_can_swap_names() {
        let mut table = Table::<Group>::default();
        for (number, name) in [(1, "a"), (2, "b"), (1, "b"), (2, "a")] {
            table.set(&group(number, name), true);
        }
        assert_eq!(table.named("a"), Some(&group(2, "a")));
        assert_eq!(table.named("b"), Some(&group(1, "b")));
    }

    #[test]
    fn a_snapshot_does_not_see_later_writes() {
        let mut table = Table::<Group>::default();
        table.set(&group(1, "Sales"), true);
        let snapshot = table.clone();
        table.set(&group(1, "Sales"), false);
        assert!(!snapshot.is_same_as(&table));
        assert_eq!(snapshot.named("Sales"), Some(&group(1, "Sales")));
        assert_eq!(table.named("Sales"), None);
    }
}
