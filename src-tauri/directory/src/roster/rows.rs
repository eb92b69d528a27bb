//! A roster's rows, and searching, sorting and counting them.

use std::{ops::Range, sync::OnceLock};

use foldhash::HashMap;
use memchr::memmem;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Id, ProjectId, Time, access::Rank, records::Status, text::search_key};

pub(super) const EVERY_PROJECT: u32 = u32::MAX;

// Positions in `Row::starts`.
const NAME: usize = 0;
const EMAIL: usize = 1;
const USERNAME: usize = 2;

#[derive(Clone)]
pub struct Row {
    pub id: Id,
    pub status: Status,
    /// That of their strongest listed role.
    pub rank: Rank,
    /// Replaced by a later row.
    pub gone: bool,
    pub(super) joined: Time,
    pub(super) last_sign_in: Option<Time>,
    /// Where the name, address and username start in the roster's text.
    pub(super) starts: [u32; 3],
    pub(super) role_entries: Range<u32>,
}

impl Row {
    pub(super) fn is_present(&self) -> bool {
        !self.gone && self.status != Status::Deleted
    }
}

/// A role that a row holds, by catalogue index, and where.
#[derive(Clone, Copy)]
pub struct RoleEntry {
    pub role: u32,
    pub(super) project: u32,
}

#[derive(Clone)]
pub struct Roster {
    pub rows: Vec<Row>,
    pub(super) text: String,
    /// Where each row's text ends. This and `present` lie apart from the rows, so that a search
    /// reads little else.
    pub(super) ends: Vec<u32>,
    /// For each row, whether it is current and its person is not deleted.
    pub present: Vec<bool>,
    pub counts: PeopleCounts,
    pub(super) role_entries: Vec<RoleEntry>,
    pub(super) projects: HashMap<ProjectId, u32>,
    /// Row numbers in ascending order, for each sort key that has been asked for.
    pub(super) orders: [OnceLock<Vec<u32>>; 8],
    /// The span of time in which no grant or membership in it ends.
    pub(super) valid: Range<Time>,
}

impl Roster {
    /// The roles that a row holds.
    pub fn role_entries(&self, row: &Row) -> &[RoleEntry] {
        &self.role_entries[row.role_entries.start as usize..row.role_entries.end as usize]
    }

    /// A test for roles held on this very project or, if `spanning`, on the whole organisation.
    pub fn on_project(&self, project: ProjectId, spanning: bool) -> impl Fn(&RoleEntry) -> bool {
        let number = self.projects.get(&project).copied();
        move |entry| Some(entry.project) == number || (spanning && entry.project == EVERY_PROJECT)
    }

    pub fn present(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.is_present())
    }

    /// How many people hold a role of each project's own.
    pub fn project_sizes(&self) -> HashMap<ProjectId, usize> {
        let mut sizes = vec![0; self.projects.len()];
        // So that someone with two roles on a project counts once.
        let mut last_counted = vec![usize::MAX; self.projects.len()];
        for (number, row) in self.present().enumerate() {
            for entry in self.role_entries(row) {
                let project = entry.project as usize;
                if entry.project != EVERY_PROJECT && last_counted[project] != number {
                    sizes[project] += 1;
                    last_counted[project] = number;
                }
            }
        }
        self.projects
            .iter()
            .map(|(id, number)| (*id, sizes[*number as usize]))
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
            for (end, selected) in self.ends.iter().zip(&mut *selected) {
                let end = *end as usize;
                if next < end {
                    next = finder.find(&text[end..]).map_or(usize::MAX, |at| at + end);
                } else {
                    *selected = false;
                }
            }
        }
    }

    /// A key that is unique, so a cursor finds its place again whatever was added meanwhile.
    pub fn key(&self, sort: SortKey, number: u32) -> (i64, &str, Id) {
        let row = &self.rows[number as usize];
        let (first, text) = match sort {
            SortKey::Joined => (row.joined.millis(), ""),
            SortKey::Name => (0, self.label(number)),
            SortKey::Email => empty_last(self.field(number, EMAIL)),
            SortKey::Username => empty_last(self.field(number, USERNAME)),
            SortKey::Role => (row.rank as i64, self.label(number)),
            SortKey::Status => (row.status as i64, self.label(number)),
            SortKey::LastSignIn => (row.last_sign_in.map_or(0, Time::millis), ""),
            SortKey::Projects => (self.reach(row), self.label(number)),
        };
        (first, text, row.id)
    }

    /// One line of a row's text, without its line break.
    fn field(&self, number: u32, field: usize) -> &str {
        let starts = &self.rows[number as usize].starts;
        let next = match starts.get(field + 1) {
            Some(start) => *start,
            None => self.ends[number as usize],
        };
        &self.text[starts[field] as usize..next as usize - 1]
    }

    fn label(&self, number: u32) -> &str {
        for field in [NAME, EMAIL, USERNAME] {
            let text = self.field(number, field);
            if !text.is_empty() {
                return text;
            }
        }
        ""
    }

    /// How many roles a row holds on projects. One on the whole organisation outdoes any number.
    fn reach(&self, row: &Row) -> i64 {
        let entries = self.role_entries(row);
        if entries.iter().any(|entry| entry.project == EVERY_PROJECT) {
            i64::MAX
        } else {
            entries.len() as i64
        }
    }

    /// The row numbers in ascending order, those of replaced rows included.
    pub fn order(&self, sort: SortKey) -> &[u32] {
        self.orders[sort as usize].get_or_init(|| self.sorted(sort))
    }

    fn sorted(&self, sort: SortKey) -> Vec<u32> {
        let mut keys: Vec<ShortKey> = Vec::with_capacity(self.rows.len());
        for row in 0..self.rows.len() as u32 {
            keys.push(self.short_key(sort, row));
        }
        keys.sort_unstable_by(|a, b| {
            (a.first, a.prefix)
                .cmp(&(b.first, b.prefix))
                .then_with(|| self.key(sort, a.row).cmp(&self.key(sort, b.row)))
        });
        keys.iter().map(|key| key.row).collect()
    }

    fn short_key(&self, sort: SortKey, row: u32) -> ShortKey {
        let (first, text, _) = self.key(sort, row);
        let mut prefix = [0; 12];
        for (slot, byte) in prefix.iter_mut().zip(text.bytes()) {
            *slot = byte;
        }
        ShortKey { first, prefix, row }
    }
}

/// The start of a row's key, which decides most comparisons and is a fraction of the memory.
struct ShortKey {
    first: i64,
    prefix: [u8; 12],
    row: u32,
}

fn empty_last(text: &str) -> (i64, &str) {
    (text.is_empty().into(), text)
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
    Segment {
        Members = "members",
        ProjectAdmins = "project_admins",
        Admins = "admins",
        Pending = "pending",
        Blocked = "blocked",
    }
}

impl Segment {
    pub fn has(self, row: &Row) -> bool {
        match self {
            Self::Members => row.rank > Rank::ProjectAdmin,
            Self::ProjectAdmins => row.rank == Rank::ProjectAdmin,
            Self::Admins => row.rank.is_admin(),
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
