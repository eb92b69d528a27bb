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
    let first = |mut found: Vec<(String, Id)>| {
        found.sort();
        found.into_iter().take(MAX_OF_EACH).map(|(_, id)| id)
    };
    // Someone who may name strangers finds them by the whole name only.
    let hit = |name: &str, id: Id| {
        let named = view.may_name_anyone() && text::fold(name) == text::fold(typed);
        (text::matches(Some(typed), &[name]) && (named || view.sees_holder(id)))
            .then(|| (text::search_key(name), id))
    };
    let holders = |found| first(found).map(|id| HolderView::of(view, id)).collect();

    let mut people = Vec::new();
    if view.may_somewhere(BuiltinPermission::UserRead) {
        let filter = PeopleFilter {
            search: Some(typed.to_owned()),
            ..PeopleFilter::default()
        };
        let paging = Paging {
            limit: Some(MAX_OF_EACH),
            cursor: None,
        };
        let page = listing::list(
            view,
            ListPeople {
                filter,
                paging,
                sort: Some(SortKey::Name),
                ..ListPeople::default()
            },
        )?
        .page;
        people.extend(page.items.iter().map(|person| person.id));
    }
    let exact = view.name_person(typed).ok().filter(|person| {
        person.status(view.now) != Status::Deleted && !people.contains(&person.id)
    });
    let projects = view
        .tenant
        .projects
        .iter()
        .filter(|p| text::matches(Some(typed), &[&p.name, &p.slug]) && view.sees_project(p));
    let roles = view
        .tenant
        .catalogue()
        .roles
        .iter()
        .filter(|role| text::matches(Some(typed), &[&role.role.name, role.slug()]));
    Ok(Found {
        people: exact
            .map(|person| person.id)
            .into_iter()
            .chain(people)
            .map(|id| HolderView::of(view, id))
            .collect(),
        groups: holders(
            view.tenant
                .groups
                .iter()
                .filter_map(|group| hit(&group.name, group.id))
                .collect(),
        ),
        bots: holders(
            view.tenant
                .bots
                .iter()
                .filter_map(|bot| hit(&bot.name, bot.id))
                .collect(),
        ),
        projects: first(
            projects
                .map(|p| (text::search_key(&p.name), p.id))
                .collect(),
        )
        .map(|id| view.reference(id))
        .collect(),
        roles: roles
            .filter(|_| view.may_somewhere(BuiltinPermission::RoleRead))
            .take(MAX_OF_EACH)
            .map(RoleRef::of)
            .collect(),
    })
}
