//! What people do with their own account and their public profile.

use rolebook_directory::{
    Actor, Code, Context, Directory, Draft, Error, Id, Result, Tenant, Text, Time, View,
    access::{BuiltinPermission, BuiltinRole},
    can_request,
    records::{Membership, Person, Profile, ProjectWord, Status},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Nothing,
    access::holdings::RoleRef,
    install::organisations::named_account,
    optional_text::{edit_text, non_blank, shown},
    oversight::{requests, reviews},
    people::{invitations::InvitationToMe, life_cycle, person},
};

const MAX_LINKS: usize = 8;
/// In characters of base64, which is 150 kB.
const MAX_AVATAR_LENGTH: usize = 200_000;

/// Who is calling, and what is open to them.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct Me {
    /// Null for the system.
    pub id: Option<Id>,
    pub label: String,
    pub email: Option<String>,
    pub username: Option<String>,
    pub name: Option<String>,
    pub phone: Option<String>,
    pub superadmin: bool,
    pub has_password: bool,
    pub two_factor: bool,
    /// The organisation requires two-factor sign-in of them; until it is set up, only their own account is open.
    pub owes_two_factor: bool,
    /// The one that this request is about, if any.
    pub organisation: Option<MyOrganisation>,
    pub organisations: Vec<MyOrganisation>,
    /// Rolebook's own permissions that they hold somewhere in `organisation`.
    pub permissions: Vec<String>,
    /// They may submit expense requests.
    pub can_request: bool,
    /// How many requests wait for their decision.
    pub requests_waiting: usize,
    /// How many open reviews name them as a reviewer.
    pub reviews_waiting: usize,
    /// Open invitations to other organisations.
    pub invitations: Vec<InvitationToMe>,
    pub revision: u64,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct MyOrganisation {
    pub id: Id,
    pub slug: String,
    pub name: String,
    pub project_word: ProjectWord,
    /// The IANA name of the zone in which bare dates are read.
    pub time_zone: String,
    pub suspended: bool,
    /// Their strongest role there.
    pub role: RoleRef,
}

impl MyOrganisation {
    fn of(cx: &Context, tenant: &Tenant) -> Self {
        let mut role = tenant.catalogue().built_in(BuiltinRole::Member);
        if let Some(id) = cx.actor.id() {
            let subject = cx.directory.subject(tenant, id);
            if let Some(strongest) = subject
                .unexpired(cx.now)
                .min_by_key(|holding| holding.role.rank())
            {
                role = strongest.role;
            }
        }
        let org = &tenant.org;
        Self {
            id: org.id.into(),
            slug: org.slug.to_string(),
            name: org.name.to_string(),
            project_word: org.project_word,
            time_zone: tenant.zone.name().to_owned(),
            suspended: org.suspended,
            role: RoleRef::of(role),
        }
    }

    /// A superadmin who signed in has every organisation.
    fn all(cx: &Context) -> Vec<Self> {
        let tenants = if cx.is_superadmin() && cx.actor.key.is_none() {
            cx.directory.tenants().collect()
        } else {
            cx.actor.organisations(cx.directory, cx.now)
        };
        tenants
            .into_iter()
            .map(|tenant| Self::of(cx, tenant))
            .collect()
    }
}

impl Me {
    fn add_account(&mut self, person: &Person) {
        self.email = shown(&person.email);
        self.username = shown(&person.username);
        self.name = shown(&person.name);
        self.phone = shown(&person.phone);
        self.has_password = person.password_set_at.is_some();
        self.two_factor = person.two_factor_since.is_some();
    }

    fn add_access(&mut self, view: &View) {
        for permission in BuiltinPermission::ALL.iter() {
            if view.may_somewhere(*permission) {
                self.permissions.push(permission.name().to_owned());
            }
        }
        self.can_request = view.me.is_some_and(|me| can_request(&me, view.now));
        self.requests_waiting = requests::waiting(view);
        self.reviews_waiting = reviews::waiting(view);
    }
}

/// Answers every caller: what does not apply to a bot, to the system, or outside an organisation is
/// left empty.
pub fn me(cx: &Context, _: Nothing) -> Result<Me> {
    let mut me = Me {
        id: cx.actor.id(),
        label: caller_label(cx).unwrap_or("System".to_owned()),
        superadmin: cx.is_superadmin(),
        owes_two_factor: cx.owes_two_factor(),
        organisations: MyOrganisation::all(cx),
        revision: cx.directory.revision,
        ..Me::default()
    };
    if let Ok(person) = cx.person() {
        me.add_account(person);
    }
    if let Ok(person) = cx.signed_in_person() {
        me.invitations = InvitationToMe::all(cx, person.id);
    }
    if let Some(org) = cx.org
        && let Some(tenant) = cx.directory.tenant(org)
    {
        me.organisation = Some(MyOrganisation::of(cx, tenant));
    }
    if let Ok(view) = cx.view() {
        me.add_access(&view);
    }
    Ok(me)
}

