//! Settings that reach across organisations.

use std::net::IpAddr;

use rolebook_directory::{
    Context, Directory, Draft, Error, OrgId, Result, Secret, Text,
    records::{MailSecurity, MailServer, Settings},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Nothing,
    optional_text::{non_blank, shown},
};

/// The longest name that DNS allows.
const MAX_HOST_LENGTH: usize = 253;

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Settings")]
pub struct SettingsView {
    pub public_url: Option<String>,
    /// The slug of the organisation that people may sign up to; null while sign-up is off.
    pub sign_up: Option<String>,
    pub mail: Option<MailServer>,
    pub has_mail_password: bool,
    pub private_webhook_targets: bool,
    pub version: u64,
}

impl SettingsView {
    fn of(directory: &Directory) -> Self {
        let settings = directory.settings();
        let sign_up = settings
            .sign_up_org_id
            .and_then(|org| directory.tenant(org));
        Self {
            public_url: shown(&settings.public_url),
            sign_up: sign_up.map(|tenant| tenant.org.slug.to_string()),
            mail: settings.mail.clone(),
            has_mail_password: settings.mail_password_set_at.is_some(),
            private_webhook_targets: settings.private_webhook_targets,
            version: settings.version,
        }
    }
}

pub fn show(cx: &Context, _: Nothing) -> Result<SettingsView> {
    cx.require_superadmin("see the install's settings")?;
    Ok(SettingsView::of(cx.directory))
}

/// What is left out stays as it is.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateSettings {
    /// Where people reach the server; links in mail are built from it. Empty for none.
    pub public_url: Option<String>,
    /// The organisation that anyone may sign up to. Empty turns sign-up off.
    pub sign_up: Option<String>,
    /// The SMTP server. An empty host turns mail off.
    pub mail: Option<MailServer>,
    pub mail_password: Option<Secret>,
    /// Lets webhooks go to loopback, private and link-local addresses.
    pub private_webhook_targets: Option<bool>,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

/// Whether a host name or address stands for this machine.
pub fn is_loopback(host: &str) -> bool {
    host.eq_ignore_ascii_case("localhost")
        || host
            .trim_matches(['[', ']'])
            .parse::<IpAddr>()
            .is_ok_and(|address| address.is_loopback())
}

fn is_host_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || ".-_:".contains(character)
}

/// An empty host turns mail off.
fn checked_mail(mail: &MailServer) -> Result<Option<MailServer>> {
    let host = mail.host.trim();
    if host.is_empty() {
        return Ok(None);
    }
    if host.len() > MAX_HOST_LENGTH || !host.chars().all(is_host_character) {
        return Err(Error::invalid(
            "mail.host",
            "Write the server's name or address alone, such as smtp.example.org.",
        ));
    }
    if mail.port == 0 {
        return Err(Error::invalid(
            "mail.port",
            "The port must be from 1 to 65535.",
        ));
    }
    if mail.security == MailSecurity::Unencrypted && !is_loopback(host) {
        return Err(Error::invalid(
            "mail.security",
            "Mail holds sign-in links, so it leaves this machine only over STARTTLS or TLS.",
        ));
    }
    let from = text::email(&mail.from).map_err(|error| error.at("mail.from"))?;
    let username = mail.username.as_deref().unwrap_or_default();
    let username = text::optional("mail.username", username, 254)?;
    Ok(Some(MailServer {
        host: host.to_owned(),
        username: username.map(String::from),
        from: from.to_string(),
        ..mail.clone()
    }))
}

fn checked_public_url(input: &Option<String>) -> Result<Option<Text>> {
    let Some(url) = non_blank(input) else {
        return Ok(None);
    };
    let url = text::web_address("public_url", url.trim_end_matches('/'))?;
    if url.contains(['?', '#']) {
        return Err(Error::invalid(
            "public_url",
            "The public URL cannot have a query or a fragment.",
        ));
    }
    Ok(Some(url))
}

fn find_sign_up_organisation(
    directory: &Directory,
    input: &Option<String>,
) -> Result<Option<OrgId>> {
    let Some(slug) = non_blank(input) else {
        return Ok(None);
    };
    match directory.find_tenant(slug) {
        Some(tenant) => Ok(Some(tenant.id())),
        None => Err(Error::not_found("The organisation", slug).at("sign_up")),
    }
}

pub fn update(draft: &mut Draft, input: &UpdateSettings) -> Result<SettingsView> {
    let cx = draft.cx;
    cx.require_superadmin("change the install's settings")?;
    let old = cx.directory.settings();
    Draft::expect_version(input.version, old.version, || {
        SettingsView::of(cx.directory)
    })?;
    let mut settings = Settings::clone(&old);
    if input.public_url.is_some() {
        settings.public_url = checked_public_url(&input.public_url)?;
    }
    if input.sign_up.is_some() {
        settings.sign_up_org_id = find_sign_up_organisation(cx.directory, &input.sign_up)?;
    }
    if let Some(mail) = &input.mail {
        settings.mail = checked_mail(mail)?;
    }
    if let Some(password) = &input.mail_password {
        settings.mail_password_set_at = if password.expose().is_empty() {
            None
        } else {
            Some(cx.now.later_than(old.mail_password_set_at))
        };
    }
    if let Some(allowed) = input.private_webhook_targets {
        settings.private_webhook_targets = allowed;
    }
    let can_send_links = settings.mail.is_some() && settings.public_url.is_some();
    if settings.sign_up_org_id.is_some() && !can_send_links {
        return Err(Error::invalid(
            "sign_up",
            "Sign-up confirms each address by mail, so it needs a mail server and the public URL.",
        ));
    }
    if settings != *old {
        draft.put(settings)?;
        draft.apply_consequences()?;
    }
    Ok(SettingsView::of(draft.directory()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unencrypted(host: &str) -> MailServer {
        MailServer {
            host: host.to_owned(),
            port: 25,
            security: MailSecurity::Unencrypted,
            username: None,
            from: "rolebook@example.org".to_owned(),
        }
    }

    #[test]
    fn unencrypted_mail_stays_on_this_machine() {
        for host in ["localhost", "127.0.0.1", "::1"] {
            assert!(checked_mail(&unencrypted(host)).unwrap().is_some());
        }
        let error = checked_mail(&unencrypted("smtp.example.org")).unwrap_err();
        assert_eq!(error.field.as_deref(), Some("mail.security"));
    }

    #[test]
    fn an_empty_host_turns_mail_off() {
        assert_eq!(checked_mail(&unencrypted(" ")).unwrap(), None);
    }
}
