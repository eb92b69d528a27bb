//! The native menu. Most items are carried out by the page.

use rolebook_client::workspace::{Host, MenuItem, ShellEvent};
use tauri::{
    AppHandle, Wry,
    menu::{Menu, MenuBuilder, MenuEvent, MenuItemBuilder, SubmenuBuilder},
};

use crate::{commands, host::Desktop};

const OPEN_LOGS: &str = "open_logs";
const QUIT: &str = "quit";

pub fn build(app: &AppHandle) -> tauri::Result<Menu<Wry>> {
    let entry = |id: &str, label: &str, keys: &str| {
        let builder = MenuItemBuilder::with_id(id, label);
        if keys.is_empty() {
            builder.build(app)
        } else {
            builder.accelerator(keys).build(app)
        }
    };
    let item = |item: MenuItem, label: &str, keys: &str| entry(item.word(), label, keys);
    let about = item(MenuItem::About, "About Rolebook", "")?;
    let updates = item(MenuItem::CheckForUpdates, "Check for Updates…", "")?;
    let settings = item(MenuItem::Settings, "Settings", "CmdOrCtrl+,")?;
    let file = SubmenuBuilder::new(app, "&File")
        .item(&item(MenuItem::NewDirectory, "New Directory…", "")?)
        .item(&item(MenuItem::OpenFile, "Open File…", "CmdOrCtrl+O")?)
        .item(&item(MenuItem::AddServer, "Connect to a Server…", "")?)
        .separator()
        .item(&item(MenuItem::Import, "Import People…", "CmdOrCtrl+I")?)
        .item(&item(MenuItem::Backup, "Back Up…", "")?)
        .separator()
        .item(&item(MenuItem::SignOut, "Sign Out", "")?);
    // The page handles Ctrl/Cmd+K itself, as it does in a browser.
    let search = item(MenuItem::Search, "Find Anything…", "")?;
    let edit = SubmenuBuilder::new(app, "&Edit")
        .undo()
        .redo()
        .separator()
        .cut()
        .copy()
        .paste()
        .select_all()
        .separator()
        .item(&search)
        .build()?;
    let help = SubmenuBuilder::new(app, "&Help").item(&entry(OPEN_LOGS, "Open Logs", "")?);
    if cfg!(target_os = "macos") {
        let own = SubmenuBuilder::new(app, "Rolebook")
            .item(&about)
            .item(&updates)
            .separator()
            .item(&settings)
            .separator()
            .services()
            .separator()
            .hide()
            .hide_others()
            .show_all()
            .separator()
            .quit();
        let window = SubmenuBuilder::new(app, "Window")
            .minimize()
            .maximize()
            .fullscreen()
            .separator()
            .close_window();
        return MenuBuilder::new(app)
            .items(&[
                &own.build()?,
                &file.build()?,
                &edit,
                &window.build()?,
                &help.build()?,
            ])
            .build();
    }
    let file = file
        .item(&settings)
        .separator()
        .item(&entry(
            QUIT,
            if cfg!(windows) { "Exit" } else { "Quit" },
            "CmdOrCtrl+Q",
        )?)
        .build()?;
    MenuBuilder::new(app)
        .items(&[&file, &edit, &help.item(&updates).item(&about).build()?])
        .build()
}

pub fn choose(app: &AppHandle, event: MenuEvent) {
    let host = Desktop(app.clone());
    match event.id().as_ref() {
        QUIT => app.exit(0),
        OPEN_LOGS => {
            if let Err(problem) = commands::open_logs(app.clone()) {
                host.emit(ShellEvent::Failed { problem });
            }
        }
        id => {
            if let Ok(item) = serde_json::from_value(id.into()) {
                host.emit(ShellEvent::Menu { item });
            }
        }
    }
}
