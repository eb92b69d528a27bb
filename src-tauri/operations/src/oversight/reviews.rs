//! Access reviews: reviewers keep or revoke each grant in a scope, and closing applies the
//! revocations.

use std::sync::Arc;

use rolebook_directory::{
    Draft, Error, HeldGrant, Id, Ref, Result, Time, View,
    access::BuiltinPermission,
    records::{Grant, HolderKind, Review, ReviewItem, Status, Verdict},
    text,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Action, ById, Listing, Page, Paging,
    access::grants::RoleRef,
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
    let same =
        |grant: &&HeldGrant| (&grant.role, grant.project_id) == (&item.role, item.project_id);
    view.tenant
        .holder(item.holder_id)
        .grants
        .iter()
        .filter(same)
}

/// In the open reviews, puts `replacement` in the place of a role that is being deleted, so that
/// its verdicts hold.
pub(crate) fn replace_role(draft: &mut Draft, role: &str, replacement: &str) -> Result<()> {
    let view = draft.view()?;
    for review in view
        .tenant
        .reviews
        .iter()
        .filter(|review| review.closed_at.is_none())
    {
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
fn reaches(view: &View, grant: &HeldGrant, project: Id) -> bool {
    let catalogue = view.tenant.catalogue();
    let counts_on_projects =
        |permission: usize| catalogue.permissions[permission].counts_on_projects();
    match grant.project_id {
        Some(place) => place == project,
        None => catalogue
            .role(&grant.role)
            .is_some_and(|role| role.permissions().any(counts_on_projects)),
    }
}

/// Those who reach a project without a grant, and so cannot be among a review's items.
fn warn_of_ungranted_access(draft: &mut Draft, view: &View, project: Id) {
    let owners = [
        Some(view.tenant.org.owner_id),
        view.tenant
            .projects
            .get(project)
            .map(|project| project.owner_id),
    ];
    let superadmins = view
        .directory
        .superadmins()
        .filter(|person| person.is_active())
        .map(|person| person.id);
    let ids: indexmap::IndexSet<Id> = owners.into_iter().flatten().chain(superadmins).collect();
    let names: Vec<String> = ids.into_iter().map(|id| view.reference(id).name).collect();
    draft.warn(format!(
        "Owners and superadmins reach it without a grant, so they are not listed: {}.",
        text::list(&names, 10)
    ));
}

impl ReviewView {
    fn of(view: &View, review: &Review) -> Self {
        let with = |verdict| {
            items_of(view, review.id)
                .filter(|item| item.verdict == verdict)
                .count()
        };
        let narrowed = [
            review
                .role
                .as_ref()
                .map(|role| format!(" of {}", view.tenant.catalogue().role_name(role))),
            review
                .project_id
                .map(|project| format!(" that reach {}", view.participant(project).name)),
            review.group_id.map(|group| {
                format!(
                    " to the group {} and its members",
                    view.participant(group).name
                )
            }),
        ];
        Self {
            id: review.id,
            name: review.name.to_string(),
            organisation: view.tenant.org.name.to_string(),
            scope: format!(
                "All grants{}",
                narrowed.into_iter().flatten().collect::<String>()
            ),
            reviewers: review
                .reviewers
                .iter()
                .map(|id| view.participant(*id))
                .collect(),
            created_by: review.created_by.map(|id| view.participant(id)),
            created_at: review.created_at,
            closed_by: review.closed_by.map(|id| view.participant(id)),
            closed_at: review.closed_at,
            grants: items_of(view, review.id).count(),
            kept: with(Some(Verdict::Keep)),
            revoked: with(Some(Verdict::Revoke)),
            undecided: with(None),
            close: view
                .require(BuiltinPermission::ReviewManage)
                .and_then(|()| review.require_open())
                .into(),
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
    let wanted = view.tenant.reviews.iter().filter(|review| {
        view.sees_review(review) && text::matches(input.search.as_deref(), &[&review.name])
    });
    input.paging.of(
        wanted
            .map(|r| (newest_first(r.created_at, r.id), r))
            .collect(),
        |review| ReviewView::of(view, review),
    )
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
    let keyed = items_of(view, review.id)
        .map(|item| {
            (
                by_name(&view.participant(item.holder_id).name, item.id),
                item,
            )
        })
        .collect();
    input.paging.of(keyed, |item| {
        let holder = view.subject(item.holder_id);
        ItemView {
            id: item.id,
            holder: view.participant(item.holder_id),
            holder_kind: item.holder_kind,
            role: RoleRef::named(view, &item.role),
            project: item.project_id.map(|id| view.participant(id)),
            until: item.ends_at,
            last_sign_in_at: view
                .last_sign_in(&holder, &view.visibility(&holder).unwrap_or_default()),
            verdict: item.verdict,
            decided_by: item.decided_by.map(|id| view.participant(id)),
            decided_at: item.decided_at,
            still_held: grants_of(view, item).next().is_some(),
            decide: view.may_review(item).into(),
        }
    })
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
    let reviewer = |who: &String| match view
        .find_person(who)
        .map_err(|error| error.at("reviewers"))?
    {
        person if person.status(view.now) == Status::Active => Ok(person.id),
        person => Err(Error::invalid(
            "reviewers",
            format!("{} is not active.", view.reference(person.id).name),
        )),
    };
    let reviewers: indexmap::IndexSet<Id> = input
        .reviewers
        .iter()
        .map(reviewer)
        .collect::<Result<_>>()?;
    if reviewers.is_empty() {
        return Err(Error::invalid("reviewers", "Choose at least one reviewer."));
    }
    let review = Review {
        id: draft.new_id(),
        org_id: view.tenant.id(),
        name: text::required("name", &input.name, 200)?,
        project_id: view.find_scope(non_blank(&input.project))?,
        role: non_blank(&input.role)
            .map(|slug| view.tenant.catalogue().find_role(slug))
            .transpose()?
            .map(|role| role.role.slug.clone()),
        group_id: non_blank(&input.group)
            .map(|group| view.find_group(group))
            .transpose()?
            .map(|group| group.id),
        reviewers: reviewers.into_iter().collect(),
        created_by: view.cx.actor.id(),
        created_at: view.now,
        ..Review::default()
    };
    let in_scope = |grant: &&HeldGrant| {
        grant.is_live(view.now)
            && review
                .project_id
                .is_none_or(|project| reaches(&view, grant, project))
            && review.role.as_ref().is_none_or(|role| grant.role == role)
            && review.group_id.is_none_or(|group| {
                grant.holder_id == group
                    || view.tenant.holder(grant.holder_id).groups.contains(&group)
            })
            && view.subject(grant.holder_id).deleted_at().is_none()
    };
    let mut grants: Vec<&HeldGrant> = view.tenant.grants().filter(in_scope).collect();
    grants.sort_unstable_by_key(|grant| grant.id);
    if grants.is_empty() {
        return Err(Error::invalid(
            "project",
            "There are no grants in this scope.",
        ));
    }
    if let Some(project) = review
        .project_id
        .filter(|_| review.role.is_none() && review.group_id.is_none())
    {
        warn_of_ungranted_access(draft, &view, project);
    }
    draft.put(review.clone())?;
    for grant in grants {
        let Grant {
            id: grant_id,
            org_id,
            holder_kind,
            holder_id,
            project_id,
            ends_at,
            ..
        } = grant.record();
        let (id, review_id, role) = (draft.new_id(), review.id, grant.role.clone());
        draft.put(ReviewItem {
            id,
            org_id,
            review_id,
            grant_id,
            holder_kind,
            holder_id,
            role,
            project_id,
            ends_at,
            ..ReviewItem::default()
        })?;
    }
    Ok(ReviewView::of(&draft.view_after()?, &review))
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
        let item = view
            .tenant
            .review_items
            .get(id)
            .filter(|item| item.review_id == review.id)
            .ok_or_else(|| Error::not_found("The item", id))?;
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
    view.require(BuiltinPermission::ReviewManage)?;
    review.require_open()?;
    let review = Review {
        closed_by: view.cx.actor.id(),
        closed_at: Some(view.now),
        ..Review::clone(review)
    };
    draft.put(review.clone())?;
    let (to_revoke, others): (Vec<_>, Vec<_>) =
        items_of(&view, review.id).partition(|item| item.verdict == Some(Verdict::Revoke));
    // SSO can hold the same role beside a grant by hand, and each then has a verdict of its own.
    let spared: foldhash::HashSet<Id> = others.iter().map(|item| item.grant_id).collect();
    let grants = to_revoke.iter().flat_map(|item| grants_of(&view, item));
    let mut revoked: Vec<_> = grants.filter(|grant| !spared.contains(&grant.id)).collect();
    revoked.sort_unstable_by_key(|grant| grant.id);
    revoked
        .into_iter()
        .for_each(|grant| draft.remove(grant.record()));
    Ok(ReviewView::of(&draft.view_after()?, &review))
}
