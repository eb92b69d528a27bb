//! Operations that pair a change with a secret: passwords, keys, and the secrets of mail and SSO.

use rolebook_directory::{
    DateOrTime, Draft, Error, Id, Result, Secret, access::BuiltinPermission, records::Status,
};
use rolebook_operations::{
    Nothing,
    access::{
        check, keys,
        keys::{CreateKey, KeyView},
    },
    install::{
        organisations,
        organisations::OrganisationView,
        settings,
        settings::{SettingsView, UpdateSettings},
    },
    people::{
        account, invitations, person,
        person::{PersonEdit, PersonView},
        starting,
    },
    reconcile::{
        sso,
        sso::{ProviderView, SaveProvider},
    },
};
use rolebook_store::{digest, secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Call, Changed, SideEffects,
    auth::{
        codes, inviting,
        passwords::{confirm_identity, hash_for},
        provenance::prove_password,
        throttle::Throttle,
        tokens::{random_token, readable_code},
    },
    request::identify::KEY_PREFIX,
};

/// Hashes the password of someone who has no account yet, judging it against their name and logins.
async fn hash_for_newcomer(call: &Call, edit: &PersonEdit, password: &Secret) -> Result<String> {
    let mut personal: Vec<&str> = Vec::new();
    personal.extend(edit.email.as_deref());
    personal.extend(edit.username.as_deref());
    personal.extend(edit.name.as_deref());
    call.engine.hasher.hash(password, &personal).await
}

fn store_password(
    draft: &mut Draft,
    side_effects: &mut SideEffects,
    person: Id,
    hash: String,
) -> Result<()> {
    side_effects
        .secrets
        .push((person, secret::PASSWORD, Some(hash)));
    person::stamp_password(draft, person)
}

#[derive(Deserialize, JsonSchema)]
pub struct Init {
    /// The organisation's name.
    organisation: String,
    /// The owner's e-mail address.
    email: String,
    /// The owner's display name.
    name: Option<String>,
    password: Secret,
}

