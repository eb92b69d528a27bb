//! Who gains and loses which permissions where between two states, net of what they hold another
//! way.

use std::{collections::BTreeSet, rc::Rc};

use foldhash::HashMap;
use indexmap::IndexMap;

use super::{
    Catalogue, CompiledRole, Holding, PermissionIndex, Scope, Snapshot, Subject,
    coverage::ResolvedRule,
};
use crate::{Id, ProjectId, Tenant, Text, Time};

/// The same gain or loss, for any number of people and bots.
#[derive(Debug)]
pub struct AccessDelta {
    pub gains: bool,
    /// `None` if it takes effect at once; otherwise when a grant or membership ends on one side
    /// and not the other.
    pub from: Option<Time>,
    /// `None` is the organisation and every project that is not archived or listed in `except`.
    pub project: Option<ProjectId>,
    pub except: Vec<ProjectId>,
    /// Each with whether it concerns only some records or fields.
    pub permissions: Vec<(Text, bool)>,
    pub who: Vec<Id>,
}

/// Who among `who` gains or loses what. Those with the same gain or loss share one delta.
pub fn difference(
    before: Snapshot,
    after: Snapshot,
    who: impl IntoIterator<Item = Id>,
) -> Vec<AccessDelta> {
    let mut comparer = Comparer::new(before, after);
    for id in who {
        comparer.add(id);
    }
    comparer.finish()
}

/// Ends that both sides have matter only where a change hides behind a role that is held another
/// way.
const MAX_SHARED_ENDS: usize = 20;

/// The same thing in each of the two states.
#[derive(Clone, Copy)]
struct Sides<T> {
    before: T,
    after: T,
}

/// A permission that either side has.
struct KnownPermission<'a> {
    name: &'a Text,
    index: Sides<Option<PermissionIndex>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ChangedPermission {
    /// Its position in [`Comparer::permissions`].
    position: usize,
    /// Whether the change concerns only some records or fields.
    partial: bool,
}

type Permissions = Rc<[ChangedPermission]>;

/// What is lost and what is gained in one scope.
#[derive(Clone)]
struct Outcome {
    lost: Permissions,
    gained: Permissions,
}

/// An [`AccessDelta`] of one holder.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Part {
    gains: bool,
    from: Option<Time>,
    project: Option<ProjectId>,
    except: Vec<ProjectId>,
    permissions: Permissions,
}

impl Part {
    /// Whether this says already what `later` says of the permission at `position`.
    fn covers(&self, later: &Self, position: usize) -> bool {
        let spans_scope = match (self.project, later.project) {
            (None, Some(project)) => !self.except.contains(&project),
            (None, None) => self.except.iter().all(|id| later.except.contains(id)),
            (here, there) => here == there,
        };
        self.gains == later.gains
            && spans_scope
            && self.permissions.iter().any(|own| own.position == position)
    }

    /// Its permissions that none of `earlier` covers.
    fn not_covered_by(&self, earlier: &[Self]) -> Permissions {
        let mut uncovered = Vec::new();
        for permission in self.permissions.iter() {
            if !earlier
                .iter()
                .any(|part| part.covers(self, permission.position))
            {
                uncovered.push(*permission);
            }
        }
        uncovered.into()
    }
}

/// One holder's loss, or gain, on the whole organisation, and the projects that it leaves out.
struct OrganisationWide {
    gains: bool,
    permissions: Permissions,
    /// For each of `permissions`, the projects where it does not change in the same way.
    exceptions: Vec<Vec<ProjectId>>,
}

impl OrganisationWide {
    fn new(gains: bool, permissions: Permissions) -> Self {
        Self {
            gains,
            exceptions: vec![Vec::new(); permissions.len()],
            permissions,
        }
    }

    /// Notes the project as an exception to whatever `here` lacks, and gives what `here` adds.
    fn add_project(&mut self, project: ProjectId, here: Permissions) -> Part {
        for (permission, except) in self.permissions.iter().zip(&mut self.exceptions) {
            if !here.contains(permission) {
                except.push(project);
            }
        }
        let permissions: Permissions = if self.permissions.is_empty() {
            here
        } else {
            here.iter()
                .filter(|permission| !self.permissions.contains(permission))
                .copied()
                .collect()
        };
        Part {
            gains: self.gains,
            from: None,
            project: Some(project),
            except: Vec::new(),
            permissions,
        }
    }

