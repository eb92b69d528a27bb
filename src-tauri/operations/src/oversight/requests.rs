//! Requests for access and expense requests, and who decides them.

use std::sync::Arc;

use rolebook_directory::{
    Draft, Error, Id, Ref, Result, Time, View,
    access::{BuiltinPermission, Subject},
    can_request,
    guards::require_grantable,
    records::{Comment, HolderKind, Offer, Request, RequestKind, RequestState, Source, Status},
    string_enum, text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, ById, Page, Paging,
    access::{
        grants,
        grants::{RoleRef, require_future},
    },
    optional_text::{non_blank, shown},
    page::newest_first,
};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Request")]
pub struct RequestView {
    pub id: Id,
    pub kind: RequestKind,
    pub state: RequestState,
    /// What is asked for, in words.
    pub subject: String,
    pub requester: Ref,
    /// The application or admin who filed it on the requester's behalf.
    pub submitted_by: Option<Ref>,
    pub project: Option<Ref>,
    pub role: Option<RoleRef>,
    pub until: Option<Time>,
    pub reason: Option<String>,
    pub title: Option<String>,
    pub amount: Option<String>,
    pub currency: Option<String>,
    pub reference: Option<String>,
    pub created_at: Time,
    pub closed_by: Option<Ref>,
    pub closed_at: Option<Time>,
    pub comments: Vec<CommentView>,
    pub decide: Action,
    pub withdraw: Action,
}

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Comment")]
pub struct CommentView {
    pub author: Ref,
    pub text: String,
    pub created_at: Time,
}

fn require_pending(request: &Request) -> Result<()> {
    match request.state {
        RequestState::Pending => Ok(()),
        state => Err(Error::conflict(format!(
            "This request was {} already.",
            state.word()
        ))),
    }
}

impl RequestView {
    pub fn of(view: &View, request: &Request) -> Self {
        let role = request.role.as_ref().map(|slug| RoleRef::named(view, slug));
        let project = request.project_id.map(|id| view.participant(id));
        Self {
            id: request.id,
            kind: request.kind,
            state: request.state,
            subject: subject_of(request, role.as_ref(), project.as_ref()),
            requester: view.participant(request.requester_id),
            submitted_by: request.submitted_by.map(|id| view.participant(id)),
            project,
            role,
            until: request.ends_at,
            reason: shown(&request.reason),
            title: shown(&request.title),
            amount: shown(&request.amount),
            currency: shown(&request.currency),
            reference: shown(&request.reference),
            created_at: request.created_at,
            closed_by: request.closed_by.map(|id| view.participant(id)),
            closed_at: request.closed_at,
            comments: comments_on(view, request),
            decide: may_decide_now(view, request).into(),
            withdraw: may_withdraw(view, request).into(),
        }
    }
}

/// What is asked for: a role and its scope, or an expense and its amount.
fn subject_of(request: &Request, role: Option<&RoleRef>, project: Option<&Ref>) -> String {
    match (role, project) {
        (Some(role), Some(project)) => format!("{} on {}", role.name, project.name),
        (Some(role), None) => format!("{} on the whole organisation", role.name),
        (None, _) => format!(
            "{} ({} {})",
            request.title.as_deref().unwrap_or_default(),
            request.amount.as_deref().unwrap_or_default(),
            request.currency.as_deref().unwrap_or_default()
        ),
    }
}

/// The oldest first.
fn comments_on(view: &View, request: &Request) -> Vec<CommentView> {
    let all = view.tenant.comments.iter();
    let mut comments: Vec<_> = all
        .filter(|comment| comment.request_id == request.id)
        .collect();
    comments.sort_by_key(|comment| (comment.created_at, comment.id));
    let mut views = Vec::new();
    for comment in comments {
        views.push(CommentView {
            author: view.participant(comment.author_id),
            text: comment.text.to_string(),
            created_at: comment.created_at,
        });
    }
    views
}

fn may_decide_now(view: &View, request: &Request) -> Result<()> {
    require_pending(request)?;
    view.may_decide(request)
}

fn may_withdraw(view: &View, request: &Request) -> Result<()> {
    require_pending(request)?;
    if !view.made(request) {
        return Err(Error::forbidden(
            "Only whoever made a request can withdraw it.",
        ));
    }
    Ok(())
}

fn awaits(view: &View, request: &Request) -> bool {
    request.state == RequestState::Pending && view.may_decide(request).is_ok()
}

pub(crate) fn waiting(view: &View) -> usize {
    view.tenant
        .requests
        .iter()
        .filter(|request| awaits(view, request))
        .count()
}

