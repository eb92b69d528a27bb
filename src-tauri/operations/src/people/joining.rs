//! An existing account joining another organisation.
//!
//! The first organisation's admins could have made the account at anyone's address. So joining
//! needs proof of the address, and ends the ways into the account that someone else may hold.

use rolebook_directory::{
    Code, Draft, Error, Id, OrgId, Result,
    records::{Membership, Status},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PasswordOrigin {
    /// Chosen with a code that went to the present address and to nobody else.
    Proven,
    /// Chosen by whoever was signed in, or held a code that an admin saw too.
    Chosen,
    /// Set by a superadmin, or by whoever holds the database.
    SetBySuperadmin,
    /// Set by an organisation's admin or help desk.
    SetByAdmin,
}

/// Where an account's credentials came from. The engine reads it from the store.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    pub password: Option<PasswordOrigin>,
    /// SSO identities whose provider has vouched for the present address.
    pub vouched_identities: Vec<Id>,
    pub other_identities: Vec<Id>,
}

impl Provenance {
    /// Whether there is a way into the account, and each belongs to the holder of its address.
    pub fn is_proven(&self) -> bool {
        if !self.other_identities.is_empty() {
            return false;
        }
        match self.password {
            Some(origin) => origin == PasswordOrigin::Proven,
            None => !self.vouched_identities.is_empty(),
        }
    }
}

/// What shows that the person who joins holds the account's address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// Nothing but what the account has shown before.
    Earlier,
    /// The invitation's code, given while signed in.
    Code,
    /// A provider vouches, in a sign-in through this identity if it is linked already.
    Provider(Option<Id>),
    /// A superadmin says so.
    Superadmin,
}

/// The credentials that a join ends.
#[derive(Debug, Default, PartialEq)]
struct Doubtful {
    password: bool,
    /// What was set up under that password, by whoever had it.
    keys: bool,
    two_factor: bool,
    identities: Vec<Id>,
}

fn doubtful(provenance: &Provenance, proof: Proof) -> Result<Doubtful> {
    use PasswordOrigin::*;
    let set_by_another = matches!(provenance.password, Some(SetBySuperadmin | SetByAdmin));
    let mut identities = provenance.other_identities.clone();
    match proof {
        Proof::Earlier if provenance.is_proven() => Ok(Doubtful::default()),
        Proof::Earlier => Err(Error::refused(
            "Enter the code from the invitation, to show that this address is yours.",
        )
        .at("token")),
        Proof::Code => {
            // With one way in, that is how the code's holder came. They have passed the second
            // factor too.
            let only_way_in = provenance.password.is_none()
                && provenance.vouched_identities.is_empty()
                && identities.len() == 1;
            if only_way_in {
                identities.clear();
            }
            // Beside SSO, this sign-in does not show that they know the password, so even a chosen
            // one may be a stranger's.
            let has_sso = !provenance.vouched_identities.is_empty()
                || !provenance.other_identities.is_empty();
            let password = set_by_another || (has_sso && provenance.password == Some(Chosen));
            Ok(Doubtful {
                password,
                keys: set_by_another,
                two_factor: false,
                identities,
            })
        }
        Proof::Provider(used) => {
            identities.retain(|identity| Some(*identity) != used);
            // They did not show that they know the password, so even one that was chosen may be a
            // stranger's.
            let password = provenance.password.is_some_and(|origin| origin != Proven);
            Ok(Doubtful {
                password,
                keys: set_by_another,
                two_factor: set_by_another,
                identities,
            })
        }
        Proof::Superadmin => {
            let by_admin = provenance.password == Some(SetByAdmin);
            Ok(Doubtful {
                password: by_admin,
                keys: by_admin,
                two_factor: by_admin,
                identities: Vec::new(),
            })
        }
    }
}

/// Gives an existing account a membership, unless it has one.
pub(crate) fn admit(
    draft: &mut Draft,
    org_id: OrgId,
    person_id: Id,
    status: Status,
    (proof, provenance): (Proof, &Provenance),
) -> Result<()> {
    if let Some(tenant) = draft.directory().tenant(org_id)
        && let Some(membership) = tenant.membership(person_id)
    {
        if membership.deleted_at.is_some() {
            return Err(Error::new(
                Code::Deleted,
                "This person was deleted from the organisation. An admin can restore them.",
            ));
        }
        return Ok(());
    }
    let doubtful = doubtful(provenance, proof)?;
    draft.imply(|draft| end_credentials(draft, person_id, &doubtful))?;
    if proof == Proof::Superadmin {
        warn_superadmin(draft, provenance, &doubtful);
    }
    draft.admit(person_id);
    draft.put(Membership {
        person_id,
        org_id,
        status,
        joined_at: draft.now(),
        ..Membership::default()
    })
}

