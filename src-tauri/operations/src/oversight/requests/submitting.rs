//! Submitting a request for access, or an expense request.

use rolebook_directory::{
    DateOrTime, Draft, Error, ProjectId, Result, Time, View,
    access::{BuiltinPermission, Subject},
    can_request,
    guards::require_grantable,
    records::{Request, RequestKind, RequestState, Status},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use super::reading::{RequestView, save};
use crate::{access::grants::future_end, optional_text::non_blank};

/// A pending request by `on_behalf_of`, else by the actor.
fn open(
    draft: &mut Draft,
    kind: RequestKind,
    on_behalf_of: &Option<String>,
    project: &Option<String>,
) -> Result<Request> {
    let view = draft.view()?;
    let project_id = match non_blank(project) {
        Some(name) => Some(find_project(&view, name)?),
        None => None,
    };
    let requester = match non_blank(on_behalf_of) {
        Some(who) => find_requester(&view, who, project_id)?,
        None => view.subject(view.cx.person()?.id),
    };
    if requester.status(view.now) != Status::Active {
        return Err(Error::refused("Only an active member can make a request."));
    }
    let submitted_by = view.cx.actor.id().filter(|id| *id != requester.id);
    Ok(Request {
        id: draft.new_id(),
        org_id: view.tenant.id(),
        kind,
        requester_id: requester.id,
        submitted_by,
        project_id,
        created_at: view.now,
        ..Request::default()
    })
}

/// People ask for what they cannot reach yet, so a project's exact slug or name is enough.
fn find_project(view: &View, name: &str) -> Result<ProjectId> {
    let projects = &view.tenant.projects;
    let found = projects.find(name).or_else(|| {
        projects
            .iter()
            .filter(|project| text::fold(&project.name) == text::fold(name))
            .min_by_key(|project| project.id)
    });
    match found {
        Some(project) if !project.archived => Ok(project.id),
        _ => {
            let what = format!("The {}", view.tenant.project_word());
            Err(Error::not_found(&what, name).at("project"))
        }
    }
}

/// The actor, or someone for whom the actor may submit requests on this project.
fn find_requester<'a>(
    view: &View<'a>,
    who: &str,
    project: Option<ProjectId>,
) -> Result<Subject<'a>> {
    let found = view.find_through(who, |person| {
        view.allows(BuiltinPermission::RequestSubmit, project, person)
            .or_else(|| view.is_me(person.id).then(Vec::new))
    });
    match found {
        Ok(requester) => Ok(requester),
        Err(missing) => {
            view.require(BuiltinPermission::RequestSubmit)?;
            Err(missing.at("on_behalf_of"))
        }
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct RequestAccess {
    pub role: String,
    /// The project's slug or whole name. Left out: the whole organisation.
    pub project: Option<String>,
    pub until: Option<DateOrTime>,
    /// Why it is needed.
    pub reason: String,
    pub on_behalf_of: Option<String>,
}

pub fn request_access(draft: &mut Draft, input: RequestAccess) -> Result<RequestView> {
    let view = draft.view()?;
    let mut request = open(
        draft,
        RequestKind::Access,
        &input.on_behalf_of,
        &input.project,
    )?;
    let catalogue = view.tenant.catalogue();
    let role = catalogue.find_role(&input.role)?;
    require_grantable(catalogue, role.slug(), request.project_id)?;
    request.ends_at = future_end(&view, "until", input.until)?;
    request.role = Some(role.role.slug.clone());
    if is_held_already(&view, &request) {
        return Err(Error::conflict("This role is held there already.").at("role"));
    }
    if is_pending_already(&view, &request) {
        return Err(
            Error::conflict("The same request is waiting for a decision already.").at("role"),
        );
    }
    request.reason = Some(text::required("reason", &input.reason, 1000)?);
    save(draft, request)
}

/// Whether the requester holds the role in that scope for as long as they ask.
fn is_held_already(view: &View, request: &Request) -> bool {
    let until = request.ends_at.unwrap_or(Time::FOREVER);
    let mut holdings = view.subject(request.requester_id).unexpired(view.now);
    holdings.any(|holding| {
        Some(holding.role.slug()) == request.role.as_deref()
            && holding.project == request.project_id
            && holding.ends_at() >= until
    })
}

fn is_pending_already(view: &View, request: &Request) -> bool {
    view.tenant.requests.iter().any(|other| {
        other.state == RequestState::Pending
            && other.requester_id == request.requester_id
            && other.role == request.role
            && other.project_id == request.project_id
    })
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct RequestExpense {
    pub title: String,
    /// A decimal number such as 1250.50, as text so that no cent is rounded away.
    pub amount: String,
    /// A three-letter code such as EUR.
    pub currency: String,
    /// The application's own number for it.
    pub reference: Option<String>,
    pub project: Option<String>,
    /// The person for whom an application submits it.
    pub on_behalf_of: Option<String>,
}

pub fn request_expense(draft: &mut Draft, input: RequestExpense) -> Result<RequestView> {
    let view = draft.view()?;
    let mut request = open(
        draft,
        RequestKind::Expense,
        &input.on_behalf_of,
        &input.project,
    )?;
    let capped_out = view.is_me(request.requester_id)
        && view
            .cap()
            .is_some_and(|cap| !cap.can_request && !cap.is_admin());
    if capped_out || !can_request(&view.subject(request.requester_id), view.now) {
        return Err(Error::forbidden(
            "None of the requester's roles lets them submit expense requests.",
        ));
    }
    let amount = input.amount.trim();
    if !is_amount(amount) {
        return Err(Error::invalid(
            "amount",
            "Write an amount above zero, with a point for decimals and no other marks: 1250.50.",
        ));
    }
    let currency = input.currency.trim().to_ascii_uppercase();
    if currency.len() != 3 || !currency.bytes().all(|byte| byte.is_ascii_uppercase()) {
        return Err(Error::invalid(
            "currency",
            "Write the currency as three letters, such as EUR.",
        ));
    }
    let reference = input.reference.as_deref().unwrap_or_default();
    request.title = Some(text::required("title", &input.title, 200)?);
    request.reference = text::optional("reference", reference, 200)?;
    request.amount = Some(amount.into());
    request.currency = Some(currency.into());
    save(draft, request)
}

/// A decimal number above zero.
fn is_amount(amount: &str) -> bool {
    let (whole, fraction) = amount.split_once('.').unwrap_or((amount, "0"));
    let is_zero = amount.trim_matches(['0', '.']).is_empty();
    is_digits(whole, 15) && is_digits(fraction, 4) && !is_zero
}

fn is_digits(part: &str, max_digits: usize) -> bool {
    (1..=max_digits).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_is_a_plain_decimal_above_zero() {
        for amount in ["1", "100", "1250.50", "0.0001"] {
            assert!(is_amount(amount), "{amount}");
        }
        for amount in ["", "0", "0.00", "-1", "1,50", ".5", "1.", "1.00001"] {
            assert!(!is_amount(amount), "{amount}");
        }
    }
}
