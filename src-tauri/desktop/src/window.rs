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
        WebviewWindowBuilder::from_config(app, config)?
            .on_navigation(is_app_page)
            .build()?;
    }
    Ok(())
}

/// The window shows the app's own pages and never navigates anywhere else.
fn is_app_page(url: &url::Url) -> bool {
    url.scheme() == "tauri" || url.host_str() == Some("tauri.localhost")
}

pub fn bring_forward(app: &AppHandle) {
    let Some(window) = app.get_webview_window("main") else {
        return;
    };
    if let Err(error) = window.unminimize().and_then(|()| window.set_focus()) {
        tracing::warn!(%error, "the window could not be brought forward");
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// Opens the directory that was named on the command line.
pub fn open_argument(app: &AppHandle, file: Option<PathBuf>) {
    let Some(file) = file else { return };
    let is_flag = file_name(&file).starts_with('-');
    if is_flag {
        return;
    }
    let workspace = app.state::<Arc<Workspace>>().inner().clone();
    let host = Desktop(app.clone());
    tauri::async_runtime::spawn(async move {
        workspace.open_path(&file).await;
        host.emit(ShellEvent::StateChanged);
    });
}

fn read_dropped(path: &Path) -> Result<ShellEvent> {
    let file_name = file_name(path);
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

fn on_drop(host: &Desktop, paths: &[PathBuf]) {
    let read = match paths {
        [] => return,
        [path] => read_dropped(path),
        _ => Err(Error::refused("Drop one file at a time.")),
    };
    match read {
        Ok(event) => host.emit(event),
        Err(problem) => host.emit(ShellEvent::Failed { problem }),
    }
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
            std::thread::spawn(move || on_drop(&host, &paths));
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
    if unsuited
        && std::env::var_os(VARIABLE).is_none()
        && let Ok(program) = std::env::current_exe()
    {
        let error = std::process::Command::new(program)
            .args(std::env::args_os().skip(1))
            .env(VARIABLE, "1")
            .exec();
        eprintln!("rolebook-desktop: could not restart with {VARIABLE}=1: {error}");
    }
}
