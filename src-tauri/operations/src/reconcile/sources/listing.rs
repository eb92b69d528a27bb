//! Listing and removing sources.

use std::collections::BTreeMap;

use rolebook_directory::{
    Draft, Id, Leftovers, Ref, Result, Time, View,
    access::BuiltinPermission,
    records::{Giver, Source, SourceKind},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::finding;
use crate::{Listing, Nothing, Page, page::by_name};

#[derive(Debug, Serialize, JsonSchema)]
pub struct SourceView {
    pub id: Id,
    pub name: String,
    pub kind: SourceKind,
    /// The bot or person as whom a SCIM client signs in.
    pub client: Option<Ref>,
    /// How many people it is linked to.
    pub people: usize,
    /// How many groups it made.
    pub groups: usize,
    /// How many places in groups it gives.
    pub group_members: usize,
    pub grants: usize,
    /// The column choices that its imports remember.
    pub map_column: BTreeMap<String, String>,
    /// The role choices that its imports remember.
    pub map_role: BTreeMap<String, String>,
    pub created_at: Time,
}

impl SourceView {
    fn of(view: &View, source: &Source) -> Self {
        let (tenant, id) = (view.tenant, Some(source.id));
        let client = source
            .speaker_id
            .filter(|_| source.kind == SourceKind::Scim);
        Self {
            id: source.id.into(),
            name: source.name.to_string(),
            kind: source.kind,
            client: client.map(|client| view.reference(client)),
            people: tenant.links.at(source.id).count(),
            groups: tenant
                .groups
                .iter()
                .filter(|group| group.source_id == id)
                .count(),
            group_members: tenant.places_given_by(Giver::Source(source.id)).count(),
            grants: tenant
                .grants()
                .filter(|grant| grant.source_id == id)
                .count(),
            map_column: source.choices.columns.clone(),
            map_role: source.choices.roles.clone(),
            created_at: source.created_at,
        }
    }
}

pub fn list(view: &View, input: Listing) -> Result<Page<SourceView>> {
    view.require(BuiltinPermission::SettingsManage)?;
    let mut keyed = Vec::new();
    for source in view.tenant.sources.iter() {
        if text::matches(input.search.as_deref(), &[&source.name]) {
            keyed.push((by_name(&source.name, source.id), source));
        }
    }
    input
        .paging
        .of(keyed, |source| SourceView::of(view, source))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct DeleteSource {
    /// The source's name or id.
    pub source: String,
    /// Keep the roles and places in groups that it gave, as given by hand.
    #[serde(default)]
    pub keep_access: bool,
}

pub(crate) fn leftovers(keep_access: bool) -> Leftovers {
    if keep_access {
        Leftovers::KeepByHand
    } else {
        Leftovers::Remove
    }
}

pub fn delete(draft: &mut Draft, input: DeleteSource) -> Result<Nothing> {
    let source = finding::find(&draft.view()?, &input.source)?;
    match source.kind {
        SourceKind::File => {}
        SourceKind::Scim => draft.warn(
            "The client starts anew if it sends more. Revoke its key \
             to stop it.",
        ),
        SourceKind::Sso => draft.warn(
            "The provider still signs people in and gives its mapped \
             roles, until it is removed itself.",
        ),
    }
    draft.remove_source(source, leftovers(input.keep_access))?;
    Ok(Nothing {})
}
