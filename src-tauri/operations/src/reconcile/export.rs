//! People and their access as plain tables, holding only what the exporter may see.

use std::collections::BTreeSet;

use rolebook_directory::{Id, Result, View, roster::listed};

use crate::people::{listing::ListPeople, person::PersonView};

/// A table of text, to be written as a file.
#[derive(Debug, Default)]
pub struct Sheet {
    pub columns: Vec<SheetColumn>,
    pub rows: Vec<Vec<String>>,
}

#[derive(Debug)]
pub struct SheetColumn {
    pub name: String,
    /// It holds a custom field, whatever else its name may suggest to an importer.
    pub custom: bool,
}

impl Sheet {
    pub fn with_columns<S: Into<String>>(names: impl IntoIterator<Item = S>) -> Self {
        Self {
            columns: names
                .into_iter()
                .map(|name| SheetColumn {
                    name: name.into(),
                    custom: false,
                })
                .collect(),
            rows: Vec::new(),
        }
    }
}

fn people_of(view: &View, query: &ListPeople) -> Result<Vec<PersonView>> {
    let render = |id| {
        let person = view.subject(id);
        Some(PersonView::of(view, &person, &view.visibility(&person)?))
    };
    Ok(query
        .everyone(view)?
        .into_iter()
        .filter_map(render)
        .collect())
}

/// A person's own grants that are in force, as Rolebook's CSV writes them.
fn access_entries(view: &View, person: Id) -> String {
    let grants = view
        .tenant
        .holder(person)
        .grants
        .iter()
        .filter(|grant| grant.is_live(view.now) && view.sees_scope(grant.project_id));
    let entries = grants
        .filter(|grant| {
            grant
                .project_id
                .is_none_or(|id| !view.tenant.is_archived(id))
        })
        .map(|grant| {
            let project = grant
                .project_id
                .and_then(|id| view.tenant.projects.get(id))
                .map(|project| format!("@{}", project.slug));
            let until = grant.ends_at.map(|end| format!(" until {end}"));
            format!(
                "{}{}{}",
                grant.role,
                project.unwrap_or_default(),
                until.unwrap_or_default()
            )
        });
    Vec::from_iter(entries.collect::<BTreeSet<_>>()).join("|")
}

/// Rolebook's own format, which imports back unchanged.
pub fn people(view: &View, query: &ListPeople) -> Result<Sheet> {
    let people = people_of(view, query)?;
    let custom: BTreeSet<&String> = people
        .iter()
        .flat_map(|person| person.fields.keys())
        .collect();
    let mut sheet = Sheet::with_columns([
        "email",
        "username",
        "name",
        "phone",
        "external_id",
        "status",
        "groups",
        "access",
    ]);
    sheet.columns.extend(custom.iter().map(|name| SheetColumn {
        name: (*name).clone(),
        custom: true,
    }));
    for person in &people {
        let fields = [
            &person.email,
            &person.username,
            &person.name,
            &person.phone,
            &person.external_id,
        ]
        .map(|field| field.clone().unwrap_or_default());
        let access = [
            person.status.word().to_owned(),
            person.groups.join("|"),
            access_entries(view, person.id),
        ];
        let custom = custom
            .iter()
            .map(|key| person.fields.get(*key).cloned().unwrap_or_default());
        sheet
            .rows
            .push(fields.into_iter().chain(access).chain(custom).collect());
    }
    Ok(sheet)
}

/// The people × projects grid. Each cell names the roles held there.
pub fn grid(view: &View, query: &ListPeople, most_cells: usize) -> Result<Sheet> {
    let people = people_of(view, query)?;
    let mut projects: Vec<_> = view
        .tenant
        .projects
        .iter()
        .filter(|p| !p.archived && view.sees_project(p))
        .collect();
    projects.sort_by_key(|project| &project.slug);
    if people.len() * projects.len() > most_cells {
        let message = format!(
            "This grid has {} cells, more than a spreadsheet can take. Narrow it with a filter, \
             or export the people.",
            people.len() * projects.len()
        );
        return Err(rolebook_directory::Error::new(
            rolebook_directory::Code::TooLarge,
            message,
        ));
    }
    let places: Vec<Option<Id>> = [None]
        .into_iter()
        .chain(projects.iter().map(|project| Some(project.id)))
        .collect();
    let headers = ["name", "email", "status", "whole organisation"].map(str::to_owned);
    let mut sheet = Sheet::with_columns(
        headers.into_iter().chain(
            projects
                .iter()
                .map(|project| format!("on {}", project.slug)),
        ),
    );
    for person in people {
        let held: Vec<_> = listed(view, &view.subject(person.id)).collect();
        let cell = |place: &Option<Id>| {
            Vec::from_iter(
                held.iter()
                    .filter(|h| h.project == *place)
                    .map(|h| h.role.slug())
                    .collect::<BTreeSet<_>>(),
            )
            .join("|")
        };
        let who = [
            person.label,
            person.email.unwrap_or_default(),
            person.status.word().to_owned(),
        ];
        sheet
            .rows
            .push(who.into_iter().chain(places.iter().map(cell)).collect());
    }
    Ok(sheet)
}
