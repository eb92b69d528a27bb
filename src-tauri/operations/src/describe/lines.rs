use foldhash::HashMap;
use rolebook_directory::{
    Change, ChangeCounts, ChangeKind, Id, OrgId, ProjectId, Time, TypedId, View,
    records::{Grant, HolderKind, Person, Record, RequestKind, Rule, Rules, Verdict},
    text::{count, list},
};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

/// One change, in words.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(rename = "ChangeLine")]
pub struct Line {
    pub deed: ChangeKind,
    pub sentence: String,
    /// The person, group, bot, project or role that it is about.
    pub subject_id: Id,
    pub fields: Vec<FieldLine>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct FieldLine {
    pub field: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

/// Fields that mean nothing to a reader, or that the sentence has said already.
const OMITTED_FIELDS: &[&str] = &[
    "id",
    "org_id",
    "person_id",
    "holder_id",
    "holder_kind",
    "request_id",
    "review_id",
    "grant_id",
    "author_id",
    "requester_id",
    "created_at",
    "joined_at",
    "avatar",
    "offers",
    "mappings",
    "erased",
    "subject",
];

/// The name that a record gives to its own id.
pub fn name_of(record: &Record) -> Option<(Id, String)> {
    let name = match record {
        Record::Person(person) => person.label(),
        Record::Organisation(org) => &org.name,
        Record::Bot(bot) => &bot.name,
        Record::Group(group) => &group.name,
        Record::Project(project) => &project.name,
        Record::Review(review) => &review.name,
        _ => return None,
    };
    Some((record.key().1, name.to_owned()))
}

/// Puts changes into words for one viewer.
pub struct ChangeDescriber<'v, 'a> {
    view: Option<&'v View<'a>>,
    /// Names of things that the view does not have: not made yet, or gone.
    names: HashMap<Id, String>,
}

impl<'v, 'a> ChangeDescriber<'v, 'a> {
    /// Without a view, only names that were learnt are known.
    pub fn new(view: Option<&'v View<'a>>) -> Self {
        Self {
            view,
            names: HashMap::default(),
        }
    }

    pub fn learn(&mut self, record: &Record) {
        self.names.extend(name_of(record));
    }

    pub fn learn_name(&mut self, id: Id, name: String) {
        self.names.insert(id, name);
    }

    pub fn knows(&self, id: Id) -> bool {
        self.names.contains_key(&id) || self.view.is_some_and(|view| view.label(id).is_some())
    }

    pub fn name(&self, id: impl Into<Id>) -> String {
        let id = id.into();
        let elsewhere = |view: &View| {
            let review = view
                .tenant
                .reviews
                .get(id)
                .map(|review| review.name.to_string());
            review.or_else(|| {
                Some(
                    view.directory
                        .tenant(OrgId::from_id(id))?
                        .org
                        .name
                        .to_string(),
                )
            })
        };
        let known = self
            .view
            .and_then(|view| view.label(id).or_else(|| elsewhere(view)));
        known
            .or_else(|| self.names.get(&id).cloned())
            .unwrap_or_else(|| "(removed)".to_owned())
    }

    fn role(&self, slug: &str) -> String {
        self.view
            .map_or(slug, |view| view.tenant.catalogue().role_name(slug))
            .to_owned()
    }

    fn project_word(&self) -> &'static str {
        self.view
            .map_or("project", |view| view.tenant.project_word())
    }

    fn role_in_scope(&self, role: &str, project: Option<ProjectId>) -> String {
        format!(
            "{} on {}",
            self.role(role),
            project.map_or("the whole organisation".to_owned(), |id| self.name(id))
        )
    }

    fn holder(&self, kind: HolderKind, id: Id) -> String {
        match kind {
            HolderKind::Person => self.name(id),
            other => format!("the {} {}", other.word(), self.name(id)),
        }
    }

    /// A clause in lower case: "gave Ana Project Editor on Berlin".
    fn clause(&self, change: &Change, deed: ChangeKind) -> String {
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

    fn grant_clause(&self, grant: &Grant, deed: ChangeKind, holder: &str) -> String {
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

    pub fn line(&self, change: &Change, hidden: &[&str]) -> Line {
        let deed = ChangeKind::of(change);
        let record = change.record();
        let updated = matches!(change, Change::Updated(..));
        let said = |name: &str| match record {
            // An unpublished profile is its owner's alone.
            Record::Profile(_) => name != "published",
            Record::Grant(_) | Record::ReviewItem(_) => matches!(name, "role" | "project_id"),
            Record::GroupMember(_) => true,
            _ => false,
        };
        let mut fields = Vec::new();
        for field in change.fields() {
            let name = field.name.as_str();
            if hidden.contains(&name)
                || (!field.custom && (OMITTED_FIELDS.contains(&name) || said(name)))
            {
                continue;
            }
            let show = |value: &Value| match value {
                Value::String(text) if field.custom => Some(text.clone()),
                Value::Bool(false) if !updated => None,
                _ if name == "rules" => serde_json::from_value::<Vec<Rule>>(value.clone())
                    .ok()
                    .map(|rules| {
                        rules
                            .iter()
                            .map(Rule::to_string)
                            .collect::<Vec<_>>()
                            .join("\n")
                    }),
                _ => Some(self.show(name, value)),
            };
            let [before, after] = [&field.before, &field.after]
                .map(|value| show(value).filter(|text| !text.is_empty()));
            let label = if field.custom || name == "external_id" || name == "client_id" {
                name
            } else {
                name.trim_end_matches("_id")
            };
            if before != after {
                fields.push(FieldLine {
                    field: label.replace('_', " "),
                    before,
                    after,
                });
            }
        }
        Line {
            deed,
            sentence: sentence(&self.clause(change, deed)),
            subject_id: record.meta().subject,
            fields,
        }
    }

    fn show(&self, field: &str, value: &Value) -> String {
        let is_reference = field != "external_id"
            && field != "client_id"
            && (field.ends_with("_id") || field.ends_with("_by") || field == "reviewers");
        match value {
            Value::Null => String::new(),
            Value::Bool(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Value::Number(number) => number.to_string(),
            Value::String(text) if is_reference => {
                Id::parse(text).map_or(text.clone(), |id| self.name(id))
            }
            Value::String(text) if field.ends_with("_at") || field.ends_with("_since") => {
                text.parse().map_or(text.clone(), Time::readable)
            }
            Value::String(text) if field.ends_with("role") => self.role(text),
            Value::String(text) => text.clone(),
            Value::Array(items) => items
                .iter()
                .map(|item| self.show(field, item))
                .collect::<Vec<_>>()
                .join(", "),
            Value::Object(parts) => {
                let parts = parts.iter().filter(|(_, value)| !value.is_null());
                parts
                    .map(|(name, value)| format!("{name} {}", self.show(name, value)))
                    .collect::<Vec<_>>()
                    .join(", ")
            }
        }
    }

    /// One sentence for a whole set. `sample` is all of its changes or, of a large set, the first
    /// ones.
    pub fn summary(&self, tally: &ChangeCounts, sample: &[&Change]) -> String {
        let leading = tally.keys().any(|deed| !deed.is_by_product());
        let deeds = tally
            .iter()
            .filter(|(deed, _)| !leading || !deed.is_by_product());
        let clause = |(deed, number): (&ChangeKind, &usize)| {
            let alike: Vec<&Change> = sample
                .iter()
                .copied()
                .filter(|change| ChangeKind::of(change) == *deed)
                .collect();
            let grants: Vec<&Grant> = alike
                .iter()
                .filter_map(|change| change.sides().last())
                .collect();
            let one_role = |first: &Grant| {
                let same = |g: &&Grant| {
                    (&g.role, g.project_id, g.ends_at, g.holder_kind)
                        == (
                            &first.role,
                            first.project_id,
                            first.ends_at,
                            HolderKind::Person,
                        )
                };
                grants.len() == *number && grants.iter().all(same)
            };
            match (alike.first(), grants.first()) {
                (Some(only), _) if *number == 1 => self.clause(only, *deed),
                (_, Some(first)) if one_role(first) => {
                    self.grant_clause(first, *deed, &count(*number, "person", "people"))
                }
                _ => deed.phrase(*number).replace("project", self.project_word()),
            }
        };
        let mut clauses: Vec<String> = deeds.map(clause).collect();
        if clauses.len() > 5 {
            let rest = clauses.split_off(4).len();
            clauses.push(format!("made {rest} more kinds of change"));
        }
        if clauses.is_empty() {
            "Nothing changed.".to_owned()
        } else {
            sentence(&list(&clauses, 5))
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
