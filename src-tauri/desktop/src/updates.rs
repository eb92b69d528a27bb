//! Signed updates. The public key is fixed when the app is built; without it, or without a feed,
//! nobody is called.

use std::{sync::Arc, time::Duration};

use rolebook_client::workspace::{UpdateStatus, Workspace};
use rolebook_directory::{Code, Error, Result};
use rolebook_engine::{blocking, root_cause};
use tauri::{AppHandle, State};
use tauri_plugin_updater::{Update, UpdaterExt};
use tokio::sync::Mutex;

use crate::commands::Jobs;

const PUBLIC_KEY: Option<&str> = option_env!("ROLEBOOK_UPDATE_KEY");
const BUILT_IN_FEED: Option<&str> = option_env!("ROLEBOOK_UPDATE_FEED");

/// The update that the last check found.
#[derive(Default)]
pub struct Offered(Mutex<Option<Update>>);

fn failure(cause: tauri_plugin_updater::Error) -> Error {
    use tauri_plugin_updater::Error::*;
    tracing::warn!(%cause, "an update failed");
    match &cause {
        Minisign(_)
        | Base64(_)
        | SignatureUtf8(_)
        | MissingSignedVersion
        | SignedVersionMismatch { .. } => Error::refused(
            "This update does not carry a valid signature for its version, so it was not \
             installed.",
        ),
        InsecureTransportProtocol => Error::invalid("feed", "The update feed must use https."),
        Reqwest(_) | Network(_) | ReleaseNotFound => Error::new(
            Code::Unreachable,
            format!(
                "The update feed cannot be reached: {}.",
                root_cause(&cause).trim_end_matches('.')
            ),
        ),
        _ => Error::new(
            Code::Unavailable,
            format!("The update failed, and this version stays: {cause}."),
        ),
    }
}

/// An admin's setting for the whole machine comes before the user's, and theirs before the one
/// built in.
fn chosen_feed(workspace: &Workspace) -> Option<String> {
    let feeds = [
        std::env::var("ROLEBOOK_UPDATE_FEED").ok(),
        workspace.state().update_feed,
        BUILT_IN_FEED.map(str::to_owned),
    ];
    feeds.into_iter().flatten().find(|feed| !feed.is_empty())
}

#[tauri::command]
pub async fn check_for_update(
    app: AppHandle,
    workspace: State<'_, Arc<Workspace>>,
    offered: State<'_, Offered>,
) -> Result<UpdateStatus> {
    let key = PUBLIC_KEY.filter(|key| !key.is_empty());
    let (Some(key), Some(feed)) = (key, chosen_feed(&workspace)) else {
        return Ok(UpdateStatus {
            configured: false,
            version: None,
            notes: None,
        });
    };
    rolebook_engine::install_tls();
    let feed = feed.parse().map_err(|_| {
        Error::invalid(
            "feed",
            format!("The update feed \u{201c}{feed}\u{201d} is not a web address."),
        )
    })?;
    let updater = app
        .updater_builder()
        .pubkey(key)
        .timeout(Duration::from_secs(20))
        .endpoints(vec![feed])
        .and_then(|builder| builder.build());
    let update = updater.map_err(failure)?.check().await.map_err(failure)?;
    let status = UpdateStatus {
        configured: true,
        version: update.as_ref().map(|update| update.version.clone()),
        notes: update.as_ref().and_then(|update| update.body.clone()),
    };
    *offered.0.lock().await = update;
    Ok(status)
}

/// Downloads, verifies and installs the update that was found, and restarts.
#[tauri::command]
pub async fn install_update(
    app: AppHandle,
    jobs: State<'_, Jobs>,
    offered: State<'_, Offered>,
    job: Option<String>,
) -> Result<()> {
    let mut update = offered
        .0
        .lock()
        .await
        .clone()
        .ok_or_else(|| Error::refused("Check for an update first."))?;
    update.timeout = None;
    let download = async |progress: Arc<rolebook_engine::Progress>| {
        let mut done = 0;
        let on_chunk = |size: usize, total: Option<u64>| {
            done += size;
            // Cancelling is noticed below.
            let _ = progress.advance("Downloading", done, total.unwrap_or(0) as usize);
        };
        tokio::select! {
            bytes = update.download(on_chunk, || {}) => bytes.map_err(failure),
            () = progress.cancelled() => {
                Err(Error::new(Code::Cancelled, "The download was cancelled."))
            }
        }
    };
    let bytes = jobs.run(job, download).await?;
    blocking(|| update.install(bytes)).map_err(failure)?;
    tracing::info!(version = update.version, "installed an update");
    app.request_restart();
    Ok(())
}
