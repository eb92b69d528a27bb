//! No record may refer to something that does not exist.

use foldhash::HashSet;

use crate::{
    Change, Directory, Draft, Error, Id, Result, Tenant, Text,
    records::{HolderKind, InvitedAccess, Record, RequestState},
};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Target {
    Person(Id),
    Organisation(Id),
    Member(Id, Id),
    /// A bot, group, project, request or review of an organisation.
    Thing(Id, Id),
    Role(Id, Text),
    Permission(Id, Text),
}

impl Target {
    fn of(record: &Record) -> Option<Self> {
        let place = record.meta();
        Some(match record {
            Record::Person(person) => Self::Person(person.id),
            Record::Organisation(org) => Self::Organisation(org.id),
            Record::Membership(membership) => Self::Member(membership.org_id, membership.person_id),
            Record::Role(role) => Self::Role(role.org_id, role.slug.clone()),
            Record::Permission(permission) => {
                Self::Permission(permission.org_id, permission.name.clone())
            }
            Record::Bot(_)
            | Record::Group(_)
            | Record::Project(_)
            | Record::Request(_)
            | Record::Review(_) => Self::Thing(place.org?, place.key.1),
            _ => return None,
        })
    }

    fn exists(&self, directory: &Directory) -> bool {
        let within =
            |org: &Id, test: &dyn Fn(&Tenant) -> bool| directory.tenant(*org).is_some_and(test);
        match self {
            Self::Person(id) => directory.person(*id).is_some(),
            Self::Organisation(org) => within(org, &|tenant| tenant.id() == *org),
            Self::Member(org, id) => within(org, &|tenant| tenant.membership(*id).is_some()),
            Self::Role(org, slug) => within(org, &|tenant| tenant.catalogue().role(slug).is_some()),
            Self::Permission(org, name) => {
                within(org, &|tenant| tenant.catalogue().permission(name).is_some())
            }
            Self::Thing(org, id) => within(org, &|t| {
                t.projects.get(*id).is_some()
                    || t.groups.get(*id).is_some()
                    || t.bots.get(*id).is_some()
                    || t.requests.get(*id).is_some()
                    || t.reviews.get(*id).is_some()
            }),
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Role(_, slug) => format!("the role \u{201c}{slug}\u{201d}"),
            Self::Permission(_, name) => format!("the permission \u{201c}{name}\u{201d}"),
            Self::Person(_) | Self::Member(..) => "a person".to_owned(),
            Self::Organisation(_) => "an organisation".to_owned(),
            Self::Thing(..) => "a project, group or bot".to_owned(),
        }
    }

    fn id(&self) -> Option<Id> {
        match self {
            Self::Person(id)
            | Self::Organisation(id)
            | Self::Member(_, id)
            | Self::Thing(_, id) => Some(*id),
            Self::Role(..) | Self::Permission(..) => None,
        }
    }
}

/// What a record needs. Closed requests and reviews tell of the past, so their projects and roles
/// may be gone.
fn needs(record: &Record, directory: &Directory) -> Vec<Target> {
    let org = record.meta().org.unwrap_or_default();
    let (member, thing) = (|id| Target::Member(org, id), |id| Target::Thing(org, id));
    let role = |slug: &Text| Target::Role(org, slug.clone());
    let mut needs = Vec::from_iter(record.meta().org.map(Target::Organisation));
    match record {
        Record::Person(_) | Record::Bot(_) | Record::Group(_) | Record::Permission(_) => {}
        Record::Review(_) | Record::Webhook(_) => {}
        Record::Organisation(r) => needs.push(member(r.owner_id)),
        Record::Settings(r) => needs.extend(r.sign_up_org_id.map(Target::Organisation)),
        Record::Provider(r) => {
            needs.push(Target::Organisation(r.org_id));
            needs.extend(
                r.mappings
                    .iter()
                    .map(|mapping| Target::Role(r.org_id, mapping.role.clone())),
            );
            needs.extend(
                r.mappings
                    .iter()
                    .filter_map(|mapping| Some(Target::Thing(r.org_id, mapping.project_id?))),
            );
        }
        Record::Identity(_) | Record::Profile(_) | Record::Membership(_) => {
            needs.push(Target::Person(record.meta().subject))
        }
        Record::GroupMember(r) => needs.extend([member(r.person_id), thing(r.group_id)]),
        Record::Role(r) => {
            needs.extend(
                r.inherits
                    .iter()
                    .chain(&r.may_assign)
                    .chain(&r.approver_for)
                    .map(role),
            );
            needs.extend(
                r.rules
                    .iter()
                    .flat_map(|rule| &rule.allow)
                    .map(|name| Target::Permission(org, name.into())),
            );
        }
        Record::Project(r) => needs.extend(
            [member(r.owner_id)]
                .into_iter()
                .chain(r.default_role.as_ref().map(role)),
        ),
        Record::Grant(r) => {
            let holder = if r.holder_kind == HolderKind::Person {
                member(r.holder_id)
            } else {
                thing(r.holder_id)
            };
            needs.extend(
                [holder, role(&r.role)]
                    .into_iter()
                    .chain(r.project_id.map(thing)),
            );
        }
        Record::Key(r) if r.revoked_at.is_none() => {
            let is_person = directory.person(r.holder_id).is_some();
            let holder = if is_person {
                Target::Person(r.holder_id)
            } else {
                thing(r.holder_id)
            };
            needs.extend([holder].into_iter().chain(r.role.as_ref().map(role)));
        }
        Record::Key(_) => {}
        Record::Invitation(r) => {
            needs.push(Target::Person(r.person_id));
            for InvitedAccess { offer, .. } in r.offers.iter().filter(|_| r.is_open()) {
                needs.extend(
                    [role(&offer.role)]
                        .into_iter()
                        .chain(offer.project_id.map(thing)),
                );
            }
        }
        Record::Request(r) => {
            needs.push(member(r.requester_id));
            if r.state == RequestState::Pending {
                needs.extend(
                    r.role
                        .as_ref()
                        .map(role)
                        .into_iter()
                        .chain(r.project_id.map(thing)),
                );
            }
        }
        Record::Comment(r) => needs.push(thing(r.request_id)),
        Record::ReviewItem(r) => needs.push(thing(r.review_id)),
    }
    needs
}

