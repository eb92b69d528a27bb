//! Organisations, their owners, and the accounts of the whole install.

use rolebook_directory::{
    Context, Draft, Error, Id, Ref, Result, Tenant, Time, View,
    access::{ACCOUNT_ADMIN, BuiltinPermission},
    records::{HolderKind, Kind, Offer, Organisation, Person, ProjectWord, Quotas, Source, Status},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Listing, Nothing, Page, Who,
    access::grants,
    common::{non_blank, shown},
    page::by_name,
    people::{
        joining::{Proof, Provenance, admit},
        person::{PersonEdit, newcomer},
    },
};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Organisation")]
pub struct OrganisationView {
    pub id: Id,
    pub slug: String,
    pub name: String,
    pub owner: Ref,
    pub project_word: ProjectWord,
    pub admins_need_two_factor: bool,
    pub suspended: bool,
    pub quotas: Quotas,
    /// What counts against each quota.
    pub usage: Quotas,
    pub created_at: Time,
    pub version: u64,
}

impl OrganisationView {
    fn of(cx: &Context, tenant: &Tenant) -> Self {
        let org = &tenant.org;
        let used = |kind| Some(cx.directory.usage(org.id, kind, cx.now));
        let owner = cx
            .directory
            .person(org.owner_id)
            .map(|owner| owner.label().to_owned());
        Self {
            id: org.id,
            slug: org.slug.to_string(),
            name: org.name.to_string(),
            owner: Ref {
                id: org.owner_id,
                name: owner.unwrap_or_default(),
            },
            project_word: org.project_word,
            admins_need_two_factor: org.admins_need_two_factor,
            suspended: org.suspended,
            quotas: org.quotas,
            usage: Quotas {
                people: used(Kind::Membership),
                projects: used(Kind::Project),
                keys: used(Kind::Key),
            },
            created_at: org.created_at,
            version: org.version,
        }
    }

    fn after(draft: &Draft, org: Id) -> Result<Self> {
        let tenant = draft
            .directory()
            .tenant(org)
            .ok_or_else(|| Error::not_found("The organisation", org))?;
        Ok(Self::of(&draft.cx_after(), tenant))
    }
}

pub fn show(view: &View, _: Nothing) -> Result<OrganisationView> {
    view.require(BuiltinPermission::SettingsManage)?;
    Ok(OrganisationView::of(&view.cx, view.tenant))
}

pub fn list(cx: &Context, input: Listing) -> Result<Page<OrganisationView>> {
    cx.require_superadmin("see all organisations")?;
    let wanted = cx
        .directory
        .tenants()
        .filter(|t| text::matches(input.search.as_deref(), &[&t.org.name, &t.org.slug]));
    input.paging.of(
        wanted.map(|t| (by_name(&t.org.name, t.id()), t)).collect(),
        |tenant| OrganisationView::of(cx, tenant),
    )
}

