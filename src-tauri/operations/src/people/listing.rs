//! Filtering, sorting and paging people.

use std::borrow::Cow;

use foldhash::HashSet;
use rolebook_directory::{
    Error, Id, Result, View,
    access::{BuiltinPermission, CompiledRole},
    records::Status,
    roster::{PeopleCounts, RoleEntry, Roster, Segment, SortKey, listed},
    text::search_key,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Page, Paging, access::holdings::HoldingView, optional_text::non_blank,
    people::person::view::PersonView,
};

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct PeopleFilter {
    /// Words to find in the name, address or username, whatever their case and accents.
    pub search: Option<String>,
    /// Deleted people appear only when this asks for them.
    pub status: Option<Status>,
    /// Holders of this role: directly, through a group, or by inheritance.
    pub role: Option<String>,
    /// People with a role on this project.
    pub project: Option<String>,
    /// People in this group, at any depth.
    pub group: Option<String>,
    pub segment: Option<Segment>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct ListPeople {
    #[serde(flatten)]
    pub filter: PeopleFilter,
    /// Newest first unless given.
    pub sort: Option<SortKey>,
    /// Sorts by this field instead: phone, external_id, groups, or a custom field.
    pub sort_field: Option<String>,
    pub descending: Option<bool>,
    /// Skips this many, for jumping into a long list. To read everything, follow the cursor instead.
    pub offset: Option<usize>,
    #[serde(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct PeopleList {
    #[serde(flatten)]
    pub page: Page<PersonView>,
    pub counts: PeopleCounts,
}

impl PeopleFilter {
    /// For each row of the roster, whether it matches.
    fn select(&self, view: &View, roster: &Roster) -> Result<Vec<bool>> {
        let role = self.find_role(view)?;
        let project = view.find_scope(non_blank(&self.project))?;
        let members = self.group_members(view)?;

        let mut selected = match self.status {
            Some(status) => roster
                .rows
                .iter()
                .map(|row| !row.gone && row.status == status)
                .collect(),
            None => roster.present.clone(),
        };
        roster.search(self.search.as_deref().unwrap_or_default(), &mut selected);
        let by_holding = role.is_some() || project.is_some();
        if self.segment.is_none() && members.is_none() && !by_holding {
            return Ok(selected);
        }

        let wanted_roles = roles_including(view, role);
        let on_project = project.map(|project| roster.on_project(project, role.is_some()));
        let is_wanted = |entry: &RoleEntry| {
            wanted_roles[entry.role as usize] && on_project.as_ref().is_none_or(|on| on(entry))
        };
        for (row, selected) in roster.rows.iter().zip(&mut selected) {
            if *selected {
                *selected = self.segment.is_none_or(|segment| segment.has(row))
                    && members.as_ref().is_none_or(|ids| ids.contains(&row.id))
                    && (!by_holding || roster.role_entries(row).iter().any(is_wanted));
            }
        }
        Ok(selected)
    }

    /// A role that everyone holds narrows nothing.
    fn find_role<'a>(&self, view: &View<'a>) -> Result<Option<&'a CompiledRole>> {
        let Some(slug) = non_blank(&self.role) else {
            return Ok(None);
        };
        let role = view.tenant.catalogue().find_role(slug)?;
        Ok(if role.is_implicit() { None } else { Some(role) })
    }

    fn group_members(&self, view: &View) -> Result<Option<HashSet<Id>>> {
        let Some(group) = non_blank(&self.group) else {
            return Ok(None);
        };
        let group = view.find_group(group)?;
        Ok(Some(
            view.tenant.everyone_in(group.id).into_iter().collect(),
        ))
    }
}

/// For each role of the catalogue, whether it is or inherits `role`. With no role, all do.
pub(crate) fn roles_including(view: &View, role: Option<&CompiledRole>) -> Vec<bool> {
    let roles = &view.tenant.catalogue().roles;
    match role {
        Some(role) => roles.iter().map(|held| held.includes(role)).collect(),
        None => vec![true; roles.len()],
    }
}