pub async fn init(call: Call, input: Init) -> Result<Changed<OrganisationView>> {
    let owner = PersonEdit {
        email: Some(input.email),
        name: input.name,
        ..PersonEdit::default()
    };
    let hash = hash_for_newcomer(&call, &owner, &input.password).await?;
    call.change(|draft, side_effects| {
        let (organisation, owner) = organisations::initialise(
            draft,
            &input.organisation,
            &call.engine.options.zone,
            &owner,
        )?;
        store_password(draft, side_effects, owner, hash)?;
        Ok(organisation)
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub struct CreatePerson {
    #[serde(flatten)]
    edit: PersonEdit,
    /// With neither this nor an invitation, they are active but cannot sign in yet.
    password: Option<Secret>,
    /// They are pending until they choose a password with the code that this gives.
    #[serde(default)]
    invite: bool,
    /// A time, or a date for the beginning of that day. Nothing is allowed to them before it.
    starts_at: Option<DateOrTime>,
}

#[derive(Serialize, JsonSchema)]
pub struct CreatedPerson {
    #[serde(flatten)]
    person: PersonView,
    #[serde(flatten)]
    invitation: codes::Handout,
}

pub async fn create_person(call: Call, input: CreatePerson) -> Result<Changed<CreatedPerson>> {
    call.view()?.require(BuiltinPermission::UserCreate)?;
    let hash = match &input.password {
        Some(_) if input.invite => {
            return Err(Error::invalid(
                "password",
                "Give a password or send an invitation, not both.",
            ));
        }
        Some(password) => Some(hash_for_newcomer(&call, &input.edit, password).await?),
        None => None,
    };
    let status = if input.invite {
        Status::Pending
    } else {
        Status::Active
    };
    call.change(|draft, side_effects| {
        let id = person::create(draft, &input.edit, status)?;
        starting::schedule(draft, id, draft.view()?.start_of(input.starts_at))?;
        let mut invitation = codes::Handout::default();
        if let Some(hash) = hash {
            store_password(draft, side_effects, id, hash)?;
        } else if input.invite {
            let made = invitations::invite_newcomer(draft, id)?;
            invitation = inviting::send_invitation(&call, draft, side_effects, &made)?;
        }
        Ok(CreatedPerson {
            person: PersonView::after(draft, id)?,
            invitation,
        })
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub struct SetPassword {
    who: String,
    password: Secret,
}

pub async fn set_password(call: Call, input: SetPassword) -> Result<Changed<PersonView>> {
    let id = person::find_for_credentials(&call.view()?, &input.who)?.id;
    let hash = hash_for(&call, id, &input.password).await?;
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        store_password(draft, side_effects, id, hash)?;
        PersonView::after(draft, id)
    };
    let changed = call.change(plan).await?;
    Throttle::forgive_account(&call, id).await?;
    Ok(changed)
}

#[derive(Deserialize, JsonSchema)]
pub struct Recover {
    who: String,
    /// Without one, a password is made up and shown once.
    password: Option<Secret>,
}

#[derive(Serialize, JsonSchema)]
pub struct Recovered {
    /// The password that was made up.
    password: Option<String>,
}

pub async fn recover(call: Call, input: Recover) -> Result<Changed<Recovered>> {
    let is_shown = input.password.is_none() && !call.request.dry_run;
    let password = match input.password {
        Some(given) => given,
        None => Secret::new(readable_code(4)?),
    };
    let hash = call.engine.hasher.hash(&password, &[&input.who]).await?;
    let mut id = Id::default();
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        id = account::recover(draft, &input.who)?;
        side_effects
            .secrets
            .push((id, secret::PASSWORD, Some(hash)));
        Ok(Recovered {
            password: is_shown.then(|| password.expose().to_owned()),
        })
    };
    let changed = call.change(plan).await?;
    Throttle::forgive_account(&call, id).await?;
    Ok(changed)
}

#[derive(Deserialize, JsonSchema)]
pub struct ChangePassword {
    /// Needed by those who have a password.
    current_password: Option<Secret>,
    password: Secret,
}

pub async fn change_own_password(call: Call, input: ChangePassword) -> Result<Changed<Nothing>> {
    confirm_identity(&call, input.current_password.as_ref()).await?;
    let me = call.cx().person()?.id;
    let hash = hash_for(&call, me, &input.password).await?;
    let mut change = call.open_change().await?;
    let proven = change.provenance(Some(me)).await?.is_proven();
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        let person = account::own(draft)?;
        if proven {
            prove_password(side_effects, &person);
        }
        store_password(draft, side_effects, me, hash)?;
        Ok(Nothing {})
    };
    change.finish(plan).await
}

#[derive(Deserialize, JsonSchema)]
pub struct DeleteOwnAccount {
    /// Needed by those who have a password.
    current_password: Option<Secret>,
    /// Who takes over the projects that they own; the organisation's owner unless given.
    successor: Option<String>,
}

pub async fn delete_own_account(call: Call, input: DeleteOwnAccount) -> Result<Changed<Nothing>> {
    if !call.request.dry_run {
        confirm_identity(&call, input.current_password.as_ref()).await?;
    }
    call.change(|draft, _| {
        account::delete(draft, &input.successor)?;
        Ok(Nothing {})
    })
    .await
}

#[derive(Serialize, JsonSchema)]
pub struct CreatedKey {
    #[serde(flatten)]
    key: KeyView,
    /// Shown once; null in a dry run and in a repeated reply.
    token: Option<String>,
}

pub async fn create_key(call: Call, input: CreateKey) -> Result<Changed<CreatedKey>> {
    let token = format!("{KEY_PREFIX}{}", random_token()?);
    call.change(|draft, side_effects| {
        let key = keys::create(draft, input, &token[..KEY_PREFIX.len() + 6])?;
        side_effects
            .secrets
            .push((key.id, secret::KEY, Some(digest(&[&token]))));
        Ok(CreatedKey {
            key,
            token: (!call.request.dry_run).then_some(token),
        })
    })
    .await
}

/// Seals a secret that was given and is not empty. A dry run seals nothing, so it makes no key
/// file.
pub(crate) fn seal(
    call: &Call,
    side_effects: &mut SideEffects,
    owner: Id,
    kind: &'static str,
    value: Option<&Secret>,
) -> Result<()> {
    if let Some(value) = value
        && !value.expose().is_empty()
        && !call.request.dry_run
    {
        let sealed = call.engine.key.seal(owner, value.expose())?;
        side_effects.secrets.push((owner, kind, Some(sealed)));
    }
    Ok(())
}

pub async fn update_settings(call: Call, input: UpdateSettings) -> Result<Changed<SettingsView>> {
    call.change(|draft, side_effects| {
        let settings = settings::update(draft, &input)?;
        if input.mail.is_some() && settings.mail.is_some() && !call.request.dry_run {
            call.engine.key.require()?;
        }
        let password = input.mail_password.as_ref();
        seal(&call, side_effects, Id::default(), secret::MAIL, password)?;
        Ok(settings)
    })
    .await
}

pub async fn save_provider(call: Call, input: SaveProvider) -> Result<Changed<ProviderView>> {
    call.change(|draft, side_effects| {
        let provider = sso::save(draft, &input)?;
        let given = input.client_secret.as_ref();
        seal(&call, side_effects, provider.id, secret::PROVIDER, given)?;
        Ok(provider)
    })
    .await
}

/// A placeholder without a value is most likely a mistake in someone's record, so it is logged.
pub fn log_unresolved(decision: &check::Decision, permission: &str) {
    if !decision.unresolved.is_empty() {
        tracing::warn!(
            placeholders = ?decision.unresolved,
            permission,
            "a filter's placeholder has no value, so the filter matched nothing"
        );
    }
}

pub async fn check(call: Call, input: check::Check) -> Result<check::Decision> {
    let permission = input.permission.clone();
    let decision = check::check(&call.view()?, input)?;
    log_unresolved(&decision, &permission);
    Ok(decision)
}
