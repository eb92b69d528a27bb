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

const TIMEOUT: Duration = Duration::from_secs(300);
const PAGE: &str = "<!doctype html><html lang=en><meta \
                    charset=utf-8><title>Rolebook</title><h1>Back to Rolebook</h1><p>You can \
                    close this tab.</p>";

/// The query that the browser comes back with.
type Answer = HashMap<String, String>;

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
    let page = sign_in_page(&started)?;
    let state = match page.query_pairs().find(|(name, _)| name == "state") {
        Some((_, state)) => state.into_owned(),
        None => String::new(),
    };
    open_browser(page.as_str())?;

    let Ok(answer) = tokio::time::timeout(TIMEOUT, wait_for_answer(&listener, &state)).await else {
        let message = "The browser did not come back in five minutes. Try again.";
        return Err(Error::new(Code::Cancelled, message));
    };
    let Some(code) = answer.get("code") else {
        return Err(declined(&answer));
    };
    Ok(json!({ "state": state, "code": code, "binding": started["binding"] }))
}

/// The server chose this address, and the system would open a file or another app just as readily.
fn sign_in_page(started: &Value) -> Result<Url> {
    match Url::parse(started["url"].as_str().unwrap_or_default()) {
        Ok(url) if matches!(url.scheme(), "https" | "http") => Ok(url),
        _ => Err(Error::refused(
            "The provider's sign-in page is not a web address.",
        )),
    }
}

fn declined(answer: &Answer) -> Error {
    let why = answer
        .get("error_description")
        .or(answer.get("error"))
        .map_or("it gave no reason", String::as_str);
    Error::new(
        Code::WrongCredentials,
        format!("The provider did not sign you in: {why}."),
    )
}

async fn wait_for_answer(listener: &TcpListener, state: &str) -> Answer {
    // Browsers open spare connections that never speak, so each is read on its own.
    let mut visits = JoinSet::new();
    loop {
        tokio::select! {
            Ok((visit, _)) = listener.accept() => {
                visits.spawn(read_answer(visit, state.to_owned()));
            }
            Some(Ok(Some(answer))) = visits.join_next() => return answer,
            // A branch whose pattern did not match is tried again only in the next round.
            () = tokio::time::sleep(Duration::from_millis(200)) => {}
        }
    }
}

/// Nothing if the visit breaks off, or is not the one that was waited for.
async fn read_answer(mut visit: TcpStream, state: String) -> Option<Answer> {
    let mut lines = BufReader::new((&mut visit).take(64 << 10)).lines();
    let request = lines.next_line().await.ok()??;
    // The headers are read and ignored.
    while let Some(header) = lines.next_line().await.ok()? {
        if header.is_empty() {
            break;
        }
    }
    let query = request
        .strip_prefix(&format!("GET {CALLBACK_PATH}?"))
        .and_then(|rest| rest.split(' ').next())
        .unwrap_or_default();
    let answer: Answer = url::form_urlencoded::parse(query.as_bytes())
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
