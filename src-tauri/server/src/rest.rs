//! One route for each operation of the table.

use std::{sync::LazyLock, time::Duration};

use axum::{
    Router,
    extract::{FromRequestParts, RawPathParams, Request, State},
    http::{Method, StatusCode, header, request::Parts},
    response::Response,
    routing::{MethodFilter, get, on},
};
use rolebook_directory::{Code, Error, Id, Result};
use rolebook_engine::{
    Credential,
    openapi::{self, BASE_PATH},
    table::{Audience, Operation, operations},
};
use serde_json::{Value, json};

use crate::{
    app::App,
    body::{Size, read_json},
    caller,
    reply::{self, Problem, bad_request},
    session_cookie::{self, Lifetime},
};

const READ_TIMEOUT: Duration = Duration::from_secs(60);
/// Imports, restores and exports of the largest directories.
const LONG_TIMEOUT: Duration = Duration::from_secs(900);

pub fn routes() -> Router<App> {
    static DOCUMENT: LazyLock<Value> = LazyLock::new(openapi::document);
    let mut router = Router::new().route(
        &format!("{BASE_PATH}/openapi.json"),
        get(async || reply::json(&DOCUMENT)),
    );
    for operation in operations() {
        if operation.audience == Audience::Local {
            continue;
        }
        let Some(method) = method_filter(operation) else {
            continue;
        };
        router = router.route(
            &format!("{BASE_PATH}{}", operation.path),
            on(method, move |app, request| handle(operation, app, request)),
        );
    }
    let wrong_method = "This route does not take that method.";
    router.method_not_allowed_fallback(async move || {
        Problem(bad_request(wrong_method)).with_status(StatusCode::METHOD_NOT_ALLOWED, wrong_method)
    })
}

fn method_filter(operation: &Operation) -> Option<MethodFilter> {
    let method: Method = operation.method.parse().ok()?;
    MethodFilter::try_from(method).ok()
}

async fn handle(
    operation: &'static Operation,
    State(app): State<App>,
    request: Request,
) -> Result<Response, Problem> {
    let (mut parts, body) = request.into_parts();
    let mut request = caller::request(&app, &parts)?;
    let anonymous = matches!(request.credential, Credential::Anonymous);
    if anonymous && operation.audience != Audience::Public {
        // A stranger is told to sign in before anything else.
        let call = app.engine.begin(request.clone(), operation.name).await?;
        call.require_signed_in()?;
    }

    let mut input = if operation.has_body() {
        read_json(&app, &parts, body, max_body_size(operation)).await?
    } else {
        json!({})
    };
    read_query(operation, &parts, &mut input, &mut request)?;
    read_path(operation, &mut parts, &mut input).await?;
    let remember = input["remember"] == true;

    let timeout = if operation.method == "GET" {
        READ_TIMEOUT
    } else {
        LONG_TIMEOUT
    };
    let call = app.engine.call_for_text(operation.name, request, input);
    let Ok(output) = tokio::time::timeout(timeout, call).await else {
        let message = "The request took too long, and was stopped.";
        return Err(Error::new(Code::Unavailable, message).into());
    };
    Ok(respond(&app, &parts, operation, output?, remember)?)
}

fn max_body_size(operation: &Operation) -> Size {
    if operation.audience == Audience::Public {
        Size::Small
    } else if operation.takes_file() {
        Size::File
    } else {
        Size::Usual
    }
}

/// `dry_run` belongs to the request; every other parameter is a field of the input.
fn read_query(
    operation: &Operation,
    parts: &Parts,
    input: &mut Value,
    request: &mut rolebook_engine::Request,
) -> Result<()> {
    for (name, value) in reply::query(parts) {
        match (name.as_ref(), value.as_ref()) {
            ("dry_run", "true" | "1" | "") => request.dry_run = true,
            ("dry_run", "false" | "0") => {}
            ("dry_run", _) => {
                return Err(bad_request(
                    "\u{201c}dry_run\u{201d} must be true or false.",
                ));
            }
            // A form sends its empty filters along. For a change, an empty value is passed on to be
            // judged.
            (_, "") if !operation.changes => {}
            (name, value) => input[name] = operation.parse_field(name, value)?,
        }
    }
    Ok(())
}

async fn read_path(operation: &Operation, parts: &mut Parts, input: &mut Value) -> Result<()> {
    let Ok(path) = RawPathParams::from_request_parts(parts, &()).await else {
        return Err(bad_request("The path is not valid UTF-8."));
    };
    for (name, value) in &path {
        // An id that cannot be one names nothing.
        let is_malformed_id = name == "id" && Id::parse(value).is_none();
        match operation.parse_field(name, value) {
            Ok(parsed) if !is_malformed_id => input[name] = parsed,
            _ => return Err(Error::not_found("The id", value)),
        }
    }
    Ok(())
}

/// A browser's token goes into a cookie that scripts cannot read, and not into the reply.
fn respond(
    app: &App,
    parts: &Parts,
    operation: &Operation,
    mut output: String,
    remember: bool,
) -> Result<Response> {
    let is_https = caller::is_https(app, parts);
    let cookie = match operation.name {
        "auth login" | "sso finish" if caller::is_browser(parts) => {
            let mut reply: Value = serde_json::from_str(&output)?;
            let token = std::mem::replace(&mut reply["token"], "".into());
            output = reply.to_string();
            let lifetime = if remember {
                Lifetime::Remembered
            } else {
                Lifetime::UntilBrowserCloses
            };
            session_cookie::set(token.as_str().unwrap_or_default(), lifetime, is_https)?
        }
        "auth logout" if caller::is_browser(parts) => {
            session_cookie::set("", Lifetime::Ended, is_https)?
        }
        _ => return Ok(reply::json_text(output)),
    };
    let mut response = reply::json_text(output);
    response.headers_mut().insert(header::SET_COOKIE, cookie);
    Ok(response)
}
