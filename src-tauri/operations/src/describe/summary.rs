//! A whole change set in one sentence.

use rolebook_directory::{
    Change, ChangeCounts, ChangeKind,
    records::{Grant, HolderKind, Record},
    text::{count, list},
};

use super::{clause::sentence, describer::ChangeDescriber};

const MAX_CLAUSES: usize = 5;

impl ChangeDescriber<'_, '_> {
    /// One sentence for a whole set. `sample` is all of its changes or, of a large set, the first
    /// ones.
    pub fn summary(&self, counts: &ChangeCounts, sample: &[&Change]) -> String {
        use ChangeKind::{PersonEdited, PersonLinked, PersonUnlinked, QuestionClosed};

        let only_by_products = counts.keys().all(|kind| kind.is_by_product());
        // A link comes with an external id, and "edited" alone would not tell of it.
        let only_edits = counts
            .keys()
            .all(|kind| kind.is_by_product() || *kind == PersonEdited);
        let mut clauses = Vec::new();
        for (&kind, &number) in counts {
            let is_link = matches!(kind, PersonLinked | PersonUnlinked | QuestionClosed);
            if only_by_products || !kind.is_by_product() || (only_edits && is_link) {
                clauses.push(self.clause_for_kind(kind, number, sample));
            }
        }
        if clauses.is_empty() {
            return "Nothing changed.".to_owned();
        }
        if clauses.len() > MAX_CLAUSES {
            let rest = clauses.split_off(MAX_CLAUSES - 1).len();
            clauses.push(format!("made {rest} more kinds of change"));
        }
        sentence(&list(&clauses, MAX_CLAUSES))
    }

    /// The clause for the `number` changes of one kind.
    fn clause_for_kind(&self, kind: ChangeKind, number: usize, sample: &[&Change]) -> String {
        let mut grants: Vec<&Grant> = Vec::new();
        for &change in sample {
            if ChangeKind::of(change) != kind {
                continue;
            }
            if number == 1 {
                return self.clause(change, kind);
            }
            if let Record::Grant(grant) = change.record() {
                grants.push(grant.as_ref());
            }
        }
        if let Some(&first) = grants.first()
            && grants.len() == number
            && grants
                .iter()
                .all(|grant| gives_a_person_the_same(grant, first))
        {
            return self.grant_clause(first, kind, &count(number, "person", "people"));
        }
        kind.phrase(number).replace("project", self.project_word())
    }
}

fn gives_a_person_the_same(grant: &Grant, other: &Grant) -> bool {
    grant.holder_kind == HolderKind::Person
        && grant.role == other.role
        && grant.project_id == other.project_id
        && grant.ends_at == other.ends_at
}
