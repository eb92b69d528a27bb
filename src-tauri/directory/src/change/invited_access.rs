//! Access that an invitation gave ends with that invitation, unless it is accepted.
//!
//! A new invitee holds their roles from the start, so that lists and reviews show them. The
//! invitation remembers these provisional grants, and takes them back when it is revoked or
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
        let mut open = Vec::new();
        for tenant in self.after.tenants() {
            for invitation in tenant.invitations_to(person) {
                if invitation.is_open() {
                    open.push(Arc::clone(invitation));
                }
            }
        }
        open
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

    /// Removes the grants that the invitation made, and shortens again those that it made longer.
    pub fn withdraw_provisional_grants(&mut self, invitation: &Invitation) -> Result<()> {
        for provisional in invitation.provisional_grants() {
            let Some(grant) = self.grant_of_invitee(invitation, provisional.grant_id) else {
                continue;
            };
            self.imply(|draft| match provisional.earlier_end {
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

    fn grant_of_invitee(&self, invitation: &Invitation, grant_id: Id) -> Option<Grant> {
        let tenant = self.after.tenant(invitation.org_id)?;
        let held = &tenant.holder(invitation.person_id).grants;
        let grant = held.iter().find(|grant| grant.id == grant_id)?;
        Some(grant.record())
    }

    /// A grant that someone gives again, edits or removes is their decision from then on, not the
    /// invitation's.
    pub fn detach_from_invitation(&mut self, grant: &Grant) -> Result<()> {
        if self.undoing.is_some() {
            return Ok(());
        }
        let before = self.cx.directory;
        let Some(tenant) = before.tenant(grant.org_id) else {
            return Ok(());
        };
        for invitation in tenant.invitations_to(grant.holder_id) {
            let Some(open) = self.still_open(invitation) else {
                continue;
            };
            self.imply(|draft| {
                draft.edit(open.as_ref(), |open| drop_offer_of_grant(open, grant.id))
            })?;
        }
        Ok(())
    }

    /// Takes the offers of a project or role that is gone out of the open invitations.
    pub fn drop_offers(&mut self, org: OrgId, is_gone: impl Fn(&Offer) -> bool) -> Result<()> {
        let Some(tenant) = self.after.tenant(org) else {
            return Ok(());
        };
        let mut concerned = Vec::new();
        for invitation in tenant.invitations.iter() {
            let offers = &invitation.offers;
            if invitation.is_open() && offers.iter().any(|access| is_gone(&access.offer)) {
                concerned.push(Invitation::clone(invitation));
            }
        }
        for invitation in &concerned {
            self.edit(invitation, |invitation| {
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

fn drop_offer_of_grant(invitation: &mut Invitation, grant_id: Id) {
    invitation.offers.retain(|access| match access.advance {
        Some(provisional) => provisional.grant_id != grant_id,
        None => true,
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        change::{record_change::Change, testing::*},
        fixture::*,
    };

    fn viewer_grant(acme: &mut Acme) -> Grant {
        let bo = acme.person("bo");
        acme.grant(bo, "project_viewer", None)
    }

    #[test]
    fn revoking_an_invitation_removes_the_grant_that_it_made() {
        let mut acme = Acme::new();
        let grant = viewer_grant(&mut acme);
        let invitation = invite(&mut acme, &grant, None);

        let mut draft = system_draft(&acme);
        draft.revoke_invitation(&invitation).unwrap();

        let revoked = updated(&invitation, |invitation| {
            invitation.state = InvitationState::Revoked;
            invitation.offers[0].advance = None;
        });
        assert_eq!(changes_of(&draft), [Change::Removed(grant.into()), revoked]);
    }

    #[test]
    fn a_grant_that_an_expired_invitation_made_longer_gets_its_old_end_back() {
        let mut acme = Acme::new();
        let grant = viewer_grant(&mut acme);
        let earlier_end = Some(NOW.plus_days(3));
        let invitation = invite(&mut acme, &grant, earlier_end);

        let mut draft = system_draft(&acme);
        draft.expire_invitation(&invitation).unwrap();

        let shortened = updated(&grant, |grant| grant.ends_at = earlier_end);
        let expired = updated(&invitation, |invitation| {
            invitation.offers[0].advance = None
        });
        assert_eq!(changes_of(&draft), [shortened, expired]);
    }

    #[test]
    fn a_provisional_grant_that_someone_edits_leaves_the_invitation() {
        let mut acme = Acme::new();
        let grant = viewer_grant(&mut acme);
        let invitation = invite(&mut acme, &grant, None);

        let mut draft = system_draft(&acme);
        draft
            .edit(&grant, |grant| grant.ends_at = Some(NOW.plus_days(30)))
            .unwrap();
        draft.apply_consequences().unwrap();

        let emptied = updated(&invitation, |invitation| invitation.offers.clear());
        assert_eq!(changes_of(&draft).last(), Some(&emptied));
    }
}
