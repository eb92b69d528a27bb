//! Access reviews: reviewers keep or revoke each grant in a scope, and closing applies the
//! revocations.

use std::sync::Arc;

use indexmap::IndexSet;
use rolebook_directory::{
    Draft, Error, HeldGrant, Id, ProjectId, Ref, Result, Time, View,
    access::BuiltinPermission,
    records::{HolderKind, Review, ReviewItem, Status, Verdict},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, ById, Listing, Page, Paging,
    access::{grants::RoleRef, holdings::SourceRef},
    optional_text::non_blank,
    page::{by_name, newest_first},
};

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Review")]
pub struct ReviewView {
    pub id: Id,
    pub name: String,
    pub organisation: String,
    /// Which grants it covers, in words.
    pub scope: String,
    pub reviewers: Vec<Ref>,
    pub created_by: Option<Ref>,
    pub created_at: Time,
    pub closed_by: Option<Ref>,
    pub closed_at: Option<Time>,
    pub grants: usize,
    pub kept: usize,
    pub revoked: usize,
    /// Grants that nobody has decided. Closing leaves them in place.
    pub undecided: usize,
    pub close: Action,
}

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "ReviewItem")]
pub struct ItemView {
    pub id: Id,
    pub holder: Ref,
    pub holder_kind: HolderKind,
    pub role: RoleRef,
    pub project: Option<Ref>,
    pub until: Option<Time>,
    /// The source that gave the grant, which will give it again unless it is changed there.
    pub given_by: Option<SourceRef>,
    pub last_sign_in_at: Option<Time>,
    pub verdict: Option<Verdict>,
    pub decided_by: Option<Ref>,
    pub decided_at: Option<Time>,
    /// Whether the grant exists now.
    pub still_held: bool,
    pub decide: Action,
}

fn items_of<'a>(
    view: &View<'a>,
    review: Id,
) -> impl Iterator<Item = &'a Arc<ReviewItem>> + use<'a> {
    view.tenant
        .review_items
        .iter()
        .filter(move |item| item.review_id == review)
}

/// The grants that an item stands for now. A role that was removed and given again is still the one
/// under review.
fn grants_of<'a>(view: &View<'a>, item: &ReviewItem) -> impl Iterator<Item = &'a HeldGrant> {
    let grants = view.tenant.holder(item.holder_id).grants.iter();
    grants.filter(|grant| grant.role == item.role && grant.project_id == item.project_id)
}

/// In the open reviews, puts `replacement` in the place of a role that is being deleted, so that
/// its verdicts hold.
pub(crate) fn replace_role(draft: &mut Draft, role: &str, replacement: &str) -> Result<()> {
    let view = draft.view()?;
    for review in view.tenant.reviews.iter() {
        if review.closed_at.is_some() {
            continue;
        }
        for item in items_of(&view, review.id).filter(|item| item.role == role) {
            let replaced = ReviewItem {
                role: replacement.into(),
                ..ReviewItem::clone(item)
            };
            // If they held the replacement before, the verdict was not about it.
            if grants_of(&view, &replaced).next().is_none() {
                draft.imply(|draft| draft.put(replaced))?;
            }
        }
    }
    Ok(())
}

/// Whether a grant gives anything on this project.
fn reaches(view: &View, grant: &HeldGrant, project: ProjectId) -> bool {
    if let Some(scope) = grant.project_id {
        return scope == project;
    }
    let catalogue = view.tenant.catalogue();
    let Some(role) = catalogue.role(&grant.role) else {
        return false;
    };
    role.permissions()
        .any(|permission| catalogue.info(permission).counts_on_projects())
}

/// Those who reach a project without a grant, and so cannot be among a review's items.
fn warn_of_ungranted_access(draft: &mut Draft, view: &View, project: ProjectId) {
    let mut ids = IndexSet::from([view.tenant.org.owner_id]);
    if let Some(project) = view.tenant.projects.get(project) {
        ids.insert(project.owner_id);
    }
    for person in view.directory.superadmins() {
        if person.is_active() {
            ids.insert(person.id);
        }
    }
    let names: Vec<String> = ids.into_iter().map(|id| view.reference(id).name).collect();
    draft.warn(format!(
        "Owners and superadmins reach it without a grant, so they are not listed: {}.",
        text::list(&names, 10)
    ));
}

