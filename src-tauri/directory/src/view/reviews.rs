//! Who sees an access review, and who decides in it.

use std::sync::Arc;

use super::View;
use crate::{
    Error, Id, Result,
    access::BuiltinPermission,
    records::{Review, ReviewItem},
};

impl<'a> View<'a> {
    pub fn sees_review(&self, review: &Review) -> bool {
        let is_reviewer = review.reviewers.iter().any(|id| self.is_me(*id));
        (is_reviewer && self.may(BuiltinPermission::AccountManage, None))
            || self.may(BuiltinPermission::ReviewManage, None)
    }

    pub fn find_review(&self, id: Id) -> Result<&'a Arc<Review>> {
        match self.tenant.reviews.get(id) {
            Some(review) if self.sees_review(review) => Ok(review),
            _ => Err(Error::not_found("The review", id)),
        }
    }

    pub fn may_review(&self, item: &ReviewItem) -> Result<()> {
        let review = self.find_review(item.review_id)?;
        review.require_open()?;
        let Some(me) = self.me else { return Ok(()) };
        if me.id == item.holder_id || self.tenant.groups_of(me.id).contains(&item.holder_id) {
            return Err(Error::refused("Nobody reviews their own access."));
        }
        if !review.reviewers.contains(&me.id) {
            return Err(Error::forbidden(
                "Only this review's reviewers decide in it.",
            ));
        }
        Ok(())
    }
}
