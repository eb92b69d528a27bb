//! Judging and hashing a new password, and checking an existing one.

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
    let turn = call.engine.hasher.turn().await?;
    turn.run(move || input.judge()).await
}

/// Hashes a new password, which must not be made of the person's own name or logins.
pub(crate) async fn hash_for(call: &Call, person: Id, password: &Secret) -> Result<String> {
    let mut personal: Vec<&str> = Vec::new();
    if let Some(person) = call.directory().person(person) {
        personal.extend(person.email.as_deref());
        personal.extend(person.username.as_deref());
        personal.extend(person.name.as_deref());
    }
    call.engine.hasher.hash(password, &personal).await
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
    let has_password = person.password_set_at.is_some();
    if has_password && let Some(password) = password {
        return check_current_password(call, person.id, password).await;
    }
    if matches!(call.request.credential, Credential::Local(_)) {
        return Ok(());
    }
    if has_password {
        return Err(Error::invalid(
            "current_password",
            "Enter your current password.",
        ));
    }
    require_fresh_sign_in(call, person.id).await
}

async fn check_current_password(call: &Call, person: Id, password: &Secret) -> Result<()> {
    match check_password(call, "", Some(person), password).await {
        Ok(_) => Ok(()),
        Err(error) if error.code == Code::WrongCredentials => Err(Error::invalid(
            "current_password",
            "That is not your current password.",
        )),
        Err(error) => Err(error.at("current_password")),
    }
}

async fn require_fresh_sign_in(call: &Call, person: Id) -> Result<()> {
    let mut connection = call.engine.store.connect().await?;
    for sign_in in connection.sign_ins(person, call.now).await? {
        let is_fresh = call.now < sign_in.created_at.plus_seconds(FRESH_SECONDS);
        if is_fresh && Some(sign_in.id) == call.sign_in {
            return Ok(());
        }
    }
    Err(Error::refused(
        "Sign out and in again first, to confirm that it is you.",
    ))
}
