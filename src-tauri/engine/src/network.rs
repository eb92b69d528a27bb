//! TLS and HTTP for the connections that Rolebook makes.

use crate::VERSION;

/// Chooses the cryptography for every TLS client and server of this process.
#[allow(
    deprecated,
    reason = "ring builds on every platform without CMake or NASM; its successor does not"
)]
pub fn install_tls() {
    // Fails only when a provider is installed already.
    let _ = rustls::crypto::ring::default_provider().install_default();
}

/// An HTTP client that trusts the system's roots and follows no redirect, so no secret travels to
/// another host.
pub fn http_client() -> reqwest::ClientBuilder {
    install_tls();
    reqwest::Client::builder()
        .redirect(reqwest::redirect::Policy::none())
        .user_agent(format!("Rolebook/{VERSION} ({})", std::env::consts::OS))
        .connect_timeout(std::time::Duration::from_secs(10))
}
