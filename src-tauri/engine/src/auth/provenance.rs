//! Who set an account's credentials, and which of them are known to belong to the holder of its
//! address.
//!
//! A proof is kept as a hash of the address that was proven, so a change of address voids it.

use rolebook_directory::{Context, Id, Result, records::Person, text::fold};
use rolebook_operations::{
    install::{
        organisations,
        organisations::{AccountView, CreateOrganisation, JoinOrganisation, OrganisationView},
    },
    people::joining::{PasswordOrigin, Provenance},
};
use rolebook_store::{digest, secret};

use crate::{Call, Changed, SideEffects, request::change::OpenChange};

fn proof_of(person: &Person) -> Option<String> {
    let address = person.email.as_deref()?;
    Some(digest(&[&person.id.to_string(), &fold(address)]))
}

/// Records that the password which this change sets was chosen by the holder of the address.
pub(crate) fn prove_password(side_effects: &mut SideEffects, person: &Person) {
    side_effects
        .secrets
        .push((person.id, secret::PASSWORD_PROOF, proof_of(person)));
}

pub(super) fn prove_identity(side_effects: &mut SideEffects, identity: Id, person: &Person) {
    side_effects
        .secrets
        .push((identity, secret::IDENTITY_PROOF, proof_of(person)));
}

impl OpenChange<'_> {
    /// Empty for an account that does not exist.
    pub(crate) async fn provenance(&mut self, account: Option<Id>) -> Result<Provenance> {
        let state = self.state.clone();
        let mut provenance = Provenance::default();
        let Some(person) = account.and_then(|id| state.directory.person(id)) else {
            return Ok(provenance);
        };
        if person.password_set_at.is_some() {
            provenance.password = Some(self.password_origin(person).await?);
        }
        let identities: Vec<Id> = state
            .directory
            .identities_of(person.id)
            .map(|identity| identity.id)
            .collect();
        for identity in identities {
            if self
                .is_proven(identity, secret::IDENTITY_PROOF, person)
                .await?
            {
                provenance.vouched_identities.push(identity);
            } else {
                provenance.other_identities.push(identity);
            }
        }
        Ok(provenance)
    }

    async fn is_proven(&mut self, owner: Id, kind: &str, person: &Person) -> Result<bool> {
        let kept = self.connection.secret(owner, kind).await?;
        Ok(kept.is_some() && kept == proof_of(person))
    }

    async fn password_origin(&mut self, person: &Person) -> Result<PasswordOrigin> {
        if self
            .is_proven(person.id, secret::PASSWORD_PROOF, person)
            .await?
        {
            return Ok(PasswordOrigin::Proven);
        }
        let Some(entry) = self.connection.last_password_change(person.id).await? else {
            return Ok(PasswordOrigin::SetByAdmin);
        };
        let author = entry
            .actor_id
            .and_then(|id| self.state.directory.person(id));
        let by_superadmin = author.is_some_and(|author| author.superadmin);
        Ok(match entry.actor_id {
            // Whoever starts a directory holds its database, and is trusted with all of it.
            None if entry.operation == "init" => PasswordOrigin::Proven,
            Some(author) if author == person.id => PasswordOrigin::Chosen,
            Some(_) if !by_superadmin => PasswordOrigin::SetByAdmin,
            _ => PasswordOrigin::SetBySuperadmin,
        })
    }
}

async fn open_join<'c>(call: &'c Call, who: &str) -> Result<(OpenChange<'c>, Provenance)> {
    let mut change = call.open_change().await?;
    let cx = Context {
        directory: &change.state.directory,
        ..call.cx()
    };
    let account = organisations::named_account(&cx, who);
    let provenance = change.provenance(account).await?;
    Ok((change, provenance))
}

pub(crate) async fn create_organisation(
    call: Call,
    input: CreateOrganisation,
) -> Result<Changed<OrganisationView>> {
    let (change, provenance) = open_join(&call, &input.owner).await?;
    change
        .finish(|draft, _| {
            organisations::create(draft, input, &call.engine.options.zone, &provenance)
        })
        .await
}

pub(crate) async fn join(call: Call, input: JoinOrganisation) -> Result<Changed<AccountView>> {
    let (change, provenance) = open_join(&call, &input.who).await?;
    change
        .finish(|draft, _| organisations::join(draft, input, &provenance))
        .await
}
