//! The draft: what a command edits, so that the directory itself is never touched.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::record_change::Change;
use crate::{
    Code, Context, Directory, Error, Id, Result, Tenant, Time, TypedId, View,
    access::Subject,
    records::{Giver, Kind, Person, Record, RecordKey, Variant},
};

/// A change in the making: a private copy of the directory, and how it differs from the original.
#[derive(Clone)]
pub struct Draft<'a> {
    /// The state before, on which the actor's authority is judged.
    pub cx: Context<'a>,
    pub(crate) after: Directory,
    pub(crate) changes: IndexMap<RecordKey, Change, foldhash::fast::RandomState>,
    /// Set when people manage their own account, which the admin screens may not do.
    pub(crate) own_account: bool,
    /// When the change was made that this one reverses. Nothing is added on top of an undo.
    pub(crate) undoing: Option<Time>,
    /// The people whose rows are to be blanked throughout history.
    pub(crate) erasing: BTreeSet<Id>,
    /// Existing accounts that have shown the proof which joining another organisation takes.
    pub(crate) admitted: Vec<Id>,
    pub(crate) warnings: Vec<String>,
    /// The changes that merely follow from others in the set, and so need no authority of their
    /// own.
    pub(crate) implied: foldhash::HashSet<RecordKey>,
    /// On whose word the change is made.
    pub(super) giver: Giver,
    /// Those whose username was stated along with their address, and so does not follow it.
    pub(super) stated_usernames: foldhash::HashSet<Id>,
    /// How many steps have been taken, and after how many the guards last agreed.
    steps: usize,
    pub(crate) judged_at: Option<usize>,
    implying: bool,
    /// How many changes have had their consequences drawn.
    pub(super) settled: usize,
    /// Those among them that were edited again since.
    pub(super) unsettled: Vec<RecordKey>,
    /// The people and groups that were edited since rule groups were last brought up to date.
    pub(super) edited_for_rules: Vec<(Kind, Id)>,
    sequence: u128,
}

impl<'a> Draft<'a> {
    /// `seed` must be random: new ids count up from it.
    pub fn new(cx: Context<'a>, seed: u128) -> Self {
        let mut after = cx.directory.clone();
        after.revision += 1;
        Self {
            cx,
            after,
            changes: IndexMap::default(),
            own_account: false,
            undoing: None,
            erasing: BTreeSet::new(),
            admitted: Vec::new(),
            warnings: Vec::new(),
            implied: foldhash::HashSet::default(),
            giver: Giver::Hand,
            stated_usernames: foldhash::HashSet::default(),
            steps: 0,
            judged_at: None,
            implying: false,
            settled: 0,
            unsettled: Vec::new(),
            edited_for_rules: Vec::new(),
            sequence: seed >> 55,
        }
    }

    pub fn now(&self) -> Time {
        self.cx.now
    }

    pub fn new_id<T: TypedId>(&mut self) -> T {
        self.sequence += 1;
        T::from_id(Id::new(self.now(), self.sequence))
    }

