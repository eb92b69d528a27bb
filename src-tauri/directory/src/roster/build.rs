//! Building a roster from what a viewer may see, and bringing it up to date.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::rows::*;
use crate::{
    Id, Time, View,
    access::{Holding, Rank, Subject, Via},
    records::Status,
    text::push_search_key,
};

const MAX_PRIVATE_ROSTERS: usize = 4;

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
        view.directory
            .members(view.tenant)
            .for_each(|person| roster.push(view, &person));
        roster.count();
        roster
    }

    fn count(&mut self) {
        self.present = self
            .rows
            .iter()
            .map(|row| !row.gone && row.status != Status::Deleted)
            .collect();
        self.counts = PeopleCounts::of(self.rows.iter().filter(|row| !row.gone));
    }

    fn note_ends(&mut self, person: &Subject, now: Time) {
        let ends = person
            .holdings()
            .map(|holding| holding.ends_at())
            .chain(person.membership.and_then(|m| m.ends_at));
        for end in ends {
            match end <= now {
                true => self.valid.start = self.valid.start.max(end),
                false => self.valid.end = self.valid.end.min(end),
            }
        }
    }

    fn push(&mut self, view: &View, person: &Subject) {
        self.note_ends(person, view.now);
        let Some((hidden, membership)) = view.visibility(person).zip(person.membership) else {
            return;
        };
        let starts = ["name", "email", "username"].map(|field| {
            let start = self.text.len() as u32;
            if let Some(value) = person.attribute(field).filter(|_| !hidden.contains(&field)) {
                push_search_key(&value, &mut self.text);
            }
            self.text.push('\n');
            start
        });
        self.ends.push(self.text.len() as u32);
        let (first_entry, mut best) = (self.role_entries.len() as u32, Rank::Member);
        for holding in listed(view, person) {
            let next = self.projects.len() as u32;
            let project = holding
                .project
                .map_or(EVERY_PROJECT, |id| *self.projects.entry(id).or_insert(next));
            self.role_entries.push(RoleEntry {
                role: holding.role.index as u32,
                project,
            });
            best = best.min(holding.role.rank());
        }
        self.rows.push(Row {
            id: person.id,
            status: person.status(view.now),
            rank: best,
            gone: false,
            joined: membership.joined_at,
            last_sign_in: view.last_sign_in(person, &hidden),
            starts,
            role_entries: first_entry..self.role_entries.len() as u32,
        });
    }

    fn patch(&mut self, view: &View, touched: &HashSet<Id>) {
        self.rows
            .iter_mut()
            .filter(|row| touched.contains(&row.id))
            .for_each(|row| row.gone = true);
        let first_new = self.rows.len() as u32;
        touched
            .iter()
            .for_each(|id| self.push(view, &view.subject(*id)));
        for sort in SortKey::ALL {
            let Some(mut order) = self.orders[sort as usize].take() else {
                continue;
            };
            for new in first_new..self.rows.len() as u32 {
                order.insert(
                    order.partition_point(|at| self.key(sort, *at) < self.key(sort, new)),
                    new,
                );
            }
            self.orders[sort as usize] = order.into();
        }
        self.count();
    }
}

impl View<'_> {
    pub fn roster(&self) -> Arc<Roster> {
        let cache = &self.tenant.roster;
        let usable = |roster: &Arc<Roster>| roster.valid.contains(&self.now);
        if !self.is_admin() {
            let viewer = (
                self.cx.actor.id(),
                self.cx.actor.key.as_ref().and_then(|key| key.role.clone()),
            );
            let known = cache
                .lock()
                .private
                .iter()
                .find(|(whose, roster)| *whose == viewer && usable(roster))
                .cloned();
            return known.map(|(_, roster)| roster).unwrap_or_else(|| {
                let roster = Arc::new(Roster::build(self));
                let private = &mut cache.lock().private;
                private.insert(0, (viewer, roster.clone()));
                private.truncate(MAX_PRIVATE_ROSTERS);
                roster
            });
        }
        let mut cached = cache.lock();
        let touched = std::mem::take(&mut cached.touched);
        let compact =
            |roster: &Arc<Roster>| roster.rows.len() <= 2 * self.directory.head_count() + 64;
        let mut roster = cached.full.take().filter(usable).filter(compact);
        if let Some(roster) = roster.as_mut().filter(|_| !touched.is_empty()) {
            Arc::make_mut(roster).patch(self, &touched);
        }
        cached
            .full
            .insert(roster.unwrap_or_else(|| Arc::new(Roster::build(self))))
            .clone()
    }
}
