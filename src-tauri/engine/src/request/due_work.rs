//! Work whose time has come. It is done before a request is answered, so no answer is out of date.

use std::sync::Arc;

use rolebook_directory::{Actor, Time};

use super::{
    call::{Call, Request, Via},
    engine::{Engine, State},
};

impl Engine {
    /// Gives the state afterwards. Work that fails is tried again at the next request.
    pub(crate) async fn with_due_work_done(&self, state: Arc<State>, now: Time) -> Arc<State> {
        let mut any_was_due = false;
        for tenant in state.directory.tenants() {
            for work in self.hooks.due_work {
                if !(work.is_due)(tenant, now) {
                    continue;
                }
                any_was_due = true;
                let call = Call {
                    engine: self.clone(),
                    request: Request::system(Via::Schedule),
                    operation: work.operation,
                    state: state.clone(),
                    actor: Actor::SYSTEM,
                    org: Some(tenant.id()),
                    now,
                    sign_in: None,
                    retry: None,
                };
                if let Err(error) = call.change(|draft, _| (work.carry_out)(draft)).await {
                    tracing::warn!(%error, operation = work.operation, "could not carry out scheduled work");
                }
            }
        }
        if any_was_due {
            self.last_state()
        } else {
            state
        }
    }
}
