//! Commenting on a request, and closing it: approving, rejecting or withdrawing.

use rolebook_directory::{
    DateOrTime, Draft, Error, Id, Result, Time, View,
    records::{Comment, GrantSource, HolderKind, Offer, Request, RequestState},
    text,
};
use schemars::JsonSchema;
use serde::Deserialize;

use super::reading::{RequestView, find, require_pending, save};
use crate::{
    access::grants::{self, future_end},
    optional_text::non_blank,
};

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
    future_end(view, "until", request.ends_at.map(DateOrTime::Time))?;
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
        GrantSource::Request,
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
