//! A Rolebook server, reached over HTTP by the routes of the operation table.

use std::time::Duration;

use eventsource_stream::Eventsource;
use futures_util::{
    StreamExt,
    stream::{self, BoxStream},
};
use reqwest::{Certificate, Method, RequestBuilder, Response, header};
use rolebook_directory::{Code, Error, Result, text::hex};
use rolebook_engine::{
    API_VERSION, Credential, LiveEvent, Request, VERSION, http_client,
    openapi::BASE_PATH,
    root_cause,
    table::{self, Audience, Operation},
};
use serde_json::{Map, Value};
use url::Url;

const READ_TIMEOUT: Duration = Duration::from_secs(60);
/// For requests with a body, which may be an import or a restore.
const LONG_TIMEOUT: Duration = Duration::from_secs(900);
const RETRY_AFTER: [Duration; 2] = [Duration::from_millis(200), Duration::from_millis(800)];
/// The server writes to an idle event stream every ten seconds.
const MAX_SILENCE: Duration = Duration::from_secs(25);

#[derive(Clone)]
pub struct Remote {
    http: reqwest::Client,
    url: Url,
}

impl Remote {
    /// A bare host name means https. `authority` is a private CA's certificate in PEM, trusted
    /// besides the system's.
    pub fn new(address: &str, authority: Option<&str>) -> Result<Self> {
        let url = parse_address(address)?;
        let roots = match authority {
            Some(pem) => parse_certificates(pem)?,
            None => Vec::new(),
        };
        match http_client().tls_certs_merge(roots).build() {
            Ok(http) => Ok(Self { http, url }),
            Err(_) if authority.is_some() => Err(not_a_certificate()),
            Err(cause) => Err(Error::internal(root_cause(&cause))),
        }
    }

    /// The address, as the keyring and saved connections know this server.
    pub fn address(&self) -> &str {
        self.url.as_str().trim_end_matches('/')
    }

    /// Makes sure that this is a Rolebook that speaks our version, before any secret is sent to it.
    pub async fn greet(&self) -> Result<Value> {
        let answer = self
            .call(table::find("info")?, &Request::default(), Value::Null)
            .await;
        let info = match answer {
            Ok(info) => info,
            Err(error) => match error.code {
                Code::NotFound | Code::Unauthenticated | Code::Forbidden => Value::Null,
                _ => return Err(error),
            },
        };
        if info["product"] != "rolebook" {
            return Err(self.not_rolebook("it does not describe itself as one"));
        }
        if info["api_version"] != API_VERSION {
            let older = if info["api_version"].as_u64() > Some(API_VERSION.into()) {
                "this app"
            } else {
                "the server"
            };
            let theirs = info["version"].as_str().unwrap_or("unknown");
            return Err(Error::new(
                Code::VersionMismatch,
                format!(
                    "{} runs Rolebook {theirs}, which {VERSION} cannot work with. Update {older}.",
                    self.address()
                ),
            ));
        }
        Ok(info)
    }

    fn not_rolebook(&self, why: &str) -> Error {
        Error::new(
            Code::NotRolebook,
            format!(
                "{} is not a Rolebook server: {why}. Check the address.",
                self.address()
            ),
        )
    }

    fn unreachable(&self, cause: &str) -> Error {
        Error::new(
            Code::Unreachable,
            format!(
                "{} cannot be reached: {cause}. Check the address and your connection.",
                self.address()
            ),
        )
    }

    fn failure(&self, error: &reqwest::Error) -> Error {
        // The TLS error is wrapped in an I/O error that hides its type, so its text has to tell.
        match root_cause(error) {
            cause if cause.contains("certificate") => {
                let advice = "If it comes from your own certificate authority, add that \
                              authority's certificate.";
                Error::new(
                    Code::BadCertificate,
                    format!(
                        "The certificate of {} is not trusted ({cause}). {advice}",
                        self.address()
                    ),
                )
            }
            cause if cause.contains("corrupt message") => self.not_rolebook(
                "it does not speak TLS; a server without a certificate needs http://",
            ),
            _ if error.is_timeout() => self.unreachable("it does not answer"),
            cause => self.unreachable(&cause),
        }
    }

