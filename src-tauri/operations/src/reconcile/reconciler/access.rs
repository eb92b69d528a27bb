//! Taking grants, and making the projects that they name.

use foldhash::HashSet;
use rolebook_directory::{
    Draft, HeldGrant, Id, ProjectId, Result, View,
    access::BuiltinPermission,
    guards::require_not_deleted,
    records::{GrantSource, HolderKind, Offer, Project},
    text,
};

use super::{pass::Pass, statement::Statement};
use crate::access::{
    grants::{self, GrantOrigin},
    projects::{self, new_project},
};

fn gives(grant: &HeldGrant, offer: &Offer) -> bool {
    grant.role == offer.role && grant.project_id == offer.project_id
}

impl<'p> Pass<'p, '_> {
    pub(super) fn take_access_of(&mut self, person: Id, index: usize) -> Result<()> {
        let mut wanted: Vec<Offer> = Vec::new();
        for access in &self.statement.people[index].access {
            let project_id = access
                .project
                .as_deref()
                .map(|name| self.project(name))
                .transpose()?;
            if wanted
                .iter()
                .any(|offer| offer.role == access.role && offer.project_id == project_id)
            {
                continue;
            }
            let offer = Offer {
                role: access.role.clone(),
                project_id,
                ends_at: access.ends_at,
            };
            self.give(person, &offer, access.reason.as_deref())?;
            wanted.push(offer);
        }
        if self.statement.whole.access_of_people {
            self.withdraw_access_of(person, &wanted)?;
        }
        Ok(())
    }

    fn give(&mut self, person: Id, offer: &Offer, reason: Option<&str>) -> Result<()> {
        let held = &self.draft.tenant()?.holder(person).grants;
        let mut same = held.iter().filter(|grant| gives(grant, offer));
        let is_so = match self.source {
            Some(source) if !self.view.is_me(person) => same.any(|grant| {
                grant.source_id == Some(source.id)
                    && grant.ends_at == offer.ends_at
                    && grant.reason.as_deref() == reason
            }),
            // A grant on record keeps its own end, even a past one: a plain file that is read again
            // revives nothing. And nobody gives themselves a role, even one that they hold.
            _ => same.next().is_some(),
        };
        if is_so {
            return Ok(());
        }
        let origin = self
            .source
            .map_or(GrantSource::Import.into(), GrantOrigin::from);
        grants::ensure(
            self.draft,
            (HolderKind::Person, person),
            offer,
            reason,
            origin,
        )
    }

    /// Takes back what the source gave the person, but for `wanted`.
    pub(super) fn withdraw_access_of(&mut self, person: Id, wanted: &[Offer]) -> Result<()> {
        let Some(source) = self.source else {
            return Ok(());
        };
        grants::take(self.draft, person, |grant| {
            grant.source_id == Some(source.id) && !wanted.iter().any(|offer| gives(grant, offer))
        })?;
        Ok(())
    }

    pub(super) fn take_grant(&mut self, index: usize) -> Result<Id> {
        let stated = &self.statement.grants[index];
        let (_, holder) = stated.holder;
        let origin = self
            .source
            .map_or(GrantSource::Manual.into(), GrantOrigin::from);
        let tenant = self.draft.tenant()?;
        if grants::find_grant(tenant, holder, &stated.offer, origin.source_id).is_none() {
            // A file outlives the grants in it, and must keep applying once one has ended.
            if stated.offer.ends_at.is_some_and(|end| end <= self.view.now) {
                return Ok(holder);
            }
            require_not_deleted(self.draft, tenant.id(), holder)?;
        }
        grants::ensure(
            self.draft,
            stated.holder,
            &stated.offer,
            stated.reason.as_deref(),
            origin,
        )?;
        Ok(holder)
    }

    fn project(&mut self, name: &'p str) -> Result<ProjectId> {
        if let Some(id) = self.projects.get(name) {
            return Ok(*id);
        }
        let id = match self.find_project(name)? {
            Some(id) => id,
            None => self.create_project(name)?,
        };
        self.projects.insert(name, id);
        Ok(id)
    }

    /// By id or slug, else by the name of one that was there before.
    fn find_project(&self, name: &str) -> Result<Option<ProjectId>> {
        let projects = &self.draft.tenant()?.projects;
        let folded = text::fold(name);
        let earlier = self.view.tenant.projects.iter();
        let called_so = earlier.filter(|project| text::fold(&project.name) == folded);
        let found = projects
            .find(name)
            .or_else(|| called_so.min_by_key(|project| project.id))
            .or_else(|| projects.named(&slug_for(name)));
        let Some(project) = found else {
            return Ok(None);
        };
        // Unless this change made it, the actor must see it.
        if self.view.tenant.projects.get(project.id).is_some() {
            self.view.find_project(&project.slug)?;
        }
        Ok(Some(project.id))
    }

    fn create_project(&mut self, name: &str) -> Result<ProjectId> {
        let slug = slug_for(name);
        text::slug("project", &slug)?;
        self.view.require(BuiltinPermission::ProjectCreate)?;
        let project = Project {
            name: text::required("project", name, 200)?,
            ..new_project(self.draft, &slug)?
        };
        let id = project.id;
        self.draft.put(project)?;
        self.outcome.projects_created.push(slug);
        Ok(id)
    }
}

/// The name itself if it is a slug already, else its words joined by hyphens.
fn slug_for(name: &str) -> String {
    if text::slug("project", name).is_ok() {
        name.trim().to_owned()
    } else {
        text::words(name, "-")
    }
}

/// Removes the giver's grants that the statement lacks. Those of deleted people stay for a restore.
pub(super) fn withdraw_unstated(
    draft: &mut Draft,
    view: &View,
    statement: &Statement,
) -> Result<()> {
    let source = statement.source.as_ref().map(|source| source.id);
    let mut stated = HashSet::default();
    for grant in &statement.grants {
        stated.insert((
            grant.holder.1,
            grant.offer.role.as_str(),
            grant.offer.project_id,
        ));
    }
    projects::remove_grants(draft, |grant| {
        grant.source_id == source
            && !stated.contains(&(grant.holder_id, grant.role.as_str(), grant.project_id))
            && view.subject(grant.holder_id).deleted_at().is_none()
    })?;
    Ok(())
}
