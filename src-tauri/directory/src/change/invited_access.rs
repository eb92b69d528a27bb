//! Access that an invitation gave ends with that invitation, unless it is accepted.
//!
//! A new invitee holds their roles from the start, so that lists and reviews show them. The
//! invitation remembers those grants as its advances, and takes them back when it is revoked or
//! expires.

use std::sync::Arc;

use super::draft::Draft;
use crate::{
    Id, OrgId, Result,
    records::{Grant, Invitation, InvitationState, Offer},
};

impl Draft<'_> {
    /// In every organisation.
    pub(super) fn open_invitations_to(&self, person: Id) -> Vec<Arc<Invitation>> {
        let all = self
            .after
            .tenants()
            .flat_map(|tenant| tenant.invitations_to(person));
        all.filter(|invitation| invitation.is_open())
            .cloned()
            .collect()
    }

    /// The invitation as this draft has it, if it is open.
    fn still_open(&self, invitation: &Invitation) -> Option<Arc<Invitation>> {
        self.after
            .tenant(invitation.org_id)?
            .invitations
            .get(invitation.id)
            .filter(|found| found.is_open())
            .cloned()
    }

    pub fn revoke_invitation(&mut self, invitation: &Invitation) -> Result<()> {
        let Some(open) = self.still_open(invitation) else {
            return Ok(());
        };
        self.withdraw_provisional_grants(&open)?;
        self.revoke_invitation_keeping_access(&open)
    }

    pub fn revoke_invitation_keeping_access(&mut self, invitation: &Invitation) -> Result<()> {
        self.edit(invitation, |invitation| {
            invitation.state = InvitationState::Revoked;
            forget_provisional_grants(invitation);
        })
    }

    /// Leaves the invitation as it is shown, expired, with the offers that resending it gives
    /// again.
    pub fn expire_invitation(&mut self, invitation: &Invitation) -> Result<()> {
        self.withdraw_provisional_grants(invitation)?;
        self.edit(invitation, forget_provisional_grants)
    }

    pub fn withdraw_provisional_grants(&mut self, invitation: &Invitation) -> Result<()> {
        for advance in invitation.provisional_grants() {
            let held = self
                .after
                .tenant(invitation.org_id)
                .map(|tenant| &tenant.holder(invitation.person_id).grants);
            let Some(grant) = held
                .into_iter()
                .flatten()
                .find(|grant| grant.id == advance.grant_id)
            else {
                continue;
            };
            let grant = grant.record();
            self.imply(|draft| match advance.earlier_end {
                Some(end) => draft.put(Grant {
                    ends_at: Some(end),
                    ..grant
                }),
                None => {
                    draft.remove(grant);
                    Ok(())
                }
            })?;
        }
        Ok(())
    }

    /// A grant that someone gives again, edits or removes is their decision from then on, not the
    /// invitation's.
    pub fn detach_from_invitation(&mut self, grant: &Grant) -> Result<()> {
        let earlier = self
            .cx
            .directory
            .tenant(grant.org_id)
            .filter(|_| self.undoing.is_none());
        for invitation in earlier
            .into_iter()
            .flat_map(|tenant| tenant.invitations_to(grant.holder_id))
        {
            let Some(open) = self.still_open(invitation) else {
                continue;
            };
            self.imply(|draft| {
                draft.edit(open.as_ref(), |invitation| {
                    invitation.offers.retain(|access| {
                        access
                            .advance
                            .is_none_or(|advance| advance.grant_id != grant.id)
                    });
                })
            })?;
        }
        Ok(())
    }

    /// Takes the offers of a project or role that is gone out of the open invitations.
    pub fn drop_offers(&mut self, org: OrgId, is_gone: impl Fn(&Offer) -> bool) -> Result<()> {
        let all = self
            .after
            .tenant(org)
            .into_iter()
            .flat_map(|tenant| tenant.invitations.iter());
        let concerned =
            all.filter(|it| it.is_open() && it.offers.iter().any(|access| is_gone(&access.offer)));
        for invitation in concerned.cloned().collect::<Vec<_>>() {
            self.edit(invitation.as_ref(), |invitation| {
                invitation.offers.retain(|access| !is_gone(&access.offer))
            })?;
        }
        Ok(())
    }
}

fn forget_provisional_grants(invitation: &mut Invitation) {
    for access in &mut invitation.offers {
        access.advance = None;
    }
}
