//! From what the reconciler did to what the admin reads.

use foldhash::HashMap;
use rolebook_directory::{Change, Code, Draft, Id, Result, View, records::Record};

use super::report::{PlannedRow, Report, RowMessage, RowOutcome, RowQuestion};
use crate::{
    describe::{ChangeDescriber, FieldLine},
    reconcile::{
        reconciler::{Effect, Item, Outcome, Refusal, Statement, Taken},
        sources::questions::Doubt,
    },
};

const MAX_LISTED: usize = 1000;

pub(super) fn fill(
    report: &mut Report,
    draft: &mut Draft,
    statement: &Statement,
    outcome: Outcome,
) -> Result<()> {
    draft.apply_consequences()?;
    let before = draft.view()?;
    for refusal in outcome.refusals {
        report.add_refusal(&before, statement, refusal);
    }
    for (item, message) in outcome.notices {
        report
            .notices
            .push(RowMessage::new(row_of(statement, item), message));
    }
    let mut listed = Vec::new();
    for taken in outcome.taken {
        listed.extend(report.count(taken).map(|outcome| (taken, outcome)));
    }
    listed.sort_by_key(|(taken, outcome)| {
        (
            *outcome == RowOutcome::Left,
            row_of(statement, Some(taken.item)),
        )
    });
    let mut lines = changes_by_person(draft, &listed)?;
    for (taken, outcome) in listed {
        let mut row = planned_row(&before, statement, taken, outcome);
        row.changes = lines.remove(&taken.id).unwrap_or_default();
        report.people.push(row);
    }
    report.groups_created = outcome.groups_created;
    report.projects_created = outcome.projects_created;
    report.errors.sort_by_key(|error| error.row);
    report.notices.sort_by_key(|notice| notice.row);
    report.questions.sort_by_key(|question| question.row);
    report.skipped = report.errors.len();
    Ok(())
}

fn row_of(statement: &Statement, item: Option<Item>) -> usize {
    match item {
        Some(Item::Person(index)) => statement.people[index].number,
        _ => 0,
    }
}

impl Report {
    /// Only a person's row is an error: nothing in a row could mend the others.
    fn add_refusal(&mut self, view: &View, statement: &Statement, refusal: Refusal) {
        let message = refusal.error.message;
        match refusal.item {
            Item::Person(index) => {
                let stated = &statement.people[index];
                self.errors.push(RowMessage::new(stated.number, message));
                if refusal.by_guards
                    && matches!(refusal.error.code, Code::Forbidden | Code::Refused)
                {
                    self.guard_refusals.push(refusal.error.code);
                }
                if let Some(person) = refusal.doubt {
                    let doubt = Doubt::of(view, statement.source.as_ref(), &stated.values, person);
                    self.questions.push(RowQuestion {
                        row: stated.number,
                        doubt,
                    });
                }
            }
            Item::Leaver(id) => {
                let name = view.reference(id).name;
                self.notices.push(RowMessage::about_file(format!(
                    "{name} is no longer listed, but stays. {message}"
                )));
            }
            _ => self.notices.push(RowMessage::about_file(message)),
        }
    }

    /// Gives the outcome under which the person is to be named, if there is room.
    fn count(&mut self, taken: Taken) -> Option<RowOutcome> {
        let (count, outcome) = match (taken.item, taken.effect) {
            (Item::Person(_), Effect::Created) => {
                self.created_ids.push(taken.id);
                (&mut self.created, RowOutcome::Created)
            }
            (Item::Person(_), Effect::Updated) => (&mut self.updated, RowOutcome::Updated),
            (Item::Person(_), Effect::Unchanged) => {
                self.unchanged += 1;
                return None;
            }
            (Item::Leaver(_), Effect::Updated) => (&mut self.left, RowOutcome::Left),
            _ => return None,
        };
        *count += 1;
        (*count <= MAX_LISTED).then_some(outcome)
    }
}

fn planned_row(
    view: &View,
    statement: &Statement,
    taken: Taken,
    outcome: RowOutcome,
) -> PlannedRow {
    let (label, email) = match taken.item {
        Item::Person(index) => {
            let edit = &statement.people[index].values;
            (
                edit.name
                    .as_ref()
                    .or(edit.email.as_ref())
                    .or(edit.username.as_ref())
                    .cloned(),
                edit.email.clone(),
            )
        }
        _ => (
            None,
            view.subject(taken.id).attribute("email").map(String::from),
        ),
    };
    PlannedRow {
        row: row_of(statement, Some(taken.item)),
        label: label.unwrap_or_else(|| view.reference(taken.id).name),
        email,
        outcome,
        changes: Vec::new(),
    }
}

/// Of those who were there before.
fn changes_by_person(
    draft: &Draft,
    listed: &[(Taken, RowOutcome)],
) -> Result<HashMap<Id, Vec<FieldLine>>> {
    let known = listed
        .iter()
        .filter(|(_, outcome)| *outcome != RowOutcome::Created);
    let mut lines: HashMap<Id, Vec<FieldLine>> =
        known.map(|(taken, _)| (taken.id, Vec::new())).collect();
    let view = draft.cx_after().view()?;
    let describer = ChangeDescriber::new(Some(&view));
    for change in draft.changes_since(0) {
        if let Some(theirs) = lines.get_mut(&change.record().meta().subject) {
            // A link repeats the values that the source gave.
            let mut new = lines_of(&view, &describer, change);
            new.retain(|line| !theirs.contains(line));
            theirs.append(&mut new);
        }
    }
    Ok(lines)
}

fn lines_of(view: &View, describer: &ChangeDescriber, change: &Change) -> Vec<FieldLine> {
    let (field, value) = match (change, change.record()) {
        (Change::Updated(..), _) => return describer.line(change, &[]).fields,
        (_, Record::GroupMember(member)) if view.sees_holder(member.group_id) => {
            ("group", describer.name(member.group_id))
        }
        (_, Record::Link(link)) => ("source", describer.name(link.source_id)),
        (_, Record::Grant(grant)) => {
            let role = view.tenant.catalogue().role_name(&grant.role);
            (
                "role",
                format!("{role} {}", view.scope_phrase(grant.project_id)),
            )
        }
        _ => return Vec::new(),
    };
    let is_added = change.after().is_some();
    vec![FieldLine {
        field: field.to_owned(),
        before: (!is_added).then(|| value.clone()),
        after: is_added.then_some(value),
    }]
}
