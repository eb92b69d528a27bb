//! Finding anything by a few letters: the command palette and the pickers.

use rolebook_directory::{
    Id, Ref, Result, View, access::BuiltinPermission, records::Status, roster::SortKey, text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Paging,
    access::{grants::RoleRef, projects::HolderView},
    people::{
        listing,
        listing::{ListPeople, PeopleFilter},
    },
};

const MAX_OF_EACH: usize = 8;

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Search {
    #[serde(default)]
    pub text: String,
}

/// The first few matches of each kind.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Found {
    /// For a project's admin, also a stranger whose whole address or username was typed.
    pub people: Vec<HolderView>,
    pub groups: Vec<HolderView>,
    pub bots: Vec<HolderView>,
    pub projects: Vec<Ref>,
    pub roles: Vec<RoleRef>,
}

pub fn search(view: &View, input: Search) -> Result<Found> {
    let typed = input.text.as_str();
    let groups = view
        .tenant
        .groups
        .iter()
        .map(|group| (group.id, group.name.as_str()));
    let bots = view
        .tenant
        .bots
        .iter()
        .map(|bot| (bot.id, bot.name.as_str()));
    Ok(Found {
        people: people(view, typed)?,
        groups: holders(view, typed, groups),
        bots: holders(view, typed, bots),
        projects: projects(view, typed),
        roles: roles(view, typed),
    })
}

/// The first few of these matches, which each have their name's sort key.
fn first_by_name(mut matches: Vec<(String, Id)>) -> impl Iterator<Item = Id> {
    matches.sort();
    matches.into_iter().take(MAX_OF_EACH).map(|(_, id)| id)
}

fn people(view: &View, typed: &str) -> Result<Vec<HolderView>> {
    let mut ids = Vec::new();
    if view.may_somewhere(BuiltinPermission::UserRead) {
        let query = ListPeople {
            filter: PeopleFilter {
                search: Some(typed.to_owned()),
                ..PeopleFilter::default()
            },
            paging: Paging {
                limit: Some(MAX_OF_EACH),
                cursor: None,
            },
            sort: Some(SortKey::Name),
            ..ListPeople::default()
        };
        let page = listing::list(view, query)?.page;
        ids.extend(page.items.iter().map(|person| person.id));
    }
    if let Ok(exact) = view.name_person(typed)
        && exact.status(view.now) != Status::Deleted
        && !ids.contains(&exact.id)
    {
        ids.insert(0, exact.id);
    }
    Ok(ids.into_iter().map(|id| HolderView::of(view, id)).collect())
}

fn holders<'a>(
    view: &View,
    typed: &str,
    candidates: impl Iterator<Item = (Id, &'a str)>,
) -> Vec<HolderView> {
    let mut matches = Vec::new();
    for (id, name) in candidates {
        // Someone who may name strangers finds them by the whole name only.
        let named = view.may_name_anyone() && text::fold(name) == text::fold(typed);
        if text::matches(Some(typed), &[name]) && (named || view.sees_holder(id)) {
            matches.push((text::search_key(name), id));
        }
    }
    first_by_name(matches)
        .map(|id| HolderView::of(view, id))
        .collect()
}

fn projects(view: &View, typed: &str) -> Vec<Ref> {
    let mut matches = Vec::new();
    for project in view.tenant.projects.iter() {
        if text::matches(Some(typed), &[&project.name, &project.slug]) && view.sees_project(project)
        {
            matches.push((text::search_key(&project.name), project.id.into()));
        }
    }
    first_by_name(matches)
        .map(|id| view.reference(id))
        .collect()
}

fn roles(view: &View, typed: &str) -> Vec<RoleRef> {
    if !view.may_somewhere(BuiltinPermission::RoleRead) {
        return Vec::new();
    }
    let roles = view.tenant.catalogue().roles.iter();
    roles
        .filter(|role| text::matches(Some(typed), &[&role.role.name, role.slug()]))
        .take(MAX_OF_EACH)
        .map(RoleRef::of)
        .collect()
}
