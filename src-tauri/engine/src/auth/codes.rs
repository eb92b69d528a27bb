//! One-time codes that are mailed or handed over, and the tickets that remember what each is for.

use rolebook_directory::{Code, Directory, Draft, Error, Id, OrgId, Result, Secret, Time};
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

/// A code and, if the install has a public URL, its link. Both are null in a dry run and in a repeated reply.
#[derive(Default, Serialize, JsonSchema)]
pub struct Handout {
    /// Shown once. The sign-in screen takes it under "I have a code".
    pub token: Option<String>,
    pub link: Option<String>,
    /// It also went out by mail.
    pub mailed: bool,
}

/// The mail that carries a code.
pub(super) struct CodeMail<'a> {
    /// Whom it is about, if they have an account.
    pub person: Option<Id>,
    pub to: Option<&'a str>,
    pub subject: &'a str,
    /// The sentence before the code.
    pub lead: &'a str,
}

pub(super) struct NewCode {
    pub handout: Handout,
    /// All that is stored of it.
    pub hash: String,
}

/// Makes a code, and mails it if there is an address and a mail server.
pub(super) fn hand_out(
    call: &Call,
    side_effects: &mut SideEffects,
    mail: CodeMail,
) -> Result<NewCode> {
    let settings = call.directory().settings();
    let code = readable_code(5)?;
    // After the #, the code is not sent to the server, so it is in no log and no link scanner can
    // use it up.
    let link = settings
        .public_url
        .as_ref()
        .map(|url| format!("{url}/#/code/{code}"));
    let mut handout = Handout::default();
    if settings.mail.is_some()
        && let Some(to) = mail.to
    {
        side_effects.mail.push(Mail {
            to: to.to_owned(),
            subject: mail.subject.to_owned(),
            body: mail_body(mail.lead, &code, link.as_deref()),
            person: mail.person,
        });
        handout.mailed = true;
    }
    let hash = code_hash(&code);
    if !call.request.dry_run {
        handout.token = Some(code);
        handout.link = link;
    }
    Ok(NewCode { handout, hash })
}

fn mail_body(lead: &str, code: &str, link: Option<&str>) -> String {
    let how = match link {
        Some(link) => format!("{link}\n\nOr, in"),
        None => "In".to_owned(),
    };
    format!(
        "{lead}\n\n{how} the Rolebook app, choose \"I have a code\" and enter:\n\n{code}\n\nIf \
         you did not expect this mail, ignore it.\n"
    )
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
    side_effects.author = Some(id);
    side_effects.is_anonymous = true;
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
    pub org: Option<OrgId>,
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

pub(super) fn invalid_code() -> Error {
    Error::invalid(
        "token",
        "This code is not valid: it was used, has expired or was replaced. Ask for a new one.",
    )
}

/// A code that is still good.
pub(super) struct FoundTicket {
    pub hash: String,
    pub purpose: Purpose,
    pub person_id: Option<Id>,
    pub payload: Payload,
}

/// Fails unless the code is for one of `purposes`.
pub(super) async fn find_ticket(
    call: &Call,
    token: &Secret,
    purposes: &[Purpose],
) -> Result<FoundTicket> {
    let hash = code_hash(token.expose());
    let mut connection = call.engine.store.connect().await?;
    let ticket = connection
        .ticket(&hash, call.now)
        .await?
        .ok_or_else(invalid_code)?;
    let purpose = purposes
        .iter()
        .find(|purpose| purpose.word() == ticket.purpose)
        .ok_or_else(invalid_code)?;
    Ok(FoundTicket {
        hash: ticket.hash,
        purpose: *purpose,
        person_id: ticket.person_id,
        payload: serde_json::from_str(&ticket.payload)?,
    })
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
    let by_source = Throttle::for_requests(call, "mail-from", 20);
    let by_address = Throttle::for_mail_to(call, address);
    by_source.check(&mut connection).await?;
    by_source.count(&mut connection).await?;
    match by_address.check(&mut connection).await {
        Ok(()) => by_address.count(&mut connection).await.map(|()| true),
        // Passing this on would tell of the address.
        Err(error) if error.code == Code::Throttled => Ok(false),
        Err(error) => Err(error),
    }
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
                write(draft.cx.directory, side_effects)?;
                Ok(Nothing {})
            })
            .await?;
    }
    not_before.await;
    Ok(Nothing {})
}
