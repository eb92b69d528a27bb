//! Webhook targets. The engine keeps their secrets and delivers to them.

use std::sync::Arc;

use rolebook_directory::{
    Draft, Error, Id, Result, View,
    access::BuiltinPermission,
    records::{Topic, Webhook},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    ById, Listing, Nothing, Page,
    optional_text::{edit_text, shown},
};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Webhook")]
pub struct WebhookView {
    pub id: Id,
    pub url: String,
    pub description: Option<String>,
    pub topics: Vec<Topic>,
    pub paused: bool,
    pub version: u64,
}

impl WebhookView {
    fn of(webhook: &Webhook) -> Self {
        Self {
            id: webhook.id,
            url: webhook.url.to_string(),
            description: shown(&webhook.description),
            topics: webhook.topics.clone(),
            paused: webhook.paused,
            version: webhook.version,
        }
    }
}

pub fn find<'a>(view: &View<'a>, id: Id) -> Result<&'a Arc<Webhook>> {
    view.require(BuiltinPermission::SettingsManage)?;
    view.tenant
        .webhooks
        .get(id)
        .ok_or_else(|| Error::not_found("The webhook", id))
}

pub fn list(view: &View, input: Listing) -> Result<Page<WebhookView>> {
    view.require(BuiltinPermission::SettingsManage)?;
    let mut keyed = Vec::new();
    for webhook in view.tenant.webhooks.iter() {
        if text::matches(input.search.as_deref(), &[&webhook.url]) {
            keyed.push((webhook.id.to_string(), webhook.as_ref()));
        }
    }
    input.paging.of(keyed, WebhookView::of)
}

/// What is left out stays as it is.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct WebhookEdit {
    pub description: Option<String>,
    /// What it hears of: everything unless given.
    pub topics: Option<Vec<Topic>>,
    /// Changes made while it is paused are not sent.
    pub paused: Option<bool>,
}

fn save(
    draft: &mut Draft,
    mut webhook: Webhook,
    url: Option<&str>,
    edit: &WebhookEdit,
) -> Result<WebhookView> {
    if let Some(url) = url {
        webhook.url = text::web_address("url", url)?;
    }
    edit_text(
        &mut webhook.description,
        "description",
        edit.description.as_deref(),
        1000,
    )?;
    webhook.topics = edit.topics.clone().unwrap_or(webhook.topics);
    webhook.topics.sort();
    webhook.topics.dedup();
    if webhook.topics.is_empty() {
        return Err(Error::invalid("topics", "Choose at least one topic."));
    }
    webhook.paused = edit.paused.unwrap_or(webhook.paused);
    draft.put(webhook.clone())?;
    // The draft's copy has the new version.
    let saved = draft.tenant()?.webhooks.get(webhook.id);
    Ok(WebhookView::of(saved.map_or(&webhook, AsRef::as_ref)))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct CreateWebhook {
    pub url: String,
    #[serde(flatten)]
    pub edit: WebhookEdit,
}

pub fn create(draft: &mut Draft, input: &CreateWebhook) -> Result<WebhookView> {
    let view = draft.view()?;
    view.require(BuiltinPermission::SettingsManage)?;
    let topics = vec![Topic::People, Topic::Access, Topic::Requests];
    let webhook = Webhook {
        id: draft.new_id(),
        org_id: view.tenant.id(),
        topics,
        secret_set_at: view.now,
        ..Webhook::default()
    };
    save(draft, webhook, Some(&input.url), &input.edit)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateWebhook {
    pub id: Id,
    pub url: Option<String>,
    #[serde(flatten)]
    pub edit: WebhookEdit,
    /// Replaces the signing secret.
    #[serde(default)]
    pub new_secret: bool,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn update(draft: &mut Draft, input: &UpdateWebhook) -> Result<WebhookView> {
    let mut webhook = Webhook::clone(find(&draft.view()?, input.id)?);
    Draft::expect_version(input.version, webhook.version, || WebhookView::of(&webhook))?;
    if input.new_secret {
        webhook.secret_set_at = draft.now().later_than(Some(webhook.secret_set_at));
    }
    save(draft, webhook, input.url.as_deref(), &input.edit)
}

pub fn delete(draft: &mut Draft, input: ById) -> Result<Nothing> {
    draft.remove(find(&draft.view()?, input.id)?);
    Ok(Nothing {})
}
