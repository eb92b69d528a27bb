//! Taking one person: who they are, their fields, their status and their start.

use rolebook_directory::{
    Code, Error, Id, Result, Text,
    access::BuiltinPermission,
    records::{Link, Question, SourceKind, Status},
};

use super::{
    handover, linking,
    matching::Match,
    outcome::{Effect, Item},
    pass::Pass,
    statement::{Answer, StatedPerson},
    status,
    values::{Known, Merge},
};
use crate::people::{
    life_cycle,
    person::{self, PersonEdit},
    starting,
};

/// What became of a stated person.
pub(super) enum Placed {
    As(Id, Effect),
    InDoubt(Id),
}

impl Pass<'_, '_> {
    pub(super) fn take_person(&mut self, index: usize) -> Result<Placed> {
        let stated = &self.statement.people[index];
        let steps = self.draft.step_count();
        let known = match (self.matcher().identify(stated)?, stated.answer) {
            (Match::Doubtful(id), None) => return Ok(Placed::InDoubt(id)),
            (Match::Doubtful(id), Some(Answer::SomeoneElse)) => {
                handover::give_up(self.draft, id, self.source, stated)?;
                None
            }
            (Match::New, _) => None,
            (Match::Returning(id), _) => {
                handover::bring_back(self.draft, id)?;
                Some(id)
            }
            (Match::Linked(id) | Match::Proposed(id) | Match::Doubtful(id), _) => Some(id),
        };
        if self
            .source
            .is_some_and(|source| source.kind == SourceKind::Scim)
        {
            self.take_from_the_deleted(stated)?;
        }
        let question = self.open_question(stated);
        let id = match known {
            Some(id) => self.update(id, index)?,
            None => self.create(stated, question.as_ref())?,
        };
        self.take_groups_of(id, index)?;
        self.take_access_of(id, index)?;
        if let Some(question) = question {
            self.draft.imply(|draft| {
                draft.remove(question);
                Ok(())
            })?;
        }
        self.outcome.matched.insert(id, index);
        let effect = match known {
            None => Effect::Created,
            Some(_) if self.draft.step_count() > steps => Effect::Updated,
            Some(_) => Effect::Unchanged,
        };
        Ok(Placed::As(id, effect))
    }

    fn open_question(&self, stated: &StatedPerson) -> Option<Question> {
        let source = self.source.map(|source| source.id);
        let mut questions = self.draft.tenant().ok()?.questions.iter();
        let open = questions.find(|asked| {
            asked.source_id == source && Some(asked.external_id.as_str()) == stated.external_id()
        });
        open.map(|asked| Question::clone(asked))
    }

    /// A client cannot see deleted people, so it cannot work around their names.
    fn take_from_the_deleted(&mut self, stated: &StatedPerson) -> Result<()> {
        let matcher = self.matcher();
        let mut holders: Vec<Id> = matcher
            .by_login(stated)?
            .into_iter()
            .map(|(_, id)| id)
            .collect();
        if let Some(external_id) = stated.external_id() {
            holders.extend(matcher.person_with(external_id));
            holders.extend(self.draft.tenant()?.with_external_id(external_id));
        }
        for id in holders {
            let holder = self.draft.subject(id)?;
            let only_here = self.draft.directory().tenants_of(id).count() == 1;
            if only_here
                && holder
                    .person
                    .is_some_and(|account| account.deleted_at.is_some())
            {
                let source = self.source;
                self.draft
                    .imply(|draft| handover::give_up(draft, id, source, stated))?;
            }
        }
        Ok(())
    }

    fn create(&mut self, stated: &StatedPerson, question: Option<&Question>) -> Result<Id> {
        self.view.require(BuiltinPermission::UserCreate)?;
        let status = stated.status.unwrap_or_default();
        if status == Status::Deleted {
            return Err(deletes_nobody());
        }
        let org = self.view.tenant.id();
        let (mut person, mut membership) =
            person::newcomer(self.draft, org, &stated.values, status)?;
        person::refuse_before_conflicts(&self.view, &stated.values, &person, &membership)?;
        if let Some(question) = question {
            (person.id, membership.person_id) = (question.id, question.id);
        }
        let id = person.id;
        if self.source.is_some() {
            membership.external_id = None;
        }
        membership.starts_at = stated.start()?.filter(|start| self.view.now < *start);
        self.draft.put(person)?;
        self.draft.put(membership)?;

        if let Some(source) = self.source {
            let mut link = linking::link_of(self.draft, source, id)?;
            link.fields = self.merge(id, stated, Some(&link))?.said;
            // Waiting for an admin after a first sign-in is not the provider's wish.
            if status != Status::Active && source.kind != SourceKind::Sso {
                (link.status, link.gave_status) = (Some(status), true);
            }
            self.put_link(link, stated)?;
        }
        Ok(id)
    }

