//! Reading bodies within limits, and writing JSON and problem documents.

use std::time::Duration;

use axum::{
    body::Body,
    http::{HeaderValue, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use rolebook_directory::{Code, Error, Result};
use serde_json::{Value, json};

pub const BODY_LIMIT: usize = 4 << 20;
pub const BODY_TIMEOUT: Duration = Duration::from_secs(30);

/// An error on its way out as an RFC 9457 problem document.
pub struct Problem(pub Error);

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

pub fn typed_json(status: StatusCode, media_type: &'static str, body: &Value) -> Response {
    let mut response = (status, [(header::CONTENT_TYPE, media_type)], body.to_string()).into_response();
    if status == StatusCode::UNAUTHORIZED {
        response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer realm=\"rolebook\""));
    }
    response
}

pub fn json(body: &Value) -> Response {
    typed_json(StatusCode::OK, "application/json", body)
}

/// The status for an error, and a message fit to send: what went wrong inside is logged, not told.
pub fn public(error: &Error) -> (StatusCode, &str) {
    let status = StatusCode::from_u16(error.code.http_status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    if matches!(error.code, Code::Internal | Code::Unavailable) {
        tracing::error!(%error, "a request failed");
    }
    match error.code {
        Code::Internal => (status, "Rolebook ran into an internal fault. The server's log has the details."),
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
            response.headers_mut().insert(header::RETRY_AFTER, seconds.into());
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

/// The body as a JSON object; an empty body is an empty object.
pub async fn read_json(parts: &Parts, body: Body, limit: usize, timeout: Duration) -> Result<Value> {
    let too_large = || {
        Error::new(
            Code::TooLarge,
            format!("The request is larger than this route takes ({} MB), or was cut off.", limit / 1_000_000),
        )
    };
    if crate::caller::text(&parts.headers, "content-length")
        .and_then(|length| length.parse::<usize>().ok())
        .is_some_and(|length| length > limit)
    {
        return Err(too_large());
    }
    let read = tokio::time::timeout(timeout, axum::body::to_bytes(body, limit)).await;
    let bytes =
        read.map_err(|_| bad_request("The request's body took too long to arrive."))?.map_err(|_| too_large())?;
    if bytes.trim_ascii().is_empty() {
        return Ok(json!({}));
    }
    match serde_json::from_slice(&bytes) {
        Ok(object @ Value::Object(_)) => Ok(object),
        Ok(_) => Err(bad_request("The body must be a JSON object.")),
        Err(cause) => Err(bad_request(format!("The body is not valid JSON: {cause}."))),
    }
}

pub fn query(parts: &Parts) -> impl Iterator<Item = (std::borrow::Cow<'_, str>, std::borrow::Cow<'_, str>)> {
    url::form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes())
}
