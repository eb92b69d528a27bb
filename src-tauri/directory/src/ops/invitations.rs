//! Invitations and self sign-up. The engine makes and checks their tokens.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    Action, ById, Nothing,
    grants::{self, Access},
    organisations::admit,
    people::{self, PersonEdit},
    people_list::Selection,
};
use crate::{
    Actor, Code, Context, Directory, Draft, Error, Id, Page, Paging, Result, Time, View,
    access::Own,
    may_set_credentials,
    page::newest_first,
    records::{HolderKind, Invitation, InvitationState, Membership, Offer, Person, Source, Status},
    text,
};

const DAYS_VALID: i64 = 7;

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Invitation")]
pub struct InvitationView {
    pub id: Id,
    /// Null until an account of another organisation has accepted.
    pub person_id: Option<Id>,
    /// Whom it is to.
    pub label: String,
    pub email: Option<String>,
    /// The account belongs to another organisation, and joins by accepting while signed in.
    pub existing_account: bool,
    pub state: InvitationState,
    pub invited_by: Option<String>,
    pub created_at: Time,
    pub expires_at: Time,
    pub revoke: Action,
}

impl InvitationView {
    pub fn of(view: &View, invitation: &Invitation) -> Self {
        let person = view.subject(invitation.person_id);
        let shown = view.sight(&person).map_or(person.membership.is_none(), |hidden| !hidden.contains(&"email"));
        let email = person.attribute("email").filter(|_| shown).map(String::from);
        let state = invitation.state_at(view.now);
        let open = if state == InvitationState::Open {
            Ok(())
        } else {
            Err(Error::refused(format!("This invitation is {}.", state.word())))
        };
        Self {
            id: invitation.id,
            person_id: person.membership.map(|_| person.id),
            label: person
                .membership
                .map_or_else(|| email.clone().unwrap_or_default(), |_| view.reference(person.id).name),
            email,
            existing_account: invitation.existing_account,
            state,
            invited_by: invitation.invited_by.map(|id| view.reference(id).name),
            created_at: invitation.created_at,
            expires_at: invitation.expires_at,
            revoke: open.into(),
        }
    }
}

fn sees(view: &View, invitation: &Invitation) -> bool {
    let person = view.subject(invitation.person_id);
    view.may_somewhere(Own::UserCreate)
        && if person.membership.is_some() { view.sight(&person).is_some() } else { view.may(Own::UserCreate, None) }
}

fn find<'a>(view: &View<'a>, id: Id) -> Result<&'a Arc<Invitation>> {
    view.tenant
        .invitations
        .get(id)
        .filter(|invitation| sees(view, invitation))
        .ok_or_else(|| Error::not_found("The invitation", id))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListInvitations {
    pub state: Option<InvitationState>,
    #[serde(flatten)]
    pub paging: Paging,
}

pub fn list(view: &View, input: ListInvitations) -> Result<Page<InvitationView>> {
    view.require(Own::UserCreate)?;
    let wanted = view
        .tenant
        .invitations
        .iter()
        .filter(|i| sees(view, i) && input.state.is_none_or(|state| i.state_at(view.now) == state));
    input.paging.of(wanted.map(|i| (newest_first(i.created_at, i.id), i)).collect(), |invitation| {
        InvitationView::of(view, invitation)
    })
}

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
    view.require(Own::UserCreate)?;
    let days = input.days.map_or(DAYS_VALID, i64::from);
    if !(1..=90).contains(&days) {
        return Err(Error::invalid("days", "An invitation lasts from 1 to 90 days."));
    }
    let offers: Vec<Offer> = input.access.iter().map(|access| access.offer(&view)).collect::<Result<_>>()?;
    let mut invitees: indexmap::IndexSet<Id> =
        input.selection.matched(&view)?.into_iter().filter(|id| needs_invitation(&view, *id).is_ok()).collect();
    for who in &input.selection.people {
        let outsider = view
            .directory
            .with_login(who)
            .filter(|person| view.tenant.membership(person.id).is_none() && text::email(who).is_ok());
        let made_here = draft.directory().with_login(who).filter(|person| view.directory.person(person.id).is_none());
        let id = match (view.find_person(who), outsider.or(made_here)) {
            (Ok(member), _) => needs_invitation(&view, member.id).map(|()| member.id),
            (_, Some(known)) => Ok(known.id),
            _ => people::create(
                draft,
                &PersonEdit { email: Some(who.clone()), ..PersonEdit::default() },
                Status::Pending,
            ),
        };
        invitees.insert(id.map_err(|error| error.at("people"))?);
    }
    if invitees.is_empty() {
        return Err(Error::invalid("people", "Nobody here needs an invitation."));
    }
    revoke_open(draft, |person| invitees.contains(&person))?;
    invitees.into_iter().map(|id| issue(draft, id, &offers, days)).collect()
}

