//! The limit on what one run of a source takes away unasked, which is what stops a cut-off file.

use foldhash::HashSet;
use rolebook_directory::{
    Change, Draft, Id, Result, SourceId, View,
    access::{affected_by, difference},
    records::Status,
    text::{count, list},
};

const MAX_PEOPLE: usize = 5;
const MIN_EMPTIED_GROUP: usize = 3;

/// More than five people, and more than a tenth of those linked.
fn is_too_many(losing: usize, linked: usize) -> bool {
    losing > MAX_PEOPLE && losing * 10 > linked
}

fn is_present(view: &View, person: Id) -> bool {
    matches!(
        view.subject(person).status(view.now),
        Status::Active | Status::Pending
    )
}

/// Why the draft needs an admin's explicit yes, if it does.
pub fn over_limit(draft: &mut Draft, source: SourceId) -> Result<Option<String>> {
    draft.apply_consequences()?;
    // What is only created takes nothing away.
    let altered: Vec<Change> = draft
        .changes_since(0)
        .filter(|change| change.before().is_some())
        .cloned()
        .collect();
    if altered.is_empty() {
        return Ok(None);
    }
    let (before, after) = (draft.view()?, draft.cx_after().view()?);
    let (was, is) = (before.snapshot(), after.snapshot());
    let affected = affected_by(&altered, was, is);
    let mut losing: HashSet<Id> = HashSet::default();
    for delta in difference(was, is, affected.iter().copied()) {
        if !delta.gains {
            losing.extend(delta.who);
        }
    }
    let links = before.tenant.links.at(source);
    let linked = links
        .filter(|link| is_present(&before, link.person_id))
        .count();
    if is_too_many(losing.len(), linked) {
        let losing = count(losing.len(), "person", "people");
        return Ok(Some(format!(
            "This takes access from {losing}, of {linked} who are linked to the source."
        )));
    }
    let emptied = emptied_groups(&before, &after, &affected);
    Ok((!emptied.is_empty()).then(|| format!("This leaves nobody in {}.", list(&emptied, 5))))
}

fn emptied_groups(before: &View, after: &View, affected: &[Id]) -> Vec<String> {
    let mut groups: HashSet<Id> = HashSet::default();
    for person in affected {
        groups.extend(before.tenant.groups_of(*person));
    }
    let size = |view: &View, group| {
        view.tenant
            .everyone_in(group)
            .into_iter()
            .filter(|id| is_present(view, *id))
            .count()
    };
    let mut names = Vec::new();
    for group in groups {
        if size(after, group) == 0 && size(before, group) >= MIN_EMPTIED_GROUP {
            names.push(before.reference(group).name);
        }
    }
    names.sort();
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_takes_both_more_than_five_and_more_than_a_tenth() {
        assert!(!is_too_many(5, 5));
        assert!(!is_too_many(6, 60));
        assert!(is_too_many(6, 59));
        assert!(!is_too_many(400, 4000));
    }
}
