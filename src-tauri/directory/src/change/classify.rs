//! Telling what a change amounts to, and counting the kinds in a set.

use super::{
    kind::{ChangeCounts, ChangeKind},
    record_change::Change,
};
use crate::records::{
    Bot, InvitationState, Membership, Organisation, Person, Project, RequestState, Review,
    ReviewItem, Rules, Status,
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
        match change.record().rules() {
            Rules::Person(person) if person.erased => PersonErased,
            Rules::Person(person) if change.differs(|p: &Person| p.status) => status(person.status),
            Rules::Person(person) if change.differs(|p: &Person| p.superadmin) => {
                if person.superadmin {
                    PersonPromoted
                } else {
                    PersonDemoted
                }
            }
            Rules::Person(_) if change.differs(|p: &Person| p.deleted_at) => AccountChanged,
            Rules::Person(_)
                if change.differs(|p: &Person| (&p.email, &p.username, &p.name, &p.phone)) =>
            {
                PersonEdited
            }
            Rules::Person(_) => pick(AccountOpened, AccountChanged, CredentialsChanged),
            Rules::Membership(m) if change.differs(|m: &Membership| m.deleted_at) => {
                if m.deleted_at.is_some() {
                    PersonDeleted
                } else {
                    PersonRestored
                }
            }
            Rules::Membership(m) if m.deleted_at.is_some() && change.after().is_some() => {
                AccountChanged
            }
            Rules::Membership(m) if change.differs(|m: &Membership| m.status) => status(m.status),
            Rules::Membership(_) if change.differs(|m: &Membership| m.ends_at) => EndScheduled,
            Rules::Membership(_) => pick(PersonAdded, PersonRemoved, PersonEdited),
            Rules::Organisation(_) if change.differs(|org: &Organisation| org.owner_id) => {
                OwnershipTransferred
            }
            Rules::Organisation(_) => {
                pick(OrganisationCreated, OrganisationRemoved, OrganisationEdited)
            }
            Rules::Settings(_) | Rules::Provider(_) => SettingsChanged,
            Rules::Standard(record) => {
                let rules = record.rules();
                pick(rules.created, rules.removed, rules.edited)
            }
            Rules::Identity(_) => pick(CredentialsChanged, AccountChanged, CredentialsChanged),
            Rules::Profile(_) => ProfileEdited,
            Rules::Bot(bot) if bot.suspended && change.differs(|bot: &Bot| bot.suspended) => {
                BotSuspended
            }
            Rules::Bot(_) => pick(BotCreated, BotDeleted, BotEdited),
            Rules::Group(_) => pick(GroupCreated, GroupDeleted, GroupEdited),
            Rules::GroupMember(_) => pick(JoinedGroup, LeftGroup, JoinedGroup),
            Rules::Permission(_) => pick(PermissionRegistered, PermissionRemoved, PermissionEdited),
            Rules::Role(role) if role.slug == crate::access::BuiltinRole::Visitor.slug() => {
                RoleEdited
            }
            Rules::Role(_) => pick(RoleCreated, RoleDeleted, RoleEdited),
            Rules::Project(p) if change.differs(|p: &Project| p.archived) => {
                if p.archived {
                    ProjectArchived
                } else {
                    ProjectReopened
                }
            }
            Rules::Project(_) => pick(ProjectCreated, ProjectDeleted, ProjectEdited),
            Rules::Grant(_) => pick(RoleGiven, RoleRemoved, GrantEdited),
            Rules::Key(_) => pick(KeyCreated, KeyRevoked, KeyRevoked),
            Rules::Invitation(invitation) if invitation.state == InvitationState::Accepted => {
                InvitationAccepted
            }
            Rules::Invitation(invitation) if invitation.is_open() => {
                pick(InvitationSent, InvitationRevoked, InvitationEdited)
            }
            Rules::Invitation(_) => pick(InvitationSent, InvitationRevoked, InvitationRevoked),
            Rules::Request(request) => match request.state {
                RequestState::Pending => RequestSubmitted,
                RequestState::Approved | RequestState::Rejected => RequestDecided,
                RequestState::Withdrawn | RequestState::Cancelled => RequestCancelled,
            },
            Rules::Comment(_) => Commented,
            Rules::Review(_) if change.differs(|review: &Review| review.closed_at) => ReviewClosed,
            Rules::Review(_) => pick(ReviewStarted, ReviewRemoved, ReviewStarted),
            Rules::ReviewItem(_) if change.differs(|item: &ReviewItem| item.verdict) => {
                GrantReviewed
            }
            Rules::ReviewItem(_) => GrantListed,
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
