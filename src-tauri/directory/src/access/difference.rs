//! Who gains and loses which permissions where between two states, net of what they hold another
//! way.

use std::{collections::BTreeSet, rc::Rc};

use foldhash::HashMap;
use indexmap::IndexMap;

use super::{
    CompiledRole, Holding, PermissionIndex, Scope, Snapshot, Subject, coverage::ResolvedRule,
};
use crate::{Id, ProjectId, Text, Time, records::Project};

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

/// Indexes into [`Comparer::names`], each with whether it is partial.
type Permissions = Rc<[(usize, bool)]>;

/// A [`AccessDelta`] of one holder.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Part {
    gains: bool,
    from: Option<Time>,
    project: Option<ProjectId>,
    except: Vec<ProjectId>,
    permissions: Permissions,
}

impl Part {
    /// Whether this says already what `later` says of one permission.
    fn covers(&self, later: &Self, permission: usize) -> bool {
        let same_place = match (self.project, later.project) {
            (None, Some(project)) => !self.except.contains(&project),
            (None, None) => self
                .except
                .iter()
                .all(|project| later.except.contains(project)),
            (here, there) => here == there,
        };
        self.gains == later.gains
            && same_place
            && self.permissions.iter().any(|(at, _)| *at == permission)
    }
}

/// Ends that both sides have matter only where a change hides behind a role that is held another
/// way.
const MAX_SHARED_ENDS: usize = 20;

/// The roles held on both sides, and the person's fields that their filters read.
type RoleSets = (Vec<usize>, Vec<Option<String>>);

