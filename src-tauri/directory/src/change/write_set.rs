//! Whether a later change touched the same thing as an earlier one, which then cannot be undone on
//! its own.

use foldhash::{HashMap, HashSet};

use super::{record_change::Change, undo};
use crate::{
    Id, OrgId, ProjectId, Text, Time,
    records::{InvitationState, Record, RecordKey},
};

/// What a change is about, where that is more than one record or less than a whole one.
#[derive(PartialEq, Eq, Hash)]
enum Written {
    /// Built-in and custom fields have separate names.
    Field {
        record: RecordKey,
        name: String,
        custom: bool,
    },
    /// Kept on the account or on the membership, whichever the admin governs.
    Status(Id),
    /// A role of a holder in a place, under whatever id and source.
    Role {
        holder: Id,
        role: Text,
        project: Option<ProjectId>,
    },
    /// An address together with the secret that is used there.
    Destination(RecordKey),
}

/// All that an undo of one change set would write.
pub struct WriteSet {
    org: Option<OrgId>,
    /// Each record, with whether it was made or removed, as opposed to edited.
    records: HashMap<RecordKey, bool>,
    things: HashSet<Written>,
    subjects: HashSet<Id>,
}

impl WriteSet {
    pub fn of(changes: &[Change], org: Option<OrgId>, now: Time) -> Self {
        let mut write_set = Self {
            org,
            records: HashMap::default(),
            things: HashSet::default(),
            subjects: HashSet::default(),
        };
        for change in undo::split(changes, now).0 {
            let place = change.record().meta();
            write_set
                .records
                .insert(place.key, !matches!(change, Change::Updated(..)));
            write_set.subjects.insert(place.subject);
            write_set.things.extend(things(change, org, false));
        }
        write_set
    }

    /// Only changes about these can overlap it.
    pub fn subjects(&self) -> Vec<Id> {
        self.subjects.iter().copied().collect()
    }

    /// Whether a later change set, or the part of it that concerns [`WriteSet::subjects`], touched
    /// the same things.
    pub fn overlaps(&self, later: &[Change]) -> bool {
        let lapsed = grants_that_ended_with_invitations(later);
        let counts = |change: &&Change| match change.record() {
            Record::Grant(grant) => !lapsed.contains(&grant.id),
            _ => !is_ending(change),
        };
        later
            .iter()
            .filter(counts)
            .any(|change| match self.records.get(&change.record().key()) {
                Some(whole) if *whole || !matches!(change, Change::Updated(..)) => true,
                _ => things(change, self.org, true)
                    .iter()
                    .any(|thing| self.things.contains(thing)),
            })
    }
}

/// The end of a key or an invitation cannot be undone, and leaves nothing that undoing its making
/// would overwrite.
fn is_ending(change: &Change) -> bool {
    match change {
        Change::Updated(_, Record::Key(key)) => key.revoked_at.is_some(),
        Change::Updated(Record::Invitation(old), Record::Invitation(new)) => {
            let expired = old.offers.len() == new.offers.len()
                && new.is_open()
                && new.provisional_grants().next().is_none();
            new.state == InvitationState::Revoked || expired
        }
        _ => false,
    }
}

fn grants_that_ended_with_invitations(changes: &[Change]) -> HashSet<Id> {
    let ended = changes
        .iter()
        .filter(|change| is_ending(change))
        .filter_map(|change| match change.before()? {
            Record::Invitation(invitation) => Some(invitation),
            _ => None,
        });
    ended
        .flat_map(|invitation| invitation.provisional_grants())
        .map(|advance| advance.grant_id)
        .collect()
}

