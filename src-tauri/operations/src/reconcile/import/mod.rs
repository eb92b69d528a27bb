//! Bringing in a list of people, whatever file it came from.

mod file;
mod group_names;
mod notices;
mod repeats;
mod report;
mod reporting;
mod roles;

use foldhash::HashMap;
use rolebook_directory::{
    Draft, Error, Result, View,
    access::BuiltinPermission,
    records::{ImportChoices, Source},
    text::fold,
};

use self::roles::RoleMap;
pub use self::{
    file::{FileColumns, PeopleFile, Row, RowAccess},
    report::{ForeignRole, PlannedRow, Report, RowMessage, RowOutcome, RowQuestion},
};
use super::{
    reconciler::{
        self, Answer, Progress, StatedAccess, StatedGroup, StatedPerson, Statement, Whole,
    },
    sources,
};

/// What an admin says of a file besides its content.
#[derive(Debug, Default)]
pub struct Options {
    /// The name under which it is imported again and again.
    pub source: Option<String>,
    pub whole_list: bool,
    /// The roles that were mapped this time, and all the columns that are to be remembered.
    pub choices: ImportChoices,
    /// For the doubtful matches, by the file's external id.
    pub answers: HashMap<String, Answer>,
}

/// Drafts every valid row.
pub fn plan(
    draft: &mut Draft,
    mut file: PeopleFile,
    options: &Options,
    progress: Progress,
) -> Result<Report> {
    let view = draft.view()?;
    view.require(BuiltinPermission::UserCreate)?;
    let source = source_for(draft, &view, options)?;
    if options.whole_list && file.rows.is_empty() {
        return Err(Error::invalid(
            "content",
            "The file lists nobody, so it is not taken as the whole list.",
        ));
    }
    if let Some(source) = &source {
        group_names::follow_renames(&view, source, &mut file);
    }
    let mut report = Report {
        errors: file.errors,
        notices: file.notices,
        ..Report::default()
    };
    let answered = options.answers.keys().map(String::as_str).collect();
    report.notices.extend(notices::about(
        &view,
        &file.rows,
        options.source.as_deref(),
        answered,
    ));
    let choices = source
        .as_ref()
        .map_or(&options.choices, |source| &source.choices);
    let mut roles = RoleMap::new(&view, &choices.roles)?;
    let mut people = Vec::with_capacity(file.rows.len());
    for row in repeats::merge(file.rows, view.directory, &mut report, &mut file.unread) {
        match roles.translate(&view, &row) {
            Ok(access) => people.push(stated_person(&view, row, access, options)),
            Err(error) => {
                report
                    .errors
                    .push(RowMessage::new(row.number, error.message));
                file.unread.push(row.identifying_texts());
            }
        }
    }
    roles.finish(&mut report);

    let statement = Statement {
        whole: if source.is_some() {
            whole_of(file.columns, options.whole_list)
        } else {
            Whole::default()
        },
        source,
        people,
        groups: stated_groups(file.groups, file.nesting),
        unread: file.unread,
        ..Statement::default()
    };
    let outcome = reconciler::reconcile(draft, &statement, progress)?;
    if let Some(source) = &statement.source {
        group_names::remember(draft, source, &outcome.groups_created)?;
        report.over_limit = reconciler::over_limit(draft, source.id)?;
    }
    reporting::fill(&mut report, draft, &statement, outcome)?;
    Ok(report)
}

/// The named source, which remembers this import's choices beside its earlier ones.
fn source_for(draft: &mut Draft, view: &View, options: &Options) -> Result<Option<Source>> {
    let Some(name) = &options.source else {
        if options.whole_list {
            return Err(Error::invalid(
                "source",
                "A whole list needs the name of its source, such as hr.",
            ));
        }
        return Ok(None);
    };
    let mut source = sources::named_file(draft, name)?;
    let ImportChoices { columns, roles, .. } = &mut source.choices;
    for (foreign, target) in &options.choices.roles {
        roles.retain(|earlier, _| fold(earlier) != fold(foreign));
        roles.insert(
            foreign.clone(),
            roles::checked_target(view.tenant.catalogue(), target)?,
        );
    }
    columns.clone_from(&options.choices.columns);
    draft.put(source.clone())?;
    Ok(Some(source))
}

fn whole_of(columns: FileColumns, whole_list: bool) -> Whole {
    Whole {
        people: whole_list,
        groups: whole_list && columns.groups,
        grants: false,
        members: true,
        fields: columns.fields,
        status: whole_list || columns.status,
        groups_of_people: columns.groups,
        access_of_people: columns.access,
    }
}

fn stated_person(view: &View, row: Row, access: Vec<RowAccess>, options: &Options) -> StatedPerson {
    let access = access.into_iter().map(|entry| StatedAccess {
        role: entry.role.into(),
        project: entry.project,
        ends_at: view.end_of(entry.until),
        reason: None,
    });
    let (starts, start_fault) = match row.starts.transpose() {
        Ok(starts) => (starts, None),
        // In a plain file it is a field like any other, of which a notice tells.
        Err(fault) => (None, options.source.is_some().then_some(fault)),
    };
    let external_id = row.person.external_id.as_deref().map(str::trim);
    StatedPerson {
        number: row.number,
        answer: external_id.and_then(|id| options.answers.get(id)).copied(),
        values: row.person,
        status: row.status,
        starts_at: view.start_of(starts),
        start_fault,
        groups: row.groups,
        access: access.collect(),
        ..StatedPerson::default()
    }
}

fn stated_groups(names: Vec<String>, nesting: Vec<(String, String)>) -> Vec<StatedGroup> {
    let mut subgroups: HashMap<String, Vec<String>> = HashMap::default();
    for (inner, outer) in nesting {
        subgroups.entry(outer).or_default().push(inner);
    }
    let stated = names.into_iter().map(|name| StatedGroup {
        subgroups: Some(subgroups.get(&name).cloned().unwrap_or_default()),
        name,
        ..StatedGroup::default()
    });
    stated.collect()
}
