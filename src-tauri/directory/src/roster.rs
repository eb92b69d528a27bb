//! The people list as flat arrays, so that searching, counting and paging 100,000 people is a short
//! sequential scan.
//!
//! A viewer with filters or hidden fields gets a roster of their own, built from what they may see
//! and nothing else. No search, sort or count can leak what is not in it.

use std::{
    ops::Range,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use foldhash::{HashMap, HashSet};
use memchr::memmem;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    Id, Text, Time, View,
    access::{Holding, Subject, Via},
    records::Status,
    text::{push_search_key, search_key},
};

/// Past this many changed people, building anew is as quick as patching.
const MAX_PATCHED: usize = 2000;
const MAX_PRIVATE_ROSTERS: usize = 4;
const EVERY_PROJECT: u32 = u32::MAX;

#[derive(Clone)]
pub struct Row {
    pub id: Id,
    pub status: Status,
    /// See [`rank`].
    pub rank: u8,
    /// Replaced by a later row.
    pub gone: bool,
    joined: Time,
    last_sign_in: Option<Time>,
    /// Where the name, address and username start in the roster's text.
    starts: [u32; 3],
    marks: Range<u32>,
}

/// A role that a row holds, by catalogue index, and where.
#[derive(Clone, Copy)]
pub struct RoleEntry {
    pub role: u32,
    project: u32,
}

#[derive(Clone)]
pub struct Roster {
    pub rows: Vec<Row>,
    text: String,
    /// Where each row's text ends. This and `present` lie apart from the rows, so that a search
    /// reads little else.
    ends: Vec<u32>,
    /// For each row, whether it is current and its person is not deleted.
    pub present: Vec<bool>,
    pub counts: PeopleCounts,
    marks: Vec<RoleEntry>,
    projects: HashMap<Id, u32>,
    /// Row numbers in ascending order, for each sort key that has been asked for.
    orders: [OnceLock<Vec<u32>>; 8],
    /// The span of time in which no grant or membership in it ends.
    valid: Range<Time>,
}

/// The strongest role first: superadmin, owner, account admin, project admin, editor, viewer,
/// custom roles, member.
pub fn rank(holding: &Holding) -> u8 {
    match holding.role {
        role if role.is_implicit() => 7,
        role if role.is_built_in() => role.index as u8,
        role if role.lineage.iter().any(|(index, _)| *index == 3) => 3,
        _ => 6,
    }
}

/// The roles that lists show: in force, in sight, and for an admin without the projects that they
/// merely own.
pub fn listed<'a>(view: &View, person: &Subject<'a>) -> impl Iterator<Item = Holding<'a>> {
    let admin = person.is_admin(view.now);
    person.unexpired(view.now).filter(move |holding| {
        let implied =
            holding.role.is_implicit() || (admin && matches!(holding.via, Via::ProjectOwner));
        !implied
            && holding
                .project
                .is_none_or(|project| !view.tenant.is_archived(project))
            && view.sees_scope(holding.project)
    })
}

impl Roster {
    fn build(view: &View) -> Self {
        // Room that is never written to takes no memory, whereas growing leaves the smaller copies
        // behind.
        let expected = if view.is_admin() {
            view.tenant.holder_count()
        } else {
            0
        };
        let mut roster = Self {
            rows: Vec::with_capacity(expected),
            text: String::with_capacity(expected * 64),
            ends: Vec::with_capacity(expected),
            present: Vec::new(),
            counts: PeopleCounts::default(),
            marks: Vec::with_capacity(expected * 4),
            projects: HashMap::default(),
            orders: Default::default(),
            valid: Time::default()..Time::FOREVER,
        };
        if let Some(me) = &view.me {
            roster.note_ends(me, view.now);
        }
        view.directory
            .members(view.tenant)
            .for_each(|person| roster.push(view, &person));
        roster.count();
        roster
    }

