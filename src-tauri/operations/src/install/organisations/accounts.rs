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
    install::organisations::edit::find_organisation,
    optional_text::shown,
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
        let mut organisations = Vec::new();
        for tenant in cx.directory.tenants_of(person.id) {
            let member = cx.directory.subject(tenant, person.id);
            if member.deleted_at().is_none() {
                organisations.push(Ref {
                    id: tenant.id().into(),
                    name: tenant.org.name.to_string(),
                });
            }
        }
        let status = match person.deleted_at {
            Some(_) => Status::Deleted,
            None => person.status,
        };
        Self {
            id: person.id,
            label: person.label().to_owned(),
            email: shown(&person.email),
            username: shown(&person.username),
            status,
            superadmin: person.superadmin,
            organisations,
            last_sign_in_at: cx.directory.last_used(person.id),
        }
    }
}

pub fn accounts(cx: &Context, input: Listing) -> Result<Page<AccountView>> {
    cx.require_superadmin("see all accounts")?;
    let mut keyed = Vec::new();
    for person in cx.directory.people() {
        let texts = [&person.name, &person.email, &person.username]
            .map(|text| text.as_deref().unwrap_or_default());
        if person.deleted_at.is_none() && text::matches(input.search.as_deref(), &texts) {
            keyed.push((by_name(person.label(), person.id), person));
        }
    }
    input.paging.of(keyed, |person| AccountView::of(cx, person))
}

/// The account that WHO names, in any organisation or by its external id in the current one.
pub fn named_account(cx: &Context, who: &str) -> Option<Id> {
    if let Some(person) = cx.directory.account(who) {
        return Some(person.id);
    }
    // Without a current organisation there are no external ids to try.
    let view = cx.view().ok()?;
    Some(view.identify(who)?.id)
}

fn find_account(cx: &Context, who: &str) -> Result<Person> {
    cx.require_superadmin("manage accounts across organisations")?;
    match cx.directory.account(who) {
        Some(person) if person.deleted_at.is_none() => Ok(Person::clone(person)),
        _ => Err(Error::not_found("The account", who)),
    }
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
    if let Some(suspended) = input.suspended {
        person.status = if suspended {
            Status::Suspended
        } else {
            Status::Active
        };
    }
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
    let org_id = find_organisation(&draft.cx, &input.organisation)?.id();
    let person = find_account(&draft.cx, &input.who)?;
    let proof = (Proof::Superadmin, provenance);
    admit(draft, org_id, person.id, Status::Active, proof)?;
    Ok(AccountView::of(&draft.cx_after(), &person))
}
