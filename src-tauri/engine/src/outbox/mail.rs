//! Mail: plain text only, so nothing that people typed can become markup.

use std::{fmt::Display, time::Duration};

use lettre::{
    Address, AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
    transport::smtp::authentication::Credentials,
};
use rolebook_directory::{
    Actor, Approved, Code, Context, Error, Id, Result, View,
    access::BuiltinPermission,
    records::{MailSecurity, MailServer, Request, RequestState},
    text,
};
use rolebook_operations::{Page, Paging, oversight::requests::RequestView};
use rolebook_store::{Delivery, secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{log, log::DeliveryView};
use crate::{Call, Engine, install_tls, request::side_effects::Mail};

type Transport = AsyncSmtpTransport<Tokio1Executor>;

/// Tells approvers of a new request, and the requester of its decision.
pub(super) fn notices(cx: Context, approved: &Approved) -> Vec<Mail> {
    let directory = approved.after();
    let mut notices = Vec::new();
    if directory.settings().mail.is_none() {
        return notices;
    }
    let system = Context {
        directory,
        actor: &Actor::SYSTEM,
        ..cx
    };
    for change in approved.changes() {
        if let (before, Some(request)) = change.pair::<Request>()
            && let Ok(view) = system.view_of(request.org_id)
        {
            notices.extend(request_notices(&view, request, before.is_none()));
        }
    }
    notices
}

fn request_notices(view: &View, request: &Request, is_new: bool) -> Vec<Mail> {
    let directory = view.cx.directory;
    let shown = RequestView::of(view, request);
    let recipients;
    let subject;
    if is_new {
        recipients = view.addresses_to_notify(request);
        subject = format!("{} asks for {}", shown.requester.name, shown.subject);
    } else if matches!(
        request.state,
        RequestState::Approved | RequestState::Rejected
    ) {
        let requester = directory.person(request.requester_id);
        recipients = Vec::from_iter(requester.and_then(|person| person.email.clone()));
        let decision = request.state.word();
        subject = format!("Your request for {} was {decision}", shown.subject);
    } else {
        return Vec::new();
    }
    let settings = directory.settings();
    let link = match &settings.public_url {
        Some(url) => format!("{url}/#/requests/{}", request.id),
        None => "Open Requests in Rolebook.".to_owned(),
    };
    let mut notices = Vec::new();
    for to in recipients {
        notices.push(Mail {
            to: to.into(),
            subject: subject.clone(),
            body: format!("{subject}.\n\n{link}\n"),
            person: Some(request.requester_id),
        });
    }
    notices
}

/// Gives the server's answer.
async fn send(engine: &Engine, id: Id, to: &str, subject: &str, body: &str) -> Result<String> {
    let settings = engine.last_state().directory.settings();
    let Some(server) = &settings.mail else {
        return Err(Error::refused("No mail server is set up."));
    };
    let from = mailbox(Some("Rolebook"), &server.from)?;
    let message = Message::builder()
        .message_id(Some(format!("<{id}@{}>", from.email.domain())))
        .from(from)
        .to(mailbox(None, to)?)
        .subject(subject.replace(char::is_control, " "))
        .header(ContentType::TEXT_PLAIN)
        .body(body.to_owned())
        .map_err(not_sent)?;
    let transport = transport_to(engine, server).await?;
    let answer = tokio::time::timeout(Duration::from_secs(20), transport.send(message)).await;
    match answer {
        Ok(Ok(answer)) => Ok(format!("Accepted ({})", answer.code())),
        Ok(Err(cause)) => Err(not_sent(cause)),
        Err(_) => Err(not_sent("the server did not answer within 20 seconds")),
    }
}

fn not_sent(cause: impl Display) -> Error {
    Error::new(
        Code::DependencyFailed,
        format!("The mail was not sent: {cause}."),
    )
}

fn mailbox(name: Option<&str>, address: &str) -> Result<Mailbox> {
    let address = address.parse::<Address>().map_err(not_sent)?;
    Ok(Mailbox::new(name.map(str::to_owned), address))
}

async fn transport_to(engine: &Engine, server: &MailServer) -> Result<Transport> {
    install_tls();
    let builder = match server.security {
        MailSecurity::StartTls => Transport::starttls_relay(&server.host),
        MailSecurity::Tls => Transport::relay(&server.host),
        MailSecurity::Unencrypted => Ok(Transport::builder_dangerous(&server.host)),
    };
    let mut builder = builder.map_err(not_sent)?.port(server.port);
    let password = engine.sealed_secret(Id::default(), secret::MAIL).await?;
    if let Some(username) = &server.username
        && let Some(password) = password
    {
        let credentials = Credentials::new(username.clone(), password.expose().to_owned());
        builder = builder.credentials(credentials);
    }
    Ok(builder.build::<Tokio1Executor>())
}

pub(super) async fn deliver(engine: &Engine, delivery: &Delivery) -> Result<String> {
    engine.state().await?;
    let body = engine.key.open(delivery.id, &delivery.body)?;
    send(
        engine,
        delivery.id,
        &delivery.target,
        &delivery.subject,
        body.expose(),
    )
    .await
}

#[derive(Deserialize, JsonSchema)]
pub struct TestMail {
    /// The address to send to.
    to: String,
}

#[derive(Serialize, JsonSchema)]
pub struct Tested {
    pub summary: String,
}

/// Sends at once, so that a failure is seen where it can be mended.
pub async fn test(call: Call, input: TestMail) -> Result<Tested> {
    call.cx().require_superadmin("send a test mail")?;
    let to = text::email(&input.to).map_err(|error| error.at("to"))?;
    if call.request.dry_run {
        return Ok(Tested {
            summary: format!("A test mail would go to {to}."),
        });
    }
    send(
        &call.engine,
        call.engine.new_id()?,
        &to,
        "Rolebook can send mail",
        "This is the test mail that you asked for.\n",
    )
    .await?;
    Ok(Tested {
        summary: format!("The mail server accepted a test mail to {to}."),
    })
}

/// A superadmin sees all mail; an organisation's admins see its own.
pub(crate) async fn list(call: Call, paging: Paging) -> Result<Page<DeliveryView>> {
    if call.cx().is_superadmin() {
        return log::page(&call, None, None, &paging).await;
    }
    call.view()?.require(BuiltinPermission::SettingsManage)?;
    log::page(&call, None, call.org, &paging).await
}
