//! No record may refer to something that does not exist.

use foldhash::HashSet;

use crate::{
    Change, Directory, Draft, Error, HeldGrant, Id, OrgId, ProjectId, Result, SourceId, Tenant,
    id::TypedId,
    records::{Record, Reference},
};

pub(super) fn check(draft: &Draft) -> Result<()> {
    for record in draft.changes.values().filter_map(Change::after) {
        for needed in needs(record, &draft.after) {
            if !needed.exists(&draft.after) {
                let message = format!("This needs {}, which is gone.", needed.describe());
                return Err(conflict(draft, message, needed.id()));
            }
        }
    }
    check_removals(draft)
}

fn check_removals(draft: &Draft) -> Result<()> {
    let mut gone = HashSet::default();
    for change in draft.changes.values() {
        if let Change::Removed(record) = change
            && let Some(reference) = Reference::to(record, draft.cx.directory)
            && !reference.exists(&draft.after)
        {
            gone.insert(reference);
        }
    }
    if gone.is_empty() {
        return Ok(());
    }
    for record in possible_users(draft, &gone) {
        let mut needed = needs(&record, draft.cx.directory);
        // Even a revoked key stays on record only as long as its owner does.
        if let Record::Key(key) = &record {
            needed.push(Reference::Person(key.holder_id));
        }
        if let Some(missing) = needed.iter().find(|needed| gone.contains(needed)) {
            let message = format!("{} still needs {}.", user_name(&record), missing.describe());
            return Err(conflict(draft, message, Some(record.meta().subject)));
        }
    }
    Ok(())
}

/// An undo goes on to look up which later entry concerned `subject`.
fn conflict(draft: &Draft, message: String, subject: Option<Id>) -> Error {
    let error = Error::conflict(message);
    if draft.undoing.is_some() {
        error.with("subjects", Vec::from_iter(subject))
    } else {
        error
    }
}

fn user_name(record: &Record) -> String {
    match record {
        Record::Role(role) => format!("The role \u{201c}{}\u{201d}", role.slug),
        Record::Provider(provider) => format!("The SSO provider \u{201c}{}\u{201d}", provider.name),
        other => format!("One of the {}", other.kind().table().replace('_', " ")),
    }
}

/// A record's organisation and references, each in the form that [`Reference::to`] gives.
fn needs(record: &Record, directory: &Directory) -> Vec<Reference> {
    let mut needs = Vec::from_iter(record.meta().org.map(Reference::Organisation));
    for reference in record.references() {
        needs.push(match reference {
            Reference::PersonOrBot(_, id) if directory.person(id).is_some() => {
                Reference::Person(id)
            }
            Reference::PersonOrBot(org, id) => Reference::Row(org, id),
            other => other,
        });
    }
    needs
}

/// The records that might refer to what is gone. Memberships and grants are too many to read all of
/// them.
fn possible_users(draft: &Draft, gone: &HashSet<Reference>) -> Vec<Record> {
    let before = draft.cx.directory;
    let after = &draft.after;
    let mut users: Vec<Record> = after.records_besides_members().collect();
    let mut projects = HashSet::default();
    for reference in gone {
        match reference {
            Reference::Person(id) => {
                for tenant in after.tenants_of(*id) {
                    users.extend(tenant.records_of_holder(*id));
                }
            }
            Reference::Row(org, id) if is_project(before, *org, *id) => {
                projects.insert(ProjectId::from_id(*id));
            }
            Reference::Row(org, id) if is_source(before, *org, *id) => {
                let tenant = after.tenant(*org);
                users
                    .extend(tenant.and_then(|tenant| {
                        tenant.records_of_source(SourceId::from_id(*id)).next()
                    }));
            }
            Reference::Member(org, id)
            | Reference::Row(org, id)
            | Reference::PersonOrBot(org, id) => {
                if let Some(tenant) = after.tenant(*org) {
                    users.extend(tenant.records_of_holder(*id));
                }
            }
            Reference::Role(org, slug) => {
                users.extend(first_grant(after, *org, |grant| grant.role == slug))
            }
            // Its records left memory with it, and would stay behind in the database.
            Reference::Organisation(org) => {
                let records = before.tenant(*org).into_iter().flat_map(Tenant::records);
                users.extend(records.filter(|record| !draft.changes.contains_key(&record.key())));
            }
            Reference::Permission(..) => {}
        }
    }
    if !projects.is_empty()
        && let Some(org) = draft.cx.org
    {
        users.extend(first_grant(after, org, |grant| {
            grant.project_id.is_some_and(|id| projects.contains(&id))
        }));
    }
    users
}

fn is_project(directory: &Directory, org: OrgId, id: Id) -> bool {
    directory
        .tenant(org)
        .is_some_and(|tenant| tenant.projects.contains(id))
}

fn is_source(directory: &Directory, org: OrgId, id: Id) -> bool {
    directory
        .tenant(org)
        .is_some_and(|tenant| tenant.sources.contains(id))
}

