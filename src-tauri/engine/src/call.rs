//! One request: who is calling, about which organisation, on which state.

use std::sync::Arc;

use rolebook_directory::{
    Actor, Code, Context, Directory, Error, Id, Result, Secret, Time, View, records::Status,
};
use rolebook_store::{Activity, digest};
use serde_json::Value;

use crate::{
    Engine, Progress, State,
    auth::{KEY_PREFIX, activity},
    table::{self, Audience, Operation, limits},
};

#[derive(Clone, Debug, Default)]
pub enum Credential {
    #[default]
    Anonymous,
    /// A sign-in token or a key.
    Token(Secret),
    /// Whoever can open the database: the system, or with a WHO that person or bot.
    Local(Option<String>),
}

rolebook_directory::string_enum! {
    /// The way in, as history records it.
    Via { Api = "api", App = "app", Cli = "cli", Scim = "scim", Sso = "sso", Schedule = "schedule", }
}

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub credential: Credential,
    /// A slug or id.
    pub organisation: Option<String>,
    pub dry_run: bool,
    pub idempotency_key: Option<String>,
    pub via: Via,
    /// The caller's network address; `None` in the process that holds the database.
    pub source: Option<String>,
    pub device: String,
    pub progress: Arc<Progress>,
}

impl Request {
    pub fn system(via: Via) -> Self {
        Self {
            credential: Credential::Local(None),
            via,
            ..Self::default()
        }
    }

    fn check_limits(&self) -> Result<()> {
        if let Credential::Local(Some(who)) = &self.credential {
            limits::check_name("as", who)?;
        }
        limits::check_name(
            "organisation",
            self.organisation.as_deref().unwrap_or_default(),
        )?;
        limits::check_name(
            "Idempotency-Key",
            self.idempotency_key.as_deref().unwrap_or_default(),
        )
    }
}

#[derive(Clone)]
pub struct Call {
    pub engine: Engine,
    pub request: Request,
    /// As history records it.
    pub operation: &'static str,
    pub state: Arc<State>,
    pub actor: Actor,
    pub org: Option<Id>,
    pub now: Time,
    pub(crate) sign_in: Option<Id>,
    /// The scope and fingerprint of its idempotency key.
    pub(crate) retry: Option<(String, String)>,
}

pub(crate) fn signed_out() -> Error {
    Error::new(
        Code::Unauthenticated,
        "This sign-in or key is not valid, or no longer is. Sign in again.",
    )
}

/// Whether an actor who was let in earlier may still act.
pub(crate) fn still_valid(directory: &Directory, actor: &Actor, now: Time) -> bool {
    match (&actor.key, actor.id()) {
        (Some(key), _) => directory
            .keys
            .get(key.id)
            .zip(directory.tenant(key.org_id))
            .is_some_and(|(key, tenant)| {
                key.is_live(now)
                    && directory.subject(tenant, key.holder_id).status(now) == Status::Active
            }),
        (None, Some(id)) if directory.person(id).is_some() => directory.may_sign_in(id, now),
        (None, Some(id)) => directory
            .tenants()
            .any(|tenant| tenant.bots.get(id).is_some_and(|bot| !bot.suspended)),
        (None, None) => true,
    }
}

