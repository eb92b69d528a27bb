//! Telling what a change amounts to, and counting the kinds in a set.

use super::kind::{ChangeCounts, ChangeKind};
use crate::{
    Change,
    records::{
        Bot, InvitationState, Membership, Organisation, Person, Project, Record, RequestState,
        Review, ReviewItem, Status,
    },
};

impl ChangeKind {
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
