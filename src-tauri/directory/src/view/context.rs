//! What one request stands on, and what its actor may do across organisations.

use std::sync::Arc;

use super::Actor;
use crate::{Directory, Error, Id, OrgId, Principal, Result, Tenant, Time, records::Person};

/// One request's state of the directory, actor, organisation and time.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub directory: &'a Directory,
    pub actor: &'a Actor,
    pub org: Option<OrgId>,
    pub now: Time,
}

impl<'a> Context<'a> {
    /// The system counts as one. A key belongs to one organisation, so it counts only while the
    /// install has no other, and never if it is capped.
    pub fn is_superadmin(&self) -> bool {
        if self.actor.principal == Principal::System {
            return true;
        }
        if let Some(key) = &self.actor.key
            && (key.role.is_some() || self.directory.tenants().len() != 1)
        {
            return false;
        }
        self.person()
            .is_ok_and(|person| person.superadmin && person.is_active())
    }

    pub fn require_superadmin(&self, action: &str) -> Result<()> {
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
            "Only a superadmin can {action}.{advice}"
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
        let Ok(person) = self.person() else {
            return false;
        };
        if person.two_factor_since.is_some() {
            return false;
        }
        let mut requiring = self.requiring_two_factor_of(person.id);
        match self.org {
            Some(org) if !person.superadmin => requiring.any(|tenant| tenant.id() == org),
            // What a superadmin does reaches every organisation, whichever one the request names.
            _ => requiring.next().is_some(),
        }
    }

    /// The organisations that require two-factor sign-in of their admins, and count this person as
    /// one.
    pub fn requiring_two_factor_of(
        &self,
        person: Id,
    ) -> impl Iterator<Item = &'a Tenant> + use<'a> {
        let Self { directory, now, .. } = *self;
        directory.tenants().filter(move |tenant| {
            let subject = directory.subject(tenant, person);
            tenant.org.admins_need_two_factor && subject.is_active(now) && subject.is_admin(now)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{fixture::Acme, records::Organisation};

    #[test]
    fn a_superadmins_key_counts_as_one_only_while_there_is_one_organisation() {
        let mut acme = Acme::new();
        let key = acme.new_key(acme.root);
        let bearer = acme.bearer_of(key);
        assert!(acme.cx(&bearer).is_superadmin());
        acme.second_organisation(acme.owner);
        assert!(!acme.cx(&bearer).is_superadmin());
    }

    #[test]
    fn only_admins_owe_two_factor_sign_in() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        let org = Organisation::clone(&acme.tenant().org);
        acme.put(Organisation {
            admins_need_two_factor: true,
            ..org
        });
        assert!(acme.cx(&Actor::person(acme.owner)).owes_two_factor());
        assert!(!acme.cx(&Actor::person(ana)).owes_two_factor());
    }
}
