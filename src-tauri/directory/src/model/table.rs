use std::sync::Arc;

use foldhash::HashMap;

use crate::{Id, Text, text::fold};

/// Records of one kind by id and, where they have one, by their unique name.
pub struct Table<T> {
    by_id: Arc<HashMap<Id, Arc<T>>>,
    by_name: Arc<HashMap<Text, Id>>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self {
            by_id: Arc::default(),
            by_name: Arc::default(),
        }
    }
}

impl<T> Clone for Table<T> {
    fn clone(&self) -> Self {
        Self {
            by_id: self.by_id.clone(),
            by_name: self.by_name.clone(),
        }
    }
}

impl<T> Table<T> {
    pub fn get(&self, id: Id) -> Option<&Arc<T>> {
        self.by_id.get(&id)
    }

    pub fn named(&self, name: &str) -> Option<&Arc<T>> {
        self.by_name.get(&fold(name)).and_then(|id| self.get(*id))
    }

    /// By id or name. The id wins, so no name can stand in for another record's id.
    pub fn find(&self, reference: &str) -> Option<&Arc<T>> {
        Id::parse(reference)
            .and_then(|id| self.get(id))
            .or_else(|| self.named(reference))
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Arc<T>> {
        self.by_id.values()
    }

    /// Whether neither has changed since one was cloned from the other.
    pub fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.by_id, &other.by_id)
    }

    pub(super) fn set(&mut self, id: Id, record: Option<&Arc<T>>) -> Option<Arc<T>> {
        let by_id = Arc::make_mut(&mut self.by_id);
        match record {
            Some(record) => by_id.insert(id, record.clone()),
            None => by_id.remove(&id),
        }
    }

    pub(super) fn set_named(
        &mut self,
        id: Id,
        record: Option<&Arc<T>>,
        name: fn(&T) -> &Text,
    ) -> Option<Arc<T>> {
        let old = self.set(id, record);
        let by_name = Arc::make_mut(&mut self.by_name);
        if let Some(old_name) = old.as_deref().map(|old| fold(name(old)))
            && by_name.get(&old_name) == Some(&id)
        {
            by_name.remove(&old_name);
        }
        by_name.extend(record.map(|record| (fold(name(record)), id)));
        old
    }
}
