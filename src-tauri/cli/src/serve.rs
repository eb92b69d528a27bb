//! `rolebook serve`.

use std::net::{IpAddr, ToSocketAddrs};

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

fn config(matches: &ArgMatches) -> Result<Config> {
    let listen = option(matches, "listen").unwrap_or_default();
    let address = listen
        .to_socket_addrs()
        .ok()
        .and_then(|mut addresses| addresses.next());
    let proxy = |text: &String| {
        text.trim()
            .parse::<IpNet>()
            .or_else(|_| text.trim().parse::<IpAddr>().map(IpNet::from))
            .map_err(|_| {
                usage(format!(
                    "\u{201c}{text}\u{201d} is not an address or a network such as 10.0.0.0/8."
                ))
            })
    };
    Ok(Config {
        listen: address.ok_or_else(|| {
            usage(format!(
                "--listen takes HOST:PORT, not \u{201c}{listen}\u{201d}."
            ))
        })?,
        tls: option(matches, "tls-cert")
            .zip(option(matches, "tls-key"))
            .map(|(certificate, key)| (certificate.into(), key.into())),
        trusted_proxies: matches
            .get_many::<String>("trusted-proxy")
            .into_iter()
            .flatten()
            .map(proxy)
            .collect::<Result<_>>()?,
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
    let (database, empty) = (
        engine.location().to_string(),
        engine.last_state().head.revision == 0,
    );
    let ready = |url: &str| {
        let advice = if empty {
            " It is empty: run \u{201c}rolebook init\u{201d} on the same database."
        } else {
            ""
        };
        let summary = format!(
            "Serving {database} at {url}{}{advice}",
            if empty { "." } else { "" }
        );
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
