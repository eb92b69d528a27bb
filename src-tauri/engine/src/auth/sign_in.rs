//! Signing in with a password, and the last steps of a sign-in, which SSO shares.

use jsonwebtoken::{Algorithm, EncodingKey, Header};
use rolebook_directory::{
    Code, Directory, Error, Id, Result, Secret, Time,
    records::{Person, Status},
};
use rolebook_store::{SignIn, digest, random};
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
fn mint(person: Id, sign_in: Id, now: Time, expires_at: Time) -> Result<String> {
    #[derive(Serialize)]
    struct Claims {
        sub: Id,
        sid: Id,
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
    let throttle = check_password(
        &call,
        &input.login,
        person.map(|person| person.id),
        &input.password,
    )
    .await?;
    let person = person.ok_or_else(wrong_credentials)?;
    complete(
        &call,
        person,
        &throttle,
        "a password",
        input.totp.as_deref(),
        input.remember,
    )
    .await
}

/// After the first factor: checks the status and the second factor, and opens the sign-in.
pub(super) async fn complete(
    call: &Call,
    known: &Person,
    throttle: &Throttle,
    method: &str,
    code: Option<&str>,
    remember: bool,
) -> Result<SignedIn> {
    let engine = &call.engine;
    // Under the write lock, so that a suspension or a new password cannot slip between the check
    // and the sign-in.
    let _writing = engine.writing.lock().await;
    let mut transaction = engine.store.write().await?;
    let state = {
        let _replacing = engine.replacing.lock().await;
        engine.catch_up(&mut transaction).await?
    };
    let person = state
        .directory
        .person(known.id)
        .filter(|now| now.password_set_at == known.password_set_at)
        .ok_or_else(wrong_credentials)?;
    let refusal = match code.filter(|code| !code.trim().is_empty()) {
        _ if !state.directory.may_sign_in(person.id, call.now) => Some((
            "the account is not active",
            not_active(&state.directory, person.id, call.now),
        )),
        _ if person.two_factor_since.is_none() => None,
        None => {
            return Err(Error::new(
                Code::TotpRequired,
                "Enter the code from your authenticator app.",
            )
            .at("totp"));
        }
        Some(code) => {
            throttle.check(&mut transaction).await?;
            let accepted =
                totp::use_code(engine, &mut transaction, person.id, code, call.now).await?;
            (!accepted).then(|| {
                (
                    "wrong two-factor code",
                    totp::wrong_code(Code::WrongCredentials, "totp"),
                )
            })
        }
    };
    if let Some((reason, error)) = refusal {
        if error.code == Code::WrongCredentials {
            throttle.count(&mut transaction).await?;
        }
        transaction
            .log(call.activity(activity::FAILED_SIGN_IN, Some(person.id), reason)?)
            .await?;
        return transaction.finish().await.and(Err(error));
    }
    let (id, now) = (engine.new_id()?, call.now);
    let expires_at = if remember {
        now.plus_days(DAYS_REMEMBERED)
    } else {
        now.plus_seconds(HOURS_SIGNED_IN * 3600)
    };
    let token = mint(person.id, id, now, expires_at)?;
    let (device, source) = (
        call.request
            .device
            .chars()
            .filter(|c| !c.is_control())
            .take(200)
            .collect(),
        call.source().to_owned(),
    );
    transaction
        .add_sign_in(SignIn {
            id,
            person_id: person.id,
            token_hash: digest(&[&token]),
            device,
            source,
            created_at: now,
            last_used_at: now,
            expires_at,
        })
        .await?;
    transaction.write_uses(&[(person.id, now)]).await?;
    transaction
        .log(call.activity(activity::SIGN_IN, Some(person.id), method)?)
        .await?;
    throttle.forgive(&mut transaction).await?;
    transaction.finish().await?;
    Ok(SignedIn { token, expires_at })
}
