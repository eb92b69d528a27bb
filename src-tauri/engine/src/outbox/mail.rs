//! Mail: plain text only, so nothing that people typed can become markup.

use std::time::Duration;

use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
    transport::smtp::authentication::Credentials,
};
use rolebook_directory::{
    Actor, Approved, Code, Context, Error, Id, Result,
    access::BuiltinPermission,
    records::{MailSecurity, Request, RequestState},
    text,
};
use rolebook_operations::{Page, Paging, oversight::requests::RequestView};
use rolebook_store::{Delivery, secret};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{log, log::DeliveryView};
use crate::{Call, Engine, install_tls, request::side_effects::Mail};

/// Tells approvers of a new request, and the requester of its decision.
pub(super) fn notices(cx: Context, approved: &Approved) -> Vec<Mail> {
    let (directory, mut notices) = (approved.after(), Vec::new());
    let settings = directory.settings();
    for change in approved
        .changes()
        .iter()
        .filter(|_| settings.mail.is_some())
    {
        let (before, Some(request)) = change.pair::<Request>() else {
            continue;
        };
        let Ok(view) = (Context {
            directory,
            actor: &Actor::SYSTEM,
            ..cx
        })
        .view_of(request.org_id) else {
            continue;
        };
        let shown = RequestView::of(&view, request);
        let (recipients, subject) = match (before, request.state) {
            (None, _) => (
                view.addresses_to_notify(request),
                format!("{} asks for {}", shown.requester.name, shown.subject),
            ),
            (_, state @ (RequestState::Approved | RequestState::Rejected)) => {
                let requester = directory
                    .person(request.requester_id)
                    .and_then(|person| person.email.clone());
                (
                    Vec::from_iter(requester),
                    format!("Your request for {} was {}", shown.subject, state.word()),
                )
            }
            _ => continue,
        };
        let place = settings
            .public_url
            .as_ref()
            .map_or("Open Requests in Rolebook.".to_owned(), |url| {
                format!("{url}/#/requests/{}", request.id)
            });
        let body = format!("{subject}.\n\n{place}\n");
        notices.extend(recipients.into_iter().map(|to| Mail {
            to: to.into(),
            subject: subject.clone(),
            body: body.clone(),
            person: Some(request.requester_id),
        }));
    }
    notices
}

/// Gives the server's answer.
async fn send(engine: &Engine, id: Id, to: &str, subject: &str, body: &str) -> Result<String> {
    let failed = |cause: &dyn std::fmt::Display| {
        Error::new(
            Code::DependencyFailed,
            format!("The mail was not sent: {cause}."),
        )
    };
    let settings = engine.last_state().directory.settings();
    let server = settings
        .mail
        .as_ref()
        .ok_or_else(|| Error::refused("No mail server is set up."))?;
    let mailbox = |name: Option<&str>, address: &str| {
        address
            .parse()
            .map(|address| Mailbox::new(name.map(str::to_owned), address))
            .map_err(|cause| failed(&cause))
    };
    let from = mailbox(Some("Rolebook"), &server.from)?;
    let message = Message::builder()
        .message_id(Some(format!("<{id}@{}>", from.email.domain())))
        .from(from)
        .to(mailbox(None, to)?)
        .subject(subject.replace(char::is_control, " "))
        .header(ContentType::TEXT_PLAIN)
        .body(body.to_owned())
        .map_err(|cause| failed(&cause))?;
    install_tls();
    type Transport = AsyncSmtpTransport<Tokio1Executor>;
    let transport = match server.security {
        MailSecurity::StartTls => Transport::starttls_relay(&server.host),
        MailSecurity::Tls => Transport::relay(&server.host),
        MailSecurity::Unencrypted => Ok(Transport::builder_dangerous(&server.host)),
    };
    let mut transport = transport.map_err(|cause| failed(&cause))?.port(server.port);
    if let Some((username, password)) = server
        .username
        .clone()
        .zip(engine.sealed_secret(Id::default(), secret::MAIL).await?)
    {
        transport = transport.credentials(Credentials::new(username, password.expose().to_owned()));
    }
    let transport = transport.build::<Tokio1Executor>();
    let answer = tokio::time::timeout(Duration::from_secs(20), transport.send(message))
        .await
        .map_err(|_| failed(&"the server did not answer within 20 seconds"))?;
    answer
        .map(|answer| format!("Accepted ({})", answer.code()))
        .map_err(|cause| failed(&cause))
}

pub(super) async fn deliver(engine: &Engine, delivery: &Delivery) -> Result<String> {
    engine.state().await?;
    send(
        engine,
        delivery.id,
        &delivery.target,
        &delivery.subject,
        engine.key.open(delivery.id, &delivery.body)?.expose(),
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
    let everything = call.cx().is_superadmin();
    if !everything {
        call.view()?.require(BuiltinPermission::SettingsManage)?;
    }
    log::page(&call, None, call.org.filter(|_| !everything), &paging).await
}
