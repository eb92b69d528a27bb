//! What every changing operation says of its change.

use std::borrow::Cow;

use rolebook_directory::{
    Approved, Change, Context, Error, Result, View, access::HiddenFields, count_kinds,
    records::Kind, text::count, undo,
};
use rolebook_operations::{
    Action,
    describe::{ChangeDescriber, Effect, Line},
};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Serialize, Serializer};
use serde_json::Value;

const MAX_LINES: usize = 50;

/// An undo of a larger change set is not tried out just to say whether it is on offer.
pub(crate) const MAX_TRIED: usize = 200;

const SUMMARY_SAMPLE: usize = 5000;

/// What every changing operation says of its change.
#[derive(Serialize, JsonSchema)]
pub(super) struct Outcome {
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

/// The reply of a changing operation.
pub struct Changed<T>(pub(super) Reply<T>);

pub(super) enum Reply<T> {
    Fresh {
        result: T,
        outcome: Box<Outcome>,
    },
    /// What the first request with this idempotency key was told.
    Repeated(Value),
}

impl<T> Changed<T> {
    /// The operation's own result. A repeated request has only the JSON of the first reply.
    pub fn into_result(self) -> Option<T> {
        match self.0 {
            Reply::Fresh { result, .. } => Some(result),
            Reply::Repeated(_) => None,
        }
    }

    /// For what goes wrong after the commit.
    pub(crate) fn warn(&mut self, warning: String) {
        match &mut self.0 {
            Reply::Fresh { outcome, .. } => outcome.warnings.push(warning),
            Reply::Repeated(reply) => {
                if let Some(warnings) = reply["warnings"].as_array_mut() {
                    warnings.push(warning.into());
                }
            }
        }
    }
}

impl<T: Serialize> Serialize for Changed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Reply::Fresh { result, outcome } => {
                let reply =
                    serde_json::to_value(result).and_then(|result| outcome.added_to(result));
                reply
                    .map_err(serde::ser::Error::custom)?
                    .serialize(serializer)
            }
            Reply::Repeated(reply) => reply.serialize(serializer),
        }
    }
}

impl Outcome {
    /// One object with the members of both.
    pub(super) fn added_to(&self, mut result: Value) -> serde_json::Result<Value> {
        if let (Value::Object(members), Value::Object(own)) =
            (&mut result, serde_json::to_value(self)?)
        {
            members.extend(own);
        }
        Ok(result)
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

/// A change that the caller may see, with the fields of it that they may not.
type VisibleChange<'a> = (&'a Change, HiddenFields<'a>);

pub(super) fn describe(
    cx: Context,
    approved: &Approved,
    dry_run: bool,
    is_anonymous: bool,
) -> Outcome {
    let changes = if is_anonymous {
        &[]
    } else {
        approved.changes()
    };
    // A request about no organisation has no view.
    let before = cx.view().ok();
    let after = Context {
        directory: approved.after(),
        ..cx
    }
    .view()
    .ok();
    // Someone who has just given up their own access is still told what they did.
    let still_active = after
        .as_ref()
        .filter(|after| after.me.is_none_or(|me| me.is_active(cx.now)));
    let view = still_active.or(before.as_ref());
    let views: Vec<&View> = view.into_iter().chain(&before).collect();
    let visible = visible_changes(cx, &views, changes);
    let sample: Vec<&Change> = visible
        .iter()
        .take(SUMMARY_SAMPLE)
        .map(|(change, _)| *change)
        .collect();

    let mut describer = ChangeDescriber::new(view);
    let records = visible.iter().map(|(change, _)| change.record());
    for record in records
        .filter(|record| record.kind() != Kind::Person)
        .take(4 * SUMMARY_SAMPLE)
    {
        describer.learn(record);
    }
    for change in &sample {
        let id = change.record().meta().subject;
        let Some(person) = approved.after().person(id).or(cx.directory.person(id)) else {
            continue;
        };
        // Someone who is removed keeps the name under which the caller saw them.
        match before.as_ref().and_then(|view| view.label(id)) {
            Some(name) => describer.learn_name(id, name),
            None => describer.learn(&person.into()),
        }
    }

    let erased = approved.erased().len();
    let summary = match erased {
        _ if is_anonymous => "Done.".to_owned(),
        0 => describer.summary(
            &count_kinds(visible.iter().map(|(change, _)| *change)),
            &sample,
        ),
        1 => "Erased a person's data.".to_owned(),
        _ => format!("Erased the data of {}.", count(erased, "person", "people")),
    };
    let listed = visible.iter().take(if erased > 0 { 0 } else { MAX_LINES });
    Outcome {
        revision: (!dry_run && !approved.is_empty()).then_some(approved.after().revision),
        dry_run,
        summary,
        warnings: approved.warnings().to_vec(),
        effect: Effect::of_changes(cx, approved.after(), changes),
        changes: listed
            .map(|(change, hidden)| describer.line(change, hidden))
            .collect(),
        change_count: visible.len(),
        undo: undo_on_offer(cx, approved, is_anonymous).into(),
    }
}

fn visible_changes<'a>(
    cx: Context,
    views: &[&View<'a>],
    changes: &'a [Change],
) -> Vec<VisibleChange<'a>> {
    let sees_all = cx.is_superadmin() || views.is_empty();
    let mut visible = Vec::new();
    for change in changes {
        if sees_all {
            visible.push((change, HiddenFields::new()));
        } else if let Some(hidden) = views.iter().find_map(|view| view.sees_change(change)) {
            visible.push((change, hidden));
        }
    }
    visible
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
