//! What people do with their own account.

use rolebook_directory::{
    Code, Context, Directory, Draft, Error, Id, Result, Time, View,
    access::{BuiltinPermission, MEMBER},
    records::{Membership, Person, Profile, ProjectWord, Status},
    roster::rank,
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Nothing,
    access::holdings::RoleRef,
    common::{edit_text, shown},
    people::{invitations::InvitationToMe, life_cycle, person},
};

const MAX_LINKS: usize = 8;
const LARGEST_AVATAR: usize = 200_000;

/// Who is calling, and what is open to them.
#[derive(Debug, Serialize, JsonSchema)]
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
    /// The organisation requires two-factor sign-in of them; until it is set up, only their own
    /// account is open.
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
    pub suspended: bool,
    /// Their strongest role there.
    pub role: RoleRef,
}

pub fn me(cx: &Context, _: Nothing) -> Result<Me> {
    let (person, view) = (cx.person().ok(), cx.view().ok());
    let describe = |tenant: &rolebook_directory::Tenant| {
        let held = cx.actor.id().and_then(|id| {
            cx.directory
                .subject(tenant, id)
                .unexpired(cx.now)
                .min_by_key(rank)
        });
        let org = &tenant.org;
        let role =
            RoleRef::of(held.map_or(tenant.catalogue().built_in(MEMBER), |holding| holding.role));
        MyOrganisation {
            id: org.id,
            slug: org.slug.to_string(),
            name: org.name.to_string(),
            project_word: org.project_word,
            suspended: org.suspended,
            role,
        }
    };
    let all = cx.is_superadmin() && cx.actor.key.is_none();
    let organisations = if all {
        cx.directory.tenants().collect()
    } else {
        cx.actor.organisations(cx.directory, cx.now)
    };
    let of_view = |count: fn(&View) -> usize| view.as_ref().map_or(0, count);
    let held = BuiltinPermission::ALL
        .iter()
        .filter(|own| view.as_ref().is_some_and(|view| view.may_somewhere(**own)));
    let bot = || {
        view.as_ref()
            .zip(cx.actor.id())
            .and_then(|(view, id)| view.label(id))
    };
    Ok(Me {
        id: cx.actor.id(),
        label: person
            .map(|person| person.label().to_owned())
            .or_else(bot)
            .unwrap_or_else(|| "System".to_owned()),
        email: person.and_then(|person| shown(&person.email)),
        username: person.and_then(|person| shown(&person.username)),
        name: person.and_then(|person| shown(&person.name)),
        phone: person.and_then(|person| shown(&person.phone)),
        superadmin: cx.is_superadmin(),
        has_password: person.is_some_and(|person| person.password_set_at.is_some()),
        two_factor: person.is_some_and(|person| person.two_factor_since.is_some()),
        owes_two_factor: cx.owes_two_factor(),
        organisation: cx
            .org
            .and_then(|org| cx.directory.tenant(org))
            .map(describe),
        organisations: organisations.into_iter().map(describe).collect(),
        permissions: held.map(|own| own.name().to_owned()).collect(),
        can_request: view
            .as_ref()
            .and_then(|view| view.me)
            .is_some_and(|me| rolebook_directory::can_request(&me, cx.now)),
        requests_waiting: of_view(crate::oversight::requests::waiting),
        reviews_waiting: of_view(crate::oversight::reviews::waiting),
        invitations: cx
            .signed_in_person()
            .map(|person| InvitationToMe::all(cx, person.id))
            .unwrap_or_default(),
        revision: cx.directory.revision,
    })
}

/// Marks the draft as one that its actor makes to their own account, and gives that account.
pub fn own(draft: &mut Draft) -> Result<Person> {
    draft.own_account = true;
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
    draft.put(person).map(|()| Nothing {})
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
    let two_factor_since = on.then(|| draft.now().later_than(person.two_factor_since));
    draft.put(Person {
        two_factor_since,
        ..person
    })
}

/// Deletes the actor's account in every organisation. Projects go to `successor` there, else to
/// each owner.
pub fn delete(draft: &mut Draft, successor: &Option<String>) -> Result<()> {
    let person = own(draft)?;
    let (cx, deleted_at) = (draft.cx, Some(draft.now()));
    let named = cx
        .view()
        .ok()
        .map(|view| life_cycle::find_successor(&view, successor))
        .transpose()?
        .flatten();
    for tenant in cx.directory.tenants_of(person.id) {
        let heir = named
            .filter(|_| cx.org == Some(tenant.id()))
            .unwrap_or(tenant.org.owner_id);
        let view = Context {
            actor: &rolebook_directory::Actor::SYSTEM,
            ..cx
        }
        .view_of(tenant.id())?;
        life_cycle::pass_on_projects(draft, &view, person.id, Some(heir))?;
        if let Some(membership) = tenant
            .membership(person.id)
            .filter(|membership| membership.deleted_at.is_none())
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
    let id = crate::install::organisations::named_account(&draft.cx, who)
        .ok_or_else(|| Error::not_found("The person", who))?;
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
            links: profile.links.iter().map(|link| link.to_string()).collect(),
            avatar: shown(&profile.avatar),
        }
    }
}

pub fn profile(cx: &Context, _: Nothing) -> Result<ProfileForm> {
    Ok(cx
        .directory
        .profiles
        .get(cx.person()?.id)
        .map(|profile| ProfileForm::of(profile))
        .unwrap_or_default())
}

fn checked_avatar(avatar: &str) -> Result<rolebook_directory::Text> {
    // The start of each format's base64 is that of its signature, so the declared type is the real
    // one.
    let data = [
        "data:image/png;base64,iVBORw0KGg",
        "data:image/jpeg;base64,/9j/",
    ]
    .iter()
    .find_map(|start| avatar.strip_prefix(start));
    match data.filter(|data| {
        data.bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(&byte))
    }) {
        Some(data) if data.len() <= LARGEST_AVATAR => Ok(avatar.into()),
        _ => Err(Error::invalid(
            "avatar",
            "The picture must be a PNG or JPEG of 150 kB at most.",
        )),
    }
}

pub fn save_profile(draft: &mut Draft, input: ProfileForm) -> Result<ProfileForm> {
    let person = own(draft)?;
    if input.published
        && person
            .username
            .as_ref()
            .is_none_or(|handle| handle.contains('@'))
    {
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
    let optional = |field, value: &Option<String>, max| {
        text::optional(field, value.as_deref().unwrap_or_default(), max)
    };
    let profile = Profile {
        person_id: person.id,
        published: input.published,
        public_name: optional("public_name", &input.public_name, 200)?,
        location: optional("location", &input.location, 200)?,
        bio: optional("bio", &input.bio, 2000)?,
        links: links
            .into_iter()
            .map(|link| text::web_address("links", link))
            .collect::<Result<_>>()?,
        avatar: crate::common::non_blank(&input.avatar)
            .map(checked_avatar)
            .transpose()?,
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
    let username = person
        .username
        .as_ref()
        .filter(|name| !name.contains('@') && text::fold(name) == text::fold(handle))?;
    let active = directory
        .tenants_of(person.id)
        .any(|tenant| directory.subject(tenant, person.id).is_active(now));
    let form = ProfileForm::of(
        directory
            .profiles
            .get(person.id)
            .filter(|profile| profile.published && active)?,
    );
    let name = form.public_name.unwrap_or_else(|| format!("@{username}"));
    Some(PublicProfile {
        handle: username.to_string(),
        name,
        location: form.location,
        bio: form.bio,
        links: form.links,
        avatar: form.avatar,
    })
}
