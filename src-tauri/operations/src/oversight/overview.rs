//! The figures and findings on the Overview.

use rolebook_directory::{
    Id, ProjectId, Ref, Time, View,
    access::{BuiltinPermission, Subject, filter},
    records::Status,
    roster::PeopleCounts,
    string_enum,
    text::count,
};
use schemars::JsonSchema;
use serde::Serialize;

const DORMANT_DAYS: i64 = 90;
const ENDING_DAYS: i64 = 14;
const UNUSED_KEY_DAYS: i64 = 30;
const MAX_SUBJECTS: usize = 1000;

/// Null where the caller may not see that kind of thing.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Figures {
    pub people: Option<PeopleCounts>,
    pub projects: usize,
    pub groups: Option<usize>,
    pub custom_roles: Option<usize>,
}

pub fn figures(view: &View) -> Figures {
    let projects = view.tenant.projects.iter();
    let projects = projects.filter(|project| !project.archived && view.sees_project(project));
    let mut figures = Figures {
        people: None,
        projects: projects.count(),
        groups: None,
        custom_roles: None,
    };
    if view.may_somewhere(BuiltinPermission::UserRead) {
        figures.people = Some(view.roster().counts);
    }
    if view.may_somewhere(BuiltinPermission::GroupRead)
        || view.may_somewhere(BuiltinPermission::GroupManage)
    {
        let groups = view.tenant.groups.iter();
        figures.groups = Some(groups.filter(|group| view.sees_group(group)).count());
    }
    if view.may_somewhere(BuiltinPermission::RoleRead) {
        let roles = view.tenant.catalogue().roles.iter();
        figures.custom_roles = Some(roles.filter(|role| !role.is_built_in()).count());
    }
    figures
}

