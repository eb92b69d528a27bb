//! An AuthZEN question (subject, action, resource), read against the directory.

use rolebook_directory::{
    Code, ProjectId, Result, View,
    access::{Fields, Subject},
};
use rolebook_operations::access::check::{Decision, explain};
use serde_json::{Map, Value};

use crate::reply::bad_request;

pub const PEOPLE: &str = "rolebook/user";
pub const PROJECTS: &str = "rolebook/project";
pub const GROUPS: &str = "rolebook/group";

/// One question's parts. In a batch, what an item leaves out comes from the request around it.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    subject: &'a Value,
    action: &'a Value,
    resource: &'a Value,
}

fn required<'a>(part: &'a Value, name: &str, member: &str) -> Result<&'a str> {
    part[member].as_str().ok_or_else(|| {
        bad_request(format!(
            "\u{201c}{name}.{member}\u{201d} is required, as a string."
        ))
    })
}

/// What a question is about: a project, and a record for filters to read.
pub struct Target<'a> {
    pub project: Option<ProjectId>,
    /// A record that Rolebook holds, when the question gives only its id.
    stored: Option<Box<dyn Fields + 'a>>,
    given: Map<String, Value>,
}

impl Target<'_> {
    pub fn record(&self) -> &dyn Fields {
        self.stored.as_deref().unwrap_or(&self.given)
    }
}

/// An unknown subject or project is a plain "no", not an error.
fn known<T>(found: Result<T>) -> Result<Option<T>> {
    match found {
        Ok(found) => Ok(Some(found)),
        Err(error) if error.code == Code::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

/// The person, project or group of that id, for filters to read.
fn stored_record<'v>(
    view: &View<'v>,
    kind: &str,
    id: &str,
    project: Option<ProjectId>,
) -> Option<Box<dyn Fields + 'v>> {
    match kind {
        PEOPLE => {
            let person = view.identify(id)?;
            // Filters would otherwise let the caller probe what is hidden from them.
            if !view.may_check(&person, project)?.is_empty() {
                return None;
            }
            Some(Box::new(person))
        }
        PROJECTS => Some(Box::new(view.tenant.projects.find(id)?.as_ref().clone())),
        GROUPS => Some(Box::new(view.tenant.groups.find(id)?.as_ref().clone())),
        _ => None,
    }
}

fn part_or_default<'a>(item: &'a Value, defaults: &'a Value, name: &str) -> &'a Value {
    match &item[name] {
        Value::Null => &defaults[name],
        part => part,
    }
}

impl<'a> Question<'a> {
    pub fn new(item: &'a Value, defaults: &'a Value) -> Self {
        Self {
            subject: part_or_default(item, defaults, "subject"),
            action: part_or_default(item, defaults, "action"),
            resource: part_or_default(item, defaults, "resource"),
        }
    }

    pub fn subject_type(&self) -> Result<&'a str> {
        required(self.subject, "subject", "type")
    }

    fn subject_id(&self) -> Result<&'a str> {
        required(self.subject, "subject", "id")
    }

    pub fn resource_type(&self) -> Result<&'a str> {
        required(self.resource, "resource", "type")
    }

    pub fn resource_id(&self) -> Result<&'a str> {
        required(self.resource, "resource", "id")
    }

    pub fn permission_name(&self) -> Result<String> {
        let resource = self.resource_type()?;
        let action = required(self.action, "action", "name")?;
        Ok(format!("{resource}:{action}"))
    }

    /// The subject as Rolebook names it; nothing for an anonymous visitor.
    fn who(&self) -> Result<Option<String>> {
        Ok(match self.subject_type()? {
            "anonymous" => None,
            "bot" => {
                let name = self.subject_id()?.trim_start_matches("bot:");
                Some(format!("bot:{name}"))
            }
            _ => Some(self.subject_id()?.to_owned()),
        })
    }

    /// Nothing if there is no such subject.
    pub fn subject<'v>(
        &self,
        view: &View<'v>,
        project: Option<ProjectId>,
    ) -> Result<Option<Subject<'v>>> {
        let Some(who) = self.who()? else {
            return Ok(Some(view.directory.visitor(view.tenant)));
        };
        let subject = known(view.subject_to_check(&who, project))?;
        Ok(subject.filter(|subject| !subject.is_visitor()))
    }

    fn properties(&self) -> Result<Map<String, Value>> {
        match &self.resource["properties"] {
            Value::Object(properties) => Ok(properties.clone()),
            Value::Null => Ok(Map::new()),
            _ => Err(bad_request(
                "\u{201c}resource.properties\u{201d} must be an object.",
            )),
        }
    }

    /// Nothing if it names a project that does not exist.
    pub fn target<'v>(&self, view: &View<'v>, id: &str) -> Result<Option<Target<'v>>> {
        let kind = self.resource_type()?;
        let mut given = self.properties()?;
        let project_name = match given.get("project") {
            None | Some(Value::Null) => {
                let is_project = kind == PROJECTS && view.tenant.projects.find(id).is_some();
                is_project.then(|| id.to_owned())
            }
            Some(Value::String(project)) => Some(project.clone()),
            Some(other) => Some(other.to_string()),
        };
        let Some(project) = known(view.scope_to_check(project_name.as_deref()))? else {
            return Ok(None);
        };
        let brings_record = given.keys().any(|key| key != "project");
        let stored = if brings_record {
            None
        } else {
            stored_record(view, kind, id, project)
        };
        given.insert("id".to_owned(), id.into());
        Ok(Some(Target {
            project,
            stored,
            given,
        }))
    }

    pub fn decide(&self, view: &View) -> Result<Decision> {
        let name = self.permission_name()?;
        // A malformed subject is reported before a malformed resource.
        self.who()?;
        let target = self.target(view, self.resource_id()?)?;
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
        Ok(decision)
    }
}
