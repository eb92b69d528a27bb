//! Choosing the next step of a story. Many are refused, which is part of the game.

use super::{checks::Step, model::Model, snapshot::Snapshot};
use crate::support::*;

/// Across all seeds each of these has to succeed, or the test would pass by doing nothing.
pub const MUST_HAPPEN: [&str; 16] = [
    "invite create",
    "invite redeem",
    "invite accept",
    "invite revoke",
    "auth reset",
    "two-factor enable",
    "sso",
    "scim",
    "import",
    "apply",
    "undo",
    "review close",
    "user erase",
    "user update",
    "grant add",
    "org suspend",
];

impl Model {
    pub async fn take_a_step(&mut self) {
        // Time never stands still between two steps, and a wait after wrong guesses is soon over.
        self.w.pass(20);
        match self.random.u8(..100) {
            0..46 => self.administer().await,
            46..54 => self.invite().await,
            54..62 => self.use_a_code().await,
            62..70 => self.sign_in_with_a_password().await,
            70..78 => self.accept_an_invitation().await,
            78..81 => self.forget_a_password().await,
            81..85 => self.sign_in_by_sso().await,
            85..88 => self.manage_own_account().await,
            88..91 => self.provision().await,
            91..93 => self.review().await,
            93..97 => self.undo_an_older_change().await,
            97..99 => self.rewind(3).await,
            _ => self.let_days_pass().await,
        }
    }

    /// Nothing from before can be compared after this, since ends that have come are carried out.
    async fn let_days_pass(&mut self) {
        self.tell("Four days pass".to_owned());
        let before = Snapshot::take(&self.w).await;
        self.w.pass(4 * 86_400);
        self.w.system.ok("me", json!({})).await;
        self.after_step(Step {
            by: None,
            operation: "time",
            input: &Value::Null,
            preview: None,
            before,
        })
        .await;
        self.standing.clear();
    }
}