impl ReviewView {
    fn of(view: &View, review: &Review) -> Self {
        let (mut kept, mut revoked, mut undecided) = (0, 0, 0);
        for item in items_of(view, review.id) {
            match item.verdict {
                Some(Verdict::Keep) => kept += 1,
                Some(Verdict::Revoke) => revoked += 1,
                None => undecided += 1,
            }
        }
        Self {
            id: review.id,
            name: review.name.to_string(),
            organisation: view.tenant.org.name.to_string(),
            scope: scope_in_words(view, review),
            reviewers: review
                .reviewers
                .iter()
                .map(|id| view.participant(*id))
                .collect(),
            created_by: review.created_by.map(|id| view.participant(id)),
            created_at: review.created_at,
            closed_by: review.closed_by.map(|id| view.participant(id)),
            closed_at: review.closed_at,
            grants: kept + revoked + undecided,
            kept,
            revoked,
            undecided,
            close: may_close(view, review).into(),
        }
    }
}

fn scope_in_words(view: &View, review: &Review) -> String {
    let mut words = "All grants".to_owned();
    if let Some(role) = &review.role {
        let role = view.tenant.catalogue().role_name(role);
        words.push_str(&format!(" of {role}"));
    }
    if let Some(project) = review.project_id {
        let project = view.participant(project).name;
        words.push_str(&format!(" that reach {project}"));
    }
    if let Some(group) = review.group_id {
        let group = view.participant(group).name;
        words.push_str(&format!(" to the group {group} and its members"));
    }
    words
}

fn may_close(view: &View, review: &Review) -> Result<()> {
    view.require(BuiltinPermission::ReviewManage)?;
    review.require_open()
}

impl ItemView {
    fn of(view: &View, item: &ReviewItem) -> Self {
        let holder = view.subject(item.holder_id);
        let hidden = view.visibility(&holder).unwrap_or_default();
        let source = grants_of(view, item)
            .find(|grant| grant.id == item.grant_id)
            .and_then(|grant| grant.source_id);
        Self {
            id: item.id,
            holder: view.participant(item.holder_id),
            holder_kind: item.holder_kind,
            role: RoleRef::named(view, &item.role),
            project: item.project_id.map(|id| view.participant(id)),
            until: item.ends_at,
            given_by: source.map(|id| SourceRef::of(view, id)),
            last_sign_in_at: view.last_sign_in(&holder, &hidden),
            verdict: item.verdict,
            decided_by: item.decided_by.map(|id| view.participant(id)),
            decided_at: item.decided_at,
            still_held: grants_of(view, item).next().is_some(),
            decide: view.may_review(item).into(),
        }
    }
}

pub(crate) fn waiting(view: &View) -> usize {
    view.tenant
        .reviews
        .iter()
        .filter(|review| {
            review.closed_at.is_none() && review.reviewers.iter().any(|id| view.is_me(*id))
        })
        .count()
}

pub fn list(view: &View, input: Listing) -> Result<Page<ReviewView>> {
    let mut keyed = Vec::new();
    for review in view.tenant.reviews.iter() {
        if view.sees_review(review) && text::matches(input.search.as_deref(), &[&review.name]) {
            keyed.push((newest_first(review.created_at, review.id), review));
        }
    }
    input
        .paging
        .of(keyed, |review| ReviewView::of(view, review))
}

