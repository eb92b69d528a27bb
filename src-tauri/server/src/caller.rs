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

/// A header's value, unless it is missing or blank.
pub fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let bytes = headers.get(name)?.as_bytes();
    let value = std::str::from_utf8(bytes).ok()?.trim();
    (!value.is_empty()).then_some(value)
}

pub fn is_browser(parts: &Parts) -> bool {
    parts.headers.contains_key(BROWSER_HEADER)
        && text(&parts.headers, "sec-fetch-site").is_none_or(|site| site == "same-origin")
}

fn peer(parts: &Parts) -> IpAddr {
    match parts.extensions.get::<ConnectInfo<SocketAddr>>() {
        Some(info) => info.ip().to_canonical(),
        None => IpAddr::from([0; 4]),
    }
}

fn is_trusted(address: IpAddr, proxies: &[IpNet]) -> bool {
    proxies.iter().any(|proxy| proxy.contains(&address))
}

/// Some proxies write the port too.
fn parse_hop(hop: &str) -> Option<IpAddr> {
    let hop = hop.trim();
    match hop.parse::<SocketAddr>() {
        Ok(with_port) => Some(with_port.ip()),
        Err(_) => hop.parse().ok(),
    }
}

/// The last address in the chain that is not a trusted proxy. What stands before it, the client
/// could have written.
fn client_address(peer: IpAddr, headers: &HeaderMap, proxies: &[IpNet]) -> IpAddr {
    let forwarded = headers
        .get_all("x-forwarded-for")
        .into_iter()
        .rev()
        .flat_map(|value| value.to_str().unwrap_or_default().rsplit(','));
    let mut hops = forwarded.map_while(parse_hop);
    let mut client = peer;
    while is_trusted(client, proxies)
        && let Some(hop) = hops.next()
    {
        client = hop.to_canonical();
    }
    client
}

/// One subscriber has a whole /64 of IPv6 addresses, so throttles count those together.
fn source(address: IpAddr) -> String {
    if address.is_ipv6()
        && !address.is_loopback()
        && let Ok(network) = IpNet::new(address, 64)
    {
        return network.trunc().to_string();
    }
    address.to_string()
}

pub fn is_https(app: &App, parts: &Parts) -> bool {
    let proxied = is_trusted(peer(parts), &app.config.trusted_proxies);
    app.config.tls.is_some()
        || (proxied && text(&parts.headers, "x-forwarded-proto") == Some("https"))
}

/// For addresses in replies. Links in mail never use this: they need the configured public URL.
pub fn base_url(app: &App, parts: &Parts) -> String {
    let state = app.engine.last_state();
    if let Some(public_url) = &state.directory.settings().public_url {
        return public_url.to_string();
    }
    let scheme = if is_https(app, parts) {
        "https"
    } else {
        "http"
    };
    let host = text(&parts.headers, "host")
        .or(parts.uri.authority().map(|authority| authority.as_str()))
        .unwrap_or("localhost");
    format!("{scheme}://{host}")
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
    let client = client_address(peer(parts), headers, &app.config.trusted_proxies);
    Ok(Request {
        credential: credential(parts)?,
        organisation: text(headers, "x-tenant-id").map(str::to_owned),
        idempotency_key: text(headers, "idempotency-key").map(str::to_owned),
        via,
        source: Some(source(client)),
        device: device.to_owned(),
        ..Request::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ipv6_subscriber_is_one_source() {
        assert_eq!(source("2001:db8::7".parse().unwrap()), "2001:db8::/64");
        assert_eq!(source("::1".parse().unwrap()), "::1");
        assert_eq!(source("192.0.2.1".parse().unwrap()), "192.0.2.1");
    }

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
