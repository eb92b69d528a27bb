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
use rolebook_directory::{Code, Draft, Error, Result};
use rolebook_engine::{Call, Via, blocking, limits};
use serde_json::{Value, json};

use self::{
    attributes::{fault, items, member, without_empties},
    resource::{Existing, Resource},
};
use crate::{
    app::App,
    body::{Size, read_json},
    caller, reply,
};

const BASE_PATH: &str = "/scim/v2";
const MAX_OPERATIONS: usize = 5000;
const MEDIA_TYPE: &str = "application/scim+json";

static RESOURCES: [Resource; 2] = [users::RESOURCE, groups::RESOURCE];

pub fn routes() -> Router<App> {
    Router::new()
        .route(BASE_PATH, any(handle))
        .route(&format!("{BASE_PATH}/"), any(handle))
        .route(&format!("{BASE_PATH}/{{*rest}}"), any(handle))
}

async fn handle(State(app): State<App>, request: Request) -> Response {
    let (parts, body) = request.into_parts();
    let body = read_json(&app, &parts, body, Size::Usual).await;
    match route(&app, &parts, body).await {
        Ok(response) => response,
        Err(error) => error_response(&error),
    }
}

async fn route(app: &App, parts: &Parts, body: Result<Value>) -> Result<Response> {
    let request = ScimRequest::begin(app, parts, body).await?;
    let path = parts.uri.path()[BASE_PATH.len()..]
        .trim_matches('/')
        .replace("%3A", ":")
        .replace("%3a", ":");
    let (endpoint, id) = match path.split_once('/') {
        Some((endpoint, id)) => (endpoint, Some(id)),
        None => (path.as_str(), None),
    };
    for resource in &RESOURCES {
        if resource.endpoint.eq_ignore_ascii_case(endpoint) {
            return request.on_resource(resource, id).await;
        }
    }
    match (&parts.method, endpoint) {
        (&Method::POST, ".search") => request.list(&RESOURCES, &request.body),
        (&Method::GET, "") => request.list(&RESOURCES, &request.query),
        (_, "Bulk" | "Me") => {
            let detail = "Rolebook does not offer this endpoint.";
            Ok(error_document(StatusCode::NOT_IMPLEMENTED, None, detail))
        }
        _ => match discovery::discover(&RESOURCES, endpoint, id, &request.base) {
            None => Err(Error::not_found("The endpoint", &path)),
            Some(document) if parts.method == Method::GET => Ok(ok(&document)),
            Some(_) => Ok(wrong_method()),
        },
    }
}

/// A request whose caller is signed in.
struct ScimRequest {
    call: Call,
    method: Method,
    body: Value,
    /// The query string, as an object.
    query: Value,
    /// The URL that the locations of resources start with.
    base: String,
}

impl ScimRequest {
    /// A stranger is told to sign in before hearing what is wrong with the body.
    async fn begin(app: &App, parts: &Parts, body: Result<Value>) -> Result<Self> {
        let mut request = caller::request(app, parts)?;
        request.via = Via::Scim;
        let call = app.engine.begin(request, "scim").await?;
        call.require_signed_in()?;
        call.require_second_factor()?;
        let body = body?;
        limits::check_free_form("the body", &body)?;
        let query: Value = reply::query(parts)
            .map(|(name, value)| (name.into_owned(), value.into_owned()))
            .collect();
        Ok(Self {
            call,
            method: parts.method.clone(),
            body,
            query,
            base: format!("{}{BASE_PATH}", caller::base_url(app, parts)),
        })
    }

    async fn on_resource(&self, resource: &Resource, id: Option<&str>) -> Result<Response> {
        let of_this_kind = std::slice::from_ref(resource);
        match (&self.method, id) {
            (&Method::GET, None) => self.list(of_this_kind, &self.query),
            (&Method::POST, Some(".search")) => self.list(of_this_kind, &self.body),
            (&Method::GET, Some(id)) => self.get(resource, id),
            (&Method::POST, None) | (&Method::PUT | &Method::PATCH | &Method::DELETE, Some(_)) => {
                self.write(resource, id).await
            }
            _ => Ok(wrong_method()),
        }
    }

