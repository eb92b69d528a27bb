//! Bringing in a list of people, whatever file it came from.

mod file;
mod repeats;
mod report;
mod roles;

use std::{collections::BTreeMap, sync::Arc};

pub use file::{PeopleFile, Row, RowAccess};
pub use report::{ForeignRole, PlannedRow, Report, RowMessage, RowOutcome};
use rolebook_directory::{
    Code, Draft, Error, HeldGrant, Id, ProjectId, Result, Text, View,
    access::{BuiltinPermission, Subject},
    records::{GrantSource, Group, HolderKind, Membership, Offer, Person, Project, Record, Status},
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
            Err(error) => {
                let error = RowMessage::new(row.number, error.message);
                importer.report.errors.push(error);
            }
        }
    }
    for name in &file.groups {
        if let Err(error) = importer.check_group(name) {
            let notice = RowMessage::about_file(error.message);
            importer.report.notices.push(notice);
        } else {
            importer.group(name)?;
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
    Known(ProjectId),
    New { slug: String },
}

impl<'a> Importer<'_, 'a> {
    /// The member whom the row's external id, address or username names.
    fn identify(&self, edit: &PersonEdit) -> Result<Option<Subject<'a>>> {
        let view = &self.view;
        let external_id = edit.external_id.as_deref();
        let candidates = [
            (
                "external_id",
                external_id.and_then(|id| view.tenant.with_external_id(id)),
            ),
            ("email", self.with_login(edit.email.as_deref())),
            ("username", self.with_login(edit.username.as_deref())),
        ];
        let mut found: Option<(Subject<'a>, &str)> = None;
        for (field, id) in candidates {
            let Some(id) = id else {
                continue;
            };
            let person = view.subject(id);
            // A field that the actor may not see must not give away whose it is.
            if view
                .visibility(&person)
                .is_none_or(|hidden| hidden.contains(&field))
            {
                continue;
            }
            match found {
                None => found = Some((person, field)),
                Some((first, first_field)) if first.id != person.id => {
                    return Err(Error::conflict(format!(
                        "The {} belongs to {}, but the {field} to {}.",
                        first_field.replace('_', " "),
                        view.reference(first.id).name,
                        view.reference(person.id).name
                    )));
                }
                Some(_) => {}
            }
        }
        Ok(found.map(|(person, _)| person))
    }

    fn with_login(&self, login: Option<&str>) -> Option<Id> {
        Some(self.view.directory.with_login(login?)?.id)
    }

    fn prepare(&mut self, row: &Row) -> Result<Prepared> {
        let known = self.identify(&row.person)?;
        let (person, membership) = self.records_for(row, known)?;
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
        for name in &row.groups {
            self.check_group(name)?;
        }
        let access = self.roles.translate(&self.view, row)?;
        for project in access.iter().filter_map(|entry| entry.project.as_deref()) {
            self.find_project(project)?;
        }
        // The guards would refuse the whole file for either of these; this fails the row alone.
        if let Some(me) = known
            && self.view.is_me(me.id)
            && !self.holds_all(&me, &access)
        {
            return Err(Error::refused(
                "This row is you, and you cannot change your own roles.",
            ));
        }
        if let Some(deleted) = known
            && deleted.deleted_at().is_some()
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

    /// The known member's records with the row's edits, or new ones.
    fn records_for(
        &mut self,
        row: &Row,
        known: Option<Subject<'a>>,
    ) -> Result<(Person, Membership)> {
        let Some(known) = known else {
            return self.new_records_for(row);
        };
        let (Some(old), Some(old_membership)) = (known.person, known.membership) else {
            return self.new_records_for(row);
        };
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
        let mut person = old.clone();
        let mut membership = old_membership.clone();
        row.person.apply(&mut person, &mut membership)?;
        keep_spelling(&mut person.email, &old.email);
        keep_spelling(&mut person.username, &old.username);
        if person != *old {
            self.view.governs_account(self.view.directory, old)?;
        }
        Ok((person, membership))
    }

    fn new_records_for(&mut self, row: &Row) -> Result<(Person, Membership)> {
        let org = self.view.tenant.id();
        let status = row.status.unwrap_or_default();
        let (person, membership) = person::newcomer(self.draft, org, &row.person, status)?;
        person::refuse_before_conflicts(&self.view, &row.person, &person, &membership)?;
        Ok((person, membership))
    }

    fn holds_all(&self, person: &Subject, access: &[RowAccess]) -> bool {
        for entry in access {
            let mut scope = None;
            if let Some(name) = &entry.project {
                let Ok(NamedProject::Known(id)) = self.find_project(name) else {
                    return false;
                };
                scope = Some(id);
            }
            if !has_grant(&person.index().grants, &entry.role, scope) {
                return false;
            }
        }
        true
    }

    fn is_in_all(&self, person: &Subject, groups: &[String]) -> bool {
        groups
            .iter()
            .all(|name| match self.view.tenant.groups.named(name) {
                Some(group) => person.index().groups.contains(&group.id),
                None => false,
            })
    }

    /// The actor must see the group, or be able to create it.
    fn check_group(&self, name: &str) -> Result<()> {
        if self.view.tenant.groups.named(name).is_some() {
            self.view.find_group(name)?;
            return Ok(());
        }
        text::group_name(name)?;
        self.view.require(BuiltinPermission::GroupManage)
    }

    fn group(&mut self, name: &str) -> Result<Group> {
        if let Some(known) = self.draft.tenant()?.groups.named(name) {
            return Ok(Group::clone(known));
        }
        let group = groups::new_group(self.draft, name)?;
        self.report.groups_created.push(group.name.to_string());
        self.draft.put(group.clone())?;
        Ok(group)
    }

    /// The project that a file names by slug or by name, or else the slug to create it under.
    fn find_project(&self, name: &str) -> Result<NamedProject> {
        let projects = &self.draft.tenant()?.projects;
        let found = projects
            .named(name)
            .or_else(|| self.earlier_project_called(name))
            .or_else(|| projects.named(&slug_for(name)));
        let Some(project) = found else {
            let slug = slug_for(name);
            text::slug("project", &slug)?;
            self.view.require(BuiltinPermission::ProjectCreate)?;
            return Ok(NamedProject::New { slug });
        };
        // Unless this import made it, the actor must see it.
        if self.view.tenant.projects.get(project.id).is_some() {
            self.view.find_project(&project.slug)?;
        }
        Ok(NamedProject::Known(project.id))
    }

    /// Among those from before the import; one that it made is found by its slug.
    fn earlier_project_called(&self, name: &str) -> Option<&'a Arc<Project>> {
        let name = text::fold(name);
        let projects = self.view.tenant.projects.iter();
        projects
            .filter(|project| text::fold(&project.name) == name)
            .min_by_key(|project| project.id)
    }

    fn project(&mut self, name: &str) -> Result<ProjectId> {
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
        self.draft.put(project)?;
        Ok(id)
    }

    fn commit(&mut self, row: &Row, prepared: Prepared) -> Result<()> {
        let id = prepared.person.id;
        let first_change = self.draft.change_count();
        self.draft.put(prepared.person)?;
        self.draft.put(prepared.membership)?;
        if let Some(status) = row.status
            && !prepared.is_new
            && status != self.view.subject(id).status(self.view.now)
        {
            life_cycle::set_status(self.draft, id, status)?;
        }
        for name in &row.groups {
            let group = self.group(name)?;
            groups::set_member(self.draft, &group, id, true)?;
        }
        for entry in prepared.access {
            self.give(id, entry)?;
        }

        if prepared.is_new {
            self.report.created_ids.push(id);
            self.report.created += 1;
            if self.report.created <= MAX_LISTED {
                self.list(row, id, RowOutcome::Created, Vec::new());
            }
        } else if self.draft.change_count() > first_change {
            self.report.updated += 1;
            if self.report.updated <= MAX_LISTED {
                let changes = self.changes_since(first_change, id)?;
                self.list(row, id, RowOutcome::Updated, changes);
            }
        } else {
            self.report.unchanged += 1;
        }
        Ok(())
    }

    fn give(&mut self, person: Id, entry: RowAccess) -> Result<()> {
        let project_id = match &entry.project {
            Some(name) => Some(self.project(name)?),
            None => None,
        };
        // A grant that is on record keeps its own end, even a past one: a file read again revives
        // nothing.
        let held = &self.draft.tenant()?.holder(person).grants;
        if has_grant(held, &entry.role, project_id) {
            return Ok(());
        }
        let offer = Offer {
            role: entry.role.into(),
            project_id,
            ends_at: self.view.end_of(entry.until),
        };
        let holder = (HolderKind::Person, person);
        grants::ensure(self.draft, holder, &offer, None, GrantSource::Import)
    }

    /// Names the person in the report.
    fn list(&mut self, row: &Row, id: Id, outcome: RowOutcome, changes: Vec<FieldLine>) {
        let edit = &row.person;
        let given = edit
            .name
            .as_ref()
            .or(edit.email.as_ref())
            .or(edit.username.as_ref());
        let label = match given {
            Some(label) => label.clone(),
            None => self.view.reference(id).name,
        };
        self.report.people.push(PlannedRow {
            row: row.number,
            label,
            email: edit.email.clone(),
            outcome,
            changes,
        });
    }

    fn changes_since(&self, first: usize, person: Id) -> Result<Vec<FieldLine>> {
        let view = self.draft.cx_after().view()?;
        let describer = ChangeDescriber::new(Some(&view));
        let mut lines = Vec::new();
        for change in self.draft.changes_since(first) {
            if change.record().meta().subject != person {
                continue;
            }
            match change.record() {
                Record::GroupMember(member) => {
                    lines.push(added("group", describer.name(member.group_id)))
                }
                Record::Grant(grant) => {
                    let role = view.tenant.catalogue().role_name(&grant.role);
                    let scope = view.scope_phrase(grant.project_id);
                    lines.push(added("role", format!("{role} {scope}")));
                }
                _ => lines.extend(describer.line(change, &[]).fields),
            }
        }
        Ok(lines)
    }
}

/// Another spelling of the same address or username is no change.
fn keep_spelling(new: &mut Option<Text>, old: &Option<Text>) {
    if new.as_deref().map(text::fold) == old.as_deref().map(text::fold) {
        new.clone_from(old);
    }
}

fn has_grant(grants: &[HeldGrant], role: &str, scope: Option<ProjectId>) -> bool {
    grants
        .iter()
        .any(|grant| grant.role.as_str() == role && grant.project_id == scope)
}

/// The name itself if it is a slug already, else its words joined by hyphens.
fn slug_for(name: &str) -> String {
    if text::slug("project", name).is_ok() {
        name.trim().to_owned()
    } else {
        text::words(name, "-")
    }
}

fn added(field: &str, value: String) -> FieldLine {
    FieldLine {
        field: field.to_owned(),
        before: None,
        after: Some(value),
    }
}
