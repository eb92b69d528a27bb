//! Giving a link the source's own id for its person.

use rolebook_directory::{
    Draft, Error, Id, Result,
    records::{Identity, Link, Source, SourceKind},
    text,
};

use super::matching::Matcher;
use crate::people::life_cycle;

/// The link that there is, or an empty one.
pub fn link_of(draft: &Draft, source: &Source, person_id: Id) -> Result<Link> {
    Ok(match draft.tenant()?.links.get(source.id, person_id) {
        Some(link) => Link::clone(link),
        None => Link {
            person_id,
            source_id: source.id,
            org_id: source.org_id,
            ..Link::default()
        },
    })
}

/// An empty id clears it. The caller puts the link.
pub fn set_external_id(
    draft: &mut Draft,
    source: &Source,
    link: &mut Link,
    external_id: &str,
) -> Result<()> {
    let new = text::optional("external_id", external_id, 256)?;
    if source.kind == SourceKind::Sso {
        set_identity(draft, source, link.person_id, external_id.trim())?;
    } else if new != link.external_id {
        // The person's own external id shows it too, unless it came from elsewhere or is taken.
        let mut membership = life_cycle::find_membership(draft, link.person_id)?;
        if membership.external_id.is_none() || membership.external_id == link.external_id {
            let tenant = draft.tenant()?;
            membership.external_id = new
                .clone()
                .filter(|id| tenant.with_external_id(id).is_none());
            draft.put(membership)?;
        }
    }
    link.external_id = new;
    Ok(())
}

/// Makes this subject the one account at the provider that signs in as the person.
fn set_identity(draft: &mut Draft, source: &Source, person_id: Id, subject: &str) -> Result<()> {
    let view = draft.view()?;
    let matcher = Matcher {
        draft,
        view: &view,
        source: Some(source),
    };
    match matcher.person_with(subject) {
        Some(holder) if holder == person_id => return Ok(()),
        Some(_) => {
            return Err(Error::conflict(
                "This account at the provider signs in as someone else. Remove that link first.",
            )
            .at("external_id"));
        }
        None => {}
    }
    let issuer = matcher
        .issuer()
        .ok_or_else(|| Error::not_found("The provider", &source.name))?
        .into();
    let earlier: Vec<Identity> = matcher.identities_of(person_id).cloned().collect();
    for identity in earlier {
        draft.remove(identity);
    }
    let identity = Identity {
        id: draft.new_id(),
        person_id,
        issuer,
        subject: text::required("subject", subject, 255)?,
    };
    draft.put(identity)
}