    /// The organisation before the change, as the actor sees it.
    pub fn view(&self) -> Result<View<'a>> {
        self.cx.view()
    }

    /// The directory as the change would leave it.
    pub fn directory(&self) -> &Directory {
        &self.after
    }

    pub fn cx_after(&self) -> Context<'_> {
        Context {
            directory: &self.after,
            ..self.cx
        }
    }

    /// The organisation as the change would leave it, consequences included.
    pub fn view_after(&mut self) -> Result<View<'_>> {
        self.apply_consequences()?;
        self.cx_after().view()
    }

    pub fn tenant(&self) -> Result<&Tenant> {
        self.cx
            .org
            .and_then(|org| self.after.tenant(org))
            .ok_or_else(|| Error::internal("a draft has no organisation"))
    }

    pub fn subject(&self, id: Id) -> Result<Subject<'_>> {
        Ok(self.after.subject(self.tenant()?, id))
    }

    pub fn person(&self, id: Id) -> Result<Person> {
        match self.after.person(id) {
            Some(person) => Ok(Person::clone(person)),
            None => Err(Error::not_found("The person", id)),
        }
    }

    pub fn change_count(&self) -> usize {
        self.changes.len()
    }

    /// Goes up with every put or removal that alters anything.
    pub fn step_count(&self) -> usize {
        self.steps
    }

    /// Says whose word this change carries, so that it is not warned of overwriting their own.
    pub fn speak_for(&mut self, giver: Giver) {
        self.giver = giver;
    }

    pub fn keep_username_of(&mut self, person: Id) {
        self.stated_usernames.insert(person);
    }

    pub fn changes_since(&self, count: usize) -> impl Iterator<Item = &Change> {
        self.changes
            .get_range(count.min(self.changes.len())..)
            .into_iter()
            .flat_map(|changes| changes.values())
    }

    /// Has the guards judge this as people managing their own account, which the admin screens may
    /// not do.
    pub fn act_on_own_account(&mut self) {
        self.own_account = true;
        self.judged_at = None;
    }

    /// Call it only once an existing account has shown the proof that joining another organisation
    /// takes.
    pub fn admit(&mut self, person: Id) {
        self.admitted.push(person);
    }

    /// Has the store blank these people's rows throughout history.
    pub fn erase_from_history(&mut self, people: impl IntoIterator<Item = Id>) {
        self.erasing.extend(people);
        self.judged_at = None;
    }

    pub fn erases_anyone(&self) -> bool {
        !self.erasing.is_empty()
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Creates or replaces a record. Putting what is there already changes nothing.
    pub fn put(&mut self, record: impl Into<Record>) -> Result<()> {
        let record = record.into();
        let current = self.after.current(&record);
        if let Some(current) = &current
            && current.same_content(&record)
        {
            return Ok(());
        }
        self.check_unique(&record)?;
        let record = record.with_version(self.after.revision);
        self.note(record.key(), current, Some(record));
        Ok(())
    }

    pub fn edit<T: Variant>(&mut self, record: &T, edit: impl FnOnce(&mut T)) -> Result<()> {
        let current = self.after.current(&record.clone().into());
        let mut record = current.as_ref().and_then(T::of).unwrap_or(record).clone();
        edit(&mut record);
        self.put(record)
    }

    pub fn remove(&mut self, record: impl Into<Record>) {
        if let Some(current) = self.after.current(&record.into()) {
            self.note(current.key(), Some(current), None);
        }
    }

    /// Makes changes that follow from the ones so far, whether or not the actor could have made
    /// them outright.
    pub fn imply<T>(&mut self, follow: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.implying, true);
        let outcome = follow(self);
        self.implying = outer;
        outcome
    }

    /// Applies one step to the copy, and folds it into the record's change so far.
    fn note(&mut self, key: RecordKey, current: Option<Record>, new: Option<Record>) {
        self.steps += 1;
        if let (kind @ (Kind::Person | Kind::Membership | Kind::Group), id, _) = key {
            self.edited_for_rules.push((kind, id));
        }
        if !self.implying {
            self.implied.remove(&key);
        } else if !self.changes.contains_key(&key) {
            self.implied.insert(key);
        }
        let original = match self.changes.get(&key) {
            Some(earlier) => earlier.before().cloned(),
            None => current.clone(),
        };
        let reverted = match (&original, &new) {
            (Some(original), Some(new)) => original.same_content(new),
            _ => false,
        };
        // A record that is back as it was keeps its old version too.
        let new = if reverted { original.clone() } else { new };
        if let Some(step) = Change::new(current, new.clone()) {
            self.after.apply(&step);
        }
        if !reverted && let Some(change) = Change::new(original, new) {
            let (position, _) = self.changes.insert_full(key, change);
            if position < self.settled && !self.implying {
                self.unsettled.push(key);
            }
        } else if let Some((position, ..)) = self.changes.shift_remove_full(&key)
            && position < self.settled
        {
            self.settled -= 1;
        }
    }

    /// Refuses an edit of something that changed after the editor read it.
    pub fn expect_version<T: serde::Serialize>(
        read: Option<u64>,
        version: u64,
        current: impl FnOnce() -> T,
    ) -> Result<()> {
        match read {
            Some(read) if read != version => {
                let message = "Someone else changed this after you opened it. Look at their \
                               change, then save again.";
                Err(Error::new(Code::Stale, message)
                    .with("current", current())
                    .with("changed_in", version))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{change::testing::*, fixture::*};

    #[test]
    fn putting_the_same_content_under_any_version_changes_nothing() {
        let acme = Acme::new();
        let same = Person {
            version: 7,
            ..acme.account(acme.owner)
        };
        let mut draft = system_draft(&acme);
        draft.put(same).unwrap();
        assert_eq!(draft.change_count(), 0);
    }

    #[test]
    fn two_edits_of_a_record_are_one_change_at_the_next_revision() {
        let acme = Acme::new();
        let owner = acme.account(acme.owner);
        let mut draft = system_draft(&acme);
        draft
            .edit(&owner, |p| p.name = Some("Olga".into()))
            .unwrap();
        draft
            .edit(&owner, |p| p.phone = Some("555".into()))
            .unwrap();
        let expected = updated(&owner, |person| {
            person.name = Some("Olga".into());
            person.phone = Some("555".into());
            person.version = 1;
        });
        assert_eq!(changes_of(&draft), [expected]);
    }

    #[test]
    fn an_edit_that_is_reverted_leaves_no_change_and_the_old_version() {
        let acme = Acme::new();
        let owner = acme.account(acme.owner);
        let mut draft = system_draft(&acme);
        draft
            .edit(&owner, |p| p.name = Some("Olga".into()))
            .unwrap();
        draft.put(owner.clone()).unwrap();
        assert_eq!(draft.change_count(), 0);
        assert_eq!(draft.person(acme.owner).unwrap(), owner);
    }

    #[test]
    fn a_record_that_is_made_and_removed_again_leaves_no_change() {
        let mut acme = Acme::new();
        let grant = acme.new_grant(acme.owner, "project_viewer", None);
        let mut draft = system_draft(&acme);
        draft.put(grant.clone()).unwrap();
        draft.remove(grant);
        assert_eq!(draft.change_count(), 0);
    }

    #[test]
    fn a_consequence_that_the_actor_then_edits_needs_their_authority() {
        let acme = Acme::new();
        let owner = acme.account(acme.owner);
        let mut draft = system_draft(&acme);
        let renamed = Person {
            name: Some("Olga".into()),
            ..owner.clone()
        };
        draft.imply(|draft| draft.put(renamed)).unwrap();
        assert_eq!(draft.implied.len(), 1);
        draft
            .edit(&owner, |p| p.phone = Some("555".into()))
            .unwrap();
        assert!(draft.implied.is_empty());
    }

    #[test]
    fn only_an_edit_of_another_version_than_the_current_one_is_stale() {
        assert!(Draft::expect_version(None, 4, || "now").is_ok());
        assert!(Draft::expect_version(Some(4), 4, || "now").is_ok());
        let stale = Draft::expect_version(Some(3), 4, || "now").unwrap_err();
        assert_eq!(stale.code, Code::Stale);
        assert_eq!(stale.details["changed_in"].as_u64(), Some(4));
        assert_eq!(stale.details["current"].as_str(), Some("now"));
    }
}
