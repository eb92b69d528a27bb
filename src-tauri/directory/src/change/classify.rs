//! Telling what a change amounts to, and counting the kinds in a set.

use super::{
    kind::{ChangeCounts, ChangeKind},
    record_change::Change,
};
use crate::{
    access::BuiltinRole,
    records::{
        Bot, Grant, Group, InvitationState, Link, Membership, Organisation, Person, Project,
        RequestState, Review, ReviewItem, Rules, Status,
    },
};

impl ChangeKind {
    pub fn of(change: &Change) -> Self {
        use ChangeKind::*;
        match change.record().rules() {
            Rules::Person(person) => of_account(change, person),
            Rules::Membership(membership) => of_membership(change, membership),
            Rules::Organisation(_) if change.differs(|org: &Organisation| org.owner_id) => {
                OwnershipTransferred
            }
            Rules::Organisation(_) => pick(
                change,
                OrganisationCreated,
                OrganisationRemoved,
                OrganisationEdited,
            ),
            Rules::Settings(_) | Rules::Provider(_) => SettingsChanged,
            Rules::Standard(record) => {
                let rules = record.rules();
                pick(change, rules.created, rules.removed, rules.edited)
            }
            Rules::Identity(_) => pick(
                change,
                CredentialsChanged,
                AccountChanged,
                CredentialsChanged,
            ),
            Rules::Profile(_) => ProfileEdited,
            Rules::Bot(bot) if bot.suspended && change.differs(|bot: &Bot| bot.suspended) => {
                BotSuspended
            }
            Rules::Bot(_) => pick(change, BotCreated, BotDeleted, BotEdited),
            Rules::Group(_) if change.differs(|group: &Group| group.source_id) => SourceNoted,
            Rules::Group(_) => pick(change, GroupCreated, GroupDeleted, GroupEdited),
            Rules::GroupMember(_) => pick(change, JoinedGroup, LeftGroup, SourceNoted),
            Rules::Subgroup(_) => pick(change, GroupNested, GroupUnnested, SourceNoted),
            Rules::Permission(_) => pick(
                change,
                PermissionRegistered,
                PermissionRemoved,
                PermissionEdited,
            ),
            Rules::Role(role) if role.slug == BuiltinRole::Visitor.slug() => RoleEdited,
            Rules::Role(_) => pick(change, RoleCreated, RoleDeleted, RoleEdited),
            Rules::Project(project) if change.differs(|p: &Project| p.archived) => {
                if project.archived {
                    ProjectArchived
                } else {
                    ProjectReopened
                }
            }
            Rules::Project(_) => pick(change, ProjectCreated, ProjectDeleted, ProjectEdited),
            Rules::Link(_) if change.differs(|link: &Link| &link.external_id) => PersonLinked,
            Rules::Link(_) => pick(change, PersonLinked, PersonUnlinked, SourceNoted),
            Rules::Grant(_) if change.differs(|grant: &Grant| grant.source_id) => SourceNoted,
            Rules::Grant(_) => pick(change, RoleGiven, RoleRemoved, GrantEdited),
            Rules::Key(_) => pick(change, KeyCreated, KeyRevoked, KeyRevoked),
            Rules::Invitation(invitation) if invitation.state == InvitationState::Accepted => {
                InvitationAccepted
            }
            Rules::Invitation(invitation) if invitation.is_open() => {
                pick(change, InvitationSent, InvitationRevoked, InvitationEdited)
            }
            Rules::Invitation(_) => {
                pick(change, InvitationSent, InvitationRevoked, InvitationRevoked)
            }
            Rules::Request(request) => match request.state {
                RequestState::Pending => RequestSubmitted,
                RequestState::Approved | RequestState::Rejected => RequestDecided,
                RequestState::Withdrawn | RequestState::Cancelled => RequestCancelled,
            },
            Rules::Comment(_) => Commented,
            Rules::Review(_) if change.differs(|review: &Review| review.closed_at) => ReviewClosed,
            Rules::Review(_) => pick(change, ReviewStarted, ReviewRemoved, ReviewStarted),
            Rules::ReviewItem(_) if change.differs(|item: &ReviewItem| item.verdict) => {
                GrantReviewed
            }
            Rules::ReviewItem(_) => GrantListed,
        }
    }
}

