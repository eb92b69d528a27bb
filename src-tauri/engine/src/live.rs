//! Telling an open window or an application of each change that it may see.

use std::time::Duration;

use futures_util::{Stream, stream};
use rolebook_directory::{
    Context, Result,
    access::{affected_by, difference},
};
use rolebook_operations::events;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::sync::broadcast::error::RecvError;

use crate::{Call, Engine, Request, blocking, request::engine::StateChange};

/// How soon a change by another process, or the end of the listener's own sign-in, is noticed.
const POLL: Duration = Duration::from_millis(300);
const MAX_EVENTS: usize = 1000;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct LiveEvent {
    pub revision: u64,
    /// What happened, each with its `type`, as webhooks have it. Null when too much changed to
    /// list.
    pub events: Option<Vec<Value>>,
}

impl Engine {
    /// Ends with an error as soon as the caller could no longer make a request.
    pub async fn watch(
        &self,
        request: Request,
    ) -> Result<impl Stream<Item = Result<LiveEvent>> + Send + use<>> {
        let notices = self.notices.subscribe();
        self.listener(&request).await?;
        Ok(stream::unfold(
            Some((self.clone(), request, notices)),
            |watching| async {
                let (engine, request, mut notices) = watching?;
                loop {
                    let received = tokio::time::timeout(POLL, notices.recv()).await;
                    let call = match engine.listener(&request).await {
                        Ok(call) => call,
                        Err(error) => return Some((Err(error), None)),
                    };
                    let event = match received {
                        Ok(Ok(notice)) => blocking(|| event_for(&call, &notice)),
                        Ok(Err(RecvError::Lagged(_))) => Some(LiveEvent {
                            revision: call.state.head.revision,
                            events: None,
                        }),
                        Ok(Err(RecvError::Closed)) => return None,
                        Err(_) => None,
                    };
                    if let Some(event) = event {
                        return Some((Ok(event), Some((engine, request, notices))));
                    }
                }
            },
        ))
    }

    async fn listener(&self, request: &Request) -> Result<Call> {
        let call = self.begin(request.clone(), "events").await?;
        call.require_signed_in()?;
        call.require_second_factor()?;
        if call.org.is_some() {
            call.view()?;
        }
        Ok(call)
    }
}

fn event_for(call: &Call, notice: &StateChange) -> Option<LiveEvent> {
    let revision = notice.after.head.revision;
    let Some(changes) = &notice.changes else {
        return Some(LiveEvent {
            revision,
            events: None,
        });
    };
    let [before, after] = [&notice.before, &notice.after].map(|state| {
        Context {
            directory: &state.directory,
            ..call.cx()
        }
        .view()
        .ok()
    });
    let me = call.actor.id();
    let concerns_all = call.cx().is_superadmin()
        || changes
            .iter()
            .any(|change| Some(change.record().meta().subject) == me);
    let Some((before, after)) = before.zip(after) else {
        return concerns_all.then_some(LiveEvent {
            revision,
            events: Some(Vec::new()),
        });
    };
    let sees = |change| {
        after
            .sees_change(change)
            .or_else(|| before.sees_change(change))
            .is_some()
    };
    let (was, is) = (before.snapshot(), after.snapshot());
    let own_access_changed = || {
        me.is_some_and(|me| {
            affected_by(changes, was, is).contains(&me) && !difference(was, is, [me]).is_empty()
        })
    };
    if !concerns_all && !changes.iter().any(sees) && !own_access_changed() {
        return None;
    }
    let typed = |mut event: events::Event| {
        event.item["type"] = event.kind.into();
        event.item
    };
    // An event about a group's grant names its members, whom the listener may not all see.
    let named = |event: &events::Event| {
        event.item["holder_id"]
            .as_str()
            .and_then(rolebook_directory::Id::parse)
    };
    let in_sight = |event: &events::Event| {
        named(event)
            .is_none_or(|id| id == event.change.record().meta().subject || before.sees_holder(id))
    };
    let listed = || {
        events::of(changes, was, is)
            .into_iter()
            .filter(|event| sees(event.change) && in_sight(event))
            .map(typed)
            .collect()
    };
    Some(LiveEvent {
        revision,
        events: (changes.len() <= MAX_EVENTS).then(listed),
    })
}