    /// Adds one part for each distinct list of exceptions.
    fn push_parts(&self, parts: &mut Vec<Part>) {
        let distinct: BTreeSet<&Vec<ProjectId>> = self.exceptions.iter().collect();
        for except in distinct {
            let mut alike = Vec::new();
            for (permission, its_except) in self.permissions.iter().zip(&self.exceptions) {
                if its_except == except {
                    alike.push(*permission);
                }
            }
            parts.push(Part {
                gains: self.gains,
                from: None,
                project: None,
                except: except.clone(),
                permissions: alike.into(),
            });
        }
    }
}

/// What one holder holds on one side at one time.
struct Access<'a> {
    subject: Subject<'a>,
    now: Time,
    held: Vec<Holding<'a>>,
}

impl<'a> Access<'a> {
    fn of(subject: Subject<'a>, now: Time) -> Self {
        let held = if subject.is_active(now) {
            subject.unexpired(now).collect()
        } else {
            Vec::new()
        };
        Self { subject, now, held }
    }

    /// The roles that count on `project`, each once and in the catalogue's order.
    fn roles_on(&self, project: Option<ProjectId>) -> Vec<&'a CompiledRole> {
        let scope = Scope::open_if_missing(self.subject.tenant, project);
        let mut roles: Vec<&'a CompiledRole> = Vec::new();
        for holding in &self.held {
            if holding.counts(scope, self.now) {
                roles.push(holding.role);
            }
        }
        roles.sort_unstable_by_key(|role| role.index);
        roles.dedup_by_key(|role| role.index);
        roles
    }
}

/// All that an [`Outcome`] depends on.
#[derive(Default, PartialEq, Eq, Hash)]
struct OutcomeKey {
    /// The indexes of each side's roles, each side closed by `usize::MAX`.
    roles: Vec<usize>,
    /// The holder's fields that the filters of those roles read.
    fields: Vec<Option<String>>,
}

impl OutcomeKey {
    fn add_side(&mut self, roles: &[&CompiledRole], holder: &Subject) {
        for role in roles {
            self.roles.push(role.index);
            for field in &role.reads {
                self.fields.push(holder.attribute(field).map(String::from));
            }
        }
        self.roles.push(usize::MAX);
    }
}

struct Comparer<'a> {
    sides: Sides<Snapshot<'a>>,
    /// Sorted by name.
    permissions: Vec<KnownPermission<'a>>,
    /// The projects that are archived on one side and open on the other.
    toggled: Vec<ProjectId>,
    /// Few people differ in their set of roles, so each set is compared once.
    outcomes: HashMap<OutcomeKey, Outcome>,
    deltas: IndexMap<Part, Vec<Id>, foldhash::fast::RandomState>,
}

impl<'a> Comparer<'a> {
    fn new(before: Snapshot<'a>, after: Snapshot<'a>) -> Self {
        Self {
            sides: Sides { before, after },
            permissions: known_permissions(before.tenant.catalogue(), after.tenant.catalogue()),
            toggled: toggled_projects(before.tenant, after.tenant),
            outcomes: HashMap::default(),
            deltas: IndexMap::default(),
        }
    }

    fn add(&mut self, id: Id) {
        let Sides { before, after } = self.sides;
        let subjects = Sides {
            before: before.directory.subject(before.tenant, id),
            after: after.directory.subject(after.tenant, id),
        };
        let mut parts = self.parts_at(
            &subjects,
            Sides {
                before: before.now,
                after: after.now,
            },
        );
        // Two states of the same moment are a change, whose effect may lie ahead. Two dates are
        // compared as they were.
        if before.now == after.now {
            for end in ends_ahead(&subjects, before.now) {
                self.add_later_parts(&subjects, end, &mut parts);
            }
        }
        for part in parts {
            self.deltas.entry(part).or_default().push(id);
        }
    }

    /// Adds what differs from `end` on and is not in `parts` yet.
    fn add_later_parts(&mut self, subjects: &Sides<Subject<'a>>, end: Time, parts: &mut Vec<Part>) {
        let times = Sides {
            before: end,
            after: end,
        };
        for later in self.parts_at(subjects, times) {
            let permissions = later.not_covered_by(parts);
            if !permissions.is_empty() {
                parts.push(Part {
                    from: Some(end),
                    permissions,
                    ..later
                });
            }
        }
    }

