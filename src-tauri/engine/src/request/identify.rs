//! The start of every request: catching up with the database, and finding out who is calling.

use rolebook_directory::{Actor, Code, Context, Directory, Error, Id, Result, Time};
use rolebook_store::digest;

use crate::{
    Call, Credential, Engine, Request,
    request::call::{signed_out, still_valid},
};

/// What every key starts with, so that people and secret scanners can recognise one.
pub const KEY_PREFIX: &str = "rbk_";

impl Engine {
    /// Catches up with the database and finds out who is calling.
    pub async fn begin(&self, request: Request, operation: &'static str) -> Result<Call> {
        request.check_limits()?;
        let now = self.now();
        let mut connection = self.store.connect().await?;
        let (head, key, sign_in) = match &request.credential {
            Credential::Token(token) if token.expose().starts_with(KEY_PREFIX) => {
                let (head, key) = connection.head_and_key(&digest(&[token.expose()])).await?;
                (head, Some(key.ok_or_else(signed_out)?), None)
            }
            Credential::Token(token) => {
                let (head, sign_in) = connection
                    .head_and_sign_in(&digest(&[token.expose()]), now)
                    .await?;
                (head, None, Some(sign_in.ok_or_else(signed_out)?))
            }
            _ => (connection.head().await?, None, None),
        };
        drop(connection);
        let state = self
            .with_due_work_done(self.state_at(&head).await?, now)
            .await;
        let directory = &state.directory;
        let named = request
            .organisation
            .as_deref()
            .map(str::trim)
            .filter(|named| !named.is_empty());
        let (actor, org) = match (&request.credential, key, sign_in) {
            (_, Some(key), _) => {
                let key = directory.keys.get(key).ok_or_else(signed_out)?;
                (
                    Actor {
                        key: Some(key.clone()),
                        ..Actor::of(directory, key.holder_id)
                    },
                    None,
                )
            }
            (_, _, Some((_, person))) => (Actor::person(person), None),
            (Credential::Local(Some(who)), ..) => acting_as(directory, who, named, now)?,
            (Credential::Local(None), ..) => (Actor::SYSTEM, None),
            _ => (Actor::VISITOR, None),
        };
        if !still_valid(directory, &actor, now) {
            return Err(signed_out());
        }
        let org = match request.credential {
            Credential::Anonymous => None,
            _ if org.is_some() => org,
            _ => actor.choose_organisation(directory, named, now)?,
        };
        if let Some(used) = key
            .map(|key| (key, true))
            .or(sign_in.map(|(id, _)| (id, false)))
        {
            self.note_use(used, now);
        }
        Ok(Call {
            engine: self.clone(),
            request,
            operation,
            state,
            actor,
            org,
            now,
            sign_in: sign_in.map(|(id, _)| id),
            retry: None,
        })
    }
}

/// The actor that `--as` names and, for a bot, its organisation.
fn acting_as(
    directory: &Directory,
    who: &str,
    named: Option<&str>,
    now: Time,
) -> Result<(Actor, Option<Id>)> {
    let system = Context {
        directory,
        actor: &Actor::SYSTEM,
        org: Actor::SYSTEM.choose_organisation(directory, named, now)?,
        now,
    };
    let id = match directory.account(who) {
        Some(person) => person.id,
        None => system.view()?.find_subject(who)?.id,
    };
    let actor = Actor::of(directory, id);
    if !still_valid(directory, &actor, now) {
        return Err(Error::new(
            Code::NotActive,
            format!("\u{201c}{who}\u{201d} is not active, and can do nothing."),
        ));
    }
    Ok((actor, system.org.filter(|_| directory.person(id).is_none())))
}
