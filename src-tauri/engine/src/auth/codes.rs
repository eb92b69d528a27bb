//! Codes that are mailed or handed over, and their use for password resets, sign-ups and confirming
//! an address.

use rolebook_directory::{
    Directory, Draft, Error, Id, Result, Secret, Time, records::Person, text,
};
use rolebook_operations::{
    Nothing, Who,
    people::{account, invitations, person, person::PersonEdit},
};
use rolebook_store::{Activity, Ticket, secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    activity, code_hash, inviting::find_invitation, provenance::prove_password, readable_code,
    sign_in::confirm_identity, throttle::Throttle,
};
use crate::{Call, Changed, SideEffects, outbox::Mail};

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
struct Payload {
    email: Option<String>,
    name: Option<String>,
    org: Option<Id>,
    /// The admin who made a reset link.
    issuer: Option<Id>,
}

fn ticket(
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

fn dead() -> Error {
    Error::invalid(
        "token",
        "This code is not valid: it was used, has expired or was replaced. Ask for a new one.",
    )
}

async fn find_ticket(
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
    token: Secret,
}

#[derive(Serialize, JsonSchema)]
pub struct CodeInfo {
    purpose: Purpose,
    /// The address or username that it is for.
    login: Option<String>,
    name: Option<String>,
    organisation: Option<String>,
    /// The invitation is to an account that exists, which accepts it while signed in.
    existing_account: bool,
}

/// Says what a code is for, and uses nothing up.
pub async fn inspect(call: Call, input: Token) -> Result<CodeInfo> {
    let directory = call.directory();
    let (purpose, person, payload, existing_account) =
        match find_invitation(&call, &input.token).await {
            Ok(found) => (
                Purpose::Invitation,
                Some(found.person_id),
                Payload {
                    org: Some(found.org_id),
                    ..Payload::default()
                },
                found.existing_account,
            ),
            Err(_) => {
                let purposes = [Purpose::Reset, Purpose::SignUp, Purpose::Email];
                let (ticket, payload) = find_ticket(&call, &input.token, &purposes).await?;
                (
                    purposes
                        .into_iter()
                        .find(|purpose| purpose.word() == ticket.purpose)
                        .unwrap_or_default(),
                    ticket.person_id,
                    payload,
                    false,
                )
            }
        };
    let person = person.and_then(|id| directory.person(id));
    Ok(CodeInfo {
        purpose,
        login: payload.email.or_else(|| {
            person
                .and_then(|person| person.email.clone().or(person.username.clone()))
                .map(String::from)
        }),
        name: payload.name.or_else(|| {
            person
                .filter(|_| !existing_account)
                .and_then(|person| person.name.clone())
                .map(String::from)
        }),
        organisation: payload
            .org
            .and_then(|org| directory.tenant(org))
            .map(|tenant| tenant.org.name.to_string()),
        existing_account,
    })
}

fn reset_handout(
    call: &Call,
    side_effects: &mut SideEffects,
    person: &Person,
    payload: &Payload,
    hours: i64,
) -> Result<Handout> {
    let expires_at = call.now.plus_seconds(hours * 3600);
    let lead = format!(
        "Choose a new password for Rolebook before {}:",
        expires_at.readable()
    );
    let (handout, hash) = hand_out(
        call,
        side_effects,
        Some(person.id),
        person.email.as_deref(),
        "Reset your Rolebook password".to_owned(),
        &lead,
    )?;
    side_effects.tickets.push(ticket(
        hash,
        Purpose::Reset,
        Some(person.id),
        payload,
        expires_at,
    )?);
    Ok(handout)
}

/// For someone signed in whose password has just ended as they joined `org`.
pub(super) fn replacement_code(
    call: &Call,
    side_effects: &mut SideEffects,
    person: &Person,
    org: Id,
) -> Result<Handout> {
    reset_handout(
        call,
        side_effects,
        person,
        &Payload {
            org: Some(org),
            ..Payload::default()
        },
        24,
    )
}

pub async fn reset_link(call: Call, input: Who) -> Result<Changed<Handout>> {
    call.change(|draft, side_effects| {
        let person = draft.person(person::find_for_credentials(&draft.view()?, &input.who)?.id)?;
        if !draft.directory().may_sign_in(person.id, call.now) {
            return Err(Error::refused(
                "This person is not active. Activate them first.",
            ));
        }
        side_effects.log = Some(Activity {
            subject_id: Some(person.id),
            ..call.activity(activity::RESET_LINK, call.actor.id(), "")?
        });
        reset_handout(
            &call,
            side_effects,
            &person,
            &Payload {
                org: call.org,
                issuer: call.actor.id(),
                ..Payload::default()
            },
            24,
        )
    })
    .await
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
async fn mail_discreetly(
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

#[derive(Deserialize, JsonSchema)]
pub struct Forgot {
    /// An e-mail address or username.
    login: String,
}

pub async fn forgot_password(call: Call, input: Forgot) -> Result<Nothing> {
    call.engine.key.require()?;
    mail_discreetly(&call, &input.login, |directory, side_effects| {
        // Someone who signs in through SSO alone must not get a way round their provider.
        let eligible = |person: &&std::sync::Arc<Person>| {
            let ended_by_joining = directory.tenants_of(person.id).count() > 1
                && directory.identities_of(person.id).next().is_none();
            (person.password_set_at.is_some() || ended_by_joining)
                && directory.may_sign_in(person.id, call.now)
        };
        directory
            .with_login(&input.login)
            .filter(eligible)
            .map_or(Ok(()), |person| {
                reset_handout(&call, side_effects, person, &Payload::default(), 1).map(drop)
            })
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub struct Reset {
    /// The code, or its whole link.
    token: Secret,
    password: Secret,
}

pub async fn reset_password(call: Call, input: Reset) -> Result<Changed<Redeemed>> {
    let (ticket, payload) = find_ticket(&call, &input.token, &[Purpose::Reset]).await?;
    let id = ticket.person_id.ok_or_else(dead)?;
    let hash = call
        .engine
        .hasher
        .hash(&input.password, &personal(call.directory().person(id)))
        .await?;
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        let (directory, now) = (draft.cx.directory, draft.now());
        if !directory.may_sign_in(id, now)
            || payload.org.is_some_and(|org| {
                !invitations::still_vouches(directory, org, payload.issuer, id, now)
            })
        {
            return Err(dead());
        }
        side_effects.uses_ticket = Some((ticket.hash, dead()));
        person::stamp_password(draft, id)?;
        // A link that an admin made was shown to that admin, and proves nothing of the address.
        if payload.org.is_none() {
            prove_password(side_effects, &draft.person(id)?);
        }
        set_password(draft, side_effects, id, hash)
    };
    let reset = call.as_system(None).change(plan).await?;
    Throttle::forgive_account(&call, id).await.map(|()| reset)
}

#[derive(Deserialize, JsonSchema)]
pub struct SignUp {
    email: String,
    name: Option<String>,
}

fn sign_up_organisation(directory: &Directory) -> Result<Id> {
    let open = directory.settings().sign_up_org_id.filter(|org| {
        directory
            .tenant(*org)
            .is_some_and(|tenant| !tenant.org.suspended)
    });
    open.ok_or_else(|| Error::refused("Sign-up is off. Ask an admin for an invitation."))
}

/// The password is chosen on confirming, so nobody can prepare an account at another's address.
pub async fn sign_up(call: Call, input: SignUp) -> Result<Nothing> {
    let (org, email) = (
        sign_up_organisation(call.directory())?,
        text::email(&input.email)?,
    );
    let name =
        text::optional("name", input.name.as_deref().unwrap_or_default(), 200)?.map(String::from);
    mail_discreetly(&call, &email, |directory, side_effects| {
        let subject = "Confirm your Rolebook account".to_owned();
        if let Some(known) = directory.with_login(&email) {
            let body = "Someone asked to sign up with this address, which has an account already. \
                        If it was you, sign in, or reset your password.\n"
                .to_owned();
            side_effects.mail.push(Mail {
                to: email.to_string(),
                subject,
                body,
                person: Some(known.id),
            });
            return Ok(());
        }
        let (_, hash) = hand_out(
            &call,
            side_effects,
            None,
            Some(&email),
            subject,
            "Confirm your address and choose a password within a day:",
        )?;
        let payload = Payload {
            email: Some(email.to_string()),
            name,
            org: Some(org),
            issuer: None,
        };
        side_effects.tickets.push(ticket(
            hash,
            Purpose::SignUp,
            None,
            &payload,
            call.now.plus_days(1),
        )?);
        Ok(())
    })
    .await
}

pub async fn confirm_sign_up(call: Call, input: Redeem) -> Result<Changed<Redeemed>> {
    let (ticket, payload) = find_ticket(&call, &input.token, &[Purpose::SignUp]).await?;
    let hash = call
        .engine
        .hasher
        .hash(&input.password, &Vec::from_iter(payload.email.as_deref()))
        .await?;
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        if Some(sign_up_organisation(draft.cx.directory)?) != payload.org
            || payload
                .email
                .as_ref()
                .is_none_or(|email| draft.directory().with_login(email).is_some())
        {
            return Err(dead());
        }
        side_effects.uses_ticket = Some((ticket.hash, dead()));
        let id = invitations::sign_up(
            draft,
            &PersonEdit {
                email: payload.email.clone(),
                name: input.name.or(payload.name.clone()),
                ..PersonEdit::default()
            },
        )?;
        prove_password(side_effects, &draft.person(id)?);
        set_password(draft, side_effects, id, hash)
    };
    call.as_system(payload.org).change(plan).await
}

#[derive(Deserialize, JsonSchema)]
pub struct ChangeEmail {
    /// The new address. A code goes there, and the change waits for it.
    email: String,
    /// Needed by those who have a password.
    current_password: Option<Secret>,
}

pub async fn change_email(call: Call, input: ChangeEmail) -> Result<Nothing> {
    let (me, email) = (call.cx().signed_in_person()?.id, text::email(&input.email)?);
    if call.directory().settings().mail.is_none() {
        return Err(Error::refused(
            "A new address is confirmed by mail, and this Rolebook sends none. Ask an admin to \
             change it.",
        ));
    }
    confirm_identity(&call, input.current_password.as_ref()).await?;
    call.engine.key.require()?;
    mail_discreetly(&call, &email, |directory, side_effects| {
        if directory
            .with_login(&email)
            .is_none_or(|holder| holder.id == me)
        {
            let (_, hash) = hand_out(
                &call,
                side_effects,
                Some(me),
                Some(&email),
                "Confirm your new address".to_owned(),
                "Confirm this address for your Rolebook account within a day:",
            )?;
            side_effects.tickets.push(ticket(
                hash,
                Purpose::Email,
                Some(me),
                &Payload {
                    email: Some(email.to_string()),
                    ..Payload::default()
                },
                call.now.plus_days(1),
            )?);
        }
        Ok(())
    })
    .await
}

pub async fn confirm_email(call: Call, input: Token) -> Result<Changed<Nothing>> {
    let (ticket, payload) = find_ticket(&call, &input.token, &[Purpose::Email]).await?;
    let (id, email) = ticket.person_id.zip(payload.email).ok_or_else(dead)?;
    let as_owner = Call {
        actor: rolebook_directory::Actor::person(id),
        ..call.clone()
    };
    let plan = |draft: &mut Draft, side_effects: &mut SideEffects| {
        (side_effects.uses_ticket, side_effects.is_anonymous) = (Some((ticket.hash, dead())), true);
        if let Some(old) = draft
            .person(id)?
            .email
            .filter(|_| draft.directory().settings().mail.is_some())
        {
            let body = "The address of your Rolebook account was changed. If that was not you, \
                        tell an admin at once.\n"
                .to_owned();
            side_effects.mail.push(Mail {
                to: old.into(),
                subject: "Your address was changed".to_owned(),
                body,
                person: Some(id),
            });
        }
        account::change_email(draft, &email).map(|()| Nothing {})
    };
    as_owner.change(plan).await
}
