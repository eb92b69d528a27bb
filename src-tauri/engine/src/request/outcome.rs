//! What every changing operation says of its change.

use std::{borrow::Cow, marker::PhantomData};

use rolebook_directory::{
    Approved, Context, Error, Result, View, records::Kind, tally, text::count, undo,
};
use rolebook_operations::{
    Action,
    describe::{ChangeDescriber, Effect, Line},
};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Serialize;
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

/// A changing operation's own result together with its [`Outcome`].
#[derive(Serialize)]
#[serde(transparent, bound = "")]
pub struct Changed<T>(pub Value, #[serde(skip)] pub(super) PhantomData<fn() -> T>);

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