/// Chooses by whether the record was created, removed or updated.
fn pick(
    change: &Change,
    created: ChangeKind,
    removed: ChangeKind,
    updated: ChangeKind,
) -> ChangeKind {
    match change {
        Change::Created(_) => created,
        Change::Removed(_) => removed,
        Change::Updated(..) => updated,
    }
}

fn of_account(change: &Change, person: &Person) -> ChangeKind {
    use ChangeKind::*;
    if person.erased {
        return PersonErased;
    }
    let (Some(old), Some(new)) = change.pair::<Person>() else {
        return pick(change, AccountOpened, AccountChanged, CredentialsChanged);
    };
    if old.status != new.status {
        of_new_status(new.status)
    } else if old.superadmin != new.superadmin {
        if new.superadmin {
            PersonPromoted
        } else {
            PersonDemoted
        }
    } else if old.deleted_at != new.deleted_at {
        AccountChanged
    } else if change.differs(|p: &Person| (&p.email, &p.username, &p.name, &p.phone)) {
        PersonEdited
    } else {
        CredentialsChanged
    }
}

fn of_membership(change: &Change, membership: &Membership) -> ChangeKind {
    use ChangeKind::*;
    let is_deleted = membership.deleted_at.is_some();
    if change.differs(|m: &Membership| m.deleted_at) {
        if is_deleted {
            PersonDeleted
        } else {
            PersonRestored
        }
    } else if is_deleted && change.after().is_some() {
        AccountChanged
    } else if change.differs(|m: &Membership| m.status) {
        of_new_status(membership.status)
    } else if change.differs(|m: &Membership| m.ends_at) {
        EndScheduled
    } else if change.differs(|m: &Membership| m.starts_at) {
        if membership.starts_at.is_some() {
            StartScheduled
        } else {
            PersonStarted
        }
    } else {
        pick(change, PersonAdded, PersonRemoved, PersonEdited)
    }
}

fn of_new_status(status: Status) -> ChangeKind {
    match status {
        Status::Suspended => ChangeKind::PersonSuspended,
        Status::Inactive => ChangeKind::PersonDeactivated,
        Status::Active => ChangeKind::PersonActivated,
        Status::Pending | Status::Deleted => ChangeKind::PersonEdited,
    }
}

/// Counts the changes of each kind.
pub fn count_kinds<'a>(changes: impl IntoIterator<Item = &'a Change>) -> ChangeCounts {
    let mut counts = ChangeCounts::new();
    let mut edited = foldhash::HashSet::default();
    for change in changes {
        let kind = ChangeKind::of(change);
        // An edit of a person may touch both their account and their membership.
        if kind != ChangeKind::PersonEdited || edited.insert(change.record().meta().subject) {
            *counts.entry(kind).or_default() += 1;
        }
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{change::testing::updated, fixture::*};

    #[test]
    fn a_new_status_outweighs_a_new_name() {
        let acme = Acme::new();
        let change = updated(&acme.account(acme.owner), |person| {
            person.name = Some("Olga".into());
            person.status = Status::Suspended;
        });
        assert_eq!(ChangeKind::of(&change), ChangeKind::PersonSuspended);
    }

    #[test]
    fn a_new_password_alone_is_a_change_of_credentials() {
        let acme = Acme::new();
        let change = updated(&acme.account(acme.owner), |p| p.password_set_at = Some(NOW));
        assert_eq!(ChangeKind::of(&change), ChangeKind::CredentialsChanged);
    }

    #[test]
    fn the_inverse_of_a_deletion_is_a_restoration() {
        let acme = Acme::new();
        let change = updated(&acme.membership(acme.owner), |m| m.deleted_at = Some(NOW));
        let inverse = change.inverse();
        assert_eq!(ChangeKind::of(&change), ChangeKind::PersonDeleted);
        assert_eq!(ChangeKind::of(&inverse), ChangeKind::PersonRestored);
    }

    #[test]
    fn an_edit_of_both_account_and_membership_counts_as_one_person() {
        let acme = Acme::new();
        let changes = [
            updated(&acme.account(acme.owner), |p| p.name = Some("Olga".into())),
            updated(&acme.membership(acme.owner), |m| {
                m.external_id = Some("7".into())
            }),
            updated(&acme.account(acme.root), |p| p.name = Some("Root".into())),
        ];
        let expected = ChangeCounts::from([(ChangeKind::PersonEdited, 2)]);
        assert_eq!(count_kinds(&changes), expected);
    }
}
