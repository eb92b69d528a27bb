//! Sign-ins and refused attempts, which are shown beside history.

use rolebook_directory::{Error, Id, Result, Time};
use rolebook_operations::{Page, Paging};
use rolebook_store::{Activity, ActivityFilter};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Call, request::activity};

rolebook_directory::string_enum! {
    ActivityKind { SignIn = "sign_in", FailedSignIn = "failed_sign_in", Refused = "refused", ResetLink = "reset_link", Backup = "backup", }
}

#[derive(Deserialize, JsonSchema)]
pub struct ListActivity {
    /// Only what this person or bot did, or what was done to them.
    who: Option<String>,
    kind: Option<ActivityKind>,
    from: Option<Time>,
    to: Option<Time>,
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

/// The cursor of a list that is read from the store by descending id.
pub(crate) fn id_cursor(paging: &Paging) -> Result<Option<Id>> {
    paging
        .position()?
        .map(|id| Id::parse(&id).ok_or_else(Paging::bad_cursor))
        .transpose()
}

pub async fn list(call: Call, input: ListActivity) -> Result<Page<ActivityView>> {
    let view = call.view()?;
    if !view.is_admin() {
        return Err(Error::forbidden(
            "Only account admins and above can see sign-ins and refused attempts.",
        ));
    }
    let filter = ActivityFilter {
        organisation: view.tenant.id(),
        install_wide: view.cx.is_superadmin(),
        actor: input
            .who
            .as_deref()
            .map(|who| view.find_subject(who))
            .transpose()?
            .map(|actor| actor.id),
        kind: input.kind.map(ActivityKind::word),
        from: input.from.map(super::as_start),
        to: input.to,
    };
    let limit = input.paging.limit()?;
    let (mut logged, total) = call
        .engine
        .store
        .connect()
        .await?
        .activity(&filter, id_cursor(&input.paging)?, limit + 1)
        .await?;
    let next =
        (logged.len() > limit).then(|| Paging::cursor_for(&logged[limit - 1].id.to_string()));
    logged.truncate(limit);
    let render = |logged: Activity| {
        let name = |id: Option<Id>, otherwise: &str| {
            id.map_or(otherwise.to_owned(), |id| view.reference(id).name)
        };
        let (actor, detail) = (name(logged.actor_id, "The system"), &logged.detail);
        let sentence = match logged.kind.as_str() {
            activity::SIGN_IN => format!("{actor} signed in with {detail}."),
            activity::FAILED_SIGN_IN => {
                format!(
                    "A sign-in as {} failed: {detail}.",
                    name(logged.actor_id, "an unknown account")
                )
            }
            activity::RESET_LINK => {
                format!(
                    "{actor} made a password reset link for {}.",
                    name(logged.subject_id, "someone")
                )
            }
            activity::BACKUP => format!("{actor} took a backup."),
            _ => format!("{actor} was refused \u{201c}{detail}\u{201d}."),
        };
        ActivityView {
            id: logged.id,
            at: logged.at,
            kind: logged.kind,
            actor_id: logged.actor_id,
            sentence,
            source: logged.source,
        }
    };
    Ok(Page {
        items: logged.into_iter().map(render).collect(),
        total,
        next,
    })
}
