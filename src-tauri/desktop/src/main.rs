//! The desktop shell: a window, a menu and native dialogs around
//! [`rolebook_client::workspace::Workspace`].

// A console would open beside the window on Windows; the command line is a program of its own.
#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod commands;
mod host;
mod menu;
mod updates;
mod window;

use std::{path::Path, sync::Arc};

use rolebook_client::{logs, workspace::Workspace};
use tauri::{Manager, RunEvent};

/// Loads and imports a large directory faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    #[cfg(target_os = "linux")]
    window::choose_renderer();
    if let Err(error) = logs::start() {
        eprintln!("rolebook-desktop: running without a log. {error}");
    }
    let app = tauri::Builder::default()
        .plugin(tauri_plugin_single_instance::init(
            |app, arguments, folder| {
                window::bring_forward(app);
                window::open_argument(
                    app,
                    arguments.get(1).map(|file| Path::new(&folder).join(file)),
                );
            },
        ))
        .plugin(tauri_plugin_dialog::init())
        .plugin(
            tauri_plugin_opener::Builder::new()
                .open_js_links_on_click(false)
                .build(),
        )
        .plugin(tauri_plugin_window_state::Builder::new().build())
        .plugin(tauri_plugin_updater::Builder::new().build())
        .manage(commands::Jobs::default())
        .manage(updates::Offered::default())
        .menu(menu::build)
        .on_menu_event(menu::choose)
        .on_window_event(window::on_event)
        .invoke_handler(tauri::generate_handler![
            commands::call,
            commands::shell,
            commands::progress,
            commands::cancel,
            commands::save_file,
            commands::open_logs,
            commands::print,
            updates::check_for_update,
            updates::install_update,
        ])
        .setup(|app| {
            tracing::info!(version = %app.package_info().version, "started");
            let workspace = Workspace::new(host::Desktop(app.handle().clone()));
            app.manage(workspace.clone());
            // The directory loads while the web view starts.
            tauri::async_runtime::spawn(async move { workspace.start().await });
            window::open_argument(app.handle(), std::env::args_os().nth(1).map(Into::into));
            Ok(window::create(app)?)
        })
        .build(tauri::generate_context!())?;
    app.run(|app, event| {
        if let RunEvent::Exit = event {
            tauri::async_runtime::block_on(app.state::<Arc<Workspace>>().close());
        }
    });
    Ok(())
}