    fn prepare(
        &self,
        method: Method,
        segments: &[String],
        request: &Request,
        authenticated: bool,
    ) -> Result<RequestBuilder> {
        let mut url = self.url.clone();
        url.path_segments_mut()
            .map_err(|()| self.not_rolebook("its address takes no path"))?
            .pop_if_empty()
            .extend(BASE_PATH[1..].split('/'))
            .extend(segments);
        let mut builder = self
            .http
            .request(method, url)
            .header("x-rolebook-via", request.via.word());
        if authenticated && let Credential::Token(token) = &request.credential {
            if !token.expose().bytes().all(|byte| byte.is_ascii_graphic()) {
                return Err(Error::new(
                    Code::Unauthenticated,
                    "This is not a Rolebook token or key.",
                ));
            }
            builder = builder.bearer_auth(token.expose());
        }
        if let Some(slug) = request.organisation.as_deref() {
            let Ok(value) = header::HeaderValue::from_bytes(slug.as_bytes()) else {
                return Err(Error::not_found("The organisation", slug));
            };
            builder = builder.header("x-tenant-id", value);
        }
        Ok(builder)
    }

    fn build(
        &self,
        operation: &Operation,
        request: &Request,
        input: Value,
    ) -> Result<RequestBuilder> {
        let mut fields = match input {
            Value::Object(fields) => fields,
            _ => Map::new(),
        };
        let segments = fill_path(operation.path, &mut fields)?;
        let method = operation.method.parse().map_err(Error::internal)?;
        let authenticated = operation.audience != Audience::Public;
        let mut builder = self.prepare(method, &segments, request, authenticated)?;
        if request.dry_run {
            builder = builder.query(&[("dry_run", "true")]);
        } else if operation.changes {
            let key = match &request.idempotency_key {
                Some(key) => key.clone(),
                None => hex(&rolebook_engine::random::<16>()?),
            };
            builder = builder.header("idempotency-key", key);
        }
        if operation.has_body() {
            return Ok(builder.timeout(LONG_TIMEOUT).json(&fields));
        }
        let mut query = Vec::new();
        for (name, value) in fields {
            if !value.is_null() {
                query.push((name, as_text(value)));
            }
        }
        Ok(builder.timeout(READ_TIMEOUT).query(&query))
    }

    /// A successful response, or the error that any other one stands for.
    async fn send(&self, builder: RequestBuilder) -> Result<Response> {
        let response = builder.send().await.map_err(|error| self.failure(&error))?;
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }
        if status.is_redirection()
            && let Some(target) = response.headers().get(header::LOCATION)
            && let Ok(target) = target.to_str()
        {
            return Err(self.not_rolebook(&format!(
                "it redirects to {target}, and Rolebook follows no redirect"
            )));
        }
        Err(match response.json::<Error>().await {
            Ok(mut problem) => {
                problem.details.retain(|key, _| {
                    !matches!(key.as_str(), "type" | "title" | "status" | "detail")
                });
                problem
            }
            Err(_) if matches!(status.as_u16(), 502..=504) => {
                self.unreachable(&format!("a proxy in front of it answers {status}"))
            }
            Err(_) if status.as_u16() == 413 => Error::new(
                Code::TooLarge,
                "A proxy in front of the server refused this as too large.",
            ),
            Err(_) => self.not_rolebook(&format!("it answers {status}")),
        })
    }

    /// A lost connection is retried. That is safe for reads, and for changes because they carry an
    /// idempotency key.
    pub(crate) async fn call(
        &self,
        operation: &Operation,
        request: &Request,
        input: Value,
    ) -> Result<Value> {
        if operation.audience == Audience::Local {
            return Err(Error::new(
                Code::BadRequest,
                format!(
                    "\u{201c}{}\u{201d} works only on the database itself, with --db.",
                    operation.name
                ),
            ));
        }
        let builder = self.build(operation, request, input)?;
        let may_retry = !operation.has_no_dry_run && operation.name != "restore";
        let cancelled =
            "Stopped waiting. If the server had already begun to save, History shows it.";
        tokio::select! {
            outcome = self.fetch_with_retries(&builder, may_retry) => outcome,
            () = request.progress.cancelled() => Err(Error::new(Code::Cancelled, cancelled)),
        }
    }

    async fn fetch_with_retries(&self, builder: &RequestBuilder, may_retry: bool) -> Result<Value> {
        if may_retry {
            for wait in RETRY_AFTER {
                match self.fetch(builder).await {
                    Err(error) if error.code == Code::Unreachable => tokio::time::sleep(wait).await,
                    outcome => return outcome,
                }
            }
        }
        self.fetch(builder).await
    }

    async fn fetch(&self, builder: &RequestBuilder) -> Result<Value> {
        let Some(attempt) = builder.try_clone() else {
            return Err(Error::internal("a request cannot be repeated"));
        };
        let response = self.send(attempt).await?;
        let body = response
            .bytes()
            .await
            .map_err(|error| self.failure(&error))?;
        serde_json::from_slice(&body).map_err(|_| self.not_rolebook("its answer is not JSON"))
    }

    pub(crate) async fn watch(
        &self,
        request: &Request,
    ) -> Result<BoxStream<'static, Result<LiveEvent>>> {
        let opening =
            self.send(self.prepare(Method::GET, &["events".to_owned()], request, true)?);
        let response = tokio::time::timeout(MAX_SILENCE, opening)
            .await
            .map_err(|_| self.unreachable("it does not answer"))??;
        // Silence or a failed read ends the chunks, which is reported as a lost connection below.
        let chunks = stream::unfold(response, |mut response| async {
            let chunk = tokio::time::timeout(MAX_SILENCE, response.chunk())
                .await
                .ok()?
                .ok()??;
            Some((Ok::<_, std::convert::Infallible>(chunk), response))
        });
        let events = chunks.eventsource().filter_map(async |event| {
            let event = event.ok()?;
            parse_event(&event.event, &event.data)
        });
        Ok(events
            .chain(stream::iter([Err(
                self.unreachable("the connection was lost")
            )]))
            .boxed())
    }
}

