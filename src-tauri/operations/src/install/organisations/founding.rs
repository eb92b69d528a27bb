//! Making an organisation, with its owner.

use rolebook_directory::{
    Draft, Error, Id, Result,
    records::{Organisation, Person, Quotas, Status},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    common::non_blank,
    install::organisations::{accounts::named_account, edit::limit, view::OrganisationView},
    people::{
        joining::{Proof, Provenance, admit},
        person::edit::{PersonEdit, newcomer},
    },
};

enum Founder<'a> {
    New(&'a PersonEdit),
    Existing(Id, &'a Provenance),
}

/// Makes an organisation with its owner's membership. Gives the ids of the organisation and its
/// owner.
fn found(draft: &mut Draft, slug: &str, name: &str, founder: Founder) -> Result<(Id, Id)> {
    let (slug, name) = (
        text::slug("slug", slug)?,
        text::required("name", name, 200)?,
    );
    let org = Organisation {
        id: draft.new_id(),
        slug,
        name,
        created_at: draft.now(),
        ..Organisation::default()
    };
    let org_id = org.id;
    match founder {
        Founder::New(edit) => {
            let (person, membership) = newcomer(draft, org_id, edit, Status::Active)?;
            let owner_id = person.id;
            draft.put(person)?;
            draft.put(Organisation { owner_id, ..org })?;
            draft.put(membership)?;
            Ok((org_id, owner_id))
        }
        Founder::Existing(owner_id, provenance) => {
            draft.put(Organisation { owner_id, ..org })?;
            admit(
                draft,
                org_id,
                owner_id,
                Status::Active,
                (Proof::Superadmin, provenance),
            )?;
            Ok((org_id, owner_id))
        }
    }
}

/// The first organisation of an empty directory. Its owner is the first superadmin.
pub fn initialise(
    draft: &mut Draft,
    name: &str,
    owner: &PersonEdit,
) -> Result<(OrganisationView, Id)> {
    if draft.cx.directory.tenants().len() > 0 {
        return Err(Error::conflict("This directory is set up already."));
    }
    let name = text::required("organisation", name, 200)?;
    let slug: String = text::words(&text::search_key(&name), "-")
        .chars()
        .take(64)
        .collect();
    let (org, person) = found(
        draft,
        if slug.is_empty() { "main" } else { &slug },
        &name,
        Founder::New(owner),
    )?;
    draft.put(Person {
        superadmin: true,
        ..draft.person(person)?
    })?;
    Ok((OrganisationView::after(draft, org)?, person))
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
    provenance: &Provenance,
) -> Result<OrganisationView> {
    draft.cx.require_superadmin("create organisations")?;
    let existing = named_account(&draft.cx, &input.owner);
    if existing.is_none() {
        text::email(&input.owner)
            .map_err(|_| Error::not_found("The person", &input.owner).at("owner"))?;
        draft.warn(format!(
            "{} had no account, so one was made. Invite them, so that they can set a password.",
            input.owner
        ));
    }
    let owner = PersonEdit {
        email: Some(input.owner.clone()),
        ..PersonEdit::default()
    };
    let founder = existing.map_or(Founder::New(&owner), |id| Founder::Existing(id, provenance));
    let (org, _) = found(
        draft,
        &input.slug,
        non_blank(&input.name).unwrap_or(&input.slug),
        founder,
    )?;
    limit(draft, org, None, input.quotas)
}