    fn parts_at(&mut self, subjects: &Sides<Subject<'a>>, times: Sides<Time>) -> Vec<Part> {
        let access = Sides {
            before: Access::of(subjects.before, times.before),
            after: Access::of(subjects.after, times.after),
        };
        let everywhere = self.compare(&access, None);
        let mut lost = OrganisationWide::new(false, everywhere.lost);
        let mut gained = OrganisationWide::new(true, everywhere.gained);

        let mut parts = Vec::new();
        for project in self.projects_to_compare(&access) {
            let here = self.compare(&access, Some(project));
            parts.push(lost.add_project(project, here.lost));
            parts.push(gained.add_project(project, here.gained));
        }
        lost.push_parts(&mut parts);
        gained.push_parts(&mut parts);
        parts.retain(|part| !part.permissions.is_empty());
        parts
    }

    /// The projects, open on either side, where the outcome may not be that of the organisation.
    fn projects_to_compare(&self, access: &Sides<Access<'a>>) -> Vec<ProjectId> {
        let mut projects = self.toggled.clone();
        for holding in access.before.held.iter().chain(&access.after.held) {
            projects.extend(holding.project);
        }
        projects.sort_unstable();
        projects.dedup();
        let Sides { before, after } = self.sides;
        projects.retain(|id| !before.tenant.is_archived(*id) || !after.tenant.is_archived(*id));
        projects
    }

    fn compare(&mut self, access: &Sides<Access<'a>>, project: Option<ProjectId>) -> Outcome {
        let roles = Sides {
            before: access.before.roles_on(project),
            after: access.after.roles_on(project),
        };
        let mut key = OutcomeKey::default();
        key.roles
            .reserve(roles.before.len() + roles.after.len() + 2);
        key.add_side(&roles.before, &access.before.subject);
        key.add_side(&roles.after, &access.after.subject);
        if let Some(known) = self.outcomes.get(&key) {
            return known.clone();
        }
        let outcome = self.compare_roles(access, &roles);
        self.outcomes.insert(key, outcome.clone());
        outcome
    }

    fn compare_roles(
        &self,
        access: &Sides<Access<'a>>,
        roles: &Sides<Vec<&'a CompiledRole>>,
    ) -> Outcome {
        let mut lost: Vec<ChangedPermission> = Vec::new();
        let mut gained: Vec<ChangedPermission> = Vec::new();
        for (position, permission) in self.permissions.iter().enumerate() {
            let index = permission.index;
            let before = ResolvedRule::all(&roles.before, index.before, &access.before.subject);
            let after = ResolvedRule::all(&roles.after, index.after, &access.after.subject);
            lost.extend(excess(position, &before, &after));
            gained.extend(excess(position, &after, &before));
        }
        Outcome {
            lost: lost.into(),
            gained: gained.into(),
        }
    }

    fn finish(self) -> Vec<AccessDelta> {
        let mut deltas = Vec::with_capacity(self.deltas.len());
        for (part, who) in self.deltas {
            let mut permissions = Vec::with_capacity(part.permissions.len());
            for changed in part.permissions.iter() {
                let name = self.permissions[changed.position].name;
                permissions.push((name.clone(), changed.partial));
            }
            deltas.push(AccessDelta {
                gains: part.gains,
                from: part.from,
                project: part.project,
                except: part.except,
                permissions,
                who,
            });
        }
        deltas
    }
}

