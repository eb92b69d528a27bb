//! Invitations as admins and invitees see them.

use rolebook_directory::{
    Context, Error, Id, OrgId, Ref, Result, Time, View,
    access::{BuiltinPermission, Subject},
    records::{Invitation, InvitationState, InvitedAccess},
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
        let is_member = person.membership.is_some();
        let email = visible_email(view, &person);
        let label = if is_member {
            view.reference(person.id).name
        } else {
            email.clone().unwrap_or_default()
        };
        let ShownState {
            state,
            void_because,
        } = ShownState::of(view, invitation);
        Self {
            id: invitation.id,
            person_id: is_member.then_some(person.id),
            label,
            email,
            existing_account: invitation.existing_account,
            access: InvitedRole::all(view, invitation),
            state,
            void_because: void_because.map(str::to_owned),
            invited_by: invitation.invited_by.map(|id| view.reference(id).name),
            created_at: invitation.created_at,
            expires_at: invitation.expires_at,
            revoke: may_revoke(state).into(),
        }
    }
}

impl InvitedRole {
    fn all(view: &View, invitation: &Invitation) -> Vec<Self> {
        let mut roles = Vec::new();
        for InvitedAccess { offer, .. } in &invitation.offers {
            if view.sees_scope(offer.project_id) {
                roles.push(Self {
                    role: RoleRef::named(view, &offer.role),
                    project: offer.project_id.map(|project| view.reference(project)),
                    until: offer.ends_at,
                });
            }
        }
        roles
    }
}

fn visible_email(view: &View, person: &Subject) -> Option<String> {
    let visible = match view.visibility(person) {
        Some(hidden) => !hidden.contains(&"email"),
        // Someone from outside is known by nothing but the address that was invited.
        None => person.membership.is_none(),
    };
    if !visible {
        return None;
    }
    person.attribute("email").map(String::from)
}

fn may_revoke(state: InvitationState) -> Result<()> {
    match state {
        InvitationState::Open | InvitationState::Void => Ok(()),
        _ => Err(Error::refused(format!(
            "This invitation is {}.",
            state.word()
        ))),
    }
}

/// An invitation shows as open only if its code would work now.
struct ShownState {
    state: InvitationState,
    void_because: Option<&'static str>,
}

impl ShownState {
    fn of(view: &View, invitation: &Invitation) -> Self {
        let state = invitation.state_at(view.now);
        if state == InvitationState::Open
            && let Some(reason) = obstacle(view.directory, view.tenant, invitation, view.now)
        {
            return Self {
                state: InvitationState::Void,
                void_because: Some(reason),
            };
        }
        Self {
            state,
            void_because: None,
        }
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
    let mut keyed = Vec::new();
    for invitation in view.tenant.invitations.iter() {
        if !view.sees_invitation(invitation) {
            continue;
        }
        if input
            .state
            .is_none_or(|state| ShownState::of(view, invitation).state == state)
        {
            keyed.push((
                newest_first(invitation.created_at, invitation.id),
                invitation,
            ));
        }
    }
    input
        .paging
        .of(keyed, |invitation| InvitationView::of(view, invitation))
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct InvitationToMe {
    pub id: Id,
    pub organisation: String,
    pub organisation_id: OrgId,
    pub expires_at: Time,
}

impl InvitationToMe {
    pub fn all(cx: &Context, person: Id) -> Vec<Self> {
        let mut open = Vec::new();
        for tenant in cx.directory.tenants() {
            if tenant.membership(person).is_some() {
                continue;
            }
            for invitation in tenant.invitations_to(person) {
                if usable(cx.directory, invitation.id, cx.now).is_ok() {
                    open.push(Self {
                        id: invitation.id,
                        organisation: tenant.org.name.to_string(),
                        organisation_id: tenant.id(),
                        expires_at: invitation.expires_at,
                    });
                }
            }
        }
        open
    }
}
