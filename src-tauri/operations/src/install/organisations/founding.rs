//! Making an organisation, with its owner.

use rolebook_directory::{
    Draft, Error, Id, Result, Zone,
    records::{Organisation, Person, Quotas, Status},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    install::organisations::{accounts::named_account, view::OrganisationView},
    optional_text::non_blank,
    people::{
        joining::{Proof, Provenance, admit},
        person::edit::{PersonEdit, newcomer},
    },
};

enum Founder<'a> {
    New(&'a PersonEdit),
    Existing(Id, &'a Provenance),
}

/// Makes an organisation with its owner's membership.
fn found(
    draft: &mut Draft,
    slug: &str,
    name: &str,
    zone: &Zone,
    founder: Founder,
) -> Result<Organisation> {
    let slug = text::slug("slug", slug)?;
    let name = text::required("name", name, 200)?;
    let mut org = Organisation {
        id: draft.new_id(),
        slug,
        name,
        created_at: draft.now(),
        time_zone: zone.stored(),
        ..Organisation::default()
    };
    match founder {
        Founder::New(edit) => {
            let (person, membership) = newcomer(draft, org.id, edit, Status::Active)?;
            org.owner_id = person.id;
            draft.put(person)?;
            draft.put(org.clone())?;
            draft.put(membership)?;
        }
        Founder::Existing(owner_id, provenance) => {
            org.owner_id = owner_id;
            draft.put(org.clone())?;
            let proof = (Proof::Superadmin, provenance);
            admit(draft, org.id, owner_id, Status::Active, proof)?;
        }
    }
    Ok(org)
}

fn slug_for(name: &str) -> String {
    let words = text::words(&text::search_key(name), "-");
    if words.is_empty() {
        return "main".to_owned();
    }
    words.chars().take(64).collect()
}

/// The first organisation of an empty directory. Its owner is the first superadmin.
pub fn initialise(
    draft: &mut Draft,
    name: &str,
    zone: &Zone,
    owner: &PersonEdit,
) -> Result<(OrganisationView, Id)> {
    if draft.cx.directory.tenants().len() > 0 {
        return Err(Error::conflict("This directory is set up already."));
    }
    let name = text::required("organisation", name, 200)?;
    let org = found(draft, &slug_for(&name), &name, zone, Founder::New(owner))?;
    draft.put(Person {
        superadmin: true,
        ..draft.person(org.owner_id)?
    })?;
    Ok((OrganisationView::after(draft, org.id)?, org.owner_id))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct CreateOrganisation {
    pub slug: String,
    /// An account, or the e-mail address of a new one, which then needs an invitation.
    pub owner: String,
    pub name: Option<String>,
    pub quotas: Option<Quotas>,
}

/// `provenance` is that of the owner's account, if it exists.
pub fn create(
    draft: &mut Draft,
    input: CreateOrganisation,
    zone: &Zone,
    provenance: &Provenance,
) -> Result<OrganisationView> {
    draft.cx.require_superadmin("create organisations")?;
    let new_owner = PersonEdit::with_email(&input.owner);
    let founder = match named_account(&draft.cx, &input.owner) {
        Some(id) => Founder::Existing(id, provenance),
        None => {
            // What is not an address was meant as the name of an account.
            if text::email(&input.owner).is_err() {
                return Err(Error::not_found("The person", &input.owner).at("owner"));
            }
            draft.warn(format!(
                "{} had no account, so one was made. Invite them, so that they can set a password.",
                input.owner
            ));
            Founder::New(&new_owner)
        }
    };
    let name = non_blank(&input.name).unwrap_or(&input.slug);
    let org = found(draft, &input.slug, name, zone, founder)?;
    if let Some(quotas) = input.quotas {
        draft.edit(&org, |org| org.quotas = quotas)?;
    }
    OrganisationView::after(draft, org.id)
}
