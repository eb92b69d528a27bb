//! Warning an admin whose edit a source will overwrite.

use std::collections::BTreeSet;

use super::{Change, Draft};
use crate::{
    SourceId, Tenant,
    records::{Giver, Group, Kind, Record, SourceKind, Status},
};

/// A source, and what it will do about an edit.
type Objection = (SourceId, String);

impl Draft<'_> {
    pub(super) fn warn_of_overwriting(&mut self, altered: &[Change]) {
        let Some(tenant) = self.cx.org.and_then(|org| self.after.tenant(org)) else {
            return;
        };
        if self.giver != Giver::Hand || self.undoing.is_some() || tenant.sources.iter().len() == 0 {
            return;
        }
        let mut objections = BTreeSet::new();
        for change in altered {
            if !self.implied.contains(&change.record().key()) {
                objections.extend(self.objections_to(change, tenant));
            }
        }
        let mut warnings = Vec::new();
        for (source, what) in objections {
            if let Some(source) = tenant.sources.get(source) {
                warnings.push(format!(
                    "The source {} will {what} {}. Change it there too.",
                    source.name,
                    source.kind.next_time()
                ));
            }
        }
        for warning in warnings {
            self.warn(warning);
        }
    }

    fn objections_to(&self, change: &Change, tenant: &Tenant) -> Vec<Objection> {
        let each = |sources: &mut dyn Iterator<Item = SourceId>, what: &str| -> Vec<Objection> {
            sources.map(|source| (source, what.to_owned())).collect()
        };
        match change {
            Change::Removed(Record::Grant(grant)) => {
                each(&mut grant.source_id.into_iter(), "give this role again")
            }
            Change::Removed(Record::GroupMember(place)) => {
                each(&mut place.given_by.sources(), "put them back in this group")
            }
            Change::Removed(Record::Subgroup(place)) => {
                each(&mut place.given_by.sources(), "put them back in this group")
            }
            Change::Removed(Record::Group(group)) => {
                each(&mut group.source_id.into_iter(), "make this group again")
            }
            Change::Updated(_, Record::Group(group)) if change.differs(|g: &Group| &g.name) => {
                // A file goes on calling it what it did, and changes no name.
                let is_client = |id: &SourceId| {
                    tenant
                        .sources
                        .get(*id)
                        .is_some_and(|source| source.kind == SourceKind::Scim)
                };
                each(
                    &mut group.source_id.filter(is_client).into_iter(),
                    "use this group's old name",
                )
            }
            Change::Updated(_, record)
                if matches!(record.kind(), Kind::Person | Kind::Membership) =>
            {
                self.objections_about_person(change, tenant)
            }
            _ => Vec::new(),
        }
    }

    fn objections_about_person(&self, change: &Change, tenant: &Tenant) -> Vec<Objection> {
        let person = self.after.subject(tenant, change.record().meta().subject);
        let mut objections = Vec::new();
        for link in tenant.links.of(person.id) {
            for field in change.fields() {
                let name = field.name.as_str();
                let value = person.attribute(name).unwrap_or_default();
                if name == "status" {
                    if let Some(status) = link.status
                        && person.status_once_started(self.now()) == Status::Active
                    {
                        objections
                            .push((link.source_id, format!("make them {} again", status.word())));
                    }
                } else if link.fields.get(name).is_some() && !link.gave(name, &value) {
                    objections.push((
                        link.source_id,
                        format!("overwrite the {}", name.replace('_', " ")),
                    ));
                }
            }
        }
        objections
    }
}
