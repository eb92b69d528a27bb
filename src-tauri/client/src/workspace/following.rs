//! Following the open connection's changes, through lost connections, and keeping its checkpoint.

use std::{sync::Arc, time::Duration};

use futures_util::StreamExt;
use rolebook_directory::{Code, Error, Secret};
use serde_json::json;
use tokio::sync::Notify;

use super::{ConnectionKind, SavedConnection, ShellEvent, Workspace};
use crate::{Client, keychain::Item};

const RETRY: Duration = Duration::from_secs(1);

impl Workspace {
    pub(super) async fn follow(self: Arc<Self>, client: Client, saved: SavedConnection) {
        // The keyring may be slow or locked, and must not hold up events.
        let head_moved = Notify::new();
        let checkpoints = async {
            loop {
                head_moved.notified().await;
                self.advance_checkpoint(&client, &saved).await;
            }
        };
        let events = async {
            while let Some(problem) = self.relay_changes(&client, &head_moved).await {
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

    /// Passes changes on to the window. Gives the problem that interrupted them, if there was one.
    async fn relay_changes(&self, client: &Client, head_moved: &Notify) -> Option<Error> {
        let mut changes = match client.watch().await {
            Ok(changes) => changes,
            Err(problem) => return Some(problem),
        };
        self.host.emit(ShellEvent::Online);
        loop {
            head_moved.notify_one();
            match changes.next().await? {
                Ok(event) => self.host.emit(ShellEvent::Changed { event }),
                Err(problem) => return Some(problem),
            }
        }
    }

    /// Moves the keyring's checkpoint up to the head, but only along the same chain: a rewritten
    /// one is never blessed.
    pub(super) async fn advance_checkpoint(&self, client: &Client, saved: &SavedConnection) {
        let item = Item::Checkpoint(&saved.location);
        if saved.kind == ConnectionKind::Demo {
            return;
        }
        // Without a keyring there is nowhere to keep one.
        let Ok(known) = item.read().await else { return };
        let known = known.as_ref().map(Secret::expose);
        let input = json!({ "after": known });
        match client.call("history checkpoint", input).await {
            Ok(head) if head["checkpoint"].as_str() != known => {
                let checkpoint = Secret::new(head["checkpoint"].as_str().unwrap_or_default());
                if let Err(error) = item.write(checkpoint).await {
                    tracing::warn!(%error, "could not keep a checkpoint");
                }
            }
            Err(error) if error.code == Code::HistoryBroken => {
                tracing::warn!("history does not hold the keyring's checkpoint");
                let updated = self.update(&saved.location, |open| {
                    open.shown.history_warning = Some(error.message)
                });
                match updated {
                    Ok(()) => self.host.emit(ShellEvent::StateChanged),
                    Err(error) => tracing::warn!(%error, "could not save the preferences"),
                }
            }
            // Unchanged, or not this user's to check.
            _ => {}
        }
    }
}