    fn count(&mut self) {
        self.present = self
            .rows
            .iter()
            .map(|row| !row.gone && row.status != Status::Deleted)
            .collect();
        self.counts = PeopleCounts::of(self.rows.iter().filter(|row| !row.gone));
    }

    fn note_ends(&mut self, person: &Subject, now: Time) {
        let ends = person
            .holdings()
            .map(|holding| holding.ends_at())
            .chain(person.membership.and_then(|m| m.ends_at));
        for end in ends {
            match end <= now {
                true => self.valid.start = self.valid.start.max(end),
                false => self.valid.end = self.valid.end.min(end),
            }
        }
    }

    fn push(&mut self, view: &View, person: &Subject) {
        self.note_ends(person, view.now);
        let Some((hidden, membership)) = view.visibility(person).zip(person.membership) else {
            return;
        };
        let starts = ["name", "email", "username"].map(|field| {
            let start = self.text.len() as u32;
            if let Some(value) = person.attribute(field).filter(|_| !hidden.contains(&field)) {
                push_search_key(&value, &mut self.text);
            }
            self.text.push('\n');
            start
        });
        self.ends.push(self.text.len() as u32);
        let (first_mark, mut best) = (self.marks.len() as u32, 7);
        for holding in listed(view, person) {
            let next = self.projects.len() as u32;
            let project = holding
                .project
                .map_or(EVERY_PROJECT, |id| *self.projects.entry(id).or_insert(next));
            self.marks.push(RoleEntry {
                role: holding.role.index as u32,
                project,
            });
            best = best.min(rank(&holding));
        }
        self.rows.push(Row {
            id: person.id,
            status: person.status(view.now),
            rank: best,
            gone: false,
            joined: membership.joined_at,
            last_sign_in: view.last_sign_in(person, &hidden),
            starts,
            marks: first_mark..self.marks.len() as u32,
        });
    }

    fn patch(&mut self, view: &View, touched: &HashSet<Id>) {
        self.rows
            .iter_mut()
            .filter(|row| touched.contains(&row.id))
            .for_each(|row| row.gone = true);
        let first_new = self.rows.len() as u32;
        touched
            .iter()
            .for_each(|id| self.push(view, &view.subject(*id)));
        for sort in SortKey::ALL {
            let Some(mut order) = self.orders[sort as usize].take() else {
                continue;
            };
            for new in first_new..self.rows.len() as u32 {
                order.insert(
                    order.partition_point(|at| self.key(sort, *at) < self.key(sort, new)),
                    new,
                );
            }
            self.orders[sort as usize] = order.into();
        }
        self.count();
    }

    pub fn marks(&self, row: &Row) -> &[RoleEntry] {
        &self.marks[row.marks.start as usize..row.marks.end as usize]
    }

    /// A test for marks that are on this very project or, if `spanning`, on the whole organisation.
    pub fn on_project(&self, project: Id, spanning: bool) -> impl Fn(&RoleEntry) -> bool {
        let number = self.projects.get(&project).copied();
        move |mark| Some(mark.project) == number || (spanning && mark.project == EVERY_PROJECT)
    }

    pub fn present(&self) -> impl Iterator<Item = &Row> {
        self.rows
            .iter()
            .filter(|row| !row.gone && row.status != Status::Deleted)
    }

    /// How many people hold a role of each project's own.
    pub fn project_sizes(&self) -> HashMap<Id, usize> {
        let mut sizes = vec![(0, usize::MAX); self.projects.len()];
        for (number, row) in self.present().enumerate() {
            for mark in self.marks(row) {
                if let Some((size, last)) = sizes
                    .get_mut(mark.project as usize)
                    .filter(|(_, last)| *last != number)
                {
                    (*size, *last) = (*size + 1, number);
                }
            }
        }
        self.projects
            .iter()
            .map(|(id, number)| (*id, sizes[*number as usize].0))
            .collect()
    }