    fn update(&mut self, id: Id, index: usize) -> Result<Id> {
        let stated = &self.statement.people[index];
        let person = self.draft.subject(id)?;
        let is_deleted = person.deleted_at().is_some();
        match stated.status {
            Some(Status::Deleted) if !is_deleted => return Err(deletes_nobody()),
            Some(Status::Deleted) => {}
            _ => life_cycle::require_present(&self.view, &person)?,
        }
        if let Some(earlier) = self.outcome.matched.get(&id) {
            let row = self.statement.people[*earlier].number;
            return Err(Error::conflict(format!(
                "This is the same person as in row {row}."
            )));
        }
        stated
            .values
            .require_unhidden(&self.view, BuiltinPermission::UserUpdate, &person)?;
        let was_active = person.is_active(self.view.now);

        let link = self
            .source
            .map(|source| linking::link_of(self.draft, source, id))
            .transpose()?;
        let merge = self.merge(id, stated, link.as_ref())?;
        for (field, source) in &merge.held_by_others {
            let (field, source) = (field.replace('_', " "), self.view.reference(*source).name);
            self.notice(
                Item::Person(index),
                format!("The {field} stays as the source {source} gave it."),
            );
        }
        self.write(id, index, merge.edit)?;
        if let Some(link) = link {
            let link = Link {
                fields: merge.said,
                ..link
            };
            let link = if is_deleted {
                link
            } else {
                self.take_status(link, index)?
            };
            self.put_link(link, stated)?;
        } else if !is_deleted {
            self.take_status_by_hand(id, stated)?;
        }
        // A start date never shuts out someone who is working already.
        if !was_active && !is_deleted && stated.start()?.is_some() {
            starting::schedule(self.draft, id, stated.starts_at)?;
        }
        Ok(id)
    }

    fn merge(&self, id: Id, stated: &StatedPerson, own: Option<&Link>) -> Result<Merge> {
        let person = self.draft.subject(id)?;
        let links = person.tenant.links.of(id).iter().map(AsRef::as_ref);
        let others = links.filter(|link: &&Link| {
            own.is_some_and(|own| own.source_id != link.source_id) && self.still_speaks(link)
        });
        let known = Known {
            value_of: |field: &str| person.attribute(field).map(Text::from),
            own,
            others: others.collect(),
        };
        known.merge(&stated.values, &self.statement.whole.fields)
    }

    /// The values of a client whose bot is gone are free for its successor.
    fn still_speaks(&self, link: &Link) -> bool {
        let source = self.view.tenant.sources.get(link.source_id);
        match source
            .filter(|source| source.kind == SourceKind::Scim)
            .and_then(|source| source.speaker_id)
        {
            Some(client) => self.view.subject(client).status(self.view.now) != Status::Deleted,
            None => true,
        }
    }

    fn write(&mut self, id: Id, index: usize, mut edit: PersonEdit) -> Result<()> {
        let stated = &self.statement.people[index];
        let person = self.draft.subject(id)?;
        match self.source {
            None if stated.external_id() != person.attribute("external_id").as_deref() => {
                edit.external_id.clone_from(&stated.values.external_id);
            }
            // Such a row comes every month, and nothing in the file could mend it.
            Some(source) if source.kind == SourceKind::File && edit != PersonEdit::default() => {
                let account_edit = PersonEdit {
                    fields: Default::default(),
                    ..edit.clone()
                };
                if account_edit != PersonEdit::default()
                    && let Some(account) = person.person
                    && let Err(refusal) = self.view.governs_account(self.view.directory, account)
                {
                    self.notice(Item::Person(index), refusal.message);
                    edit = PersonEdit {
                        fields: edit.fields,
                        ..PersonEdit::default()
                    };
                }
            }
            _ => {}
        }
        if edit == PersonEdit::default() {
            return Ok(());
        }
        if stated.values.username.is_some() {
            self.draft.keep_username_of(id);
        }
        person::edit_one(self.draft, id, &edit)
    }

    fn take_status(&mut self, link: Link, index: usize) -> Result<Link> {
        let wanted = self.statement.people[index].status;
        if wanted.is_none() && !self.statement.whole.status {
            return Ok(link);
        }
        let link = status::take(self.draft, link, wanted)?;
        let status = self
            .draft
            .subject(link.person_id)?
            .status_once_started(self.view.now);
        if link.status.is_none() && matches!(status, Status::Suspended | Status::Inactive) {
            let message = format!(
                "They stay {}, which is not for this source to lift.",
                status.word()
            );
            self.notice(Item::Person(index), message);
        }
        Ok(link)
    }

    fn take_status_by_hand(&mut self, id: Id, stated: &StatedPerson) -> Result<()> {
        let person = self.draft.subject(id)?;
        let present = [
            person.status(self.view.now),
            person.status_once_started(self.view.now),
        ];
        match stated.status {
            Some(status) if !present.contains(&status) => {
                life_cycle::set_status(self.draft, id, status)
            }
            _ => Ok(()),
        }
    }

    fn put_link(&mut self, mut link: Link, stated: &StatedPerson) -> Result<()> {
        if let (Some(source), Some(external_id)) = (self.source, &stated.values.external_id) {
            linking::set_external_id(self.draft, source, &mut link, external_id)?;
        }
        self.draft.put(link)
    }
}

fn deletes_nobody() -> Error {
    Error::new(
        Code::Invalid,
        "An import deletes nobody. Take this row out, or set its status to inactive.",
    )
}
