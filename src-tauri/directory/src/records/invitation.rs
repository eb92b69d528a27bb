//! Invitations, and the access that they carry.

use serde::{Deserialize, Serialize};

use super::{
    Offer,
    record_type::{Placement, RecordType, Reference, UniqueName},
};
use crate::{Id, OrgId, Time};

string_enum! {
    /// `expired` and `void` are never stored. An open invitation shows the first after its end, and the second while it
    /// cannot be used for another reason.
    InvitationState {
        Open = "open",
        Accepted = "accepted",
        Revoked = "revoked",
        Expired = "expired",
        Void = "void",
    }
}

record! {
    Invitation {
        id: Id,
        org_id: OrgId,
        person_id: Id,
        /// Null when the system sent it.
        invited_by: Option<Id>,
        /// The account belongs to another organisation, and joins by accepting while signed in.
        existing_account: bool,
        /// An existing account receives these on joining. A new one holds them from the start.
        offers: Vec<InvitedAccess>,
        state: InvitationState,
        created_at: Time,
        expires_at: Time,
    }
}

impl RecordType for Invitation {
    type Id = Id;

    const KEY_COLUMNS: &[&str] = &["id"];

    fn placement(&self) -> Placement {
        Placement::in_organisation(self.org_id, self.id).about(self.person_id)
    }

    fn unique_name(&self) -> Option<UniqueName<'_>> {
        None
    }

    fn references(&self) -> Vec<Reference> {
        let mut references = vec![Reference::Person(self.person_id)];
        if self.is_open() {
            for InvitedAccess { offer, .. } in &self.offers {
                references.extend(Reference::role_on(
                    self.org_id,
                    &offer.role,
                    offer.project_id,
                ));
            }
        }
        references
    }
}

/// One role that an invitation carries.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InvitedAccess {
    #[serde(flatten)]
    pub offer: Offer,
    /// Set while the invitee holds the role on the strength of this invitation alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub advance: Option<ProvisionalGrant>,
}

/// A grant that an invitation made, or made longer, before it was accepted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProvisionalGrant {
    pub grant_id: Id,
    /// The end that the grant had, if it was there before.
    pub earlier_end: Option<Time>,
}

impl Invitation {
    pub fn is_open(&self) -> bool {
        self.state == InvitationState::Open
    }

    /// The grants that end with this invitation.
    pub fn provisional_grants(&self) -> impl Iterator<Item = ProvisionalGrant> {
        self.offers
            .iter()
            .filter(|_| self.is_open())
            .filter_map(|access| access.advance)
    }

    pub fn state_at(&self, now: Time) -> InvitationState {
        match self.state {
            InvitationState::Open if self.expires_at <= now => InvitationState::Expired,
            state => state,
        }
    }
}
