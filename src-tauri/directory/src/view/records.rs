//! Which changes an actor may learn of, in history and as live events.

use super::View;
use crate::{
    Change, Id, ProjectId,
    access::{BuiltinPermission, HiddenFields},
    records::{Project, Record, Rules},
};

impl<'a> View<'a> {
    /// `None` if the change is not visible; otherwise the fields of it that are hidden.
    pub fn sees_change(&self, change: &Change) -> Option<HiddenFields<'a>> {
        let record = change.record();
        let meta = record.meta();
        let subject = self.subject(meta.subject);

        match record.rules() {
            _ if meta.org.is_some_and(|org| org != self.tenant.id()) => None,
            Rules::Settings(_) | Rules::Provider(_) => whole_if(self.cx.is_superadmin()),
            // An account that is gone was created and removed by entries of this organisation.
            _ if self.admin => whole_if(
                meta.org.is_some() || subject.membership.is_some() || subject.person.is_none(),
            ),
            Rules::Person(_) | Rules::Membership(_) => {
                self.unless_all_hidden(change, self.visibility_or_self(&subject)?)
            }
            Rules::Identity(_) | Rules::Profile(_) => whole_if(self.is_me(subject.id)),
            // It holds the values of fields that may be hidden.
            Rules::Link(_) => None,
            Rules::Organisation(_) => whole_if(true),
            Rules::Bot(_) => whole_if(self.sees_bot(&subject)),
            Rules::Key(_) => whole_if(
                self.acts_for(subject.id)
                    || (subject.bot.is_some() && self.may(BuiltinPermission::BotManage, None)),
            ),
            Rules::Group(group) => whole_if(self.sees_group(group)),
            Rules::GroupMember(member) => {
                whole_if(self.sees_holder(member.group_id) && self.sees_holder(subject.id))
            }
            Rules::Subgroup(place) => {
                whole_if(self.sees_holder(place.group_id) && self.sees_holder(subject.id))
            }
            Rules::Permission(_) | Rules::Role(_) => {
                whole_if(self.may_somewhere(BuiltinPermission::RoleRead))
            }
            Rules::Project(project) => whole_if(self.sees_scope(Some(project.id))),
            Rules::Grant(grant) => {
                let manages = self.may_name_anyone()
                    && self.may(BuiltinPermission::GrantManage, grant.project_id);
                whole_if(
                    self.sees_scope(grant.project_id)
                        && (manages || self.sees_holder(grant.holder_id)),
                )
            }
            Rules::Invitation(invitation) => whole_if(self.sees_invitation(invitation)),
            Rules::Request(request) => whole_if(self.sees_request(request)),
            Rules::Comment(comment) => {
                whole_if(self.sees_request(self.tenant.requests.get(comment.request_id)?))
            }
            Rules::Review(review) => whole_if(self.sees_review(review)),
            Rules::ReviewItem(item) => {
                whole_if(self.sees_review(self.tenant.reviews.get(item.review_id)?))
            }
            Rules::Standard(record) => whole_if(self.may_somewhere(record.rules().read)),
        }
    }

    /// As [`View::sees_change`], within what `rolebook/history:read` covers.
    pub fn sees_in_history(&self, change: &Change) -> Option<HiddenFields<'a>> {
        let record = change.record();
        let subject = self.subject(record.meta().subject);
        let project: Option<ProjectId> = match record {
            Record::Project(project) => Some(project.id),
            Record::Grant(grant) => grant.project_id,
            Record::Request(request) => request.project_id,
            _ => None,
        };
        let mut hidden = match change.sides::<Project>().last() {
            Some(record) => self.allows(BuiltinPermission::HistoryRead, project, record),
            None => self.allows(BuiltinPermission::HistoryRead, project, &subject),
        }?;
        hidden.extend(self.sees_change(change)?);
        self.unless_all_hidden(change, hidden)
    }

    /// The projects outside of which [`View::sees_in_history`] finds nothing; `None` if there is no
    /// such bound.
    pub fn history_projects(&self) -> Option<Vec<Id>> {
        if self.admin {
            return None;
        }
        let mut projects = Vec::new();
        for holding in &self.held {
            if holding.role.mentions(BuiltinPermission::HistoryRead) {
                // A role on the whole organisation lifts the bound.
                let project = holding.project?;
                projects.push(Id::from(project));
            }
        }
        Some(projects)
    }

    /// That a hidden field changed is itself hidden.
    fn unless_all_hidden(
        &self,
        change: &Change,
        hidden: HiddenFields<'a>,
    ) -> Option<HiddenFields<'a>> {
        let concealed = !hidden.is_empty()
            && matches!(
                change,
                Change::Updated(Record::Person(_) | Record::Membership(_), _)
            )
            && change
                .fields()
                .iter()
                .all(|field| hidden.contains(&field.name.as_str()));
        (!concealed).then_some(hidden)
    }
}

/// Visible with no field hidden, or not at all.
fn whole_if<'a>(visible: bool) -> Option<HiddenFields<'a>> {
    visible.then(HiddenFields::new)
}
