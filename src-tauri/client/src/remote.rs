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
use serde_json::Value;
use url::Url;

const RETRY_AFTER: [Duration; 2] = [Duration::from_millis(200), Duration::from_millis(800)];
/// The server writes to an idle event stream every ten seconds.
const SILENCE: Duration = Duration::from_secs(25);

#[derive(Clone)]
pub struct Remote {
    http: reqwest::Client,
    url: Url,
}

impl Remote {
    /// A bare host name means https. `authority` is a private CA's certificate in PEM, trusted
    /// besides the system's.
    pub fn new(address: &str, authority: Option<&str>) -> Result<Self> {
        let address = address.trim().trim_end_matches('/');
        let with_scheme = if address.contains("://") {
            address.to_owned()
        } else {
            format!("https://{address}")
        };
        let is_plain = |url: &Url| {
            matches!(url.scheme(), "http" | "https")
                && url.username().is_empty()
                && url.password().is_none()
                && url.query().is_none()
        };
        let mut url = Url::parse(&with_scheme)
            .ok()
            .filter(is_plain)
            .ok_or_else(|| {
                Error::new(
                    Code::BadRequest,
                    "Write the server's address like https://rolebook.example.org.",
                )
                .at("url")
            })?;
        url.set_fragment(None);
        let unreadable =
            || Error::invalid("ca_certificate", "This is not a certificate in PEM form.");
        let roots = authority
            .map(|pem| {
                Certificate::from_pem_bundle(pem.as_bytes())
                    .ok()
                    .filter(|roots| !roots.is_empty())
                    .ok_or_else(unreadable)
            })
            .transpose()?;
        let http = http_client()
            .tls_certs_merge(roots.unwrap_or_default())
            .build();
        Ok(Self {
            http: http.map_err(|cause| {
                if authority.is_some() {
                    unreadable()
                } else {
                    Error::internal(root_cause(&cause))
                }
            })?,
            url,
        })
    }

    /// The address, as the keyring and saved connections know this server.
    pub fn address(&self) -> &str {
        self.url.as_str().trim_end_matches('/')
    }

    /// Makes sure that this is a Rolebook that speaks our version, before any secret is sent to it.
    pub async fn greet(&self) -> Result<Value> {
        let info = self
            .call(table::find("info")?, &Request::default(), Value::Null)
            .await
            .map_err(|error| match error.code {
                Code::NotFound | Code::Unauthenticated | Code::Forbidden => {
                    self.not_rolebook("it does not describe itself as one")
                }
                _ => error,
            })?;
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
        if let (Credential::Token(token), true) = (&request.credential, authenticated) {
            if !token.expose().bytes().all(|byte| byte.is_ascii_graphic()) {
                return Err(Error::new(
                    Code::Unauthenticated,
                    "This is not a Rolebook token or key.",
                ));
            }
            builder = builder.bearer_auth(token.expose());
        }
        match request
            .organisation
            .as_deref()
            .map(|slug| (slug, header::HeaderValue::from_bytes(slug.as_bytes())))
        {
            Some((slug, value)) => Ok(builder.header(
                "x-tenant-id",
                value.map_err(|_| Error::not_found("The organisation", slug))?,
            )),
            None => Ok(builder),
        }
    }

    fn build(
        &self,
        operation: &Operation,
        request: &Request,
        input: Value,
    ) -> Result<RequestBuilder> {
        let mut fields = match input {
            Value::Object(fields) => fields,
            _ => serde_json::Map::new(),
        };
        let text = |value: Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        };
        let mut segment = |part: &str| match part
            .strip_prefix('{')
            .and_then(|name| name.strip_suffix('}'))
        {
            None => Ok(part.to_owned()),
            Some(name) => match fields
                .shift_remove(name)
                .filter(|value| !value.is_null())
                .map(text)
            {
                // These would change which route is called.
                Some(value) if matches!(value.trim(), "" | "." | "..") => {
                    Err(Error::not_found("The name", value))
                }
                Some(value) => Ok(value),
                None => Err(Error::invalid(
                    name,
                    format!("\u{201c}{name}\u{201d} is required."),
                )),
            },
        };
        let segments: Vec<String> = operation.path[1..]
            .split('/')
            .map(&mut segment)
            .collect::<Result<_>>()?;
        let method = operation.method.parse().map_err(Error::internal)?;
        let mut builder = self.prepare(
            method,
            &segments,
            request,
            operation.audience != Audience::Public,
        )?;
        builder = builder.timeout(Duration::from_secs(if operation.has_body() {
            900
        } else {
            60
        }));
        if request.dry_run {
            builder = builder.query(&[("dry_run", "true")]);
        } else if operation.changes {
            let fresh = || rolebook_engine::random::<16>().map(|bytes| hex(&bytes));
            builder = builder.header(
                "idempotency-key",
                request.idempotency_key.clone().map_or_else(fresh, Ok)?,
            );
        }
        Ok(match operation.has_body() {
            true => builder.json(&fields),
            false => builder.query(&Vec::from_iter(
                fields
                    .into_iter()
                    .filter(|(_, value)| !value.is_null())
                    .map(|(name, value)| (name, text(value))),
            )),
        })
    }

    /// A successful response, or the error that any other one stands for.
    async fn send(&self, builder: RequestBuilder) -> Result<Response> {
        let response = builder.send().await.map_err(|error| self.failure(&error))?;
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }
        if let Some(target) = response
            .headers()
            .get(header::LOCATION)
            .and_then(|target| target.to_str().ok())
            .filter(|_| status.is_redirection())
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
        let mut waits = RETRY_AFTER
            .into_iter()
            .filter(|_| !operation.has_no_dry_run && operation.name != "restore");
        let attempts = async {
            loop {
                let attempt = async {
                    let body = self
                        .send(
                            builder
                                .try_clone()
                                .ok_or_else(|| Error::internal("a request cannot be repeated"))?,
                        )
                        .await?
                        .bytes()
                        .await;
                    serde_json::from_slice(&body.map_err(|error| self.failure(&error))?)
                        .map_err(|_| self.not_rolebook("its answer is not JSON"))
                };
                match (attempt.await, waits.next()) {
                    (
                        Err(Error {
                            code: Code::Unreachable,
                            ..
                        }),
                        Some(wait),
                    ) => tokio::time::sleep(wait).await,
                    (outcome, _) => return outcome,
                }
            }
        };
        tokio::select! {
            outcome = attempts => outcome,
            () = request.progress.cancelled() => Err(Error::new(Code::Cancelled, "Stopped waiting. If the server had already begun to save, History shows it.")),
        }
    }

    pub(crate) async fn watch(
        &self,
        request: &Request,
    ) -> Result<BoxStream<'static, Result<LiveEvent>>> {
        let opening =
            self.send(self.prepare(Method::GET, &["events".to_owned()], request, true)?);
        let response = tokio::time::timeout(SILENCE, opening)
            .await
            .map_err(|_| self.unreachable("it does not answer"))??;
        let chunks = stream::unfold(response, |mut response| async {
            let chunk = tokio::time::timeout(SILENCE, response.chunk())
                .await
                .ok()?
                .ok()??;
            Some((Ok::<_, std::convert::Infallible>(chunk), response))
        });
        let events = chunks
            .eventsource()
            .filter_map(async |event| match event.ok()? {
                event if event.event == "change" => serde_json::from_str(&event.data).ok().map(Ok),
                event if event.event == "end" => serde_json::from_str(&event.data).ok().map(Err),
                _ => None,
            });
        Ok(events
            .chain(stream::iter([Err(
                self.unreachable("the connection was lost")
            )]))
            .boxed())
    }
}
