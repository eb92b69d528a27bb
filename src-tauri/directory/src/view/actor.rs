//! Who is acting, and in which organisation.

use std::sync::Arc;

use crate::{
    Directory, Error, Id, OrgId, Result, Tenant, Time,
    records::{Key, Status},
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
    ) -> Result<Option<OrgId>> {
        let superadmin = self.is_superadmin_in_person(directory);
        let mut own = self.organisations(directory, now);
        let Some(named) = named else {
            if own.is_empty() && superadmin {
                own.extend(directory.tenants());
            }
            return match own[..] {
                [only] => Ok(Some(only.id())),
                _ => Ok(None),
            };
        };
        if let Some(tenant) = directory.find_tenant(named)
            && (superadmin || own.iter().any(|own| own.id() == tenant.id()))
        {
            return Ok(Some(tenant.id()));
        }
        Err(Error::not_found("The organisation", named))
    }

    /// Not through a key, which belongs to one organisation.
    fn is_superadmin_in_person(&self, directory: &Directory) -> bool {
        let Some(id) = self.id() else { return false };
        self.key.is_none() && directory.person(id).is_some_and(|person| person.superadmin)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{Acme, NOW};

    #[test]
    fn an_organisation_need_not_be_named_while_it_is_the_only_one() {
        let mut acme = Acme::new();
        let owner = Actor::person(acme.owner);
        assert_eq!(
            owner.choose_organisation(&acme.directory, None, NOW),
            Ok(Some(acme.org))
        );
        acme.second_organisation(acme.owner);
        assert_eq!(
            owner.choose_organisation(&acme.directory, None, NOW),
            Ok(None)
        );
    }

    #[test]
    fn a_key_finds_no_organisation_but_its_own() {
        let mut acme = Acme::new();
        let beta = acme.second_organisation(acme.owner);
        let key = acme.new_key(acme.root);
        let bearer = acme.bearer_of(key);
        assert!(
            bearer
                .choose_organisation(&acme.directory, Some("beta"), NOW)
                .is_err()
        );
        let root = Actor::person(acme.root);
        assert_eq!(
            root.choose_organisation(&acme.directory, Some("beta"), NOW),
            Ok(Some(beta))
        );
    }
}
