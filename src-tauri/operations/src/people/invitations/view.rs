//! Invitations as admins and invitees see them.

use rolebook_directory::{
    Context, Error, Id, Ref, Result, Time, View,
    access::BuiltinPermission,
    records::{Invitation, InvitationState},
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, Page, Paging,
    access::holdings::RoleRef,
    page::newest_first,
    people::invitations::validity::{obstacle, usable},
};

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
