//! Invitations and self sign-up. The engine makes and checks their tokens.

mod accepting;
mod issuing;
mod validity;
mod view;

pub(crate) use accepting::complete;
pub use accepting::{accept, redeem, sign_up};
pub(crate) use issuing::replace_role;
pub use issuing::{Invite, expire_due, invite, invite_newcomer, resend, revoke};
pub use validity::{dead, still_vouches, usable};
pub use view::{InvitationToMe, InvitationView, InvitedRole, ListInvitations, list};
