//! Issuing, replacing and revoking invitations, with the roles that they carry.

use std::sync::Arc;

use indexmap::IndexSet;
use rolebook_directory::{
    Draft, Error, Id, Result, View,
    access::BuiltinPermission,
    guards::require_grantable,
    records::{Invitation, InvitationState, InvitedAccess, Offer, ProvisionalGrant, Status},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{
    ById, Nothing,
    access::{grants, grants::Access},
    people::{listing::Selection, person, person::edit::PersonEdit},
};

const DEFAULT_DAYS: i64 = 7;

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
    let days = input.days.map_or(DEFAULT_DAYS, i64::from);
    if !(1..=90).contains(&days) {
        return Err(Error::invalid(
            "days",
            "An invitation lasts from 1 to 90 days.",
        ));
    }
    let mut offers = Vec::new();
    for access in &input.access {
        offers.push(InvitedAccess {
            offer: access.offer(&view)?,
            advance: None,
        });
    }
    let mut invitees: IndexSet<Id> = IndexSet::new();
    for id in input.selection.matched(&view)? {
        if needs_invitation(&view, id).is_ok() {
            invitees.insert(id);
        }
    }
    for who in &input.selection.people {
        let id = find_or_create_invitee(draft, &view, who).map_err(|error| error.at("people"))?;
        invitees.insert(id);
    }
    if invitees.is_empty() {
        return Err(Error::invalid("people", "Nobody here needs an invitation."));
    }
    grants::require_within_limit(invitees.len(), offers.len())?;
    let mut issued = Vec::new();
    for id in invitees {
        issued.push(issue(draft, id, offers.clone(), days)?);
    }
    Ok(issued)
}

fn find_or_create_invitee(draft: &mut Draft, view: &View, who: &str) -> Result<Id> {
    if let Ok(member) = view.find_person(who) {
        needs_invitation(view, member.id)?;
        return Ok(member.id);
    }
    // An account from another organisation, by its address alone: anyone can be given a username
    // that looks like someone else's address.
    if let Some(account) = view.directory.with_login(who)
        && account.email.as_deref().map(text::fold) == Some(text::fold(who))
        && view.tenant.membership(account.id).is_none()
    {
        return Ok(account.id);
    }
    // An address that comes twice in the list was given its account the first time.
    if let Some(account) = draft.directory().with_login(who)
        && view.directory.person(account.id).is_none()
    {
        return Ok(account.id);
    }
    person::create(draft, &PersonEdit::with_email(who), Status::Pending)
}

