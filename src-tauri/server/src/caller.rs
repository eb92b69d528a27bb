//! From an HTTP request to the engine's idea of who is calling, and from where.

use std::net::{IpAddr, SocketAddr};

use axum::{
    extract::ConnectInfo,
    http::{HeaderMap, Method, request::Parts},
};
use ipnet::IpNet;
use rolebook_directory::{Code, Error, Result, Secret};
use rolebook_engine::{Credential, Request, Via};

use crate::{app::App, session_cookie};

/// The UI sends this. Another site cannot: a form sets no headers, and the server allows no
/// cross-origin request.
const BROWSER_HEADER: &str = "x-rolebook-browser";

pub fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers
        .get(name)
        .and_then(|value| std::str::from_utf8(value.as_bytes()).ok())
        .map(str::trim)
        .filter(|value| !value.is_empty())
}

pub fn is_browser(parts: &Parts) -> bool {
    parts.headers.contains_key(BROWSER_HEADER)
        && text(&parts.headers, "sec-fetch-site").is_none_or(|site| site == "same-origin")
}

fn peer(parts: &Parts) -> IpAddr {
    parts
        .extensions
        .get::<ConnectInfo<SocketAddr>>()
        .map_or(IpAddr::from([0; 4]), |info| info.ip().to_canonical())
}

/// The last address in the chain that is not a trusted proxy. What stands before it, the client
/// could have written.
fn client_address(peer: IpAddr, headers: &HeaderMap, proxies: &[IpNet]) -> IpAddr {
    let forwarded = headers
        .get_all("x-forwarded-for")
        .into_iter()
        .rev()
        .flat_map(|value| value.to_str().unwrap_or_default().rsplit(','));
    let mut hops = forwarded.map_while(|hop| {
        hop.trim()
            .parse::<IpAddr>()
            .or_else(|_| hop.trim().parse::<SocketAddr>().map(|hop| hop.ip()))
            .ok()
    });
    let mut client = peer;
    while proxies.iter().any(|proxy| proxy.contains(&client))
        && let Some(hop) = hops.next()
    {
        client = hop.to_canonical();
    }
    client
}

/// One subscriber has a whole /64 of IPv6 addresses, so throttles count those together.
fn source(address: IpAddr) -> String {
    match address {
        IpAddr::V6(v6) if !v6.is_loopback() => IpNet::new(address, 64)
            .map_or(address.to_string(), |network| network.trunc().to_string()),
        _ => address.to_string(),
    }
}

pub fn is_https(app: &App, parts: &Parts) -> bool {
    let proxied = app
        .config
        .trusted_proxies
        .iter()
        .any(|proxy| proxy.contains(&peer(parts)));
    app.config.tls.is_some()
        || (proxied && text(&parts.headers, "x-forwarded-proto") == Some("https"))
}

/// For addresses in replies. Links in mail never use this: they need the configured public URL.
pub fn base_url(app: &App, parts: &Parts) -> String {
    let asked = || {
        let host = text(&parts.headers, "host")
            .or(parts.uri.authority().map(|authority| authority.as_str()))
            .unwrap_or("localhost");
        format!(
            "{}://{host}",
            if is_https(app, parts) {
                "https"
            } else {
                "http"
            }
        )
    };
    app.engine
        .last_state()
        .directory
        .settings()
        .public_url
        .as_ref()
        .map_or_else(asked, ToString::to_string)
}

fn credential(parts: &Parts) -> Result<Credential> {
    if let Some(authorization) = text(&parts.headers, "authorization") {
        return match authorization.split_once(' ') {
            Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => {
                Ok(Credential::Token(Secret::new(token.trim())))
            }
            _ => Err(Error::new(
                Code::Unauthenticated,
                "Send the token as \u{201c}Authorization: Bearer TOKEN\u{201d}.",
            )),
        };
    }
    match session_cookie::token(&parts.headers) {
        None => Ok(Credential::Anonymous),
        Some(token) if parts.method == Method::GET || is_browser(parts) => {
            Ok(Credential::Token(Secret::new(token)))
        }
        Some(_) => Err(Error::forbidden(
            "This request carries a sign-in cookie but does not come from Rolebook's own pages.",
        )),
    }
}

pub fn request(app: &App, parts: &Parts) -> Result<Request> {
    let headers = &parts.headers;
    let device = text(headers, "user-agent").unwrap_or("Unknown device");
    let via = match text(headers, "x-rolebook-via") {
        Some("cli") => Via::Cli,
        Some("app") => Via::App,
        _ if is_browser(parts) => Via::App,
        _ => Via::Api,
    };
    Ok(Request {
        credential: credential(parts)?,
        organisation: text(headers, "x-tenant-id").map(str::to_owned),
        idempotency_key: text(headers, "idempotency-key").map(str::to_owned),
        via,
        source: Some(source(client_address(
            peer(parts),
            headers,
            &app.config.trusted_proxies,
        ))),
        device: device.to_owned(),
        ..Request::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forwarded_addresses_count_only_from_trusted_proxies() {
        let headers = HeaderMap::from_iter([(
            "x-forwarded-for".parse().unwrap(),
            "203.0.113.9, 198.51.100.7, 192.0.2.2".parse().unwrap(),
        )]);
        let client = |peer: &str, proxies: &[&str]| {
            let proxies: Vec<IpNet> = proxies.iter().map(|proxy| proxy.parse().unwrap()).collect();
            client_address(peer.parse().unwrap(), &headers, &proxies).to_string()
        };
        assert_eq!(client("192.0.2.1", &[]), "192.0.2.1");
        assert_eq!(client("192.0.2.1", &["192.0.2.1/32"]), "192.0.2.2");
        assert_eq!(client("192.0.2.1", &["192.0.2.0/24"]), "198.51.100.7");
        assert_eq!(client("198.51.100.1", &["192.0.2.0/24"]), "198.51.100.1");
    }
}
