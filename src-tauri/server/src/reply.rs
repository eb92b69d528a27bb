//! Writing JSON and problem documents.

use std::borrow::Cow;

use axum::{
    http::{HeaderValue, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use rolebook_directory::{Code, Error};
use serde_json::{Value, json};

/// An error on its way out as an RFC 9457 problem document.
pub struct Problem(pub Error);

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

pub fn typed_json(status: StatusCode, media_type: &'static str, body: &Value) -> Response {
    // Writing a `Value` to memory cannot fail.
    let bytes = serde_json::to_vec(body).unwrap_or_default();
    let mut response = (status, [(header::CONTENT_TYPE, media_type)], bytes).into_response();
    if status == StatusCode::UNAUTHORIZED {
        response.headers_mut().insert(
            header::WWW_AUTHENTICATE,
            HeaderValue::from_static("Bearer realm=\"rolebook\""),
        );
    }
    response
}

pub fn json(body: &Value) -> Response {
    typed_json(StatusCode::OK, "application/json", body)
}

pub fn json_text(body: String) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], body).into_response()
}

pub fn status_of(code: Code) -> StatusCode {
    match code {
        Code::BadRequest | Code::OrganisationRequired => StatusCode::BAD_REQUEST,
        Code::Unauthenticated | Code::WrongCredentials | Code::TotpRequired | Code::NotActive => {
            StatusCode::UNAUTHORIZED
        }
        Code::Forbidden | Code::Refused | Code::TwoFactorRequired | Code::QuotaExceeded => {
            StatusCode::FORBIDDEN
        }
        Code::NotFound => StatusCode::NOT_FOUND,
        Code::Conflict | Code::Stale | Code::Deleted | Code::HistoryBroken | Code::Cancelled => {
            StatusCode::CONFLICT
        }
        Code::SuccessorRequired | Code::ReplacementRequired => StatusCode::CONFLICT,
        Code::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
        Code::Invalid | Code::InvalidRows | Code::BadFile | Code::NewerFile => {
            StatusCode::UNPROCESSABLE_ENTITY
        }
        Code::DependencyFailed => StatusCode::FAILED_DEPENDENCY,
        Code::Throttled => StatusCode::TOO_MANY_REQUESTS,
        Code::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        Code::Unreachable | Code::BadCertificate | Code::NotRolebook | Code::VersionMismatch => {
            StatusCode::BAD_GATEWAY
        }
        Code::NotInitialised | Code::SecretKeyMissing | Code::Unavailable => {
            StatusCode::SERVICE_UNAVAILABLE
        }
    }
}

/// The status for an error, and a message fit to send: what went wrong inside is logged, not told.
pub fn public(error: &Error) -> (StatusCode, &str) {
    let status = status_of(error.code);
    if matches!(error.code, Code::Internal | Code::Unavailable) {
        tracing::error!(%error, "a request failed");
    }
    match error.code {
        Code::Internal => (
            status,
            "Rolebook ran into an internal fault. The server's log has the details.",
        ),
        _ => (status, &error.message),
    }
}

impl Problem {
    pub fn with_status(&self, status: StatusCode, message: &str) -> Response {
        let mut document = serde_json::to_value(&self.0).unwrap_or_else(|_| json!({}));
        for (key, value) in [
            ("type", json!("about:blank")),
            ("title", json!(status.canonical_reason())),
            ("status", json!(status.as_u16())),
            ("detail", json!(message)),
            ("message", json!(message)),
        ] {
            document[key] = value;
        }
        let mut response = typed_json(status, "application/problem+json", &document);
        if let Some(seconds) = document["retry_after"].as_u64() {
            response
                .headers_mut()
                .insert(header::RETRY_AFTER, seconds.into());
        }
        response
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let (status, message) = public(&self.0);
        self.with_status(status, message)
    }
}

pub fn bad_request(message: impl Into<String>) -> Error {
    Error::new(Code::BadRequest, message)
}

/// The decoded names and values of the query string.
pub fn query(parts: &Parts) -> impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>)> {
    url::form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes())
}
