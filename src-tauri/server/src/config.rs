//! Where and how the server listens.

use std::{net::SocketAddr, path::PathBuf};

use ipnet::IpNet;
use rolebook_directory::{Code, Error, Result};

pub struct Config {
    pub listen: SocketAddr,
    /// The certificate chain and its private key, as PEM files.
    pub tls: Option<(PathBuf, PathBuf)>,
    /// Forwarded headers count only from these.
    pub trusted_proxies: Vec<IpNet>,
    /// Allows listening beyond loopback without TLS.
    pub allow_http: bool,
}

impl Config {
    pub fn check(&self) -> Result<()> {
        if self.tls.is_some() || self.allow_http || self.listen.ip().to_canonical().is_loopback() {
            return Ok(());
        }
        let advice =
            "Give --tls-cert and --tls-key or, behind a proxy that ends TLS, --allow-http.";
        Err(Error::new(
            Code::BadRequest,
            format!(
                "Listening on {} without TLS would send passwords and tokens in the clear. \
                 {advice}",
                self.listen
            ),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn beyond_loopback_needs_tls_or_the_flag() {
        let config = |listen: &str, tls: bool, allow_http| Config {
            listen: listen.parse().unwrap(),
            tls: tls.then(Default::default),
            trusted_proxies: Vec::new(),
            allow_http,
        };
        assert!(config("127.0.0.1:1", false, false).check().is_ok());
        assert!(config("[::1]:1", false, false).check().is_ok());
        assert!(config("0.0.0.0:1", false, false).check().is_err());
        assert!(config("[::]:1", false, false).check().is_err());
        assert!(config("0.0.0.0:1", true, false).check().is_ok());
        assert!(config("0.0.0.0:1", false, true).check().is_ok());
    }
}
