//! Changing an organisation: its settings, its owner, and a superadmin's limits on it.

use rolebook_directory::{
    Context, Draft, Error, Id, Result, Tenant, Zone,
    access::{BuiltinPermission, BuiltinRole},
    records::{GrantSource, HolderKind, Offer, Organisation, ProjectWord, Quotas, Status},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::{Who, access::grants, install::organisations::view::OrganisationView};

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NamedOrganisation {
    /// The organisation's slug or id.
    pub organisation: String,
}

pub(super) fn find_organisation<'a>(cx: &Context<'a>, organisation: &str) -> Result<&'a Tenant> {
    cx.require_superadmin("manage organisations")?;
    cx.directory
        .find_tenant(organisation)
        .ok_or_else(|| Error::not_found("The organisation", organisation))
}

fn set_suspended(
    draft: &mut Draft,
    organisation: &str,
    suspended: bool,
) -> Result<OrganisationView> {
    let tenant = find_organisation(&draft.cx, organisation)?;
    draft.edit(tenant.org.as_ref(), |org| org.suspended = suspended)?;
    OrganisationView::after(draft, tenant.id())
}

pub fn suspend(draft: &mut Draft, input: NamedOrganisation) -> Result<OrganisationView> {
    set_suspended(draft, &input.organisation, true)
}

pub fn activate(draft: &mut Draft, input: NamedOrganisation) -> Result<OrganisationView> {
    set_suspended(draft, &input.organisation, false)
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
    let tenant = find_organisation(&draft.cx, &input.organisation)?;
    Draft::expect_version(input.version, tenant.org.version, || {
        OrganisationView::of(&draft.cx, tenant)
    })?;
    let quotas = Quotas {
        people: input.people,
        projects: input.projects,
        keys: input.keys,
    };
    draft.edit(tenant.org.as_ref(), |org| org.quotas = quotas)?;
    OrganisationView::after(draft, tenant.id())
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct UpdateOrganisation {
    pub name: Option<String>,
    /// What the screens call a project.
    pub project_word: Option<ProjectWord>,
    /// Admins can do nothing until they have set up two-factor sign-in.
    pub admins_need_two_factor: Option<bool>,
    /// An IANA name, such as Europe/Oslo. Bare dates are read in it, and history is told in it.
    pub time_zone: Option<String>,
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
    if let Some(name) = &input.time_zone {
        org.time_zone = Zone::named(name)?.stored();
    }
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
            role: BuiltinRole::AccountAdmin.slug().into(),
            project_id: None,
            ends_at: None,
        };
        grants::give(
            draft,
            (HolderKind::Person, from),
            &offer,
            Some("Former owner"),
            GrantSource::Manual,
        )?;
    }
    Ok(())
}

pub fn transfer(draft: &mut Draft, input: Who) -> Result<OrganisationView> {
    let view = draft.view()?;
    hand_over(draft, view.find_person(&input.who)?.id)?;
    OrganisationView::after(draft, view.tenant.id())
}
