//! One reconciler for every source.
//!
//! [`reconcile`] takes what a source says, finds who is who, and drafts the difference from what
//! that source gave before. A source changes and removes only what it gave.

mod access;
mod drafting;
mod groups;
mod handover;
mod leavers;
mod limit;
pub(super) mod linking;
mod matching;
mod outcome;
mod pass;
mod people;
mod statement;
mod status;
mod values;

use rolebook_directory::{
    Draft, Id, Result, Text,
    records::{Giver, Question},
    text,
};

pub use self::{
    drafting::Progress,
    groups::withdraw_group,
    limit::over_limit,
    matching::{Match, Matcher},
    outcome::{Effect, Item, Outcome, Refusal, Taken},
    statement::{
        Answer, Claim, StatedAccess, StatedGrant, StatedGroup, StatedPerson, Statement, Whole,
        WholeFields,
    },
};

const NOBODY_LEFT: &str =
    "A row with an error could be anyone's, so nobody was made inactive for being missing.";

/// Drafts every item that can be taken, and gives a refusal for each that cannot, the guards'
/// included. A doubtful match also leaves a question for the admins.
pub fn reconcile(draft: &mut Draft, statement: &Statement, progress: Progress) -> Result<Outcome> {
    let view = draft.view()?;
    let giver = Giver::from(statement.source.as_ref().map(|source| source.id));
    draft.speak_for(giver);
    let mut outcome = drafting::draft_items(draft, statement, items_of(statement), progress)?;

    if statement.whole.people
        && let Some(source) = &statement.source
    {
        match leavers::find(draft, &view, source, statement, &outcome)? {
            Some(leavers) if leavers.is_empty() => {}
            Some(leavers) => {
                let items = leavers.into_iter().map(Item::Leaver).collect();
                let left = drafting::draft_items(draft, statement, items, progress)?;
                outcome.taken.extend(left.taken);
                outcome.refusals.extend(left.refusals);
            }
            None => outcome.notices.push((None, NOBODY_LEFT.to_owned())),
        }
    }
    if statement.whole.groups {
        let stated = outcome
            .taken
            .iter()
            .filter(|taken| matches!(taken.item, Item::Group(_)));
        groups::withdraw_unstated(draft, &stated.map(|taken| taken.id).collect(), giver)?;
    }
    if statement.whole.grants {
        access::withdraw_unstated(draft, &view, statement)?;
    }
    for refusal in &outcome.refusals {
        if let (Item::Person(index), Some(person)) = (refusal.item, refusal.doubt) {
            raise_question(draft, statement, &statement.people[index], person)?;
        }
    }
    Ok(outcome)
}

/// For a statement of one person or group, such as a SCIM request. See [`Outcome::only`].
pub fn reconcile_one(draft: &mut Draft, statement: &Statement) -> Result<Result<Id>> {
    reconcile(draft, statement, &|_, _| Ok(()))?.only()
}

/// Each after what it may need.
fn items_of(statement: &Statement) -> Vec<Item> {
    let mut items: Vec<Item> = (0..statement.groups.len()).map(Item::Group).collect();
    items.extend((0..statement.people.len()).map(Item::Person));
    for (outer, group) in statement.groups.iter().enumerate() {
        let subgroups = group.subgroups.as_ref().map_or(0, Vec::len);
        items.extend((0..subgroups).map(|inner| Item::Nesting(outer, inner)));
    }
    items.extend((0..statement.grants.len()).map(Item::Grant));
    items
}

/// A source that asks again has the same question.
fn raise_question(
    draft: &mut Draft,
    statement: &Statement,
    stated: &StatedPerson,
    person_id: Id,
) -> Result<()> {
    let source_id = statement.source.as_ref().map(|source| source.id);
    let tenant = draft.tenant()?;
    // What is too long to keep would be refused after the answer too.
    let kept = |value: &Option<String>| text::optional("", value.as_deref()?, 256).ok()?;
    let (Some(external_id), Some(_)) = (
        kept(&stated.values.external_id),
        tenant.membership(person_id),
    ) else {
        return Ok(());
    };
    let earlier = tenant
        .questions
        .iter()
        .find(|asked| asked.source_id == source_id && asked.external_id == external_id)
        .cloned();
    // The rows of one question in history are about one person, so that erasing them finds all.
    let open = earlier.clone().filter(|asked| asked.person_id == person_id);
    // A client that sent a new id alone took the person for the one whom it means.
    let person = draft.subject(person_id)?;
    let (email, username) = match stated.logins().next() {
        Some(_) => (kept(&stated.values.email), kept(&stated.values.username)),
        None => (
            person.attribute("email").map(Text::from),
            person.attribute("username").map(Text::from),
        ),
    };
    let question = Question {
        org_id: tenant.id(),
        id: open.as_ref().map_or_else(|| draft.new_id(), |open| open.id),
        source_id,
        person_id,
        external_id,
        email,
        username,
        name: kept(&stated.values.name),
        status: stated.status.unwrap_or_default(),
        created_at: open.as_ref().map_or(draft.now(), |open| open.created_at),
    };
    draft.imply(|draft| {
        if let (Some(outdated), None) = (earlier, open) {
            draft.remove(&outdated);
        }
        draft.put(question)
    })
}