fn needs_invitation(view: &View, id: Id) -> Result<()> {
    let (person, name) = (view.subject(id), view.reference(id).name);
    match person.status(view.now) {
        Status::Active | Status::Pending if person.person.is_some_and(|person| person.password_set_at.is_none()) => {
            Ok(())
        }
        Status::Active | Status::Pending => {
            Err(Error::conflict(format!("{name} has a password already. Send a reset link instead.")))
        }
        status => Err(Error::refused(format!("{name} is {}, and cannot be invited.", status.word()))),
    }
}

/// Only the newest invitation to someone works.
pub(crate) fn revoke_open(draft: &mut Draft, of: impl Fn(Id) -> bool) -> Result<()> {
    let open = draft.tenant()?.invitations.iter().filter(|i| i.state == InvitationState::Open && of(i.person_id));
    let open: Vec<_> = open.cloned().collect();
    open.iter().try_for_each(|invitation| {
        draft.edit(invitation.as_ref(), |invitation| invitation.state = InvitationState::Revoked)
    })
}

fn issue(draft: &mut Draft, person_id: Id, offers: &[Offer], days: i64) -> Result<Invitation> {
    let existing_account = draft.subject(person_id)?.membership.is_none();
    for offer in offers.iter().filter(|_| !existing_account) {
        grants::give(draft, (HolderKind::Person, person_id), offer, None, Source::Manual)?;
    }
    let invitation = Invitation {
        id: draft.new_id(),
        org_id: draft.tenant()?.id(),
        person_id,
        invited_by: draft.cx.actor.id(),
        existing_account,
        offers: if existing_account { offers.to_vec() } else { Vec::new() },
        state: InvitationState::Open,
        created_at: draft.now(),
        expires_at: draft.now().plus_days(days),
    };
    draft.put(invitation.clone())?;
    Ok(invitation)
}

/// Invites someone who was just created in this draft.
pub fn invite_newcomer(draft: &mut Draft, id: Id) -> Result<Invitation> {
    issue(draft, id, &[], DAYS_VALID)
}

/// Replaces an invitation by a new one, with a new token and a new week.
pub fn resend(draft: &mut Draft, input: ById) -> Result<Vec<Invitation>> {
    let view = draft.view()?;
    let old = find(&view, input.id)?;
    if view.tenant.membership(old.person_id).is_some() {
        needs_invitation(&view, old.person_id)?;
    }
    revoke_open(draft, |person| person == old.person_id)?;
    Ok(vec![issue(draft, old.person_id, &old.offers, DAYS_VALID)?])
}

pub fn revoke(draft: &mut Draft, input: ById) -> Result<Nothing> {
    let invitation = find(&draft.view()?, input.id)?;
    if invitation.state == InvitationState::Accepted {
        return Err(Error::conflict("This invitation was accepted already."));
    }
    draft.edit(invitation.as_ref(), |invitation| invitation.state = InvitationState::Revoked).map(|()| Nothing {})
}

/// One message for every dead invitation, so that a token's holder learns nothing of its account.
pub fn dead() -> Error {
    Error::invalid(
        "token",
        "This invitation is not valid: it was used, has expired or was replaced. Ask for a new one.",
    )
}

