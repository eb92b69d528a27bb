//! What is written in the same transaction as a change, outside history.

use rolebook_directory::{Error, Id};
use rolebook_store::{Activity, Ticket};

#[derive(Default)]
pub struct SideEffects {
    /// Owner, kind, and the value or `None` to delete it.
    pub(crate) secrets: Vec<(Id, &'static str, Option<String>)>,
    pub(crate) tickets: Vec<Ticket>,
    /// The change fails unless this ticket is still there to be used up.
    pub(crate) uses_ticket: Option<(String, Error)>,
    pub(crate) mail: Vec<Mail>,
    pub(crate) log: Option<Activity>,
    pub(crate) undoes: Option<u64>,
    /// Whom history names, when the system acts on their say-so.
    pub(crate) author: Option<Id>,
    /// The caller is anonymous, so the reply tells nothing of the change.
    pub(crate) is_anonymous: bool,
}

pub struct Mail {
    pub to: String,
    pub subject: String,
    pub body: String,
    /// Whom it is about, so that erasing them deletes it.
    pub person: Option<Id>,
}
