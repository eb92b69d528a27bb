//! Oversight: requests, access reviews, the overview and search.

pub mod overview;
pub mod requests;
pub mod reviews;
pub mod search;
