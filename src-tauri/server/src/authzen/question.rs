//! An AuthZEN question (subject, action, resource), read against the directory.

use rolebook_directory::{
    Code, Id, Result, View,
    access::{Fields, Subject},
};
use rolebook_operations::access::check::{Decision, explain};
use serde_json::{Map, Value, json};

use crate::reply::bad_request;

pub const PEOPLE: &str = "rolebook/user";
pub const PROJECTS: &str = "rolebook/project";
pub const GROUPS: &str = "rolebook/group";

/// One question's parts. In a batch, what an item leaves out comes from the request around it.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub subject: &'a Value,
    action: &'a Value,
    pub resource: &'a Value,
}

pub fn required<'a>(part: &'a Value, name: &str, member: &str) -> Result<&'a str> {
    part[member].as_str().ok_or_else(|| {
        bad_request(format!(
            "\u{201c}{name}.{member}\u{201d} is required, as a string."
        ))
    })
}

/// What a question is about: a project, and a record for filters to read.
pub struct Target<'a> {
    pub project: Option<Id>,
    /// A record that Rolebook holds, when the question gives only its id.
    held: Option<Box<dyn Fields + 'a>>,
    given: Map<String, Value>,
}

impl Target<'_> {
    pub fn record(&self) -> &dyn Fields {
        self.held.as_deref().unwrap_or(&self.given)
    }
}

/// An unknown subject or project is a plain "no", not an error.
fn known<T>(found: Result<T>) -> Result<Option<T>> {
    found.map(Some).or_else(|error| {
        if error.code == Code::NotFound {
            Ok(None)
        } else {
            Err(error)
        }
    })
}

impl<'a> Question<'a> {
    pub fn new(item: &'a Value, defaults: &'a Value) -> Self {
        let part = |name: &str| {
            item.get(name)
                .filter(|part| !part.is_null())
                .unwrap_or(&defaults[name])
        };
        Self {
            subject: part("subject"),
            action: part("action"),
            resource: part("resource"),
        }
    }

    pub fn permission_name(&self) -> Result<String> {
        Ok(format!(
            "{}:{}",
            required(self.resource, "resource", "type")?,
            required(self.action, "action", "name")?
        ))
    }

    fn who(&self) -> Result<Option<String>> {
        let id = || required(self.subject, "subject", "id");
        Ok(match required(self.subject, "subject", "type")? {
            "anonymous" => None,
            "bot" => Some(format!("bot:{}", id()?.trim_start_matches("bot:"))),
            _ => Some(id()?.to_owned()),
        })
    }

    pub fn subject<'v>(&self, view: &View<'v>, project: Option<Id>) -> Result<Option<Subject<'v>>> {
        match self.who()? {
            None => Ok(Some(view.directory.visitor(view.tenant))),
            Some(who) => Ok(known(view.subject_to_check(&who, project))?
                .filter(|subject| !subject.is_visitor())),
        }
    }

    pub fn target<'v>(&self, view: &View<'v>, id: &str) -> Result<Option<Target<'v>>> {
        let kind = required(self.resource, "resource", "type")?;
        let mut given = match &self.resource["properties"] {
            Value::Object(properties) => properties.clone(),
            Value::Null => Map::new(),
            _ => {
                return Err(bad_request(
                    "\u{201c}resource.properties\u{201d} must be an object.",
                ));
            }
        };
        let named = match given.get("project") {
            None | Some(Value::Null) => {
                (kind == PROJECTS && view.tenant.projects.find(id).is_some()).then(|| id.to_owned())
            }
            Some(Value::String(project)) => Some(project.clone()),
            Some(other) => Some(other.to_string()),
        };
        let Some(project) = known(view.scope_to_check(named.as_deref()))? else {
            return Ok(None);
        };
        let held: Option<Box<dyn Fields>> = match kind {
            _ if given.keys().any(|key| key != "project") => None,
            // Filters would otherwise let the caller probe what is hidden from them.
            PEOPLE => view
                .identify(id)
                .filter(|person| {
                    view.may_check(person, project)
                        .is_some_and(|hidden| hidden.is_empty())
                })
                .map(|person| Box::new(person) as _),
            PROJECTS => view
                .tenant
                .projects
                .find(id)
                .map(|found| Box::new(found.as_ref().clone()) as _),
            GROUPS => view
                .tenant
                .groups
                .find(id)
                .map(|found| Box::new(found.as_ref().clone()) as _),
            _ => None,
        };
        given.insert("id".to_owned(), id.into());
        Ok(Some(Target {
            project,
            held,
            given,
        }))
    }

    pub fn decide(&self, view: &View) -> Result<Value> {
        let (name, _) = (self.permission_name()?, self.who()?);
        let target = self.target(view, required(self.resource, "resource", "id")?)?;
        let subject = self.subject(view, target.as_ref().and_then(|target| target.project))?;
        let decision = match (target, subject, view.tenant.catalogue().permission(&name)) {
            (Some(target), Some(subject), Some(permission)) => {
                explain(view, &subject, permission, target.project, target.record())?
            }
            (None, ..) => Decision::denied("There is no such project."),
            (_, None, _) => Decision::denied("There is no such subject."),
            (.., None) => Decision::denied(format!(
                "No application has registered the permission {name}."
            )),
        };
        rolebook_engine::log_unresolved(&decision, &name);
        Ok(
            json!({ "decision": decision.allowed, "context": { "reasons": decision.reasons, "hidden_fields": decision.hidden_fields } }),
        )
    }
}
