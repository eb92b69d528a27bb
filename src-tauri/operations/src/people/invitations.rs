//! Invitations and self sign-up. The engine makes and checks their tokens.

use std::sync::Arc;

use rolebook_directory::{
    Actor, Code, Context, Directory, Draft, Error, Id, Ref, Result, Tenant, Time, View,
    access::BuiltinPermission,
    may_set_credentials,
    records::{
        HolderKind, Invitation, InvitationState, InvitedAccess, Membership, Offer, Person,
        ProvisionalGrant, Source, Status,
    },
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, ById, Nothing, Page, Paging,
    access::{
        grants,
        grants::{Access, RoleRef},
    },
    page::newest_first,
    people::{
        joining::{Proof, Provenance, admit},
        listing::Selection,
        person,
        person::PersonEdit,
    },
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
    /// The roles that it carries.
    pub access: Vec<InvitedRole>,
    pub state: InvitationState,
    /// Why it is void.
    pub void_because: Option<String>,
    pub invited_by: Option<String>,
    pub created_at: Time,
    pub expires_at: Time,
    pub revoke: Action,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct InvitedRole {
    pub role: RoleRef,
    /// Null for the whole organisation.
    pub project: Option<Ref>,
    pub until: Option<Time>,
}

impl InvitationView {
    pub fn of(view: &View, invitation: &Invitation) -> Self {
        let person = view.subject(invitation.person_id);
        let shown = view
            .visibility(&person)
            .map_or(person.membership.is_none(), |hidden| {
                !hidden.contains(&"email")
            });
        let email = person
            .attribute("email")
            .filter(|_| shown)
            .map(String::from);
        let (state, void_because) = shown_state(view, invitation);
        let revocable = match state {
            InvitationState::Open | InvitationState::Void => Ok(()),
            _ => Err(Error::refused(format!(
                "This invitation is {}.",
                state.word()
            ))),
        };
        let offers = invitation.offers.iter().map(|access| &access.offer);
        let access = offers
            .filter(|offer| view.sees_scope(offer.project_id))
            .map(|offer| InvitedRole {
                role: RoleRef::named(view, &offer.role),
                project: offer.project_id.map(|project| view.reference(project)),
                until: offer.ends_at,
            });
        Self {
            id: invitation.id,
            person_id: person.membership.map(|_| person.id),
            label: person.membership.map_or_else(
                || email.clone().unwrap_or_default(),
                |_| view.reference(person.id).name,
            ),
            email,
            existing_account: invitation.existing_account,
            access: access.collect(),
            state,
            void_because: void_because.map(str::to_owned),
            invited_by: invitation.invited_by.map(|id| view.reference(id).name),
            created_at: invitation.created_at,
            expires_at: invitation.expires_at,
            revoke: revocable.into(),
        }
    }
}

/// Open only if its code would work now; if void, with the reason.
fn shown_state(view: &View, invitation: &Invitation) -> (InvitationState, Option<&'static str>) {
    match invitation.state_at(view.now) {
        InvitationState::Open => {
            match obstacle(view.directory, view.tenant, invitation, view.now) {
                Some(reason) => (InvitationState::Void, Some(reason)),
                None => (InvitationState::Open, None),
            }
        }
        state => (state, None),
    }
}

fn find<'a>(view: &View<'a>, id: Id) -> Result<&'a Arc<Invitation>> {
    view.tenant
        .invitations
        .get(id)
        .filter(|invitation| view.sees_invitation(invitation))
        .ok_or_else(|| Error::not_found("The invitation", id))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListInvitations {
    pub state: Option<InvitationState>,
    #[serde(flatten)]
    pub paging: Paging,
}

pub fn list(view: &View, input: ListInvitations) -> Result<Page<InvitationView>> {
    view.require(BuiltinPermission::UserCreate)?;
    let wanted = view.tenant.invitations.iter().filter(|i| {
        view.sees_invitation(i)
            && input
                .state
                .is_none_or(|state| shown_state(view, i).0 == state)
    });
    input.paging.of(
        wanted
            .map(|i| (newest_first(i.created_at, i.id), i))
            .collect(),
        |invitation| InvitationView::of(view, invitation),
    )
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

/// One message for every dead invitation, so that a token's holder learns nothing of its account.
pub fn dead() -> Error {
    Error::invalid(
        "token",
        "This invitation is not valid: it was used, has expired or was replaced. Ask for a new \
         one.",
    )
}

/// The invitation with this id, if it can still be used.
pub fn usable(directory: &Directory, id: Id, now: Time) -> Result<&Arc<Invitation>> {
    let (tenant, invitation) = directory
        .tenants()
        .find_map(|tenant| Some((tenant, tenant.invitations.get(id)?)))
        .ok_or_else(dead)?;
    let is_open = invitation.state_at(now) == InvitationState::Open;
    if is_open && obstacle(directory, tenant, invitation, now).is_none() {
        Ok(invitation)
    } else {
        Err(dead())
    }
}

/// Why an invitation that is neither revoked nor expired cannot be used now.
fn obstacle(
    directory: &Directory,
    tenant: &Tenant,
    invitation: &Invitation,
    now: Time,
) -> Option<&'static str> {
    let person = directory.subject(tenant, invitation.person_id);
    if tenant.org.suspended {
        return Some("The organisation is suspended.");
    }
    let vouched = if invitation.existing_account {
        if person.deleted_at().is_some() {
            return Some("The account was deleted.");
        }
        if person.membership.is_some() {
            return Some("They have joined in another way.");
        }
        could_still_invite(directory, invitation, now)
    } else {
        if !matches!(person.status(now), Status::Active | Status::Pending) {
            return Some("The person is not active.");
        }
        if person
            .person
            .is_some_and(|person| person.password_set_at.is_some())
        {
            return Some("The person has a password already.");
        }
        still_vouches(
            directory,
            tenant.id(),
            invitation.invited_by,
            person.id,
            now,
        )
    };
    (!vouched).then_some("Whoever sent it could not send it now.")
}

