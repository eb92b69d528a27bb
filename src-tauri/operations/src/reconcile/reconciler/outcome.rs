//! What came of each part of a statement.

use foldhash::HashMap;
use rolebook_directory::{Error, Id};

/// One part of a statement, which is taken whole or not at all. Numbers are positions in its lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Group(usize),
    Person(usize),
    /// A group, and one of its subgroups.
    Nesting(usize, usize),
    Grant(usize),
    /// Someone whom a whole list no longer has.
    Leaver(Id),
}

#[derive(Debug)]
pub struct Refusal {
    pub item: Item,
    pub error: Error,
    /// The person who it may be, if it waits for an admin's answer.
    pub doubt: Option<Id>,
    /// It could be drafted, but the guards do not allow the result.
    pub by_guards: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Created,
    Updated,
    Unchanged,
}

/// An item that was taken, and the person, group or holder that it is about.
#[derive(Clone, Copy, Debug)]
pub struct Taken {
    pub item: Item,
    pub id: Id,
    pub effect: Effect,
}

#[derive(Debug, Default)]
pub struct Outcome {
    pub taken: Vec<Taken>,
    pub refusals: Vec<Refusal>,
    /// What was left as it is, and why. One with no item concerns the whole statement.
    pub notices: Vec<(Option<Item>, String)>,
    pub groups_created: Vec<String>,
    pub projects_created: Vec<String>,
    /// The record by which each known person was matched.
    pub(super) matched: HashMap<Id, usize>,
}

impl Outcome {
    /// For a statement of one person or group. The outer error leaves nothing to commit; with the
    /// inner one, a question for an admin has been drafted.
    pub fn only(mut self) -> Result<Result<Id, Error>, Error> {
        self.refusals.sort_by_key(|refusal| refusal.item);
        match (self.refusals.into_iter().next(), self.taken.first()) {
            (
                Some(Refusal {
                    error,
                    doubt: Some(_),
                    ..
                }),
                _,
            ) => Ok(Err(error)),
            (Some(refusal), _) => Err(refusal.error),
            (None, Some(taken)) => Ok(Ok(taken.id)),
            (None, None) => Err(Error::internal("a statement was empty")),
        }
    }
}
