//! The kinds of change, as summaries and history name them. History keeps these names for ever.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::text::count;

macro_rules! change_kinds {
    ($($kind:ident $verb:literal $one:literal $many:literal,)+) => {
        /// What one change amounts to. Earlier ones lead a summary.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[derive(Serialize, Deserialize, JsonSchema)]
        #[serde(rename_all = "snake_case")]
        #[schemars(rename = "Deed")]
        pub enum ChangeKind {
            $($kind,)+
        }

        impl ChangeKind {
            /// "added 507 people"
            pub fn phrase(self, number: usize) -> String {
                match self {
                    $(Self::$kind => format!("{} {}", $verb, count(number, $one, $many)),)+
                }
            }
        }
    };
}

change_kinds! {
    OrganisationCreated "created" "organisation" "organisations",
    OrganisationRemoved "removed" "organisation" "organisations",
    OwnershipTransferred "transferred" "ownership" "ownerships",
    OrganisationEdited "edited" "organisation" "organisations",
    SourceRemoved "removed" "source" "sources",
    PersonErased "erased" "person" "people",
    PersonAdded "added" "person" "people",
    PersonRemoved "removed" "person" "people",
    PersonDeleted "deleted" "person" "people",
    PersonRestored "restored" "person" "people",
    PersonSuspended "suspended" "person" "people",
    PersonDeactivated "deactivated" "person" "people",
    PersonActivated "activated" "person" "people",
    PersonPromoted "promoted" "person" "people",
    PersonDemoted "demoted" "person" "people",
    PersonStarted "started" "person" "people",
    StartScheduled "changed" "start date" "start dates",
    EndScheduled "changed" "leaving date" "leaving dates",
    PersonEdited "edited" "person" "people",
    CredentialsChanged "changed" "credential" "credentials",
    ProfileEdited "edited" "profile" "profiles",
    ReviewStarted "started" "review" "reviews",
    ReviewClosed "closed" "review" "reviews",
    ReviewRemoved "removed" "review" "reviews",
    RequestDecided "decided" "request" "requests",
    RequestSubmitted "submitted" "request" "requests",
    RoleCreated "created" "role" "roles",
    RoleDeleted "deleted" "role" "roles",
    RoleEdited "edited" "role" "roles",
    PermissionRegistered "registered" "permission" "permissions",
    PermissionRemoved "removed" "permission" "permissions",
    PermissionEdited "edited" "permission" "permissions",
    ProjectCreated "created" "project" "projects",
    ProjectDeleted "deleted" "project" "projects",
    ProjectArchived "archived" "project" "projects",
    ProjectReopened "reopened" "project" "projects",
    ProjectEdited "edited" "project" "projects",
    GroupCreated "created" "group" "groups",
    GroupDeleted "deleted" "group" "groups",
    GroupEdited "edited" "group" "groups",
    BotCreated "created" "bot" "bots",
    BotDeleted "deleted" "bot" "bots",
    BotSuspended "suspended" "bot" "bots",
    BotEdited "edited" "bot" "bots",
    InvitationSent "issued" "invitation" "invitations",
    InvitationAccepted "accepted" "invitation" "invitations",
    RoleGiven "gave" "role" "roles",
    RoleRemoved "removed" "grant" "grants",
    GrantEdited "changed" "grant" "grants",
    JoinedGroup "added" "group member" "group members",
    LeftGroup "removed" "group member" "group members",
    GroupNested "nested" "group" "groups",
    GroupUnnested "removed" "subgroup" "subgroups",
    KeyCreated "created" "key" "keys",
    KeyRevoked "revoked" "key" "keys",
    InvitationRevoked "revoked" "invitation" "invitations",
    RequestCancelled "cancelled" "request" "requests",
    GrantReviewed "reviewed" "grant" "grants",
    QuestionRaised "raised" "question" "questions",
    Commented "added" "comment" "comments",
    SettingsChanged "changed" "setting" "settings",
    // From here on, by-products that a summary leaves out.
    AccountOpened "opened" "account" "accounts",
    AccountChanged "changed" "account" "accounts",
    GrantListed "listed" "grant" "grants",
    InvitationEdited "changed" "invitation" "invitations",
    SourceAdded "added" "source" "sources",
    SourceEdited "changed" "source" "sources",
    PersonLinked "linked" "person" "people",
    PersonUnlinked "unlinked" "person" "people",
    QuestionClosed "closed" "question" "questions",
    SourceNoted "noted the source of" "record" "records",
}

impl ChangeKind {
    pub fn is_by_product(self) -> bool {
        self >= Self::AccountOpened
    }
}

/// How many changes of each kind a set holds. It names nobody, so history can keep it through an
/// erasure.
pub type ChangeCounts = BTreeMap<ChangeKind, usize>;
