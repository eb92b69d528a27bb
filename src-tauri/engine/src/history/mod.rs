//! History as each viewer may read it: the filter and the reader that its operations share.

pub mod entries;
pub mod export;
pub mod log;
pub mod past;
pub mod proof;
pub mod undo;

use rolebook_directory::{
    Change, DateOrTime, Error, Id, Result, Time, View,
    access::{BuiltinPermission, HiddenFields},
    count_kinds,
    records::Kind,
};
use rolebook_operations::{
    Action,
    describe::{ChangeDescriber, Line},
};
use rolebook_store::{Connection, Entry, EntryFilter, MIGRATE, RESTORE, RowFilter};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Call;

/// How many of a large entry's changes are read to sum it up.
const SAMPLE: u64 = 200;
/// Each project is a parameter of the query that narrows a delegate's history.
const MAX_PROJECTS_NAMED: usize = 1000;

rolebook_directory::string_enum! {
    Area {
        People = "people",
        Access = "access",
        Groups = "groups",
        Projects = "projects",
        Roles = "roles",
        Keys = "keys",
        Requests = "requests",
        Settings = "settings",
    }
}

impl Area {
    fn kinds(self) -> Vec<Kind> {
        match self {
            Self::People => vec![
                Kind::Person,
                Kind::Membership,
                Kind::Invitation,
                Kind::Identity,
                Kind::Link,
                Kind::Question,
                Kind::Profile,
            ],
            Self::Access => vec![
                Kind::Grant,
                Kind::GroupMember,
                Kind::Subgroup,
                Kind::Review,
                Kind::ReviewItem,
            ],
            Self::Groups => vec![Kind::Group, Kind::GroupMember, Kind::Subgroup],
            Self::Projects => vec![Kind::Project],
            Self::Roles => vec![Kind::Role, Kind::Permission],
            Self::Keys => vec![Kind::Bot, Kind::Key],
            Self::Requests => vec![Kind::Request, Kind::Comment],
            Self::Settings => [
                &[Kind::Organisation, Kind::Settings, Kind::Provider],
                Kind::STANDARD,
            ]
            .concat(),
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
    from: Option<DateOrTime>,
    to: Option<DateOrTime>,
}

impl HistoryFilter {
    fn resolve(&self, view: &View) -> Result<EntryFilter> {
        view.require(BuiltinPermission::HistoryRead)?;
        let mut concerning = Vec::new();
        if let Some(subject) = non_blank(&self.subject) {
            let (_, id) = view.name_holder(subject)?;
            concerning.push(id);
        }
        let actor = match non_blank(&self.actor) {
            None => None,
            Some("system") => Some(None),
            Some(who) => Some(Some(view.find_subject(who)?.id)),
        };
        concerning.extend(view.find_scope(non_blank(&self.project))?.map(Id::from));
        Ok(EntryFilter {
            organisation: Some(view.tenant.id()),
            install_wide: view.cx.is_superadmin(),
            actor,
            concerning,
            kinds: self.kind.map(Area::kinds).unwrap_or_default(),
            from: view.start_of(self.from).map(as_start),
            to: view.end_of(self.to),
            ..EntryFilter::default()
        })
    }
}

fn non_blank(text: &Option<String>) -> Option<&str> {
    text.as_deref().filter(|text| !text.trim().is_empty())
}

/// Released clients send a bare date as its last second in UTC, but "from" a date means from its
/// first.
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
    /// Whether the caller can undo it now. For an entry of more than 200 changes, only its dry run is sure.
    undo: Action,
}

struct VisibleChange<'a> {
    change: Change,
    hidden: HiddenFields<'a>,
}

