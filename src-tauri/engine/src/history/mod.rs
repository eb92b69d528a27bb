//! History as each viewer may read it.

pub mod entries;
pub mod export;
pub mod log;
pub mod past;
pub mod proof;
pub mod undo;

use rolebook_directory::{
    Change, Error, Id, Result, Time, View,
    access::{BuiltinPermission, HiddenFields},
    records::Kind,
    tally,
};
use rolebook_operations::{
    Action,
    describe::{ChangeDescriber, Line},
};
use rolebook_store::{Connection, Entry, EntryFilter, RESTORE, RowFilter};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Call;

/// How many of a large entry's changes are read to sum it up.
const SAMPLE: u64 = 200;
/// Each project is a parameter of the query that narrows a delegate's history.
const MAX_PROJECTS_NAMED: usize = 1000;

rolebook_directory::string_enum! {
    Area { People = "people", Access = "access", Groups = "groups", Projects = "projects", Roles = "roles", Keys = "keys", Requests = "requests", Settings = "settings", }
}

impl Area {
    fn kinds(self) -> &'static [Kind] {
        match self {
            Self::People => &[
                Kind::Person,
                Kind::Membership,
                Kind::Invitation,
                Kind::Identity,
                Kind::Profile,
            ],
            Self::Access => &[
                Kind::Grant,
                Kind::GroupMember,
                Kind::Review,
                Kind::ReviewItem,
            ],
            Self::Groups => &[Kind::Group, Kind::GroupMember],
            Self::Projects => &[Kind::Project],
            Self::Roles => &[Kind::Role, Kind::Permission],
            Self::Keys => &[Kind::Bot, Kind::Key],
            Self::Requests => &[Kind::Request, Kind::Comment],
            Self::Settings => &[
                Kind::Organisation,
                Kind::Settings,
                Kind::Provider,
                Kind::Webhook,
            ],
        }
    }
}

#[derive(Default, Deserialize, JsonSchema)]
pub struct HistoryFilter {
    /// Who made the change: WHO, bot:NAME or "system".
    actor: Option<String>,
    /// Whom it concerns: WHO, group:NAME or bot:NAME.
    subject: Option<String>,
    project: Option<String>,
    kind: Option<Area>,
    from: Option<Time>,
    to: Option<Time>,
}

impl HistoryFilter {
    fn resolve(&self, view: &View) -> Result<EntryFilter> {
        view.require(BuiltinPermission::HistoryRead)?;
        let given = |text: &Option<String>| text.clone().filter(|text| !text.trim().is_empty());
        let actor = |who: String| {
            if who == "system" {
                Ok(None)
            } else {
                view.find_subject(&who).map(|actor| Some(actor.id))
            }
        };
        let subject = given(&self.subject)
            .map(|who| view.name_holder(&who))
            .transpose()?
            .map(|(_, id)| id);
        Ok(EntryFilter {
            organisation: Some(view.tenant.id()),
            install_wide: view.cx.is_superadmin(),
            actor: given(&self.actor).map(actor).transpose()?,
            concerning: subject
                .into_iter()
                .chain(view.find_scope(given(&self.project).as_deref())?)
                .collect(),
            kinds: self.kind.map(Area::kinds).unwrap_or_default().to_vec(),
            from: self.from.map(as_start),
            to: self.to,
            ..EntryFilter::default()
        })
    }
}

/// A bare date reads as its last second, but "from" a date means from its first.
pub(crate) fn as_start(from: Time) -> Time {
    if from.plus_seconds(1) == from.plus_seconds(1).start_of_day() {
        from.start_of_day()
    } else {
        from
    }
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "HistoryEntry")]
pub struct EntryView {
    pub revision: u64,
    at: Time,
    /// Who made the change, in words.
    actor: String,
    /// Null for the system.
    actor_id: Option<Id>,
    /// app, cli, api, scim, sso or schedule.
    via: String,
    operation: String,
    pub summary: String,
    /// Some of `change_count`: the first five in a list.
    changes: Vec<Line>,
    change_count: usize,
    /// The entry that this one undid.
    undoes: Option<u64>,
    undone_by: Option<u64>,
    /// Whether the caller can undo it now. For an entry of more than 200 changes, only its dry run
    /// is sure.
    undo: Action,
}

/// Reads entries for one viewer.
pub(crate) struct Reader<'v, 'a> {
    view: &'v View<'a>,
    connection: Connection,
    filter: EntryFilter,
}

impl<'v, 'a> Reader<'v, 'a> {
    pub async fn new(call: &Call, view: &'v View<'a>, filter: EntryFilter) -> Result<Self> {
        let within = view
            .history_projects()
            .filter(|projects| projects.len() <= MAX_PROJECTS_NAMED);
        Ok(Self {
            view,
            connection: call.engine.store.connect().await?,
            filter: EntryFilter { within, ..filter },
        })
    }

    /// Whether the viewer sees all of an entry, so that its stored counts are theirs to know.
    fn is_whole(&self, entry: &Entry) -> bool {
        let own = entry.organisations == self.view.tenant.id().to_string();
        self.filter.concerning.is_empty()
            && (self.view.cx.is_superadmin() || (self.view.is_admin() && own))
    }

