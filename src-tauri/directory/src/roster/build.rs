//! Building a roster from what a viewer may see, and bringing it up to date.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::{cache::Viewer, rows::*};
use crate::{
    Id, ProjectId, Time, View,
    access::{Holding, Rank, Subject, Via},
    text::push_search_key,
};

/// The roles that lists show: in force, visible, and for an admin without the projects that they
/// merely own.
pub fn listed<'a>(view: &View, person: &Subject<'a>) -> impl Iterator<Item = Holding<'a>> {
    let admin = person.is_admin(view.now);
    person.holdings().filter(move |holding| {
        let implied =
            holding.role.is_implicit() || (admin && matches!(holding.via, Via::ProjectOwner));
        !implied && holding.is_in_force(view.tenant, view.now) && view.sees_scope(holding.project)
    })
}

impl Roster {
    fn build(view: &View) -> Self {
        // Room that is never written to takes no memory, whereas growing leaves the smaller copies
        // behind.
        let expected = if view.is_admin() {
            view.tenant.holder_count()
        } else {
            0
        };
        let mut roster = Self {
            rows: Vec::with_capacity(expected),
            text: String::with_capacity(expected * 64),
            ends: Vec::with_capacity(expected),
            present: Vec::new(),
            counts: PeopleCounts::default(),
            role_entries: Vec::with_capacity(expected * 4),
            projects: HashMap::default(),
            orders: Default::default(),
            valid: Time::default()..Time::FOREVER,
        };
        if let Some(me) = &view.me {
            roster.note_ends(me, view.now);
        }
        for person in view.directory.members(view.tenant) {
            roster.push(view, &person);
        }
        roster.count();
        roster
    }

    fn count(&mut self) {
        self.present = self.rows.iter().map(Row::is_present).collect();
        self.counts = PeopleCounts::of(self.rows.iter().filter(|row| !row.gone));
    }

    /// Narrows the time for which the roster is valid to that in which this person's access stands.
    fn note_ends(&mut self, person: &Subject, now: Time) {
        for holding in person.holdings() {
            self.note_end(holding.ends_at(), now);
        }
        if let Some(membership) = person.membership {
            for turn in [membership.starts_at, membership.ends_at]
                .into_iter()
                .flatten()
            {
                self.note_end(turn, now);
            }
        }
    }

    fn note_end(&mut self, end: Time, now: Time) {
        if end <= now {
            self.valid.start = self.valid.start.max(end);
        } else {
            self.valid.end = self.valid.end.min(end);
        }
    }

    /// Adds a row for the person, if the viewer may see them.
    fn push(&mut self, view: &View, person: &Subject) {
        self.note_ends(person, view.now);
        let Some((hidden, membership)) = view.visibility(person).zip(person.membership) else {
            return;
        };
        let starts =
            ["name", "email", "username"].map(|field| self.push_text(person, field, &hidden));
        self.ends.push(self.text.len() as u32);
        let first_entry = self.role_entries.len() as u32;
        let mut rank = Rank::Member;
        for holding in listed(view, person) {
            let project = self.project_number(holding.project);
            self.role_entries.push(RoleEntry {
                role: holding.role.index as u32,
                project,
            });
            rank = rank.min(holding.role.rank());
        }
        self.rows.push(Row {
            id: person.id,
            status: person.status(view.now),
            rank,
            gone: false,
            joined: membership.joined_at,
            last_sign_in: view.last_sign_in(person, &hidden),
            starts,
            role_entries: first_entry..self.role_entries.len() as u32,
        });
    }

    /// Adds one field as a line of the text, empty if it is hidden, and gives where it starts.
    fn push_text(&mut self, person: &Subject, field: &str, hidden: &[&str]) -> u32 {
        let start = self.text.len() as u32;
        if !hidden.contains(&field)
            && let Some(value) = person.attribute(field)
        {
            push_search_key(&value, &mut self.text);
        }
        self.text.push('\n');
        start
    }

    /// Projects are numbered as they are first met.
    fn project_number(&mut self, project: Option<ProjectId>) -> u32 {
        let Some(id) = project else {
            return EVERY_PROJECT;
        };
        let next = self.projects.len() as u32;
        *self.projects.entry(id).or_insert(next)
    }