struct VisibleChanges<'a> {
    /// Those that were read, which of a large entry need not be all.
    read: Vec<VisibleChange<'a>>,
    total: usize,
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
        let only_here = entry.organisations == self.view.tenant.id().to_string();
        self.filter.concerning.is_empty()
            && (self.view.cx.is_superadmin() || (self.view.is_admin() && only_here))
    }

    /// `skip` and `limit` apply only if the viewer sees the whole entry. Otherwise every change
    /// must be read to count the visible ones, and all of those are given.
    async fn visible_changes(
        &mut self,
        entry: &Entry,
        skip: u64,
        limit: u64,
    ) -> Result<VisibleChanges<'a>> {
        let mut read = Vec::new();
        if self.is_whole(entry) {
            let rows = RowFilter {
                skip,
                limit: Some(limit),
                ..RowFilter::default()
            };
            for change in self.connection.changes(entry.revision, &rows).await? {
                let hidden = HiddenFields::new();
                read.push(VisibleChange { change, hidden });
            }
            let total = entry.change_count as usize;
            return Ok(VisibleChanges { read, total });
        }
        let rows = RowFilter {
            concerning: self.filter.concerning.clone(),
            within: self.filter.within.clone(),
            ..RowFilter::default()
        };
        for change in self.connection.changes(entry.revision, &rows).await? {
            if self.is_of_wanted_kind(&change)
                && let Some(hidden) = self.view.sees_in_history(&change)
            {
                read.push(VisibleChange { change, hidden });
            }
        }
        let total = read.len();
        Ok(VisibleChanges { read, total })
    }

    /// For anyone but an admin, an entry must not match by a change that they cannot see.
    fn is_of_wanted_kind(&self, change: &Change) -> bool {
        let kinds = &self.filter.kinds;
        self.view.is_admin() || kinds.is_empty() || kinds.contains(&change.record().kind())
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
        let mut visible = Vec::new();
        for entry in self.connection.entries(&self.filter, None).await? {
            if self.visible_changes(&entry, 0, 0).await?.total > 0 {
                visible.push(entry);
            }
        }
        let total = visible.len();
        if let Some(before) = before {
            visible.retain(|entry| entry.revision < before);
        }
        visible.truncate(limit);
        Ok((visible, total))
    }

    /// Teaches the describer the names of records that are gone by now.
    async fn learn_names(
        &mut self,
        describer: &mut ChangeDescriber<'_, '_>,
        entry: &Entry,
        changes: &[&Change],
    ) -> Result<()> {
        let unnamed = [
            Kind::Permission,
            Kind::Role,
            Kind::Settings,
            Kind::Provider,
            Kind::Webhook,
        ];
        let mut ids = Vec::new();
        for change in changes {
            if !unnamed.contains(&change.record().kind()) {
                let meta = change.record().meta();
                ids.push(meta.subject);
                ids.extend(meta.related);
                ids.extend(meta.key.2);
            }
        }
        ids.extend(entry.actor_id);
        for id in ids {
            if !describer.knows(id)
                && let Some(record) = self.connection.last_known(id).await?
            {
                describer.learn(&record);
            }
        }
        Ok(())
    }

    /// Sums the entry up from a sample of its changes, and lists `lines` of them after `skip`.
    pub async fn render(&mut self, entry: &Entry, skip: usize, lines: usize) -> Result<EntryView> {
        let whole = self.is_whole(entry);
        let VisibleChanges { read, total } = self.visible_changes(entry, 0, SAMPLE).await?;
        let past_sample;
        let shown = if whole && skip + lines > read.len() && total > read.len() {
            past_sample = self
                .visible_changes(entry, skip as u64, lines as u64)
                .await?;
            past_sample.read.as_slice()
        } else {
            &read[skip.min(read.len())..(skip + lines).min(read.len())]
        };
        let sample = changes_of(&read[..read.len().min(SAMPLE as usize)]);

        let mut describer = ChangeDescriber::new(Some(self.view));
        let mentioned = [sample.clone(), changes_of(shown)].concat();
        self.learn_names(&mut describer, entry, &mentioned).await?;
        let summary = if entry.operation == RESTORE {
            "Restored the database from a backup.".to_owned()
        } else if entry.operation == MIGRATE {
            "Upgraded the database to a newer format.".to_owned()
        } else if whole {
            describer.summary(&entry.change_counts(), &sample)
        } else {
            describer.summary(&count_kinds(changes_of(&read)), &sample)
        };
        let actor = match entry.actor_id {
            Some(id) => describer.name(id),
            None => system_name(&entry.via).to_owned(),
        };
        let mut changes = Vec::new();
        for visible in shown {
            changes.push(describer.line(&visible.change, &visible.hidden));
        }
        let undone_by = self.connection.undone_by(entry.revision).await?;
        Ok(EntryView {
            revision: entry.revision,
            at: entry.at,
            actor,
            actor_id: entry.actor_id.filter(|id| self.view.sees_holder(*id)),
            via: entry.via.clone(),
            operation: entry.operation.clone(),
            summary,
            changes,
            change_count: total,
            undoes: entry.undoes,
            undone_by,
            undo: Ok(()).into(),
        })
    }
}

fn changes_of<'c>(visible: &'c [VisibleChange]) -> Vec<&'c Change> {
    visible.iter().map(|visible| &visible.change).collect()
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
    if let Some(entry) = connection.entry(revision).await?
        && (entry.organisations.contains(&view.tenant.id().to_string()) || view.cx.is_superadmin())
    {
        return Ok(entry);
    }
    Err(Error::not_found("The history entry", revision))
}
