//! Keeping rosters from one revision to the next.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashSet;

use super::rows::Roster;
use crate::{Id, Text, Time};

/// Past this many changed people, building anew is as quick as patching.
const MAX_PATCHED: usize = 2000;

const MAX_PRIVATE_ROSTERS: usize = 4;

/// Whose private roster it is.
#[derive(Clone, PartialEq)]
pub(super) struct Viewer {
    pub(super) id: Option<Id>,
    /// The role that caps their key.
    pub(super) cap: Option<Text>,
}

#[derive(Clone, Default)]
pub(super) struct Cached {
    pub(super) full: Option<Arc<Roster>>,
    /// Those whose rows in `full` are out of date.
    pub(super) touched: HashSet<Id>,
    private: Vec<(Viewer, Arc<Roster>)>,
}

/// Rosters are built on first use and carried from one revision to the next.
#[derive(Default)]
pub(crate) struct RosterCache(Mutex<Cached>);

impl Clone for RosterCache {
    /// A tenant is cloned only to be changed, and any change may alter what a delegate sees.
    fn clone(&self) -> Self {
        Self(Mutex::new(Cached {
            private: Vec::new(),
            ..self.lock().clone()
        }))
    }
}

impl RosterCache {
    pub(super) fn lock(&self) -> MutexGuard<'_, Cached> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn private_roster(&self, viewer: &Viewer, now: Time) -> Option<Arc<Roster>> {
        let cached = self.lock();
        for (whose, roster) in &cached.private {
            if whose == viewer && roster.valid.contains(&now) {
                return Some(roster.clone());
            }
        }
        None
    }

    /// The oldest makes room for it.
    pub(super) fn keep_private_roster(&self, viewer: Viewer, roster: Arc<Roster>) {
        let mut cached = self.lock();
        cached.private.insert(0, (viewer, roster));
        cached.private.truncate(MAX_PRIVATE_ROSTERS);
    }

    pub fn is_built(&self) -> bool {
        self.lock().full.is_some()
    }

    pub fn touch(&mut self, id: Id) {
        self.touch_all([id]);
    }

    pub fn touch_all(&mut self, ids: impl IntoIterator<Item = Id>) {
        let cached = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        cached.private.clear();
        if cached.full.is_some() {
            cached.touched.extend(ids.into_iter().take(MAX_PATCHED + 1));
        }
        if cached.touched.len() > MAX_PATCHED {
            self.discard();
        }
    }

    pub fn discard(&mut self) {
        *self = Self::default();
    }
}