fn parse_address(address: &str) -> Result<Url> {
    let address = address.trim().trim_end_matches('/');
    let with_scheme = if address.contains("://") {
        address.to_owned()
    } else {
        format!("https://{address}")
    };
    if let Ok(mut url) = Url::parse(&with_scheme)
        && matches!(url.scheme(), "http" | "https")
        && url.username().is_empty()
        && url.password().is_none()
        && url.query().is_none()
    {
        url.set_fragment(None);
        return Ok(url);
    }
    let message = "Write the server's address like https://rolebook.example.org.";
    Err(Error::new(Code::BadRequest, message).at("url"))
}

fn parse_certificates(pem: &str) -> Result<Vec<Certificate>> {
    match Certificate::from_pem_bundle(pem.as_bytes()) {
        Ok(certificates) if !certificates.is_empty() => Ok(certificates),
        _ => Err(not_a_certificate()),
    }
}

fn not_a_certificate() -> Error {
    Error::invalid("ca_certificate", "This is not a certificate in PEM form.")
}

/// The segments of a route, with each `{name}` filled by a field that is taken out of `fields`.
fn fill_path(path: &str, fields: &mut Map<String, Value>) -> Result<Vec<String>> {
    let mut segments = Vec::new();
    for part in path[1..].split('/') {
        let Some(name) = placeholder(part) else {
            segments.push(part.to_owned());
            continue;
        };
        let value = match fields.shift_remove(name) {
            None | Some(Value::Null) => {
                let message = format!("\u{201c}{name}\u{201d} is required.");
                return Err(Error::invalid(name, message));
            }
            Some(value) => as_text(value),
        };
        // These would change which route is called.
        if matches!(value.trim(), "" | "." | "..") {
            return Err(Error::not_found("The name", value));
        }
        segments.push(value);
    }
    Ok(segments)
}

fn placeholder(segment: &str) -> Option<&str> {
    segment.strip_prefix('{')?.strip_suffix('}')
}

fn as_text(value: Value) -> String {
    match value {
        Value::String(text) => text,
        other => other.to_string(),
    }
}

/// Events that this version does not understand are passed over.
fn parse_event(name: &str, data: &str) -> Option<Result<LiveEvent>> {
    match name {
        "change" => serde_json::from_str(data).ok().map(Ok),
        "end" => serde_json::from_str(data).ok().map(Err),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_defaults_to_https_and_carries_no_credentials() {
        let url = parse_address(" example.test/ ").unwrap();
        assert_eq!(url.as_str(), "https://example.test/");
        assert!(parse_address("https://ida:secret@example.test").is_err());
        assert!(parse_address("ftp://example.test").is_err());
    }

    #[test]
    fn a_field_fills_its_segment_but_cannot_change_the_route() {
        let mut fields = Map::new();
        fields.insert("who".to_owned(), "ida".into());
        assert_eq!(
            fill_path("/users/{who}", &mut fields).unwrap(),
            ["users", "ida"]
        );
        assert!(fields.is_empty());
        fields.insert("who".to_owned(), "..".into());
        assert!(fill_path("/users/{who}", &mut fields).is_err());
    }
}