fn caller_label(cx: &Context) -> Option<String> {
    if let Ok(person) = cx.person() {
        return Some(person.label().to_owned());
    }
    // A bot has a name only within its organisation.
    let view = cx.view().ok()?;
    view.label(cx.actor.id()?)
}

/// Marks the draft as one that its actor makes to their own account, and gives that account.
pub fn own(draft: &mut Draft) -> Result<Person> {
    draft.act_on_own_account();
    draft.person(draft.cx.signed_in_person()?.id)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateMe {
    pub name: Option<String>,
    pub phone: Option<String>,
}

pub fn update(draft: &mut Draft, input: UpdateMe) -> Result<Nothing> {
    let mut person = own(draft)?;
    edit_text(&mut person.name, "name", input.name.as_deref(), 200)?;
    edit_text(&mut person.phone, "phone", input.phone.as_deref(), 64)?;
    draft.put(person)?;
    Ok(Nothing {})
}

pub fn change_email(draft: &mut Draft, email: &str) -> Result<()> {
    let person = own(draft)?;
    draft.put(Person {
        email: Some(text::email(email)?),
        ..person
    })
}

/// Records that two-factor was turned on or off, or moved to another authenticator. The engine
/// keeps the secret.
pub fn stamp_two_factor(draft: &mut Draft, on: bool) -> Result<()> {
    let person = own(draft)?;
    if !on && let Some(tenant) = draft.cx.requiring_two_factor_of(person.id).next() {
        return Err(Error::refused(format!(
            "{} requires two-factor sign-in of its admins. To change phones, set it up again \
             without turning it off.",
            tenant.org.name
        )));
    }
    let two_factor_since = if on {
        Some(draft.now().later_than(person.two_factor_since))
    } else {
        None
    };
    draft.put(Person {
        two_factor_since,
        ..person
    })
}

/// Deletes the actor's account in every organisation. Projects go to `successor` there, else to
/// each owner.
pub fn delete(draft: &mut Draft, successor: &Option<String>) -> Result<()> {
    let person = own(draft)?;
    let cx = draft.cx;
    let deleted_at = Some(draft.now());
    let named = match cx.view() {
        Ok(view) => life_cycle::find_successor(&view, successor)?,
        // Outside an organisation there is nobody to name.
        Err(_) => None,
    };
    let as_system = Context {
        actor: &Actor::SYSTEM,
        ..cx
    };
    for tenant in cx.directory.tenants_of(person.id) {
        let successor = match named {
            Some(named) if cx.org == Some(tenant.id()) => named,
            _ => tenant.org.owner_id,
        };
        let view = as_system.view_of(tenant.id())?;
        life_cycle::pass_on_projects(draft, &view, person.id, Some(successor))?;
        if let Some(membership) = tenant.membership(person.id)
            && membership.deleted_at.is_none()
        {
            draft.put(Membership {
                deleted_at,
                ends_at: None,
                successor_id: None,
                ..Membership::clone(membership)
            })?;
        }
    }
    draft.put(Person {
        deleted_at,
        ..person
    })
}

/// Gets someone back in from the machine that holds the database: active, undeleted, and without
/// two-factor.
pub fn recover(draft: &mut Draft, who: &str) -> Result<Id> {
    let Some(id) = named_account(&draft.cx, who) else {
        return Err(Error::not_found("The person", who));
    };
    let person = draft.person(id)?;
    if person.deleted_at.is_some() {
        return Err(Error::new(
            Code::Deleted,
            format!("{} was deleted. Restore them first.", person.label()),
        ));
    }
    draft.put(Person {
        status: Status::Active,
        two_factor_since: None,
        ..person
    })?;
    if let Ok(view) = draft.view()
        && view.tenant.membership(id).is_some()
    {
        life_cycle::set_status(draft, id, Status::Active)?;
    }
    person::stamp_password(draft, id)?;
    Ok(id)
}

/// Everything here is public once `published` is set.
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct ProfileForm {
    #[serde(default)]
    pub published: bool,
    pub public_name: Option<String>,
    pub location: Option<String>,
    pub bio: Option<String>,
    #[serde(default)]
    pub links: Vec<String>,
    /// A PNG or JPEG of up to 150 kB, as a `data:` URL.
    pub avatar: Option<String>,
}

impl ProfileForm {
    fn of(profile: &Profile) -> Self {
        Self {
            published: profile.published,
            public_name: shown(&profile.public_name),
            location: shown(&profile.location),
            bio: shown(&profile.bio),
            links: profile.links.iter().map(Text::to_string).collect(),
            avatar: shown(&profile.avatar),
        }
    }
}

pub fn profile(cx: &Context, _: Nothing) -> Result<ProfileForm> {
    match cx.directory.profiles.get(cx.person()?.id) {
        Some(profile) => Ok(ProfileForm::of(profile)),
        None => Ok(ProfileForm::default()),
    }
}

fn checked_avatar(avatar: &str) -> Result<Text> {
    // Each ends in the base64 of its format's signature, so the declared type is the real one.
    const PREFIXES: [&str; 2] = [
        "data:image/png;base64,iVBORw0KGg",
        "data:image/jpeg;base64,/9j/",
    ];
    for prefix in PREFIXES {
        if let Some(data) = avatar.strip_prefix(prefix)
            && data.len() <= MAX_AVATAR_LENGTH
            && data.bytes().all(is_base64)
        {
            return Ok(avatar.into());
        }
    }
    Err(Error::invalid(
        "avatar",
        "The picture must be a PNG or JPEG of 150 kB at most.",
    ))
}

fn is_base64(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"+/=".contains(&byte)
}

/// Their username, unless it is an e-mail address.
fn public_handle(person: &Person) -> Option<&str> {
    person
        .username
        .as_deref()
        .filter(|username| !username.contains('@'))
}

fn optional_text(field: &str, value: &Option<String>, max: usize) -> Result<Option<Text>> {
    text::optional(field, value.as_deref().unwrap_or_default(), max)
}

pub fn save_profile(draft: &mut Draft, input: ProfileForm) -> Result<ProfileForm> {
    let person = own(draft)?;
    if input.published && public_handle(&person).is_none() {
        return Err(Error::invalid(
            "published",
            "A public profile needs a username that is not an e-mail address. Ask an admin to set \
             one.",
        ));
    }
    let links: Vec<_> = input
        .links
        .iter()
        .filter(|link| !link.trim().is_empty())
        .collect();
    if links.len() > MAX_LINKS {
        return Err(Error::invalid(
            "links",
            format!("A profile can have {MAX_LINKS} links at most."),
        ));
    }

    let profile = Profile {
        person_id: person.id,
        published: input.published,
        public_name: optional_text("public_name", &input.public_name, 200)?,
        location: optional_text("location", &input.location, 200)?,
        bio: optional_text("bio", &input.bio, 2000)?,
        links: links
            .into_iter()
            .map(|link| text::web_address("links", link))
            .collect::<Result<_>>()?,
        avatar: non_blank(&input.avatar).map(checked_avatar).transpose()?,
    };
    draft.put(profile.clone())?;
    Ok(ProfileForm::of(&profile))
}

/// All that the public may know of a person.
#[derive(Debug, Serialize, JsonSchema)]
pub struct PublicProfile {
    pub handle: String,
    /// The public name, else @handle.
    pub name: String,
    pub location: Option<String>,
    pub bio: Option<String>,
    pub links: Vec<String>,
    pub avatar: Option<String>,
}

/// Only a username finds a profile: an address that did would confirm that it has an account.
pub fn public_profile(directory: &Directory, handle: &str, now: Time) -> Option<PublicProfile> {
    let person = directory.with_login(handle)?;
    let username = public_handle(person)?;
    if text::fold(username) != text::fold(handle) {
        return None;
    }
    let profile = directory.profiles.get(person.id)?;
    let active = directory
        .tenants_of(person.id)
        .any(|tenant| directory.subject(tenant, person.id).is_active(now));
    if !profile.published || !active {
        return None;
    }
    let form = ProfileForm::of(profile);
    Some(PublicProfile {
        handle: username.to_owned(),
        name: form.public_name.unwrap_or_else(|| format!("@{username}")),
        location: form.location,
        bio: form.bio,
        links: form.links,
        avatar: form.avatar,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const PNG: &str = "data:image/png;base64,iVBORw0KGg";

    #[test]
    fn an_avatar_is_a_png_or_a_jpeg_in_base64() {
        assert!(checked_avatar(&format!("{PNG}oA+/==")).is_ok());
        assert!(checked_avatar("data:image/jpeg;base64,/9j/4AAQ").is_ok());
        assert!(checked_avatar("data:image/png;base64,/9j/4AAQ").is_err());
        assert!(checked_avatar(&format!("{PNG}not base64")).is_err());
    }

    #[test]
    fn an_avatar_has_a_size_limit() {
        let largest = format!("{PNG}{}", "A".repeat(MAX_AVATAR_LENGTH));
        assert!(checked_avatar(&largest).is_ok());
        assert!(checked_avatar(&format!("{largest}A")).is_err());
    }
}
