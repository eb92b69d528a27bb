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
    /// A role of a holder in a scope, under whatever id and source.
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
        let (reversible, _) = undo::split(changes, now);
        for change in reversible {
            let meta = change.record().meta();
            write_set.records.insert(meta.key, makes_or_removes(change));
            write_set.subjects.insert(meta.subject);
            write_set.things.extend(written_by(change, org, false));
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
        for change in later {
            let ignored = match change.record() {
                Record::Grant(grant) => lapsed.contains(&grant.id),
                _ => is_ending(change) || change.place_by_rule().is_some(),
            };
            if !ignored && self.is_touched_by(change) {
                return true;
            }
        }
        false
    }

    fn is_touched_by(&self, later: &Change) -> bool {
        if let Some(&made_or_removed) = self.records.get(&later.record().key())
            && (made_or_removed || makes_or_removes(later))
        {
            return true;
        }
        let written = written_by(later, self.org, true);
        written.iter().any(|thing| self.things.contains(thing))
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

fn makes_or_removes(change: &Change) -> bool {
    !matches!(change, Change::Updated(..))
}

fn grants_that_ended_with_invitations(changes: &[Change]) -> HashSet<Id> {
    let mut grants = HashSet::default();
    for change in changes {
        if let Some(Record::Invitation(invitation)) = change.before()
            && is_ending(change)
        {
            grants.extend(invitation.provisional_grants().map(|grant| grant.grant_id));
        }
    }
    grants
}

/// An undo leaves secrets as they are, so they count only in a later change.
fn written_by(change: &Change, org: Option<OrgId>, with_secrets: bool) -> Vec<Written> {
    let record = change.record();
    let meta = record.meta();
    if let Record::Grant(grant) = record {
        return vec![Written::Role {
            holder: grant.holder_id,
            role: grant.role.clone(),
            project: grant.project_id,
        }];
    }
    if makes_or_removes(change) {
        return Vec::new();
    }
    let mut things = Vec::new();
    for field in change.fields() {
        let is_secret = !field.custom && undo::CREDENTIAL_STAMPS.contains(&field.name.as_str());
        if is_secret && !with_secrets {
            continue;
        }
        things.push(match (record, field.name.as_str()) {
            (Record::Person(_) | Record::Membership(_), "status")
                if meta.org.is_none() || meta.org == org =>
            {
                Written::Status(meta.subject)
            }
            (Record::Webhook(_), "url" | "secret_set_at")
            | (Record::Provider(_), "issuer" | "secret_set_at")
            | (Record::Settings(_), "mail" | "mail_password_set_at") => {
                Written::Destination(meta.key)
            }
            _ => Written::Field {
                record: meta.key,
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
        change::testing::updated,
        records::{Grant, GrantSource, Membership, Person, Status, Webhook},
    };

    fn id<T: TypedId>(number: u128) -> T {
        T::from_id(Id::new(Time::default(), number))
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
        let renamed = updated(&person, |person| person.name = Some("Bo".into()));
        let renamed_again = updated(&person, |person| person.name = Some("Bob".into()));
        assert!(overlap(renamed.clone(), renamed_again));
        let new_phone = updated(&person, |person| person.phone = Some("555".into()));
        assert!(!overlap(renamed.clone(), new_phone));
        assert!(overlap(Change::Created(person.into()), renamed));
    }

    #[test]
    fn a_status_is_one_thing_on_the_account_and_on_the_membership_here() {
        let person = Person {
            id: id(1),
            ..Person::default()
        };
        let suspended = updated(&person, |person| person.status = Status::Suspended);
        let in_org = |org_id| {
            let membership = Membership {
                person_id: id(1),
                org_id,
                ..Membership::default()
            };
            updated(&membership, |membership| {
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
            source: GrantSource::Import,
            ..grant
        };
        assert!(overlap(
            removed.clone(),
            Change::Created(again.clone().into())
        ));
        let on_a_project = Grant {
            project_id: Some(id(4)),
            ..again
        };
        assert!(!overlap(removed, Change::Created(on_a_project.into())));
    }

    #[test]
    fn a_new_secret_belongs_to_the_address_that_it_was_made_for() {
        let webhook = Webhook {
            id: id(1),
            ..Webhook::default()
        };
        let moved = updated(&webhook, |webhook| {
            webhook.url = "https://new.example.test".into()
        });
        let new_secret = updated(&webhook, |webhook| {
            webhook.secret_set_at = Time::from_millis(5)
        });
        assert!(overlap(moved.clone(), new_secret));
        let paused = updated(&webhook, |webhook| webhook.paused = true);
        assert!(!overlap(moved, paused));
    }
}
