//! Signing in through an OpenID Connect provider: the code flow, with PKCE, state and nonce.

mod claims;
mod provider;

use openidconnect::{
    ClientId, CsrfToken, Nonce, PkceCodeChallenge, RedirectUrl, Scope,
    core::{CoreAuthenticationFlow, CoreClient},
};
use rolebook_directory::{Code, Directory, Draft, Error, Id, Result, Secret, records::Provider};
use rolebook_operations::reconcile::{
    sso,
    sso::{CALLBACK_PATH, Claims},
};
use rolebook_store::{Ticket, digest};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use self::provider::{Flow, discover, exchange};
use super::{
    provenance::prove_identity,
    sign_in::{Attempt, SignedIn, complete},
    throttle::Throttle,
    tokens::random_token,
};
use crate::{Call, SideEffects, Via, request::activity};

const PURPOSE: &str = "sso";
const MINUTES_TO_FINISH: i64 = 10;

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
    let Some(provider) = call.directory().providers.find(&input.provider) else {
        return Err(Error::not_found("The provider", &input.provider));
    };
    let throttle = Throttle::for_requests(&call, PURPOSE, 500);
    let mut connection = call.engine.store.connect().await?;
    throttle.check(&mut connection).await?;
    throttle.count(&mut connection).await?;
    drop(connection);
    let redirect_uri = redirect_uri(&call, input.loopback_port)?;
    let state = match input.loopback_port {
        Some(port) => format!("{}.{port}", random_token()?),
        None => random_token()?,
    };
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
    keep_flow(&call, digest(&[&state, &binding]), &flow).await?;
    Ok(Started {
        url: url.into(),
        binding,
    })
}

/// Against a server the provider knows only the server's callback, which passes the answer on to
/// the app's port. It finds that port at the end of the state.
fn redirect_uri(call: &Call, loopback_port: Option<u16>) -> Result<String> {
    if call.request.source.is_none()
        && let Some(port) = loopback_port
    {
        return Ok(format!("http://127.0.0.1:{port}{CALLBACK_PATH}"));
    }
    let settings = call.directory().settings();
    let Some(public_url) = &settings.public_url else {
        return Err(Error::refused(
            "SSO needs the install's public URL. A superadmin sets it under Settings.",
        ));
    };
    Ok(format!("{public_url}{CALLBACK_PATH}"))
}

async fn keep_flow(call: &Call, hash: String, flow: &Flow) -> Result<()> {
    let ticket = Ticket {
        hash,
        purpose: PURPOSE.to_owned(),
        person_id: None,
        payload: serde_json::to_string(flow)?,
        expires_at: call.now.plus_seconds(60 * MINUTES_TO_FINISH),
    };
    call.engine.store.connect().await?.add_ticket(ticket).await
}

/// Uses the flow up, so that an answer cannot be replayed.
async fn take_flow(call: &Call, hash: &str) -> Result<Flow> {
    let mut connection = call.engine.store.connect().await?;
    let ticket = connection.ticket(hash, call.now).await?.ok_or_else(stale)?;
    if ticket.purpose != PURPOSE || !connection.use_ticket(hash).await? {
        return Err(stale());
    }
    Ok(serde_json::from_str(&ticket.payload)?)
}

fn stale() -> Error {
    Error::new(
        Code::WrongCredentials,
        "This sign-in was not started here, or took too long. Start again.",
    )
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
    let hash = digest(&[&input.state, input.binding.expose()]);
    let mut flow = take_flow(&call, &hash).await?;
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
    let attempt = Attempt {
        person,
        throttle,
        method: &provider.name,
        totp: input.totp.as_deref(),
        remember: input.remember,
    };
    let outcome = complete(&call, &attempt).await;
    // The provider's code is spent, so the flow is kept for another try at the second factor.
    if let Err(error) = &outcome
        && error.field.as_deref() == Some("totp")
    {
        flow.person = Some(id);
        keep_flow(&call, hash, &flow).await?;
    }
    outcome
}

/// Asks the provider who this is, and brings their account up to date.
async fn admit(call: &Call, provider: &Provider, flow: &Flow, code: &Secret) -> Result<Id> {
    let outcome = match exchange(call, provider, flow, code).await {
        Ok(claims) => update_account(call, provider, &claims).await,
        Err(error) => Err(error),
    };
    if outcome.is_err() {
        let mut connection = call.engine.store.connect().await?;
        let reason = format!("{} did not vouch for it", provider.name);
        let failed = call.activity(activity::FAILED_SIGN_IN, None, &reason)?;
        connection.log(failed).await?;
    }
    outcome
}

async fn update_account(call: &Call, provider: &Provider, claims: &Claims) -> Result<Id> {
    let system = call.as_system(Some(provider.org_id));
    let mut change = system.open_change().await?;
    // Only someone who joins another organisation has their credentials judged.
    let joining = joining_account(&change.state.directory, provider, claims);
    let provenance = change.provenance(joining).await?;
    let admin_emails = &call.engine.options.admin_emails;
    let mut admitted = Ok(Id::default());
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        admitted = sso::sign_in(draft, provider, claims, &provenance, admin_emails)?;
        let Ok(id) = admitted else { return Ok(()) };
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
    admitted
}

/// The account that the claims are about, if it is not yet in the provider's organisation.
fn joining_account(directory: &Directory, provider: &Provider, claims: &Claims) -> Option<Id> {
    let account = claims.account(directory, provider)?;
    let tenant = directory.tenant(provider.org_id)?;
    tenant.membership(account).is_none().then_some(account)
}
