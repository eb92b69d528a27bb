//! Who is who.
//!
//! A source knows a person through a link to its own unchanging id. Addresses, usernames and
//! nicknames get reused, so they only propose a match, which is doubtful if the source knows that
//! person by another id. For an admin's own word, the person's external id is the link.

use rolebook_directory::{
    Draft, Error, Id, Result, View,
    access::Subject,
    records::{Identity, Source, SourceKind, Status},
    text::fold,
};

use super::statement::{Claim, StatedPerson};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Match {
    Linked(Id),
    /// Someone who has this address or username, and no other link at the source.
    Proposed(Id),
    /// A deleted person whose username and id both agree.
    Returning(Id),
    /// Nothing changes until an admin says whether it is this person.
    Doubtful(Id),
    New,
}

/// The directory as one source knows it.
pub struct Matcher<'m, 'a> {
    pub draft: &'m Draft<'a>,
    pub view: &'m View<'a>,
    pub source: Option<&'m Source>,
}

impl Matcher<'_, '_> {
    pub fn identify(&self, stated: &StatedPerson) -> Result<Match> {
        match stated.claim {
            Claim::MayBe(id) => Ok(Match::Doubtful(id)),
            Claim::Is(id) => self.confirm(id, stated),
            Claim::New => self.identify_newcomer(stated),
            Claim::Unknown => self.identify_unknown(stated),
        }
    }

    /// A client that looked a leaver up by a reused address must not hand their account on.
    fn confirm(&self, id: Id, stated: &StatedPerson) -> Result<Match> {
        let status = self.draft.subject(id)?.status_once_started(self.view.now);
        let is_blocked = matches!(status, Status::Suspended | Status::Inactive);
        if is_blocked && self.has_other_link(id, stated) {
            return Ok(Match::Doubtful(id));
        }
        Ok(Match::Linked(id))
    }

    fn identify_unknown(&self, stated: &StatedPerson) -> Result<Match> {
        let linked = self.linked(stated)?;
        if let Some(id) = linked
            && self.issuer().is_some()
        {
            // A provider changes nobody's address, so whose it is does not matter.
            return Ok(Match::Linked(id));
        }
        let mut found = linked.map(|id| ("external id", id));
        for (field, id) in self.by_login(stated)? {
            match found {
                Some((first_field, first)) if first != id => {
                    let [first, other] = [first, id].map(|id| self.view.reference(id).name);
                    return Err(Error::conflict(format!(
                        "The {first_field} belongs to {first}, but the {field} to {other}. \
                         If it has passed on, first change the {field} of {other}."
                    )));
                }
                Some(_) => {}
                None => found = Some((field, id)),
            }
        }
        Ok(match (found, self.by_unlinked_id(stated)?) {
            (Some((_, id)), _) if linked.is_some() => Match::Linked(id),
            (Some((_, id)), _) if self.has_other_link(id, stated) => Match::Doubtful(id),
            (Some((_, id)), _) => Match::Proposed(id),
            // The id alone may be another system's number for someone else.
            (None, Some(id)) if stated.logins().next().is_some() => Match::Doubtful(id),
            (None, Some(id)) => Match::Proposed(id),
            (None, None) => Match::New,
        })
    }

    /// A taken address or username is refused when the account is made, unless its holder is
    /// deleted and gives it up.
    fn identify_newcomer(&self, stated: &StatedPerson) -> Result<Match> {
        let with_its_id = match self.linked(stated)? {
            Some(id) => Some(id),
            None => self.by_unlinked_id(stated)?,
        };
        if let Some(id) = with_its_id {
            let person = self.draft.subject(id)?;
            match (
                person.status_once_started(self.view.now),
                has_stated_username(&person, stated),
            ) {
                (Status::Deleted, true) => return Ok(Match::Returning(id)),
                (Status::Deleted, false) => {}
                (Status::Inactive | Status::Suspended, true) => return Ok(Match::Linked(id)),
                (_, true) => return Ok(Match::New),
                (_, false) => return Ok(Match::Doubtful(id)),
            }
        }
        for (_, id) in self.by_login(stated)? {
            if self.draft.subject(id)?.deleted_at().is_none() && self.has_other_link(id, stated) {
                return Ok(Match::Doubtful(id));
            }
        }
        Ok(Match::New)
    }