string_enum! {
    FindingKind {
        SingleAdmin = "single_admin",
        AdminsWithoutTwoFactor = "admins_without_two_factor",
        WaitingForActivation = "waiting_for_activation",
        DormantAccounts = "dormant_accounts",
        GrantsEnding = "grants_ending",
        UnusedKeys = "unused_keys",
        UnresolvedFilters = "unresolved_filters",
        StaleGrants = "stale_grants",
        OpenQuestions = "open_questions",
        LookalikeAccounts = "lookalike_accounts",
        LookalikeGroups = "lookalike_groups",
    }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Finding {
    pub kind: FindingKind,
    pub sentence: String,
    pub remedy: String,
    pub count: usize,
    /// Up to 1,000 of those concerned: keys for `unused_keys`, projects for `stale_grants`, holders for
    /// `grants_ending`, groups for `lookalike_groups`, otherwise people.
    pub subjects: Vec<Ref>,
}

/// What an admin should look at. Others get none.
pub fn findings(view: &View) -> Vec<Finding> {
    use FindingKind::*;

    if !view.is_admin() {
        return Vec::new();
    }
    let people = PeopleOfNote::of(view);
    let grants = GrantsOfNote::of(view);
    let single_admin = if people.admins.len() == 1 {
        people.admins
    } else {
        Vec::new()
    };
    let mut findings = Vec::new();
    for (kind, ids) in [
        (
            OpenQuestions,
            view.tenant
                .questions
                .iter()
                .map(|asked| asked.person_id)
                .collect(),
        ),
        (SingleAdmin, single_admin),
        (AdminsWithoutTwoFactor, people.admins_without_two_factor),
        (WaitingForActivation, people.waiting),
        (DormantAccounts, people.dormant),
        (GrantsEnding, grants.ending),
        (UnusedKeys, unused_keys(view)),
        (UnresolvedFilters, people.lacking_a_field),
        (StaleGrants, grants.stale),
        (LookalikeAccounts, lookalike_members(view)),
        (LookalikeGroups, view.tenant.groups.lookalikes()),
    ] {
        if !ids.is_empty() {
            findings.push(Finding::of(view, kind, ids));
        }
    }
    findings
}

/// The people whom the findings are about, gathered in one pass over the roster.
#[derive(Default)]
struct PeopleOfNote {
    admins: Vec<Id>,
    admins_without_two_factor: Vec<Id>,
    waiting: Vec<Id>,
    dormant: Vec<Id>,
    lacking_a_field: Vec<Id>,
}

impl PeopleOfNote {
    fn of(view: &View) -> Self {
        let invitations = view.tenant.invitations.iter();
        let invited: foldhash::HashSet<Id> =
            invitations.map(|invitation| invitation.person_id).collect();
        let roles = &view.tenant.catalogue().roles;
        let reads_fields = roles.iter().any(|role| !role.reads.is_empty());
        let roster = view.roster();
        let mut people = Self::default();
        for row in roster.present() {
            if row.status == Status::Pending
                && !invited.contains(&row.id)
                && view.subject(row.id).status_once_started(view.now) == Status::Pending
            {
                people.waiting.push(row.id);
            }
            if row.status != Status::Active {
                continue;
            }
            if row.rank.is_admin() {
                people.admins.push(row.id);
                if let Some(person) = view.directory.person(row.id)
                    && person.two_factor_since.is_none()
                {
                    people.admins_without_two_factor.push(person.id);
                }
            }
            if is_dormant(view, row.id) {
                people.dormant.push(row.id);
            }
            if reads_fields && lacks_a_field(&view.subject(row.id), view.now) {
                people.lacking_a_field.push(row.id);
            }
        }
        people
    }
}

fn is_dormant(view: &View, person: Id) -> bool {
    // Those who never signed in are left out: many people only ever use the applications that ask
    // Rolebook.
    let Some(last_used) = view.directory.last_used(person) else {
        return false;
    };
    last_used.plus_days(DORMANT_DAYS) < view.now
        && !view.is_me(person)
        && person != view.tenant.org.owner_id
}

/// Whether a filter in one of their roles reads a field that they do not have.
fn lacks_a_field(person: &Subject, now: Time) -> bool {
    for holding in person.unexpired(now) {
        if holding.role.reads.is_empty() {
            continue;
        }
        for rule in &holding.role.rules {
            if filter::resolve(&rule.filter, person).is_none() {
                return true;
            }
        }
    }
    false
}

#[derive(Default)]
struct GrantsOfNote {
    /// The holder of each grant that ends soon.
    ending: Vec<Id>,
    /// The project of each grant on an archived one.
    stale: Vec<Id>,
}

impl GrantsOfNote {
    fn of(view: &View) -> Self {
        let mut archived = foldhash::HashSet::<ProjectId>::default();
        for project in view.tenant.projects.iter() {
            if project.archived {
                archived.insert(project.id);
            }
        }
        let soon = view.now.plus_days(ENDING_DAYS);
        let mut grants = Self::default();
        for grant in view.tenant.grants() {
            if let Some(project) = grant.project_id
                && archived.contains(&project)
            {
                grants.stale.push(project.into());
            }
            let ends_soon = grant
                .ends_at
                .is_some_and(|end| view.now < end && end < soon);
            if ends_soon && view.subject(grant.holder_id).deleted_at().is_none() {
                grants.ending.push(grant.holder_id);
            }
        }
        grants
    }
}

fn lookalike_members(view: &View) -> Vec<Id> {
    let mut ids = view.directory.lookalike_accounts();
    ids.sort_unstable();
    ids.dedup();
    ids.retain(|id| view.tenant.membership(*id).is_some());
    ids
}

fn unused_keys(view: &View) -> Vec<Id> {
    let mut unused = Vec::new();
    for key in view.directory.keys.iter() {
        if key.org_id != view.tenant.id() || !key.is_live(view.now) {
            continue;
        }
        let last_used = view.directory.last_used(key.id).unwrap_or(key.created_at);
        if last_used.plus_days(UNUSED_KEY_DAYS) < view.now {
            unused.push(key.id);
        }
    }
    unused
}

impl Finding {
    /// An id that stands twice is counted twice, and named once.
    fn of(view: &View, kind: FindingKind, mut ids: Vec<Id>) -> Self {
        let number = ids.len();
        ids.sort_unstable();
        ids.dedup();
        ids.truncate(MAX_SUBJECTS);
        Self {
            kind,
            sentence: sentence(view, kind, number),
            remedy: remedy(kind).to_owned(),
            count: number,
            subjects: ids.into_iter().map(|id| reference(view, id)).collect(),
        }
    }
}

/// A key is named with its holder.
fn reference(view: &View, id: Id) -> Ref {
    match view.directory.keys.get(id) {
        Some(key) => Ref {
            id,
            name: format!("{} ({})", key.name, view.reference(key.holder_id).name),
        },
        None => view.reference(id),
    }
}

fn sentence(view: &View, kind: FindingKind, number: usize) -> String {
    match kind {
        FindingKind::SingleAdmin => format!(
            "{} all there is: if they are locked out, nobody can manage access.",
            count(number, "admin is", "admins are")
        ),
        FindingKind::AdminsWithoutTwoFactor => format!(
            "{} in without two-factor.",
            count(number, "admin signs", "admins sign")
        ),
        FindingKind::WaitingForActivation => format!(
            "{} waiting for an admin to activate them.",
            count(number, "person is", "people are")
        ),
        FindingKind::DormantAccounts => format!(
            "{} not signed in for {DORMANT_DAYS} days.",
            count(number, "account has", "accounts have")
        ),
        FindingKind::GrantsEnding => format!(
            "{} within {ENDING_DAYS} days.",
            count(number, "grant ends", "grants end")
        ),
        FindingKind::UnusedKeys => format!(
            "{} not been used for {UNUSED_KEY_DAYS} days.",
            count(number, "key has", "keys have")
        ),
        FindingKind::UnresolvedFilters => format!(
            "{} a field that their role's filter reads, so it matches nothing.",
            count(number, "person lacks", "people lack")
        ),
        FindingKind::OpenQuestions => format!(
            "{} for you to say whether it is the same person or someone else.",
            count(number, "doubtful match waits", "doubtful matches wait")
        ),
        FindingKind::LookalikeAccounts => format!(
            "{} an address or username that is another account's, spelled another way.",
            count(number, "account has", "accounts have")
        ),
        FindingKind::LookalikeGroups => format!(
            "{} a name that looks the same as another group's.",
            count(number, "group has", "groups have")
        ),
        FindingKind::StaleGrants => format!(
            "{} on an archived {}.",
            count(number, "grant is", "grants are"),
            view.tenant.project_word()
        ),
    }
}

fn remedy(kind: FindingKind) -> &'static str {
    match kind {
        FindingKind::SingleAdmin => "Add a second admin",
        FindingKind::AdminsWithoutTwoFactor => "Require two-factor of admins",
        FindingKind::WaitingForActivation => "Activate them",
        FindingKind::DormantAccounts => "Suspend them",
        FindingKind::GrantsEnding => "Look at their access",
        FindingKind::UnusedKeys => "Revoke them",
        FindingKind::UnresolvedFilters => "Fill in the field",
        FindingKind::StaleGrants => "Remove them",
        FindingKind::OpenQuestions => "Answer",
        FindingKind::LookalikeAccounts => "Change one of each pair",
        FindingKind::LookalikeGroups => "Rename one of each pair",
    }
}
