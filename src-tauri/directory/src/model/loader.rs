//! Building a directory from stored records.

use std::sync::Arc;

use foldhash::HashSet;

use super::Directory;
use crate::records::{Fields, Record};

/// With more different lists of custom fields than this, they hold something like an employee
/// number.
const MAX_SHARED_LISTS: usize = 10_000;

/// Builds a directory from stored records.
#[derive(Default)]
pub struct Loader {
    pub directory: Directory,
    fields: HashSet<Fields>,
}

impl Loader {
    pub fn add(&mut self, mut record: Record) {
        if let Record::Membership(membership) = &mut record {
            match self.fields.get(&membership.fields) {
                Some(same) => Arc::make_mut(membership).fields = same.clone(),
                None if self.fields.len() < MAX_SHARED_LISTS => {
                    self.fields.insert(membership.fields.clone());
                }
                None => {}
            }
        }
        self.directory.insert(&record);
    }
}
