//! Signing in through an OpenID Connect provider: the code flow, with PKCE, state and nonce.

use std::time::Duration;

use base64::{Engine as _, engine::general_purpose::URL_SAFE_NO_PAD};
use openidconnect::{
    AuthorizationCode, ClientId, ClientSecret, CsrfToken, HttpRequest, HttpResponse, IssuerUrl,
    Nonce, OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope,
    TokenResponse,
    core::{CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreProviderMetadata},
};
use rolebook_directory::{Code, Draft, Error, Id, Result, Secret, records::Provider};
use rolebook_operations::reconcile::{
    sso,
    sso::{CALLBACK_PATH, Claims},
};
use rolebook_store::{Ticket, digest, secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{
    activity,
    provenance::prove_identity,
    random_token,
    sign_in::{SignedIn, complete},
    throttle::Throttle,
};
use crate::{Call, SideEffects, Via, http_client, root_cause};

const PURPOSE: &str = "sso";
const MINUTES_TO_FINISH: i64 = 10;

/// A sign-in in progress, kept under the hash of its state and binding.
#[derive(Serialize, Deserialize)]
struct Flow {
    provider: Id,
    redirect_uri: String,
    nonce: String,
    verifier: String,
    /// Set once the provider has vouched, while a two-factor code is awaited.
    person: Option<Id>,
}

fn failure(provider: &Provider, what: &str, cause: &(dyn std::error::Error + 'static)) -> Error {
    Error::new(
        Code::WrongCredentials,
        format!(
            "Signing in through {} failed: {what} ({}).",
            provider.name,
            root_cause(cause)
        ),
    )
}

async fn send(request: HttpRequest) -> reqwest::Result<HttpResponse> {
    let reply = http_client()
        .timeout(Duration::from_secs(15))
        .build()?
        .execute(request.try_into()?)
        .await?;
    let (status, headers) = (reply.status(), reply.headers().clone());
    let mut response = HttpResponse::new(reply.bytes().await?.to_vec());
    (*response.status_mut(), *response.headers_mut()) = (status, headers);
    Ok(response)
}

/// Fetched for each sign-in, so a rotated key is known at once.
async fn discover(provider: &Provider) -> Result<CoreProviderMetadata> {
    let issuer = IssuerUrl::new(provider.issuer.to_string())
        .map_err(|cause| failure(provider, "its issuer is not a URL", &cause))?;
    let found = CoreProviderMetadata::discover_async(issuer, &send).await;
    found.map_err(|cause| Error {
        code: Code::DependencyFailed,
        ..failure(provider, "its configuration could not be read", &cause)
    })
}

#[derive(Deserialize, JsonSchema)]
pub struct Start {
    provider: String,
    /// For a desktop app: the port on 127.0.0.1 where it waits for the browser to come back.
    loopback_port: Option<u16>,
}

#[derive(Serialize, JsonSchema)]
pub struct Started {
    /// Send the browser here.
    url: String,
    /// Keep this, and give it to "sso finish". It ties the answer to whoever asked.
    binding: String,
}

pub async fn start(call: Call, input: Start) -> Result<Started> {
    let provider = call
        .directory()
        .providers
        .find(&input.provider)
        .ok_or_else(|| Error::not_found("The provider", &input.provider))?;
    let throttle = Throttle::for_requests(&call, PURPOSE, 500);
    let mut connection = call.engine.store.connect().await?;
    throttle.check(&mut connection).await?;
    throttle.count(&mut connection).await?;
    drop(connection);
    // Against a server the provider knows only the server's callback, which passes the answer on to
    // the app's port.
    let redirect_uri = match (
        &call.request.source,
        input.loopback_port,
        &call.directory().settings().public_url,
    ) {
        (None, Some(port), _) => format!("http://127.0.0.1:{port}{CALLBACK_PATH}"),
        (_, _, Some(public_url)) => format!("{public_url}{CALLBACK_PATH}"),
        _ => {
            return Err(Error::refused(
                "SSO needs the install's public URL. A superadmin sets it under Settings.",
            ));
        }
    };
    let state = format!(
        "{}{}",
        random_token()?,
        input
            .loopback_port
            .map(|port| format!(".{port}"))
            .unwrap_or_default()
    );
    let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
    let client = CoreClient::from_provider_metadata(
        discover(provider).await?,
        ClientId::new(provider.client_id.to_string()),
        None,
    )
    .set_redirect_uri(RedirectUrl::new(redirect_uri.clone()).map_err(Error::internal)?);
    let scopes = ["email", "profile"]
        .into_iter()
        .chain(provider.scopes.iter().map(|scope| scope.as_str()))
        .map(|scope| Scope::new(scope.to_owned()));
    let token = CsrfToken::new(state.clone());
    let (url, _, nonce) = client
        .authorize_url(
            CoreAuthenticationFlow::AuthorizationCode,
            || token,
            Nonce::new_random,
        )
        .add_scopes(scopes)
        .set_pkce_challenge(challenge)
        .url();
    if !matches!(url.scheme(), "https" | "http") {
        return Err(Error::refused(format!(
            "{} names a sign-in page that is not a web address.",
            provider.name
        )));
    }
    let binding = random_token()?;
    let flow = Flow {
        provider: provider.id,
        redirect_uri,
        nonce: nonce.secret().clone(),
        verifier: verifier.into_secret(),
        person: None,
    };
    keep(&call, digest(&[&state, &binding]), &flow).await?;
    Ok(Started {
        url: url.into(),
        binding,
    })
}

async fn keep(call: &Call, hash: String, flow: &Flow) -> Result<()> {
    let ticket = Ticket {
        hash,
        purpose: PURPOSE.to_owned(),
        person_id: None,
        payload: serde_json::to_string(flow)?,
        expires_at: call.now.plus_seconds(60 * MINUTES_TO_FINISH),
    };
    call.engine.store.connect().await?.add_ticket(ticket).await
}

#[derive(Deserialize, JsonSchema)]
pub struct Finish {
    /// As the provider sent it back.
    state: String,
    /// As the provider sent it back.
    code: Secret,
    binding: Secret,
    /// After `totp_required`, send the same again with a code from the authenticator app.
    totp: Option<String>,
    #[serde(default)]
    remember: bool,
}

pub async fn finish(mut call: Call, input: Finish) -> Result<SignedIn> {
    call.request.via = Via::Sso;
    let stale = || {
        Error::new(
            Code::WrongCredentials,
            "This sign-in was not started here, or took too long. Start again.",
        )
    };
    let hash = digest(&[&input.state, input.binding.expose()]);
    let mut connection = call.engine.store.connect().await?;
    let ticket = connection
        .ticket(&hash, call.now)
        .await?
        .filter(|ticket| ticket.purpose == PURPOSE)
        .ok_or_else(stale)?;
    connection
        .use_ticket(&hash)
        .await?
        .then_some(())
        .ok_or_else(stale)?;
    drop(connection);
    let mut flow: Flow = serde_json::from_str(&ticket.payload)?;
    let provider = call
        .directory()
        .providers
        .get(flow.provider)
        .ok_or_else(stale)?;
    let id = match flow.person {
        Some(id) => id,
        None => admit(&call, provider, &flow, &input.code).await?,
    };
    let state = call.engine.state().await?;
    let person = state.directory.person(id).ok_or_else(stale)?;
    let call = Call {
        state: state.clone(),
        ..call.clone()
    };
    let throttle =
        Throttle::for_sign_in(&call, &mut call.engine.store.connect().await?, "", Some(id)).await?;
    let outcome = complete(
        &call,
        person,
        &throttle,
        &provider.name,
        input.totp.as_deref(),
        input.remember,
    )
    .await;
    if outcome
        .as_ref()
        .is_err_and(|error| error.field.as_deref() == Some("totp"))
    {
        flow.person = Some(id);
        keep(&call, hash, &flow).await?;
    }
    outcome
}

/// Asks the provider who this is, and brings their account up to date.
async fn admit(call: &Call, provider: &Provider, flow: &Flow, code: &Secret) -> Result<Id> {
    let admitted = async {
        let claims = exchange(call, provider, flow, code).await?;
        let mut id = Id::default();
        let system = call.as_system(Some(provider.org_id));
        let mut change = system.open_change().await?;
        // Only someone who joins another organisation has their credentials judged.
        let joining = claims
            .account(&change.state.directory, provider)
            .filter(|account| {
                change
                    .state
                    .directory
                    .tenant(provider.org_id)
                    .is_some_and(|tenant| tenant.membership(*account).is_none())
            });
        let provenance = change.provenance(joining).await?;
        let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
            id = sso::sign_in(
                draft,
                provider,
                &claims,
                &provenance,
                &call.engine.options.admin_emails,
            )?;
            let person = draft.person(id)?;
            if let Some(identity) = draft
                .directory()
                .identity(&provider.issuer, &claims.subject)
                && claims.vouch_for(&person)
            {
                prove_identity(side_effects, identity.id, &person);
            }
            Ok(())
        };
        change.finish(plan).await?;
        Result::<Id>::Ok(id)
    };
    let outcome = admitted.await;
    if outcome.is_err() {
        call.engine
            .store
            .connect()
            .await?
            .log(call.activity(
                activity::FAILED_SIGN_IN,
                None,
                &format!("{} did not vouch for it", provider.name),
            )?)
            .await?;
    }
    outcome
}

async fn exchange(call: &Call, provider: &Provider, flow: &Flow, code: &Secret) -> Result<Claims> {
    let metadata = discover(provider).await?;
    let userinfo_url = metadata.userinfo_endpoint().map(|url| url.url().clone());
    let only_post = metadata
        .token_endpoint_auth_methods_supported()
        .is_some_and(|methods| !methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
    let client_secret = call
        .engine
        .sealed_secret(provider.id, secret::PROVIDER)
        .await?
        .map(|secret| ClientSecret::new(secret.expose().to_owned()));
    let client = CoreClient::from_provider_metadata(
        metadata,
        ClientId::new(provider.client_id.to_string()),
        client_secret,
    )
    .set_auth_type(if only_post {
        openidconnect::AuthType::RequestBody
    } else {
        openidconnect::AuthType::BasicAuth
    })
    .set_redirect_uri(RedirectUrl::new(flow.redirect_uri.clone()).map_err(Error::internal)?);
    let request = client
        .exchange_code(AuthorizationCode::new(code.expose().to_owned()))
        .map_err(|cause| failure(provider, "it has no token endpoint", &cause))?;
    let tokens = request
        .set_pkce_verifier(PkceCodeVerifier::new(flow.verifier.clone()))
        .request_async(&send)
        .await;
    let tokens = tokens.map_err(|cause| failure(provider, "it did not accept the code", &cause))?;
    let missing = |what: &str| {
        Error::new(
            Code::WrongCredentials,
            format!("Signing in through {} failed: {what}.", provider.name),
        )
    };
    let id_token = tokens
        .id_token()
        .ok_or_else(|| missing("it sent no ID token"))?;
    let verified = id_token.claims(&client.id_token_verifier(), &Nonce::new(flow.nonce.clone()));
    let subject = verified
        .map_err(|cause| failure(provider, "its ID token is not valid", &cause))?
        .subject()
        .to_string();

    // The token is verified, so its payload can be read again as plain JSON, for claims of any
    // name.
    let payload = id_token
        .to_string()
        .split('.')
        .nth(1)
        .and_then(|payload| URL_SAFE_NO_PAD.decode(payload).ok())
        .unwrap_or_default();
    let mut sources: Vec<Map<String, Value>> = vec![serde_json::from_slice(&payload)?];
    let lacks = |name: &str| !sources[0].contains_key(name);
    if let Some(url) = userinfo_url.filter(|_| {
        lacks("email")
            || lacks("name")
            || (!provider.mappings.is_empty() && lacks(&provider.groups_claim))
    }) {
        // Going on without it would read as "in no groups", and take their roles away.
        let asked = async {
            http_client()
                .timeout(Duration::from_secs(15))
                .build()?
                .get(url)
                .bearer_auth(tokens.access_token().secret())
                .send()
                .await?
                .error_for_status()?
                .json()
                .await
        };
        let userinfo: Map<String, Value> = asked.await.map_err(|cause: reqwest::Error| {
            failure(provider, "its userinfo could not be read", &cause)
        })?;
        if userinfo.get("sub").and_then(Value::as_str) != Some(&subject) {
            return Err(missing("its userinfo is about someone else"));
        }
        sources.push(userinfo);
    }
    Ok(read_claims(subject, &sources, &provider.groups_claim))
}

fn read_claims(subject: String, sources: &[Map<String, Value>], groups_claim: &str) -> Claims {
    let claim = |name: &str| {
        let nested = |source: &Map<String, Value>| {
            name.split_once('.').and_then(|(first, rest)| {
                rest.split('.')
                    .try_fold(source.get(first)?, |value, step| value.get(step))
                    .cloned()
            })
        };
        sources
            .iter()
            .find_map(|source| source.get(name).cloned().or_else(|| nested(source)))
    };
    let text = |name: &str| claim(name).and_then(|value| value.as_str().map(str::to_owned));
    let email = text("email");
    // The flag counts only beside the address that it is about. Microsoft's word for it is
    // xms_edov.
    let vouches = |source: &Map<String, Value>| {
        source.get("email").and_then(Value::as_str) == email.as_deref()
            && ["email_verified", "xms_edov"]
                .iter()
                .filter_map(|flag| source.get(*flag))
                .any(|flag| flag == true || flag == "true")
    };
    let groups = match claim(groups_claim) {
        Some(Value::Array(groups)) => groups
            .iter()
            .filter_map(Value::as_str)
            .map(str::to_owned)
            .collect(),
        Some(Value::String(group)) => vec![group],
        _ => Vec::new(),
    };
    Claims {
        subject,
        email_verified: email.is_some() && sources.iter().any(vouches),
        name: text("name"),
        email,
        groups,
    }
}
