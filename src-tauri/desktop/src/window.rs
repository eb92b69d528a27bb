//! The one window: making it, and files that are dropped on it or named at the start.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use base64::{Engine, engine::general_purpose::STANDARD};
use rolebook_client::workspace::{Host, ShellEvent, Workspace};
use rolebook_directory::{Code, Error, Result};
use rolebook_engine::MAX_BYTES;
use tauri::{App, AppHandle, DragDropEvent, Manager, WebviewWindowBuilder, Window, WindowEvent};

use crate::host::Desktop;

pub fn create(app: &App) -> tauri::Result<()> {
    for config in &app.config().app.windows {
        // The window shows the app's own pages and never navigates anywhere else.
        let is_own =
            |url: &url::Url| url.scheme() == "tauri" || url.host_str() == Some("tauri.localhost");
        WebviewWindowBuilder::from_config(app, config)?
            .on_navigation(is_own)
            .build()?;
    }
    Ok(())
}

pub fn bring_forward(app: &AppHandle) {
    if let Some(Err(error)) = app
        .get_webview_window("main")
        .map(|window| window.unminimize().and_then(|()| window.set_focus()))
    {
        tracing::warn!(%error, "the window could not be brought forward");
    }
}

/// Opens the directory that was named on the command line.
pub fn open_argument(app: &AppHandle, file: Option<PathBuf>) {
    let Some(file) = file.filter(|file| {
        !file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .starts_with('-')
    }) else {
        return;
    };
    let (workspace, host) = (
        app.state::<Arc<Workspace>>().inner().clone(),
        Desktop(app.clone()),
    );
    tauri::async_runtime::spawn(async move {
        workspace.open_path(&file).await;
        host.emit(ShellEvent::StateChanged);
    });
}

fn read_dropped(path: &Path) -> Result<ShellEvent> {
    let file_name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    if fs::metadata(path).is_ok_and(|file| file.len() > MAX_BYTES as u64) {
        return Err(Error::new(
            Code::TooLarge,
            format!(
                "{file_name} is larger than 200 MB, which is the most that Rolebook reads. Split \
                 the file."
            ),
        ));
    }
    let bytes = fs::read(path).map_err(|cause| {
        Error::new(
            Code::Unavailable,
            format!("{file_name} cannot be read: {cause}."),
        )
    })?;
    Ok(ShellEvent::FileDropped {
        file_name,
        content: STANDARD.encode(bytes),
    })
}

/// The file is read here, so the page needs no access to the file system.
pub fn on_event(window: &Window, event: &WindowEvent) {
    let WindowEvent::DragDrop(drag) = event else {
        return;
    };
    let host = Desktop(window.app_handle().clone());
    match drag {
        DragDropEvent::Enter { paths, .. } => host.emit(ShellEvent::FileHovering {
            hovering: !paths.is_empty(),
        }),
        DragDropEvent::Leave => host.emit(ShellEvent::FileHovering { hovering: false }),
        DragDropEvent::Drop { paths, .. } => {
            host.emit(ShellEvent::FileHovering { hovering: false });
            let paths = paths.clone();
            std::thread::spawn(move || match &paths[..] {
                [] => {}
                [path] => host.emit(
                    read_dropped(path).unwrap_or_else(|problem| ShellEvent::Failed { problem }),
                ),
                _ => host.emit(ShellEvent::Failed {
                    problem: Error::refused("Drop one file at a time."),
                }),
            });
        }
        _ => {}
    }
}

/// WebKitGTK's usual renderer draws nothing with some NVIDIA drivers, and with no graphics card
/// emulates one slowly. Its other renderer is chosen by a variable that must be set before it
/// starts, so the app starts again.
#[cfg(target_os = "linux")]
pub fn choose_renderer() {
    use std::os::unix::process::CommandExt;

    const VARIABLE: &str = "WEBKIT_DISABLE_DMABUF_RENDERER";
    let unsuited = Path::new("/proc/driver/nvidia").exists() || !Path::new("/dev/dri").exists();
    if let (true, None, Ok(program)) = (
        unsuited,
        std::env::var_os(VARIABLE),
        std::env::current_exe(),
    ) {
        let error = std::process::Command::new(program)
            .args(std::env::args_os().skip(1))
            .env(VARIABLE, "1")
            .exec();
        eprintln!("rolebook-desktop: could not restart with {VARIABLE}=1: {error}");
    }
}
