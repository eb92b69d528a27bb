//! One request: who is calling, about which organisation, on which state.

use std::sync::Arc;

use rolebook_directory::{
    Actor, Code, Context, Directory, Error, Id, OrgId, Result, Secret, SignInId, Time, View,
    records::Status,
};
use rolebook_store::Activity;

use super::{
    activity,
    engine::{Engine, State},
    idempotency::Retry,
    limits,
    progress::Progress,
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

    pub(super) fn check_limits(&self) -> Result<()> {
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
    pub org: Option<OrgId>,
    pub now: Time,
    pub(crate) sign_in: Option<SignInId>,
    /// Set for a change that came with an idempotency key.
    pub(crate) retry: Option<Retry>,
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
    pub(crate) fn as_system(&self, org: Option<OrgId>) -> Self {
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