/// The permission at `position`, if its `rules` allow something that `others` do not.
fn excess<'a>(
    position: usize,
    rules: &[ResolvedRule<'a>],
    others: &[ResolvedRule<'a>],
) -> Option<ChangedPermission> {
    if rules.iter().all(|rule| rule.is_within(others)) {
        return None;
    }
    let whole = others.is_empty() && rules.iter().any(ResolvedRule::is_plain);
    Some(ChangedPermission {
        position,
        partial: !whole,
    })
}

fn known_permissions<'a>(before: &'a Catalogue, after: &'a Catalogue) -> Vec<KnownPermission<'a>> {
    let mut names: BTreeSet<&'a Text> = BTreeSet::new();
    for permission in before.permissions.iter().chain(&after.permissions) {
        names.insert(&permission.name);
    }
    let mut known = Vec::with_capacity(names.len());
    for name in names {
        let index = Sides {
            before: before.permission(name),
            after: after.permission(name),
        };
        known.push(KnownPermission { name, index });
    }
    known
}

fn toggled_projects(before: &Tenant, after: &Tenant) -> Vec<ProjectId> {
    let mut toggled = Vec::new();
    if after.projects.is_same_as(&before.projects) {
        return toggled;
    }
    for project in after.projects.iter() {
        if let Some(old) = before.projects.get(project.id)
            && old.archived != project.archived
        {
            toggled.push(project.id);
        }
    }
    toggled
}

/// The later times at which what one side allows can part from what the other does.
fn ends_ahead(subjects: &Sides<Subject>, now: Time) -> BTreeSet<Time> {
    let before = ends_after(&subjects.before, now);
    let after = ends_after(&subjects.after, now);
    let shared = before.intersection(&after).take(MAX_SHARED_ENDS);
    before
        .symmetric_difference(&after)
        .chain(shared)
        .copied()
        .collect()
}

/// When the holder's grants end and their membership starts or ends, as far as that lies ahead.
fn ends_after(subject: &Subject, now: Time) -> BTreeSet<Time> {
    let mut ends: BTreeSet<Time> = BTreeSet::new();
    for holding in subject.holdings() {
        if let Some(grant) = holding.grant() {
            ends.extend(grant.ends_at);
        }
    }
    if let Some(membership) = subject.membership {
        ends.extend(membership.starts_at);
        ends.extend(membership.ends_at);
    }
    ends.retain(|end| now < *end);
    ends
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Directory,
        fixture::{Acme, NOW},
        records::Grant,
    };

    fn since(before: &Directory, acme: &Acme, who: &[Id]) -> Vec<AccessDelta> {
        let [before, after] = [before, &acme.directory].map(|directory| Snapshot {
            directory,
            tenant: directory.tenant(acme.org).unwrap(),
            now: NOW,
        });
        difference(before, after, who.iter().copied())
    }

    #[test]
    fn people_with_the_same_gain_share_one_delta() {
        let mut acme = Acme::new();
        let berlin = acme.project("berlin");
        let people = [acme.person("ana"), acme.person("ben")];
        let group = acme.group("Support", &people);
        let before = acme.directory.clone();
        acme.grant(group, "project_viewer", Some(berlin));
        let deltas = since(&before, &acme, &people);
        assert_eq!(deltas.len(), 1);
        assert!(deltas[0].gains);
        assert_eq!(deltas[0].project, Some(berlin));
        assert_eq!(
            deltas[0].permissions,
            [(Text::from("rolebook/project:read"), false)]
        );
        assert_eq!(deltas[0].who, people);
    }

    #[test]
    fn what_is_held_another_way_is_no_gain() {
        let mut acme = Acme::new();
        let editor = acme.holder_of("project_editor");
        let before = acme.directory.clone();
        acme.grant(editor, "project_viewer", None);
        assert!(since(&before, &acme, &[editor]).is_empty());
    }

    #[test]
    fn a_gain_everywhere_excepts_the_project_where_it_was_held_already() {
        let mut acme = Acme::new();
        let berlin = acme.project("berlin");
        let ana = acme.person("ana");
        acme.grant(ana, "project_viewer", Some(berlin));
        let before = acme.directory.clone();
        acme.grant(ana, "project_viewer", None);
        let deltas = since(&before, &acme, &[ana]);
        assert_eq!(deltas.len(), 1);
        assert_eq!(deltas[0].project, None);
        assert_eq!(deltas[0].except, [berlin]);
    }

    #[test]
    fn giving_a_grant_an_end_is_a_loss_from_then_on() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        let grant = acme.grant(ana, "project_viewer", None);
        let before = acme.directory.clone();
        let ends_at = Some(NOW.plus_days(7));
        acme.put(Grant { ends_at, ..grant });
        let deltas = since(&before, &acme, &[ana]);
        assert_eq!(deltas.len(), 1);
        assert!(!deltas[0].gains);
        assert_eq!(deltas[0].from, ends_at);
    }
}
