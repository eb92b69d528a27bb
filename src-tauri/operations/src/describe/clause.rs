//! What one change did, as a clause of a sentence.

use rolebook_directory::{
    Change, ChangeKind,
    records::{
        Grant, Invitation, InvitedAccess, Link, Membership, Person, Record, Request, RequestKind,
        RequestState, ReviewItem, Rules, Verdict,
    },
    text::list,
};

use super::describer::ChangeDescriber;

impl ChangeDescriber<'_, '_> {
    /// A clause in lower case: "gave Ana Project Editor on Berlin".
    pub(super) fn clause(&self, change: &Change, kind: ChangeKind) -> String {
        let who = self.name(change.record().meta().subject);
        match kind {
            ChangeKind::PersonErased => "erased a person's data".to_owned(),
            ChangeKind::PersonPromoted => format!("made {who} a superadmin"),
            ChangeKind::PersonDemoted => format!("took the superadmin flag from {who}"),
            ChangeKind::AccountOpened => format!("opened an account for {who}"),
            ChangeKind::AccountChanged => format!("changed the account of {who}"),
            ChangeKind::SourceNoted => self.source_clause(change, &who),
            _ => self.record_clause(change, kind, &who),
        }
    }

    /// `who` names the record's subject.
    fn record_clause(&self, change: &Change, kind: ChangeKind, who: &str) -> String {
        let phrase = kind.phrase(1);
        let verb = phrase.split(' ').next().unwrap_or_default();
        let plain_verb = plain_verb(change);
        match change.record().rules() {
            Rules::Membership(membership) if kind == ChangeKind::EndScheduled => {
                self.leaving_clause(membership, who)
            }
            Rules::Membership(Membership {
                starts_at: Some(start),
                ..
            }) if kind == ChangeKind::StartScheduled => {
                format!("set {who} to start on {}", self.readable(*start))
            }
            Rules::Membership(_) if kind == ChangeKind::PersonStarted => format!("let {who} start"),
            Rules::Person(person) if kind == ChangeKind::CredentialsChanged => {
                credentials_clause(change, person, who)
            }
            Rules::Person(_) | Rules::Membership(_) => format!("{verb} {who}"),
            Rules::Identity(identity) if change.after().is_none() => {
                format!("unlinked {who} from {}", identity.issuer)
            }
            Rules::Identity(identity) => format!("linked {who} to {}", identity.issuer),
            Rules::Link(link) if kind == ChangeKind::PersonUnlinked => {
                format!("unlinked {who} from {}", self.name(link.source_id))
            }
            Rules::Link(link) => format!("linked {who} to {}", self.name(link.source_id)),
            Rules::Profile(_) => format!("edited the profile of {who}"),
            Rules::Organisation(org) if kind == ChangeKind::OwnershipTransferred => {
                format!("made {} the owner", self.name(org.owner_id))
            }
            Rules::Organisation(org) => format!("{verb} the organisation {}", org.name),
            Rules::Settings(_) => "changed the install's settings".to_owned(),
            Rules::Provider(provider) => format!("{plain_verb} the SSO provider {}", provider.name),
            Rules::Standard(record) => format!("{plain_verb} {}", record.label()),
            Rules::Bot(bot) => format!("{verb} the bot {}", bot.name),
            Rules::Group(group) => format!("{verb} the group {}", group.name),
            Rules::GroupMember(member) if kind == ChangeKind::LeftGroup => {
                let group = self.name(member.group_id);
                format!("removed {who} from the group {group}")
            }
            Rules::GroupMember(member) => {
                format!("added {who} to the group {}", self.name(member.group_id))
            }
            Rules::Subgroup(place) if kind == ChangeKind::GroupUnnested => format!(
                "took the group {who} out of the group {}",
                self.name(place.group_id)
            ),
            Rules::Subgroup(place) => format!(
                "put the group {who} in the group {}",
                self.name(place.group_id)
            ),
            Rules::Permission(permission) => format!("{verb} the permission {}", permission.name),
            Rules::Role(role) => format!("{verb} the role {}", role.name),
            Rules::Project(project) => {
                format!("{verb} the {} {}", self.project_word(), project.name)
            }
            Rules::Grant(grant) => {
                let holder = self.holder(grant.holder_kind, grant.holder_id);
                self.grant_clause(grant, kind, &holder)
            }
            Rules::Key(key) => format!("{verb} the key \u{201c}{}\u{201d} of {who}", key.name),
            Rules::Invitation(invitation) if kind == ChangeKind::InvitationSent => {
                self.invitation_clause(invitation, who)
            }
            Rules::Invitation(_) => format!("{verb} the invitation to {who}"),
            Rules::Request(request) => self.request_clause(request, kind, who),
            Rules::Comment(_) => "commented on a request".to_owned(),
            Rules::Review(review) => format!("{verb} the review {}", review.name),
            Rules::ReviewItem(item) => self.review_item_clause(item),
        }
    }

