//! The figures and findings on the Overview.

use rolebook_directory::{
    Id, Ref, View,
    access::{BuiltinPermission, filter},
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
    let groups = view.may_somewhere(BuiltinPermission::GroupRead)
        || view.may_somewhere(BuiltinPermission::GroupManage);
    Figures {
        people: view
            .may_somewhere(BuiltinPermission::UserRead)
            .then(|| view.roster().counts),
        projects: view
            .tenant
            .projects
            .iter()
            .filter(|project| !project.archived && view.sees_project(project))
            .count(),
        groups: groups.then(|| {
            view.tenant
                .groups
                .iter()
                .filter(|group| view.sees_group(group))
                .count()
        }),
        custom_roles: view.may_somewhere(BuiltinPermission::RoleRead).then(|| {
            view.tenant
                .catalogue()
                .roles
                .iter()
                .filter(|role| !role.is_built_in())
                .count()
        }),
    }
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
    }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Finding {
    pub kind: FindingKind,
    pub sentence: String,
    pub remedy: String,
    pub count: usize,
    /// Up to 1,000 of those concerned: keys for `unused_keys`, projects for `stale_grants`,
    /// holders for `grants_ending`, otherwise people.
    pub subjects: Vec<Ref>,
}

/// What an admin should look at. Others get none.
pub fn findings(view: &View) -> Vec<Finding> {
    if !view.is_admin() {
        return Vec::new();
    }
    let (now, directory) = (view.now, view.directory);
    let (mut admins, mut unprotected, mut waiting, mut dormant, mut unresolved) =
        (vec![], vec![], vec![], vec![], vec![]);
    let invited: foldhash::HashSet<Id> = view
        .tenant
        .invitations
        .iter()
        .map(|invitation| invitation.person_id)
        .collect();
    let reads_fields = view
        .tenant
        .catalogue()
        .roles
        .iter()
        .any(|role| !role.reads.is_empty());
    let roster = view.roster();
    for row in roster.present() {
        if row.status == Status::Pending && !invited.contains(&row.id) {
            waiting.push(row.id);
        }
        if row.status != Status::Active {
            continue;
        }
        if row.rank < 3 {
            admins.push(row.id);
            unprotected.extend(
                directory
                    .person(row.id)
                    .filter(|person| person.two_factor_since.is_none())
                    .map(|person| person.id),
            );
        }
        // Those who never signed in are left out: many people only ever use the applications that
        // ask Rolebook.
        if directory
            .last_used(row.id)
            .is_some_and(|at| at.plus_days(DORMANT_DAYS) < now)
            && !view.is_me(row.id)
            && row.id != view.tenant.org.owner_id
        {
            dormant.push(row.id);
        }
        if reads_fields {
            let person = view.subject(row.id);
            let mut rules = person
                .unexpired(now)
                .filter(|holding| !holding.role.reads.is_empty())
                .flat_map(|holding| &holding.role.rules);
            unresolved.extend(
                rules
                    .any(|rule| filter::resolve(&rule.filter, &person).is_none())
                    .then_some(row.id),
            );
        }
    }
    let (mut ending, mut stale) = (Vec::new(), Vec::new());
    let archived: foldhash::HashSet<Id> = view
        .tenant
        .projects
        .iter()
        .filter(|p| p.archived)
        .map(|p| p.id)
        .collect();
    for grant in view.tenant.grants() {
        stale.extend(
            grant
                .project_id
                .filter(|project| archived.contains(project)),
        );
        if grant
            .ends_at
            .is_some_and(|end| now < end && end < now.plus_days(ENDING_DAYS))
            && view.subject(grant.holder_id).deleted_at().is_none()
        {
            ending.push(grant.holder_id);
        }
    }
    let keys = directory
        .keys
        .iter()
        .filter(|key| key.org_id == view.tenant.id() && key.is_live(now));
    let unused = keys
        .filter(|key| {
            directory
                .last_used(key.id)
                .unwrap_or(key.created_at)
                .plus_days(UNUSED_KEY_DAYS)
                < now
        })
        .map(|key| key.id)
        .collect();

    use FindingKind::*;
    let lone_admin = if admins.len() == 1 {
        admins
    } else {
        Vec::new()
    };
    let found = [
        (
            SingleAdmin,
            lone_admin,
            ["admin is", ""],
            "all there is: if they are locked out, nobody can manage access".to_owned(),
            "Add a second admin",
        ),
        (
            AdminsWithoutTwoFactor,
            unprotected,
            ["admin signs", "admins sign"],
            "in without two-factor".to_owned(),
            "Require two-factor of admins",
        ),
        (
            WaitingForActivation,
            waiting,
            ["person is", "people are"],
            "waiting for an admin to activate them".to_owned(),
            "Activate them",
        ),
        (
            DormantAccounts,
            dormant,
            ["account has", "accounts have"],
            format!("not signed in for {DORMANT_DAYS} days"),
            "Suspend them",
        ),
        (
            GrantsEnding,
            ending,
            ["grant ends", "grants end"],
            format!("within {ENDING_DAYS} days"),
            "Look at their access",
        ),
        (
            UnusedKeys,
            unused,
            ["key has", "keys have"],
            format!("not been used for {UNUSED_KEY_DAYS} days"),
            "Revoke them",
        ),
        (
            UnresolvedFilters,
            unresolved,
            ["person lacks", "people lack"],
            "a field that their role's filter reads, so it matches nothing".to_owned(),
            "Fill in the field",
        ),
        (
            StaleGrants,
            stale,
            ["grant is", "grants are"],
            format!("on an archived {}", view.tenant.project_word()),
            "Remove them",
        ),
    ];
    let name = |id: Id| match directory.keys.get(id) {
        Some(key) => Ref {
            id,
            name: format!("{} ({})", key.name, view.reference(key.holder_id).name),
        },
        None => view.reference(id),
    };
    let finding =
        |(kind, mut ids, [one, many], rest, remedy): (_, Vec<Id>, [&str; 2], String, &str)| {
            let number = ids.len();
            ids.sort_unstable();
            ids.dedup();
            let subjects = ids.into_iter().take(MAX_SUBJECTS).map(name).collect();
            (number > 0).then(|| Finding {
                kind,
                sentence: format!("{} {rest}.", count(number, one, many)),
                remedy: remedy.to_owned(),
                count: number,
                subjects,
            })
        };
    found.into_iter().filter_map(finding).collect()
}