/// The invitation with this id, if it can still be used.
pub fn usable(directory: &Directory, id: Id, now: Time) -> Result<&Arc<Invitation>> {
    let (tenant, invitation) =
        directory.tenants().find_map(|tenant| Some((tenant, tenant.invitations.get(id)?))).ok_or_else(dead)?;
    let person = directory.subject(tenant, invitation.person_id);
    let eligible = match invitation.existing_account {
        true => person.person.is_some_and(|person| person.deleted_at.is_none()),
        false => {
            matches!(person.status(now), Status::Active | Status::Pending)
                && person.person.is_some_and(|p| p.password_set_at.is_none())
        }
    };
    let vouched =
        invitation.existing_account || still_vouches(directory, tenant.id(), invitation.invited_by, person.id, now);
    match eligible && vouched && !tenant.org.suspended && invitation.state_at(now) == InvitationState::Open {
        true => Ok(invitation),
        false => Err(dead()),
    }
}

/// Whoever hands out a link that sets a password may have kept a copy, so it works only while they could set it outright.
pub fn still_vouches(directory: &Directory, org: Id, issuer: Option<Id>, person: Id, now: Time) -> bool {
    let actor = issuer.map_or(Actor::SYSTEM, |issuer| Actor::of(directory, issuer));
    let view = Context { directory, actor: &actor, org: Some(org), now }.view();
    view.is_ok_and(|view| {
        (view.may_somewhere(Own::UserCreate) || view.may_somewhere(Own::UserUpdate))
            && may_set_credentials(&view, &view.subject(person)).is_ok()
    })
}

/// As the system: activates a new invitee, for whom the engine then stores a password.
pub fn redeem(draft: &mut Draft, id: Id, name: Option<&str>) -> Result<Id> {
    let invitation = usable(draft.cx.directory, id, draft.now())?;
    if invitation.existing_account {
        return Err(Error::new(
            Code::Unauthenticated,
            "You have an account already. Sign in to accept this invitation.",
        ));
    }
    let mut person = draft.person(invitation.person_id)?;
    super::edit_text(&mut person.name, "name", name.filter(|name| !name.trim().is_empty()), 200)?;
    draft.put(person)?;
    complete(draft, invitation)?;
    people::stamp_password(draft, invitation.person_id)?;
    Ok(invitation.person_id)
}

pub(crate) fn complete(draft: &mut Draft, invitation: &Invitation) -> Result<()> {
    draft.put(Person { status: Status::Active, ..draft.person(invitation.person_id)? })?;
    let membership =
        draft.directory().tenant(invitation.org_id).and_then(|tenant| tenant.membership(invitation.person_id)).cloned();
    if let Some(membership) = membership {
        draft.put(Membership { status: Status::Active, ..Membership::clone(&membership) })?;
    }
    draft.edit(invitation, |invitation| invitation.state = InvitationState::Accepted)
}

/// As the system, in the invitation's organisation: lets in `person`, who must be the one invited.
pub fn accept(draft: &mut Draft, id: Id, person: Id) -> Result<()> {
    let invitation = usable(draft.cx.directory, id, draft.now())?;
    admit(draft, invitation.org_id, person, Status::Active)?;
    let now = draft.now();
    for offer in invitation.offers.iter().filter(|offer| offer.ends_at.is_none_or(|end| now < end)) {
        grants::give(draft, (HolderKind::Person, person), offer, None, Source::Manual)?;
    }
    draft.edit(invitation.as_ref(), |invitation| invitation.state = InvitationState::Accepted)
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct InvitationToMe {
    pub id: Id,
    pub organisation: String,
    pub organisation_id: Id,
    pub expires_at: Time,
}

impl InvitationToMe {
    pub fn all(cx: &Context, person: Id) -> Vec<Self> {
        let strangers = cx.directory.tenants().filter(|tenant| tenant.membership(person).is_none());
        let invitations =
            strangers.flat_map(|tenant| tenant.invitations.iter().map(move |invitation| (tenant, invitation)));
        let open = invitations.filter(|(_, i)| i.person_id == person && usable(cx.directory, i.id, cx.now).is_ok());
        open.map(|(t, i)| Self {
            id: i.id,
            organisation: t.org.name.to_string(),
            organisation_id: t.id(),
            expires_at: i.expires_at,
        })
        .collect()
    }
}

/// As the system: a plain member, whose address has been confirmed.
pub fn sign_up(draft: &mut Draft, edit: &PersonEdit) -> Result<Id> {
    let id = people::create(draft, edit, Status::Active)?;
    people::stamp_password(draft, id)?;
    Ok(id)
}