/// An undo leaves secrets as they are, so only a later change's count.
fn things(change: &Change, org: Option<OrgId>, with_secrets: bool) -> Vec<Written> {
    let (record, place) = (change.record(), change.record().meta());
    if let Record::Grant(grant) = record {
        return vec![Written::Role {
            holder: grant.holder_id,
            role: grant.role.clone(),
            project: grant.project_id,
        }];
    }
    if !matches!(change, Change::Updated(..)) {
        return Vec::new();
    }
    let mut things = Vec::new();
    for field in change.fields() {
        let is_secret = !field.custom && undo::CREDENTIAL_STAMPS.contains(&field.name.as_str());
        things.push(match (record, field.name.as_str()) {
            _ if is_secret && !with_secrets => continue,
            (Record::Person(_) | Record::Membership(_), "status")
                if place.org.is_none() || place.org == org =>
            {
                Written::Status(place.subject)
            }
            (Record::Webhook(_), "url" | "secret_set_at")
            | (Record::Provider(_), "issuer" | "secret_set_at")
            | (Record::Settings(_), "mail" | "mail_password_set_at") => {
                Written::Destination(place.key)
            }
            _ => Written::Field {
                record: place.key,
                name: field.name,
                custom: field.custom,
            },
        });
    }
    things
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        TypedId,
        records::{Grant, Membership, Person, Source, Status, Webhook},
    };

    fn id<T: TypedId>(number: u128) -> T {
        T::from_id(Id::new(Time::default(), number))
    }

    fn edit<T: Clone + Into<Record>>(record: &T, edit: impl FnOnce(&mut T)) -> Change {
        let mut after = record.clone();
        edit(&mut after);
        Change::Updated(record.clone().into(), after.into())
    }

    fn overlap(earlier: Change, later: Change) -> bool {
        WriteSet::of(&[earlier], Some(id(9)), Time::default()).overlaps(&[later])
    }

    #[test]
    fn edits_overlap_only_in_the_same_field() {
        let person = Person {
            id: id(1),
            ..Person::default()
        };
        let renamed = edit(&person, |person| person.name = Some("Bo".into()));
        assert!(overlap(
            renamed.clone(),
            edit(&person, |person| person.name = Some("Bob".into()))
        ));
        assert!(!overlap(
            renamed.clone(),
            edit(&person, |person| person.phone = Some("555".into()))
        ));
        assert!(overlap(Change::Created(person.into()), renamed));
    }

    #[test]
    fn a_status_is_one_thing_on_the_account_and_on_the_membership_here() {
        let suspended = edit(
            &Person {
                id: id(1),
                ..Person::default()
            },
            |person| person.status = Status::Suspended,
        );
        let in_org = |org_id| {
            let membership = Membership {
                person_id: id(1),
                org_id,
                ..Membership::default()
            };
            edit(&membership, |membership| {
                membership.status = Status::Inactive
            })
        };
        assert!(overlap(suspended.clone(), in_org(id(9))));
        assert!(!overlap(suspended, in_org(id(8))));
    }

    #[test]
    fn a_grant_given_again_is_the_same_thing_under_any_id_and_source() {
        let grant = Grant {
            id: id(1),
            holder_id: id(2),
            role: "editor".into(),
            ..Grant::default()
        };
        let removed = Change::Removed(grant.clone().into());
        let again = Grant {
            id: id(3),
            source: Source::Import,
            ..grant
        };
        assert!(overlap(
            removed.clone(),
            Change::Created(again.clone().into())
        ));
        assert!(!overlap(
            removed,
            Change::Created(
                Grant {
                    project_id: Some(id(4)),
                    ..again
                }
                .into()
            )
        ));
    }

    #[test]
    fn a_new_secret_belongs_to_the_address_that_it_was_made_for() {
        let webhook = Webhook {
            id: id(1),
            ..Webhook::default()
        };
        let moved = edit(&webhook, |webhook| {
            webhook.url = "https://new.example.test".into()
        });
        assert!(overlap(
            moved.clone(),
            edit(&webhook, |webhook| webhook.secret_set_at =
                Time::from_millis(5))
        ));
        assert!(!overlap(
            moved,
            edit(&webhook, |webhook| webhook.paused = true)
        ));
    }
}