enum Founder<'a> {
    New(&'a PersonEdit),
    Existing(Id, &'a Provenance),
}

/// Makes an organisation with its owner's membership. Gives the ids of the organisation and its
/// owner.
fn found(draft: &mut Draft, slug: &str, name: &str, founder: Founder) -> Result<(Id, Id)> {
    let (slug, name) = (
        text::slug("slug", slug)?,
        text::required("name", name, 200)?,
    );
    let org = Organisation {
        id: draft.new_id(),
        slug,
        name,
        created_at: draft.now(),
        ..Organisation::default()
    };
    let org_id = org.id;
    match founder {
        Founder::New(edit) => {
            let (person, membership) = newcomer(draft, org_id, edit, Status::Active)?;
            let owner_id = person.id;
            draft.put(person)?;
            draft.put(Organisation { owner_id, ..org })?;
            draft.put(membership)?;
            Ok((org_id, owner_id))
        }
        Founder::Existing(owner_id, provenance) => {
            draft.put(Organisation { owner_id, ..org })?;
            admit(
                draft,
                org_id,
                owner_id,
                Status::Active,
                (Proof::Superadmin, provenance),
            )?;
            Ok((org_id, owner_id))
        }
    }
}

/// The first organisation of an empty directory. Its owner is the first superadmin.
pub fn initialise(
    draft: &mut Draft,
    name: &str,
    owner: &PersonEdit,
) -> Result<(OrganisationView, Id)> {
    if draft.cx.directory.tenants().len() > 0 {
        return Err(Error::conflict("This directory is set up already."));
    }
    let name = text::required("organisation", name, 200)?;
    let slug: String = text::words(&text::search_key(&name), "-")
        .chars()
        .take(64)
        .collect();
    let (org, person) = found(
        draft,
        if slug.is_empty() { "main" } else { &slug },
        &name,
        Founder::New(owner),
    )?;
    draft.put(Person {
        superadmin: true,
        ..draft.person(person)?
    })?;
    Ok((OrganisationView::after(draft, org)?, person))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct CreateOrganisation {
    pub slug: String,
    /// An account, or the e-mail address of a new one, which then needs an invitation.
    pub owner: String,
    pub name: Option<String>,
    pub quotas: Option<Quotas>,
}

/// The account that WHO names, in any organisation or by its external id in the current one.
pub fn named_account(cx: &Context, who: &str) -> Option<Id> {
    cx.directory
        .account(who)
        .map(|person| person.id)
        .or_else(|| Some(cx.view().ok()?.identify(who)?.id))
}

/// `provenance` is that of the owner's account, if it exists.
pub fn create(
    draft: &mut Draft,
    input: CreateOrganisation,
    provenance: &Provenance,
) -> Result<OrganisationView> {
    draft.cx.require_superadmin("create organisations")?;
    let existing = named_account(&draft.cx, &input.owner);
    if existing.is_none() {
        text::email(&input.owner)
            .map_err(|_| Error::not_found("The person", &input.owner).at("owner"))?;
        draft.warn(format!(
            "{} had no account, so one was made. Invite them, so that they can set a password.",
            input.owner
        ));
    }
    let owner = PersonEdit {
        email: Some(input.owner.clone()),
        ..PersonEdit::default()
    };
    let founder = existing.map_or(Founder::New(&owner), |id| Founder::Existing(id, provenance));
    let (org, _) = found(
        draft,
        &input.slug,
        non_blank(&input.name).unwrap_or(&input.slug),
        founder,
    )?;
    limit(draft, org, None, input.quotas)
}

fn limit(
    draft: &mut Draft,
    org: Id,
    suspended: Option<bool>,
    quotas: Option<Quotas>,
) -> Result<OrganisationView> {
    if let Some(old) = draft
        .directory()
        .tenant(org)
        .map(|tenant| Organisation::clone(&tenant.org))
    {
        draft.put(Organisation {
            suspended: suspended.unwrap_or(old.suspended),
            quotas: quotas.unwrap_or(old.quotas),
            ..old
        })?;
    }
    OrganisationView::after(draft, org)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedOrganisation {
    /// The organisation's slug or id.
    pub organisation: String,
}

fn find(cx: &Context, organisation: &str) -> Result<Id> {
    cx.require_superadmin("manage organisations")?;
    cx.directory
        .find_tenant(organisation)
        .map(Tenant::id)
        .ok_or_else(|| Error::not_found("The organisation", organisation))
}

pub fn suspend(draft: &mut Draft, input: NamedOrganisation) -> Result<OrganisationView> {
    limit(
        draft,
        find(&draft.cx, &input.organisation)?,
        Some(true),
        None,
    )
}

pub fn activate(draft: &mut Draft, input: NamedOrganisation) -> Result<OrganisationView> {
    limit(
        draft,
        find(&draft.cx, &input.organisation)?,
        Some(false),
        None,
    )
}

/// A quota that is left out is lifted.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct SetQuotas {
    pub organisation: String,
    pub people: Option<usize>,
    pub projects: Option<usize>,
    pub keys: Option<usize>,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn set_quotas(draft: &mut Draft, input: SetQuotas) -> Result<OrganisationView> {
    let SetQuotas {
        organisation,
        people,
        projects,
        keys,
        version,
    } = input;
    let org = find(&draft.cx, &organisation)?;
    if let Some(tenant) = draft.cx.directory.tenant(org) {
        Draft::expect_version(version, tenant.org.version, || {
            OrganisationView::of(&draft.cx, tenant)
        })?;
    }
    limit(
        draft,
        org,
        None,
        Some(Quotas {
            people,
            projects,
            keys,
        }),
    )
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateOrganisation {
    pub name: Option<String>,
    /// What the screens call a project.
    pub project_word: Option<ProjectWord>,
    /// Admins can do nothing until they have set up two-factor sign-in.
    pub admins_need_two_factor: Option<bool>,
    /// The version that was read; the edit is refused if there is a newer one.
    pub version: Option<u64>,
}

pub fn update(draft: &mut Draft, input: UpdateOrganisation) -> Result<OrganisationView> {
    let view = draft.view()?;
    view.require(BuiltinPermission::SettingsManage)?;
    let mut org = Organisation::clone(&view.tenant.org);
    Draft::expect_version(input.version, org.version, || {
        OrganisationView::of(&view.cx, view.tenant)
    })?;
    if let Some(name) = &input.name {
        org.name = text::required("name", name, 200)?;
    }
    org.project_word = input.project_word.unwrap_or(org.project_word);
    org.admins_need_two_factor = input
        .admins_need_two_factor
        .unwrap_or(org.admins_need_two_factor);
    draft.put(org)?;
    OrganisationView::after(draft, view.tenant.id())
}

/// The former owner stays on as an account admin.
pub(crate) fn hand_over(draft: &mut Draft, to: Id) -> Result<()> {
    let view = draft.view()?;
    view.require(BuiltinPermission::SettingsManage)?;
    let from = view.tenant.org.owner_id;
    if view.subject(to).status(view.now) != Status::Active {
        return Err(Error::refused("The new owner must be active.").at("who"));
    }
    if from != to {
        draft.edit(view.tenant.org.as_ref(), |org| org.owner_id = to)?;
        let offer = Offer {
            role: ACCOUNT_ADMIN.into(),
            project_id: None,
            ends_at: None,
        };
        grants::give(
            draft,
            (HolderKind::Person, from),
            &offer,
            Some("Former owner"),
            Source::Manual,
        )?;
    }
    Ok(())
}

pub fn transfer(draft: &mut Draft, input: Who) -> Result<OrganisationView> {
    let view = draft.view()?;
    hand_over(draft, view.find_person(&input.who)?.id)?;
    OrganisationView::after(draft, view.tenant.id())
}

/// An account, whatever its organisations.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Account")]
pub struct AccountView {
    pub id: Id,
    pub label: String,
    pub email: Option<String>,
    pub username: Option<String>,
    pub status: Status,
    pub superadmin: bool,
    pub organisations: Vec<Ref>,
    pub last_sign_in_at: Option<Time>,
}

impl AccountView {
    fn of(cx: &Context, person: &Person) -> Self {
        let joined = cx.directory.tenants_of(person.id).filter(|tenant| {
            cx.directory
                .subject(tenant, person.id)
                .deleted_at()
                .is_none()
        });
        Self {
            id: person.id,
            label: person.label().to_owned(),
            email: shown(&person.email),
            username: shown(&person.username),
            status: person.deleted_at.map_or(person.status, |_| Status::Deleted),
            superadmin: person.superadmin,
            organisations: joined
                .map(|tenant| Ref {
                    id: tenant.id(),
                    name: tenant.org.name.to_string(),
                })
                .collect(),
            last_sign_in_at: cx.directory.last_used(person.id),
        }
    }
}

pub fn accounts(cx: &Context, input: Listing) -> Result<Page<AccountView>> {
    cx.require_superadmin("see all accounts")?;
    let wanted = cx.directory.people().filter(|person| {
        let texts = [&person.name, &person.email, &person.username]
            .map(|text| text.as_deref().unwrap_or_default());
        person.deleted_at.is_none() && text::matches(input.search.as_deref(), &texts)
    });
    input.paging.of(
        wanted
            .map(|person| (by_name(person.label(), person.id), person))
            .collect(),
        |person| AccountView::of(cx, person),
    )
}

fn find_account(cx: &Context, who: &str) -> Result<Person> {
    cx.require_superadmin("manage accounts across organisations")?;
    let person = cx
        .directory
        .account(who)
        .filter(|person| person.deleted_at.is_none());
    person
        .map(|person| Person::clone(person))
        .ok_or_else(|| Error::not_found("The account", who))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateAccount {
    pub who: String,
    /// Blocks, or lets in again, in every organisation at once.
    pub suspended: Option<bool>,
    pub superadmin: Option<bool>,
}

pub fn update_account(draft: &mut Draft, input: UpdateAccount) -> Result<AccountView> {
    let mut person = find_account(&draft.cx, &input.who)?;
    person.status = input.suspended.map_or(person.status, |suspended| {
        if suspended {
            Status::Suspended
        } else {
            Status::Active
        }
    });
    person.superadmin = input.superadmin.unwrap_or(person.superadmin);
    draft.put(person.clone())?;
    Ok(AccountView::of(&draft.cx_after(), &person))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct JoinOrganisation {
    pub who: String,
    pub organisation: String,
}

/// A superadmin's way round an invitation.
pub fn join(
    draft: &mut Draft,
    input: JoinOrganisation,
    provenance: &Provenance,
) -> Result<AccountView> {
    let (org_id, person) = (
        find(&draft.cx, &input.organisation)?,
        find_account(&draft.cx, &input.who)?,
    );
    admit(
        draft,
        org_id,
        person.id,
        Status::Active,
        (Proof::Superadmin, provenance),
    )?;
    Ok(AccountView::of(&draft.cx_after(), &person))
}
