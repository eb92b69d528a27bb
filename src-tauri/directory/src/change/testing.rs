//! What the tests of this folder share.

use super::{draft::Draft, record_change::Change};
use crate::{
    Actor, Time,
    fixture::{Acme, NOW},
    records::{Grant, Invitation, InvitedAccess, Offer, ProvisionalGrant, Record},
};

static SYSTEM: Actor = Actor::SYSTEM;

pub(super) fn system_draft(acme: &Acme) -> Draft<'_> {
    Draft::new(acme.cx(&SYSTEM), 0)
}

pub(super) fn changes_of(draft: &Draft) -> Vec<Change> {
    draft.changes_since(0).cloned().collect()
}

pub(super) fn updated<T: Clone + Into<Record>>(record: &T, edit: impl FnOnce(&mut T)) -> Change {
    let mut after = record.clone();
    edit(&mut after);
    Change::Updated(record.clone().into(), after.into())
}

/// Stores an open invitation for which `grant` is provisional.
pub(super) fn invite(acme: &mut Acme, grant: &Grant, earlier_end: Option<Time>) -> Invitation {
    let offer = Offer {
        role: grant.role.clone(),
        project_id: grant.project_id,
        ends_at: grant.ends_at,
    };
    let provisional = ProvisionalGrant {
        grant_id: grant.id,
        earlier_end,
    };
    let invitation = Invitation {
        id: acme.new_id(),
        org_id: acme.org,
        person_id: grant.holder_id,
        offers: vec![InvitedAccess {
            offer,
            advance: Some(provisional),
        }],
        expires_at: NOW.plus_days(7),
        ..Invitation::default()
    };
    acme.put(invitation.clone());
    invitation
}
