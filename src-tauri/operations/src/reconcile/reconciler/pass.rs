//! One pass over a statement's items. Each kind of item has its steps in a file of its own.

use foldhash::HashMap;
use rolebook_directory::{
    Draft, ProjectId, View,
    records::{Giver, Source},
};

use super::{
    matching::Matcher,
    outcome::{Item, Outcome},
    statement::Statement,
};

pub(super) struct Pass<'p, 'a> {
    pub draft: &'p mut Draft<'a>,
    /// The organisation before the change.
    pub view: View<'a>,
    pub statement: &'p Statement,
    pub source: Option<&'p Source>,
    pub outcome: Outcome,
    /// By what the statement calls them.
    pub projects: HashMap<&'p str, ProjectId>,
}

impl<'a> Pass<'_, 'a> {
    pub fn giver(&self) -> Giver {
        self.source.map(|source| source.id).into()
    }

    pub fn matcher(&self) -> Matcher<'_, 'a> {
        Matcher {
            draft: self.draft,
            view: &self.view,
            source: self.source,
        }
    }

    pub fn notice(&mut self, item: Item, message: String) {
        self.outcome.notices.push((Some(item), message));
    }
}
