//! A hash map for the few tables that grow with the number of people.

use std::{
    borrow::Borrow,
    hash::{BuildHasher, Hash},
    sync::Arc,
};

use foldhash::{HashMap, fast::FixedState};

const SHARDS: usize = 256;

/// A hash map whose clones share what they have not changed: a write copies one shard, not the map.
///
/// Every preview and every guard works on a clone of the directory. The smaller tables use imbl's
/// hash trie. For these it is too slow to fill at start-up and to look up in each decision, as
/// `benches/maps.rs` shows; docs/performance.md has the figures.
#[derive(Clone)]
pub struct SharedMap<K, V>(Arc<[Arc<HashMap<K, V>>; SHARDS]>);

impl<K, V> Default for SharedMap<K, V> {
    fn default() -> Self {
        let empty = Arc::<HashMap<K, V>>::default();
        Self(Arc::new(std::array::from_fn(|_| empty.clone())))
    }
}

fn shard_of(key: &(impl Hash + ?Sized)) -> usize {
    (FixedState::with_seed(0).hash_one(key) >> 32) as usize % SHARDS
}

impl<K: Hash + Eq + Clone, V: Clone> SharedMap<K, V> {
    #[inline]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.0[shard_of(key)].get(key)
    }

    /// Inserts, or with `None` removes.
    pub fn set(&mut self, key: K, value: Option<V>) {
        let shard = self.shard_mut(&key);
        match value {
            Some(value) => shard.insert(key, value),
            None => shard.remove(&key),
        };
    }

    pub fn or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.shard_mut(&key).entry(key).or_default()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.0.iter().flat_map(|shard| shard.iter())
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.iter().map(|(_, value)| value)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|shard| shard.len()).sum()
    }

    fn shard_mut(&mut self, key: &K) -> &mut HashMap<K, V> {
        Arc::make_mut(&mut Arc::make_mut(&mut self.0)[shard_of(key)])
    }
}

impl<K: Hash + Eq + Clone, V: Copy + PartialEq> SharedMap<K, V> {
    /// Moves `id` from its old names to its new ones. A name that another record took meanwhile
    /// stays with that record, so the changes of one set can be replayed in any order.
    pub fn rename(
        &mut self,
        id: V,
        old: impl IntoIterator<Item = K>,
        new: impl IntoIterator<Item = K>,
    ) {
        for name in old {
            if self.get(&name) == Some(&id) {
                self.set(name, None);
            }
        }
        for name in new {
            self.set(name, Some(id));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_does_not_see_later_writes() {
        let mut map = SharedMap::default();
        map.set("kept", Some(1));
        let snapshot = map.clone();
        map.set("kept", None);
        map.set("new", Some(2));
        assert_eq!(
            (snapshot.get("kept"), snapshot.get("new")),
            (Some(&1), None)
        );
        assert_eq!((map.get("kept"), map.len()), (None, 1));
    }

    #[test]
    fn two_records_can_swap_names_in_either_order() {
        let mut map = SharedMap::default();
        map.rename(1, None, ["a"]);
        map.rename(2, None, ["b"]);
        map.rename(1, ["a"], ["b"]);
        map.rename(2, ["b"], ["a"]);
        assert_eq!((map.get("a"), map.get("b")), (Some(&2), Some(&1)));
    }
}
