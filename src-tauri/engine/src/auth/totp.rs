//! Two-factor sign-in: TOTP (RFC 6238) and single-use recovery codes.

use base64::{Engine as _, engine::general_purpose::STANDARD};
use qrcode::{QrCode, render::svg};
use rolebook_directory::{Code, Error, Id, Result, Secret, Time};
use rolebook_operations::{Nothing, people::account};
use rolebook_store::{Connection, random, secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use totp_rs::Builder;

use super::{
    passwords::confirm_identity,
    tokens::{code_hash, readable_code},
};
use crate::{Call, Changed, Engine, SideEffects};

const STEP_SECONDS: u64 = 30;
const RECOVERY_CODES: usize = 10;

/// The six-digit code for a base32 secret at a time.
pub fn code_at(base32: &str, at: Time) -> Result<String> {
    let key = totp_rs::Secret::try_from_base32(base32)
        .map_err(|_| Error::internal("a two-factor secret is not base32"))?;
    Ok(Builder::new()
        .with_secret(key)
        .build_noncompliant()
        .generate((at.millis() / 1000) as u64)
        .to_string())
}

/// The time step that a code belongs to: the current one or, for clocks that are a little off, one
/// beside it.
fn step_of(base32: &Secret, typed: &str, now: Time) -> Result<Option<u64>> {
    for offset in [0, -1, 1] {
        let at = now.plus_seconds(offset * STEP_SECONDS as i64);
        // Hashes are compared, so that the time taken says nothing of the code.
        if code_hash(&code_at(base32.expose(), at)?) == code_hash(typed) {
            return Ok(Some(at.millis() as u64 / 1000 / STEP_SECONDS));
        }
    }
    Ok(None)
}

pub(super) fn wrong_code(code: Code, field: &str) -> Error {
    Error::new(
        code,
        "That code is not right, or was used already. Wait for the next one.",
    )
    .at(field)
}

/// Accepts a code once. Call it inside the write transaction.
pub(super) async fn use_code(
    engine: &Engine,
    transaction: &mut Connection,
    person: Id,
    typed: &str,
    now: Time,
) -> Result<bool> {
    if use_recovery_code(transaction, person, typed).await? {
        return Ok(true);
    }
    let Some(sealed) = transaction.secret(person, secret::TOTP).await? else {
        return Ok(false);
    };
    let last_step = transaction.secret(person, secret::TOTP_LAST_STEP).await?;
    let last_step = last_step.and_then(|step| step.parse::<u64>().ok());
    let key = engine.key.open(person, &sealed)?;
    let Some(step) = step_of(&key, typed, now)? else {
        return Ok(false);
    };
    if Some(step) <= last_step {
        return Ok(false);
    }
    transaction
        .set_secret(person, secret::TOTP_LAST_STEP, Some(&step.to_string()))
        .await?;
    Ok(true)
}

/// The unused recovery codes are stored as their hashes, joined by spaces.
async fn use_recovery_code(transaction: &mut Connection, person: Id, typed: &str) -> Result<bool> {
    let Some(stored) = transaction.secret(person, secret::TOTP_RECOVERY).await? else {
        return Ok(false);
    };
    let typed_hash = code_hash(typed);
    let mut hashes: Vec<&str> = stored.split(' ').collect();
    if !hashes.contains(&typed_hash.as_str()) {
        return Ok(false);
    }
    hashes.retain(|hash| *hash != typed_hash);
    transaction
        .set_secret(person, secret::TOTP_RECOVERY, Some(&hashes.join(" ")))
        .await?;
    Ok(true)
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Confirmed {
    /// Needed by those who have a password.
    pub current_password: Option<Secret>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Enrolment {
    /// For typing into an authenticator app.
    secret: String,
    /// The otpauth URL.
    link: String,
    /// The same as a QR code: an SVG image as a `data:` URL.
    qr_code: String,
}

/// With two-factor on, this begins a move to another authenticator. The old one works until the new
/// one is enabled.
pub(crate) async fn set_up(call: Call, input: Confirmed) -> Result<Enrolment> {
    let person = call.cx().signed_in_person()?;
    confirm_identity(&call, input.current_password.as_ref()).await?;
    let key = totp_rs::Secret::new_stack(random()?);
    let base32 = key.to_base32();
    let account = person
        .email
        .as_deref()
        .or(person.username.as_deref())
        .unwrap_or_default();
    let link = Builder::new()
        .with_secret(key)
        .with_issuer(Some("Rolebook"))
        .with_account_name(account)
        .build_noncompliant()
        .to_url()
        .map_err(Error::internal)?;
    let picture = QrCode::new(&link)
        .map_err(Error::internal)?
        .render::<svg::Color>()
        .min_dimensions(200, 200)
        .build();
    if !call.request.dry_run {
        let sealed = call.engine.key.seal(person.id, &base32)?;
        call.engine
            .store
            .connect()
            .await?
            .set_secret(person.id, secret::TOTP_PENDING, Some(&sealed))
            .await?;
    }
    Ok(Enrolment {
        secret: base32,
        link,
        qr_code: format!("data:image/svg+xml;base64,{}", STANDARD.encode(picture)),
    })
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Enable {
    /// The code that the authenticator app shows now.
    code: String,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct RecoveryCodes {
    /// Shown once. Each signs in once in place of a code from the app.
    recovery_codes: Option<Vec<String>>,
}

fn new_recovery_codes(
    call: &Call,
    person: Id,
    side_effects: &mut SideEffects,
) -> Result<RecoveryCodes> {
    let mut codes = Vec::new();
    let mut hashes = Vec::new();
    for _ in 0..RECOVERY_CODES {
        let code = readable_code(3)?;
        hashes.push(code_hash(&code));
        codes.push(code);
    }
    side_effects
        .secrets
        .push((person, secret::TOTP_RECOVERY, Some(hashes.join(" "))));
    Ok(RecoveryCodes {
        recovery_codes: (!call.request.dry_run).then_some(codes),
    })
}

pub(crate) async fn enable(call: Call, input: Enable) -> Result<Changed<RecoveryCodes>> {
    let person = call.cx().signed_in_person()?.id;
    let pending = call.engine.sealed_secret(person, secret::TOTP_PENDING);
    let Some(key) = pending.await? else {
        return Err(Error::conflict("Start the two-factor set-up first."));
    };
    let Some(step) = step_of(&key, &input.code, call.now)? else {
        return Err(wrong_code(Code::Invalid, "code"));
    };
    call.change(|draft, side_effects| {
        account::stamp_two_factor(draft, true)?;
        let sealed = call.engine.key.seal(person, key.expose())?;
        side_effects.secrets.extend([
            (person, secret::TOTP, Some(sealed)),
            (person, secret::TOTP_PENDING, None),
            (person, secret::TOTP_LAST_STEP, Some(step.to_string())),
        ]);
        new_recovery_codes(&call, person, side_effects)
    })
    .await
}

pub(crate) async fn disable(call: Call, input: Confirmed) -> Result<Changed<Nothing>> {
    confirm_identity(&call, input.current_password.as_ref()).await?;
    call.change(|draft, _| {
        account::stamp_two_factor(draft, false)?;
        Ok(Nothing {})
    })
    .await
}

pub(crate) async fn replace_recovery_codes(
    call: Call,
    input: Confirmed,
) -> Result<Changed<RecoveryCodes>> {
    confirm_identity(&call, input.current_password.as_ref()).await?;
    call.change(|draft, side_effects| {
        let person = account::own(draft)?;
        if person.two_factor_since.is_none() {
            return Err(Error::conflict("Two-factor sign-in is off."));
        }
        new_recovery_codes(&call, person.id, side_effects)
    })
    .await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_match_the_sha1_vectors_of_rfc_6238() {
        let secret = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";
        let vectors = [
            (59, "94287082"),
            (1111111109, "07081804"),
            (1111111111, "14050471"),
            (1234567890, "89005924"),
            (2000000000, "69279037"),
            (20000000000, "65353130"),
        ];
        for (seconds, eight_digits) in vectors {
            assert_eq!(
                code_at(secret, Time::from_millis(seconds * 1000)).unwrap(),
                eight_digits[2..]
            );
        }
    }
}
