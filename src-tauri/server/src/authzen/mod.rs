//! The OpenID AuthZEN Authorization API 1.0.

mod evaluate;
mod question;
mod search;

use axum::{
    Router,
    extract::{Request, State},
    http::request::Parts,
    response::Response,
    routing::{get, post},
};
use rolebook_directory::{Result, View};
use rolebook_engine::blocking;
use serde_json::{Value, json};

use self::{
    evaluate::{evaluation, evaluations},
    search::{search_actions, search_resources, search_subjects},
};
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

pub fn routes() -> Router<App> {
    let mut router = Router::new().route("/.well-known/authzen-configuration", get(metadata));
    for (_, path, answer) in ENDPOINTS {
        router = router.route(path, post(move |app, request| handle(answer, app, request)));
    }
    router
}

async fn metadata(State(app): State<App>, parts: Parts) -> Response {
    let base = caller::base_url(&app, &parts);
    let mut document = json!({ "policy_decision_point": base });
    for (name, path, _) in ENDPOINTS {
        document[name] = format!("{base}{path}").into();
    }
    reply::json(&document)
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
    call.require_signed_in()?;
    call.require_second_factor()?;
    if caller::text(&parts.headers, "content-type")
        .is_none_or(|kind| !kind.starts_with("application/json"))
    {
        return Err(bad_request("Send the request as application/json.").into());
    }
    Ok(reply::json(&answer(&call.view()?, &body?)?))
}
