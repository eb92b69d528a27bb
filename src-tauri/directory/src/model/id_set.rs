//! A small sorted set of ids.

use crate::Id;

/// Sorted, and seldom more than one.
pub type Ids<T = Id> = smallvec::SmallVec<[T; 1]>;

/// Adds or removes an id.
pub(super) fn toggle<T: Ord>(ids: &mut Ids<T>, id: T, present: bool) {
    match (ids.binary_search(&id), present) {
        (Ok(at), false) => {
            ids.remove(at);
        }
        (Err(at), true) => ids.insert(at, id),
        _ => {}
    }
}