    /// Unselects the rows in whose name, address and username some word of the search does not
    /// occur.
    pub fn search(&self, search: &str, selected: &mut [bool]) {
        let text = self.text.as_bytes();
        for word in search_key(search).split_whitespace() {
            let finder = memmem::Finder::new(word);
            // The next occurrence is kept across rows, so the text is scanned once.
            let mut next = finder.find(text).unwrap_or(usize::MAX);
            for (end, selected) in self
                .ends
                .iter()
                .map(|end| *end as usize)
                .zip(&mut *selected)
            {
                match next < end {
                    true => next = finder.find(&text[end..]).map_or(usize::MAX, |at| at + end),
                    false => *selected = false,
                }
            }
        }
    }

    /// A key that is unique, so a cursor finds its place again whatever was added meanwhile.
    pub fn key(&self, sort: SortKey, number: u32) -> (i64, &str, Id) {
        let row = &self.rows[number as usize];
        let end = |at: usize| {
            row.starts
                .get(at + 1)
                .unwrap_or(&self.ends[number as usize])
                - 1
        };
        let part = |at: usize| &self.text[row.starts[at] as usize..end(at) as usize];
        let label = || {
            (0..3)
                .map(part)
                .find(|text| !text.is_empty())
                .unwrap_or_default()
        };
        let (number, text) = match sort {
            SortKey::Joined => (row.joined.millis(), ""),
            SortKey::Name => (0, label()),
            SortKey::Email => (part(1).is_empty().into(), part(1)),
            SortKey::Username => (part(2).is_empty().into(), part(2)),
            SortKey::Role => (row.rank.into(), label()),
            SortKey::Status => (row.status as i64, label()),
            SortKey::LastSignIn => (row.last_sign_in.map_or(0, Time::millis), ""),
            SortKey::Projects
                if self
                    .marks(row)
                    .iter()
                    .any(|mark| mark.project == EVERY_PROJECT) =>
            {
                (i64::MAX, label())
            }
            SortKey::Projects => (row.marks.len() as i64, label()),
        };
        (number, text, row.id)
    }

    pub fn order(&self, sort: SortKey) -> &[u32] {
        self.orders[sort as usize].get_or_init(|| {
            // The start of each key decides most comparisons, and is a fraction of the memory.
            let start = |at: u32| {
                let (number, text, _) = self.key(sort, at);
                let mut first = [0; 12];
                first
                    .iter_mut()
                    .zip(text.bytes())
                    .for_each(|(place, byte)| *place = byte);
                (number, first, at)
            };
            let mut keyed: Vec<_> = (0..self.rows.len() as u32).map(start).collect();
            keyed.sort_unstable_by(|a, b| {
                (a.0, a.1)
                    .cmp(&(b.0, b.1))
                    .then_with(|| self.key(sort, a.2).cmp(&self.key(sort, b.2)))
            });
            keyed.iter().map(|(.., at)| *at).collect()
        })
    }
}

/// The caller, and the role that caps their key.
type Viewer = (Option<Id>, Option<Text>);

#[derive(Clone, Default)]
struct Cached {
    full: Option<Arc<Roster>>,
    /// Those whose rows in `full` are out of date.
    touched: HashSet<Id>,
    private: Vec<(Viewer, Arc<Roster>)>,
}

/// Rosters are built on first use and carried from one revision to the next.
#[derive(Default)]
pub(crate) struct RosterCache(Mutex<Cached>);

impl Clone for RosterCache {
    /// A tenant is cloned only to be changed, and any change may alter what a delegate sees.
    fn clone(&self) -> Self {
        Self(Mutex::new(Cached {
            private: Vec::new(),
            ..self.lock().clone()
        }))
    }
}

impl RosterCache {
    fn lock(&self) -> MutexGuard<'_, Cached> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn touch(&mut self, id: Id) {
        self.touch_all([id]);
    }

    pub fn touch_all(&mut self, ids: impl IntoIterator<Item = Id>) {
        let cached = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        cached.private.clear();
        if cached.full.is_some() {
            cached.touched.extend(ids.into_iter().take(MAX_PATCHED + 1));
        }
        if cached.touched.len() > MAX_PATCHED {
            self.discard();
        }
    }

    pub fn discard(&mut self) {
        *self = Self::default();
    }
}

