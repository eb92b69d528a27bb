//! Signing in with a password, and the last steps of a sign-in, which SSO shares.

use jsonwebtoken::{Algorithm, EncodingKey, Header};
use rolebook_directory::{
    Code, Directory, Error, Id, Result, Secret, SignInId, Time,
    records::{Person, Status},
};
use rolebook_store::{Connection, SignIn, digest, random};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    passwords::{check_password, wrong_credentials},
    throttle::Throttle,
    totp,
};
use crate::{Call, request::activity};

const HOURS_SIGNED_IN: i64 = 12;
const DAYS_REMEMBERED: i64 = 30;
const MAX_DEVICE_CHARS: usize = 200;

#[derive(Deserialize, JsonSchema)]
pub struct Login {
    /// An e-mail address or username.
    login: String,
    password: Secret,
    /// A code from the authenticator app, or a recovery code.
    totp: Option<String>,
    /// Stay signed in for 30 days instead of 12 hours.
    #[serde(default)]
    remember: bool,
}

#[derive(Serialize, JsonSchema)]
pub struct SignedIn {
    token: String,
    expires_at: Time,
}

/// A JWT that names the person and the sign-in. Rolebook knows a token by its stored hash, not by
/// its signature, so each is signed with a key that is then thrown away: there is no signing key to
/// steal or to lose.
fn mint(person: Id, sign_in: SignInId, now: Time, expires_at: Time) -> Result<String> {
    #[derive(Serialize)]
    struct Claims {
        sub: Id,
        sid: SignInId,
        iat: i64,
        exp: i64,
    }

    let claims = Claims {
        sub: person,
        sid: sign_in,
        iat: now.millis() / 1000,
        exp: expires_at.millis() / 1000,
    };
    let key = EncodingKey::from_secret(&random::<32>()?).map_err(Error::internal)?;
    jsonwebtoken::encode(&Header::new(Algorithm::HS256), &claims, &key).map_err(Error::internal)
}

fn not_active(directory: &Directory, person: Id, now: Time) -> Error {
    let status = directory
        .tenants_of(person)
        .map(|tenant| directory.subject(tenant, person).status(now))
        .min()
        .unwrap_or(Status::Inactive);
    for tenant in directory.tenants_of(person) {
        let member = directory.subject(tenant, person);
        if let Some(start) = member.starts_at(now)
            && member.status(start) == Status::Active
        {
            let message = format!("Your account opens on {}.", tenant.zone.readable(start));
            let error = Error::new(Code::NotActive, message).with("starts_at", start);
            return error.with("account_status", status);
        }
    }
    let message = match status {
        Status::Pending => "Your account is waiting for an admin to activate it.".to_owned(),
        status => format!("This account is {}. Ask an admin.", status.word()),
    };
    Error::new(Code::NotActive, message).with("account_status", status)
}

pub async fn login(call: Call, input: Login) -> Result<SignedIn> {
    let person = call
        .directory()
        .with_login(&input.login)
        .filter(|person| person.deleted_at.is_none());
    let id = person.map(|person| person.id);
    let throttle = check_password(&call, &input.login, id, &input.password).await?;
    let person = person.ok_or_else(wrong_credentials)?;
    let attempt = Attempt {
        person,
        throttle,
        method: "a password",
        totp: input.totp.as_deref(),
        remember: input.remember,
    };
    complete(&call, &attempt).await
}

/// A sign-in whose first factor has been accepted.
pub(super) struct Attempt<'a> {
    /// As they were when the first factor was checked.
    pub person: &'a Person,
    pub throttle: Throttle,
    /// The first factor, as the log names it.
    pub method: &'a str,
    pub totp: Option<&'a str>,
    pub remember: bool,
}

struct Refusal {
    /// For the log.
    reason: &'static str,
    /// For the caller.
    error: Error,
}

/// After the first factor: checks the status and the second factor, and opens the sign-in.
pub(super) async fn complete(call: &Call, attempt: &Attempt<'_>) -> Result<SignedIn> {
    let engine = &call.engine;
    // Under the write lock, so that a suspension or a new password cannot slip between the check
    // and the sign-in.
    let _writing = engine.writing.lock().await;
    let mut transaction = engine.store.write().await?;
    let state = {
        let _replacing = engine.replacing.lock().await;
        engine.catch_up(&mut transaction).await?
    };
    if let Some(refusal) = find_refusal(call, &mut transaction, &state.directory, attempt).await? {
        if refusal.error.code == Code::WrongCredentials {
            attempt.throttle.count(&mut transaction).await?;
        }
        let person = Some(attempt.person.id);
        let failed = call.activity(activity::FAILED_SIGN_IN, person, refusal.reason)?;
        transaction.log(failed).await?;
        transaction.finish().await?;
        return Err(refusal.error);
    }
    let signed_in = open_sign_in(call, &mut transaction, attempt).await?;
    transaction.finish().await?;
    Ok(signed_in)
}

/// A refusal is logged. An error, such as asking for the second factor, is not.
async fn find_refusal(
    call: &Call,
    transaction: &mut Connection,
    directory: &Directory,
    attempt: &Attempt<'_>,
) -> Result<Option<Refusal>> {
    let person = directory
        .person(attempt.person.id)
        .ok_or_else(wrong_credentials)?;
    if person.password_set_at != attempt.person.password_set_at {
        return Err(wrong_credentials());
    }
    if !directory.may_sign_in(person.id, call.now) {
        return Ok(Some(Refusal {
            reason: "the account is not active",
            error: not_active(directory, person.id, call.now),
        }));
    }
    if person.two_factor_since.is_none() {
        return Ok(None);
    }
    let code = attempt.totp.unwrap_or_default();
    if code.trim().is_empty() {
        let message = "Enter the code from your authenticator app.";
        return Err(Error::new(Code::TotpRequired, message).at("totp"));
    }
    attempt.throttle.check(transaction).await?;
    if totp::use_code(&call.engine, transaction, person.id, code, call.now).await? {
        return Ok(None);
    }
    Ok(Some(Refusal {
        reason: "wrong two-factor code",
        error: totp::wrong_code(Code::WrongCredentials, "totp"),
    }))
}

async fn open_sign_in(
    call: &Call,
    transaction: &mut Connection,
    attempt: &Attempt<'_>,
) -> Result<SignedIn> {
    let id = call.engine.new_id()?;
    let person_id = attempt.person.id;
    let now = call.now;
    let expires_at = if attempt.remember {
        now.plus_days(DAYS_REMEMBERED)
    } else {
        now.plus_seconds(HOURS_SIGNED_IN * 3600)
    };
    let token = mint(person_id, id, now, expires_at)?;
    let sign_in = SignIn {
        id,
        person_id,
        token_hash: digest(&[&token]),
        device: printable_device(&call.request.device),
        source: call.source().to_owned(),
        created_at: now,
        last_used_at: now,
        expires_at,
    };
    transaction.add_sign_in(sign_in).await?;
    transaction.write_uses(&[(person_id, now)]).await?;
    let signed_in = call.activity(activity::SIGN_IN, Some(person_id), attempt.method)?;
    transaction.log(signed_in).await?;
    attempt.throttle.forgive(transaction).await?;
    Ok(SignedIn { token, expires_at })
}

fn printable_device(device: &str) -> String {
    let printable = device.chars().filter(|c| !c.is_control());
    printable.take(MAX_DEVICE_CHARS).collect()
}
