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
        if let Some(organisation) = &self.organisation {
            limits::check_name("organisation", organisation)?;
        }
        if let Some(key) = &self.idempotency_key {
            limits::check_name("Idempotency-Key", key)?;
        }
        Ok(())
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
    if let Some(used) = &actor.key {
        let Some(key) = directory.keys.get(used.id) else {
            return false;
        };
        let Some(tenant) = directory.tenant(used.org_id) else {
            return false;
        };
        return key.is_live(now)
            && directory.subject(tenant, key.holder_id).status(now) == Status::Active;
    }
    let Some(id) = actor.id() else {
        // The system.
        return true;
    };
    if directory.person(id).is_some() {
        return directory.may_sign_in(id, now);
    }
    let mut bots = directory.tenants().filter_map(|tenant| tenant.bots.get(id));
    bots.any(|bot| !bot.suspended)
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
    fn organisations_that_see_sign_ins(&self, person: Id) -> String {
        let directory = self.directory();
        let mut ids = Vec::new();
        for tenant in directory.tenants() {
            if directory.shows_sign_ins(&directory.subject(tenant, person), self.now) {
                ids.push(tenant.id().to_string());
            }
        }
        ids.join(" ")
    }

    /// An entry for the log of sign-ins and refusals.
    pub(crate) fn activity(
        &self,
        kind: &str,
        actor_id: Option<Id>,
        detail: &str,
    ) -> Result<Activity> {
        let organisations = match (self.org, actor_id) {
            (Some(org), _) if self.actor.id().is_some() => org.to_string(),
            (_, Some(person)) => self.organisations_that_see_sign_ins(person),
            (_, None) => String::new(),
        };
        Ok(Activity {
            id: self.engine.new_id()?,
            at: self.now,
            kind: kind.to_owned(),
            organisations,
            actor_id,
            subject_id: None,
            detail: detail.to_owned(),
            source: self.source().to_owned(),
        })
    }

    /// Logs an attempt that was turned down for want of permission or by a guard.
    pub async fn log_refusal(&self, error: &Error) {
        let is_refusal = matches!(error.code, Code::Forbidden | Code::Refused);
        if !is_refusal || self.request.dry_run || self.actor.id().is_none() {
            return;
        }
        if let Err(error) = self.write_refusal().await {
            tracing::warn!(%error, "could not log a refusal");
        }
    }

    async fn write_refusal(&self) -> Result<()> {
        let mut connection = self.engine.store.connect().await?;
        let refusal = self.activity(activity::REFUSED, self.actor.id(), self.operation)?;
        connection.log(refusal).await
    }

    pub fn require_signed_in(&self) -> Result<()> {
        if matches!(self.request.credential, Credential::Anonymous) {
            let message = "Sign in first, or send a key as a bearer token.";
            return Err(Error::new(Code::Unauthenticated, message));
        }
        Ok(())
    }

    /// Keys are not asked for a second factor, and whoever holds the database needs none.
    pub fn require_second_factor(&self) -> Result<()> {
        if self.sign_in.is_some() && self.cx().owes_two_factor() {
            let message = "This organisation requires two-factor sign-in of its admins. Set it up \
                           under My account.";
            return Err(Error::new(Code::TwoFactorRequired, message));
        }
        Ok(())
    }
}