impl Call {
    pub fn cx(&self) -> Context<'_> {
        Context {
            directory: &self.state.directory,
            actor: &self.actor,
            org: self.org,
            now: self.now,
        }
    }

    pub fn view(&self) -> Result<View<'_>> {
        self.cx().view()
    }

    pub fn directory(&self) -> &Directory {
        &self.state.directory
    }

    /// The same request, carried on by the system once a token or a provider has vouched for it.
    pub(crate) fn as_system(&self, org: Option<Id>) -> Self {
        Self {
            actor: Actor::SYSTEM,
            org,
            sign_in: None,
            ..self.clone()
        }
    }

    pub(crate) fn source(&self) -> &str {
        self.request.source.as_deref().unwrap_or("this computer")
    }

    /// The ids of the organisations that may know of this person's sign-ins, joined by spaces.
    fn shown_sign_ins_of(&self, person: Id) -> String {
        let directory = self.directory();
        let shown = directory.tenants().filter(|tenant| {
            directory.shows_sign_ins(&directory.subject(tenant, person), self.now)
        });
        shown
            .map(|tenant| tenant.id().to_string())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// An entry for the log of sign-ins and refusals.
    pub(crate) fn activity(
        &self,
        kind: &str,
        actor_id: Option<Id>,
        detail: &str,
    ) -> Result<Activity> {
        let organisations = match self.org.filter(|_| self.actor.id().is_some()) {
            Some(org) => org.to_string(),
            None => actor_id
                .map(|person| self.shown_sign_ins_of(person))
                .unwrap_or_default(),
        };
        let (kind, detail, source) = (kind.to_owned(), detail.to_owned(), self.source().to_owned());
        Ok(Activity {
            id: self.engine.new_id()?,
            at: self.now,
            kind,
            organisations,
            actor_id,
            subject_id: None,
            detail,
            source,
        })
    }

    /// Logs an attempt that was turned down for want of permission or by a guard.
    pub async fn log_refusal(&self, error: &Error) {
        if matches!(error.code, Code::Forbidden | Code::Refused)
            && !self.request.dry_run
            && self.actor.id().is_some()
        {
            let logged = async {
                self.engine
                    .store
                    .connect()
                    .await?
                    .log(self.activity(activity::REFUSED, self.actor.id(), self.operation)?)
                    .await
            };
            if let Err(error) = logged.await {
                tracing::warn!(%error, "could not log a refusal");
            }
        }
    }

    pub fn require_signed_in(&self) -> Result<()> {
        match self.request.credential {
            Credential::Anonymous => Err(Error::new(
                Code::Unauthenticated,
                "Sign in first, or send a key as a bearer token.",
            )),
            _ => Ok(()),
        }
    }

    /// Keys are not asked for a second factor, and whoever holds the database needs none.
    pub fn require_second_factor(&self) -> Result<()> {
        match self.sign_in.is_some() && self.cx().owes_two_factor() {
            true => Err(Error::new(
                Code::TwoFactorRequired,
                "This organisation requires two-factor sign-in of its admins. Set it up under My \
                 account.",
            )),
            false => Ok(()),
        }
    }
}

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

    /// Runs one operation of the table.
    pub async fn call(&self, name: &str, request: Request, input: Value) -> Result<Value> {
        Ok(serde_json::from_str(
            &self.call_for_text(name, request, input).await?,
        )?)
    }

    /// As [`Engine::call`], with the reply as JSON text.
    pub async fn call_for_text(
        &self,
        name: &str,
        mut request: Request,
        input: Value,
    ) -> Result<String> {
        let operation = table::find(name)?;
        operation.check_fields(&input)?;
        if operation.audience == Audience::Public {
            // A stale token must not stand in the way of signing in.
            request.credential = Credential::Anonymous;
        }
        let mut call = self.begin(request, operation.name).await?;
        admit(&call, operation)?;
        if let Some(key) = call
            .request
            .idempotency_key
            .as_deref()
            .filter(|_| operation.changes && !call.request.dry_run)
        {
            let [actor, org] =
                [call.actor.id(), call.org].map(|id| id.unwrap_or_default().to_string());
            let credential = call
                .actor
                .key
                .as_ref()
                .map(|key| key.id)
                .unwrap_or_default()
                .to_string();
            let fingerprint = digest(&[
                operation.name,
                &operation.without_secrets(&input).to_string(),
            ]);
            call.retry = Some((digest(&[&actor, &credential, &org, key]), fingerprint));
            if let Some(reply) = call.earlier_reply(&mut self.store.connect().await?).await? {
                return Ok(reply.to_string());
            }
        }
        let outcome = operation.run(call.clone(), input).await;
        if let Some(error) = outcome.as_ref().err().filter(|_| operation.changes) {
            call.log_refusal(error).await;
        }
        outcome
    }
}

fn admit(call: &Call, operation: &Operation) -> Result<()> {
    if call.request.dry_run && operation.has_no_dry_run {
        return Err(Error::new(
            Code::BadRequest,
            format!("\u{201c}{}\u{201d} has no dry run.", operation.name),
        ));
    }
    if call.directory().tenants().len() == 0 && !operation.works_before_init {
        return Err(Error::new(
            Code::NotInitialised,
            "This Rolebook is not set up yet. On the machine that holds its database, run \
             \u{201c}rolebook init\u{201d}.",
        ));
    }
    match operation.audience {
        Audience::Public => Ok(()),
        Audience::Local if matches!(call.request.credential, Credential::Local(None)) => Ok(()),
        Audience::Local => Err(Error::forbidden(
            "This needs the database itself: use --db, without --as.",
        )),
        Audience::OwnAccount => call.require_signed_in(),
        Audience::SignedIn => call
            .require_signed_in()
            .and_then(|()| call.require_second_factor()),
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
