//! One state of an organisation, and whose access can differ between two of them.

use foldhash::HashSet;

use crate::{
    Change, Directory, Id, Tenant, Time,
    records::{HolderKind, Organisation, Project, Record},
};

/// One organisation at one time.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub directory: &'a Directory,
    pub tenant: &'a Tenant,
    pub now: Time,
}

impl Snapshot<'_> {
    /// The visitor, and the people and bots of either snapshot.
    pub fn everyone(before: Snapshot, after: Snapshot) -> Vec<Id> {
        let mut ids = vec![Id::default()];
        for tenant in [before.tenant, after.tenant] {
            ids.extend(tenant.memberships().map(|member| member.person_id));
            ids.extend(tenant.bots.iter().map(|bot| bot.id));
        }
        ids.sort_unstable();
        ids.dedup();
        ids
    }
}

/// Everyone whose access `changes` can have altered.
pub fn affected_by(changes: &[Change], before: Snapshot, after: Snapshot) -> Vec<Id> {
    let mut ids = HashSet::default();
    for change in changes {
        let everyone = match change.record() {
            Record::Role(_) | Record::Permission(_) => true,
            Record::Organisation(_) => {
                ids.extend(change.sides::<Organisation>().map(|org| org.owner_id));
                change.differs(|org: &Organisation| org.suspended)
            }
            Record::Project(_) => {
                ids.extend(change.sides::<Project>().map(|project| project.owner_id));
                change.differs(|project: &Project| project.archived)
            }
            Record::Grant(grant) if grant.holder_kind == HolderKind::Group => {
                ids.extend(before.tenant.everyone_in(grant.holder_id));
                ids.extend(after.tenant.everyone_in(grant.holder_id));
                false
            }
            Record::Subgroup(place) => {
                ids.extend(before.tenant.everyone_in(place.subgroup_id));
                ids.extend(after.tenant.everyone_in(place.subgroup_id));
                false
            }
            Record::Person(_)
            | Record::Membership(_)
            | Record::Bot(_)
            | Record::GroupMember(_)
            | Record::Grant(_) => {
                ids.insert(change.record().meta().subject);
                false
            }
            _ => false,
        };
        if everyone {
            return Snapshot::everyone(before, after);
        }
    }
    let mut ids = Vec::from_iter(ids);
    ids.sort_unstable();
    ids
}
