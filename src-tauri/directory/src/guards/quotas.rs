//! An organisation does not grow past its quotas of people, projects and keys.

use crate::{Code, Directory, Draft, Error, OrgId, Result, Tenant, Time, records::Kind};

/// An organisation that is over a lowered quota can still do everything but grow.
pub(super) fn check(draft: &Draft, tenant: &Tenant) -> Result<()> {
    let quotas = tenant.org.quotas;
    let limits = [
        (Kind::Membership, quotas.people, "people"),
        (Kind::Project, quotas.projects, "projects"),
        (Kind::Key, quotas.keys, "keys"),
    ];
    for (kind, quota, things) in limits {
        let Some(quota) = quota else {
            continue;
        };
        if !draft.changes.keys().any(|key| key.0 == kind) {
            continue;
        }
        let used = draft.after.usage(tenant.id(), kind, draft.now());
        if used > quota && used > draft.cx.directory.usage(tenant.id(), kind, draft.now()) {
            let message = format!(
                "This would make {used} {things}; the organisation's quota is {quota}. A \
                 superadmin can raise it."
            );
            return Err(Error::new(Code::QuotaExceeded, message));
        }
    }
    Ok(())
}

impl Directory {
    /// How many people, projects or keys count against an organisation's quota.
    pub fn usage(&self, org: OrgId, kind: Kind, now: Time) -> usize {
        let Some(tenant) = self.tenant(org) else {
            return 0;
        };
        match kind {
            Kind::Membership => tenant
                .memberships()
                .filter(|membership| membership.deleted_at.is_none())
                .count(),
            Kind::Project => tenant.projects.iter().len(),
            _ => self
                .keys
                .iter()
                .filter(|key| key.org_id == org && key.is_live(now))
                .count(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Actor, Approved,
        fixture::*,
        records::{Organisation, Project, Quotas, Record},
    };

    fn by_system(acme: &Acme, record: impl Into<Record>) -> Result<Approved> {
        acme.judge(&Actor::SYSTEM, |draft| draft.put(record))
    }

    #[test]
    fn over_a_quota_an_organisation_can_do_all_but_grow() {
        let mut acme = Acme::new();
        let alpha = acme.project("alpha");
        let quotas = Quotas {
            projects: Some(0),
            ..Quotas::default()
        };
        acme.put(Organisation {
            quotas,
            ..Organisation::clone(&acme.tenant().org)
        });
        let project = Project::clone(acme.tenant().projects.get(alpha).unwrap());
        let renamed = Project {
            name: "Renamed".into(),
            ..project.clone()
        };
        assert!(by_system(&acme, renamed).is_ok());
        let another = Project {
            id: acme.new_id(),
            slug: "beta".into(),
            ..project
        };
        assert_refused(by_system(&acme, another), Code::QuotaExceeded, "quota is 0");
    }
}
