//! Sign-ins and refused attempts, which are shown beside history.

use rolebook_directory::{DateOrTime, Error, Id, Result, Time, View};
use rolebook_operations::{Page, Paging};
use rolebook_store::{Activity, ActivityFilter};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Call,
    paging::{id_cursor, page_by_id},
    request::activity,
};

rolebook_directory::string_enum! {
    ActivityKind {
        SignIn = "sign_in",
        FailedSignIn = "failed_sign_in",
        Refused = "refused",
        ResetLink = "reset_link",
        Backup = "backup",
    }
}

#[derive(Deserialize, JsonSchema)]
pub struct ListActivity {
    /// Only what this person or bot did, or what was done to them.
    who: Option<String>,
    kind: Option<ActivityKind>,
    from: Option<DateOrTime>,
    to: Option<DateOrTime>,
    #[serde(flatten)]
    paging: Paging,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Activity")]
pub struct ActivityView {
    id: Id,
    at: Time,
    kind: String,
    actor_id: Option<Id>,
    sentence: String,
    /// The network address that it came from.
    source: String,
}

pub async fn list(call: Call, input: ListActivity) -> Result<Page<ActivityView>> {
    let view = call.view()?;
    if !view.is_admin() {
        return Err(Error::forbidden(
            "Only account admins and above can see sign-ins and refused attempts.",
        ));
    }
    let actor = match &input.who {
        Some(who) => Some(view.find_subject(who)?.id),
        None => None,
    };
    let filter = ActivityFilter {
        organisation: view.tenant.id(),
        install_wide: view.cx.is_superadmin(),
        actor,
        kind: input.kind.map(ActivityKind::word),
        from: view.start_of(input.from).map(super::as_start),
        to: view.end_of(input.to),
    };
    let limit = input.paging.limit()?;
    let mut connection = call.engine.store.connect().await?;
    let before = id_cursor(&input.paging)?;
    let (found, total) = connection.activity(&filter, before, limit + 1).await?;
    let mut items = Vec::new();
    for logged in found {
        items.push(ActivityView {
            sentence: sentence(&view, &logged),
            id: logged.id,
            at: logged.at,
            kind: logged.kind,
            actor_id: logged.actor_id,
            source: logged.source,
        });
    }
    Ok(page_by_id(items, total, limit, |item| item.id))
}

fn sentence(view: &View, logged: &Activity) -> String {
    let actor = name_or(view, logged.actor_id, "The system");
    let detail = &logged.detail;
    match logged.kind.as_str() {
        activity::SIGN_IN => format!("{actor} signed in with {detail}."),
        activity::FAILED_SIGN_IN => {
            let account = name_or(view, logged.actor_id, "an unknown account");
            format!("A sign-in as {account} failed: {detail}.")
        }
        activity::RESET_LINK => {
            let subject = name_or(view, logged.subject_id, "someone");
            format!("{actor} made a password reset link for {subject}.")
        }
        activity::BACKUP => format!("{actor} took a backup."),
        _ => format!("{actor} was refused \u{201c}{detail}\u{201d}."),
    }
}

fn name_or(view: &View, id: Option<Id>, otherwise: &str) -> String {
    match id {
        Some(id) => view.reference(id).name,
        None => otherwise.to_owned(),
    }
}