    /// Replaces the rows of those who changed, and keeps the orders that are already sorted.
    fn patch(&mut self, view: &View, touched: &HashSet<Id>) {
        for row in &mut self.rows {
            if touched.contains(&row.id) {
                row.gone = true;
            }
        }
        let first_new = self.rows.len() as u32;
        for id in touched {
            self.push(view, &view.subject(*id));
        }
        for sort in SortKey::ALL {
            let Some(mut order) = self.orders[sort as usize].take() else {
                continue;
            };
            for new in first_new..self.rows.len() as u32 {
                let key = self.key(sort, new);
                let position = order.partition_point(|at| self.key(sort, *at) < key);
                order.insert(position, new);
            }
            self.orders[sort as usize] = order.into();
        }
        self.count();
    }
}

impl View<'_> {
    /// The people whom this actor may see.
    pub fn roster(&self) -> Arc<Roster> {
        if self.is_admin() {
            self.full_roster()
        } else {
            self.private_roster()
        }
    }

    /// The roster that all admins share, patched for those who changed since it was last used.
    fn full_roster(&self) -> Arc<Roster> {
        let mut cached = self.tenant.roster.lock();
        let touched = std::mem::take(&mut cached.touched);
        let roster = match cached.full.take() {
            Some(mut roster) if roster.valid.contains(&self.now) && self.is_compact(&roster) => {
                if !touched.is_empty() {
                    Arc::make_mut(&mut roster).patch(self, &touched);
                }
                roster
            }
            stale => {
                // Let go first, so that its memory can serve the new one.
                drop(stale);
                Arc::new(Roster::build(self))
            }
        };
        cached.full = Some(roster.clone());
        roster
    }

    /// Patching leaves replaced rows behind. Once they are about half, it is built anew.
    fn is_compact(&self, roster: &Roster) -> bool {
        roster.rows.len() <= 2 * self.directory.head_count() + 64
    }

    fn private_roster(&self) -> Arc<Roster> {
        let cache = &self.tenant.roster;
        let actor = self.cx.actor;
        let viewer = Viewer {
            id: actor.id(),
            cap: actor.key.as_ref().and_then(|key| key.role.clone()),
        };
        if let Some(known) = cache.private_roster(&viewer, self.now) {
            return known;
        }
        let roster = Arc::new(Roster::build(self));
        cache.keep_private_roster(viewer, roster.clone());
        roster
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Actor, fixture::Acme, records::Person};

    fn full(acme: &Acme) -> Arc<Roster> {
        let actor = Actor::SYSTEM;
        acme.view(&actor).roster()
    }

    fn sorted(roster: &Roster, sort: SortKey) -> Vec<Id> {
        let rows = roster
            .order(sort)
            .iter()
            .map(|at| &roster.rows[*at as usize]);
        rows.filter(|row| !row.gone).map(|row| row.id).collect()
    }

    #[test]
    fn a_search_needs_every_word_and_ignores_accents() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        acme.put(Person {
            name: Some("Ana Müller".into()),
            ..acme.account(ana)
        });
        let mut selected = [true; 3];
        full(&acme).search("MULLER example", &mut selected);
        assert_eq!(selected, [false, false, true]);
    }

    #[test]
    fn sorting_by_role_puts_the_strongest_first() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        let viewer = acme.holder_of("project_viewer");
        assert_eq!(
            sorted(&full(&acme), SortKey::Role),
            [acme.root, acme.owner, viewer, ana]
        );
    }

    #[test]
    fn patching_replaces_a_row_and_keeps_the_order() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        assert_eq!(
            sorted(&full(&acme), SortKey::Name),
            [ana, acme.owner, acme.root]
        );
        acme.put(Person {
            name: Some("Zoe".into()),
            ..acme.account(ana)
        });
        let roster = full(&acme);
        assert_eq!(roster.present, [true, true, false, true]);
        assert_eq!(sorted(&roster, SortKey::Name), [acme.owner, acme.root, ana]);
        assert_eq!(roster.counts.all, 3);
    }

    #[test]
    fn someone_with_two_roles_on_a_project_counts_once() {
        let mut acme = Acme::new();
        let berlin = acme.project("berlin");
        let ana = acme.person("ana");
        acme.grant(ana, "project_viewer", Some(berlin));
        acme.grant(ana, "project_editor", Some(berlin));
        assert_eq!(full(&acme).project_sizes()[&berlin], 1);
    }

    #[test]
    fn a_member_is_not_given_the_roster_of_the_admins() {
        let mut acme = Acme::new();
        let ana = acme.person("ana");
        assert_eq!(full(&acme).counts.all, 3);
        let actor = acme.actor(ana);
        assert_eq!(acme.view(&actor).roster().counts.all, 0);
    }
}
