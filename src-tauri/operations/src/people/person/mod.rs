//! Showing, creating and editing one person.

mod credentials;
mod detail;
pub(crate) mod edit;
mod origins;
pub(crate) mod view;

pub use credentials::{find_for_credentials, reset_two_factor, stamp_password};
pub use detail::{PersonActions, PersonDetail, show};
pub use edit::{PersonEdit, UpdatePerson, create, edit_one, update};
pub(crate) use edit::{newcomer, refuse_before_conflicts};
pub use view::{FieldNames, PersonView, field_names};
