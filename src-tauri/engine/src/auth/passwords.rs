//! Judging a new password, and checking an existing one.

use rolebook_directory::{Code, Error, Id, Result, Secret};
use rolebook_store::secret;
use schemars::JsonSchema;
use serde::Deserialize;

use super::throttle::Throttle;
use crate::{
    Call, Credential,
    request::{
        activity,
        password::{Strength, strength},
    },
};

/// Someone without a password proves that it is they by having signed in this recently.
const FRESH_SECONDS: i64 = 600;

#[derive(Deserialize, JsonSchema)]
pub struct JudgePassword {
    password: Secret,
    /// The person's name, address and the like, which a password should not be made of.
    #[serde(default)]
    personal: Vec<String>,
}

impl JudgePassword {
    pub fn judge(&self) -> Strength {
        let personal: Vec<&str> = self
            .personal
            .iter()
            .map(String::as_str)
            .filter(|text| text.len() < 256)
            .collect();
        strength(&self.password, &personal)
    }
}

pub async fn judge_password(call: Call, input: JudgePassword) -> Result<Strength> {
    call.engine
        .hasher
        .turn()
        .await?
        .run(move || input.judge())
        .await
}

pub(super) fn wrong_credentials() -> Error {
    Error::new(
        Code::WrongCredentials,
        "That e-mail, username or password is not right.",
    )
    .at("password")
}

/// Checks a password, counting and logging a failure. `login` is what was typed for the account.
pub(super) async fn check_password(
    call: &Call,
    login: &str,
    person: Option<Id>,
    password: &Secret,
) -> Result<Throttle> {
    let store = &call.engine.store;
    let throttle = Throttle::for_sign_in(call, &mut store.connect().await?, login, person).await?;
    throttle.check(&mut store.connect().await?).await?;
    // Checked again with the turn in hand, or a burst would all pass before its first failure was
    // counted.
    let turn = call.engine.hasher.turn().await?;
    throttle.check(&mut store.connect().await?).await?;
    let hash = store
        .connect()
        .await?
        .secret(person.unwrap_or_default(), secret::PASSWORD)
        .await?;
    if turn.verify(password, hash).await? {
        return Ok(throttle);
    }
    let mut connection = store.connect().await?;
    throttle.count(&mut connection).await?;
    connection
        .log(call.activity(activity::FAILED_SIGN_IN, person, "wrong password")?)
        .await?;
    Err(wrong_credentials())
}

/// Asks for the password again before a change that an unattended screen should not allow.
pub(crate) async fn confirm_identity(call: &Call, password: Option<&Secret>) -> Result<()> {
    let person = call.cx().signed_in_person()?;
    let field = |error: Error| error.at("current_password");
    match password {
        Some(password) if person.password_set_at.is_some() => {
            let wrong = |error: Error| {
                if error.code == Code::WrongCredentials {
                    Error::invalid("", "That is not your current password.")
                } else {
                    error
                }
            };
            check_password(call, "", Some(person.id), password)
                .await
                .map(drop)
                .map_err(wrong)
                .map_err(field)
        }
        _ if matches!(call.request.credential, Credential::Local(_)) => Ok(()),
        _ if person.password_set_at.is_some() => {
            Err(field(Error::invalid("", "Enter your current password.")))
        }
        _ => {
            let sign_ins = call
                .engine
                .store
                .connect()
                .await?
                .sign_ins(person.id, call.now)
                .await?;
            let fresh = sign_ins.iter().any(|it| {
                Some(it.id) == call.sign_in && call.now < it.created_at.plus_seconds(FRESH_SECONDS)
            });
            fresh.then_some(()).ok_or_else(|| {
                Error::refused("Sign out and in again first, to confirm that it is you.")
            })
        }
    }
}
