//! `rolebook serve`: its options, its log, and the signals that stop it.

use std::net::{IpAddr, SocketAddr, ToSocketAddrs};

use clap::ArgMatches;
use ipnet::IpNet;
use rolebook_client::engine_options;
use rolebook_directory::Result;
use rolebook_engine::Engine;
use rolebook_server::Config;
use tracing_subscriber::{
    filter::{LevelFilter, Targets},
    prelude::*,
};

use crate::{
    connect::{location, option},
    input::usage,
    output,
};

fn listen_address(text: &str) -> Result<SocketAddr> {
    if let Ok(mut addresses) = text.to_socket_addrs()
        && let Some(address) = addresses.next()
    {
        return Ok(address);
    }
    Err(usage(format!(
        "--listen takes HOST:PORT, not \u{201c}{text}\u{201d}."
    )))
}

fn proxy_network(text: &str) -> Result<IpNet> {
    if let Ok(network) = text.trim().parse::<IpNet>() {
        return Ok(network);
    }
    if let Ok(address) = text.trim().parse::<IpAddr>() {
        return Ok(IpNet::from(address));
    }
    Err(usage(format!(
        "\u{201c}{text}\u{201d} is not an address or a network such as 10.0.0.0/8."
    )))
}

fn config(matches: &ArgMatches) -> Result<Config> {
    let listen = listen_address(option(matches, "listen").unwrap_or_default())?;
    let mut trusted_proxies = Vec::new();
    for text in matches
        .get_many::<String>("trusted-proxy")
        .into_iter()
        .flatten()
    {
        trusted_proxies.push(proxy_network(text)?);
    }
    Ok(Config {
        listen,
        tls: option(matches, "tls-cert")
            .zip(option(matches, "tls-key"))
            .map(|(certificate, key)| (certificate.into(), key.into())),
        trusted_proxies,
        allow_http: matches.get_flag("allow-http"),
    })
}

/// JSON lines on standard error. Only Rolebook's own: they are written to hold no secret, and other
/// crates' may.
fn start_logging() {
    let level = std::env::var("ROLEBOOK_LOG")
        .ok()
        .and_then(|level| level.parse().ok())
        .unwrap_or(LevelFilter::INFO);
    let lines = tracing_subscriber::fmt::layer()
        .json()
        .flatten_event(true)
        .with_span_list(false)
        .with_writer(std::io::stderr);
    tracing_subscriber::registry()
        .with(lines)
        .with(Targets::new().with_target("rolebook", level))
        .init();
}

/// Listens from now on, so that a signal right after the start is not missed.
fn stop_signal() -> impl Future<Output = ()> + Send {
    #[cfg(unix)]
    let terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate());
    async move {
        #[cfg(unix)]
        if let Ok(mut terminate) = terminate {
            return tokio::select! {
                _ = terminate.recv() => {}
                _ = tokio::signal::ctrl_c() => {}
            };
        }
        // If signals cannot be heard, stopping at once beats being impossible to stop.
        let _ = tokio::signal::ctrl_c().await;
    }
}

pub async fn serve(matches: &ArgMatches) -> Result<()> {
    if option(matches, "server")
        .or(option(matches, "as"))
        .is_some()
        || matches.get_flag("dry-run")
    {
        return Err(usage("serve takes none of --server, --as and --dry-run."));
    }
    let config = config(matches)?;
    config.check()?;
    start_logging();
    let engine = Engine::open(location(matches)?, engine_options(true)).await?;
    let database = engine.location().to_string();
    let is_empty = engine.last_state().head.revision == 0;
    let ready = |url: &str| {
        let mut summary = format!("Serving {database} at {url}");
        if is_empty {
            summary += ". It is empty: run \u{201c}rolebook init\u{201d} on the same database.";
        }
        output::success(
            "serve",
            &serde_json::json!({ "summary": summary, "url": url }),
            matches.get_flag("json"),
        );
    };
    let outcome = rolebook_server::serve(engine.clone(), config, ready, stop_signal()).await;
    engine.close().await;
    outcome
}
