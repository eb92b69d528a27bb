//! Bots: accounts for programs, which hold roles and come in with keys.

use rolebook_directory::{
    Draft, Id, Result, Time, View,
    access::{BuiltinPermission, Subject},
    records::{Bot, Status},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, Listing, Nothing, Page,
    access::{grants, holdings::HoldingView},
    optional_text::{edit_text, shown},
    page::by_name,
};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Bot")]
pub struct BotView {
    pub id: Id,
    pub name: String,
    pub description: Option<String>,
    pub status: Status,
    pub access: Vec<HoldingView>,
    /// Keys that are neither revoked nor expired.
    pub key_count: usize,
    pub created_at: Time,
    pub version: u64,
    pub edit: Action,
    pub manage_keys: Action,
    /// Whether the caller can suspend, activate and delete it.
    pub change_status: Action,
}

impl BotView {
    fn of(view: &View, bot: &Bot) -> Self {
        let subject = view.subject(bot.id);
        Self {
            id: bot.id,
            name: bot.name.to_string(),
            description: shown(&bot.description),
            status: subject.status(view.now),
            access: HoldingView::all(view, &subject),
            key_count: view
                .directory
                .keys_of(bot.id)
                .filter(|key| key.is_live(view.now))
                .count(),
            created_at: bot.created_at,
            version: subject.bot.map_or(0, |bot| bot.version),
            edit: view.require(BuiltinPermission::BotManage).into(),
            manage_keys: may_manage_keys(view, &subject).into(),
            change_status: view.require(BuiltinPermission::UserStatus).into(),
        }
    }
}

/// A key opens all of the bot's roles, so its maker must be able to give them.
fn may_manage_keys(view: &View, bot: &Subject) -> Result<()> {
    view.require(BuiltinPermission::BotManage)?;
    view.may_give_all(bot)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedBot {
    /// The bot's name or id.
    pub bot: String,
}

pub fn list(view: &View, input: Listing) -> Result<Page<BotView>> {
    view.require(BuiltinPermission::BotManage)?;
    let mut keyed = Vec::new();
    for bot in view.tenant.bots.iter() {
        if view.sees_holder(bot.id) && text::matches(input.search.as_deref(), &[&bot.name]) {
            keyed.push((by_name(&bot.name, bot.id), bot));
        }
    }
    input.paging.of(keyed, |bot| BotView::of(view, bot))
}

pub fn show(view: &View, input: NamedBot) -> Result<BotView> {
    Ok(BotView::of(view, view.find_bot(&input.bot)?))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct CreateBot {
    pub name: String,
    pub description: Option<String>,
}

pub fn create(draft: &mut Draft, input: CreateBot) -> Result<BotView> {
    let view = draft.view()?;
    view.require(BuiltinPermission::BotManage)?;
    let name = text::slug("name", &input.name)?;
    let bot = Bot {
        id: draft.new_id(),
        org_id: view.tenant.id(),
        name,
        created_at: draft.now(),
        ..Bot::default()
    };
    save(draft, bot, input.description.as_deref())
}

fn save(draft: &mut Draft, mut bot: Bot, description: Option<&str>) -> Result<BotView> {
    edit_text(&mut bot.description, "description", description, 1000)?;
    draft.put(bot.clone())?;
    Ok(BotView::of(&draft.view_after()?, &bot))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateBot {
    pub bot: String,
    pub description: Option<String>,
    /// The keys of a suspended bot are paused.
    pub suspended: Option<bool>,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn update(draft: &mut Draft, input: UpdateBot) -> Result<BotView> {
    let view = draft.view()?;
    let mut bot = Bot::clone(view.find_bot(&input.bot)?);
    view.require(BuiltinPermission::BotManage)?;
    Draft::expect_version(input.version, bot.version, || BotView::of(&view, &bot))?;
    bot.suspended = input.suspended.unwrap_or(bot.suspended);
    save(draft, bot, input.description.as_deref())
}

pub fn delete(draft: &mut Draft, input: NamedBot) -> Result<Nothing> {
    let view = draft.view()?;
    let bot = view.find_bot(&input.bot)?;
    view.require(BuiltinPermission::UserDelete)?;
    grants::take(draft, bot.id, |_| true)?;
    draft.end_credentials_and_requests(bot.org_id, bot.id)?;
    draft.remove(bot);
    Ok(Nothing {})
}