struct Comparer<'a> {
    sides: [Snapshot<'a>; 2],
    /// Every permission of either side, with its index on each.
    names: Vec<(&'a Text, [Option<PermissionIndex>; 2])>,
    /// Few people differ in their set of roles, so each set is compared once.
    known: HashMap<RoleSets, [Permissions; 2]>,
    deltas: IndexMap<Part, Vec<Id>, foldhash::fast::RandomState>,
}

pub fn difference(
    before: Snapshot,
    after: Snapshot,
    who: impl IntoIterator<Item = Id>,
) -> Vec<AccessDelta> {
    let catalogues = [before.tenant.catalogue(), after.tenant.catalogue()];
    let names: BTreeSet<_> = catalogues
        .iter()
        .flat_map(|side| &side.permissions)
        .map(|p| &p.name)
        .collect();
    let mut comparer = Comparer {
        sides: [before, after],
        names: names
            .into_iter()
            .map(|name| (name, catalogues.map(|side| side.permission(name))))
            .collect(),
        known: HashMap::default(),
        deltas: IndexMap::default(),
    };
    let toggled = |project: &&std::sync::Arc<Project>| {
        before
            .tenant
            .projects
            .get(project.id)
            .is_some_and(|old| old.archived != project.archived)
    };
    let toggled: Vec<ProjectId> = match after.tenant.projects.is_same_as(&before.tenant.projects) {
        true => Vec::new(),
        false => after
            .tenant
            .projects
            .iter()
            .filter(toggled)
            .map(|project| project.id)
            .collect(),
    };
    for id in who {
        comparer.add(id, &toggled);
    }
    let names = comparer.names;
    let delta = |(
        Part {
            gains,
            from,
            project,
            except,
            permissions,
        },
        who,
    )| {
        let permissions = permissions
            .iter()
            .map(|(at, partial)| (names[*at].0.clone(), *partial))
            .collect();
        AccessDelta {
            gains,
            from,
            project,
            except,
            permissions,
            who,
        }
    };
    comparer.deltas.into_iter().map(delta).collect()
}

/// The later times at which what one side allows can part from what the other does.
fn ends_ahead(subjects: &[Subject; 2], now: Time) -> BTreeSet<Time> {
    let [before, after] = subjects.each_ref().map(|subject| {
        let grant_ends = subject
            .holdings()
            .filter_map(|holding| holding.grant()?.ends_at);
        let ends = grant_ends.chain(subject.membership.and_then(|membership| membership.ends_at));
        ends.filter(|end| now < *end).collect::<BTreeSet<_>>()
    });
    before
        .symmetric_difference(&after)
        .chain(before.intersection(&after).take(MAX_SHARED_ENDS))
        .copied()
        .collect()
}

impl<'a> Comparer<'a> {
    fn add(&mut self, id: Id, toggled: &[ProjectId]) {
        let subjects = self
            .sides
            .map(|side| side.directory.subject(side.tenant, id));
        let times = self.sides.map(|side| side.now);
        let mut parts = self.parts_at(&subjects, times, toggled);
        // Two states of the same moment are a change, whose effect may lie ahead. Two dates are
        // compared as they were.
        let ahead = if times[0] == times[1] {
            ends_ahead(&subjects, times[0])
        } else {
            BTreeSet::new()
        };
        for end in ahead {
            for mut later in self.parts_at(&subjects, [end; 2], toggled) {
                let is_news = |(at, _): &&(usize, bool)| {
                    !parts.iter().any(|earlier| earlier.covers(&later, *at))
                };
                later.permissions = later.permissions.iter().filter(is_news).copied().collect();
                if !later.permissions.is_empty() {
                    parts.push(Part {
                        from: Some(end),
                        ..later
                    });
                }
            }
        }
        for part in parts {
            self.deltas.entry(part).or_default().push(id);
        }
    }

    fn parts_at(
        &mut self,
        subjects: &[Subject<'a>; 2],
        times: [Time; 2],
        toggled: &[ProjectId],
    ) -> Vec<Part> {
        let held = [0, 1].map(|at| {
            if subjects[at].is_active(times[at]) {
                subjects[at].unexpired(times[at]).collect()
            } else {
                Vec::new()
            }
        });
        let mut projects: Vec<ProjectId> = held
            .iter()
            .flatten()
            .filter_map(|holding| holding.project)
            .collect();
        projects.extend(toggled);
        projects.sort_unstable();
        projects.dedup();

        let mut parts = Vec::new();
        let everywhere = self.compare(subjects, &held, times, None);
        let mut exceptions = everywhere
            .each_ref()
            .map(|permissions| vec![Vec::new(); permissions.len()]);
        for project in projects {
            if self
                .sides
                .iter()
                .all(|side| side.tenant.is_archived(project))
            {
                continue;
            }
            for (way, here) in self
                .compare(subjects, &held, times, Some(project))
                .into_iter()
                .enumerate()
            {
                for (permission, except) in everywhere[way].iter().zip(&mut exceptions[way]) {
                    if !here.contains(permission) {
                        except.push(project);
                    }
                }
                let permissions = match everywhere[way].is_empty() {
                    true => here,
                    false => here
                        .iter()
                        .filter(|permission| !everywhere[way].contains(permission))
                        .copied()
                        .collect(),
                };
                parts.push(Part {
                    gains: way == 1,
                    from: None,
                    project: Some(project),
                    except: Vec::new(),
                    permissions,
                });
            }
        }
        for (way, exceptions) in exceptions.into_iter().enumerate() {
            for except in exceptions.iter().collect::<BTreeSet<_>>() {
                let alike = everywhere[way]
                    .iter()
                    .zip(&exceptions)
                    .filter(|(_, other)| *other == except);
                let permissions = alike.map(|(permission, _)| *permission).collect();
                parts.push(Part {
                    gains: way == 1,
                    from: None,
                    project: None,
                    except: except.clone(),
                    permissions,
                });
            }
        }
        parts.retain(|part| !part.permissions.is_empty());
        parts
    }

    /// What is lost and what is gained in one place.
    fn compare(
        &mut self,
        subjects: &[Subject<'a>; 2],
        held: &[Vec<Holding<'a>>; 2],
        times: [Time; 2],
        place: Option<ProjectId>,
    ) -> [Permissions; 2] {
        let roles = [0, 1].map(|at| {
            let scope = Scope::open_if_missing(self.sides[at].tenant, place);
            let mut roles: Vec<&CompiledRole> = held[at]
                .iter()
                .filter(|holding| holding.counts(scope, times[at]))
                .map(|holding| holding.role)
                .collect();
            roles.sort_unstable_by_key(|role| role.index);
            roles.dedup_by_key(|role| role.index);
            roles
        });
        let indexes = |at: usize| roles[at].iter().map(|role| role.index);
        let fields = |at: usize| {
            let reads = roles[at].iter().flat_map(|role| &role.reads);
            reads.map(move |field| subjects[at].attribute(field).map(String::from))
        };
        let key = (
            indexes(0).chain([usize::MAX]).chain(indexes(1)).collect(),
            fields(0).chain(fields(1)).collect(),
        );
        let names = &self.names;
        let work_out = || {
            let mut ways = [Vec::new(), Vec::new()];
            for (name, (_, indexes)) in names.iter().enumerate() {
                let rules =
                    [0, 1].map(|at| ResolvedRule::all(&roles[at], indexes[at], &subjects[at]));
                for (way, found) in ways.iter_mut().enumerate() {
                    let (here, there) = (&rules[way], &rules[1 - way]);
                    if here.iter().any(|rule| !rule.is_within(there)) {
                        found.push((
                            name,
                            !there.is_empty() || !here.iter().any(ResolvedRule::is_plain),
                        ));
                    }
                }
            }
            ways.map(Permissions::from)
        };
        self.known.entry(key).or_insert_with(work_out).clone()
    }
}