pub(super) fn check(draft: &Draft) -> Result<()> {
    let after = &draft.after;
    let conflict = |message: String, subject: Option<Id>| match draft.undoing.is_some() {
        true => Error::conflict(message).with("subjects", Vec::from_iter(subject)),
        false => Error::conflict(message),
    };
    for record in draft.changes.values().filter_map(Change::after) {
        if let Some(missing) = needs(record, after)
            .into_iter()
            .find(|target| !target.exists(after))
        {
            return Err(conflict(
                format!("This needs {}, which is gone.", missing.describe()),
                missing.id(),
            ));
        }
    }
    let removed = draft
        .changes
        .values()
        .filter(|change| change.after().is_none());
    let gone: HashSet<Target> = removed
        .filter_map(|change| Target::of(change.record()))
        .filter(|t| !t.exists(after))
        .collect();
    if gone.is_empty() {
        return Ok(());
    }
    for record in possible_users(draft, &gone) {
        let orphaned_key =
            matches!(&record, Record::Key(key) if gone.contains(&Target::Person(key.holder_id)));
        let needed = needs(&record, draft.cx.directory)
            .into_iter()
            .find(|target| gone.contains(target));
        if let Some(needed) = needed.or(orphaned_key.then(|| Target::Person(record.meta().subject)))
        {
            let user = match &record {
                Record::Role(role) => format!("The role \u{201c}{}\u{201d}", role.slug),
                Record::Provider(provider) => {
                    format!("The SSO provider \u{201c}{}\u{201d}", provider.name)
                }
                other => format!("One of the {}", other.kind().table().replace('_', " ")),
            };
            return Err(conflict(
                format!("{user} still needs {}.", needed.describe()),
                Some(record.meta().subject),
            ));
        }
    }
    Ok(())
}

/// The records that might refer to what is gone. Memberships and grants are too many to read all of
/// them.
fn possible_users(draft: &Draft, gone: &HashSet<Target>) -> Vec<Record> {
    let (before, after) = (draft.cx.directory, &draft.after);
    let mut users: Vec<Record> = after.records_besides_members().collect();
    let mut places = HashSet::default();
    for target in gone {
        match target {
            Target::Person(id) => users.extend(
                after
                    .tenants_of(*id)
                    .flat_map(|tenant| tenant.records_of_holder(*id)),
            ),
            Target::Thing(org, id)
                if before
                    .tenant(*org)
                    .is_some_and(|tenant| tenant.projects.get(*id).is_some()) =>
            {
                places.insert(*id);
            }
            Target::Member(org, id) | Target::Thing(org, id) => {
                users.extend(
                    after
                        .tenant(*org)
                        .into_iter()
                        .flat_map(|tenant| tenant.records_of_holder(*id)),
                );
            }
            Target::Role(org, slug) => {
                let grants = after.tenant(*org).into_iter().flat_map(Tenant::grants);
                users.extend(
                    grants
                        .filter(|grant| grant.role == slug)
                        .take(1)
                        .map(|grant| grant.record().into()),
                );
            }
            // Its records left memory with it, and would stay behind in the database.
            Target::Organisation(org) => {
                let records = before.tenant(*org).into_iter().flat_map(Tenant::records);
                users.extend(records.filter(|record| !draft.changes.contains_key(&record.key())));
            }
            Target::Permission(..) => {}
        }
    }
    if !places.is_empty() {
        let grants = draft
            .cx
            .org
            .and_then(|org| after.tenant(org))
            .into_iter()
            .flat_map(Tenant::grants);
        let stranded = grants.filter(|grant| {
            grant
                .project_id
                .is_some_and(|project| places.contains(&project))
        });
        users.extend(stranded.take(1).map(|grant| grant.record().into()));
    }
    users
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
            acme.new_grant(bo, "project_viewer", Some(unknown)),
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
