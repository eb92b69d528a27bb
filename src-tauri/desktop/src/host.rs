//! Events, dialogs and the system browser, for the workspace.

use std::path::PathBuf;

use rolebook_client::workspace::{Host, ShellEvent};
use rolebook_directory::{Code, Error, Result};
use tauri::{AppHandle, Emitter, Manager, Wry};
use tauri_plugin_dialog::{DialogExt, FileDialogBuilder};
use tauri_plugin_opener::OpenerExt;

pub struct Desktop(pub AppHandle);

impl Desktop {
    fn dialog(&self, title: &str) -> FileDialogBuilder<Wry> {
        let dialog = self.0.dialog().file().set_title(title);
        match self.0.get_webview_window("main") {
            Some(window) => dialog.set_parent(&window),
            None => dialog,
        }
    }
}

impl Host for Desktop {
    fn emit(&self, event: ShellEvent) {
        if let Err(error) = self.0.emit("shell", event) {
            tracing::warn!(%error, "the window could not be told of an event");
        }
    }

    fn ask_file_to_open(&self) -> Option<PathBuf> {
        let dialog = self
            .dialog("Open a directory")
            .add_filter("Rolebook files", &["db", "sqlite", "rolebook"])
            .add_filter("All files", &["*"]);
        dialog.blocking_pick_file()?.into_path().ok()
    }

    fn ask_file_to_create(&self, suggested_name: &str) -> Option<PathBuf> {
        self.dialog("Save as")
            .set_file_name(suggested_name)
            .blocking_save_file()?
            .into_path()
            .ok()
    }

    fn open_browser(&self, url: &str) -> Result<()> {
        self.0
            .opener()
            .open_url(url, None::<&str>)
            .map_err(|cause| {
                Error::new(
                    Code::Unavailable,
                    format!("The browser could not be opened: {cause}."),
                )
            })
    }
}
