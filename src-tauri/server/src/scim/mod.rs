//! SCIM 2.0 (RFC 7643 and 7644). Its changes take the same path as any other: guards, history and
//! all.

mod attributes;
mod discovery;
mod filter;
mod groups;
mod listing;
mod patch;
mod resource;
mod schemas;
mod users;

use axum::{
    Router,
    extract::{Request, State},
    http::{HeaderValue, Method, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
    routing::any,
};
use rolebook_directory::{Code, Error, Result};
use rolebook_engine::{Call, Via, blocking, limits};
use serde_json::{Value, json};

use self::{
    attributes::{fault, items, member, without_empties},
    resource::{Resource, find},
};
use crate::{
    app::App,
    body::{Size, read_json},
    caller, reply,
};

const BASE_PATH: &str = "/scim/v2";
const MAX_OPERATIONS: usize = 5000;
const MEDIA_TYPE: &str = "application/scim+json";

const RESOURCES: [Resource; 2] = [users::RESOURCE, groups::RESOURCE];

pub fn routes() -> Router<App> {
    Router::new()
        .route(BASE_PATH, any(handle))
        .route(&format!("{BASE_PATH}/"), any(handle))
        .route(&format!("{BASE_PATH}/{{*rest}}"), any(handle))
}

fn error_document(status: StatusCode, scim_type: Option<&str>, detail: &str) -> Response {
    let document = json!({ "schemas": ["urn:ietf:params:scim:api:messages:2.0:Error"], "status": status.as_str(), "scimType": scim_type, "detail": detail });
    reply::typed_json(status, MEDIA_TYPE, &without_empties(document))
}

async fn handle(State(app): State<App>, request: Request) -> Response {
    let (parts, body) = request.into_parts();
    let body = read_json(&app, &parts, body, Size::Usual).await;
    route(&app, &parts, body).await.unwrap_or_else(|error| {
        let (status, message) = reply::public(&error);
        match error.code {
            Code::Conflict | Code::Deleted => error_document(status, Some("uniqueness"), message),
            Code::Invalid => error_document(StatusCode::BAD_REQUEST, Some("invalidValue"), message),
            Code::BadRequest => error_document(
                status,
                error
                    .details
                    .get("scimType")
                    .and_then(Value::as_str)
                    .or(Some("invalidSyntax")),
                message,
            ),
            _ => error_document(status, None, message),
        }
    })
}

async fn route(app: &App, parts: &Parts, body: Result<Value>) -> Result<Response> {
    let call = app
        .engine
        .begin(
            rolebook_engine::Request {
                via: Via::Scim,
                ..caller::request(app, parts)?
            },
            "scim",
        )
        .await?;
    call.require_signed_in()
        .and_then(|()| call.require_second_factor())?;
    let (body, base) = (
        body?,
        format!("{}{BASE_PATH}", caller::base_url(app, parts)),
    );
    limits::check_free_form("the body", &body)?;
    let path = parts.uri.path()[BASE_PATH.len()..]
        .trim_matches('/')
        .replace("%3A", ":")
        .replace("%3a", ":");
    let (endpoint, id) = path
        .split_once('/')
        .map_or((path.as_str(), None), |(endpoint, id)| (endpoint, Some(id)));
    let in_query: Value = reply::query(parts)
        .map(|(name, value)| (name.into_owned(), value.into_owned()))
        .collect();
    let ok = |document: Value| Ok(reply::typed_json(StatusCode::OK, MEDIA_TYPE, &document));
    let wrong_method = || {
        Ok(error_document(
            StatusCode::METHOD_NOT_ALLOWED,
            None,
            "This endpoint does not take that method.",
        ))
    };
    let list = |resources: &[Resource], query: &Value| {
        blocking(|| listing::list(&call.view()?, resources, query, &base))
    };

    let Some(at) = RESOURCES
        .iter()
        .position(|resource| resource.endpoint.eq_ignore_ascii_case(endpoint))
    else {
        return match (&parts.method, endpoint) {
            (&Method::POST, ".search") => ok(list(&RESOURCES, &body)?),
            (&Method::GET, "") => ok(list(&RESOURCES, &in_query)?),
            (_, "Bulk" | "Me") => Ok(error_document(
                StatusCode::NOT_IMPLEMENTED,
                None,
                "Rolebook does not offer this endpoint.",
            )),
            (method, _) => {
                match discovery::discover(&RESOURCES, endpoint, id, &base)
                    .ok_or_else(|| Error::not_found("The endpoint", &path))?
                {
                    document if method == Method::GET => ok(document),
                    _ => wrong_method(),
                }
            }
        };
    };
    let (resource, of_this_kind) = (&RESOURCES[at], &RESOURCES[at..=at]);
    let written = match (&parts.method, id) {
        (&Method::GET, None) => return ok(list(of_this_kind, &in_query)?),
        (&Method::POST, Some(".search")) => return ok(list(of_this_kind, &body)?),
        (&Method::GET, Some(id)) => {
            return ok(listing::project(
                find(&call.view()?, resource, id, &base)?.1,
                &in_query,
            )?);
        }
        (&Method::POST, None) | (&Method::PUT | &Method::PATCH | &Method::DELETE, Some(_)) => {
            write(&call, resource, &parts.method, id, &body, &base).await
        }
        _ => return wrong_method(),
    };
    if let Err(error) = &written {
        call.log_refusal(error).await;
    }
    let Some(document) = written? else {
        return Ok(StatusCode::NO_CONTENT.into_response());
    };
    let location = document["meta"]["location"]
        .as_str()
        .and_then(|location| HeaderValue::try_from(location).ok());
    let status = if id.is_none() {
        StatusCode::CREATED
    } else {
        StatusCode::OK
    };
    let mut response =
        reply::typed_json(status, MEDIA_TYPE, &listing::project(document, &in_query)?);
    response
        .headers_mut()
        .extend(location.map(|location| (header::LOCATION, location)));
    Ok(response)
}

/// Gives the resource as it then is; nothing after a deletion.
async fn write(
    call: &Call,
    resource: &Resource,
    method: &Method,
    id: Option<&str>,
    body: &Value,
    base: &str,
) -> Result<Option<Value>> {
    if items(member(body, "Operations")).len() > MAX_OPERATIONS {
        return Err(fault("tooMany", "A PATCH takes 5,000 operations at most."));
    }
    let changed = call.change(|draft, _| {
        let current = id
            .map(|id| find(&draft.view()?, resource, id, base))
            .transpose()?;
        let wanted = match (method, &current) {
            (&Method::DELETE, Some((id, _))) => {
                return (resource.delete)(draft, *id).map(|()| None);
            }
            (&Method::PATCH, Some((_, current))) => {
                patch::apply(current.clone(), body, resource.schema)?
            }
            _ => body.clone(),
        };
        let id = (resource.save)(
            draft,
            current.as_ref().map(|(id, current)| (*id, current)),
            &wanted,
        )?;
        let outside = || Error::forbidden("The result would be outside what this key may read.");
        let saved = (resource.render)(&draft.view_after()?, id, base).ok_or_else(outside)?;
        Ok(Some(saved))
    });
    Ok(changed.await?.into_result().flatten())
}
