//! The one path that every change takes.

use std::{marker::PhantomData, sync::Arc};

use rolebook_directory::{Approved, Context, Draft, Result};
use rolebook_store::{Authorship, Connection};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::MutexGuard;

use super::{
    idempotency::without_secrets,
    outcome::{Changed, describe},
    side_effects::SideEffects,
};
use crate::{
    Call, State, blocking,
    request::call::{signed_out, still_valid},
};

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
    pub async fn finish<T: Serialize>(
        self,
        plan: impl FnOnce(&mut Draft, &mut SideEffects) -> Result<T> + Send,
    ) -> Result<Changed<T>> {
        let plan: Plan =
            Box::new(|draft, side_effects| Ok(serde_json::to_value(plan(draft, side_effects)?)?));
        Ok(Changed(self.commit(plan).await?, PhantomData))
    }

    async fn commit(self, plan: Plan<'_>) -> Result<Value> {
        let Self {
            call,
            connection: mut transaction,
            state,
            _writing,
        } = self;
        let engine = &call.engine;
        if call.request.dry_run {
            drop(transaction);
            return blocking(|| call.prepare(call.cx(), plan)).map(|(.., reply)| reply);
        }
        if let Some(reply) = call.earlier_reply(&mut transaction).await? {
            return Ok(reply);
        }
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
        let (approved, side_effects, reply) = blocking(|| call.prepare(cx, plan))?;
        if let Some((hash, gone)) = &side_effects.uses_ticket
            && !transaction.use_ticket(hash).await?
        {
            return Err(gone.clone());
        }
        let mut head = state.head.clone();
        if !approved.is_empty() {
            let (actor, via) = (
                side_effects.author.or(call.actor.id()),
                call.request.via.word(),
            );
            let by = Authorship {
                at: cx.now,
                actor,
                via,
                operation: call.operation,
                undoes: side_effects.undoes,
                sign_in: call.sign_in,
            };
            head = transaction
                .commit(&approved, &by, &call.request.progress.stage("Saving"))
                .await?;
        }
        let filled_outbox = call
            .write_side_effects(&mut transaction, cx, &approved, side_effects)
            .await?;
        if let Some((scope, fingerprint)) = &call.retry {
            transaction
                .keep_reply(
                    scope,
                    fingerprint,
                    without_secrets(reply.clone()).to_string(),
                    cx.now,
                )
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
        Ok(reply)
    }
}

impl Call {
    /// Drafts a change on the latest state, has the guards judge it and, unless this is a dry run,
    /// commits it.
    pub async fn change<T: Serialize>(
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

    fn prepare(&self, cx: Context, plan: Plan) -> Result<(Approved, SideEffects, Value)> {
        let mut draft = Draft::new(cx, u128::from_le_bytes(rolebook_store::random()?));
        let mut side_effects = SideEffects::default();
        let mut reply = plan(&mut draft, &mut side_effects)?;
        self.request.progress.advance("Checking", 0, 0)?;
        let approved = draft.approve()?;
        let outcome = describe(
            cx,
            &approved,
            self.request.dry_run,
            side_effects.is_anonymous,
        );
        if let (Value::Object(reply), Value::Object(outcome)) =
            (&mut reply, serde_json::to_value(outcome)?)
        {
            reply.extend(outcome);
        }
        Ok((approved, side_effects, reply))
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
