//! The one path that every change takes.

use std::sync::Arc;

use rolebook_directory::{Approved, Context, Draft, Error, Result};
use rolebook_store::{Authorship, Connection};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::MutexGuard;

use super::{
    blocking::blocking,
    call::{Call, signed_out, still_valid},
    engine::State,
    outcome::{Changed, Outcome, Reply, describe},
    side_effects::SideEffects,
};

/// Gives the operation's result as JSON, if that is to be kept for a retry.
type Plan<'p> = Box<dyn FnOnce(&mut Draft, &mut SideEffects) -> Result<Value> + Send + 'p>;

/// A change that holds the write lock and is not drafted yet, so that what it reads from the store
/// stays true.
pub(crate) struct OpenChange<'c> {
    call: &'c Call,
    /// The write transaction or, in a dry run, a plain connection.
    pub connection: Connection,
    pub state: Arc<State>,
    _writing: Option<MutexGuard<'c, ()>>,
}

impl OpenChange<'_> {
    /// Drafts the change, has the guards judge it and, unless this is a dry run, commits it.
    pub async fn finish<T: Serialize + Send>(
        mut self,
        plan: impl FnOnce(&mut Draft, &mut SideEffects) -> Result<T> + Send,
    ) -> Result<Changed<T>> {
        if let Some(retry) = &self.call.retry
            && let Some(reply) = retry.earlier_reply(&mut self.connection).await?
        {
            return Ok(Changed(Reply::Repeated(reply)));
        }
        // The result is set aside, so that what follows is compiled once and not for each type.
        let mut planned = None;
        let is_kept = self.call.retry.is_some();
        let plan: Plan = Box::new(|draft, side_effects| {
            let result = planned.insert(plan(draft, side_effects)?);
            Ok(if is_kept {
                serde_json::to_value(result)?
            } else {
                Value::Null
            })
        });
        let outcome = Box::new(if self.call.request.dry_run {
            self.preview(plan)?
        } else {
            self.commit(plan).await?
        });
        let result = planned.ok_or_else(|| Error::internal("a change was not planned"))?;
        Ok(Changed(Reply::Fresh { result, outcome }))
    }

    fn preview(self, plan: Plan) -> Result<Outcome> {
        drop(self.connection);
        Ok(blocking(|| self.call.prepare(self.call.cx(), plan))?.outcome)
    }

    async fn commit(self, plan: Plan<'_>) -> Result<Outcome> {
        let Self {
            call,
            connection: mut transaction,
            state,
            _writing,
        } = self;
        let engine = &call.engine;
        // Authority is judged under the lock: of two who demote each other at once, the second is
        // no longer entitled.
        let cx = Context {
            directory: &state.directory,
            now: engine.now(),
            ..call.cx()
        };
        if !still_valid(cx.directory, cx.actor, cx.now) {
            return Err(signed_out());
        }
        let Prepared {
            approved,
            side_effects,
            result,
            outcome,
        } = blocking(|| call.prepare(cx, plan))?;
        if let Some((hash, gone)) = &side_effects.uses_ticket
            && !transaction.use_ticket(hash).await?
        {
            return Err(gone.clone());
        }
        let mut head = state.head.clone();
        if !approved.is_empty() {
            let by = Authorship {
                at: cx.now,
                actor: side_effects.author.or(call.actor.id()),
                via: call.request.via.word(),
                operation: call.operation,
                undoes: side_effects.undoes,
                sign_in: call.sign_in,
            };
            let progress = call.request.progress.stage("Saving");
            head = transaction.commit(&approved, &by, &progress).await?;
        }
        let filled_outbox = call
            .write_side_effects(&mut transaction, cx, &approved, side_effects)
            .await?;
        if let Some(retry) = &call.retry {
            retry
                .keep_reply(&mut transaction, outcome.added_to(result)?, cx.now)
                .await?;
        }

        // Readers who see the new head wait here for the new state, instead of loading it
        // themselves.
        let replacing = engine.replacing.lock().await;
        transaction.finish().await?;
        if head != state.head {
            let (changes, directory) = approved.into_parts();
            blocking(|| engine.publish(State { directory, head }, Some(changes)));
        }
        drop(replacing);
        if filled_outbox {
            engine.outbox_filled.notify_one();
        }
        Ok(outcome)
    }
}

/// A change that has passed the guards and is not written yet.
struct Prepared {
    approved: Approved,
    side_effects: SideEffects,
    result: Value,
    outcome: Outcome,
}

impl Call {
    /// Drafts a change on the latest state, has the guards judge it and, unless this is a dry run,
    /// commits it.
    pub async fn change<T: Serialize + Send>(
        &self,
        plan: impl FnOnce(&mut Draft, &mut SideEffects) -> Result<T> + Send,
    ) -> Result<Changed<T>> {
        self.open_change().await?.finish(plan).await
    }

    /// Takes the write lock and catches up. A dry run does neither.
    pub(crate) async fn open_change(&self) -> Result<OpenChange<'_>> {
        let engine = &self.engine;
        if self.request.dry_run {
            let connection = engine.store.connect().await?;
            return Ok(OpenChange {
                call: self,
                connection,
                state: self.state.clone(),
                _writing: None,
            });
        }
        let writing = engine.writing.lock().await;
        let mut connection = engine.store.write().await?;
        let _replacing = engine.replacing.lock().await;
        let state = engine.catch_up(&mut connection).await?;
        Ok(OpenChange {
            call: self,
            connection,
            state,
            _writing: Some(writing),
        })
    }

    fn prepare(&self, cx: Context, plan: Plan) -> Result<Prepared> {
        let mut draft = Draft::new(cx, u128::from_le_bytes(rolebook_store::random()?));
        let mut side_effects = SideEffects::default();
        let result = plan(&mut draft, &mut side_effects)?;
        self.request.progress.advance("Checking", 0, 0)?;
        let approved = draft.approve()?;
        let outcome = describe(
            cx,
            &approved,
            self.request.dry_run,
            side_effects.is_anonymous,
        );
        Ok(Prepared {
            approved,
            side_effects,
            result,
            outcome,
        })
    }

    /// Says whether anything went into the outbox.
    async fn write_side_effects(
        &self,
        transaction: &mut Connection,
        cx: Context<'_>,
        approved: &Approved,
        side_effects: SideEffects,
    ) -> Result<bool> {
        for (owner, kind, value) in &side_effects.secrets {
            transaction
                .set_secret(*owner, kind, value.as_deref())
                .await?;
        }
        for ticket in side_effects.tickets {
            transaction.add_ticket(ticket).await?;
        }
        if let Some(activity) = side_effects.log {
            transaction.log(activity).await?;
        }
        let deliveries = blocking(|| {
            (self.engine.hooks.deliveries)(&self.engine.key, cx, approved, side_effects.mail)
        })?;
        let any = !deliveries.is_empty();
        for delivery in deliveries {
            transaction.enqueue(delivery).await?;
        }
        Ok(any)
    }
}
