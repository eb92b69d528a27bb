//! Bringing in a list of people, whatever file it came from.

mod file;
mod repeats;
mod report;
mod roles;

use std::collections::BTreeMap;

pub use file::{PeopleFile, Row, RowAccess};
pub use report::{ForeignRole, PlannedRow, Report, RowMessage, RowOutcome};
use rolebook_directory::{
    Code, Draft, Error, Id, Result, View,
    access::{BuiltinPermission, Subject},
    records::{Group, HolderKind, Membership, Offer, Person, Project, Record, Source, Status},
    text,
};
use roles::RoleMap;

use crate::{
    access::{grants, groups, projects::new_project},
    describe::{ChangeDescriber, FieldLine},
    people::{life_cycle, person, person::PersonEdit},
};

const MAX_LISTED: usize = 1000;

struct Importer<'d, 'a> {
    draft: &'d mut Draft<'a>,
    view: View<'a>,
    roles: RoleMap,
    report: Report,
    /// The row that each known person was matched by.
    matched: foldhash::HashMap<Id, usize>,
}

/// Drafts every valid row. `progress` hears how many rows are done, and may stop the work by
/// failing.
pub fn plan(
    draft: &mut Draft,
    file: PeopleFile,
    role_map: &BTreeMap<String, String>,
    progress: &dyn Fn(usize, usize) -> Result<()>,
) -> Result<Report> {
    let view = draft.view()?;
    view.require(BuiltinPermission::UserCreate)?;
    let mut report = Report {
        errors: file.errors,
        notices: file.notices,
        ..Report::default()
    };
    let rows = repeats::merge(file.rows, &mut report);
    let roles = RoleMap::new(&view, role_map)?;
    let mut importer = Importer {
        draft,
        view,
        roles,
        report,
        matched: foldhash::HashMap::default(),
    };
    let total = rows.len();
    for (done, row) in rows.into_iter().enumerate() {
        if done % 1000 == 0 {
            progress(done, total)?;
        }
        match importer.prepare(&row) {
            Ok(prepared) => importer.commit(&row, prepared)?,
            Err(error) => importer.report.errors.push(RowMessage {
                row: row.number,
                message: error.message,
            }),
        }
    }
    for name in &file.groups {
        match importer.check_group(name) {
            Ok(()) => drop(importer.group(name)?),
            Err(error) => importer.report.notices.push(RowMessage {
                row: 0,
                message: error.message,
            }),
        }
    }
    let Importer {
        mut report, roles, ..
    } = importer;
    roles.finish(&mut report);
    report.errors.sort_by_key(|error| error.row);
    report.notices.sort_by_key(|notice| notice.row);
    report.skipped = report.errors.len();
    Ok(report)
}

/// A row that has been checked in full, so that it is imported whole or not at all.
struct Prepared {
    person: Person,
    membership: Membership,
    is_new: bool,
    access: Vec<RowAccess>,
}

enum NamedProject {
    Known(Id),
    New { slug: String },
}

