//! Issuing, replacing and revoking invitations, with the roles that they carry.

use std::sync::Arc;

use rolebook_directory::{
    Draft, Error, Id, Result, View,
    access::BuiltinPermission,
    records::{
        HolderKind, Invitation, InvitationState, InvitedAccess, Offer, Person, ProvisionalGrant,
        Source, Status,
    },
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    ById, Nothing,
    access::{grants, grants::Access},
    people::{listing::Selection, person, person::edit::PersonEdit},
};

const DAYS_VALID: i64 = 7;

/// `people` takes new e-mail addresses as well as people who cannot sign in yet.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct Invite {
    #[serde(flatten)]
    pub selection: Selection,
    /// Roles that each invitee receives.
    #[serde(default)]
    pub access: Vec<Access>,
    /// Days until the invitations expire: 7 unless given.
    pub days: Option<u16>,
}

/// Gives the new invitations. Those whom a filter matched and who need none are passed over.
pub fn invite(draft: &mut Draft, input: Invite) -> Result<Vec<Invitation>> {
    let view = draft.view()?;
    view.require(BuiltinPermission::UserCreate)?;
    let days = input.days.map_or(DAYS_VALID, i64::from);
    if !(1..=90).contains(&days) {
        return Err(Error::invalid(
            "days",
            "An invitation lasts from 1 to 90 days.",
        ));
    }
    let offers: Vec<Offer> = input
        .access
        .iter()
        .map(|access| access.offer(&view))
        .collect::<Result<_>>()?;
    let mut invitees: indexmap::IndexSet<Id> = input
        .selection
        .matched(&view)?
        .into_iter()
        .filter(|id| needs_invitation(&view, *id).is_ok())
        .collect();
    for who in &input.selection.people {
        // Not by username: anyone can be given one that looks like someone else's address.
        let at_that_address = |person: &&Arc<Person>| {
            person.email.as_deref().map(text::fold) == Some(text::fold(who))
        };
        let outsider = view
            .directory
            .with_login(who)
            .filter(at_that_address)
            .filter(|person| view.tenant.membership(person.id).is_none());
        let made_here = draft
            .directory()
            .with_login(who)
            .filter(|person| view.directory.person(person.id).is_none());
        let id = match (view.find_person(who), outsider.or(made_here)) {
            (Ok(member), _) => needs_invitation(&view, member.id).map(|()| member.id),
            (_, Some(known)) => Ok(known.id),
            _ => person::create(
                draft,
                &PersonEdit {
                    email: Some(who.clone()),
                    ..PersonEdit::default()
                },
                Status::Pending,
            ),
        };
        invitees.insert(id.map_err(|error| error.at("people"))?);
    }
    if invitees.is_empty() {
        return Err(Error::invalid("people", "Nobody here needs an invitation."));
    }
    grants::require_modest(invitees.len(), offers.len())?;
    let offers: Vec<_> = offers
        .into_iter()
        .map(|offer| InvitedAccess {
            offer,
            advance: None,
        })
        .collect();
    invitees
        .into_iter()
        .map(|id| issue(draft, id, offers.clone(), days))
        .collect()
}

fn needs_invitation(view: &View, id: Id) -> Result<()> {
    let (person, name) = (view.subject(id), view.reference(id).name);
    match person.status(view.now) {
        Status::Active | Status::Pending
            if person
                .person
                .is_some_and(|person| person.password_set_at.is_none()) =>
        {
            Ok(())
        }
        Status::Active | Status::Pending => Err(Error::conflict(format!(
            "{name} has a password already. Send a reset link instead."
        ))),
        status => Err(Error::refused(format!(
            "{name} is {}, and cannot be invited.",
            status.word()
        ))),
    }
}

/// Revokes the earlier invitations to this person, since only the newest works.
fn issue(
    draft: &mut Draft,
    person_id: Id,
    mut offers: Vec<InvitedAccess>,
    days: i64,
) -> Result<Invitation> {
    for earlier in draft
        .tenant()?
        .invitations_to(person_id)
        .cloned()
        .collect::<Vec<_>>()
    {
        draft.revoke_invitation(&earlier)?;
    }
    let existing_account = draft.subject(person_id)?.membership.is_none();
    for access in offers
        .iter_mut()
        .filter(|access| !existing_account && access.advance.is_none())
    {
        access.advance = advance(draft, person_id, &access.offer)?;
    }
    let invitation = Invitation {
        id: draft.new_id(),
        org_id: draft.tenant()?.id(),
        person_id,
        invited_by: draft.cx.actor.id(),
        existing_account,
        offers,
        state: InvitationState::Open,
        created_at: draft.now(),
        expires_at: draft.now().plus_days(days),
    };
    draft.put(invitation.clone())?;
    Ok(invitation)
}

