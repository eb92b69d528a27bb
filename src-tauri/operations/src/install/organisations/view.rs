//! Listing and showing organisations.

use rolebook_directory::{
    Context, Draft, Error, Id, OrgId, Ref, Result, Tenant, Time, View,
    access::BuiltinPermission,
    records::{Kind, ProjectWord, Quotas},
    text,
};
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Listing, Nothing, Page, page::by_name};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Organisation")]
pub struct OrganisationView {
    pub id: Id,
    pub slug: String,
    pub name: String,
    pub owner: Ref,
    pub project_word: ProjectWord,
    pub admins_need_two_factor: bool,
    /// An IANA name.
    pub time_zone: String,
    pub suspended: bool,
    pub quotas: Quotas,
    /// What counts against each quota.
    pub usage: Quotas,
    pub created_at: Time,
    pub version: u64,
}

impl OrganisationView {
    pub(super) fn of(cx: &Context, tenant: &Tenant) -> Self {
        let org = &tenant.org;
        let owner_name = match cx.directory.person(org.owner_id) {
            Some(owner) => owner.label().to_owned(),
            None => String::new(),
        };
        Self {
            id: org.id.into(),
            slug: org.slug.to_string(),
            name: org.name.to_string(),
            owner: Ref {
                id: org.owner_id,
                name: owner_name,
            },
            project_word: org.project_word,
            admins_need_two_factor: org.admins_need_two_factor,
            time_zone: tenant.zone.name().to_owned(),
            suspended: org.suspended,
            quotas: org.quotas,
            usage: Quotas {
                people: Some(cx.directory.usage(org.id, Kind::Membership, cx.now)),
                projects: Some(cx.directory.usage(org.id, Kind::Project, cx.now)),
                keys: Some(cx.directory.usage(org.id, Kind::Key, cx.now)),
            },
            created_at: org.created_at,
            version: org.version,
        }
    }

    pub(super) fn after(draft: &Draft, org: OrgId) -> Result<Self> {
        let Some(tenant) = draft.directory().tenant(org) else {
            return Err(Error::not_found("The organisation", org));
        };
        Ok(Self::of(&draft.cx_after(), tenant))
    }
}

pub fn show(view: &View, _: Nothing) -> Result<OrganisationView> {
    view.require(BuiltinPermission::SettingsManage)?;
    Ok(OrganisationView::of(&view.cx, view.tenant))
}

pub fn list(cx: &Context, input: Listing) -> Result<Page<OrganisationView>> {
    cx.require_superadmin("see all organisations")?;
    let mut keyed = Vec::new();
    for tenant in cx.directory.tenants() {
        let org = &tenant.org;
        if text::matches(input.search.as_deref(), &[&org.name, &org.slug]) {
            keyed.push((by_name(&org.name, tenant.id()), tenant));
        }
    }
    input
        .paging
        .of(keyed, |tenant| OrganisationView::of(cx, tenant))
}
