//! One route for each operation of the table.

use std::{sync::LazyLock, time::Duration};

use axum::{
    Router,
    extract::{FromRequestParts, RawPathParams, Request, State},
    http::{Method, StatusCode, header, request::Parts},
    response::Response,
    routing::{MethodFilter, get, on},
};
use rolebook_directory::{Code, Error, Result};
use rolebook_engine::{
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
    for operation in operations()
        .iter()
        .filter(|operation| operation.audience != Audience::Local)
    {
        let Some(method) = operation
            .method
            .parse::<Method>()
            .ok()
            .and_then(|method| MethodFilter::try_from(method).ok())
        else {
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

async fn handle(
    operation: &'static Operation,
    State(app): State<App>,
    request: Request,
) -> Result<Response, Problem> {
    let (mut parts, body) = request.into_parts();
    let mut request = caller::request(&app, &parts)?;
    let anonymous = matches!(request.credential, rolebook_engine::Credential::Anonymous);
    if anonymous && operation.audience != Audience::Public {
        // A stranger is told to sign in before anything else.
        app.engine
            .begin(request.clone(), operation.name)
            .await?
            .require_signed_in()?;
    }
    let mut input = match operation.has_body() {
        false => json!({}),
        true if operation.audience == Audience::Public => {
            read_json(&app, &parts, body, Size::Small).await?
        }
        true if operation.takes_file() => read_json(&app, &parts, body, Size::File).await?,
        true => read_json(&app, &parts, body, Size::Usual).await?,
    };
    for (name, value) in reply::query(&parts) {
        match (name.as_ref(), value.as_ref()) {
            ("dry_run", "true" | "1" | "") => request.dry_run = true,
            ("dry_run", "false" | "0") => {}
            ("dry_run", _) => {
                return Err(bad_request("\u{201c}dry_run\u{201d} must be true or false.").into());
            }
            // A form sends its empty filters along. For a change, an empty value is passed on to be
            // judged.
            (_, "") if !operation.changes => {}
            (name, value) => input[name] = operation.parse_field(name, value)?,
        }
    }
    let path = RawPathParams::from_request_parts(&mut parts, &())
        .await
        .map_err(|_| bad_request("The path is not valid UTF-8."))?;
    for (name, value) in &path {
        // An id that cannot be one names nothing.
        let is_id = name == "id" && rolebook_directory::Id::parse(value).is_none();
        input[name] = operation
            .parse_field(name, value)
            .ok()
            .filter(|_| !is_id)
            .ok_or_else(|| Error::not_found("The id", value))?;
    }
    let remember = input["remember"] == true;
    let timeout = if operation.method == "GET" {
        READ_TIMEOUT
    } else {
        LONG_TIMEOUT
    };
    let finished = tokio::time::timeout(
        timeout,
        app.engine.call_for_text(operation.name, request, input),
    )
    .await;
    let output = finished.map_err(|_| {
        Error::new(
            Code::Unavailable,
            "The request took too long, and was stopped.",
        )
    })??;
    Ok(respond(&app, &parts, operation, output, remember)?)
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