/// Gives an invitee a role ahead of their acceptance, unless they hold it for as long already.
fn advance(draft: &mut Draft, person: Id, offer: &Offer) -> Result<Option<ProvisionalGrant>> {
    let held = grants::given_by_hand(draft.tenant()?, person, offer).map(|grant| grant.ends_at);
    let earlier_end = match held {
        Some(None) => return Ok(None),
        Some(Some(end)) if offer.ends_at.is_some_and(|offered| offered <= end) => return Ok(None),
        _ => held.flatten(),
    };
    grants::give(
        draft,
        (HolderKind::Person, person),
        offer,
        None,
        Source::Manual,
    )?;
    Ok(
        grants::given_by_hand(draft.tenant()?, person, offer).map(|grant| ProvisionalGrant {
            grant_id: grant.id,
            earlier_end,
        }),
    )
}

/// In the open invitations, puts `replacement` in the place of a role that is being deleted.
pub(crate) fn replace_role(draft: &mut Draft, role: &str, replacement: Option<&str>) -> Result<()> {
    let carries_it = |it: &&Arc<Invitation>| {
        it.is_open() && it.offers.iter().any(|access| access.offer.role == role)
    };
    let concerned: Vec<_> = draft
        .tenant()?
        .invitations
        .iter()
        .filter(carries_it)
        .cloned()
        .collect();
    for invitation in concerned {
        let (replaced, mut offers): (Vec<_>, Vec<_>) = invitation
            .offers
            .iter()
            .cloned()
            .partition(|access| access.offer.role == role);
        draft.withdraw_provisional_grants(&Invitation {
            offers: replaced.clone(),
            ..Invitation::clone(&invitation)
        })?;
        for access in replaced {
            let Some(replacement) = replacement else {
                break;
            };
            let offer = Offer {
                role: replacement.into(),
                ..access.offer
            };
            rolebook_directory::guards::require_grantable(
                draft.tenant()?.catalogue(),
                replacement,
                offer.project_id,
            )?;
            let advance = match access.advance {
                Some(_) => advance(draft, invitation.person_id, &offer)?,
                None => None,
            };
            offers.push(InvitedAccess { offer, advance });
        }
        draft.imply(|draft| {
            draft.edit(invitation.as_ref(), |invitation| invitation.offers = offers)
        })?;
    }
    Ok(())
}

/// Invites someone who was just created in this draft.
pub fn invite_newcomer(draft: &mut Draft, id: Id) -> Result<Invitation> {
    issue(draft, id, Vec::new(), DAYS_VALID)
}

fn find<'a>(view: &View<'a>, id: Id) -> Result<&'a Arc<Invitation>> {
    view.tenant
        .invitations
        .get(id)
        .filter(|invitation| view.sees_invitation(invitation))
        .ok_or_else(|| Error::not_found("The invitation", id))
}

/// Replaces an invitation by a new one, with a new token and a new week.
pub fn resend(draft: &mut Draft, input: ById) -> Result<Vec<Invitation>> {
    let view = draft.view()?;
    let old = find(&view, input.id)?;
    if view.tenant.membership(old.person_id).is_some() {
        needs_invitation(&view, old.person_id)?;
    }
    let mut offers = old.offers.clone();
    offers.retain(|InvitedAccess { offer, .. }| {
        old.state != InvitationState::Accepted
            && offer.ends_at.is_none_or(|end| view.now < end)
            && view.tenant.catalogue().role(&offer.role).is_some()
            && offer
                .project_id
                .is_none_or(|project| view.tenant.projects.get(project).is_some())
    });
    if old.is_open() {
        // The new one takes over its grants.
        draft.revoke_invitation_keeping_access(old)?;
    }
    Ok(vec![issue(draft, old.person_id, offers, DAYS_VALID)?])
}

pub fn revoke(draft: &mut Draft, input: ById) -> Result<Nothing> {
    let invitation = find(&draft.view()?, input.id)?;
    if invitation.state == InvitationState::Accepted {
        return Err(Error::conflict("This invitation was accepted already."));
    }
    draft.revoke_invitation(invitation).map(|()| Nothing {})
}

/// As the system: takes back the access of the invitations that have expired.
pub fn expire_due(draft: &mut Draft) -> Result<()> {
    let view = draft.view()?;
    view.tenant
        .invitations_due(view.now)
        .try_for_each(|invitation| draft.expire_invitation(invitation))
}
