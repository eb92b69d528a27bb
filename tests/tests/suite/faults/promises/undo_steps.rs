//! Steps that undo earlier ones, with the promises about undo.

use super::{model::Model, snapshot::Snapshot};
use crate::support::*;

impl Model {
    async fn undo(&mut self, revision: u64) -> Result<Value, Error> {
        let owner = self.admins[0].clone();
        self.run(
            Some(&owner),
            &owner.caller,
            "undo",
            json!({ "revision": revision }),
        )
        .await
    }

    /// Promise: an undo overrules no later change.
    pub async fn undo_an_older_change(&mut self) {
        let overruled = |at: &usize| {
            self.standing[*at + 1..]
                .iter()
                .any(|later| !later.touched.is_disjoint(&self.standing[*at].touched))
        };
        let (contested, free): (Vec<usize>, Vec<usize>) =
            (0..self.standing.len()).partition(overruled);
        for at in contested.into_iter().rev().take(4) {
            let undone = self.undo(self.standing[at].revision).await;
            // An invitation that has ended took its roles along, which undoing the invitation need
            // not wait for.
            let of_invitation = undone
                .as_ref()
                .is_ok_and(|reply| reply["changes"].to_string().contains("invitation"));
            self.promise(
                undone.is_err() || of_invitation,
                "an undo went through, though a later change touched the same thing",
            );
            if undone.is_ok() {
                return self.standing.clear();
            }
        }
        if let Some(at) = self.pick_recent(&free)
            && self.undo(self.standing[at].revision).await.is_ok()
        {
            self.standing.clear();
        }
    }

    /// Promise: undoing newest first restores every decision, as far back as changes can be undone
    /// at all.
    pub async fn rewind(&mut self, max_changes: usize) {
        for _ in 0..max_changes {
            let Some(entry) = self.standing.pop() else {
                break;
            };
            let outcome = self.undo(entry.revision).await;
            let now = Snapshot::take(&self.w).await;
            let times = || [now.now].into_iter().chain(entry.before.ends());
            let restored = times().all(|at| now.decisions(at) == entry.before.decisions(at));
            match outcome {
                Ok(reply) => {
                    let says_what_stays = reply["warnings"].to_string().contains("invitation");
                    self.promise(
                        restored || says_what_stays,
                        format!("undoing {} did not restore every decision", entry.revision),
                    );
                }
                Err(refusal) => {
                    let blockers = refusal
                        .details
                        .get("conflicts")
                        .and_then(Value::as_array)
                        .cloned()
                        .unwrap_or_default();
                    let stands = blockers.is_empty() || !self.are_all_undone(&blockers).await;
                    self.promise(
                        stands,
                        "a change that was undone stood in the way of an undo",
                    );
                }
            }
            if !restored {
                self.standing.clear();
            }
        }
    }

    async fn are_all_undone(&self, blockers: &[Value]) -> bool {
        for blocker in blockers {
            let entry = self
                .w
                .system
                .call("history show", json!({ "revision": blocker["revision"] }))
                .await
                .unwrap();
            if entry["undone_by"].is_null() {
                return false;
            }
        }
        true
    }
}
