//! Who had what on a past date, found by rewinding.

use rolebook_directory::{
    Actor, Context, DateOrTime, Directory, Error, Result, Time, View,
    access::{Snapshot, difference},
};
use rolebook_operations::{
    Page,
    describe::Effect,
    people::{
        listing,
        listing::{GridRow, ListPeople},
    },
};
use rolebook_store::{EntryFilter, RowFilter};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{Call, Engine, blocking};

impl Engine {
    /// The directory as it was at `at`. An erased person stays as they are now: deleted, and
    /// holding nothing.
    pub async fn rewind(&self, now: &Directory, at: Time) -> Result<Directory> {
        let mut connection = self.store.connect().await?;
        let later = EntryFilter {
            from: Some(Time::from_millis(at.millis() + 1)),
            before_revision: Some(now.revision + 1),
            ..EntryFilter::default()
        };
        // Clocks differ between servers, so everything from the first later entry on is taken back,
        // whatever its time.
        let first = match connection.entries(&later, None).await?.last() {
            Some(entry) => entry.revision,
            None => now.revision + 1,
        };
        let taken_back = EntryFilter {
            from: None,
            after_revision: Some(first - 1),
            ..later
        };
        let mut past = now.clone();
        for entry in connection.entries(&taken_back, None).await? {
            if entry.erases.is_some() {
                continue;
            }
            let changes = connection
                .changes(entry.revision, &RowFilter::default())
                .await?;
            blocking(|| {
                for change in changes.iter().rev() {
                    past.apply(&change.inverse());
                }
            });
        }
        past.revision = first - 1;
        Ok(past)
    }
}

/// Today's filters and hidden fields cannot be applied to yesterday's records, so the past is for
/// admins.
async fn directory_at(call: &Call, at: Time) -> Result<Directory> {
    let view = call.view()?;
    if !view.is_admin() {
        return Err(Error::forbidden(
            "Only account admins and above can look at past access.",
        ));
    }
    let mut past = call.engine.rewind(call.directory(), at).await?;
    if past.tenant(view.tenant.id()).is_none() {
        past.insert(&(&view.tenant.org).into());
    }
    Ok(past)
}

fn view_of<'a>(call: &Call, directory: &'a Directory, at: Time) -> Result<View<'a>> {
    Context {
        directory,
        actor: &Actor::SYSTEM,
        org: call.org,
        now: at.min(call.now),
    }
    .view()
}

#[derive(Deserialize, JsonSchema)]
pub struct AsOf {
    /// A time, or a date for the end of that day in the organisation's time zone.
    at: DateOrTime,
    #[serde(flatten)]
    people: ListPeople,
}

pub async fn as_of(call: Call, input: AsOf) -> Result<Page<GridRow>> {
    let at = input.at.end_in(&call.view()?.tenant.zone);
    let past = directory_at(&call, at).await?;
    blocking(|| listing::grid(&view_of(&call, &past, at)?, input.people))
}

#[derive(Deserialize, JsonSchema)]
pub struct Between {
    from: DateOrTime,
    /// Now unless given.
    to: Option<DateOrTime>,
}

pub async fn diff(call: Call, input: Between) -> Result<Effect> {
    let view = call.view()?;
    let from = input.from.end_in(&view.tenant.zone);
    let to = view.end_of(input.to).unwrap_or(call.now);
    if to < from && input.to.is_some() {
        return Err(Error::invalid(
            "to",
            "The second date must not be before the first.",
        ));
    }
    let earlier = directory_at(&call, from).await?;
    let later = directory_at(&call, to).await?;
    let before = view_of(&call, &earlier, from)?;
    let after = view_of(&call, &later, to)?;
    Ok(blocking(|| effect_on_everyone(&before, &after)))
}

/// Who gains and loses what between two states of an organisation, however far apart they are.
pub(crate) fn effect_on_everyone(before: &View, after: &View) -> Effect {
    let was = before.snapshot();
    let is = after.snapshot();
    let deltas = difference(was, is, Snapshot::everyone(was, is));
    Effect::of(deltas, before, after)
}
