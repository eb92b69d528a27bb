//! Requests for access and expense requests, and who decides them.

use std::sync::Arc;

use rolebook_directory::{
    Draft, Error, Id, Ref, Result, Text, Time, View,
    access::{BuiltinPermission, Holding},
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
        let mut comments: Vec<_> = view
            .tenant
            .comments
            .iter()
            .filter(|comment| comment.request_id == request.id)
            .collect();
        comments.sort_by_key(|comment| (comment.created_at, comment.id));
        let comment = |c: &Arc<Comment>| CommentView {
            author: view.participant(c.author_id),
            text: c.text.to_string(),
            created_at: c.created_at,
        };
        let (role, project) = (
            request.role.as_ref().map(|slug| RoleRef::named(view, slug)),
            request.project_id.map(|id| view.participant(id)),
        );
        let part = |text: &Option<Text>| text.clone().unwrap_or_default();
        let own = if view.made(request) {
            Ok(())
        } else {
            Err(Error::forbidden(
                "Only whoever made a request can withdraw it.",
            ))
        };
        Self {
            id: request.id,
            kind: request.kind,
            state: request.state,
            subject: match &role {
                Some(role) => format!(
                    "{} on {}",
                    role.name,
                    project
                        .as_ref()
                        .map_or("the whole organisation", |project| &project.name)
                ),
                None => format!(
                    "{} ({} {})",
                    part(&request.title),
                    part(&request.amount),
                    part(&request.currency)
                ),
            },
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
            comments: comments.into_iter().map(comment).collect(),
            decide: require_pending(request)
                .and_then(|()| view.may_decide(request))
                .into(),
            withdraw: require_pending(request).and(own).into(),
        }
    }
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

pub fn list(view: &View, input: ListRequests) -> Result<Page<RequestView>> {
    let wanted = view.tenant.requests.iter().filter(|request| {
        input.state.is_none_or(|state| request.state == state)
            && non_blank(&input.reference)
                .is_none_or(|reference| request.reference.as_deref() == Some(reference))
            && match input.queue.unwrap_or_default() {
                Queue::All => view.sees_request(request),
                Queue::Waiting => awaits(view, request),
                Queue::Mine => view.made(request),
            }
    });
    input.paging.of(
        wanted
            .map(|r| (newest_first(r.created_at, r.id), r))
            .collect(),
        |request| RequestView::of(view, request),
    )
}

fn find<'a>(view: &View<'a>, id: Id) -> Result<&'a Arc<Request>> {
    view.tenant
        .requests
        .get(id)
        .filter(|request| view.sees_request(request))
        .ok_or_else(|| Error::not_found("The request", id))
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
    // People ask for what they cannot reach yet, so a project's exact slug or name is enough.
    let by_name = |name: &str| {
        view.tenant
            .projects
            .iter()
            .filter(|project| text::fold(&project.name) == text::fold(name))
            .min_by_key(|project| project.id)
    };
    let find_project = |name: &str| {
        view.tenant
            .projects
            .find(name)
            .or_else(|| by_name(name))
            .filter(|p| !p.archived)
            .map(|p| p.id)
    };
    let missing =
        |name| Error::not_found(&format!("The {}", view.tenant.project_word()), name).at("project");
    let project_id = non_blank(project)
        .map(|name| find_project(name).ok_or_else(|| missing(name)))
        .transpose()?;
    let requester = match non_blank(on_behalf_of) {
        Some(who) => view
            .find_through(who, |person| {
                view.allows(BuiltinPermission::RequestSubmit, project_id, person)
                    .or_else(|| view.is_me(person.id).then(Vec::new))
            })
            .or_else(|missing| {
                view.require(BuiltinPermission::RequestSubmit)
                    .and(Err(missing.at("on_behalf_of")))
            })?,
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
    let request = open(
        draft,
        RequestKind::Access,
        &input.on_behalf_of,
        &input.project,
    )?;
    let role = view
        .tenant
        .catalogue()
        .find_role(&input.role)?
        .role
        .slug
        .clone();
    require_grantable(view.tenant.catalogue(), &role, request.project_id)?;
    require_future("until", input.until, view.now)?;
    let lasts = |h: Holding| {
        h.role.slug() == role
            && h.project == request.project_id
            && h.ends_at() >= input.until.unwrap_or(Time::FOREVER)
    };
    if view
        .subject(request.requester_id)
        .unexpired(view.now)
        .any(lasts)
    {
        return Err(Error::conflict("This role is held there already.").at("role"));
    }
    let role = Some(role);
    let same = |other: &Arc<Request>| {
        other.state == RequestState::Pending
            && (other.requester_id, &other.role, other.project_id)
                == (request.requester_id, &role, request.project_id)
    };
    if view.tenant.requests.iter().any(same) {
        return Err(
            Error::conflict("The same request is waiting for a decision already.").at("role"),
        );
    }
    save(
        draft,
        Request {
            role,
            ends_at: input.until,
            reason: Some(text::required("reason", &input.reason, 1000)?),
            ..request
        },
    )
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
    let request = open(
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
    let (amount, currency) = (
        input.amount.trim(),
        input.currency.trim().to_ascii_uppercase(),
    );
    let (whole, fraction) = amount.split_once('.').unwrap_or((amount, "0"));
    let digits = |part: &str, most| {
        (1..=most).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    if !digits(whole, 15) || !digits(fraction, 4) || amount.trim_matches(['0', '.']).is_empty() {
        return Err(Error::invalid(
            "amount",
            "Write an amount above zero, with a point for decimals and no other marks: 1250.50.",
        ));
    }
    if currency.len() != 3 || !currency.bytes().all(|byte| byte.is_ascii_uppercase()) {
        return Err(Error::invalid(
            "currency",
            "Write the currency as three letters, such as EUR.",
        ));
    }
    let (title, reference) = (
        Some(text::required("title", &input.title, 200)?),
        text::optional(
            "reference",
            input.reference.as_deref().unwrap_or_default(),
            200,
        )?,
    );
    save(
        draft,
        Request {
            title,
            amount: Some(amount.into()),
            currency: Some(currency.into()),
            reference,
            ..request
        },
    )
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Remark {
    pub id: Id,
    pub comment: Option<String>,
}

fn add_comment(draft: &mut Draft, request: &Request, text: &str) -> Result<()> {
    let author_id = draft
        .cx
        .actor
        .id()
        .ok_or_else(|| Error::invalid("comment", "A comment needs an author. Use --as."))?;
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
    if let Some(role) = request
        .role
        .clone()
        .filter(|_| state == RequestState::Approved)
    {
        require_future("until", request.ends_at, view.now)?;
        let offer = Offer {
            role,
            project_id: request.project_id,
            ends_at: request.ends_at,
        };
        // A longer grant that was made meanwhile is not cut short.
        let outlasts = |grant: &rolebook_directory::HeldGrant| {
            (&grant.role, grant.project_id) == (&offer.role, offer.project_id)
                && grant
                    .ends_at
                    .is_none_or(|end| Some(end) >= offer.ends_at.or(Some(Time::FOREVER)))
        };
        if !view
            .tenant
            .holder(request.requester_id)
            .grants
            .iter()
            .any(outlasts)
        {
            grants::give(
                draft,
                (HolderKind::Person, request.requester_id),
                &offer,
                request.reason.as_deref(),
                Source::Request,
            )?;
        }
    }
    save(
        draft,
        Request {
            state,
            closed_by: view.cx.actor.id(),
            closed_at: Some(view.now),
            ..Request::clone(request)
        },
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
