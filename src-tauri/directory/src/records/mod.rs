//! The records that a directory is made of. Each is one table's row, field for column.
//!
//! A kind of record is a `record!` and its [`RecordType`] in a file of this folder, and a line in
//! the list below. Its table in memory, its SQL, history, undo and backups follow from those.
//!
//! History keeps records as JSON for ever, so a field added later must be optional or have a serde
//! default.

/// Every kind of record, with the name of its table. Each stands after those that it refers to,
/// sources aside.
///
/// In memory it lies in a plain table of the `install` or of each `organisation`, or in an `index`
/// that the model keeps by hand. A `standard` kind is governed by its [`StandardRecord`]. A
/// `custom` one needs an arm wherever [`Rules`] is matched, which the compiler asks for.
macro_rules! with_kinds {
    ($then:ident) => {
        $then! {
            custom {
                Person in index.people,
                Organisation in index.organisations,
                Settings in index.settings,
                Provider in install.providers,
                Identity in index.identities,
                Profile in install.profiles,
                Membership in index.memberships,
                Bot in organisation.bots,
                Group in organisation.groups,
                GroupMember in index.group_members,
                Subgroup in index.subgroups,
                Permission in organisation.permissions,
                Role in organisation.roles,
                Project in organisation.projects,
                Grant in index.grants,
                Key in install.keys,
                Invitation in organisation.invitations,
                Request in organisation.requests,
                Comment in organisation.comments,
                Review in organisation.reviews,
                ReviewItem in organisation.review_items,
                Link in index.links,
            }
            standard {
                Webhook in organisation.webhooks,
                Source in organisation.sources,
                Question in organisation.questions,
            }
        }
    };
}
pub(crate) use with_kinds;

#[macro_use]
mod columns;

mod bot;
mod giver;
mod grant;
mod group;
mod invitation;
mod key;
mod level;
mod membership;
mod organisation;
mod person;
mod project;
mod provider;
mod question;
mod record;
mod record_type;
mod request;
mod review;
mod role;
mod settings;
mod source;
mod standard;
mod webhook;

pub use bot::*;
pub use columns::*;
pub use giver::*;
pub use grant::*;
pub use group::*;
pub use invitation::*;
pub use key::*;
pub use level::*;
pub use membership::*;
pub use organisation::*;
pub use person::*;
pub use project::*;
pub use provider::*;
pub use question::*;
pub use record::*;
pub use record_type::*;
pub use request::*;
pub use review::*;
pub use role::*;
pub use settings::*;
pub use source::*;
pub use standard::*;
pub use webhook::*;