fn end_credentials(draft: &mut Draft, id: Id, doubtful: &Doubtful) -> Result<()> {
    let before = draft.cx.directory;
    let now = draft.now();
    let mut person = draft.person(id)?;
    for key in before.keys_of(id) {
        let under_that_password = Some(key.created_at) >= person.password_set_at;
        if doubtful.keys && key.is_live(now) && under_that_password {
            draft.edit(key.as_ref(), |key| key.revoked_at = Some(now))?;
            draft.warn("The keys that were made under the earlier password are revoked.");
        }
    }
    for identity in before.identities_of(id) {
        if doubtful.identities.contains(&identity.id) {
            draft.remove(identity);
            draft.warn(format!(
                "{} has not vouched for this address, so it no longer signs in to the account.",
                identity.issuer
            ));
        }
    }
    if doubtful.two_factor && person.two_factor_since >= person.password_set_at {
        person.two_factor_since = None;
    }
    if doubtful.password {
        person.password_set_at = None;
    }
    draft.put(person)
}

fn warn_superadmin(draft: &mut Draft, provenance: &Provenance, doubtful: &Doubtful) {
    if doubtful.password {
        draft.warn(
            "An admin of another organisation had set this account's password, so it no longer \
             works. Give its owner a reset link.",
        );
    } else if provenance.password == Some(PasswordOrigin::Chosen)
        || !provenance.other_identities.is_empty()
    {
        draft.warn(
            "Nobody has proven this account's address. Whoever signs in to it now is let into \
             this organisation.",
        );
    }
}

#[cfg(test)]
mod tests {
    use rolebook_directory::Time;

    use super::{PasswordOrigin::*, *};

    fn with_password(origin: PasswordOrigin) -> Provenance {
        Provenance {
            password: Some(origin),
            ..Provenance::default()
        }
    }

    fn id(number: u128) -> Id {
        Id::new(Time::default(), number)
    }

    #[test]
    fn without_a_code_every_way_in_must_be_proven() {
        let vouched = Provenance {
            vouched_identities: vec![id(1)],
            ..Provenance::default()
        };
        for proven in [with_password(Proven), vouched.clone()] {
            assert_eq!(
                doubtful(&proven, Proof::Earlier).unwrap(),
                Doubtful::default()
            );
        }
        let unproven = [
            Provenance::default(),
            with_password(Chosen),
            with_password(SetBySuperadmin),
            Provenance {
                password: Some(SetByAdmin),
                ..vouched
            },
            Provenance {
                other_identities: vec![id(2)],
                ..with_password(Proven)
            },
        ];
        for provenance in unproven {
            assert_eq!(
                doubtful(&provenance, Proof::Earlier).unwrap_err().code,
                Code::Refused,
                "{provenance:?}"
            );
        }
    }

    #[test]
    fn each_proof_ends_the_passwords_that_it_leaves_in_doubt() {
        let ended = |proof| {
            [Proven, Chosen, SetBySuperadmin, SetByAdmin]
                .map(|origin| doubtful(&with_password(origin), proof).unwrap().password)
        };
        assert_eq!(ended(Proof::Code), [false, false, true, true]);
        assert_eq!(ended(Proof::Provider(None)), [false, true, true, true]);
        assert_eq!(ended(Proof::Superadmin), [false, false, false, true]);
    }

    #[test]
    fn a_code_vouches_for_a_chosen_password_only_if_there_is_no_other_way_in() {
        let beside_sso = Provenance {
            vouched_identities: vec![id(1)],
            ..with_password(Chosen)
        };
        assert!(doubtful(&beside_sso, Proof::Code).unwrap().password);
    }

    #[test]
    fn a_provider_never_lifts_a_second_factor_that_its_owner_set_up() {
        assert!(
            !doubtful(&with_password(Chosen), Proof::Provider(None))
                .unwrap()
                .two_factor
        );
        assert!(
            doubtful(&with_password(SetByAdmin), Proof::Provider(None))
                .unwrap()
                .two_factor
        );
    }

    #[test]
    fn an_identity_without_a_voucher_stays_only_if_the_proof_came_through_it() {
        let alone = Provenance {
            other_identities: vec![id(1)],
            ..Provenance::default()
        };
        assert_eq!(doubtful(&alone, Proof::Code).unwrap().identities, []);
        assert_eq!(
            doubtful(&alone, Proof::Provider(Some(id(1))))
                .unwrap()
                .identities,
            []
        );
        assert_eq!(
            doubtful(&alone, Proof::Provider(None)).unwrap().identities,
            [id(1)]
        );
        let beside_a_password = Provenance {
            password: Some(Proven),
            ..alone
        };
        assert_eq!(
            doubtful(&beside_a_password, Proof::Code)
                .unwrap()
                .identities,
            [id(1)]
        );
    }
}