fn first_grant(
    directory: &Directory,
    org: OrgId,
    wanted: impl Fn(&&HeldGrant) -> bool,
) -> Option<Record> {
    let grant = directory.tenant(org)?.grants().find(wanted)?;
    Some(grant.record().into())
}

impl Reference {
    /// How other records refer to this one, which `directory` holds.
    fn to(record: &Record, directory: &Directory) -> Option<Self> {
        let meta = record.meta();
        match record {
            Record::Person(person) => Some(Self::Person(person.id)),
            Record::Organisation(org) => Some(Self::Organisation(org.id)),
            Record::Membership(membership) => {
                Some(Self::Member(membership.org_id, membership.person_id))
            }
            Record::Role(role) => Some(Self::Role(role.org_id, role.slug.clone())),
            Record::Permission(permission) => {
                Some(Self::Permission(permission.org_id, permission.name.clone()))
            }
            _ => {
                let row = Self::Row(meta.org?, meta.key.1);
                row.exists(directory).then_some(row)
            }
        }
    }

    fn exists(&self, directory: &Directory) -> bool {
        let org = match self {
            Self::Person(id) => return directory.person(*id).is_some(),
            Self::Organisation(org)
            | Self::Member(org, _)
            | Self::Row(org, _)
            | Self::PersonOrBot(org, _)
            | Self::Role(org, _)
            | Self::Permission(org, _) => *org,
        };
        let Some(tenant) = directory.tenant(org) else {
            return false;
        };
        match self {
            // A tenant holds records from before its organisation is stored.
            Self::Person(_) | Self::Organisation(_) => tenant.id() == org,
            Self::Member(_, id) => tenant.membership(*id).is_some(),
            Self::Row(_, id) => tenant.contains(*id),
            Self::PersonOrBot(_, id) => directory.person(*id).is_some() || tenant.contains(*id),
            Self::Role(_, slug) => tenant.catalogue().role(slug).is_some(),
            Self::Permission(_, name) => tenant.catalogue().permission(name).is_some(),
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Role(_, slug) => format!("the role \u{201c}{slug}\u{201d}"),
            Self::Permission(_, name) => format!("the permission \u{201c}{name}\u{201d}"),
            Self::Person(_) | Self::Member(..) | Self::PersonOrBot(..) => "a person".to_owned(),
            Self::Organisation(_) => "an organisation".to_owned(),
            Self::Row(..) => "a project, group, bot or source".to_owned(),
        }
    }

    fn id(&self) -> Option<Id> {
        match self {
            Self::Person(id)
            | Self::Member(_, id)
            | Self::Row(_, id)
            | Self::PersonOrBot(_, id) => Some(*id),
            Self::Organisation(org) => Some((*org).into()),
            Self::Role(..) | Self::Permission(..) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Actor, Code, fixture::*, records::Role};

    #[test]
    fn a_grant_needs_its_holder_and_its_project() {
        let mut acme = Acme::new();
        let (bo, unknown) = (acme.person("bo"), acme.new_id());
        for grant in [
            acme.new_grant(unknown, "project_viewer", None),
            acme.new_grant(bo, "project_viewer", Some(ProjectId::from_id(unknown))),
        ] {
            assert_refused(
                acme.judge(&Actor::SYSTEM, |draft| draft.put(grant)),
                Code::Conflict,
                "which is gone",
            );
        }
    }

    #[test]
    fn nothing_is_removed_from_under_a_grant() {
        let mut acme = Acme::new();
        let (bo, alpha, role) = (
            acme.person("bo"),
            acme.project("alpha"),
            acme.role("custom", &[]),
        );
        let bot = acme.bot("robot");
        acme.grant(bo, "custom", Some(alpha));
        acme.grant(bot, "project_viewer", None);
        let tenant = acme.tenant();
        let needed: [Record; 4] = [
            acme.membership(bo).into(),
            role.into(),
            tenant.projects.get(alpha).unwrap().into(),
            tenant.bots.get(bot).unwrap().into(),
        ];
        for record in needed {
            assert_refused(
                acme.removing(&Actor::SYSTEM, record),
                Code::Conflict,
                "One of the grants still needs",
            );
        }
    }

    #[test]
    fn a_group_goes_only_with_its_members() {
        let mut acme = Acme::new();
        let (empty, crew) = (acme.group("empty", &[]), acme.group("crew", &[acme.owner]));
        let removing = |id| acme.removing(&Actor::SYSTEM, acme.tenant().groups.get(id).unwrap());
        assert!(removing(empty).is_ok());
        assert_refused(removing(crew), Code::Conflict, "group members");
    }

    #[test]
    fn a_role_stays_while_another_names_it() {
        let mut acme = Acme::new();
        let (base, lead) = (acme.role("base", &[]), acme.role("lead", &[]));
        acme.put(Role {
            approver_for: vec!["base".into()],
            ..lead
        });
        assert_refused(acme.removing(&Actor::SYSTEM, base), Code::Conflict, "lead");
    }
}
