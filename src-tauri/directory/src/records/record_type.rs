//! What every kind of record says of itself. No answer has a default that could be wrong, so a
//! kind that leaves one out does not compile.

use crate::{Id, Text};

pub trait RecordType {
    /// The columns that hold [`Placement::id`] and [`Placement::second_id`].
    const KEY_COLUMNS: &[&str];

    fn placement(&self) -> Placement;

    /// The name that no other record of its kind may have, within its organisation if it has one.
    fn unique_name(&self) -> Option<UniqueName<'_>>;

    /// What must exist for as long as this record does, besides its organisation. The guards refuse
    /// a change that would leave one of these missing.
    fn references(&self) -> Vec<Reference>;
}

/// Where a record belongs and whom it concerns.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub id: Id,
    /// For a record that joins two others.
    pub second_id: Option<Id>,
    pub org: Option<Id>,
    /// Whose record it is. Erasing a person blanks the history rows that name them here.
    pub subject: Id,
    /// The project, group, request or review whose history also shows it.
    pub related: Option<Id>,
}

impl Placement {
    pub fn in_install(id: Id) -> Self {
        Self {
            id,
            second_id: None,
            org: None,
            subject: id,
            related: None,
        }
    }

    pub fn in_organisation(org: Id, id: Id) -> Self {
        Self {
            org: Some(org),
            ..Self::in_install(id)
        }
    }

    /// For a record that is about a person or a holder, and not about itself.
    pub fn about(self, subject: Id) -> Self {
        Self { subject, ..self }
    }

    pub fn related_to(self, related: Option<Id>) -> Self {
        Self { related, ..self }
    }

    pub fn joining(self, second_id: Id) -> Self {
        Self {
            second_id: Some(second_id),
            ..self
        }
    }
}

/// Names compare without regard to case.
pub struct UniqueName<'a> {
    /// The start of the refusal: "A group".
    pub what: &'static str,
    pub field: &'static str,
    pub value: &'a Text,
}

/// Something that a record needs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Reference {
    Person(Id),
    Organisation(Id),
    /// A person's membership of an organisation.
    Member(Id, Id),
    /// A record in one of an organisation's tables, such as a project, a group or a bot.
    Row(Id, Id),
    /// A person, or a bot of this organisation.
    PersonOrBot(Id, Id),
    Role(Id, Text),
    Permission(Id, Text),
}

impl Reference {
    /// What a role in a scope needs: the role, and the project if there is one.
    pub fn role_on(org: Id, role: &Text, project: Option<Id>) -> Vec<Self> {
        let mut references = vec![Self::Role(org, role.clone())];
        references.extend(project.map(|id| Self::Row(org, id)));
        references
    }
}
