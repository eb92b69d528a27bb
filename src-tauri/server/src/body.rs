//! Reading a request's body. How much memory it may take depends on who sends it.

use std::time::Duration;

use axum::{body::Body, http::request::Parts};
use futures_util::StreamExt;
use rolebook_directory::{Code, Error, Result, access::BuiltinPermission};
use rolebook_engine::{MAX_BYTES, blocking};
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use crate::{app::App, caller, reply::bad_request};

/// Parsed, a value takes about a hundred bytes, however few it was written in.
const MAX_VALUES: usize = 150_000;
static UPLOADS: Semaphore = Semaphore::const_new(2);

/// The most that a route takes. A body passes from one size to the next only if its sender is
/// entitled to that.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Size {
    /// From anyone.
    Small,
    /// From those who are signed in.
    Usual,
    /// From those who may import.
    File,
}

impl Size {
    fn bytes(self) -> usize {
        match self {
            Self::Small => 64 << 10,
            Self::Usual => 4 << 20,
            // As base64, with room for the other fields.
            Self::File => MAX_BYTES / 3 * 4 + Self::Usual.bytes(),
        }
    }

    fn next(self) -> Self {
        match self {
            Self::Small => Self::Usual,
            Self::Usual | Self::File => Self::File,
        }
    }

    fn exceeded(self) -> Error {
        let max_size = match self.bytes() {
            bytes if bytes < 1_000_000 => format!("{} kB", bytes / 1000),
            bytes => format!("{} MB", bytes / 1_000_000),
        };
        Error::new(
            Code::TooLarge,
            format!("The request is larger than this route takes ({max_size})."),
        )
    }
}

async fn require_entitled(app: &App, parts: &Parts, size: Size) -> Result<()> {
    let request = caller::request(app, parts)?;
    let call = app.engine.begin(request, "upload").await?;
    call.require_signed_in()?;
    if size == Size::File && !call.cx().is_superadmin() {
        call.view()?.require(BuiltinPermission::UserCreate)?;
    }
    Ok(())
}

async fn receive(app: &App, parts: &Parts, body: Body, max_size: Size) -> Result<Value> {
    let declared = caller::text(&parts.headers, "content-length")
        .and_then(|length| length.parse().ok())
        .unwrap_or(0);
    if declared > max_size.bytes() {
        return Err(max_size.exceeded());
    }
    let mut bytes = Vec::new();
    let mut allowed = Size::Small;
    // Held until the body is parsed.
    let mut _upload_permit = None;
    let mut chunks = body.into_data_stream();
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(|_| bad_request("The request's body was cut off."))?;
        while bytes.len() + chunk.len() > allowed.bytes() {
            if allowed == max_size {
                return Err(max_size.exceeded());
            }
            allowed = allowed.next();
            require_entitled(app, parts, allowed).await?;
            if allowed == Size::File {
                _upload_permit = Some(UPLOADS.acquire().await.map_err(Error::internal)?);
                bytes.reserve_exact(declared.saturating_sub(bytes.len()));
            }
        }
        bytes.extend_from_slice(&chunk);
    }
    if allowed == Size::File {
        blocking(|| parse(&bytes))
    } else {
        parse(&bytes)
    }
}

/// The body as a JSON object; an empty body is an empty object.
pub async fn read_json(app: &App, parts: &Parts, body: Body, max_size: Size) -> Result<Value> {
    let timeout = Duration::from_secs(if max_size == Size::File { 900 } else { 30 });
    let received = tokio::time::timeout(timeout, receive(app, parts, body, max_size)).await;
    received.map_err(|_| bad_request("The request's body took too long to arrive."))?
}

/// Counts the commas and opening brackets outside strings.
fn count_values(json: &[u8]) -> usize {
    let mut count = 0;
    let mut in_string = false;
    let mut escaped = false;
    for byte in json {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b',' | b'[' | b'{' if !in_string => count += 1,
            _ => {}
        }
    }
    count
}

fn parse(bytes: &[u8]) -> Result<Value> {
    if bytes.trim_ascii().is_empty() {
        return Ok(json!({}));
    }
    if bytes.len() > MAX_VALUES && count_values(bytes) > MAX_VALUES {
        return Err(Error::new(
            Code::TooLarge,
            "The request holds more than 150,000 values. Send it in parts.",
        ));
    }
    match serde_json::from_slice(bytes) {
        Ok(object @ Value::Object(_)) => Ok(object),
        Ok(_) => Err(bad_request("The body must be a JSON object.")),
        Err(cause) => Err(bad_request(format!("The body is not valid JSON: {cause}."))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn punctuation_in_strings_is_not_counted() {
        assert_eq!(count_values(br#"{"a,\"[": [1, 2, {"\\": ","}]}"#), 5);
    }
}