pub fn show(view: &View, input: ById) -> Result<ReviewView> {
    Ok(ReviewView::of(view, view.find_review(input.id)?))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct ListItems {
    pub id: Id,
    #[serde(flatten)]
    pub paging: Paging,
}

pub fn items(view: &View, input: ListItems) -> Result<Page<ItemView>> {
    let review = view.find_review(input.id)?;
    let mut keyed = Vec::new();
    for item in items_of(view, review.id) {
        let holder = view.participant(item.holder_id);
        keyed.push((by_name(&holder.name, item.id), item));
    }
    input.paging.of(keyed, |item| ItemView::of(view, item))
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct StartReview {
    pub name: String,
    /// Who keeps or revokes each grant. They see the names of those under review.
    pub reviewers: Vec<String>,
    /// Only grants that reach this project, those on the whole organisation included.
    pub project: Option<String>,
    /// Only grants of this role.
    pub role: Option<String>,
    /// Only grants to this group and its members.
    pub group: Option<String>,
}

pub fn start(draft: &mut Draft, input: StartReview) -> Result<ReviewView> {
    let view = draft.view()?;
    view.require(BuiltinPermission::ReviewManage)?;
    let reviewers = find_reviewers(&view, &input.reviewers)?;
    let mut review = Review {
        id: draft.new_id(),
        org_id: view.tenant.id(),
        name: text::required("name", &input.name, 200)?,
        project_id: view.find_scope(non_blank(&input.project))?,
        reviewers,
        created_by: view.cx.actor.id(),
        created_at: view.now,
        ..Review::default()
    };
    if let Some(slug) = non_blank(&input.role) {
        let role = view.tenant.catalogue().find_role(slug)?;
        review.role = Some(role.role.slug.clone());
    }
    if let Some(group) = non_blank(&input.group) {
        review.group_id = Some(view.find_group(group)?.id);
    }
    let all = view.tenant.grants();
    let mut grants: Vec<&HeldGrant> = all.filter(|grant| covers(&view, &review, grant)).collect();
    grants.sort_unstable_by_key(|grant| grant.id);
    if grants.is_empty() {
        return Err(Error::invalid(
            "project",
            "There are no grants in this scope.",
        ));
    }
    if let Some(project) = review.project_id
        && review.role.is_none()
        && review.group_id.is_none()
    {
        warn_of_ungranted_access(draft, &view, project);
    }
    draft.put(review.clone())?;
    for grant in grants {
        let item = ReviewItem {
            id: draft.new_id(),
            org_id: grant.org_id,
            review_id: review.id,
            grant_id: grant.id,
            holder_kind: grant.holder_kind,
            holder_id: grant.holder_id,
            role: grant.role.clone(),
            project_id: grant.project_id,
            ends_at: grant.ends_at,
            ..ReviewItem::default()
        };
        draft.put(item)?;
    }
    Ok(ReviewView::of(&draft.view_after()?, &review))
}

/// At least one, all active, and each once.
fn find_reviewers(view: &View, named: &[String]) -> Result<Vec<Id>> {
    let mut reviewers = IndexSet::new();
    for who in named {
        let person = view
            .find_person(who)
            .map_err(|error| error.at("reviewers"))?;
        if person.status(view.now) != Status::Active {
            let message = format!("{} is not active.", view.reference(person.id).name);
            return Err(Error::invalid("reviewers", message));
        }
        reviewers.insert(person.id);
    }
    if reviewers.is_empty() {
        return Err(Error::invalid("reviewers", "Choose at least one reviewer."));
    }
    Ok(reviewers.into_iter().collect())
}

/// Whether a grant is in a review's scope.
fn covers(view: &View, review: &Review, grant: &HeldGrant) -> bool {
    grant.is_live(view.now)
        && review
            .project_id
            .is_none_or(|project| reaches(view, grant, project))
        && review.role.as_ref().is_none_or(|role| grant.role == role)
        && review
            .group_id
            .is_none_or(|group| is_or_is_in(view, grant.holder_id, group))
        && view.subject(grant.holder_id).deleted_at().is_none()
}

fn is_or_is_in(view: &View, holder: Id, group: Id) -> bool {
    holder == group || view.tenant.groups_of(holder).contains(&group)
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Decide {
    pub id: Id,
    pub verdict: Verdict,
    /// The ids of the review's items.
    pub items: Vec<Id>,
}

pub fn decide(draft: &mut Draft, input: Decide) -> Result<ReviewView> {
    let view = draft.view()?;
    let review = view.find_review(input.id)?;
    for id in input.items {
        let item = match view.tenant.review_items.get(id) {
            Some(item) if item.review_id == review.id => item,
            _ => return Err(Error::not_found("The item", id)),
        };
        view.may_review(item)?;
        if item.verdict != Some(input.verdict) {
            draft.put(ReviewItem {
                verdict: Some(input.verdict),
                decided_by: view.cx.actor.id(),
                decided_at: Some(view.now),
                ..ReviewItem::clone(item)
            })?;
        }
    }
    Ok(ReviewView::of(&draft.view_after()?, review))
}

pub fn close(draft: &mut Draft, input: ById) -> Result<ReviewView> {
    let view = draft.view()?;
    let review = view.find_review(input.id)?;
    may_close(&view, review)?;
    let review = Review {
        closed_by: view.cx.actor.id(),
        closed_at: Some(view.now),
        ..Review::clone(review)
    };
    draft.put(review.clone())?;
    let mut revoked: Vec<&HeldGrant> = Vec::new();
    let mut spared = foldhash::HashSet::<Id>::default();
    for item in items_of(&view, review.id) {
        if item.verdict == Some(Verdict::Revoke) {
            revoked.extend(grants_of(&view, item));
        } else {
            spared.insert(item.grant_id);
        }
    }
    // A source can give the same role beside a grant by hand. Each has its own verdict.
    revoked.retain(|grant| !spared.contains(&grant.id));
    revoked.sort_unstable_by_key(|grant| grant.id);
    for grant in revoked {
        draft.remove(grant.record());
    }
    Ok(ReviewView::of(&draft.view_after()?, &review))
}
