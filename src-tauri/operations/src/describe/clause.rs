//! What one change did, as a clause of a sentence.

use rolebook_directory::{
    Change, ChangeKind,
    records::{Grant, Person, RequestKind, Rules, Verdict},
    text::list,
};

use super::describer::ChangeDescriber;

impl ChangeDescriber<'_, '_> {
    /// A clause in lower case: "gave Ana Project Editor on Berlin".
    pub(super) fn clause(&self, change: &Change, deed: ChangeKind) -> String {
        let record = change.record();
        let who = self.name(record.meta().subject);
        let phrase = deed.phrase(1);
        let verb = phrase.split(' ').next().unwrap_or_default();
        let made = match change {
            Change::Created(_) => "added",
            Change::Updated(..) => "changed",
            Change::Removed(_) => "removed",
        };
        match (record.rules(), deed) {
            (_, ChangeKind::PersonErased) => "erased a person's data".to_owned(),
            (_, ChangeKind::PersonPromoted) => format!("made {who} a superadmin"),
            (_, ChangeKind::PersonDemoted) => format!("took the superadmin flag from {who}"),
            (_, ChangeKind::AccountOpened) => format!("opened an account for {who}"),
            (_, ChangeKind::AccountChanged) => format!("changed the account of {who}"),
            (Rules::Membership(membership), ChangeKind::EndScheduled) => match membership.ends_at {
                Some(end) => format!("set {who} to leave on {}", end.readable()),
                None => format!("cleared the leaving date of {who}"),
            },
            (Rules::Person(person), ChangeKind::CredentialsChanged) => match change
                .differs(|p: &Person| p.two_factor_since)
            {
                true => format!(
                    "turned two-factor {} for {who}",
                    if person.two_factor_since.is_some() {
                        "on"
                    } else {
                        "off"
                    }
                ),
                false if person.password_set_at.is_none() => format!("ended the password of {who}"),
                false => format!("set the password of {who}"),
            },
            (Rules::Person(_) | Rules::Membership(_), _) => format!("{verb} {who}"),
            (Rules::Identity(identity), _) if change.after().is_none() => {
                format!("unlinked {who} from {}", identity.issuer)
            }
            (Rules::Identity(identity), _) => format!("linked {who} to {}", identity.issuer),
            (Rules::Profile(_), _) => format!("edited the profile of {who}"),
            (Rules::Organisation(org), ChangeKind::OwnershipTransferred) => {
                format!("made {} the owner", self.name(org.owner_id))
            }
            (Rules::Organisation(org), _) => format!("{verb} the organisation {}", org.name),
            (Rules::Settings(_), _) => "changed the install's settings".to_owned(),
            (Rules::Provider(provider), _) => format!("{made} the SSO provider {}", provider.name),
            (Rules::Standard(record), _) => format!("{made} {}", record.label()),
            (Rules::Bot(bot), _) => format!("{verb} the bot {}", bot.name),
            (Rules::Group(group), _) => format!("{verb} the group {}", group.name),
            (Rules::GroupMember(member), ChangeKind::LeftGroup) => {
                format!(
                    "removed {who} from the group {}",
                    self.name(member.group_id)
                )
            }
            (Rules::GroupMember(member), _) => {
                format!("added {who} to the group {}", self.name(member.group_id))
            }
            (Rules::Permission(permission), _) => {
                format!("{verb} the permission {}", permission.name)
            }
            (Rules::Role(role), _) => format!("{verb} the role {}", role.name),
            (Rules::Project(project), _) => {
                format!("{verb} the {} {}", self.project_word(), project.name)
            }
            (Rules::Grant(grant), _) => self.grant_clause(
                grant,
                deed,
                &self.holder(grant.holder_kind, grant.holder_id),
            ),
            (Rules::Key(key), _) => {
                format!("{verb} the key \u{201c}{}\u{201d} of {who}", key.name)
            }
            (Rules::Invitation(invitation), ChangeKind::InvitationSent) => {
                // A new invitee's roles are grants, with lines of their own.
                let offers = invitation
                    .offers
                    .iter()
                    .filter(|_| invitation.existing_account)
                    .map(|access| &access.offer);
                let roles: Vec<String> = offers
                    .map(|offer| self.role_in_scope(&offer.role, offer.project_id))
                    .collect();
                if roles.is_empty() {
                    format!("invited {who}")
                } else {
                    format!("invited {who} as {}", list(&roles, 3))
                }
            }
            (Rules::Invitation(_), _) => format!("{verb} the invitation to {who}"),
            (Rules::Request(request), _) => {
                let what = match (request.kind, &request.role) {
                    (RequestKind::Access, Some(role)) => {
                        self.role_in_scope(role, request.project_id)
                    }
                    _ => format!(
                        "\u{201c}{}\u{201d}",
                        request.title.as_deref().unwrap_or_default()
                    ),
                };
                let verb = match (deed, request.state.word()) {
                    (ChangeKind::RequestSubmitted, _) => "submitted",
                    (_, "withdrawn") => "withdrew",
                    (_, closed) => closed,
                };
                format!("{verb} the request of {who} for {what}")
            }
            (Rules::Comment(_), _) => "commented on a request".to_owned(),
            (Rules::Review(review), _) => format!("{verb} the review {}", review.name),
            (Rules::ReviewItem(item), _) => {
                let verdict = item.verdict.map_or("review", Verdict::word);
                let holder = self.holder(item.holder_kind, item.holder_id);
                format!(
                    "marked {} of {holder} to {verdict}",
                    self.role_in_scope(&item.role, item.project_id)
                )
            }
        }
    }

    pub(super) fn grant_clause(&self, grant: &Grant, deed: ChangeKind, holder: &str) -> String {
        let role = self.role_in_scope(&grant.role, grant.project_id);
        let until = grant
            .ends_at
            .map(|end| format!(" until {}", end.readable()))
            .unwrap_or_default();
        match deed {
            ChangeKind::RoleGiven => format!("gave {holder} {role}{until}"),
            ChangeKind::RoleRemoved => format!("removed {role} from {holder}"),
            _ => format!("changed the grant of {role} to {holder}"),
        }
    }
}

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
