//! People: their accounts, how they join, and how they leave.

pub mod account;
pub mod erasure;
pub mod invitations;
pub mod joining;
pub mod life_cycle;
pub mod listing;
pub mod offboarding;
pub mod person;
pub mod starting;