    fn leaving_clause(&self, membership: &Membership, who: &str) -> String {
        match membership.ends_at {
            Some(end) => format!("set {who} to leave on {}", self.readable(end)),
            None => format!("cleared the leaving date of {who}"),
        }
    }

    /// For a change of nothing but who gave something.
    fn source_clause(&self, change: &Change, who: &str) -> String {
        match change.record() {
            Record::GroupMember(_) | Record::Subgroup(_) => {
                let group = change.record().meta().related.unwrap_or_default();
                format!("noted who puts {who} in the group {}", self.name(group))
            }
            Record::Link(link)
                if !link.gave_status
                    && link.status.is_some()
                    && change.differs(|link: &Link| link.gave_status) =>
            {
                format!(
                    "took over the status of {who} from {}",
                    self.name(link.source_id)
                )
            }
            Record::Link(link) => format!("noted what {} says of {who}", self.name(link.source_id)),
            Record::Grant(grant) => format!(
                "noted who gives {who} {}",
                self.role_in_scope(&grant.role, grant.project_id)
            ),
            _ => format!("noted where {who} comes from"),
        }
    }

    fn invitation_clause(&self, invitation: &Invitation, who: &str) -> String {
        // A new invitee's roles are grants, with lines of their own.
        if !invitation.existing_account || invitation.offers.is_empty() {
            return format!("invited {who}");
        }
        let mut roles = Vec::new();
        for InvitedAccess { offer, .. } in &invitation.offers {
            roles.push(self.role_in_scope(&offer.role, offer.project_id));
        }
        format!("invited {who} as {}", list(&roles, 3))
    }

    fn request_clause(&self, request: &Request, kind: ChangeKind, who: &str) -> String {
        let what = match (request.kind, &request.role) {
            (RequestKind::Access, Some(role)) => self.role_in_scope(role, request.project_id),
            _ => {
                let title = request.title.as_deref().unwrap_or_default();
                format!("\u{201c}{title}\u{201d}")
            }
        };
        let verb = if kind == ChangeKind::RequestSubmitted {
            "submitted"
        } else if request.state == RequestState::Withdrawn {
            "withdrew"
        } else {
            request.state.word()
        };
        format!("{verb} the request of {who} for {what}")
    }

    fn review_item_clause(&self, item: &ReviewItem) -> String {
        let role = self.role_in_scope(&item.role, item.project_id);
        let holder = self.holder(item.holder_kind, item.holder_id);
        let verdict = item.verdict.map_or("review", Verdict::word);
        format!("marked {role} of {holder} to {verdict}")
    }

    pub(super) fn grant_clause(&self, grant: &Grant, kind: ChangeKind, holder: &str) -> String {
        let role = self.role_in_scope(&grant.role, grant.project_id);
        let until = match grant.ends_at {
            Some(end) => format!(" until {}", self.readable(end)),
            None => String::new(),
        };
        match kind {
            ChangeKind::RoleGiven => format!("gave {holder} {role}{until}"),
            ChangeKind::RoleRemoved => format!("removed {role} from {holder}"),
            _ => format!("changed the grant of {role} to {holder}"),
        }
    }
}

/// For the records whose kind of change has no verb that fits.
fn plain_verb(change: &Change) -> &'static str {
    match change {
        Change::Created(_) => "added",
        Change::Updated(..) => "changed",
        Change::Removed(_) => "removed",
    }
}

fn credentials_clause(change: &Change, person: &Person, who: &str) -> String {
    if change.differs(|p: &Person| p.two_factor_since) {
        match person.two_factor_since {
            Some(_) => format!("turned two-factor on for {who}"),
            None => format!("turned two-factor off for {who}"),
        }
    } else if person.password_set_at.is_none() {
        format!("ended the password of {who}")
    } else {
        format!("set the password of {who}")
    }
}

/// Adds the capital and the full stop.
pub(crate) fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .chain(['.'])
        .collect()
}
