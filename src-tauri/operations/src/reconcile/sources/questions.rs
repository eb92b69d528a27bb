//! Doubtful matches that arose with no admin present, and an admin's answer.

use rolebook_directory::{
    Draft, Error, Id, Ref, Result, Time, View,
    access::BuiltinPermission,
    records::{Question, Source, Status},
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    ById, Nothing, Page, Paging,
    access::holdings::SourceRef,
    optional_text::shown,
    page::newest_first,
    people::person::{PersonEdit, PersonView},
    reconcile::reconciler::{self, Answer, Claim, StatedPerson, Statement},
};

/// Someone of whom a source spoke, beside the person who they may be.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Doubt {
    /// The source's id for whoever it means.
    pub external_id: String,
    pub email: Option<String>,
    pub username: Option<String>,
    pub name: Option<String>,
    pub person: Ref,
    pub person_email: Option<String>,
    pub person_username: Option<String>,
    pub person_status: Status,
    /// The id by which the source has known `person` so far.
    pub known_as: Option<String>,
}

impl Doubt {
    pub(crate) fn of(
        view: &View,
        source: Option<&Source>,
        stated: &PersonEdit,
        person: Id,
    ) -> Self {
        let subject = view.subject(person);
        let shown_person = PersonView::of(
            view,
            &subject,
            &view.visibility(&subject).unwrap_or_default(),
        );
        let known_as = match source {
            Some(source) => view
                .tenant
                .links
                .get(source.id, person)
                .and_then(|link| shown(&link.external_id)),
            None => shown_person.external_id,
        };
        Self {
            external_id: stated
                .external_id
                .as_deref()
                .unwrap_or_default()
                .trim()
                .to_owned(),
            email: stated.email.clone(),
            username: stated.username.clone(),
            name: stated.name.clone(),
            person: view.reference(person),
            person_email: shown_person.email,
            person_username: shown_person.username,
            person_status: shown_person.status,
            known_as,
        }
    }
}

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Question")]
pub struct QuestionView {
    pub id: Id,
    /// Null for a file that has no source's name.
    pub source: Option<SourceRef>,
    #[serde(flatten)]
    pub doubt: Doubt,
    pub created_at: Time,
}

fn source_of<'a>(view: &View<'a>, question: &Question) -> Option<&'a Source> {
    view.tenant
        .sources
        .get(question.source_id?)
        .map(AsRef::as_ref)
}

fn stated_in(question: &Question) -> PersonEdit {
    PersonEdit {
        external_id: Some(question.external_id.to_string()),
        email: shown(&question.email),
        username: shown(&question.username),
        name: shown(&question.name),
        ..PersonEdit::default()
    }
}

pub fn list(view: &View, paging: Paging) -> Result<Page<QuestionView>> {
    view.require(BuiltinPermission::SettingsManage)?;
    let questions = view.tenant.questions.iter();
    let keyed = questions
        .map(|asked| (newest_first(asked.created_at, asked.id), asked))
        .collect();
    paging.of(keyed, |asked| QuestionView {
        id: asked.id,
        source: asked.source_id.map(|id| SourceRef::of(view, id)),
        doubt: Doubt::of(
            view,
            source_of(view, asked),
            &stated_in(asked),
            asked.person_id,
        ),
        created_at: asked.created_at,
    })
}

fn find<'a>(view: &View<'a>, id: Id) -> Result<&'a Question> {
    view.require(BuiltinPermission::SettingsManage)?;
    let found = view.tenant.questions.get(id).map(AsRef::as_ref);
    found.ok_or_else(|| Error::not_found("The question", id))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct AnswerQuestion {
    pub id: Id,
    /// The same person takes the source's id. Someone else gets a new account, and the person gives
    /// up the address, username or id that they shared.
    pub answer: Answer,
}

/// Gives the person whom the source now knows by that id.
pub fn answer(draft: &mut Draft, input: AnswerQuestion) -> Result<PersonView> {
    let view = draft.view()?;
    let question = find(&view, input.id)?;
    let stated = StatedPerson {
        claim: Claim::MayBe(question.person_id),
        values: stated_in(question),
        // A known person's status is left to the source's next word.
        status: (input.answer == Answer::SomeoneElse).then_some(question.status),
        answer: Some(input.answer),
        ..StatedPerson::default()
    };
    let statement = Statement {
        source: source_of(&view, question).cloned(),
        people: vec![stated],
        ..Statement::default()
    };
    let id = reconciler::reconcile_one(draft, &statement)??;
    PersonView::after(draft, id)
}

/// For a mistake that is mended at the source. If it comes again, so does the question.
pub fn dismiss(draft: &mut Draft, input: ById) -> Result<Nothing> {
    let question = find(&draft.view()?, input.id)?;
    draft.remove(question.clone());
    Ok(Nothing {})
}
