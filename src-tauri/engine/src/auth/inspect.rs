//! Saying what a code is for, so that the sign-in screen can show the right form.

use rolebook_directory::Result;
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
