//! What a source says: "according to me, these people, groups and grants exist".

use rolebook_directory::{
    Error, Id, Result, Text, Time,
    records::{Condition, HolderKind, Offer, Source, Status},
    string_enum,
};

use crate::{optional_text::non_blank, people::person::PersonEdit};

#[derive(Debug, Default)]
pub struct Statement {
    /// `None` is an admin's own word.
    pub source: Option<Source>,
    pub people: Vec<StatedPerson>,
    pub groups: Vec<StatedGroup>,
    pub grants: Vec<StatedGrant>,
    /// The texts of each record that could not be read as a person.
    pub unread: Vec<Vec<String>>,
    pub whole: Whole,
    /// More is drafted afterwards, so the guards cannot be asked yet.
    pub is_unfinished: bool,
}

/// Of which things a statement has all. What its source gave of these and leaves out, it withdraws.
#[derive(Debug, Default)]
pub struct Whole {
    pub people: bool,
    pub groups: bool,
    pub grants: bool,
    /// The members of each group that lists any.
    pub members: bool,
    /// From here on, of each person that it has.
    pub fields: WholeFields,
    /// No status then lifts the source's own block.
    pub status: bool,
    pub groups_of_people: bool,
    pub access_of_people: bool,
}

#[derive(Debug, Default)]
pub enum WholeFields {
    #[default]
    None,
    These(Vec<String>),
    All,
}

impl WholeFields {
    /// Nobody loses their way to sign in through an omission.
    pub(super) fn has(&self, field: &str) -> bool {
        match self {
            _ if matches!(field, "email" | "username") => false,
            Self::None => false,
            Self::These(fields) => fields.iter().any(|known| known == field),
            Self::All => true,
        }
    }
}

#[derive(Debug, Default)]
pub struct StatedPerson {
    /// What messages call the record: its row.
    pub number: usize,
    pub claim: Claim,
    /// What is left out is not stated, and an empty text withdraws a value. The external id is the
    /// source's own id for them.
    pub values: PersonEdit,
    pub status: Option<Status>,
    pub starts_at: Option<Time>,
    /// Why the start that it states cannot be read. That matters only for those who have not begun.
    pub start_fault: Option<String>,
    /// By name. Those that do not exist are made.
    pub groups: Vec<String>,
    pub access: Vec<StatedAccess>,
    /// What an admin says if the match is doubtful.
    pub answer: Option<Answer>,
}

impl StatedPerson {
    pub fn external_id(&self) -> Option<&str> {
        non_blank(&self.values.external_id)
    }

    pub(super) fn start(&self) -> Result<Option<Time>> {
        match &self.start_fault {
            Some(fault) => Err(Error::invalid("starts_at", fault.clone())),
            None => Ok(self.starts_at),
        }
    }

    /// The address and the username that it states, each with its field's name.
    pub(super) fn logins(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let both = [
            ("email", &self.values.email),
            ("username", &self.values.username),
        ];
        both.into_iter()
            .filter_map(|(field, login)| Some((field, non_blank(login)?)))
    }
}

/// What a source knows of who a record is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Claim {
    #[default]
    Unknown,
    /// It takes them for new, and must be told if they are not.
    New,
    /// It names them by Rolebook's own id.
    Is(Id),
    /// It was found before that they may be this person.
    MayBe(Id),
}

string_enum! {
    Answer {
        SamePerson = "same_person",
        SomeoneElse = "someone_else",
    }
}

#[derive(Debug)]
pub struct StatedAccess {
    /// The slug of a role that exists.
    pub role: Text,
    /// By id, slug or name. One that does not exist is made.
    pub project: Option<String>,
    pub ends_at: Option<Time>,
    pub reason: Option<String>,
}

/// What is `None` is not stated.
#[derive(Debug, Default)]
pub struct StatedGroup {
    /// Without `Is` or `New`, it is the group with this name, made if need be.
    pub claim: Claim,
    pub name: String,
    pub description: Option<String>,
    pub external_id: Option<String>,
    pub conditions: Option<Vec<Condition>>,
    pub people: Option<Vec<Id>>,
    /// By name or id.
    pub subgroups: Option<Vec<String>>,
}

#[derive(Debug)]
pub struct StatedGrant {
    pub holder: (HolderKind, Id),
    pub offer: Offer,
    pub reason: Option<String>,
}
