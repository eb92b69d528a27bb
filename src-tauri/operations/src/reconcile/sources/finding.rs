//! The source that speaks in a request. It is made when it first says anything.

use std::sync::Arc;

use rolebook_directory::{
    Draft, Error, Id, Result, Text, View,
    access::{BuiltinPermission, Subject},
    records::{Provider, Source, SourceKind},
    text,
};

fn create(
    draft: &mut Draft,
    kind: SourceKind,
    name: &str,
    speaker_id: Option<Id>,
) -> Result<Source> {
    let tenant = draft.tenant()?;
    let source = Source {
        org_id: tenant.id(),
        name: tenant.free_source_name(name),
        id: draft.new_id(),
        kind,
        speaker_id,
        created_at: draft.now(),
        ..Source::default()
    };
    draft.imply(|draft| draft.put(source.clone()))?;
    Ok(source)
}

/// A named file decides over people's status, so it is the admins' to import.
pub fn named_file(draft: &mut Draft, name: &str) -> Result<Source> {
    draft.view()?.require(BuiltinPermission::SettingsManage)?;
    match draft.tenant()?.sources.named(name) {
        Some(source) if source.kind == SourceKind::File => Ok(Source::clone(source)),
        Some(source) => {
            let message = format!(
                "The source {} is not a file. Choose another name.",
                source.name
            );
            Err(Error::invalid("source", message))
        }
        None => create(draft, SourceKind::File, &text::slug("source", name)?, None),
    }
}

pub fn of_provider(draft: &mut Draft, provider: &Provider) -> Result<Source> {
    match draft.tenant()?.source_of(provider.id) {
        Some(source) => Ok(Source::clone(source)),
        None => create(draft, SourceKind::Sso, &provider.slug, Some(provider.id)),
    }
}

/// A SCIM client is the bot or person whose key it uses, so a new key makes no new source.
pub fn of_client(draft: &mut Draft) -> Result<Source> {
    let view = draft.view()?;
    let client = view
        .me
        .ok_or_else(|| Error::internal("a SCIM request has no caller"))?;
    match view.tenant.source_of(client.id) {
        Some(source) => Ok(Source::clone(source)),
        None => create(
            draft,
            SourceKind::Scim,
            Source::name_for_client(client.bot),
            Some(client.id),
        ),
    }
}

/// The calling client's own id for a person, else their external id.
pub fn external_id_for_client(view: &View, person: &Subject) -> Option<Text> {
    let source = view
        .cx
        .actor
        .id()
        .and_then(|client| view.tenant.source_of(client));
    let link = source.and_then(|source| view.tenant.links.get(source.id, person.id));
    link.and_then(|link| link.external_id.clone())
        .or_else(|| person.membership?.external_id.clone())
}

/// Refuses a client's say over someone whom it has never spoken of, and whom a named file gives.
/// Another client's people may be its own, from before its key went to a new bot.
pub fn require_clients_own(view: &View, person: Id) -> Result<()> {
    let client = view.cx.actor.id();
    let links = view.tenant.links.of(person).iter();
    let sources = Vec::from_iter(links.filter_map(|link| view.tenant.sources.get(link.source_id)));
    if sources
        .iter()
        .any(|source| source.speaker_id.is_some() && source.speaker_id == client)
    {
        return Ok(());
    }
    match sources
        .iter()
        .find(|source| source.kind == SourceKind::File)
    {
        Some(file) => Err(Error::forbidden(format!(
            "This person comes from the source {}, and not from this client.",
            file.name
        ))),
        None => Ok(()),
    }
}

pub(super) fn find<'a>(view: &View<'a>, source: &str) -> Result<&'a Arc<Source>> {
    view.require(BuiltinPermission::SettingsManage)?;
    let sources = &view.tenant.sources;
    sources.find(source).ok_or_else(|| {
        Error::not_found("The source", source)
            .at("source")
            .suggest(source, sources.iter().map(|known| known.name.as_str()))
    })
}
