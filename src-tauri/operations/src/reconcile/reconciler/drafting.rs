//! Drafting each item whole or not at all, and finding those that a guard refuses.

use foldhash::{HashMap, HashSet};
use rolebook_directory::{Code, Draft, Error, Id, Result};

use super::{
    outcome::{Effect, Item, Outcome, Refusal, Taken},
    pass::Pass,
    people::Placed,
    statement::Statement,
};

/// Hears how many items are done of how many, and may stop the work by failing.
pub type Progress<'p> = &'p dyn Fn(usize, usize) -> Result<()>;

/// An address may be freed by a later record, and that one's by a later one still.
const MAX_ROUNDS: usize = 10;

pub(super) fn draft_items(
    draft: &mut Draft,
    statement: &Statement,
    mut items: Vec<Item>,
    progress: Progress,
) -> Result<Outcome> {
    let start = draft.clone();
    let mut set_aside: Vec<Refusal> = Vec::new();
    loop {
        let (mut outcome, mut spoiling) = run(draft, statement, &items, progress)?;
        if spoiling.is_empty()
            && !statement.is_unfinished
            && let Err(error) = draft.judge()
        {
            let changed = outcome
                .taken
                .iter()
                .filter(|taken| taken.effect != Effect::Unchanged);
            let suspects: Vec<Item> = changed.map(|taken| taken.item).collect();
            let search = Search {
                start: &start,
                statement,
                progress,
            };
            // A quota is no one record's fault.
            if error.code != Code::QuotaExceeded {
                spoiling = search.refused_among(&suspects)?;
            }
            if spoiling.is_empty() {
                return Err(error);
            }
        }
        if spoiling.is_empty() {
            outcome.refusals.append(&mut set_aside);
            return Ok(outcome);
        }
        let spoilt: HashSet<Item> = spoiling.iter().map(|refusal| refusal.item).collect();
        items.retain(|item| !spoilt.contains(item));
        set_aside.append(&mut spoiling);
        *draft = start.clone();
    }
}

/// Besides the outcome, gives the refusals of items that were half drafted, and so spoil the draft.
fn run(
    draft: &mut Draft,
    statement: &Statement,
    items: &[Item],
    progress: Progress,
) -> Result<(Outcome, Vec<Refusal>)> {
    let mut pass = Pass {
        view: draft.view()?,
        draft,
        statement,
        source: statement.source.as_ref(),
        outcome: Outcome::default(),
        projects: HashMap::default(),
    };
    let mut spoiling = Vec::new();
    let mut waiting = items.to_vec();
    for _ in 0..MAX_ROUNDS {
        let taken_before = pass.outcome.taken.len();
        for item in waiting.drain(..) {
            if pass.outcome.taken.len().is_multiple_of(1000) {
                progress(pass.outcome.taken.len(), items.len())?;
            }
            spoiling.extend(pass.take(item));
        }
        let is_worth_another_try = |refusal: &mut Refusal| refusal.error.code == Code::Conflict;
        let blocked: Vec<Refusal> = pass
            .outcome
            .refusals
            .extract_if(.., is_worth_another_try)
            .collect();
        waiting.extend(blocked.iter().map(|refusal| refusal.item));
        if pass.outcome.taken.len() == taken_before || blocked.is_empty() {
            pass.outcome.refusals.extend(blocked);
            return Ok((pass.outcome, spoiling));
        }
    }
    for item in waiting {
        spoiling.extend(pass.take(item));
    }
    Ok((pass.outcome, spoiling))
}

impl Pass<'_, '_> {
    /// Gives a refusal only if the item was half drafted. Any other is in the outcome.
    fn take(&mut self, item: Item) -> Option<Refusal> {
        let (steps, notices) = (self.draft.step_count(), self.outcome.notices.len());
        let (error, doubt) = match self.place(item) {
            Ok(Placed::As(id, effect)) => {
                self.outcome.taken.push(Taken { item, id, effect });
                return None;
            }
            Ok(Placed::InDoubt(person)) => (self.doubt_about(item, person), Some(person)),
            Err(error) => (error, None),
        };
        let refusal = Refusal {
            item,
            error,
            doubt,
            by_guards: false,
        };
        if self.draft.step_count() > steps {
            return Some(refusal);
        }
        self.outcome.notices.truncate(notices);
        self.outcome.refusals.push(refusal);
        None
    }

    fn place(&mut self, item: Item) -> Result<Placed> {
        let steps = self.draft.step_count();
        let id = match item {
            Item::Person(index) => return self.take_person(index),
            Item::Group(index) => self.take_group(index)?,
            Item::Nesting(outer, inner) => self.take_nesting(outer, inner)?,
            Item::Grant(index) => self.take_grant(index)?,
            Item::Leaver(id) => self.take_leaver(id)?,
        };
        let changed = self.draft.step_count() > steps;
        Ok(Placed::As(
            id,
            if changed {
                Effect::Updated
            } else {
                Effect::Unchanged
            },
        ))
    }

    fn doubt_about(&self, item: Item, person: Id) -> Error {
        let stated = match item {
            Item::Person(index) => self.statement.people[index].external_id(),
            _ => None,
        };
        let name = self.view.reference(person).name;
        let how = match self.matcher().id_of(person) {
            Some(known) if Some(known) != stated => "known under another id",
            _ => "known under another name",
        };
        Error::conflict(format!(
            "\u{201c}{}\u{201d} may be {name}, who is {how}. Nothing changes until an admin \
             says whether it is the same person or someone else.",
            stated.unwrap_or_default()
        ))
    }
}

/// The guards judge a whole change, so the items that they refuse are found by halving.
struct Search<'s, 'a> {
    start: &'s Draft<'a>,
    statement: &'s Statement,
    progress: Progress<'s>,
}

impl Search<'_, '_> {
    fn objection_to(&self, items: &[Item]) -> Result<Option<Error>> {
        let mut trial = self.start.clone();
        run(&mut trial, self.statement, items, self.progress)?;
        Ok(trial
            .judge()
            .err()
            .filter(|error| error.code != Code::QuotaExceeded))
    }

    fn refused_among(&self, items: &[Item]) -> Result<Vec<Refusal>> {
        let Some(error) = self.objection_to(items)? else {
            return Ok(Vec::new());
        };
        if items.len() < 2 {
            return Ok(Vec::from_iter(items.first().map(|&item| Refusal {
                item,
                error,
                doubt: None,
                by_guards: true,
            })));
        }
        let (first, second) = items.split_at(items.len() / 2);
        let mut refused = self.refused_among(first)?;
        refused.extend(self.refused_among(second)?);
        if refused.is_empty() {
            refused.push(self.last_straw(items, error)?);
        }
        Ok(refused)
    }

    /// Of items that are refused only together, such as those that block the last two superadmins,
    /// the one that tips it.
    fn last_straw(&self, items: &[Item], mut error: Error) -> Result<Refusal> {
        let (mut passing, mut failing) = (0, items.len());
        while failing - passing > 1 {
            let middle = passing.midpoint(failing);
            match self.objection_to(&items[..middle])? {
                Some(earlier) => (failing, error) = (middle, earlier),
                None => passing = middle,
            }
        }
        Ok(Refusal {
            item: items[failing - 1],
            error,
            doubt: None,
            by_guards: true,
        })
    }
}
