//! Who is directly in each group, and who put them there.

use super::table::Map;
use crate::{Id, records::Givers};

/// One for people, and one for groups within groups.
#[derive(Clone, Default)]
pub(super) struct Places(Map<Id, Map<Id, Givers>>);

impl Places {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, group: Id, member: Id) -> Option<&Givers> {
        self.0.get(&group)?.get(&member)
    }

    pub fn within(&self, group: Id) -> impl Iterator<Item = Id> {
        self.0
            .get(&group)
            .into_iter()
            .flat_map(|members| members.keys().copied())
    }

    /// Each group with one of its members.
    pub fn pairs(&self) -> impl Iterator<Item = (Id, Id)> {
        self.0
            .keys()
            .flat_map(|group| self.within(*group).map(|member| (*group, member)))
    }

    /// With `None`, takes the member out.
    pub fn set(&mut self, group: Id, member: Id, givers: Option<&Givers>) {
        let members = self.0.entry(group).or_default();
        match givers {
            Some(givers) => members.insert(member, givers.clone()),
            None => members.remove(&member),
        };
        if members.is_empty() {
            self.0.remove(&group);
        }
    }
}
