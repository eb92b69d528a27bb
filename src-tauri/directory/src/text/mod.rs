//! Text: comparing it, checking what people type, and wording.

mod compare;
mod validate;
mod wording;

pub(crate) use compare::push_search_key;
pub use compare::{fold, fold_case, fold_domain, matches, nearest, search_key, words};
pub use validate::{
    BUILT_IN_FIELDS, email, field_key, group_name, optional, permission_name, required, slug,
    username, web_address,
};
pub use wording::{count, hex, list};
