//! Live updates as server-sent events.

use std::convert::Infallible;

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
use rolebook_engine::openapi::BASE_PATH;
use serde_json::json;

use crate::{app::App, caller, reply::Problem};

pub fn routes() -> Router<App> {
    Router::new().route(&format!("{BASE_PATH}/events"), get(follow))
}

/// A `change` for each change that the caller may see, and a last `end` with the problem if they
/// may no longer listen.
async fn follow(State(app): State<App>, parts: Parts) -> Result<Response, Problem> {
    let changes =
        app.engine
            .watch(caller::request(&app, &parts)?)
            .await?
            .map(|change| match change {
                Ok(change) => Event::default()
                    .event("change")
                    .id(change.revision.to_string())
                    .data(json!(change).to_string()),
                Err(error) => Event::default().event("end").data(json!(error).to_string()),
            });
    let mut stopping = app.stopping.clone();
    let opened = stream::iter([Event::default().comment("listening")]);
    let events = opened
        .chain(changes)
        .take_until(async move { drop(stopping.wait_for(|stopping| *stopping).await) })
        .map(Ok::<_, Infallible>);
    let keep_alive = KeepAlive::new().interval(std::time::Duration::from_secs(10));
    // The header asks nginx not to hold events back.
    Ok((
        [("x-accel-buffering", "no")],
        Sse::new(events).keep_alive(keep_alive),
    )
        .into_response())
}