string_enum! {
    /// `waiting` for the caller's decision; the caller's own (`mine`); or `all` that they may see.
    Queue { All = "all", Waiting = "waiting", Mine = "mine", }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListRequests {
    pub queue: Option<Queue>,
    pub state: Option<RequestState>,
    /// Only expense requests with this reference.
    pub reference: Option<String>,
    #[serde(flatten)]
    pub paging: Paging,
}

impl ListRequests {
    fn selects(&self, view: &View, request: &Request) -> bool {
        if self.state.is_some_and(|state| request.state != state) {
            return false;
        }
        let reference = non_blank(&self.reference);
        if reference.is_some() && request.reference.as_deref() != reference {
            return false;
        }
        match self.queue.unwrap_or_default() {
            Queue::All => view.sees_request(request),
            Queue::Waiting => awaits(view, request),
            Queue::Mine => view.made(request),
        }
    }
}

pub fn list(view: &View, input: ListRequests) -> Result<Page<RequestView>> {
    let mut keyed = Vec::new();
    for request in view.tenant.requests.iter() {
        if input.selects(view, request) {
            keyed.push((newest_first(request.created_at, request.id), request));
        }
    }
    input
        .paging
        .of(keyed, |request| RequestView::of(view, request))
}

fn find<'a>(view: &View<'a>, id: Id) -> Result<&'a Arc<Request>> {
    match view.tenant.requests.get(id) {
        Some(request) if view.sees_request(request) => Ok(request),
        _ => Err(Error::not_found("The request", id)),
    }
}

pub fn show(view: &View, input: ById) -> Result<RequestView> {
    Ok(RequestView::of(view, find(view, input.id)?))
}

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
fn find_project(view: &View, name: &str) -> Result<Id> {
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
fn find_requester<'a>(view: &View<'a>, who: &str, project: Option<Id>) -> Result<Subject<'a>> {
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

fn save(draft: &mut Draft, request: Request) -> Result<RequestView> {
    draft.put(request.clone())?;
    Ok(RequestView::of(&draft.view_after()?, &request))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct RequestAccess {
    pub role: String,
    /// The project's slug or whole name. Left out: the whole organisation.
    pub project: Option<String>,
    pub until: Option<Time>,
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
    require_future("until", input.until, view.now)?;
    request.role = Some(role.role.slug.clone());
    request.ends_at = input.until;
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

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Remark {
    pub id: Id,
    pub comment: Option<String>,
}

fn add_comment(draft: &mut Draft, request: &Request, text: &str) -> Result<()> {
    let Some(author_id) = draft.cx.actor.id() else {
        return Err(Error::invalid(
            "comment",
            "A comment needs an author. Use --as.",
        ));
    };
    let comment = Comment {
        id: draft.new_id(),
        org_id: request.org_id,
        request_id: request.id,
        author_id,
        text: text::required("comment", text, 2000)?,
        created_at: draft.now(),
    };
    draft.put(comment)
}

pub fn comment(draft: &mut Draft, input: Remark) -> Result<RequestView> {
    let request = find(&draft.view()?, input.id)?;
    add_comment(draft, request, input.comment.as_deref().unwrap_or_default())?;
    Ok(RequestView::of(&draft.view_after()?, request))
}

fn close(draft: &mut Draft, input: Remark, state: RequestState) -> Result<RequestView> {
    let view = draft.view()?;
    let request = find(&view, input.id)?;
    require_pending(request)?;
    if state != RequestState::Withdrawn {
        view.may_decide(request)?;
    }
    if let Some(text) = non_blank(&input.comment) {
        add_comment(draft, request, text)?;
    }
    if state == RequestState::Approved {
        give_requested_role(draft, &view, request)?;
    }
    let closed = Request {
        state,
        closed_by: view.cx.actor.id(),
        closed_at: Some(view.now),
        ..Request::clone(request)
    };
    save(draft, closed)
}

/// Does nothing for an expense request, which names no role.
fn give_requested_role(draft: &mut Draft, view: &View, request: &Request) -> Result<()> {
    let Some(role) = request.role.clone() else {
        return Ok(());
    };
    require_future("until", request.ends_at, view.now)?;
    let offer = Offer {
        role,
        project_id: request.project_id,
        ends_at: request.ends_at,
    };
    // A longer grant that was made meanwhile is not cut short.
    let until = offer.ends_at.unwrap_or(Time::FOREVER);
    for grant in &view.tenant.holder(request.requester_id).grants {
        let same = grant.role == offer.role && grant.project_id == offer.project_id;
        if same && grant.ends_at.is_none_or(|end| end >= until) {
            return Ok(());
        }
    }
    let holder = (HolderKind::Person, request.requester_id);
    grants::give(
        draft,
        holder,
        &offer,
        request.reason.as_deref(),
        Source::Request,
    )
}

pub fn approve(draft: &mut Draft, input: Remark) -> Result<RequestView> {
    close(draft, input, RequestState::Approved)
}

pub fn reject(draft: &mut Draft, input: Remark) -> Result<RequestView> {
    close(draft, input, RequestState::Rejected)
}

pub fn withdraw(draft: &mut Draft, input: Remark) -> Result<RequestView> {
    close(draft, input, RequestState::Withdrawn)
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
