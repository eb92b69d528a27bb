//! Telling an open window or an application of each change that it may see.

use std::{sync::Arc, time::Duration};

use futures_util::{Stream, stream};
use rolebook_directory::{
    Change, Context, Id, Result, View,
    access::{affected_by, difference},
};
use rolebook_operations::{events, events::Event};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::sync::broadcast::{Receiver, error::RecvError};

use crate::{Call, Engine, Request, blocking, request::engine::StateChange};

/// How soon a change by another process, or the end of the listener's own sign-in, is noticed.
const POLL: Duration = Duration::from_millis(300);
const MAX_EVENTS: usize = 1000;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct LiveEvent {
    pub revision: u64,
    /// What happened, each with its `type`, as webhooks have it. Null when too much changed to list.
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
        let watcher = Watcher {
            engine: self.clone(),
            request,
            notices,
        };
        Ok(stream::try_unfold(watcher, Watcher::next_event))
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

struct Watcher {
    engine: Engine,
    request: Request,
    notices: Receiver<Arc<StateChange>>,
}

impl Watcher {
    /// Waits for a change that the caller may see. `None` once the engine is gone.
    async fn next_event(mut self) -> Result<Option<(LiveEvent, Self)>> {
        loop {
            let received = tokio::time::timeout(POLL, self.notices.recv()).await;
            // Also after a timeout: this catches up with other processes, and checks the sign-in.
            let call = self.engine.listener(&self.request).await?;
            let event = match received {
                Ok(Ok(notice)) => blocking(|| event_for(&call, &notice)),
                Ok(Err(RecvError::Lagged(_))) => Some(LiveEvent {
                    revision: call.state.head.revision,
                    events: None,
                }),
                Ok(Err(RecvError::Closed)) => return Ok(None),
                Err(_) => None,
            };
            if let Some(event) = event {
                return Ok(Some((event, self)));
            }
        }
    }
}

/// `None` if the caller is not to learn that anything changed.
fn event_for(call: &Call, notice: &StateChange) -> Option<LiveEvent> {
    let revision = notice.after.head.revision;
    let Some(changes) = &notice.changes else {
        return Some(LiveEvent {
            revision,
            events: None,
        });
    };
    let me = call.actor.id();
    let is_always_told = call.cx().is_superadmin()
        || changes
            .iter()
            .any(|change| Some(change.record().meta().subject) == me);
    let Some(views) = Views::of(call, notice) else {
        let events = Some(Vec::new());
        return is_always_told.then_some(LiveEvent { revision, events });
    };
    let is_told = is_always_told
        || changes.iter().any(|change| views.sees(change))
        || me.is_some_and(|me| views.changes_access_of(me, changes));
    if !is_told {
        return None;
    }
    let events = (changes.len() <= MAX_EVENTS).then(|| views.visible_events(changes));
    Some(LiveEvent { revision, events })
}

/// What the caller sees on either side of a change.
struct Views<'a> {
    before: View<'a>,
    after: View<'a>,
}

impl<'a> Views<'a> {
    /// `None` if the caller has no view of the organisation on one of the sides.
    fn of(call: &'a Call, notice: &'a StateChange) -> Option<Self> {
        let before = Context {
            directory: &notice.before.directory,
            ..call.cx()
        };
        let after = Context {
            directory: &notice.after.directory,
            ..call.cx()
        };
        Some(Self {
            before: before.view().ok()?,
            after: after.view().ok()?,
        })
    }

    fn sees(&self, change: &Change) -> bool {
        self.after.sees_change(change).is_some() || self.before.sees_change(change).is_some()
    }

    fn changes_access_of(&self, holder: Id, changes: &[Change]) -> bool {
        let was = self.before.snapshot();
        let is = self.after.snapshot();
        affected_by(changes, was, is).contains(&holder) && !difference(was, is, [holder]).is_empty()
    }

    /// An event about a group's grant names its members, whom the listener may not all see.
    fn sees_holder_of(&self, event: &Event) -> bool {
        let Some(holder) = event.item["holder_id"].as_str().and_then(Id::parse) else {
            return true;
        };
        holder == event.change.record().meta().subject || self.before.sees_holder(holder)
    }

    fn visible_events(&self, changes: &[Change]) -> Vec<Value> {
        let mut visible = Vec::new();
        for mut event in events::of(changes, self.before.snapshot(), self.after.snapshot()) {
            if self.sees(event.change) && self.sees_holder_of(&event) {
                event.item["type"] = event.kind.into();
                visible.push(event.item);
            }
        }
        visible
    }
}
