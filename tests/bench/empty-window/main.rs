//! A Tauri window with nothing in it but the answer to one command.

/// Named as one that the app's capability allows, since this is built with it.
#[tauri::command]
fn call() -> &'static str {
    "teal"
}

fn main() -> tauri::Result<()> {
    tauri::Builder::default()
        .invoke_handler(tauri::generate_handler![call])
        .run(tauri::generate_context!(
            "tests/bench/empty-window/tauri.conf.json"
        ))
}
