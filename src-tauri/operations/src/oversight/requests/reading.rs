//! Finding requests, and showing them with what the caller may do about each.

use std::sync::Arc;

use rolebook_directory::{
    Draft, Error, Id, Ref, Result, Time, View,
    records::{Request, RequestKind, RequestState},
    string_enum,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, ById, Page, Paging,
    access::grants::RoleRef,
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

pub(super) fn require_pending(request: &Request) -> Result<()> {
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

pub(super) fn find<'a>(view: &View<'a>, id: Id) -> Result<&'a Arc<Request>> {
    match view.tenant.requests.get(id) {
        Some(request) if view.sees_request(request) => Ok(request),
        _ => Err(Error::not_found("The request", id)),
    }
}

pub fn show(view: &View, input: ById) -> Result<RequestView> {
    Ok(RequestView::of(view, find(view, input.id)?))
}

/// Drafts the request, and shows it as it will then be.
pub(super) fn save(draft: &mut Draft, request: Request) -> Result<RequestView> {
    draft.put(request.clone())?;
    Ok(RequestView::of(&draft.view_after()?, &request))
}
