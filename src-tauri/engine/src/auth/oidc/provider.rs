//! The requests to an OpenID Connect provider.

use std::time::Duration;

use base64::{Engine as _, engine::general_purpose::URL_SAFE_NO_PAD};
use openidconnect::{
    AuthorizationCode, ClientId, ClientSecret, HttpRequest, HttpResponse, IssuerUrl, Nonce,
    OAuth2TokenResponse, PkceCodeVerifier, RedirectUrl, TokenResponse,
    core::{CoreClient, CoreClientAuthMethod, CoreProviderMetadata},
};
use rolebook_directory::{Code, Error, Id, Result, Secret, records::Provider};
use rolebook_operations::reconcile::sso::Claims;
use rolebook_store::secret;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::claims::read_claims;
use crate::{Call, http_client, root_cause};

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
pub(super) async fn discover(provider: &Provider) -> Result<CoreProviderMetadata> {
    let issuer = IssuerUrl::new(provider.issuer.to_string())
        .map_err(|cause| failure(provider, "its issuer is not a URL", &cause))?;
    let found = CoreProviderMetadata::discover_async(issuer, &send).await;
    found.map_err(|cause| Error {
        code: Code::DependencyFailed,
        ..failure(provider, "its configuration could not be read", &cause)
    })
}

pub(super) async fn exchange(
    call: &Call,
    provider: &Provider,
    flow: &Flow,
    code: &Secret,
) -> Result<Claims> {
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
