//! People and their access as plain tables, holding only what the exporter may see.

use std::collections::BTreeSet;

use rolebook_directory::{
    Code, Error, Id, ProjectId, Result, View, access::Holding, roster::listed,
};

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
        let mut sheet = Self::default();
        for name in names {
            sheet.add_column(name.into(), false);
        }
        sheet
    }

    fn add_column(&mut self, name: String, custom: bool) {
        self.columns.push(SheetColumn { name, custom });
    }
}

fn people_of(view: &View, query: &ListPeople) -> Result<Vec<PersonView>> {
    let mut people = Vec::new();
    for id in query.everyone(view)? {
        let person = view.subject(id);
        if let Some(hidden) = view.visibility(&person) {
            people.push(PersonView::of(view, &person, &hidden));
        }
    }
    Ok(people)
}

/// A person's own grants that are in force, as Rolebook's CSV writes them.
fn access_entries(view: &View, person: Id) -> String {
    let mut entries = BTreeSet::new();
    for grant in view.grants_in_force(person) {
        let mut entry = grant.role.to_string();
        if let Some(id) = grant.project_id
            && let Some(project) = view.tenant.projects.get(id)
        {
            entry.push('@');
            entry.push_str(&project.slug);
        }
        if let Some(end) = grant.ends_at {
            entry.push_str(&format!(" until {end}"));
        }
        entries.insert(entry);
    }
    Vec::from_iter(entries).join("|")
}

/// The groups that a person was put in, as Rolebook's CSV writes them. The others follow from
/// those and from their fields.
fn group_entries(view: &View, person: Id) -> String {
    let mut names = BTreeSet::new();
    for id in &view.tenant.holder(person).groups {
        if let Some(group) = view.tenant.groups.get(*id)
            && !group.has_rule()
            && (view.is_me(person) || view.sees_group(group))
        {
            names.insert(group.name.as_str());
        }
    }
    Vec::from_iter(names).join("|")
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
    for name in &custom {
        sheet.add_column((*name).clone(), true);
    }
    for person in &people {
        let mut row = Vec::with_capacity(sheet.columns.len());
        for field in [
            &person.email,
            &person.username,
            &person.name,
            &person.phone,
            &person.external_id,
        ] {
            row.push(field.clone().unwrap_or_default());
        }
        row.push(person.status.word().to_owned());
        row.push(group_entries(view, person.id));
        row.push(access_entries(view, person.id));
        for key in &custom {
            row.push(person.fields.get(*key).cloned().unwrap_or_default());
        }
        sheet.rows.push(row);
    }
    Ok(sheet)
}

/// The people × projects grid. Each cell names the roles held there.
pub fn grid(view: &View, query: &ListPeople, max_cells: usize) -> Result<Sheet> {
    let people = people_of(view, query)?;
    let mut projects: Vec<_> = view
        .tenant
        .projects
        .iter()
        .filter(|project| !project.archived && view.sees_project(project))
        .collect();
    projects.sort_by_key(|project| &project.slug);
    let cells = people.len() * projects.len();
    if cells > max_cells {
        let message = format!(
            "This grid has {cells} cells, more than a spreadsheet can take. Narrow it with a \
             filter, or export the people."
        );
        return Err(Error::new(Code::TooLarge, message));
    }
    let mut sheet = Sheet::with_columns(["name", "email", "status", "whole organisation"]);
    for project in &projects {
        sheet.add_column(format!("on {}", project.slug), false);
    }
    for person in people {
        let held: Vec<Holding> = listed(view, &view.subject(person.id)).collect();
        let mut row = Vec::with_capacity(sheet.columns.len());
        row.push(person.label);
        row.push(person.email.unwrap_or_default());
        row.push(person.status.word().to_owned());
        row.push(roles_in(&held, None));
        for project in &projects {
            row.push(roles_in(&held, Some(project.id)));
        }
        sheet.rows.push(row);
    }
    Ok(sheet)
}

/// The slugs of the roles that are held in exactly this scope.
fn roles_in(held: &[Holding], scope: Option<ProjectId>) -> String {
    let mut slugs = BTreeSet::new();
    for holding in held {
        if holding.project == scope {
            slugs.insert(holding.role.slug());
        }
    }
    Vec::from_iter(slugs).join("|")
}
