//! Signing in and out.

use jsonwebtoken::{Algorithm, EncodingKey, Header};
use rolebook_directory::{
    Code, Directory, Error, Id, Result, Secret, Time,
    records::{Person, Status},
};
use rolebook_operations::{ById, Nothing, Page};
use rolebook_store::{SignIn, digest, random, secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Strength, activity, throttle::Throttle, totp};
use crate::{API_VERSION, Call, Credential, VERSION};

const HOURS_SIGNED_IN: i64 = 12;
const DAYS_REMEMBERED: i64 = 30;
/// Someone without a password proves that it is they by having signed in this recently.
const FRESH_SECONDS: i64 = 600;

/// What a sign-in screen needs to know.
#[derive(Serialize, JsonSchema)]
pub struct Info {
    /// Always "rolebook".
    product: &'static str,
    version: &'static str,
    api_version: u32,
    /// False until someone has run "rolebook init".
    initialised: bool,
    sign_up: bool,
    /// Password resets can be sent by mail.
    mail: bool,
    providers: Vec<ProviderButton>,
}

#[derive(Serialize, JsonSchema)]
struct ProviderButton {
    slug: String,
    name: String,
}

pub async fn info(call: Call, _: Nothing) -> Result<Info> {
    let (directory, settings) = (call.directory(), call.directory().settings());
    let mut providers: Vec<_> = directory
        .providers
        .iter()
        .map(|p| ProviderButton {
            slug: p.slug.to_string(),
            name: p.name.to_string(),
        })
        .collect();
    providers.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(Info {
        product: "rolebook",
        version: VERSION,
        api_version: API_VERSION,
        initialised: directory.tenants().len() > 0,
        sign_up: settings.sign_up_org_id.is_some(),
        mail: settings.mail.is_some(),
        providers,
    })
}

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
        super::strength(&self.password, &personal)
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

fn wrong_credentials() -> Error {
    Error::new(
        Code::WrongCredentials,
        "That e-mail, username or password is not right.",
    )
    .at("password")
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

/// Checks a password, counting and logging a failure. `login` is what was typed for the account.
async fn check_password(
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

pub async fn logout(call: Call, _: Nothing) -> Result<Nothing> {
    if let Some(id) = call.sign_in.filter(|_| !call.request.dry_run) {
        call.engine.store.connect().await?.end_sign_in(id).await?;
    }
    Ok(Nothing {})
}

#[derive(Serialize, JsonSchema)]
pub struct Device {
    id: Id,
    /// How the browser or app described itself.
    device: String,
    source: String,
    created_at: Time,
    last_used_at: Time,
    /// It is the one that is asking.
    current: bool,
}

pub async fn devices(call: Call, _: Nothing) -> Result<Page<Device>> {
    let sign_ins = call
        .engine
        .store
        .connect()
        .await?
        .sign_ins(call.cx().signed_in_person()?.id, call.now)
        .await?;
    let device = |SignIn {
                      id,
                      device,
                      source,
                      created_at,
                      last_used_at,
                      ..
                  }| Device {
        id,
        device,
        source,
        created_at,
        last_used_at,
        current: Some(id) == call.sign_in,
    };
    Ok(Page {
        total: sign_ins.len(),
        items: sign_ins.into_iter().map(device).collect(),
        next: None,
    })
}

pub async fn sign_out_device(call: Call, input: ById) -> Result<Nothing> {
    let mut connection = call.engine.store.connect().await?;
    if !connection
        .sign_ins(call.cx().signed_in_person()?.id, call.now)
        .await?
        .iter()
        .any(|sign_in| sign_in.id == input.id)
    {
        return Err(Error::not_found("The sign-in", input.id));
    }
    if !call.request.dry_run {
        connection.end_sign_in(input.id).await?;
    }
    Ok(Nothing {})
}
