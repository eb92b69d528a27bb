//! What features add to the request path, which names none of them.

use rolebook_directory::{Approved, Context, Draft, Result, Tenant, Time};
use rolebook_store::Delivery;

use super::{install_key::InstallKey, side_effects::Mail};

type DeliveriesFor = fn(&InstallKey, Context, &Approved, Vec<Mail>) -> Result<Vec<Delivery>>;

pub(crate) struct Hooks {
    /// Everything that a change causes to be sent. It is queued in the change's transaction.
    pub deliveries: DeliveriesFor,
    pub due_work: &'static [DueWork],
}

/// A change that the system makes in an organisation once its time has come.
pub(crate) struct DueWork {
    /// As history records it.
    pub operation: &'static str,
    /// Asked at every request, so it must be quick.
    pub is_due: fn(&Tenant, Time) -> bool,
    pub carry_out: fn(&mut Draft) -> Result<()>,
}
