//! The OpenID AuthZEN Authorization API 1.0.

use axum::{
    Router,
    extract::{Request, State},
    http::request::Parts,
    response::Response,
    routing::{get, post},
};
use rolebook_directory::{
    Code, Error, Id, Result, View,
    access::{BuiltinPermission, Fields, Subject},
};
use rolebook_engine::blocking;
use rolebook_operations::{
    Paging,
    access::check::{Decision, explain},
};
use serde_json::{Map, Value, json};

use crate::{
    app::App,
    body::{Size, read_json},
    caller,
    reply::{self, Problem, bad_request},
};

type Answer = fn(&View, &Value) -> Result<Value>;

/// Each endpoint's name in the metadata, its path, and what answers it.
const ENDPOINTS: [(&str, &str, Answer); 5] = [
    (
        "access_evaluation_endpoint",
        "/access/v1/evaluation",
        evaluation,
    ),
    (
        "access_evaluations_endpoint",
        "/access/v1/evaluations",
        |view, body| blocking(|| evaluations(view, body)),
    ),
    (
        "search_subject_endpoint",
        "/access/v1/search/subject",
        |view, body| blocking(|| search_subjects(view, body)),
    ),
    (
        "search_resource_endpoint",
        "/access/v1/search/resource",
        |view, body| blocking(|| search_resources(view, body)),
    ),
    (
        "search_action_endpoint",
        "/access/v1/search/action",
        search_actions,
    ),
];

const PEOPLE: &str = "rolebook/user";
const PROJECTS: &str = "rolebook/project";
const GROUPS: &str = "rolebook/group";

pub fn routes() -> Router<App> {
    let router = Router::new().route("/.well-known/authzen-configuration", get(metadata));
    ENDPOINTS
        .into_iter()
        .fold(router, |router, (_, path, answer)| {
            router.route(path, post(move |app, request| handle(answer, app, request)))
        })
}

async fn metadata(State(app): State<App>, parts: Parts) -> Response {
    let base = caller::base_url(&app, &parts);
    let endpoints = ENDPOINTS
        .into_iter()
        .map(|(name, path, _)| (name, format!("{base}{path}")));
    reply::json(
        &[("policy_decision_point", base.clone())]
            .into_iter()
            .chain(endpoints)
            .collect(),
    )
}

async fn handle(
    answer: Answer,
    State(app): State<App>,
    request: Request,
) -> Result<Response, Problem> {
    let (parts, body) = request.into_parts();
    // The body comes first, so that a slow one cannot be answered from a state that has gone stale
    // meanwhile.
    let body = read_json(&app, &parts, body, Size::Usual).await;
    let call = app
        .engine
        .begin(caller::request(&app, &parts)?, "check")
        .await?;
    call.require_signed_in()
        .and_then(|()| call.require_second_factor())?;
    if caller::text(&parts.headers, "content-type")
        .is_none_or(|kind| !kind.starts_with("application/json"))
    {
        return Err(bad_request("Send the request as application/json.").into());
    }
    Ok(reply::json(&answer(&call.view()?, &body?)?))
}

/// One question's parts. In a batch, what an item leaves out comes from the request around it.
#[derive(Clone, Copy)]
struct Question<'a> {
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
struct Target<'a> {
    project: Option<Id>,
    /// A record that Rolebook holds, when the question gives only its id.
    held: Option<Box<dyn Fields + 'a>>,
    given: Map<String, Value>,
}

impl Target<'_> {
    fn record(&self) -> &dyn Fields {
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
    fn new(item: &'a Value, defaults: &'a Value) -> Self {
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

    fn permission_name(&self) -> Result<String> {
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

    fn subject<'v>(&self, view: &View<'v>, project: Option<Id>) -> Result<Option<Subject<'v>>> {
        match self.who()? {
            None => Ok(Some(view.directory.visitor(view.tenant))),
            Some(who) => Ok(known(view.subject_to_check(&who, project))?
                .filter(|subject| !subject.is_visitor())),
        }
    }

    fn target<'v>(&self, view: &View<'v>, id: &str) -> Result<Option<Target<'v>>> {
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

    fn decide(&self, view: &View) -> Result<Value> {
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

fn allows(view: &View, subject: &Subject, permission: usize, target: &Target) -> bool {
    subject
        .decide(permission, target.project, target.record(), view.now)
        .is_some()
        && !view.would_reveal(subject, permission, target.project)
}

fn evaluation(view: &View, body: &Value) -> Result<Value> {
    Question::new(body, body).decide(view)
}

fn evaluations(view: &View, body: &Value) -> Result<Value> {
    let stop_at = match body["options"]
        .get("evaluations_semantic")
        .map(Value::as_str)
    {
        None | Some(Some("execute_all")) => None,
        Some(Some("deny_on_first_deny")) => Some(false),
        Some(Some("permit_on_first_permit")) => Some(true),
        Some(_) => {
            return Err(bad_request(
                "\u{201c}evaluations_semantic\u{201d} is execute_all, deny_on_first_deny or \
                 permit_on_first_permit.",
            ));
        }
    };
    let items = match &body["evaluations"] {
        Value::Array(items) if !items.is_empty() => items,
        Value::Array(_) | Value::Null => return evaluation(view, body),
        _ => return Err(bad_request("\u{201c}evaluations\u{201d} must be an array.")),
    };
    let mut answers = Vec::new();
    for item in items {
        let failed = |error: Error| json!({ "decision": false, "context": { "error": { "status": reply::status_of(error.code).as_u16(), "message": error.message } } });
        let answer = Question::new(item, body)
            .decide(view)
            .or_else(|error| match error.code {
                Code::Forbidden if !view.may_somewhere(BuiltinPermission::AccessCheck) => {
                    Err(error)
                }
                _ => Ok(failed(error)),
            })?;
        let last = stop_at.is_some() && stop_at == answer["decision"].as_bool();
        answers.push(answer);
        if last {
            break;
        }
    }
    Ok(json!({ "evaluations": answers }))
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

fn search_subjects(view: &View, body: &Value) -> Result<Value> {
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
fn search_resources(view: &View, body: &Value) -> Result<Value> {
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

fn search_actions(view: &View, body: &Value) -> Result<Value> {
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
