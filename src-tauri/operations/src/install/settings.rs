//! Settings that reach across organisations.

use std::net::IpAddr;

use rolebook_directory::{
    Context, Draft, Error, Result, Secret,
    records::{MailSecurity, MailServer, Settings},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Nothing,
    common::{non_blank, shown},
};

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

pub fn show(cx: &Context, _: Nothing) -> Result<SettingsView> {
    cx.require_superadmin("see the install's settings")?;
    let settings = cx.directory.settings();
    Ok(SettingsView {
        public_url: shown(&settings.public_url),
        sign_up: settings
            .sign_up_org_id
            .and_then(|org| cx.directory.tenant(org))
            .map(|tenant| tenant.org.slug.to_string()),
        mail: settings.mail.clone(),
        has_mail_password: settings.mail_password_set_at.is_some(),
        private_webhook_targets: settings.private_webhook_targets,
        version: settings.version,
    })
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

fn checked_mail(mail: &MailServer) -> Result<MailServer> {
    let host = mail.host.trim();
    if host.len() > 253
        || !host
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || ".-_:".contains(c))
    {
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
    let from = text::email(&mail.from)
        .map_err(|error| error.at("mail.from"))?
        .to_string();
    let username = text::optional(
        "mail.username",
        mail.username.as_deref().unwrap_or_default(),
        254,
    )?
    .map(String::from);
    Ok(MailServer {
        host: host.to_owned(),
        username,
        from,
        ..mail.clone()
    })
}

pub fn update(draft: &mut Draft, input: &UpdateSettings) -> Result<SettingsView> {
    let cx = draft.cx;
    cx.require_superadmin("change the install's settings")?;
    let old = cx.directory.settings();
    let mut settings = Settings::clone(&old);
    Draft::expect_version(input.version, settings.version, || {
        show(&cx, Nothing {}).ok()
    })?;
    if input.public_url.is_some() {
        let url = non_blank(&input.public_url)
            .map(|url| text::web_address("public_url", url.trim_end_matches('/')))
            .transpose()?;
        if url.as_ref().is_some_and(|url| url.contains(['?', '#'])) {
            return Err(Error::invalid(
                "public_url",
                "The public URL cannot have a query or a fragment.",
            ));
        }
        settings.public_url = url;
    }
    if input.sign_up.is_some() {
        let find = |slug| {
            cx.directory
                .find_tenant(slug)
                .map(|tenant| tenant.id())
                .ok_or_else(|| Error::not_found("The organisation", slug).at("sign_up"))
        };
        settings.sign_up_org_id = non_blank(&input.sign_up).map(find).transpose()?;
    }
    if let Some(mail) = &input.mail {
        settings.mail = (!mail.host.trim().is_empty())
            .then(|| checked_mail(mail))
            .transpose()?;
    }
    if let Some(password) = &input.mail_password {
        settings.mail_password_set_at =
            (!password.expose().is_empty()).then(|| cx.now.later_than(old.mail_password_set_at));
    }
    settings.private_webhook_targets = input
        .private_webhook_targets
        .unwrap_or(settings.private_webhook_targets);
    if settings.sign_up_org_id.is_some()
        && (settings.mail.is_none() || settings.public_url.is_none())
    {
        return Err(Error::invalid(
            "sign_up",
            "Sign-up confirms each address by mail, so it needs a mail server and the public URL.",
        ));
    }
    if settings != *old {
        draft.put(settings)?;
        draft.apply_consequences()?;
    }
    show(
        &Context {
            actor: &rolebook_directory::Actor::SYSTEM,
            ..draft.cx_after()
        },
        Nothing {},
    )
}