    async fn visible_changes(
        &mut self,
        entry: &Entry,
        skip: u64,
        limit: u64,
    ) -> Result<(Vec<(Change, HiddenFields<'a>)>, usize)> {
        if self.is_whole(entry) {
            let changes = self
                .connection
                .changes(
                    entry.revision,
                    &RowFilter {
                        skip,
                        limit: Some(limit),
                        ..RowFilter::default()
                    },
                )
                .await?;
            return Ok((
                changes
                    .into_iter()
                    .map(|change| (change, HiddenFields::new()))
                    .collect(),
                entry.change_count as usize,
            ));
        }
        let EntryFilter {
            concerning, within, ..
        } = self.filter.clone();
        let rows = RowFilter {
            concerning,
            within,
            ..RowFilter::default()
        };
        let changes = self.connection.changes(entry.revision, &rows).await?;
        let of_kind = |change: &Change| {
            self.view.is_admin()
                || self.filter.kinds.is_empty()
                || self.filter.kinds.contains(&change.record().kind())
        };
        let seen: Vec<_> = changes
            .into_iter()
            .filter(of_kind)
            .filter_map(|change| {
                self.view
                    .sees_in_history(&change)
                    .map(|hidden| (change, hidden))
            })
            .collect();
        let count = seen.len();
        Ok((seen, count))
    }

    /// The entries that the viewer may see, newest first: one page below `before`, and how many
    /// there are in all.
    async fn page(&mut self, before: Option<u64>, limit: usize) -> Result<(Vec<Entry>, usize)> {
        if self.view.is_admin() {
            return self
                .connection
                .page_of_entries(&self.filter, before, limit)
                .await;
        }
        // A total that counted unseen entries would tell of them.
        let mut seen = Vec::new();
        for entry in self.connection.entries(&self.filter, None).await? {
            if self.visible_changes(&entry, 0, 0).await?.1 > 0 {
                seen.push(entry);
            }
        }
        let total = seen.len();
        Ok((
            seen.into_iter()
                .filter(|entry| before.is_none_or(|before| entry.revision < before))
                .take(limit)
                .collect(),
            total,
        ))
    }

    pub async fn render(&mut self, entry: &Entry, skip: usize, lines: usize) -> Result<EntryView> {
        let whole = self.is_whole(entry);
        let (seen, change_count) = self.visible_changes(entry, 0, SAMPLE).await?;
        let later = if whole && skip + lines > seen.len() && change_count > seen.len() {
            Some(
                self.visible_changes(entry, skip as u64, lines as u64)
                    .await?
                    .0,
            )
        } else {
            None
        };
        let shown = later
            .as_deref()
            .unwrap_or_else(|| &seen[skip.min(seen.len())..(skip + lines).min(seen.len())]);
        let sample: Vec<&Change> = seen
            .iter()
            .take(SAMPLE as usize)
            .map(|(change, _)| change)
            .collect();

        let mut describer = ChangeDescriber::new(Some(self.view));
        let places: Vec<_> = sample
            .iter()
            .copied()
            .chain(shown.iter().map(|(change, _)| change))
            .map(|change| (change.record().meta(), change.record().kind()))
            .collect();
        let unnamed = [
            Kind::Permission,
            Kind::Role,
            Kind::Settings,
            Kind::Provider,
            Kind::Webhook,
        ];
        let ids: Vec<Id> = places
            .into_iter()
            .filter(|(_, kind)| !unnamed.contains(kind))
            .flat_map(|(place, _)| [Some(place.subject), place.related])
            .chain([entry.actor_id])
            .flatten()
            .collect();
        for id in ids {
            if !describer.knows(id)
                && let Some(record) = self.connection.last_known(id).await?
            {
                describer.learn(&record);
            }
        }
        let counts = if whole {
            entry.tally()
        } else {
            tally(seen.iter().map(|(change, _)| change))
        };
        let undone_by = self.connection.undone_by(entry.revision).await?;
        Ok(EntryView {
            revision: entry.revision,
            at: entry.at,
            actor: entry.actor_id.map_or_else(
                || system_name(&entry.via).to_owned(),
                |id| describer.name(id),
            ),
            actor_id: entry.actor_id.filter(|id| self.view.sees_holder(*id)),
            via: entry.via.clone(),
            operation: entry.operation.clone(),
            summary: if entry.operation == RESTORE {
                "Restored the database from a backup.".to_owned()
            } else {
                describer.summary(&counts, &sample)
            },
            changes: shown
                .iter()
                .map(|(change, hidden)| describer.line(change, hidden))
                .collect(),
            change_count,
            undoes: entry.undoes,
            undone_by,
            undo: Ok(()).into(),
        })
    }
}

fn system_name(via: &str) -> &'static str {
    match via {
        "cli" => "The command line",
        "sso" => "Single sign-on",
        "schedule" => "The schedule",
        _ => "The system",
    }
}

/// The entry, if it belongs to the viewer's organisation.
async fn find_entry(connection: &mut Connection, view: &View<'_>, revision: u64) -> Result<Entry> {
    let here = |entry: &Entry| {
        entry.organisations.contains(&view.tenant.id().to_string()) || view.cx.is_superadmin()
    };
    connection
        .entry(revision)
        .await?
        .filter(here)
        .ok_or_else(|| Error::not_found("The history entry", revision))
}
