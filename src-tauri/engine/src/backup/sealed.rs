//! Secrets that are sealed with the install key, which a backup may or may not carry.

use rolebook_directory::{Directory, Id, Result, Secret, text::count};
use rolebook_store::{Connection, secret};

use crate::{
    Call,
    request::install_key::{InstallKey, SEALED},
};

/// In words, what these sealed secrets are.
pub(super) fn to_set_up_again(
    directory: &Directory,
    sealed: &[(Id, String, String)],
) -> Vec<String> {
    let of_kind = |kind: &'static str| {
        sealed
            .iter()
            .filter(move |(_, found, _)| found == kind)
            .map(|(owner, ..)| *owner)
    };
    let counted = |kind, one, many| {
        Some(of_kind(kind).count())
            .filter(|number| *number > 0)
            .map(|number| count(number, one, many))
    };
    let providers = of_kind(secret::PROVIDER)
        .filter_map(|id| directory.providers.get(id))
        .map(|provider| format!("the client secret of {}", provider.name));
    let two_factor = counted(secret::TOTP, "person", "people")
        .map(|people| format!("two-factor sign-in for {people} (recovery codes still work)"));
    let mail = of_kind(secret::MAIL)
        .next()
        .map(|_| "the mail server's password".to_owned());
    two_factor
        .into_iter()
        .chain(mail)
        .chain(providers)
        .chain(counted(
            secret::WEBHOOK,
            "webhook secret",
            "webhook secrets",
        ))
        .collect()
}

/// Puts the backup's secrets under this install's key, and gives those that no key at hand opens.
pub(super) async fn reseal(
    call: &Call,
    copy: &mut Connection,
    travelled: Option<String>,
) -> Result<Vec<(Id, String, String)>> {
    let (own, travelled) = (
        &call.engine.key,
        travelled.map(|key| InstallKey::Given(Secret::new(key))),
    );
    let mut unreadable = Vec::new();
    for (owner, kind, sealed) in copy.secrets_starting(SEALED).await? {
        match travelled
            .as_ref()
            .and_then(|key| key.open(owner, &sealed).ok())
        {
            _ if own.open(owner, &sealed).is_ok() => {}
            Some(_) if call.request.dry_run && !matches!(own, InstallKey::Absent) => {}
            Some(value) => {
                copy.set_secret(owner, &kind, Some(&own.seal(owner, value.expose())?))
                    .await?
            }
            None => unreadable.push((owner, kind, sealed)),
        }
    }
    Ok(unreadable)
}
