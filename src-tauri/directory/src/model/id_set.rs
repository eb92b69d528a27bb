//! A small sorted set of ids.

use crate::Id;

/// Sorted, and seldom more than one.
pub type Ids = smallvec::SmallVec<[Id; 1]>;

/// Adds or removes an id.
pub(super) fn toggle(ids: &mut Ids, id: Id, present: bool) {
    match (ids.binary_search(&id), present) {
        (Ok(at), false) => drop(ids.remove(at)),
        (Err(at), true) => ids.insert(at, id),
        _ => {}
    }
}
