//! Following the open connection's changes, through lost connections, and keeping its checkpoint.

use std::{sync::Arc, time::Duration};

use futures_util::StreamExt;
use rolebook_directory::{Code, Secret};
use serde_json::json;

use super::{ConnectionKind, SavedConnection, ShellEvent, Workspace};
use crate::{Client, keychain::Item};

const RETRY: Duration = Duration::from_secs(1);

impl Workspace {
    pub(super) async fn follow(self: Arc<Self>, client: Client, saved: SavedConnection) {
        // The keyring may be slow or locked, and must not hold up events.
        let moved = tokio::sync::Notify::new();
        let checkpoints = async {
            loop {
                moved.notified().await;
                self.advance_checkpoint(&client, &saved).await;
            }
        };
        let events = async {
            loop {
                let problem = match client.watch().await {
                    Err(problem) => problem,
                    Ok(mut changes) => {
                        self.host.emit(ShellEvent::Online);
                        loop {
                            moved.notify_one();
                            match changes.next().await {
                                Some(Ok(event)) => self.host.emit(ShellEvent::Changed { event }),
                                Some(Err(problem)) => break problem,
                                None => return,
                            }
                        }
                    }
                };
                match problem.code {
                    Code::Unauthenticated => self.check_sign_in(&client, &saved).await,
                    // The connection is there; the window learns from its own requests what has
                    // changed.
                    code if !code.is_service_failure() => self.host.emit(ShellEvent::Online),
                    _ => self.host.emit(ShellEvent::Offline { problem }),
                }
                tokio::time::sleep(RETRY).await;
            }
        };
        tokio::select! {
            () = events => {}
            () = checkpoints => {}
        }
    }

    /// Moves the keyring's checkpoint up to the head, but only along the same chain: a rewritten
    /// one is never blessed.
    pub(super) async fn advance_checkpoint(&self, client: &Client, saved: &SavedConnection) {
        let item = Item::Checkpoint(&saved.location);
        if saved.kind == ConnectionKind::Demo {
            return;
        }
        let Ok(known) = item.read().await else { return };
        match client
            .call(
                "history checkpoint",
                json!({ "after": known.as_ref().map(Secret::expose) }),
            )
            .await
        {
            Ok(head) if head["checkpoint"].as_str() != known.as_ref().map(Secret::expose) => {
                if let Err(error) = item
                    .write(Secret::new(head["checkpoint"].as_str().unwrap_or_default()))
                    .await
                {
                    tracing::warn!(%error, "could not keep a checkpoint");
                }
            }
            Err(error) if error.code == Code::HistoryBroken => {
                tracing::warn!("history does not hold the keyring's checkpoint");
                if self
                    .update(&saved.location, |open| {
                        open.shown.history_warning = Some(error.message)
                    })
                    .is_ok()
                {
                    self.host.emit(ShellEvent::StateChanged);
                }
            }
            // Unchanged, or not this user's to check.
            _ => {}
        }
    }
}
