include!("../build_ui.rs");

fn main() -> std::io::Result<()> {
    ensure_ui(std::path::Path::new("../../ui"))
}
