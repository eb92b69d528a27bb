//! Builds the UI if need be, and declares the commands that the page may call.

include!("../build_ui.rs");

/// The page can call these and nothing else; see capabilities/main.json.
const COMMANDS: &[&str] = &[
    "call",
    "shell",
    "progress",
    "cancel",
    "save_file",
    "open_logs",
    "print",
    "check_for_update",
    "install_update",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    ensure_ui(std::path::Path::new("ui"))?;
    for watched in ["ui/dist", "src-tauri/desktop/capabilities"] {
        println!("cargo::rerun-if-changed={watched}");
    }
    let attributes = tauri_build::Attributes::new()
        .capabilities_path_pattern("./src-tauri/desktop/capabilities/*.json");
    Ok(tauri_build::try_build(attributes.app_manifest(
        tauri_build::AppManifest::new().commands(COMMANDS),
    ))?)
}
