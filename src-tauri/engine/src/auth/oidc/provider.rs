//! The requests to an OpenID Connect provider.

use std::time::Duration;

use base64::{Engine as _, engine::general_purpose::URL_SAFE_NO_PAD};
use openidconnect::{
    AuthType, AuthorizationCode, ClientId, ClientSecret, HttpRequest, HttpResponse, IssuerUrl,
    Nonce, OAuth2TokenResponse, PkceCodeVerifier, RedirectUrl, TokenResponse,
    core::{CoreClient, CoreClientAuthMethod, CoreProviderMetadata},
};
use rolebook_directory::{Code, Error, Id, Result, Secret, records::Provider};
use rolebook_operations::reconcile::sso::Claims;
use rolebook_store::secret;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use url::Url;

use super::claims::{ClaimSet, read_claims};
use crate::{Call, http_client, root_cause};

const TIMEOUT: Duration = Duration::from_secs(15);

/// A sign-in in progress, kept under the hash of its state and binding.
#[derive(Serialize, Deserialize)]
pub(super) struct Flow {
    pub provider: Id,
    pub redirect_uri: String,
    pub nonce: String,
    pub verifier: String,
    /// Set once the provider has vouched, while a two-factor code is awaited.
    pub person: Option<Id>,
}

fn failure(provider: &Provider, what: &str) -> Error {
    let message = format!("Signing in through {} failed: {what}.", provider.name);
    Error::new(Code::WrongCredentials, message)
}

fn failed_by(provider: &Provider, what: &str, cause: &(dyn std::error::Error + 'static)) -> Error {
    failure(provider, &format!("{what} ({})", root_cause(cause)))
}

async fn send(request: HttpRequest) -> reqwest::Result<HttpResponse> {
    let client = http_client().timeout(TIMEOUT).build()?;
    let reply = client.execute(request.try_into()?).await?;
    let status = reply.status();
    let headers = reply.headers().clone();
    let mut response = HttpResponse::new(reply.bytes().await?.to_vec());
    *response.status_mut() = status;
    *response.headers_mut() = headers;
    Ok(response)
}

/// Fetched for each sign-in, so a rotated key is known at once.
pub(super) async fn discover(provider: &Provider) -> Result<CoreProviderMetadata> {
    let issuer = IssuerUrl::new(provider.issuer.to_string())
        .map_err(|cause| failed_by(provider, "its issuer is not a URL", &cause))?;
    let found = CoreProviderMetadata::discover_async(issuer, &send).await;
    found.map_err(|cause| Error {
        code: Code::DependencyFailed,
        ..failed_by(provider, "its configuration could not be read", &cause)
    })
}

/// Trades the code for tokens, verifies them, and reads who signed in.
pub(super) async fn exchange(
    call: &Call,
    provider: &Provider,
    flow: &Flow,
    code: &Secret,
) -> Result<Claims> {
    let metadata = discover(provider).await?;
    let userinfo_url = metadata.userinfo_endpoint().map(|url| url.url().clone());
    let auth_type = auth_type(&metadata);
    let client_id = ClientId::new(provider.client_id.to_string());
    let client_secret = call
        .engine
        .sealed_secret(provider.id, secret::PROVIDER)
        .await?
        .map(|secret| ClientSecret::new(secret.expose().to_owned()));
    let redirect_uri = RedirectUrl::new(flow.redirect_uri.clone()).map_err(Error::internal)?;
    let client = CoreClient::from_provider_metadata(metadata, client_id, client_secret)
        .set_auth_type(auth_type)
        .set_redirect_uri(redirect_uri);

    let request = client
        .exchange_code(AuthorizationCode::new(code.expose().to_owned()))
        .map_err(|cause| failed_by(provider, "it has no token endpoint", &cause))?;
    let tokens = request
        .set_pkce_verifier(PkceCodeVerifier::new(flow.verifier.clone()))
        .request_async(&send)
        .await;
    let tokens =
        tokens.map_err(|cause| failed_by(provider, "it did not accept the code", &cause))?;
    let Some(id_token) = tokens.id_token() else {
        return Err(failure(provider, "it sent no ID token"));
    };
    let verified = id_token.claims(&client.id_token_verifier(), &Nonce::new(flow.nonce.clone()));
    let subject = verified
        .map_err(|cause| failed_by(provider, "its ID token is not valid", &cause))?
        .subject()
        .to_string();

    let mut sets = vec![payload_of(&id_token.to_string())?];
    if let Some(url) = userinfo_url
        && needs_userinfo(provider, &sets[0])
    {
        // Going on without it would read as "in no groups", and take their roles away.
        let userinfo = fetch_userinfo(url, tokens.access_token().secret())
            .await
            .map_err(|cause| failed_by(provider, "its userinfo could not be read", &cause))?;
        if userinfo.get("sub").and_then(Value::as_str) != Some(subject.as_str()) {
            return Err(failure(provider, "its userinfo is about someone else"));
        }
        sets.push(userinfo);
    }
    Ok(read_claims(subject, &sets, &provider.groups_claim))
}

/// The client secret goes in a header, unless the provider says that it cannot take that.
fn auth_type(metadata: &CoreProviderMetadata) -> AuthType {
    match metadata.token_endpoint_auth_methods_supported() {
        Some(methods) if !methods.contains(&CoreClientAuthMethod::ClientSecretBasic) => {
            AuthType::RequestBody
        }
        _ => AuthType::BasicAuth,
    }
}

/// Reads a verified token again as plain JSON, for claims of any name.
fn payload_of(id_token: &str) -> Result<ClaimSet> {
    let encoded = id_token.split('.').nth(1).unwrap_or_default();
    // What cannot be decoded is empty, and fails as JSON.
    let payload = URL_SAFE_NO_PAD.decode(encoded).unwrap_or_default();
    Ok(serde_json::from_slice(&payload)?)
}

fn needs_userinfo(provider: &Provider, token: &ClaimSet) -> bool {
    let lacks_groups =
        !provider.mappings.is_empty() && !token.contains_key(provider.groups_claim.as_str());
    !token.contains_key("email") || !token.contains_key("name") || lacks_groups
}

async fn fetch_userinfo(url: Url, access_token: &str) -> reqwest::Result<ClaimSet> {
    let client = http_client().timeout(TIMEOUT).build()?;
    let reply = client.get(url).bearer_auth(access_token).send().await?;
    reply.error_for_status()?.json().await
}
