//! One-time codes that are mailed or handed over, and the tickets that remember what each is for.

use rolebook_directory::{Directory, Draft, Error, Id, Result, Secret, Time, records::Person};
use rolebook_operations::Nothing;
use rolebook_store::{Ticket, secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    throttle::Throttle,
    tokens::{code_hash, readable_code},
};
use crate::{Call, SideEffects, request::side_effects::Mail};

rolebook_directory::string_enum! {
    Purpose { Invitation = "invitation", Reset = "reset", SignUp = "sign_up", Email = "email", }
}

/// A code and, if the install has a public URL, its link. Both are null in a dry run and in a
/// repeated reply.
#[derive(Default, Serialize, JsonSchema)]
pub struct Handout {
    /// Shown once. The sign-in screen takes it under "I have a code".
    pub token: Option<String>,
    pub link: Option<String>,
    /// It also went out by mail.
    pub mailed: bool,
}

/// Makes a code, and its mail if there is an address and a mail server. Gives its hash too.
pub(super) fn hand_out(
    call: &Call,
    side_effects: &mut SideEffects,
    person: Option<Id>,
    to: Option<&str>,
    subject: String,
    lead: &str,
) -> Result<(Handout, String)> {
    let (settings, code) = (call.directory().settings(), readable_code(5)?);
    // After the #, the code is not sent to the server, so it is in no log and no link scanner can
    // use it up.
    let link = settings
        .public_url
        .as_ref()
        .map(|url| format!("{url}/#/code/{code}"));
    let to = to.filter(|_| settings.mail.is_some());
    if let Some(to) = to {
        let how = link
            .as_ref()
            .map(|link| format!("{link}\n\nOr, in"))
            .unwrap_or_else(|| "In".to_owned());
        let body = format!(
            "{lead}\n\n{how} the Rolebook app, choose \"I have a code\" and \
             enter:\n\n{code}\n\nIf you did not expect this mail, ignore it.\n"
        );
        side_effects.mail.push(Mail {
            to: to.to_owned(),
            subject,
            body,
            person,
        });
    }
    let hash = code_hash(&code);
    let real = !call.request.dry_run;
    Ok((
        Handout {
            token: real.then_some(code),
            link: link.filter(|_| real),
            mailed: to.is_some(),
        },
        hash,
    ))
}

pub(super) fn personal(person: Option<&std::sync::Arc<Person>>) -> Vec<&str> {
    person
        .into_iter()
        .flat_map(|person| [&person.email, &person.username, &person.name])
        .filter_map(|text| text.as_deref())
        .collect()
}

#[derive(Deserialize, JsonSchema)]
pub struct Redeem {
    /// The code, or its whole link.
    pub(super) token: Secret,
    pub(super) password: Secret,
    /// The display name, for a new account.
    pub(super) name: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Redeemed {
    /// What to sign in with.
    login: String,
}

/// Stores the password that a code's holder chose, in the name of its account.
pub(super) fn set_password(
    draft: &Draft,
    side_effects: &mut SideEffects,
    id: Id,
    hash: String,
) -> Result<Redeemed> {
    side_effects
        .secrets
        .push((id, secret::PASSWORD, Some(hash)));
    (side_effects.author, side_effects.is_anonymous) = (Some(id), true);
    let person = draft.person(id)?;
    Ok(Redeemed {
        login: person.email.or(person.username).unwrap_or_default().into(),
    })
}

/// What a ticket remembers besides its person.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Payload {
    pub email: Option<String>,
    pub name: Option<String>,
    pub org: Option<Id>,
    /// The admin who made a reset link.
    pub issuer: Option<Id>,
}

pub(super) fn ticket(
    hash: String,
    purpose: Purpose,
    person_id: Option<Id>,
    payload: &Payload,
    expires_at: Time,
) -> Result<Ticket> {
    Ok(Ticket {
        hash,
        purpose: purpose.word().to_owned(),
        person_id,
        payload: serde_json::to_string(payload)?,
        expires_at,
    })
}

pub(super) fn dead() -> Error {
    Error::invalid(
        "token",
        "This code is not valid: it was used, has expired or was replaced. Ask for a new one.",
    )
}

pub(super) async fn find_ticket(
    call: &Call,
    token: &Secret,
    purposes: &[Purpose],
) -> Result<(Ticket, Payload)> {
    let found = call
        .engine
        .store
        .connect()
        .await?
        .ticket(&code_hash(token.expose()), call.now)
        .await?;
    let ticket = found
        .filter(|ticket| {
            purposes
                .iter()
                .any(|purpose| purpose.word() == ticket.purpose)
        })
        .ok_or_else(dead)?;
    let payload = serde_json::from_str(&ticket.payload)?;
    Ok((ticket, payload))
}

#[derive(Deserialize, JsonSchema)]
pub struct Token {
    /// The code, or its whole link.
    pub(super) token: Secret,
}

/// Counts an anonymous request for mail. False if that address has had enough, which the caller is
/// not told.
async fn may_mail(call: &Call, address: &str) -> Result<bool> {
    if call.directory().settings().mail.is_none() {
        return Err(Error::refused(
            "This Rolebook sends no mail. Ask an admin for a link.",
        ));
    }
    let mut connection = call.engine.store.connect().await?;
    let (by_source, by_address) = (
        Throttle::for_requests(call, "mail-from", 20),
        Throttle::for_mail_to(call, address),
    );
    by_source.check(&mut connection).await?;
    by_source.count(&mut connection).await?;
    let allowed = by_address.check(&mut connection).await.is_ok();
    if allowed {
        by_address.count(&mut connection).await?;
    }
    Ok(allowed)
}

/// Sends mail for an anonymous caller, who gets the same reply after the same time whether or not
/// any went out.
pub(super) async fn mail_discreetly(
    call: &Call,
    address: &str,
    write: impl FnOnce(&Directory, &mut SideEffects) -> Result<()> + Send,
) -> Result<Nothing> {
    let not_before = tokio::time::sleep(std::time::Duration::from_millis(250));
    if may_mail(call, address).await? {
        call.as_system(None)
            .change(|draft, side_effects| {
                write(draft.cx.directory, side_effects).map(|()| Nothing {})
            })
            .await?;
    }
    not_before.await;
    Ok(Nothing {})
}
