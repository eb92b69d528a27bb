//! A whole change set in one sentence.

use rolebook_directory::{
    Change, ChangeCounts, ChangeKind,
    records::{Grant, HolderKind},
    text::{count, list},
};

use super::{clause::sentence, describer::ChangeDescriber};

impl ChangeDescriber<'_, '_> {
    /// One sentence for a whole set. `sample` is all of its changes or, of a large set, the first
    /// ones.
    pub fn summary(&self, tally: &ChangeCounts, sample: &[&Change]) -> String {
        let leading = tally.keys().any(|deed| !deed.is_by_product());
        let deeds = tally
            .iter()
            .filter(|(deed, _)| !leading || !deed.is_by_product());
        let clause = |(deed, number): (&ChangeKind, &usize)| {
            let alike: Vec<&Change> = sample
                .iter()
                .copied()
                .filter(|change| ChangeKind::of(change) == *deed)
                .collect();
            let grants: Vec<&Grant> = alike
                .iter()
                .filter_map(|change| change.sides().last())
                .collect();
            let one_role = |first: &Grant| {
                let same = |g: &&Grant| {
                    (&g.role, g.project_id, g.ends_at, g.holder_kind)
                        == (
                            &first.role,
                            first.project_id,
                            first.ends_at,
                            HolderKind::Person,
                        )
                };
                grants.len() == *number && grants.iter().all(same)
            };
            match (alike.first(), grants.first()) {
                (Some(only), _) if *number == 1 => self.clause(only, *deed),
                (_, Some(first)) if one_role(first) => {
                    self.grant_clause(first, *deed, &count(*number, "person", "people"))
                }
                _ => deed.phrase(*number).replace("project", self.project_word()),
            }
        };
        let mut clauses: Vec<String> = deeds.map(clause).collect();
        if clauses.len() > 5 {
            let rest = clauses.split_off(4).len();
            clauses.push(format!("made {rest} more kinds of change"));
        }
        if clauses.is_empty() {
            "Nothing changed.".to_owned()
        } else {
            sentence(&list(&clauses, 5))
        }
    }
}
