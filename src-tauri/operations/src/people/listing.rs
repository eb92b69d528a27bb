//! Filtering, sorting and paging people.

use rolebook_directory::{
    Error, Id, Result, View,
    access::BuiltinPermission,
    records::Status,
    roster::{PeopleCounts, Roster, Row, Segment, SortKey},
    text::search_key,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Page, Paging, access::holdings::HoldingView, common::non_blank,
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
    /// Skips this many, for jumping into a long list. To read everything, follow the cursor
    /// instead.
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
        let catalogue = view.tenant.catalogue();
        let role = non_blank(&self.role)
            .map(|slug| catalogue.find_role(slug))
            .transpose()?
            .filter(|role| !role.is_implicit());
        let wanted_roles: Vec<bool> = catalogue
            .roles
            .iter()
            .map(|held| role.is_none_or(|role| held.includes(role)))
            .collect();
        let project = view
            .find_scope(non_blank(&self.project))?
            .map(|project| roster.on_project(project, role.is_some()));
        let group = non_blank(&self.group)
            .map(|group| view.find_group(group))
            .transpose()?;
        let members: Option<foldhash::HashSet<Id>> =
            group.map(|group| view.tenant.members_of(group.id).collect());

        let holds = |row: &Row| {
            let fits = |mark: &rolebook_directory::roster::RoleEntry| {
                wanted_roles[mark.role as usize] && project.as_ref().is_none_or(|on| on(mark))
            };
            (role.is_none() && project.is_none()) || roster.marks(row).iter().any(fits)
        };
        let mut selected = match self.status {
            Some(status) => roster
                .rows
                .iter()
                .map(|row| !row.gone && row.status == status)
                .collect(),
            None => roster.present.clone(),
        };
        roster.search(self.search.as_deref().unwrap_or_default(), &mut selected);
        if self.segment.is_some() || members.is_some() || role.is_some() || project.is_some() {
            for (row, selected) in roster
                .rows
                .iter()
                .zip(&mut selected)
                .filter(|(_, selected)| **selected)
            {
                *selected = self.segment.is_none_or(|segment| segment.has(row))
                    && members
                        .as_ref()
                        .is_none_or(|members| members.contains(&row.id))
                    && holds(row);
            }
        }
        Ok(selected)
    }
}

/// Each row's value of a field, in the form that sorts. A hidden one counts as empty.
fn sort_values(view: &View, roster: &Roster, field: &str) -> Vec<String> {
    let value = |row: &Row| {
        let person = view.subject(row.id);
        view.visibility(&person)
            .filter(|hidden| !hidden.contains(&field))?;
        match field {
            "groups" => {
                let groups = person
                    .index()
                    .groups
                    .iter()
                    .filter_map(|id| view.tenant.groups.get(*id));
                groups
                    .filter(|group| view.sees_group(group))
                    .map(|group| search_key(&group.name))
                    .min()
            }
            _ => person.attribute(field).map(|value| search_key(&value)),
        }
    };
    roster
        .rows
        .iter()
        .map(|row| value(row).unwrap_or_default())
        .collect()
}

impl ListPeople {
    fn ordering(&self) -> (SortKey, bool) {
        (
            self.sort.unwrap_or_default(),
            self.descending
                .unwrap_or(self.sort.is_none() && non_blank(&self.sort_field).is_none()),
        )
    }

    fn page(&self, view: &View, roster: &Roster, limit: usize) -> Result<Page<Id>> {
        let selected = self.filter.select(view, roster)?;
        let (sort, descending) = self.ordering();
        let field = non_blank(&self.sort_field);
        let values = field.map(|field| sort_values(view, roster, field));
        let key = |row: u32| match values.as_ref().map(|values| values[row as usize].as_str()) {
            Some(value) => (value.is_empty().into(), value, roster.rows[row as usize].id),
            None => roster.key(sort, row),
        };
        let by_field = field.map(|_| {
            let mut rows: Vec<u32> = (0..selected.len() as u32)
                .filter(|row| selected[*row as usize])
                .collect();
            rows.sort_unstable_by_key(|row| key(*row));
            rows
        });
        let mut order = by_field.as_deref().unwrap_or_else(|| roster.order(sort));
        let ordering = (field.unwrap_or(sort.word()).to_owned(), descending);
        if let Some(position) = self.paging.position()? {
            let (made_for, number, text, id): ((String, bool), i64, String, Id) =
                serde_json::from_str(&position).map_err(|_| Paging::bad_cursor())?;
            let last = (number, text.as_str(), id);
            order = match descending {
                _ if made_for != ordering => return Err(Paging::bad_cursor()),
                true => &order[..order.partition_point(|row| key(*row) < last)],
                false => &order[order.partition_point(|row| key(*row) <= last)..],
            };
        }
        let (total, offset) = (
            selected
                .iter()
                .map(|selected| u32::from(*selected))
                .sum::<u32>() as usize,
            self.offset.unwrap_or(0),
        );
        // With every row selected there is no need to walk to the offset.
        let jump = if total == selected.len() { offset } else { 0 };
        let walk = (jump..order.len()).map(|step| {
            order[if descending {
                order.len() - 1 - step
            } else {
                step
            }]
        });
        let mut matching = walk
            .filter(|row| selected[*row as usize])
            .skip(offset - jump);
        let rows: Vec<u32> = matching.by_ref().take(limit).collect();
        let next = rows
            .last()
            .filter(|_| matching.next().is_some())
            .map(|last| {
                let (number, text, id) = key(*last);
                Paging::cursor_for(&serde_json::json!([ordering, number, text, id]).to_string())
            });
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
    let Page { items, total, next } = input.page(view, &roster, input.paging.limit()?)?;
    let render = |id| {
        let person = view.subject(id);
        Some(PersonView::of(view, &person, &view.visibility(&person)?))
    };
    Ok(PeopleList {
        page: Page {
            items: items.into_iter().filter_map(render).collect(),
            total,
            next,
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
    let Page { items, total, next } = list(view, input)?.page;
    let row = |person: PersonView| {
        let subject = view.subject(person.id);
        let access = rolebook_directory::roster::listed(view, &subject)
            .map(|holding| HoldingView::of(view, &subject, &holding))
            .collect();
        GridRow { person, access }
    };
    Ok(Page {
        items: items.into_iter().map(row).collect(),
        total,
        next,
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
        let except: foldhash::HashSet<_> = self.except.iter().collect();
        let mut ids = ListPeople {
            filter,
            ..ListPeople::default()
        }
        .everyone(view)?;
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