fn needs_invitation(view: &View, id: Id) -> Result<()> {
    let person = view.subject(id);
    let name = view.reference(id).name;
    let status = person.status(view.now);
    if !matches!(status, Status::Active | Status::Pending) {
        return Err(Error::refused(format!(
            "{name} is {}, and cannot be invited.",
            status.word()
        )));
    }
    match person.person {
        Some(account) if account.password_set_at.is_none() => Ok(()),
        _ => Err(Error::conflict(format!(
            "{name} has a password already. Send a reset link instead."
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
    let earlier: Vec<_> = draft.tenant()?.invitations_to(person_id).cloned().collect();
    for invitation in earlier {
        draft.revoke_invitation(&invitation)?;
    }
    let existing_account = draft.subject(person_id)?.membership.is_none();
    for access in &mut offers {
        if !existing_account && access.advance.is_none() {
            access.advance = grant_in_advance(draft, person_id, &access.offer)?;
        }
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
fn grant_in_advance(
    draft: &mut Draft,
    person: Id,
    offer: &Offer,
) -> Result<Option<ProvisionalGrant>> {
    let mut earlier_end = None;
    if let Some(held) = grants::given_by_hand(draft.tenant()?, person, offer) {
        if grants::lasts_as_long(held.ends_at, offer.ends_at) {
            return Ok(None);
        }
        earlier_end = held.ends_at;
    }
    grants::give_by_hand(draft, person, offer)?;
    let given = grants::given_by_hand(draft.tenant()?, person, offer);
    Ok(given.map(|grant| ProvisionalGrant {
        grant_id: grant.id,
        earlier_end,
    }))
}

/// In the open invitations, puts `replacement` in the place of a role that is being deleted.
pub(crate) fn replace_role(draft: &mut Draft, role: &str, replacement: Option<&str>) -> Result<()> {
    let mut concerned = Vec::new();
    for invitation in draft.tenant()?.invitations.iter() {
        let offers = &invitation.offers;
        if invitation.is_open() && offers.iter().any(|access| access.offer.role == role) {
            concerned.push(Arc::clone(invitation));
        }
    }
    for invitation in concerned {
        replace_role_in(draft, &invitation, role, replacement)?;
    }
    Ok(())
}

fn replace_role_in(
    draft: &mut Draft,
    invitation: &Invitation,
    role: &str,
    replacement: Option<&str>,
) -> Result<()> {
    let (replaced, mut offers): (Vec<_>, Vec<_>) = invitation
        .offers
        .iter()
        .cloned()
        .partition(|access| access.offer.role == role);
    draft.withdraw_provisional_grants(&Invitation {
        offers: replaced.clone(),
        ..invitation.clone()
    })?;
    if let Some(replacement) = replacement {
        for access in replaced {
            let offer = Offer {
                role: replacement.into(),
                ..access.offer
            };
            require_grantable(draft.tenant()?.catalogue(), replacement, offer.project_id)?;
            let advance = match access.advance {
                Some(_) => grant_in_advance(draft, invitation.person_id, &offer)?,
                None => None,
            };
            offers.push(InvitedAccess { offer, advance });
        }
    }
    draft.imply(|draft| draft.edit(invitation, |invitation| invitation.offers = offers))
}

/// Invites someone who was just created in this draft.
pub fn invite_newcomer(draft: &mut Draft, id: Id) -> Result<Invitation> {
    issue(draft, id, Vec::new(), DEFAULT_DAYS)
}

fn find<'a>(view: &View<'a>, id: Id) -> Result<&'a Arc<Invitation>> {
    match view.tenant.invitations.get(id) {
        Some(invitation) if view.sees_invitation(invitation) => Ok(invitation),
        _ => Err(Error::not_found("The invitation", id)),
    }
}

/// Replaces an invitation by a new one, with a new token and a new week.
pub fn resend(draft: &mut Draft, input: ById) -> Result<Vec<Invitation>> {
    let view = draft.view()?;
    let old = find(&view, input.id)?;
    if view.tenant.membership(old.person_id).is_some() {
        needs_invitation(&view, old.person_id)?;
    }
    let mut offers = Vec::new();
    if old.state != InvitationState::Accepted {
        offers = old.offers.clone();
        offers.retain(|access| can_still_offer(&view, &access.offer));
    }
    if old.is_open() {
        // The new one takes over its grants.
        draft.revoke_invitation_keeping_access(old)?;
    }
    Ok(vec![issue(draft, old.person_id, offers, DEFAULT_DAYS)?])
}

/// It has not ended, and its role and project still exist.
fn can_still_offer(view: &View, offer: &Offer) -> bool {
    let tenant = view.tenant;
    offer.ends_at.is_none_or(|end| view.now < end)
        && tenant.catalogue().role(&offer.role).is_some()
        && offer
            .project_id
            .is_none_or(|project| tenant.projects.get(project).is_some())
}

pub fn revoke(draft: &mut Draft, input: ById) -> Result<Nothing> {
    let invitation = find(&draft.view()?, input.id)?;
    if invitation.state == InvitationState::Accepted {
        return Err(Error::conflict("This invitation was accepted already."));
    }
    draft.revoke_invitation(invitation)?;
    Ok(Nothing {})
}

/// As the system: takes back the access of the invitations that have expired.
pub fn expire_due(draft: &mut Draft) -> Result<()> {
    let view = draft.view()?;
    for invitation in view.tenant.invitations_due(view.now) {
        draft.expire_invitation(invitation)?;
    }
    Ok(())
}
