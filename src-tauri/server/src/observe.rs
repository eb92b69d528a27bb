//! What surrounds every request: its id, its log line, its metrics and its security headers. And
//! the health check.

use std::{
    collections::BTreeMap,
    fmt::Write,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
    time::Instant,
};

use axum::{
    Router,
    extract::{MatchedPath, Request, State},
    http::{HeaderValue, Method, header},
    middleware::Next,
    response::{IntoResponse, Response},
    routing::get,
};
use serde_json::json;
use tracing::Instrument;

use crate::{
    App, caller,
    reply::{self, Problem},
};

const BUCKETS: [f64; 9] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10.0];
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

#[derive(Default)]
struct Series {
    by_status: BTreeMap<u16, u64>,
    within: [u64; BUCKETS.len()],
    seconds: f64,
}

#[derive(Default)]
pub struct Metrics {
    /// By method and route pattern, so the number of series is bounded.
    series: Mutex<BTreeMap<(String, String), Series>>,
    requests: AtomicU64,
}

pub fn routes() -> Router<App> {
    Router::new()
        .route("/healthz", get(health))
        .route("/metrics", get(metrics))
}

async fn health(State(app): State<App>) -> Result<Response, Problem> {
    app.engine.state().await?;
    Ok(reply::json(&json!({ "status": "ok" })))
}

async fn metrics(State(app): State<App>) -> Response {
    let (mut counts, mut times) = (String::new(), String::new());
    for ((method, route), series) in app
        .metrics
        .series
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .iter()
    {
        let (labels, total) = (
            format!("method=\"{method}\",route=\"{route}\""),
            series.by_status.values().sum::<u64>(),
        );
        for (status, count) in &series.by_status {
            let _ = writeln!(
                counts,
                "rolebook_http_requests_total{{{labels},status=\"{status}\"}} {count}"
            );
        }
        for (bound, count) in BUCKETS
            .iter()
            .map(f64::to_string)
            .zip(series.within)
            .chain([("+Inf".to_owned(), total)])
        {
            let _ = writeln!(
                times,
                "rolebook_http_request_duration_seconds_bucket{{{labels},le=\"{bound}\"}} {count}"
            );
        }
        let _ = writeln!(
            times,
            "rolebook_http_request_duration_seconds_sum{{{labels}}} {}",
            series.seconds
        );
        let _ = writeln!(
            times,
            "rolebook_http_request_duration_seconds_count{{{labels}}} {total}"
        );
    }
    let revision = format!(
        "rolebook_revision {}\n",
        app.engine.last_state().head.revision
    );
    let families = [
        (
            "rolebook_http_requests_total",
            "counter",
            "Requests answered.",
            counts,
        ),
        (
            "rolebook_http_request_duration_seconds",
            "histogram",
            "Time to answer.",
            times,
        ),
        (
            "rolebook_revision",
            "gauge",
            "The last history entry that this server has seen.",
            revision,
        ),
    ];
    let text: String = families
        .map(|(name, kind, help, lines)| {
            format!("# HELP {name} {help}\n# TYPE {name} {kind}\n{lines}")
        })
        .concat();
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], text).into_response()
}

pub async fn every_request(State(app): State<App>, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let (parts, body) = request.into_parts();
    let given = caller::text(&parts.headers, "x-request-id")
        .filter(|id| id.len() <= 128 && id.bytes().all(|byte| byte.is_ascii_graphic()));
    let made = || {
        format!(
            "{:x}-{:x}-{:x}",
            app.engine.now().millis(),
            std::process::id(),
            app.metrics.requests.fetch_add(1, Ordering::Relaxed)
        )
    };
    let id = given.map_or_else(made, str::to_owned);
    // The pattern is logged, never the path or query: those hold addresses, and codes from SSO
    // providers.
    let route = parts
        .extensions
        .get::<MatchedPath>()
        .map_or("other", MatchedPath::as_str)
        .to_owned();
    let known = [
        Method::GET,
        Method::HEAD,
        Method::POST,
        Method::PUT,
        Method::PATCH,
        Method::DELETE,
    ]
    .contains(&parts.method);
    let (method, https) = (
        if known {
            parts.method.to_string()
        } else {
            "other".to_owned()
        },
        caller::is_https(&app, &parts),
    );

    let mut response = next
        .run(Request::from_parts(parts, body))
        .instrument(tracing::warn_span!("request", request_id = id))
        .await;

    let (status, seconds) = (response.status().as_u16(), started.elapsed().as_secs_f64());
    tracing::info!(
        request_id = id,
        method,
        route,
        status,
        milliseconds = (seconds * 1e5).round() / 100.0,
        "request"
    );
    let headers = response.headers_mut();
    for (name, value) in SECURITY_HEADERS
        .into_iter()
        .chain(https.then_some(("strict-transport-security", "max-age=31536000")))
    {
        headers
            .entry(name)
            .or_insert(HeaderValue::from_static(value));
    }
    headers.extend(
        HeaderValue::try_from(id).map(|id| (header::HeaderName::from_static("x-request-id"), id)),
    );
    let mut all = app
        .metrics
        .series
        .lock()
        .unwrap_or_else(PoisonError::into_inner);
    let series = all.entry((method, route)).or_default();
    *series.by_status.entry(status).or_default() += 1;
    series.seconds += seconds;
    BUCKETS
        .iter()
        .zip(&mut series.within)
        .for_each(|(bound, count)| *count += u64::from(seconds <= *bound));
    response
}
