//! Those whom a source gave and its whole list no longer has.

use foldhash::HashSet;
use rolebook_directory::{
    Draft, Id, Result, View,
    records::{Source, Status},
};

use super::{
    linking,
    matching::Matcher,
    outcome::{Item, Outcome},
    pass::Pass,
    statement::Statement,
    status,
};

/// `None` if a record that was not taken could be anyone's, so that nobody is known to be missing.
pub(super) fn find(
    draft: &Draft,
    view: &View,
    source: &Source,
    statement: &Statement,
    outcome: &Outcome,
) -> Result<Option<Vec<Id>>> {
    let matcher = Matcher {
        draft,
        view,
        source: Some(source),
    };
    let mut spared: HashSet<Id> = HashSet::default();
    let mut spare_those_named = |texts: &mut dyn Iterator<Item = &str>| {
        let mut names_anyone = false;
        for text in texts {
            let by_login = view.directory.with_login(text).map(|person| person.id);
            for id in matcher.person_with(text).into_iter().chain(by_login) {
                spared.insert(id);
                names_anyone = true;
            }
        }
        names_anyone
    };
    for cells in &statement.unread {
        if !spare_those_named(&mut cells.iter().map(String::as_str)) {
            return Ok(None);
        }
    }
    for refusal in &outcome.refusals {
        let Item::Person(index) = refusal.item else {
            continue;
        };
        let stated = &statement.people[index];
        let mut texts = stated
            .logins()
            .map(|(_, login)| login)
            .chain(stated.external_id());
        // With an id that is new, it is a joiner.
        if !spare_those_named(&mut texts) && stated.external_id().is_none() {
            return Ok(None);
        }
    }
    spared.extend(outcome.refusals.iter().filter_map(|refusal| refusal.doubt));

    let mut leavers = Vec::new();
    for link in view.tenant.links.at(source.id) {
        let id = link.person_id;
        if !outcome.matched.contains_key(&id)
            && !spared.contains(&id)
            && view.subject(id).deleted_at().is_none()
        {
            leavers.push(id);
        }
    }
    leavers.sort_unstable();
    Ok(Some(leavers))
}

impl Pass<'_, '_> {
    /// Their link stays, so that the source knows them if they come back.
    pub(super) fn take_leaver(&mut self, id: Id) -> Result<Id> {
        let Some(source) = self.source else {
            return Ok(id);
        };
        let link = linking::link_of(self.draft, source, id)?;
        let link = status::take(self.draft, link, Some(Status::Inactive))?;
        self.draft.put(link)?;
        self.withdraw_groups_of(id, &[])?;
        self.withdraw_access_of(id, &[])?;
        Ok(id)
    }
}