    /// The issuer whose identities are the links, if the source is an SSO provider.
    pub(super) fn issuer(&self) -> Option<&str> {
        let source = self
            .source
            .filter(|source| source.kind == SourceKind::Sso)?;
        Some(
            &self
                .draft
                .directory()
                .providers
                .get(source.speaker_id?)?
                .issuer,
        )
    }

    /// The person whom the source knows by this id.
    pub(super) fn person_with(&self, external_id: &str) -> Option<Id> {
        let tenant = self.draft.tenant().ok()?;
        match (self.source, self.issuer()) {
            (_, Some(issuer)) => Some(
                self.draft
                    .directory()
                    .identity(issuer, external_id)?
                    .person_id,
            ),
            (Some(source), None) => tenant.links.person(source.id, external_id),
            (None, None) => tenant.with_external_id(external_id),
        }
    }

    /// The id by which the source knows this person.
    pub fn id_of(&self, person: Id) -> Option<&str> {
        let tenant = self.draft.tenant().ok()?;
        match self.source {
            _ if self.issuer().is_some() => Some(&self.identities_of(person).next()?.subject),
            Some(source) => tenant.links.get(source.id, person)?.external_id.as_deref(),
            None => tenant.membership(person)?.external_id.as_deref(),
        }
    }

    pub fn identities_of(&self, person: Id) -> impl Iterator<Item = &Identity> {
        let all = self
            .draft
            .directory()
            .identities_of(person)
            .map(AsRef::as_ref);
        all.filter(|identity: &&Identity| Some(identity.issuer.as_str()) == self.issuer())
    }

    fn has_other_link(&self, person: Id, stated: &StatedPerson) -> bool {
        stated
            .external_id()
            .is_some_and(|id| self.person_with(id) != Some(person) && self.id_of(person).is_some())
    }

    fn linked(&self, stated: &StatedPerson) -> Result<Option<Id>> {
        self.if_visible(
            stated.external_id().and_then(|id| self.person_with(id)),
            "external_id",
        )
    }

    /// The person who was given the stated id by hand, and whom this source knows by no other.
    fn by_unlinked_id(&self, stated: &StatedPerson) -> Result<Option<Id>> {
        let (Some(external_id), Some(_), None) = (stated.external_id(), self.source, self.issuer())
        else {
            return Ok(None);
        };
        let tenant = self.draft.tenant()?;
        let holder = tenant.with_external_id(external_id).filter(|id| {
            let mut links = tenant.links.of(*id).iter();
            self.id_of(*id).is_none()
                && links.all(|link| link.external_id.as_deref() != Some(external_id))
        });
        self.if_visible(holder, "external_id")
    }

    /// The holders of the stated address and username, each with that field's name.
    pub(super) fn by_login(&self, stated: &StatedPerson) -> Result<Vec<(&'static str, Id)>> {
        let mut holders = Vec::new();
        for (field, login) in stated.logins() {
            let holder = self
                .draft
                .directory()
                .with_login(login)
                .map(|person| person.id);
            holders.extend(self.if_visible(holder, field)?.map(|id| (field, id)));
        }
        Ok(holders)
    }

    /// A field that the actor may not see must not give away whose it is. A provider signs in the
    /// accounts of every organisation.
    fn if_visible(&self, person: Option<Id>, field: &str) -> Result<Option<Id>> {
        let Some(id) = person else { return Ok(None) };
        let hidden = self.view.visibility(&self.draft.subject(id)?);
        let is_visible = hidden.is_some_and(|hidden| !hidden.contains(&field));
        Ok((is_visible || self.issuer().is_some()).then_some(id))
    }
}

/// Someone without a username goes by their address.
fn has_stated_username(person: &Subject, stated: &StatedPerson) -> bool {
    let theirs = person.attribute("username").or(person.attribute("email"));
    theirs.is_some_and(|theirs| stated.values.username.as_deref().map(fold) == Some(fold(&theirs)))
}
