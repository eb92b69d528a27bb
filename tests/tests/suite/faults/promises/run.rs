//! Running one operation of a story, and checking the promises after it.

use super::{
    checks::Step,
    model::{Admin, Model, Standing},
    snapshot::Snapshot,
};
use crate::support::*;

impl Model {
    /// Runs one operation, after its dry run, and checks every promise. Gives the reply if it went
    /// through.
    pub async fn run(
        &mut self,
        by: Option<&Admin>,
        caller: &Caller,
        operation: &'static str,
        input: Value,
    ) -> Result<Value, Error> {
        let before = Snapshot::take(&self.w).await;
        let preview = match by {
            Some(_) => caller.dry(operation, input.clone()).await.ok(),
            None => None,
        };
        let outcome = caller.call(operation, input.clone()).await;
        let said = outcome.as_ref().map_or_else(
            |error| format!("refused: {error}"),
            |reply| format!("{} {}", reply["revision"], reply["summary"]),
        );
        self.tell(format!(
            "{}: {operation} {input:.200} -> {said}",
            by.map_or("someone", |admin| admin.name)
        ));
        self.promise(
            outcome
                .as_ref()
                .err()
                .is_none_or(|error| error.code != Code::Internal),
            "an internal fault",
        );
        if outcome.is_ok() {
            self.went_through.push(operation);
        }
        self.after_step(Step {
            by,
            operation,
            input: &input,
            preview,
            before,
        })
        .await;
        outcome
    }

    pub async fn by(
        &mut self,
        admin: &Admin,
        operation: &'static str,
        input: Value,
    ) -> Option<Value> {
        self.run(Some(admin), &admin.caller, operation, input)
            .await
            .ok()
    }

    pub async fn after_step(&mut self, step: Step<'_>) {
        let after = Snapshot::take(&self.w).await;
        self.check(&step, &after).await;
        if after.directory.revision > step.before.directory.revision && step.operation != "undo" {
            let touched = step
                .before
                .facts()
                .symmetric_difference(&after.facts())
                .map(|(thing, _)| thing.clone())
                .collect();
            self.standing.push(Standing {
                revision: after.directory.revision,
                before: step.before,
                touched,
            });
        }
    }
}
