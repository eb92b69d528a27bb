//! API keys of people and bots. The engine makes their secrets, and the store keeps the hashes.

use rolebook_directory::{
    DateOrTime, Draft, Error, Id, Ref, Result, Text, Time, View, access::BuiltinPermission,
    records::Key, string_enum, text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    ById, Page, Paging,
    access::{grants::future_end, holdings::RoleRef},
    optional_text::non_blank,
    page::newest_first,
    people::life_cycle::require_present,
};

string_enum! {
    /// A key is `paused` while its holder is not active.
    KeyState { Active = "active", Paused = "paused", Expired = "expired", Revoked = "revoked", }
}

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Key")]
pub struct KeyView {
    pub id: Id,
    pub name: String,
    /// The key's first characters.
    pub prefix: String,
    pub holder: Ref,
    /// The role that it is capped to.
    pub role: Option<RoleRef>,
    pub state: KeyState,
    pub created_at: Time,
    pub expires_at: Option<Time>,
    pub last_used_at: Option<Time>,
}

impl KeyView {
    pub(crate) fn of(view: &View, key: &Key) -> Self {
        Self {
            id: key.id,
            name: key.name.to_string(),
            prefix: key.prefix.to_string(),
            holder: view.reference(key.holder_id),
            role: key.role.as_ref().map(|slug| RoleRef::named(view, slug)),
            state: key_state(view, key),
            created_at: key.created_at,
            expires_at: key.expires_at,
            last_used_at: view.directory.last_used(key.id),
        }
    }
}

fn key_state(view: &View, key: &Key) -> KeyState {
    if key.revoked_at.is_some() {
        KeyState::Revoked
    } else if !key.is_live(view.now) {
        KeyState::Expired
    } else if !view.subject(key.holder_id).is_active(view.now) {
        KeyState::Paused
    } else {
        KeyState::Active
    }
}

fn is_visible(view: &View, key: &Key) -> bool {
    let of_a_bot = view.tenant.bots.get(key.holder_id).is_some();
    key.org_id == view.tenant.id()
        && (view.is_admin()
            || view.acts_for(key.holder_id)
            || (of_a_bot && view.may(BuiltinPermission::BotManage, None)))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListKeys {
    /// Only the keys of this person or bot:NAME.
    pub who: Option<String>,
    /// Also revoked keys.
    #[serde(default)]
    pub revoked: bool,
    #[serde(flatten)]
    pub paging: Paging,
}

pub fn list(view: &View, input: ListKeys) -> Result<Page<KeyView>> {
    let holder = match non_blank(&input.who) {
        Some(who) => Some(view.find_subject(who)?.id),
        None => None,
    };
    let mut keyed = Vec::new();
    for key in view.directory.keys.iter() {
        if is_visible(view, key)
            && holder.is_none_or(|holder| holder == key.holder_id)
            && (input.revoked || key.revoked_at.is_none())
        {
            keyed.push((newest_first(key.created_at, key.id), key));
        }
    }
    input.paging.of(keyed, |key| KeyView::of(view, key))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct CreateKey {
    /// Yourself, or bot:NAME.
    pub who: String,
    /// What the key is for.
    pub name: String,
    /// Caps the key: it does only what both its holder and this role may.
    pub role: Option<String>,
    /// When it stops working.
    pub until: Option<DateOrTime>,
}

/// Records a key. The engine makes its secret, of which `prefix` is the start.
pub fn create(draft: &mut Draft, input: CreateKey, prefix: &str) -> Result<KeyView> {
    let view = draft.view()?;
    let holder = view.find_subject(&input.who)?;
    require_present(&view, &holder)?;
    let mut expires_at = future_end(&view, "until", input.until)?;
    let role = match &input.role {
        Some(slug) => Some(checked_cap(&view, slug)?),
        None => None,
    };
    if holder.bot.is_some()
        && let Some(end) = view.end_of_authority_over(&holder)
        && expires_at.is_none_or(|asked| end < asked)
    {
        draft.warn(format!(
            "Your own authority ends on {}, so this key ends then too.",
            view.readable(end)
        ));
        expires_at = Some(end);
    }
    let key = Key {
        id: draft.new_id(),
        org_id: view.tenant.id(),
        holder_id: holder.id,
        name: text::required("name", &input.name, 200)?,
        prefix: prefix.into(),
        role,
        created_at: view.now,
        expires_at,
        revoked_at: None,
    };
    draft.put(key.clone())?;
    Ok(KeyView::of(&view, &key))
}

/// The slug of a role that a key can be capped to.
fn checked_cap(view: &View, slug: &str) -> Result<Text> {
    let role = view.tenant.catalogue().find_role(slug)?;
    if role.is_admin() && !role.is_grantable() {
        return Err(Error::invalid(
            "role",
            "A key cannot be capped to owner or superadmin. Leave the cap out.",
        ));
    }
    Ok(role.role.slug.clone())
}

pub fn revoke(draft: &mut Draft, input: ById) -> Result<KeyView> {
    let view = draft.view()?;
    let mut key = match view.directory.keys.get(input.id) {
        Some(key) if is_visible(&view, key) => Key::clone(key),
        _ => return Err(Error::not_found("The key", input.id)),
    };
    key.revoked_at = key.revoked_at.or(Some(view.now));
    draft.put(key.clone())?;
    Ok(KeyView::of(&view, &key))
}
