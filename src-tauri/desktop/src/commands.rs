//! What the page can ask for.

use std::{
    collections::HashMap,
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rolebook_client::{
    CallOptions, paths,
    workspace::{Host, ShellCommand, ShellState, Workspace},
};
use rolebook_directory::{Code, Error, Result};
use rolebook_engine::{File, Progress, ProgressReport, blocking};
use serde_json::Value;
use tauri::{AppHandle, State, WebviewWindow};
use tauri_plugin_opener::OpenerExt;

use crate::{host::Desktop, window};

/// The calls that are running, by the name that the page gave each.
#[derive(Default)]
pub struct Jobs(Mutex<HashMap<String, Arc<Progress>>>);

impl Jobs {
    fn all(&self) -> MutexGuard<'_, HashMap<String, Arc<Progress>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs work whose progress the page can ask for, and cancel, under `job`.
    pub async fn run<T, F: Future<Output = T>>(
        &self,
        job: Option<String>,
        work: impl FnOnce(Arc<Progress>) -> F,
    ) -> T {
        let progress = Arc::<Progress>::default();
        if let Some(job) = &job {
            self.all().insert(job.clone(), progress.clone());
        }
        let outcome = work(progress).await;
        if let Some(job) = &job {
            self.all().remove(job);
        }
        outcome
    }
}

#[tauri::command]
pub async fn call(
    workspace: State<'_, Arc<Workspace>>,
    jobs: State<'_, Jobs>,
    operation: String,
    input: Value,
    dry_run: Option<bool>,
    idempotency_key: Option<String>,
    job: Option<String>,
) -> Result<Value> {
    jobs.run(job, |progress| {
        workspace.call(
            &operation,
            input,
            CallOptions {
                dry_run: dry_run == Some(true),
                idempotency_key,
                progress,
            },
        )
    })
    .await
}

#[tauri::command]
pub async fn shell(
    app: AppHandle,
    workspace: State<'_, Arc<Workspace>>,
    request: ShellCommand,
) -> Result<ShellState> {
    let through_browser = matches!(request, ShellCommand::SignInWithProvider { .. });
    let state = workspace.run(request).await;
    if through_browser {
        window::bring_forward(&app);
    }
    state
}

#[tauri::command]
pub fn progress(jobs: State<'_, Jobs>, job: String) -> Option<ProgressReport> {
    jobs.all().get(&job).map(|progress| progress.report())
}

#[tauri::command]
pub fn cancel(jobs: State<'_, Jobs>, job: String) {
    if let Some(progress) = jobs.all().get(&job) {
        progress.cancel();
    }
}

/// Asks where in a native dialog. Gives the path, or nothing if the user cancelled.
#[tauri::command]
pub async fn save_file(
    app: AppHandle,
    workspace: State<'_, Arc<Workspace>>,
    file: File,
) -> Result<Option<String>> {
    let name = window::file_name(Path::new(&file.file_name));
    let Some(path) = blocking(|| Desktop(app).ask_file_to_create(&name)) else {
        return Ok(None);
    };
    if workspace
        .state()
        .connections
        .iter()
        .any(|saved| Path::new(&saved.location) == path)
    {
        return Err(Error::refused(format!(
            "{} is a directory that Rolebook uses. Choose another name.",
            path.display()
        )));
    }
    blocking(|| rolebook_client::write_private(&path, &file.content.0))?;
    Ok(Some(path.display().to_string()))
}

#[tauri::command]
pub fn open_logs(app: AppHandle) -> Result<()> {
    let folder = paths::log_folder()?.display().to_string();
    app.opener()
        .open_path(&folder, None::<&str>)
        .map_err(|cause| {
            Error::new(
                Code::Unavailable,
                format!("{folder} could not be opened: {cause}."),
            )
        })
}

/// The page's own `window.print()` does nothing in some web views.
#[tauri::command]
pub fn print(window: WebviewWindow) -> Result<()> {
    window.print().map_err(Error::internal)
}
