use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Change,
    records::{
        Bot, InvitationState, Membership, Organisation, Person, Project, Record, RequestState,
        Review, ReviewItem, Status,
    },
    text::count,
};

macro_rules! change_kinds {
    ($($kind:ident $verb:literal $one:literal $many:literal,)+) => {
        /// What one change amounts to. Earlier ones lead a summary.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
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
    KeyCreated "created" "key" "keys",
    KeyRevoked "revoked" "key" "keys",
    InvitationRevoked "revoked" "invitation" "invitations",
    RequestCancelled "cancelled" "request" "requests",
    GrantReviewed "reviewed" "grant" "grants",
    Commented "added" "comment" "comments",
    SettingsChanged "changed" "setting" "settings",
    // From here on, by-products that a summary leaves out.
    AccountOpened "opened" "account" "accounts",
    AccountChanged "changed" "account" "accounts",
    GrantListed "listed" "grant" "grants",
    InvitationEdited "changed" "invitation" "invitations",
}

impl ChangeKind {
    pub fn is_by_product(self) -> bool {
        self >= Self::AccountOpened
    }

    pub fn of(change: &Change) -> Self {
        use ChangeKind::*;
        let pick = |created, removed, updated| match change {
            Change::Created(_) => created,
            Change::Removed(_) => removed,
            Change::Updated(..) => updated,
        };
        let status = |status: Status| match status {
            Status::Suspended => PersonSuspended,
            Status::Inactive => PersonDeactivated,
            Status::Active => PersonActivated,
            Status::Pending | Status::Deleted => PersonEdited,
        };
        match change.record() {
            Record::Person(person) if person.erased => PersonErased,
            Record::Person(person) if change.differs(|p: &Person| p.status) => {
                status(person.status)
            }
            Record::Person(person) if change.differs(|p: &Person| p.superadmin) => {
                if person.superadmin {
                    PersonPromoted
                } else {
                    PersonDemoted
                }
            }
            Record::Person(_) if change.differs(|p: &Person| p.deleted_at) => AccountChanged,
            Record::Person(_)
                if change.differs(|p: &Person| (&p.email, &p.username, &p.name, &p.phone)) =>
            {
                PersonEdited
            }
            Record::Person(_) => pick(AccountOpened, AccountChanged, CredentialsChanged),
            Record::Membership(m) if change.differs(|m: &Membership| m.deleted_at) => {
                if m.deleted_at.is_some() {
                    PersonDeleted
                } else {
                    PersonRestored
                }
            }
            Record::Membership(m) if m.deleted_at.is_some() && change.after().is_some() => {
                AccountChanged
            }
            Record::Membership(m) if change.differs(|m: &Membership| m.status) => status(m.status),
            Record::Membership(_) if change.differs(|m: &Membership| m.ends_at) => EndScheduled,
            Record::Membership(_) => pick(PersonAdded, PersonRemoved, PersonEdited),
            Record::Organisation(_) if change.differs(|org: &Organisation| org.owner_id) => {
                OwnershipTransferred
            }
            Record::Organisation(_) => {
                pick(OrganisationCreated, OrganisationRemoved, OrganisationEdited)
            }
            Record::Settings(_) | Record::Provider(_) | Record::Webhook(_) => SettingsChanged,
            Record::Identity(_) => pick(CredentialsChanged, AccountChanged, CredentialsChanged),
            Record::Profile(_) => ProfileEdited,
            Record::Bot(bot) if bot.suspended && change.differs(|bot: &Bot| bot.suspended) => {
                BotSuspended
            }
            Record::Bot(_) => pick(BotCreated, BotDeleted, BotEdited),
            Record::Group(_) => pick(GroupCreated, GroupDeleted, GroupEdited),
            Record::GroupMember(_) => pick(JoinedGroup, LeftGroup, JoinedGroup),
            Record::Permission(_) => {
                pick(PermissionRegistered, PermissionRemoved, PermissionEdited)
            }
            Record::Role(role) if role.slug == crate::access::VISITOR => RoleEdited,
            Record::Role(_) => pick(RoleCreated, RoleDeleted, RoleEdited),
            Record::Project(p) if change.differs(|p: &Project| p.archived) => {
                if p.archived {
                    ProjectArchived
                } else {
                    ProjectReopened
                }
            }
            Record::Project(_) => pick(ProjectCreated, ProjectDeleted, ProjectEdited),
            Record::Grant(_) => pick(RoleGiven, RoleRemoved, GrantEdited),
            Record::Key(_) => pick(KeyCreated, KeyRevoked, KeyRevoked),
            Record::Invitation(invitation) if invitation.state == InvitationState::Accepted => {
                InvitationAccepted
            }
            Record::Invitation(invitation) if invitation.is_open() => {
                pick(InvitationSent, InvitationRevoked, InvitationEdited)
            }
            Record::Invitation(_) => pick(InvitationSent, InvitationRevoked, InvitationRevoked),
            Record::Request(request) => match request.state {
                RequestState::Pending => RequestSubmitted,
                RequestState::Approved | RequestState::Rejected => RequestDecided,
                RequestState::Withdrawn | RequestState::Cancelled => RequestCancelled,
            },
            Record::Comment(_) => Commented,
            Record::Review(_) if change.differs(|review: &Review| review.closed_at) => ReviewClosed,
            Record::Review(_) => pick(ReviewStarted, ReviewRemoved, ReviewStarted),
            Record::ReviewItem(_) if change.differs(|item: &ReviewItem| item.verdict) => {
                GrantReviewed
            }
            Record::ReviewItem(_) => GrantListed,
        }
    }
}

/// How many changes of each kind a set holds. It names nobody, so history can keep it through an
/// erasure.
pub type ChangeCounts = BTreeMap<ChangeKind, usize>;

pub fn tally<'a>(changes: impl IntoIterator<Item = &'a Change>) -> ChangeCounts {
    let mut tally = ChangeCounts::new();
    let mut edited = foldhash::HashSet::default();
    for change in changes {
        let kind = ChangeKind::of(change);
        // An edit of a person may touch both their account and their membership.
        if kind != ChangeKind::PersonEdited || edited.insert(change.record().meta().subject) {
            *tally.entry(kind).or_default() += 1;
        }
    }
    tally
}