impl<'a> Importer<'_, 'a> {
    /// The member whom the row's external id, address or username names.
    fn identify(&self, edit: &PersonEdit) -> Result<Option<Subject<'a>>> {
        let view = &self.view;
        let by_login =
            |login: &Option<String>| Some(view.directory.with_login(login.as_deref()?)?.id);
        let by_external_id = edit
            .external_id
            .as_deref()
            .and_then(|id| view.tenant.with_external_id(id));
        let candidates = [
            (by_external_id, "external_id"),
            (by_login(&edit.email), "email"),
            (by_login(&edit.username), "username"),
        ];
        let in_sight = |(id, field): (Option<Id>, &'static str)| {
            let person = view.subject(id?);
            view.visibility(&person)
                .filter(|hidden| !hidden.contains(&field))
                .map(|_| (person, field))
        };
        let mut found = candidates.into_iter().filter_map(in_sight);
        let Some((first, field)) = found.next() else {
            return Ok(None);
        };
        match found.find(|(other, _)| other.id != first.id) {
            None => Ok(Some(first)),
            Some((other, other_field)) => Err(Error::conflict(format!(
                "The {} belongs to {}, but the {} to {}.",
                field.replace('_', " "),
                view.reference(first.id).name,
                other_field,
                view.reference(other.id).name
            ))),
        }
    }

    fn prepare(&mut self, row: &Row) -> Result<Prepared> {
        let known = self.identify(&row.person)?;
        let (person, membership) = match known
            .and_then(|known| Some((known, known.person?, known.membership?)))
        {
            Some((known, old, old_membership)) => {
                if row.status != Some(Status::Deleted) {
                    life_cycle::require_present(&self.view, &known)?;
                }
                if let Some(earlier) = self.matched.insert(known.id, row.number) {
                    return Err(Error::conflict(format!(
                        "This is the same person as in row {earlier}."
                    )));
                }
                row.person
                    .require_unhidden(&self.view, BuiltinPermission::UserUpdate, &known)?;
                let (mut person, mut membership) = (old.clone(), old_membership.clone());
                row.person.apply(&mut person, &mut membership)?;
                // Another spelling of the same address is no change.
                for (new, old) in [
                    (&mut person.email, &old.email),
                    (&mut person.username, &old.username),
                ] {
                    if new.as_deref().map(text::fold) == old.as_deref().map(text::fold) {
                        new.clone_from(old);
                    }
                }
                if person != *old {
                    self.view.governs_account(self.view.directory, old)?;
                }
                (person, membership)
            }
            None => {
                let (person, membership) = person::newcomer(
                    self.draft,
                    self.view.tenant.id(),
                    &row.person,
                    row.status.unwrap_or_default(),
                )?;
                person::refuse_before_conflicts(&self.view, &row.person, &person, &membership)?;
                (person, membership)
            }
        };
        if row.status == Some(Status::Deleted)
            && known.is_none_or(|known| known.deleted_at().is_none())
        {
            return Err(Error::new(
                Code::Invalid,
                "An import deletes nobody. Take this row out, or set its status to inactive.",
            ));
        }
        self.draft.check_unique(&Record::from(person.clone()))?;
        if membership.external_id.is_some() {
            self.draft.check_unique(&Record::from(membership.clone()))?;
        }
        row.groups
            .iter()
            .try_for_each(|name| self.check_group(name))?;
        let access = self.roles.translate(&self.view, row)?;
        for project in access.iter().filter_map(|entry| entry.project.as_deref()) {
            self.find_project(project)?;
        }
        // The guards would refuse the whole file for either of these; this fails the row alone.
        if let Some(me) = known.filter(|known| self.view.is_me(known.id))
            && !self.holds_all(&me, &access)
        {
            return Err(Error::refused(
                "This row is you, and you cannot change your own roles.",
            ));
        }
        if let Some(deleted) = known.filter(|known| known.deleted_at().is_some())
            && !(self.holds_all(&deleted, &access) && self.is_in_all(&deleted, &row.groups))
        {
            life_cycle::require_present(&self.view, &deleted)?;
        }
        Ok(Prepared {
            person,
            membership,
            is_new: known.is_none(),
            access,
        })
    }

    fn holds_all(&self, person: &Subject, access: &[RowAccess]) -> bool {
        access.iter().all(|entry| {
            let project = entry
                .project
                .as_deref()
                .map(|name| match self.find_project(name) {
                    Ok(NamedProject::Known(id)) => id,
                    _ => Id::default(),
                });
            person
                .index()
                .grants
                .iter()
                .any(|grant| grant.role == entry.role && grant.project_id == project)
        })
    }

    fn is_in_all(&self, person: &Subject, groups: &[String]) -> bool {
        let is_in = |group: &std::sync::Arc<Group>| person.index().groups.contains(&group.id);
        groups
            .iter()
            .all(|name| self.view.tenant.groups.named(name).is_some_and(is_in))
    }

    fn check_group(&self, name: &str) -> Result<()> {
        match self.view.tenant.groups.named(name) {
            Some(_) => self.view.find_group(name).map(drop),
            None => text::group_name(name)
                .and_then(|_| self.view.require(BuiltinPermission::GroupManage)),
        }
    }

    fn group(&mut self, name: &str) -> Result<Group> {
        if let Some(known) = self.draft.tenant()?.groups.named(name) {
            return Ok(Group::clone(known));
        }
        let group = groups::new_group(self.draft, name)?;
        self.report.groups_created.push(group.name.to_string());
        self.draft.put(group.clone()).map(|()| group)
    }

    /// The project that a file names by slug or by name, or else the slug to create it under.
    fn find_project(&self, name: &str) -> Result<NamedProject> {
        let projects = &self.draft.tenant()?.projects;
        let slug = || {
            if text::slug("project", name).is_ok() {
                name.trim().to_owned()
            } else {
                text::words(name, "-")
            }
        };
        // One that this import made is found by its slug.
        let by_name = || {
            let (name, earlier) = (text::fold(name), self.view.tenant.projects.iter());
            earlier
                .filter(|project| text::fold(&project.name) == name)
                .min_by_key(|project| project.id)
        };
        match projects
            .named(name)
            .or_else(by_name)
            .or_else(|| projects.named(&slug()))
        {
            Some(known) if self.view.tenant.projects.get(known.id).is_some() => self
                .view
                .find_project(&known.slug)
                .map(|_| NamedProject::Known(known.id)),
            Some(just_made) => Ok(NamedProject::Known(just_made.id)),
            None => text::slug("project", &slug())
                .and_then(|_| self.view.require(BuiltinPermission::ProjectCreate))
                .map(|()| NamedProject::New { slug: slug() }),
        }
    }

    fn project(&mut self, name: &str) -> Result<Id> {
        let slug = match self.find_project(name)? {
            NamedProject::Known(id) => return Ok(id),
            NamedProject::New { slug } => slug,
        };
        let project = Project {
            name: text::required("project", name, 200)?,
            ..new_project(self.draft, &slug)?
        };
        let id = project.id;
        self.report.projects_created.push(slug);
        self.draft.put(project).map(|()| id)
    }

    fn commit(&mut self, row: &Row, prepared: Prepared) -> Result<()> {
        let Prepared {
            person,
            membership,
            is_new,
            access,
        } = prepared;
        let (id, first_change) = (person.id, self.draft.change_count());
        self.draft.put(person)?;
        self.draft.put(membership)?;
        if let Some(status) = row
            .status
            .filter(|status| !is_new && *status != self.view.subject(id).status(self.view.now))
        {
            life_cycle::set_status(self.draft, id, status)?;
        }
        for name in &row.groups {
            let group = self.group(name)?;
            groups::set_member(self.draft, &group, id, true)?;
        }
        for entry in access {
            let project_id = entry
                .project
                .as_deref()
                .map(|name| self.project(name))
                .transpose()?;
            let offer = Offer {
                role: entry.role.into(),
                project_id,
                ends_at: entry.until,
            };
            // A grant that is on record keeps its own end, even a past one: a file read again
            // revives nothing.
            if !self
                .draft
                .tenant()?
                .holder(id)
                .grants
                .iter()
                .any(|grant| (&grant.role, grant.project_id) == (&offer.role, project_id))
            {
                grants::give(
                    self.draft,
                    (HolderKind::Person, id),
                    &offer,
                    None,
                    Source::Import,
                )?;
            }
        }
        self.report.created_ids.extend(is_new.then_some(id));
        let (count, outcome) = match is_new {
            true => (&mut self.report.created, RowOutcome::Created),
            false if self.draft.change_count() > first_change => {
                (&mut self.report.updated, RowOutcome::Updated)
            }
            false => {
                self.report.unchanged += 1;
                return Ok(());
            }
        };
        *count += 1;
        if *count <= MAX_LISTED {
            let edit = &row.person;
            let label = edit
                .name
                .clone()
                .or(edit.email.clone())
                .or(edit.username.clone())
                .unwrap_or_else(|| self.view.reference(id).name);
            let changes = if is_new {
                Vec::new()
            } else {
                self.changes_since(first_change, id)?
            };
            self.report.people.push(PlannedRow {
                row: row.number,
                label,
                email: edit.email.clone(),
                outcome,
                changes,
            });
        }
        Ok(())
    }

    fn changes_since(&self, first: usize, person: Id) -> Result<Vec<FieldLine>> {
        let view = self.draft.cx_after().view()?;
        let describer = ChangeDescriber::new(Some(&view));
        let added = |field: &str, after: String| {
            vec![FieldLine {
                field: field.to_owned(),
                before: None,
                after: Some(after),
            }]
        };
        let theirs = self
            .draft
            .changes_since(first)
            .filter(|change| change.record().meta().subject == person);
        let lines = theirs.flat_map(|change| match change.record() {
            Record::GroupMember(member) => added("group", describer.name(member.group_id)),
            Record::Grant(grant) => added(
                "role",
                format!(
                    "{} {}",
                    view.tenant.catalogue().role_name(&grant.role),
                    view.scope_phrase(grant.project_id)
                ),
            ),
            _ => describer.line(change, &[]).fields,
        });
        Ok(lines.collect())
    }
}