/// A person's value of a field, in the form that sorts. A hidden one counts as missing.
fn sort_value(view: &View, id: Id, field: &str) -> Option<String> {
    let person = view.subject(id);
    if view.visibility(&person)?.contains(&field) {
        return None;
    }
    if field != "groups" {
        return Some(search_key(&person.attribute(field)?));
    }
    let ids = view.tenant.groups_of(id).into_iter();
    ids.filter_map(|id| view.tenant.groups.get(id))
        .filter(|group| view.sees_group(group))
        .map(|group| search_key(&group.name))
        .min()
}

/// The order that a list was asked for. Rows are numbers into the roster.
struct Order<'a> {
    roster: &'a Roster,
    sort: SortKey,
    /// The field's name or the sort key's. A cursor carries it, and works only in its own order.
    name: &'a str,
    descending: bool,
    /// Each row's value, when sorting by a field.
    values: Option<Vec<String>>,
}

impl<'a> Order<'a> {
    fn new(view: &View, roster: &'a Roster, input: &'a ListPeople) -> Self {
        let sort = input.sort.unwrap_or_default();
        let field = non_blank(&input.sort_field);
        let newest_first = input.sort.is_none() && field.is_none();
        let mut values: Option<Vec<String>> = None;
        if let Some(field) = field {
            let rows = roster.rows.iter();
            values = Some(
                rows.map(|row| sort_value(view, row.id, field).unwrap_or_default())
                    .collect(),
            );
        }
        Self {
            roster,
            sort,
            name: field.unwrap_or(sort.word()),
            descending: input.descending.unwrap_or(newest_first),
            values,
        }
    }

    /// Unique to the row. Empty values come last.
    fn key(&self, row: u32) -> (i64, &str, Id) {
        let Some(values) = &self.values else {
            return self.roster.key(self.sort, row);
        };
        let value = values[row as usize].as_str();
        (
            i64::from(value.is_empty()),
            value,
            self.roster.rows[row as usize].id,
        )
    }

    /// At least the selected rows, ascending. The roster keeps the order of each sort key.
    fn ascending(&self, selected: &[bool]) -> Cow<'a, [u32]> {
        if self.values.is_none() {
            return Cow::Borrowed(self.roster.order(self.sort));
        }
        let mut rows: Vec<u32> = (0..selected.len() as u32)
            .filter(|row| selected[*row as usize])
            .collect();
        rows.sort_unstable_by_key(|row| self.key(*row));
        Cow::Owned(rows)
    }

    fn cursor_after(&self, row: u32) -> String {
        let (number, text, id) = self.key(row);
        let position = serde_json::json!([[self.name, self.descending], number, text, id]);
        Paging::cursor_for(&position.to_string())
    }

    /// The part of `ascending` that is still to come after a cursor's position.
    fn remaining<'r>(&self, ascending: &'r [u32], position: &str) -> Result<&'r [u32]> {
        type Position = ((String, bool), i64, String, Id);
        let Ok(((name, descending), number, text, id)) = serde_json::from_str::<Position>(position)
        else {
            return Err(Paging::bad_cursor());
        };
        if name != self.name || descending != self.descending {
            return Err(Paging::bad_cursor());
        }
        let last = (number, text.as_str(), id);
        if descending {
            let end = ascending.partition_point(|row| self.key(*row) < last);
            Ok(&ascending[..end])
        } else {
            let start = ascending.partition_point(|row| self.key(*row) <= last);
            Ok(&ascending[start..])
        }
    }

    /// The row that comes at `step` when `ascending` is read in this order.
    fn row_at(&self, ascending: &[u32], step: usize) -> u32 {
        if self.descending {
            ascending[ascending.len() - 1 - step]
        } else {
            ascending[step]
        }
    }
}

