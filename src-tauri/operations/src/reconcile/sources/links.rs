//! Listing, making and removing the links by which sources know people.

use rolebook_directory::{
    Code, Draft, Error, Id, Ref, Result, View,
    access::BuiltinPermission,
    may_set_credentials,
    records::{Identity, Link, Source, SourceKind},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{finding, listing::leftovers};
use crate::{
    Nothing, Page, Paging,
    access::holdings::SourceRef,
    optional_text::{non_blank, shown},
    page::by_name,
    people::life_cycle::require_present,
    reconcile::reconciler::{Matcher, linking},
};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Link")]
pub struct LinkView {
    pub person: Ref,
    pub source: SourceRef,
    /// The source's own id for them. Null if it knows them by address or username alone.
    pub external_id: Option<String>,
}

impl LinkView {
    fn of(view: &View, link: &Link) -> Self {
        Self {
            person: view.reference(link.person_id),
            source: SourceRef::of(view, link.source_id),
            external_id: shown(&link.external_id),
        }
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListLinks {
    /// Only those of this source.
    pub source: Option<String>,
    /// Only those of this person.
    pub who: Option<String>,
    /// Words to find in the person's name or the source's id for them.
    pub search: Option<String>,
    #[serde(flatten)]
    pub paging: Paging,
}

pub fn list(view: &View, input: ListLinks) -> Result<Page<LinkView>> {
    view.require(BuiltinPermission::SettingsManage)?;
    let source = non_blank(&input.source)
        .map(|name| finding::find(view, name))
        .transpose()?;
    let links: Vec<_> = match non_blank(&input.who) {
        Some(who) => view
            .tenant
            .links
            .of(view.find_person(who)?.id)
            .iter()
            .collect(),
        None => view.tenant.links.iter().collect(),
    };
    let mut keyed = Vec::new();
    for link in links {
        if source.is_some_and(|source| source.id != link.source_id) {
            continue;
        }
        let name = view.reference(link.person_id).name;
        if text::matches(
            input.search.as_deref(),
            &[&name, link.external_id.as_deref().unwrap_or_default()],
        ) {
            keyed.push((
                by_name(&name, format_args!("{}{}", link.person_id, link.source_id)),
                link,
            ));
        }
    }
    input.paging.of(keyed, |link| LinkView::of(view, link))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct AddLink {
    /// The source's name or id, or the slug of an SSO provider.
    pub source: String,
    pub who: String,
    /// The source's own id for them, which replaces any other that it had. For SSO, the subject.
    pub external_id: String,
}

pub fn add(draft: &mut Draft, input: AddLink) -> Result<LinkView> {
    let view = draft.view()?;
    let source = find_or_create_for_provider(draft, &view, &input.source)?;
    let person = view.find_person(&input.who)?;
    require_present(&view, &person)?;
    let external_id = text::required("external_id", &input.external_id, 256)?;
    if let Some(other) = view.tenant.links.person(source.id, &external_id)
        && other != person.id
    {
        let message = format!(
            "{} knows {} by this id. Remove that link first.",
            source.name,
            view.reference(other).name
        );
        return Err(Error::conflict(message).at("external_id"));
    }
    let mut link = linking::link_of(draft, &source, person.id)?;
    linking::set_external_id(draft, &source, &mut link, &external_id)?;
    draft.put(link.clone())?;
    Ok(LinkView::of(&draft.view_after()?, &link))
}

/// A provider is a source only once someone has signed in through it.
fn find_or_create_for_provider(draft: &mut Draft, view: &View, name: &str) -> Result<Source> {
    view.require(BuiltinPermission::SettingsManage)?;
    let provider = view
        .directory
        .providers
        .find(name)
        .filter(|provider| provider.org_id == view.tenant.id());
    match (finding::find(view, name), provider) {
        (Err(_), Some(provider)) => finding::of_provider(draft, provider),
        (found, _) => Ok(Source::clone(found?)),
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct RemoveLink {
    /// The source's name or id.
    pub source: String,
    pub who: String,
    /// Keep the roles and places in groups that the source gave them, as given by hand.
    #[serde(default)]
    pub keep_access: bool,
}

pub fn remove(draft: &mut Draft, input: RemoveLink) -> Result<Nothing> {
    let view = draft.view()?;
    let source = finding::find(&view, &input.source)?;
    let person = view.find_person(&input.who)?;
    let Some(link) = view.tenant.links.get(source.id, person.id) else {
        let message = format!(
            "{} has no link to {}.",
            view.reference(person.id).name,
            source.name
        );
        return Err(Error::new(Code::NotFound, message));
    };
    if source.kind == SourceKind::Sso {
        may_set_credentials(&view, &person)?;
        for identity in identities_at(draft, &view, source, person.id) {
            draft.remove(identity);
        }
    } else {
        // Or the external id would propose the same match again.
        linking::set_external_id(draft, source, &mut Link::clone(link), "")?;
    }
    draft.remove_link(source, link, leftovers(input.keep_access))?;
    Ok(Nothing {})
}

fn identities_at(draft: &Draft, view: &View, source: &Source, person: Id) -> Vec<Identity> {
    let matcher = Matcher {
        draft,
        view,
        source: Some(source),
    };
    matcher.identities_of(person).cloned().collect()
}
