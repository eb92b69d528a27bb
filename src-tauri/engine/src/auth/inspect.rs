//! Saying what a code is for, so that the sign-in screen can show the right form.

use rolebook_directory::{Directory, Id, Result};
use schemars::JsonSchema;
use serde::Serialize;

use super::{
    codes::{Payload, Purpose, Token, find_ticket},
    inviting::find_invitation,
};
use crate::Call;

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
    let invitation = match find_invitation(&call, &input.token).await {
        Err(error) if error.code.is_service_failure() => return Err(error),
        // A code that is no usable invitation may be a ticket, whose lookup gives the error if not.
        found => found.ok(),
    };
    if let Some(invitation) = invitation {
        let payload = Payload {
            org: Some(invitation.org_id),
            ..Payload::default()
        };
        let person = Some(invitation.person_id);
        let mut info = describe(directory, Purpose::Invitation, person, payload);
        if invitation.existing_account {
            info.existing_account = true;
            info.name = None;
        }
        return Ok(info);
    }
    let purposes = [Purpose::Reset, Purpose::SignUp, Purpose::Email];
    let ticket = find_ticket(&call, &input.token, &purposes).await?;
    Ok(describe(
        directory,
        ticket.purpose,
        ticket.person_id,
        ticket.payload,
    ))
}

/// What the code itself remembers comes before what its person's account says.
fn describe(
    directory: &Directory,
    purpose: Purpose,
    person: Option<Id>,
    payload: Payload,
) -> CodeInfo {
    let mut login = payload.email;
    let mut name = payload.name;
    if let Some(person) = person.and_then(|id| directory.person(id)) {
        let account_login = person.email.as_deref().or(person.username.as_deref());
        login = login.or(account_login.map(str::to_owned));
        name = name.or(person.name.as_deref().map(str::to_owned));
    }
    let tenant = payload.org.and_then(|org| directory.tenant(org));
    CodeInfo {
        purpose,
        login,
        name,
        organisation: tenant.map(|tenant| tenant.org.name.to_string()),
        existing_account: false,
    }
}
