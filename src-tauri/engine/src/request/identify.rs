//! The start of every request: catching up with the database, and finding out who is calling.

use rolebook_directory::{
    Actor, Code, Context, Directory, Error, Id, OrgId, Result, SignInId, Time,
};
use rolebook_store::{Head, digest};

use super::{
    call::{Call, Credential, Request, signed_out, still_valid},
    engine::Engine,
};

/// What every key starts with, so that people and secret scanners can recognise one.
pub const KEY_PREFIX: &str = "rbk_";

/// Who a credential turned out to be.
enum Caller {
    Key(Id),
    SignedIn {
        sign_in: SignInId,
        person: Id,
    },
    /// Whoever opens the database, acting as this person or bot.
    ActingAs(String),
    System,
    Visitor,
}

impl Engine {
    /// Catches up with the database and finds out who is calling.
    pub async fn begin(&self, request: Request, operation: &'static str) -> Result<Call> {
        request.check_limits()?;
        let now = self.now();
        let (head, caller) = self.head_and_caller(&request.credential, now).await?;
        let state = self
            .with_due_work_done(self.state_at(&head).await?, now)
            .await;
        let named = request
            .organisation
            .as_deref()
            .map(str::trim)
            .filter(|named| !named.is_empty());
        let (actor, org) = caller.actor_and_organisation(&state.directory, named, now)?;
        let mut current_sign_in = None;
        match caller {
            Caller::Key(key) => {
                self.uses().keys.insert(key, now);
            }
            Caller::SignedIn { sign_in, .. } => {
                self.uses().sign_ins.insert(sign_in, now);
                current_sign_in = Some(sign_in);
            }
            Caller::ActingAs(_) | Caller::System | Caller::Visitor => {}
        }
        Ok(Call {
            engine: self.clone(),
            request,
            operation,
            state,
            actor,
            org,
            now,
            sign_in: current_sign_in,
            retry: None,
        })
    }

    /// Both come from one round trip to the database.
    async fn head_and_caller(&self, credential: &Credential, now: Time) -> Result<(Head, Caller)> {
        let mut connection = self.store.connect().await?;
        let caller = match credential {
            Credential::Token(token) if token.expose().starts_with(KEY_PREFIX) => {
                let (head, key) = connection.head_and_key(&digest(&[token.expose()])).await?;
                return Ok((head, Caller::Key(key.ok_or_else(signed_out)?)));
            }
            Credential::Token(token) => {
                let hash = digest(&[token.expose()]);
                let (head, found) = connection.head_and_sign_in(&hash, now).await?;
                let (sign_in, person) = found.ok_or_else(signed_out)?;
                return Ok((head, Caller::SignedIn { sign_in, person }));
            }
            Credential::Local(Some(who)) => Caller::ActingAs(who.clone()),
            Credential::Local(None) => Caller::System,
            Credential::Anonymous => Caller::Visitor,
        };
        Ok((connection.head().await?, caller))
    }
}

impl Caller {
    /// `named` is the organisation that the request names.
    fn actor_and_organisation(
        &self,
        directory: &Directory,
        named: Option<&str>,
        now: Time,
    ) -> Result<(Actor, Option<OrgId>)> {
        let actor = match self {
            Self::Key(id) => {
                let key = directory.keys.get(*id).ok_or_else(signed_out)?;
                Actor {
                    key: Some(key.clone()),
                    ..Actor::of(directory, key.holder_id)
                }
            }
            Self::SignedIn { person, .. } => Actor::person(*person),
            Self::ActingAs(who) => match acting_as(directory, who, named, now)? {
                (bot, Some(org)) => return Ok((bot, Some(org))),
                (person, None) => person,
            },
            Self::System => Actor::SYSTEM,
            Self::Visitor => return Ok((Actor::VISITOR, None)),
        };
        if !still_valid(directory, &actor, now) {
            return Err(signed_out());
        }
        let org = actor.choose_organisation(directory, named, now)?;
        Ok((actor, org))
    }
}

/// The actor that `--as` names and, for a bot, its organisation.
fn acting_as(
    directory: &Directory,
    who: &str,
    named: Option<&str>,
    now: Time,
) -> Result<(Actor, Option<OrgId>)> {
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
