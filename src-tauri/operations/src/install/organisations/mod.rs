//! Organisations, their owners, and the accounts of the whole install.

mod accounts;
mod edit;
mod founding;
mod view;

pub use accounts::{
    AccountView, JoinOrganisation, UpdateAccount, accounts, join, named_account, update_account,
};
pub(crate) use edit::hand_over;
pub use edit::{
    NamedOrganisation, SetQuotas, UpdateOrganisation, activate, set_quotas, suspend, transfer,
    update,
};
pub use founding::{CreateOrganisation, create, initialise};
pub use view::{OrganisationView, list, show};
