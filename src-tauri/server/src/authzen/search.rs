//! Searches: the subjects, resources or actions for which the answer is yes.

use rolebook_directory::{
    Result, View,
    access::{BuiltinPermission, Subject},
};
use rolebook_operations::Paging;
use serde_json::{Value, json};

use super::question::{GROUPS, PEOPLE, PROJECTS, Question, Target, required};
use crate::reply::bad_request;

fn allows(view: &View, subject: &Subject, permission: usize, target: &Target) -> bool {
    subject
        .decide(permission, target.project, target.record(), view.now)
        .is_some()
        && !view.would_reveal(subject, permission, target.project)
}

/// One page of results, by their ids or names.
fn page(body: &Value, keys: Vec<String>, render: impl Fn(String) -> Value) -> Result<Value> {
    let limit = body["page"]["limit"]
        .as_u64()
        .filter(|limit| *limit > 0)
        .map_or(usize::MAX, |limit| limit as usize);
    // Drafts of the specification called it `next_token` in the request too.
    let token = body["page"]["token"]
        .as_str()
        .or(body["page"]["next_token"].as_str());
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
    Ok(
        json!({ "page": { "next_token": found.next.unwrap_or_default(), "count": found.items.len(), "total": found.total }, "results": found.items }),
    )
}

pub fn search_subjects(view: &View, body: &Value) -> Result<Value> {
    view.require(BuiltinPermission::AccessCheck)?;
    let question = Question::new(body, body);
    let (kind, permission) = (
        required(question.subject, "subject", "type")?,
        view.tenant
            .catalogue()
            .permission(&question.permission_name()?),
    );
    let mut ids = Vec::new();
    if let Some((target, permission)) = question
        .target(view, required(question.resource, "resource", "id")?)?
        .zip(permission)
        .filter(|_| matches!(kind, "user" | "bot"))
    {
        let candidates = view
            .directory
            .members_and_bots(view.tenant)
            .filter(|subject| subject.bot.is_some() == (kind == "bot"));
        ids.extend(
            candidates
                .filter(|subject| allows(view, subject, permission, &target))
                .map(|subject| subject.id.to_string()),
        );
    }
    page(body, ids, |id| json!({ "type": kind, "id": id }))
}

/// Covers the records that Rolebook holds: people, projects and groups. Applications ask for a
/// filter instead.
pub fn search_resources(view: &View, body: &Value) -> Result<Value> {
    let question = Question::new(body, body);
    let (kind, permission) = (
        required(question.resource, "resource", "type")?,
        view.tenant
            .catalogue()
            .permission(&question.permission_name()?),
    );
    let subject = question.subject(view, None)?;
    let candidates: Vec<String> = match kind {
        PEOPLE => view
            .directory
            .members(view.tenant)
            .filter(|person| {
                person.deleted_at().is_none() && view.may_check(person, None).is_some()
            })
            .map(|person| person.id.to_string())
            .collect(),
        PROJECTS => view
            .tenant
            .projects
            .iter()
            .map(|project| project.slug.to_string())
            .collect(),
        GROUPS => view
            .tenant
            .groups
            .iter()
            .map(|group| group.id.to_string())
            .collect(),
        _ => Vec::new(),
    };
    let mut ids = Vec::new();
    for (id, (subject, permission)) in candidates
        .into_iter()
        .zip(subject.zip(permission).into_iter().cycle())
    {
        let target =
            if kind == PROJECTS && !view.is_admin() && view.scope_to_check(Some(&id)).is_err() {
                None
            } else {
                question.target(view, &id)?
            };
        ids.extend(
            target
                .filter(|target| allows(view, &subject, permission, target))
                .map(|_| id),
        );
    }
    page(body, ids, |id| json!({ "type": kind, "id": id }))
}

pub fn search_actions(view: &View, body: &Value) -> Result<Value> {
    let question = Question::new(body, body);
    let prefix = format!("{}:", required(question.resource, "resource", "type")?);
    let target = question.target(view, required(question.resource, "resource", "id")?)?;
    let mut names = Vec::new();
    if let Some((subject, target)) = question
        .subject(view, target.as_ref().and_then(|target| target.project))?
        .zip(target)
    {
        let actions = view
            .tenant
            .catalogue()
            .permissions
            .iter()
            .enumerate()
            .filter_map(|(at, permission)| Some((at, permission.name.strip_prefix(&prefix)?)));
        names.extend(
            actions
                .filter(|(at, _)| allows(view, &subject, *at, &target))
                .map(|(_, action)| action.to_owned()),
        );
    }
    page(body, names, |name| json!({ "name": name }))
}
