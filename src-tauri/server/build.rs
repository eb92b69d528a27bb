//! Builds the UI if need be, since the server embeds it.

include!("../build_ui.rs");

fn main() -> std::io::Result<()> {
    ensure_ui(std::path::Path::new("../../ui"))
}
