//! Searches: the subjects, resources or actions for which the answer is yes.

use rolebook_directory::{
    Result, View,
    access::{BuiltinPermission, PermissionIndex, Subject},
};
use rolebook_operations::Paging;
use serde_json::{Value, json};

use super::question::{GROUPS, PEOPLE, PROJECTS, Question, Target};
use crate::reply::bad_request;

fn allows(view: &View, subject: &Subject, permission: PermissionIndex, target: &Target) -> bool {
    subject
        .decide(permission, target.project, target.record(), view.now)
        .is_some()
        && !view.would_reveal(subject, permission, target.project)
}

/// One page of results, by their ids or names.
fn page(body: &Value, keys: Vec<String>, render: impl Fn(String) -> Value) -> Result<Value> {
    let asked = &body["page"];
    let limit = match asked["limit"].as_u64() {
        None | Some(0) => usize::MAX,
        Some(limit) => limit as usize,
    };
    // Drafts of the specification called it `next_token` in the request too.
    let token = asked["token"].as_str().or(asked["next_token"].as_str());
    let paging = Paging {
        limit: Some(limit),
        cursor: token.map(str::to_owned),
    };
    let found = paging
        .of(
            keys.into_iter().map(|key| (key.clone(), key)).collect(),
            render,
        )
        .map_err(|error| bad_request(error.message))?;
    Ok(json!({
        "page": {
            "next_token": found.next.unwrap_or_default(),
            "count": found.items.len(),
            "total": found.total,
        },
        "results": found.items,
    }))
}

pub fn search_subjects(view: &View, body: &Value) -> Result<Value> {
    view.require(BuiltinPermission::AccessCheck)?;
    let question = Question::new(body, body);
    let kind = question.subject_type()?;
    let permission_name = question.permission_name()?;
    let target = question.target(view, question.resource_id()?)?;
    let mut ids = Vec::new();
    if matches!(kind, "user" | "bot")
        && let Some(target) = target
        && let Some(permission) = view.tenant.catalogue().permission(&permission_name)
    {
        let wants_bots = kind == "bot";
        for subject in view.directory.members_and_bots(view.tenant) {
            if subject.bot.is_some() == wants_bots && allows(view, &subject, permission, &target) {
                ids.push(subject.id.to_string());
            }
        }
    }
    page(body, ids, |id| json!({ "type": kind, "id": id }))
}

/// Covers the records that Rolebook holds: people, projects and groups. Applications ask for a
/// filter instead.
pub fn search_resources(view: &View, body: &Value) -> Result<Value> {
    let question = Question::new(body, body);
    let kind = question.resource_type()?;
    let permission_name = question.permission_name()?;
    let mut ids = Vec::new();
    if let Some(subject) = question.subject(view, None)?
        && let Some(permission) = view.tenant.catalogue().permission(&permission_name)
    {
        for id in resource_ids(view, kind) {
            // A project in which the caller may not check is left out, not refused.
            if kind == PROJECTS && !view.is_admin() && view.scope_to_check(Some(&id)).is_err() {
                continue;
            }
            let target = question.target(view, &id)?;
            if target.is_some_and(|target| allows(view, &subject, permission, &target)) {
                ids.push(id);
            }
        }
    }
    page(body, ids, |id| json!({ "type": kind, "id": id }))
}

fn resource_ids(view: &View, kind: &str) -> Vec<String> {
    let mut ids = Vec::new();
    match kind {
        PEOPLE => {
            for person in view.directory.members(view.tenant) {
                if person.deleted_at().is_none() && view.may_check(&person, None).is_some() {
                    ids.push(person.id.to_string());
                }
            }
        }
        PROJECTS => ids.extend(
            view.tenant
                .projects
                .iter()
                .map(|project| project.slug.to_string()),
        ),
        GROUPS => ids.extend(view.tenant.groups.iter().map(|group| group.id.to_string())),
        _ => {}
    }
    ids
}

pub fn search_actions(view: &View, body: &Value) -> Result<Value> {
    let question = Question::new(body, body);
    let prefix = format!("{}:", question.resource_type()?);
    let target = question.target(view, question.resource_id()?)?;
    let subject = question.subject(view, target.as_ref().and_then(|target| target.project))?;
    let mut names = Vec::new();
    if let Some(subject) = subject
        && let Some(target) = target
    {
        for (index, permission) in view.tenant.catalogue().indexed_permissions() {
            if let Some(action) = permission.name.strip_prefix(&prefix)
                && allows(view, &subject, index, &target)
            {
                names.push(action.to_owned());
            }
        }
    }
    page(body, names, |name| json!({ "name": name }))
}
