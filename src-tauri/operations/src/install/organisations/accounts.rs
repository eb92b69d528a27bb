//! The accounts of the whole install, as a superadmin manages them.

use rolebook_directory::{
    Context, Draft, Error, Id, Ref, Result, Time,
    records::{Person, Status},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Listing, Page,
    common::shown,
    install::organisations::edit::find,
    page::by_name,
    people::joining::{Proof, Provenance, admit},
};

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

/// The account that WHO names, in any organisation or by its external id in the current one.
pub fn named_account(cx: &Context, who: &str) -> Option<Id> {
    cx.directory
        .account(who)
        .map(|person| person.id)
        .or_else(|| Some(cx.view().ok()?.identify(who)?.id))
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
