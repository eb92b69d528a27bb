//! Requests for access and expense requests, and who decides them.

mod deciding;
mod reading;
mod submitting;

pub use deciding::{Remark, approve, comment, reject, withdraw};
pub(crate) use reading::waiting;
pub use reading::{CommentView, ListRequests, Queue, RequestView, list, show};
pub use submitting::{RequestAccess, RequestExpense, request_access, request_expense};
