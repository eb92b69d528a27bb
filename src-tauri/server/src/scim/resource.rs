//! What Users and Groups have in common, so that one set of routes serves both.

use rolebook_directory::{Draft, Error, Id, Result, View};
use serde_json::Value;

/// A resource that exists already.
pub struct Existing {
    pub id: Id,
    pub document: Value,
    /// A PUT states every attribute. A PATCH states only those that it changes.
    pub is_stated_whole: bool,
}

/// What the indexes know about `attribute eq "value"`.
pub enum Lookup {
    NotIndexed,
    Indexed(Option<Id>),
}

/// One kind of resource, and how it maps to the directory.
pub struct Resource {
    pub name: &'static str,
    pub endpoint: &'static str,
    pub schema: &'static str,
    /// The ids of all that the caller may see, oldest first.
    pub all: fn(&View) -> Result<Vec<Id>>,
    /// The one whose unique attribute has this value, if that attribute is indexed.
    pub look_up: fn(&View, &str, &str) -> Lookup,
    pub render: fn(&View, Id, &str) -> Option<Value>,
    /// The representation that a PATCH is applied to: without what it must be seen to state itself.
    pub patchable: fn(&View, &Existing) -> Value,
    /// Creates the resource, or brings the current one to the wanted representation. With the inner
    /// error, a question for the admins is to be committed.
    pub save: fn(&mut Draft, Option<&Existing>, &Value) -> Result<Result<Id>>,
    pub delete: fn(&mut Draft, Id) -> Result<()>,
}

impl Resource {
    pub fn find(&self, view: &View, written_id: &str, base: &str) -> Result<Existing> {
        if let Some(id) = Id::parse(written_id)
            && let Some(document) = (self.render)(view, id, base)
        {
            return Ok(Existing {
                id,
                document,
                is_stated_whole: false,
            });
        }
        Err(Error::not_found(&format!("The {}", self.name), written_id))
    }
}
