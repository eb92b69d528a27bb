//! Live updates as server-sent events.

use std::{convert::Infallible, time::Duration};

use axum::{
    Router,
    extract::State,
    http::request::Parts,
    response::{
        IntoResponse, Response, Sse,
        sse::{Event, KeepAlive},
    },
    routing::get,
};
use futures_util::{StreamExt, stream};
use rolebook_directory::Error;
use rolebook_engine::{LiveEvent, openapi::BASE_PATH};
use serde_json::json;

use crate::{app::App, caller, reply::Problem};

pub fn routes() -> Router<App> {
    Router::new().route(&format!("{BASE_PATH}/events"), get(follow))
}

/// A `change` for each change that the caller may see, and a last `end` with the problem if they
/// may no longer listen.
async fn follow(State(app): State<App>, parts: Parts) -> Result<Response, Problem> {
    let request = caller::request(&app, &parts)?;
    let changes = app.engine.watch(request).await?;
    let mut stopping = app.stopping.clone();
    let shutdown = async move {
        // An error means that the server is gone, which ends the stream too.
        let _ = stopping.wait_for(|stopping| *stopping).await;
    };
    let events = stream::iter([Event::default().comment("listening")])
        .chain(changes.map(to_event))
        .take_until(shutdown)
        .map(Ok::<_, Infallible>);
    let keep_alive = KeepAlive::new().interval(Duration::from_secs(10));
    // Asks nginx not to hold events back.
    let headers = [("x-accel-buffering", "no")];
    Ok((headers, Sse::new(events).keep_alive(keep_alive)).into_response())
}

fn to_event(change: Result<LiveEvent, Error>) -> Event {
    match change {
        Ok(change) => Event::default()
            .event("change")
            .id(change.revision.to_string())
            .data(json!(change).to_string()),
        Err(error) => Event::default().event("end").data(json!(error).to_string()),
    }
}