impl View<'_> {
    pub fn roster(&self) -> Arc<Roster> {
        let cache = &self.tenant.roster;
        let usable = |roster: &Arc<Roster>| roster.valid.contains(&self.now);
        if !self.is_admin() {
            let viewer = (
                self.cx.actor.id(),
                self.cx.actor.key.as_ref().and_then(|key| key.role.clone()),
            );
            let known = cache
                .lock()
                .private
                .iter()
                .find(|(whose, roster)| *whose == viewer && usable(roster))
                .cloned();
            return known.map(|(_, roster)| roster).unwrap_or_else(|| {
                let roster = Arc::new(Roster::build(self));
                let private = &mut cache.lock().private;
                private.insert(0, (viewer, roster.clone()));
                private.truncate(MAX_PRIVATE_ROSTERS);
                roster
            });
        }
        let mut cached = cache.lock();
        let touched = std::mem::take(&mut cached.touched);
        let compact =
            |roster: &Arc<Roster>| roster.rows.len() <= 2 * self.directory.head_count() + 64;
        let mut roster = cached.full.take().filter(usable).filter(compact);
        if let Some(roster) = roster.as_mut().filter(|_| !touched.is_empty()) {
            Arc::make_mut(roster).patch(self, &touched);
        }
        cached
            .full
            .insert(roster.unwrap_or_else(|| Arc::new(Roster::build(self))))
            .clone()
    }
}

string_enum! {
    SortKey {
        Joined = "joined",
        Name = "name",
        Email = "email",
        Username = "username",
        Role = "role",
        Status = "status",
        LastSignIn = "last_sign_in",
        Projects = "projects",
    }
}

impl SortKey {
    pub(crate) const ALL: [Self; 8] = [
        Self::Joined,
        Self::Name,
        Self::Email,
        Self::Username,
        Self::Role,
        Self::Status,
        Self::LastSignIn,
        Self::Projects,
    ];
}

string_enum! {
    /// `admins` are account admins and above; `members` are all who are neither those nor project admins; `blocked` are
    /// the suspended and the inactive.
    Segment { Members = "members", ProjectAdmins = "project_admins", Admins = "admins", Pending = "pending", Blocked = "blocked", }
}

impl Segment {
    pub fn has(self, row: &Row) -> bool {
        match self {
            Self::Members => row.rank > 3,
            Self::ProjectAdmins => row.rank == 3,
            Self::Admins => row.rank < 3,
            Self::Pending => row.status == Status::Pending,
            Self::Blocked => matches!(row.status, Status::Suspended | Status::Inactive),
        }
    }
}

/// How many people there are, whatever the filter. Deleted people count only under `deleted`.
#[derive(Clone, Copy, Debug, Default, Serialize, JsonSchema)]
pub struct PeopleCounts {
    pub all: usize,
    pub members: usize,
    pub project_admins: usize,
    pub admins: usize,
    pub pending: usize,
    pub blocked: usize,
    pub deleted: usize,
}

impl PeopleCounts {
    pub(crate) fn of<'a>(rows: impl Iterator<Item = &'a Row>) -> Self {
        let mut counts = Self::default();
        for row in rows {
            if row.status == Status::Deleted {
                counts.deleted += 1;
                continue;
            }
            counts.all += 1;
            counts.members += usize::from(Segment::Members.has(row));
            counts.project_admins += usize::from(Segment::ProjectAdmins.has(row));
            counts.admins += usize::from(Segment::Admins.has(row));
            counts.pending += usize::from(Segment::Pending.has(row));
            counts.blocked += usize::from(Segment::Blocked.has(row));
        }
        counts
    }
}
