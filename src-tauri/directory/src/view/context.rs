use std::sync::Arc;

use super::View;
use crate::{
    Code, Directory, Error, Id, Result, Tenant, Time,
    records::{Key, Person, Status},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Principal {
    /// The local CLI, SSO sign-in and schedules: bound only by the guards that keep the directory
    /// whole.
    System,
    Person(Id),
    Bot(Id),
    Visitor,
}

#[derive(Clone, Debug)]
pub struct Actor {
    pub principal: Principal,
    /// The key that they presented, if that is how they came.
    pub key: Option<Arc<Key>>,
}

impl Actor {
    pub const SYSTEM: Self = Self {
        principal: Principal::System,
        key: None,
    };
    pub const VISITOR: Self = Self {
        principal: Principal::Visitor,
        key: None,
    };

    pub fn person(id: Id) -> Self {
        Self {
            principal: Principal::Person(id),
            key: None,
        }
    }

    /// The person or bot with this id.
    pub fn of(directory: &Directory, id: Id) -> Self {
        let principal = if directory.person(id).is_some() {
            Principal::Person(id)
        } else {
            Principal::Bot(id)
        };
        Self {
            principal,
            key: None,
        }
    }

    pub fn id(&self) -> Option<Id> {
        match self.principal {
            Principal::Person(id) | Principal::Bot(id) => Some(id),
            Principal::System | Principal::Visitor => None,
        }
    }

    /// The organisations that they could act in, were each not suspended.
    pub fn organisations<'a>(&self, directory: &'a Directory, now: Time) -> Vec<&'a Tenant> {
        let open = |tenant: &&Tenant| match (&self.key, self.id()) {
            (Some(key), _) => key.org_id == tenant.id(),
            (None, Some(id)) => directory.subject(tenant, id).status(now) == Status::Active,
            (None, None) => self.principal == Principal::System,
        };
        directory.tenants().filter(open).collect()
    }

    /// The organisation that a request is about: the one it names, else the actor's only one.
    pub fn choose_organisation(
        &self,
        directory: &Directory,
        named: Option<&str>,
        now: Time,
    ) -> Result<Option<Id>> {
        let superadmin = self.key.is_none()
            && self
                .id()
                .and_then(|id| directory.person(id))
                .is_some_and(|p| p.superadmin);
        let mut own = self.organisations(directory, now);
        let Some(named) = named else {
            if own.is_empty() && superadmin {
                own.extend(directory.tenants());
            }
            return Ok(if let [only] = own[..] {
                Some(only.id())
            } else {
                None
            });
        };
        let tenant = directory
            .find_tenant(named)
            .filter(|t| superadmin || own.iter().any(|own| own.id() == t.id()));
        tenant
            .map(|tenant| Some(tenant.id()))
            .ok_or_else(|| Error::not_found("The organisation", named))
    }
}

/// One request's state of the directory, actor, organisation and time.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub directory: &'a Directory,
    pub actor: &'a Actor,
    pub org: Option<Id>,
    pub now: Time,
}

impl<'a> Context<'a> {
    pub fn view(&self) -> Result<View<'a>> {
        let unnamed = || {
            Error::new(
                Code::OrganisationRequired,
                "Name the organisation, with --org or the X-Tenant-ID header.",
            )
        };
        self.view_of(self.org.ok_or_else(unnamed)?)
    }

    pub fn view_of(&self, org: Id) -> Result<View<'a>> {
        let tenant = self
            .directory
            .tenant(org)
            .ok_or_else(|| Error::not_found("The organisation", org))?;
        if tenant.org.suspended && !self.is_superadmin() {
            return Err(Error::forbidden(format!(
                "{} is suspended. Ask a superadmin.",
                tenant.org.name
            )));
        }
        Ok(View::new(
            Self {
                org: Some(org),
                ..*self
            },
            tenant,
        ))
    }

    /// The system counts as one. A key belongs to one organisation, so it counts only while the
    /// install has no other, and never if it is capped.
    pub fn is_superadmin(&self) -> bool {
        let reaches_all = self
            .actor
            .key
            .as_ref()
            .is_none_or(|key| key.role.is_none() && self.directory.tenants().len() == 1);
        self.actor.principal == Principal::System
            || (reaches_all
                && self
                    .person()
                    .is_ok_and(|person| person.superadmin && person.is_active()))
    }

    pub fn require_superadmin(&self, deed: &str) -> Result<()> {
        if self.is_superadmin() {
            return Ok(());
        }
        let by_their_key =
            self.actor.key.is_some() && self.person().is_ok_and(|person| person.superadmin);
        let advice = if by_their_key {
            " This key does not reach that far. Sign in to do this."
        } else {
            ""
        };
        Err(Error::forbidden(format!(
            "Only a superadmin can {deed}.{advice}"
        )))
    }

    /// The acting person, for operations on one's own account.
    pub fn person(&self) -> Result<&'a Arc<Person>> {
        let person = self.actor.id().and_then(|id| self.directory.person(id));
        person.ok_or_else(|| {
            Error::forbidden("This concerns a person's own account. Sign in as one, or use --as.")
        })
    }

    /// The acting person, when they came by signing in: a key must not be able to take over its
    /// owner's account.
    pub fn signed_in_person(&self) -> Result<&'a Arc<Person>> {
        match self.actor.key {
            Some(_) => Err(Error::forbidden(
                "A key cannot manage its owner's account. Sign in to do this.",
            )),
            None => self.person(),
        }
    }

    /// Whether two-factor sign-in is required of this person here, and they have not set it up.
    pub fn owes_two_factor(&self) -> bool {
        let Some(person) = self
            .person()
            .ok()
            .filter(|person| person.two_factor_since.is_none())
        else {
            return false;
        };
        // What a superadmin does reaches every organisation, whichever one the request names.
        let named = self.org.filter(|_| !person.superadmin);
        self.requiring_two_factor_of(person.id)
            .any(|tenant| named.is_none_or(|org| org == tenant.id()))
    }

    /// The organisations that require two-factor sign-in of their admins, and count this person as
    /// one.
    pub fn requiring_two_factor_of(
        &self,
        person: Id,
    ) -> impl Iterator<Item = &'a Tenant> + use<'a> {
        let (directory, now) = (self.directory, self.now);
        directory.tenants().filter(move |tenant| {
            let subject = directory.subject(tenant, person);
            tenant.org.admins_need_two_factor && subject.is_active(now) && subject.is_admin(now)
        })
    }
}