/// An invitation to an existing account gives its roles on acceptance, so its sender must be able
/// to give them then.
fn could_still_invite(directory: &Directory, invitation: &Invitation, now: Time) -> bool {
    let actor = invitation
        .invited_by
        .map_or(Actor::SYSTEM, |sender| Actor::of(directory, sender));
    let Ok(view) = (Context {
        directory,
        actor: &actor,
        org: Some(invitation.org_id),
        now,
    })
    .view() else {
        return false;
    };
    let may_give = |offer: &Offer| {
        let role = view.tenant.catalogue().role(&offer.role);
        role.is_some_and(|role| view.may_give(role, offer.project_id, &()).is_ok())
    };
    view.may(BuiltinPermission::UserCreate, None)
        && invitation
            .offers
            .iter()
            .all(|access| may_give(&access.offer))
}

/// Whoever hands out a link that sets a password may have kept a copy, so it works only while they
/// could set it outright.
pub fn still_vouches(
    directory: &Directory,
    org: Id,
    issuer: Option<Id>,
    person: Id,
    now: Time,
) -> bool {
    let actor = issuer.map_or(Actor::SYSTEM, |issuer| Actor::of(directory, issuer));
    let view = Context {
        directory,
        actor: &actor,
        org: Some(org),
        now,
    }
    .view();
    view.is_ok_and(|view| {
        (view.may_somewhere(BuiltinPermission::UserCreate)
            || view.may_somewhere(BuiltinPermission::UserUpdate))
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
    crate::common::edit_text(
        &mut person.name,
        "name",
        name.filter(|name| !name.trim().is_empty()),
        200,
    )?;
    draft.put(person)?;
    complete(draft, invitation)?;
    person::stamp_password(draft, invitation.person_id)?;
    Ok(invitation.person_id)
}

pub(crate) fn complete(draft: &mut Draft, invitation: &Invitation) -> Result<()> {
    draft.put(Person {
        status: Status::Active,
        ..draft.person(invitation.person_id)?
    })?;
    let membership = draft
        .directory()
        .tenant(invitation.org_id)
        .and_then(|tenant| tenant.membership(invitation.person_id))
        .cloned();
    if let Some(membership) = membership {
        draft.put(Membership {
            status: Status::Active,
            ..Membership::clone(&membership)
        })?;
    }
    draft.edit(invitation, |invitation| {
        invitation.state = InvitationState::Accepted
    })
}

/// As the system, in the invitation's organisation: lets in `person`, who must be the one invited.
pub fn accept(draft: &mut Draft, id: Id, person: Id, proof: (Proof, &Provenance)) -> Result<()> {
    let invitation = usable(draft.cx.directory, id, draft.now())?;
    admit(draft, invitation.org_id, person, Status::Active, proof)?;
    let now = draft.now();
    let offers = invitation.offers.iter().map(|access| &access.offer);
    for offer in offers.filter(|offer| offer.ends_at.is_none_or(|end| now < end)) {
        grants::give(
            draft,
            (HolderKind::Person, person),
            offer,
            None,
            Source::Manual,
        )?;
    }
    draft.edit(invitation.as_ref(), |invitation| {
        invitation.state = InvitationState::Accepted
    })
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
        let strangers = cx
            .directory
            .tenants()
            .filter(|tenant| tenant.membership(person).is_none());
        let invitations = strangers.flat_map(|tenant| {
            tenant
                .invitations_to(person)
                .map(move |invitation| (tenant, invitation))
        });
        let open = invitations.filter(|(_, i)| usable(cx.directory, i.id, cx.now).is_ok());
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
    let id = person::create(draft, edit, Status::Active)?;
    person::stamp_password(draft, id)?;
    Ok(id)
}
