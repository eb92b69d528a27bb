//! Secrets that are sealed with the install key, which a backup may or may not carry.

use rolebook_directory::{Directory, Id, Result, Secret, text::count};
use rolebook_store::{Connection, secret};

use crate::{
    Call,
    request::install_key::{InstallKey, SEALED},
};

pub(super) struct SealedSecret {
    owner: Id,
    kind: String,
    value: String,
}

pub(super) async fn sealed_secrets(connection: &mut Connection) -> Result<Vec<SealedSecret>> {
    let mut secrets = Vec::new();
    for (owner, kind, value) in connection.secrets_starting(SEALED).await? {
        secrets.push(SealedSecret { owner, kind, value });
    }
    Ok(secrets)
}

/// In words, what these sealed secrets are.
pub(super) fn to_set_up_again(directory: &Directory, secrets: &[SealedSecret]) -> Vec<String> {
    let mut lines = Vec::new();
    let two_factor = count_of_kind(secrets, secret::TOTP);
    if two_factor > 0 {
        let people = count(two_factor, "person", "people");
        lines.push(format!(
            "two-factor sign-in for {people} (recovery codes still work)"
        ));
    }
    if count_of_kind(secrets, secret::MAIL) > 0 {
        lines.push("the mail server's password".to_owned());
    }
    for sealed in secrets {
        if sealed.kind == secret::PROVIDER
            && let Some(provider) = directory.providers.get(sealed.owner)
        {
            lines.push(format!("the client secret of {}", provider.name));
        }
    }
    let webhooks = count_of_kind(secrets, secret::WEBHOOK);
    if webhooks > 0 {
        lines.push(count(webhooks, "webhook secret", "webhook secrets"));
    }
    lines
}

fn count_of_kind(secrets: &[SealedSecret], kind: &str) -> usize {
    secrets.iter().filter(|sealed| sealed.kind == kind).count()
}

/// Puts the backup's secrets under this install's key, and gives those that no key at hand opens.
pub(super) async fn reseal(
    call: &Call,
    copy: &mut Connection,
    backup_key: Option<String>,
) -> Result<Vec<SealedSecret>> {
    let install_key = &call.engine.key;
    let backup_key = backup_key.map(Secret::new).map(InstallKey::Given);
    // Sealing can make a key file, which a dry run must not. With no key to be had it is still
    // tried, so that the dry run fails as the restore would.
    let should_seal = !call.request.dry_run || matches!(install_key, InstallKey::Absent);
    let mut unreadable = Vec::new();
    for sealed in sealed_secrets(copy).await? {
        if install_key.open(sealed.owner, &sealed.value).is_ok() {
            continue;
        }
        let opened = backup_key
            .as_ref()
            .map(|key| key.open(sealed.owner, &sealed.value));
        let Some(Ok(plain)) = opened else {
            unreadable.push(sealed);
            continue;
        };
        if should_seal {
            let value = install_key.seal(sealed.owner, plain.expose())?;
            copy.set_secret(sealed.owner, &sealed.kind, Some(&value))
                .await?;
        }
    }
    Ok(unreadable)
}