impl ListPeople {
    fn page(&self, view: &View, roster: &Roster, limit: usize) -> Result<Page<Id>> {
        let selected = self.filter.select(view, roster)?;
        let order = Order::new(view, roster, self);
        let ascending = order.ascending(&selected);
        let remaining: &[u32] = match self.paging.position()? {
            Some(position) => order.remaining(&ascending, &position)?,
            None => &ascending,
        };
        let total = selected.iter().copied().map(u32::from).sum::<u32>() as usize;
        let offset = self.offset.unwrap_or(0);
        // With every row selected there is no need to walk to the offset.
        let jump = if total == selected.len() { offset } else { 0 };
        let mut matching = (jump..remaining.len())
            .map(|step| order.row_at(remaining, step))
            .filter(|row| selected[*row as usize])
            .skip(offset - jump);
        let rows: Vec<u32> = matching.by_ref().take(limit).collect();
        let next = match rows.last() {
            Some(last) if matching.next().is_some() => Some(order.cursor_after(*last)),
            _ => None,
        };
        let items = rows
            .iter()
            .map(|row| roster.rows[*row as usize].id)
            .collect();
        Ok(Page { items, total, next })
    }

    /// Everyone who matches, on all pages, in order.
    pub fn everyone(&self, view: &View) -> Result<Vec<Id>> {
        view.require(BuiltinPermission::UserRead)?;
        Ok(self.page(view, &view.roster(), usize::MAX)?.items)
    }
}

pub fn list(view: &View, input: ListPeople) -> Result<PeopleList> {
    view.require(BuiltinPermission::UserRead)?;
    let roster = view.roster();
    let ids = input.page(view, &roster, input.paging.limit()?)?;
    let mut items = Vec::new();
    for id in ids.items {
        let person = view.subject(id);
        if let Some(hidden) = view.visibility(&person) {
            items.push(PersonView::of(view, &person, &hidden));
        }
    }
    Ok(PeopleList {
        page: Page {
            items,
            total: ids.total,
            next: ids.next,
        },
        counts: roster.counts,
    })
}

/// One row of the people × projects grid.
#[derive(Debug, Serialize, JsonSchema)]
pub struct GridRow {
    pub person: PersonView,
    /// The roles in force; one without a project spans the row.
    pub access: Vec<HoldingView>,
}

pub fn grid(view: &View, input: ListPeople) -> Result<Page<GridRow>> {
    let people = list(view, input)?.page;
    let mut items = Vec::new();
    for person in people.items {
        let subject = view.subject(person.id);
        let access = HoldingView::each(view, &subject, listed(view, &subject));
        items.push(GridRow { person, access });
    }
    Ok(Page {
        items,
        total: people.total,
        next: people.next,
    })
}

/// People picked one by one, or all who match a filter.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct Selection {
    /// E-mail addresses, usernames, ids or external ids.
    #[serde(default)]
    pub people: Vec<String>,
    /// Also everyone whom this filter matches.
    pub matching: Option<PeopleFilter>,
    /// Ids to leave out of `matching`.
    #[serde(default)]
    pub except: Vec<Id>,
}

impl Selection {
    pub(crate) fn is_empty(&self) -> bool {
        self.people.is_empty() && self.matching.is_none()
    }

    /// The people whom `matching` selects.
    pub(crate) fn matched(&self, view: &View) -> Result<Vec<Id>> {
        let Some(filter) = self.matching.clone() else {
            return Ok(Vec::new());
        };
        let except: HashSet<_> = self.except.iter().collect();
        let listing = ListPeople {
            filter,
            ..ListPeople::default()
        };
        let mut ids = listing.everyone(view)?;
        ids.retain(|id| !except.contains(id));
        Ok(ids)
    }

    pub(crate) fn resolve(&self, view: &View) -> Result<Vec<Id>> {
        if self.is_empty() {
            return Err(Error::invalid("people", "Choose at least one person."));
        }
        let mut ids = self.matched(view)?;
        for who in &self.people {
            ids.push(view.find_person(who)?.id);
        }
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }
}
