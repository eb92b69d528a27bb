//! Waiting on a loopback port for the system browser to come back from a provider (RFC 8252).

use std::{collections::HashMap, time::Duration};

use rolebook_directory::{Code, Error, Result};
use rolebook_operations::reconcile::sso::CALLBACK_PATH;
use serde_json::{Value, json};
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
    task::JoinSet,
};
use url::Url;

use crate::Client;

const PATIENCE: Duration = Duration::from_secs(300);
const PAGE: &str = "<!doctype html><html lang=en><meta \
                    charset=utf-8><title>Rolebook</title><h1>Back to Rolebook</h1><p>You can \
                    close this tab.</p>";

/// Gives the input for "sso finish". `open_browser` is given the provider's sign-in page.
pub async fn ask_provider(
    client: &Client,
    provider: &str,
    open_browser: impl FnOnce(&str) -> Result<()>,
) -> Result<Value> {
    let listener = TcpListener::bind(("127.0.0.1", 0))
        .await
        .map_err(Error::internal)?;
    let port = listener.local_addr().map_err(Error::internal)?.port();
    let started = client
        .call(
            "sso start",
            json!({ "provider": provider, "loopback_port": port }),
        )
        .await?;
    // The server chose this address, and the system would open a file or another app just as
    // readily.
    let page = started["url"]
        .as_str()
        .and_then(|url| Url::parse(url).ok())
        .filter(|url| matches!(url.scheme(), "https" | "http"));
    let page =
        page.ok_or_else(|| Error::refused("The provider's sign-in page is not a web address."))?;
    let state = page
        .query_pairs()
        .find(|(name, _)| name == "state")
        .map(|(_, state)| state.into_owned())
        .unwrap_or_default();
    open_browser(page.as_str())?;

    let waiting = async {
        // Browsers open spare connections that never speak, so each is read on its own.
        let mut visits = JoinSet::new();
        loop {
            tokio::select! {
                Ok((visit, _)) = listener.accept() => drop(visits.spawn(read_answer(visit, state.clone()))),
                Some(Ok(Some(answer))) = visits.join_next() => return answer,
                () = tokio::time::sleep(Duration::from_millis(200)) => {}
            }
        }
    };
    let answer = tokio::time::timeout(PATIENCE, waiting).await.map_err(|_| {
        Error::new(
            Code::Cancelled,
            "The browser did not come back in five minutes. Try again.",
        )
    })?;
    let declined = || {
        let why = answer
            .get("error_description")
            .or(answer.get("error"))
            .map_or("it gave no reason", String::as_str);
        Error::new(
            Code::WrongCredentials,
            format!("The provider did not sign you in: {why}."),
        )
    };
    Ok(
        json!({ "state": state, "code": answer.get("code").ok_or_else(declined)?, "binding": started["binding"] }),
    )
}

async fn read_answer(mut visit: TcpStream, state: String) -> Option<HashMap<String, String>> {
    let mut lines = BufReader::new((&mut visit).take(64 << 10)).lines();
    let request = lines.next_line().await.ok()??;
    while lines
        .next_line()
        .await
        .ok()?
        .is_some_and(|header| !header.is_empty())
    {}
    let query = request
        .strip_prefix(&format!("GET {CALLBACK_PATH}?"))
        .and_then(|rest| rest.split(' ').next())
        .unwrap_or_default();
    let answer: HashMap<String, String> = url::form_urlencoded::parse(query.as_bytes())
        .into_owned()
        .collect();
    let ours = answer.get("state") == Some(&state);
    let (status, page) = if ours {
        ("200 OK", PAGE)
    } else {
        ("404 Not Found", "")
    };
    let response = format!(
        "HTTP/1.1 {status}\r\ncontent-type: text/html\r\ncontent-length: {}\r\nconnection: \
         close\r\n\r\n{page}",
        page.len()
    );
    visit.write_all(response.as_bytes()).await.ok()?;
    ours.then_some(answer)
}