    fn list(&self, resources: &[Resource], query: &Value) -> Result<Response> {
        let list = blocking(|| listing::list(&self.call.view()?, resources, query, &self.base))?;
        Ok(ok(&list))
    }

    fn get(&self, resource: &Resource, id: &str) -> Result<Response> {
        let found = resource.find(&self.call.view()?, id, &self.base)?;
        Ok(ok(&listing::project(found.document, &self.query)?))
    }

    async fn write(&self, resource: &Resource, id: Option<&str>) -> Result<Response> {
        let written = self.commit(resource, id).await;
        if let Err(error) = &written {
            self.call.log_refusal(error).await;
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
        let document = listing::project(document, &self.query)?;
        let mut response = reply::typed_json(status, MEDIA_TYPE, &document);
        if let Some(location) = location {
            response.headers_mut().insert(header::LOCATION, location);
        }
        Ok(response)
    }

    /// Gives the resource as it then is; nothing after a deletion.
    async fn commit(&self, resource: &Resource, id: Option<&str>) -> Result<Option<Value>> {
        if items(member(&self.body, "Operations")).len() > MAX_OPERATIONS {
            return Err(fault("tooMany", "A PATCH takes 5,000 operations at most."));
        }
        let changed = self.call.change(|draft, _| self.plan(draft, resource, id));
        changed.await?.into_result().unwrap_or(Ok(None))
    }

    /// With the inner error, the change is committed all the same.
    fn plan(
        &self,
        draft: &mut Draft,
        resource: &Resource,
        id: Option<&str>,
    ) -> Result<Result<Option<Value>>> {
        let existing = match id {
            Some(id) => Some(Existing {
                is_stated_whole: self.method == Method::PUT,
                ..resource.find(&draft.view()?, id, &self.base)?
            }),
            None => None,
        };
        let wanted = match (&self.method, &existing) {
            (&Method::DELETE, Some(existing)) => {
                (resource.delete)(draft, existing.id)?;
                return Ok(Ok(None));
            }
            (&Method::PATCH, Some(existing)) => patch::apply(
                (resource.patchable)(&draft.view()?, existing),
                &self.body,
                resource.schema,
            )?,
            _ => self.body.clone(),
        };
        let id = match (resource.save)(draft, existing.as_ref(), &wanted)? {
            Ok(id) => id,
            Err(doubt) => return Ok(Err(doubt)),
        };
        let saved = (resource.render)(&draft.view_after()?, id, &self.base);
        if saved.is_none() {
            return Err(Error::forbidden(
                "The result would be outside what this key may read.",
            ));
        }
        Ok(Ok(saved))
    }
}

fn ok(document: &Value) -> Response {
    reply::typed_json(StatusCode::OK, MEDIA_TYPE, document)
}

fn wrong_method() -> Response {
    let detail = "This endpoint does not take that method.";
    error_document(StatusCode::METHOD_NOT_ALLOWED, None, detail)
}

fn error_response(error: &Error) -> Response {
    let (status, message) = reply::public(error);
    match error.code {
        Code::Conflict | Code::Deleted => error_document(status, Some("uniqueness"), message),
        Code::Invalid => error_document(StatusCode::BAD_REQUEST, Some("invalidValue"), message),
        Code::BadRequest => {
            let scim_type = error.details.get("scimType").and_then(Value::as_str);
            error_document(status, scim_type.or(Some("invalidSyntax")), message)
        }
        _ => error_document(status, None, message),
    }
}

fn error_document(status: StatusCode, scim_type: Option<&str>, detail: &str) -> Response {
    let document = json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:Error"],
        "status": status.as_str(),
        "scimType": scim_type,
        "detail": detail,
    });
    reply::typed_json(status, MEDIA_TYPE, &without_empties(document))
}
