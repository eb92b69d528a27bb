//! The Rolebook server: REST from the operation table, live events, AuthZEN, SCIM, and the UI for
//! browsers.

mod app;
mod authzen;
mod body;
mod caller;
mod config;
mod events;
mod metrics;
mod observe;
mod pages;
mod reply;
mod rest;
mod scim;
mod session_cookie;

use std::{future::Future, net::SocketAddr, path::Path, sync::Arc, time::Duration};

use axum::{Router, middleware};
use axum_server::{
    Handle,
    accept::NoDelayAcceptor,
    tls_rustls::{RustlsAcceptor, RustlsConfig},
};
use hyper_util::rt::TokioTimer;
use rolebook_directory::{Code, Error, Result};
use rolebook_engine::Engine;
use tokio::sync::watch;

use crate::app::{App, Shared};
pub use crate::config::Config;

const HEADER_TIMEOUT: Duration = Duration::from_secs(30);
const SHUTDOWN_GRACE: Duration = Duration::from_secs(20);

fn router(app: App) -> Router {
    Router::new()
        .merge(rest::routes())
        .merge(events::routes())
        .merge(authzen::routes())
        .merge(scim::routes())
        .merge(observe::routes())
        .merge(pages::routes())
        .layer(middleware::from_fn_with_state(
            app.clone(),
            observe::every_request,
        ))
        .with_state(app)
}

/// Serves until `shutdown`, then lets running requests finish. `ready` hears the URL once the port
/// is open.
pub async fn serve(
    engine: Engine,
    config: Config,
    ready: impl FnOnce(&str),
    shutdown: impl Future<Output = ()> + Send + 'static,
) -> Result<()> {
    config.check()?;
    rolebook_engine::install_tls();
    let tls = match &config.tls {
        Some((certificate, key)) => Some(load_tls(certificate, key).await?),
        None => None,
    };
    let listen = config.listen;
    let unusable = |cause: std::io::Error| {
        Error::new(
            Code::Unavailable,
            format!("Cannot listen on {listen}: {cause}."),
        )
    };
    let listener = tokio::net::TcpListener::bind(listen)
        .await
        .map_err(unusable)?;
    let listener = listener.into_std().map_err(unusable)?;
    let scheme = if tls.is_some() { "https" } else { "http" };
    let address = listener.local_addr().map_err(unusable)?;
    ready(&format!("{scheme}://{address}"));

    let (stop, stopping) = watch::channel(false);
    let handle = Handle::new();
    let stopper = handle.clone();
    tokio::spawn(async move {
        shutdown.await;
        tracing::info!("shutting down");
        stop.send_replace(true);
        stopper.graceful_shutdown(Some(SHUTDOWN_GRACE));
    });
    let background = tokio::spawn(engine.clone().run_background_jobs());
    let app = Arc::new(Shared {
        engine,
        config,
        metrics: metrics::Metrics::default(),
        stopping,
    });
    let service = router(app).into_make_service_with_connect_info::<SocketAddr>();
    let mut server = axum_server::from_tcp(listener)
        .map_err(unusable)?
        .handle(handle);
    server
        .http_builder()
        .http1()
        .timer(TokioTimer::new())
        .header_read_timeout(HEADER_TIMEOUT);
    let outcome = match tls {
        Some(tls) => {
            server
                .acceptor(RustlsAcceptor::new(tls).acceptor(NoDelayAcceptor::new()))
                .serve(service)
                .await
        }
        None => server.acceptor(NoDelayAcceptor::new()).serve(service).await,
    };
    background.abort();
    outcome.map_err(unusable)
}

async fn load_tls(certificate: &Path, key: &Path) -> Result<RustlsConfig> {
    let loaded = RustlsConfig::from_pem_file(certificate, key).await;
    loaded.map_err(|cause| {
        let message = format!(
            "{} and {} cannot be used for TLS: {cause}.",
            certificate.display(),
            key.display()
        );
        Error::new(Code::Unavailable, message)
    })
}
