//! What every kind of record says of itself. No answer has a default that could be wrong, so a
//! kind that leaves one out does not compile.

use crate::{Id, OrgId, ProjectId, Text, TypedId};

pub trait RecordType {
    /// What its table is asked with.
    type Id: TypedId;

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
    pub org: Option<OrgId>,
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

    pub fn in_organisation(org: OrgId, id: impl Into<Id>) -> Self {
        Self {
            org: Some(org),
            ..Self::in_install(id.into())
        }
    }

    /// For a record that is about a person or a holder, and not about itself.
    pub fn about(self, subject: Id) -> Self {
        Self { subject, ..self }
    }

    pub fn related_to(self, related: Option<impl Into<Id>>) -> Self {
        Self {
            related: related.map(Into::into),
            ..self
        }
    }

    pub fn joining(self, second_id: impl Into<Id>) -> Self {
        Self {
            second_id: Some(second_id.into()),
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
    Organisation(OrgId),
    /// A person's membership of an organisation.
    Member(OrgId, Id),
    /// A record in one of an organisation's tables, such as a project, a group or a bot.
    Row(OrgId, Id),
    /// A person, or a bot of this organisation.
    PersonOrBot(OrgId, Id),
    Role(OrgId, Text),
    Permission(OrgId, Text),
}

impl Reference {
    /// What a role in a scope needs: the role, and the project if there is one.
    pub fn role_on(org: OrgId, role: &Text, project: Option<ProjectId>) -> Vec<Self> {
        let mut references = vec![Self::Role(org, role.clone())];
        references.extend(project.map(|id| Self::Row(org, id.into())));
        references
    }
}
