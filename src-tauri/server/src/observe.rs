//! What surrounds every request: its id, its log line, its metrics and its security headers. And
//! the health check.

use std::{
    sync::atomic::{AtomicU64, Ordering},
    time::Instant,
};

use axum::{
    Router,
    extract::{MatchedPath, Request, State},
    http::{HeaderValue, header, request::Parts},
    middleware::Next,
    response::{IntoResponse, Response},
    routing::get,
};
use serde_json::json;
use tracing::Instrument;

use crate::{
    app::App,
    caller,
    metrics::Endpoint,
    reply::{self, Problem},
};

const SECURITY_HEADERS: [(&str, &str); 7] = [
    (
        "content-security-policy",
        "default-src 'self'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; \
         object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("x-frame-options", "DENY"),
    ("referrer-policy", "no-referrer"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub fn routes() -> Router<App> {
    Router::new()
        .route("/healthz", get(health))
        .route("/metrics", get(metrics))
}

async fn health(State(app): State<App>) -> Result<Response, Problem> {
    app.engine.state().await?;
    Ok(reply::json(&json!({ "status": "ok" })))
}

async fn metrics(State(app): State<App>) -> Result<Response, Problem> {
    let text = app.metrics.text(app.engine.last_state().head.revision)?;
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], text).into_response())
}

pub async fn every_request(State(app): State<App>, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let (parts, body) = request.into_parts();
    let id = request_id(&app, &parts);
    let endpoint = endpoint(&parts);
    let is_https = caller::is_https(&app, &parts);

    let mut response = next
        .run(Request::from_parts(parts, body))
        .instrument(tracing::warn_span!("request", request_id = id))
        .await;

    let status = response.status().as_u16();
    let seconds = started.elapsed().as_secs_f64();
    tracing::info!(
        request_id = id,
        method = endpoint.method,
        route = endpoint.route,
        status,
        milliseconds = (seconds * 1e5).round() / 100.0,
        "request"
    );
    app.metrics.record(endpoint, status, seconds);

    let headers = response.headers_mut();
    let strict_transport = is_https.then_some(("strict-transport-security", "max-age=31536000"));
    for (name, value) in SECURITY_HEADERS.into_iter().chain(strict_transport) {
        headers
            .entry(name)
            .or_insert(HeaderValue::from_static(value));
    }
    if let Ok(id) = HeaderValue::try_from(id) {
        headers.insert("x-request-id", id);
    }
    response
}

/// The caller's own id for the request if it is fit for a log, or else a new one.
fn request_id(app: &App, parts: &Parts) -> String {
    static ISSUED: AtomicU64 = AtomicU64::new(0);
    if let Some(id) = caller::text(&parts.headers, "x-request-id")
        && id.len() <= 128
        && id.bytes().all(|byte| byte.is_ascii_graphic())
    {
        return id.to_owned();
    }
    let number = ISSUED.fetch_add(1, Ordering::Relaxed);
    format!(
        "{:x}-{:x}-{number:x}",
        app.engine.now().millis(),
        std::process::id()
    )
}

/// The pattern is logged, never the path or query: those hold addresses, and codes from SSO
/// providers.
fn endpoint(parts: &Parts) -> Endpoint {
    let method = match parts.method.as_str() {
        known @ ("GET" | "HEAD" | "POST" | "PUT" | "PATCH" | "DELETE") => known,
        _ => "other",
    };
    let route = parts
        .extensions
        .get::<MatchedPath>()
        .map_or("other", MatchedPath::as_str);
    Endpoint {
        method: method.to_owned(),
        route: route.to_owned(),
    }
}
