//! SCIM 2.0 (RFC 7643 and 7644). Its changes take the same path as any other: guards, history and
//! all.

mod filter;
mod groups;
mod listing;
mod patch;
mod schemas;
mod users;

use axum::{
    Router,
    extract::{Request, State},
    http::{HeaderValue, Method, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
    routing::any,
};
use rolebook_directory::{Code, Draft, Error, Id, Result, View};
use rolebook_engine::{Call, Via, blocking, limits};
use serde_json::{Value, json};

use crate::{
    app::App,
    body::{Size, read_json},
    caller,
    reply::{self},
};

const BASE_PATH: &str = "/scim/v2";
const MAX_OPERATIONS: usize = 5000;
const MEDIA_TYPE: &str = "application/scim+json";

/// A resource's id and representation, if it exists already.
type Current<'a> = Option<(Id, &'a Value)>;

/// One kind of resource, and how it maps to the directory.
struct Resource {
    name: &'static str,
    endpoint: &'static str,
    schema: &'static str,
    /// The ids of all that the caller may see, oldest first.
    all: fn(&View) -> Result<Vec<Id>>,
    /// The one whose unique attribute has this value, if that attribute is indexed.
    look_up: fn(&View, &str, &str) -> Option<Option<Id>>,
    render: fn(&View, Id, &str) -> Option<Value>,
    /// Creates the resource, or brings the current one to the wanted representation.
    save: fn(&mut Draft, Current, &Value) -> Result<Id>,
    delete: fn(&mut Draft, Id) -> Result<()>,
}

const RESOURCES: [Resource; 2] = [users::RESOURCE, groups::RESOURCE];

pub fn routes() -> Router<App> {
    Router::new()
        .route(BASE_PATH, any(handle))
        .route(&format!("{BASE_PATH}/"), any(handle))
        .route(&format!("{BASE_PATH}/{{*rest}}"), any(handle))
}

/// A 400 with one of the RFC's `scimType` words.
fn fault(scim_type: &str, message: impl Into<String>) -> Error {
    Error::new(Code::BadRequest, message).with("scimType", scim_type)
}

/// Attribute names ignore case.
fn member<'a>(value: &'a Value, name: &str) -> &'a Value {
    value
        .as_object()
        .and_then(|object| {
            object
                .iter()
                .find(|(key, _)| key.eq_ignore_ascii_case(name))
        })
        .map_or(&Value::Null, |(_, value)| value)
}

fn items(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Null => &[],
        one => std::slice::from_ref(one),
    }
}

/// Entra sends booleans as "True" and "False".
fn boolean(value: &Value) -> Option<bool> {
    value
        .as_bool()
        .or_else(|| value.as_str()?.to_ascii_lowercase().parse().ok())
}

/// An attribute that holds a string, if it is there.
fn string(value: &Value, name: &str) -> Result<Option<String>> {
    match member(value, name) {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text.clone()).filter(|text| !text.trim().is_empty())),
        Value::Number(number) => Ok(Some(number.to_string())),
        _ => Err(fault(
            "invalidValue",
            format!("\u{201c}{name}\u{201d} must be a string."),
        )),
    }
}

/// SCIM leaves out what has no value.
fn without_empties(value: Value) -> Value {
    let is_empty = |value: &Value| {
        value.is_null()
            || value.as_array().is_some_and(Vec::is_empty)
            || value.as_object().is_some_and(|object| object.is_empty())
    };
    match value {
        Value::Object(members) => members
            .into_iter()
            .map(|(name, member)| (name, without_empties(member)))
            .filter(|(_, member)| !is_empty(member))
            .collect(),
        Value::Array(items) => items
            .into_iter()
            .map(without_empties)
            .filter(|item| !is_empty(item))
            .collect(),
        other => other,
    }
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
                match schemas::discover(endpoint, id, &base)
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

fn find(view: &View, resource: &Resource, id: &str, base: &str) -> Result<(Id, Value)> {
    Id::parse(id)
        .and_then(|id| Some((id, (resource.render)(view, id, base)?)))
        .ok_or_else(|| Error::not_found(&format!("The {}", resource.name), id))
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
