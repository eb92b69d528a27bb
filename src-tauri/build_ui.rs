// Shared by the build scripts of the two programs that embed the UI.

/// Builds the UI if nothing has, as after `cargo install --git`. The project's own scripts build it
/// beforehand.
fn ensure_ui(ui: &std::path::Path) -> std::io::Result<()> {
    let page = ui.join("dist").join("index.html");
    // A debug server reads the UI from disk, so only an embedded one needs rebuilding when it
    // changes.
    let embedded = std::env::var("PROFILE").is_ok_and(|profile| profile == "release");
    let watched = if embedded {
        page.clone()
    } else {
        ui.join("package.json")
    };
    println!("cargo::rerun-if-changed={}", watched.display());
    if page.exists() {
        return Ok(());
    }
    let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };
    for arguments in [&["ci", "--include=dev"][..], &["run", "build"]] {
        let finished = std::process::Command::new(npm)
            .args(arguments)
            .current_dir(ui)
            .stdout(std::io::stderr())
            .status();
        if !finished.is_ok_and(|status| status.success()) {
            return Err(std::io::Error::other(
                "The UI could not be built. Install Node.js 20.19 or later, with npm.",
            ));
        }
    }
    Ok(())
}
