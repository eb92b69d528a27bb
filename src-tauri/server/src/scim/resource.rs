//! What Users and Groups have in common, so that one set of routes serves both.

use rolebook_directory::{Draft, Error, Id, Result, View};
use serde_json::Value;

/// A resource's id and representation, if it exists already.
pub type Current<'a> = Option<(Id, &'a Value)>;

/// One kind of resource, and how it maps to the directory.
pub struct Resource {
    pub name: &'static str,
    pub endpoint: &'static str,
    pub schema: &'static str,
    /// The ids of all that the caller may see, oldest first.
    pub all: fn(&View) -> Result<Vec<Id>>,
    /// The one whose unique attribute has this value, if that attribute is indexed.
    pub look_up: fn(&View, &str, &str) -> Option<Option<Id>>,
    pub render: fn(&View, Id, &str) -> Option<Value>,
    /// Creates the resource, or brings the current one to the wanted representation.
    pub save: fn(&mut Draft, Current, &Value) -> Result<Id>,
    pub delete: fn(&mut Draft, Id) -> Result<()>,
}

pub fn find(view: &View, resource: &Resource, id: &str, base: &str) -> Result<(Id, Value)> {
    Id::parse(id)
        .and_then(|id| Some((id, (resource.render)(view, id, base)?)))
        .ok_or_else(|| Error::not_found(&format!("The {}", resource.name), id))
}
