//! The one path that every change takes.

use std::{borrow::Cow, marker::PhantomData, sync::Arc};

use rolebook_directory::{
    Approved, Context, Draft, Error, Id, Result, View, records::Kind, tally, text::count, undo,
};
use rolebook_operations::{
    Action,
    describe::{ChangeDescriber, Effect, Line},
};
use rolebook_store::{Activity, Authorship, Connection, Ticket};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::MutexGuard;

use crate::{
    Call, State, blocking,
    call::{signed_out, still_valid},
    outbox::{self, Mail},
};

const MAX_LINES: usize = 50;
/// An undo of a larger change set is not tried out just to say whether it is on offer.
pub(crate) const MAX_TRIED: usize = 200;
const SUMMARY_SAMPLE: usize = 5000;
/// Members of a reply that are shown once, and so are not kept for a retry.
const SHOWN_ONCE: [&str; 5] = ["token", "link", "secret", "password", "recovery_codes"];

/// What every changing operation says of its change.
#[derive(Serialize, JsonSchema)]
struct Outcome {
    /// The history entry that this made; null for a dry run, and if nothing changed.
    revision: Option<u64>,
    dry_run: bool,
    summary: String,
    warnings: Vec<String>,
    effect: Effect,
    /// The first 50 of `change_count`.
    changes: Vec<Line>,
    change_count: usize,
    /// Whether the caller can undo it straight afterwards.
    undo: Action,
}

/// A changing operation's own result together with its [`Outcome`].
#[derive(Serialize)]
#[serde(transparent, bound = "")]
pub struct Changed<T>(pub Value, #[serde(skip)] PhantomData<fn() -> T>);

impl<T> Changed<T> {
    /// For what goes wrong after the commit.
    pub(crate) fn warn(&mut self, warning: String) {
        if let Some(warnings) = self.0["warnings"].as_array_mut() {
            warnings.push(warning.into());
        }
    }
}

impl<T: JsonSchema> JsonSchema for Changed<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("Changed{}", T::schema_name()).into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        schemars::json_schema!({ "allOf": [generator.subschema_for::<Outcome>(), generator.subschema_for::<T>()] })
    }
}

/// What is written in the same transaction as a change, outside history.
#[derive(Default)]
pub struct SideEffects {
    /// Owner, kind, and the value or `None` to delete it.
    pub(crate) secrets: Vec<(Id, &'static str, Option<String>)>,
    pub(crate) tickets: Vec<Ticket>,
    /// The change fails unless this ticket is still there to be used up.
    pub(crate) uses_ticket: Option<(String, Error)>,
    pub(crate) mail: Vec<Mail>,
    pub(crate) log: Option<Activity>,
    pub(crate) undoes: Option<u64>,
    /// Whom history names, when the system acts on their say-so.
    pub(crate) author: Option<Id>,
    /// The caller is anonymous, so the reply tells nothing of the change.
    pub(crate) is_anonymous: bool,
}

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
        let deliveries =
            blocking(|| outbox::deliveries_for(&self.engine, cx, approved, side_effects.mail))?;
        let any = !deliveries.is_empty();
        for delivery in deliveries {
            transaction.enqueue(delivery).await?;
        }
        Ok(any)
    }

    /// The reply that this idempotency key got before.
    pub(crate) async fn earlier_reply(&self, connection: &mut Connection) -> Result<Option<Value>> {
        let Some((scope, fingerprint)) = &self.retry else {
            return Ok(None);
        };
        match connection.earlier_reply(scope).await? {
            Some((earlier, reply)) if earlier == *fingerprint => {
                Ok(Some(serde_json::from_str(&reply)?))
            }
            Some(_) => Err(Error::invalid(
                "Idempotency-Key",
                "This idempotency key was used for a different request.",
            )),
            None => Ok(None),
        }
    }
}

fn without_secrets(reply: Value) -> Value {
    match reply {
        Value::Array(items) => items.into_iter().map(without_secrets).collect(),
        Value::Object(members) => {
            let kept = |(key, value): (String, Value)| match key.as_str() {
                "fields" => (key, value),
                name if SHOWN_ONCE.contains(&name) => (key, Value::Null),
                _ => (key, without_secrets(value)),
            };
            Value::Object(members.into_iter().map(kept).collect())
        }
        other => other,
    }
}

fn describe(cx: Context, approved: &Approved, dry_run: bool, is_anonymous: bool) -> Outcome {
    let changes = if is_anonymous {
        &[]
    } else {
        approved.changes()
    };
    let revision = (!dry_run && !approved.is_empty()).then_some(approved.after().revision);
    let before = cx.view().ok();
    let after = Context {
        directory: approved.after(),
        ..cx
    }
    .view()
    .ok();
    // Someone who has just given up their own access is still told what they did.
    let view = after
        .as_ref()
        .filter(|after| after.me.is_none_or(|me| me.is_active(cx.now)))
        .or(before.as_ref());
    let views: Vec<&View> = view.into_iter().chain(&before).collect();
    let visibility = |change| match cx.is_superadmin() || views.is_empty() {
        true => Some(Vec::new()),
        false => views.iter().find_map(|view| view.sees_change(change)),
    };
    let seen: Vec<_> = changes
        .iter()
        .filter_map(|change| Some((change, visibility(change)?)))
        .collect();

    let mut describer = ChangeDescriber::new(view);
    let sample: Vec<_> = seen
        .iter()
        .take(SUMMARY_SAMPLE)
        .map(|(change, _)| *change)
        .collect();
    for record in seen
        .iter()
        .map(|(change, _)| change.record())
        .filter(|record| record.kind() != Kind::Person)
        .take(4 * SUMMARY_SAMPLE)
    {
        describer.learn(record);
    }
    for change in &sample {
        let id = change.record().meta().subject;
        // Someone who is unmade keeps the name under which the caller saw them.
        match (
            before.as_ref().and_then(|view| view.label(id)),
            approved.after().person(id).or(cx.directory.person(id)),
        ) {
            (Some(name), Some(_)) => describer.learn_name(id, name),
            (None, Some(person)) => describer.learn(&person.into()),
            (_, None) => {}
        }
    }
    let erased = approved.erased().len();
    Outcome {
        revision,
        dry_run,
        summary: match () {
            () if is_anonymous => "Done.".to_owned(),
            () if erased == 1 => "Erased a person's data.".to_owned(),
            () if erased > 1 => {
                format!("Erased the data of {}.", count(erased, "person", "people"))
            }
            () => describer.summary(&tally(seen.iter().map(|(change, _)| *change)), &sample),
        },
        warnings: approved.warnings().to_vec(),
        effect: Effect::of_changes(cx, approved.after(), changes),
        changes: seen
            .iter()
            .take(if erased > 0 { 0 } else { MAX_LINES })
            .map(|(change, hidden)| describer.line(change, hidden))
            .collect(),
        change_count: seen.len(),
        undo: undo_on_offer(cx, approved, is_anonymous).into(),
    }
}

fn undo_on_offer(cx: Context, approved: &Approved, is_anonymous: bool) -> Result<()> {
    let changes = approved.changes();
    if is_anonymous
        || changes.is_empty()
        || !approved.erased().is_empty()
        || cx.directory.revision == 0
    {
        return Err(Error::refused("This cannot be undone."));
    }
    if changes.len() <= MAX_TRIED {
        return undo::attempt(
            Context {
                directory: approved.after(),
                ..cx
            },
            changes,
            cx.now,
        );
    }
    match undo::split(changes, cx.now) {
        (reversible, reasons) if reversible.is_empty() => Err(Error::refused(reasons.join(" "))),
        _ => Ok(()),
    }
}
