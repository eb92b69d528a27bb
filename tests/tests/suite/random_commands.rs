//! Generators of commands for the property tests. The seeds are fixed, so a change in the order
//! or weight of a choice changes every case.

use proptest::{
    prelude::*,
    sample::{select, subsequence},
};

use crate::support::*;

const PEOPLE: &[&str] = &["p0", "p1", "p2", "p3", "p4"];
const PERMISSIONS: &[&str] = &["app/doc:read", "app/doc:write", "app/doc:share"];
const ROLES: &[&str] = &[
    "project_viewer",
    "project_editor",
    "project_admin",
    "account_admin",
    "r0",
    "r1",
    "r2",
];

const GROUPS: &[&str] = &["group:g0", "group:g1", "group:g2", "group:ruled"];

const SOURCES: &[&str] = &["hr", "rota"];

pub type Command = (&'static str, Value);

/// With `any_operator` off, conditions are all `equals`, so that what one rule covers of another is
/// plain to see.
fn rule(any_operator: bool) -> impl Strategy<Value = Value> {
    let condition =
        |op: &str, field: &str, value: Value| json!([{ "field": field, "op": op, "value": value }]);
    let mut filters = vec![
        json!([]),
        condition("equals", "region", json!("${user.region}")),
        condition("equals", "region", json!("north")),
    ];
    if any_operator {
        filters.extend([
            condition("not_equals", "region", json!("${user.region}")),
            condition("in", "region", json!(["south", "${user.region}"])),
            condition("contains", "author", json!("${user.handle}")),
        ]);
    }
    (
        subsequence(PERMISSIONS, 1..=2),
        select(filters),
        subsequence(&["cost", "notes"][..], 0..=2),
    )
        .prop_map(|(allow, filter, hide)| json!({ "allow": allow, "where": filter, "hide": hide }))
}

fn group_rule() -> impl Strategy<Value = Command> {
    let rule = (
        select(vec!["equals", "not_equals"]),
        select(vec!["north", "south"]),
    )
        .prop_map(|(op, region)| json!([{ "field": "region", "op": op, "value": region }]));
    let rule = prop_oneof![4 => rule, 1 => Just(json!([]))];
    (select(vec!["ruled", "ruled", "g2"]), rule)
        .prop_map(|(group, rule)| ("group update", json!({ "group": group, "where": rule })))
}

/// A named source's file. Now and then a row has another id than usual, which is a doubtful match.
pub fn listing() -> impl Strategy<Value = Command> {
    let cells = (
        select(vec!["", "", "", "", "", "other-"]),
        select(vec!["north", "south", ""]),
        select(vec!["", "", "active", "suspended"]),
        select(vec!["", "g0", "g1|g2", "ruled"]),
        select(vec!["", "r0@a", "project_viewer@b|r1"]),
    );
    let names = subsequence([PEOPLE, &["n0"]].concat(), 1..=6);
    (
        select(SOURCES),
        any::<bool>(),
        names,
        prop::collection::vec(cells, 6),
    )
        .prop_map(|(source, whole_list, names, cells)| {
            let mut file = "external_id,username,region,status,groups,access".to_owned();
            for (name, (prefix, region, status, groups, access)) in names.into_iter().zip(cells) {
                file += &format!(
                    "\n{prefix}{source}-{name},{name},{region},{status},{groups},{access}"
                );
            }
            let input = json!({
                "content": encoded(file),
                "source": source,
                "whole_list": whole_list,
                "over_limit": true,
                "skip_invalid": true,
            });
            ("import", input)
        })
}

fn access_file() -> impl Strategy<Value = Command> {
    let members = subsequence([PEOPLE, GROUPS].concat(), 0..=3);
    (
        select(vec!["g0", "g1"]),
        members,
        select(ROLES),
        any::<bool>(),
    )
        .prop_map(|(group, members, role, has_reason)| {
            let reason = if has_reason { "reason = 'Cover'" } else { "" };
            let file = format!(
                "[[group]]\nname = '{group}'\nmembers = {members:?}\n[[grant]]\n\
             to = 'group:{group}'\nrole = '{role}'\n{reason}"
            );
            ("apply", json!({ "content": encoded(file) }))
        })
}

fn command(any_operator: bool) -> impl Strategy<Value = Command> {
    let person = || select([PEOPLE, &[OWNER]].concat());
    let holder = || select([PEOPLE, GROUPS].concat());
    let project = || select(vec![Some("a"), Some("b"), None]);
    let status = [
        "user suspend",
        "user activate",
        "user activate",
        "user deactivate",
        "user restore",
        "user promote",
        "user demote",
        "org transfer",
    ];
    prop_oneof![
        6 => (holder(), select(ROLES), project()).prop_map(|(holder, role, project)| {
            ("grant add", json!({ "holder": holder, "role": role, "project": project }))
        }),
        2 => (holder(), select(ROLES), project()).prop_map(|(holder, role, project)| {
            ("grant remove", json!({ "holder": holder, "role": role, "project": project }))
        }),
        3 => (
            select(vec!["group add", "group add", "group remove"]),
            select(vec!["g0", "g1", "g2"]),
            prop_oneof![person(), select(GROUPS)],
        ).prop_map(|(name, group, person)| (name, json!({ "group": group, "people": [person] }))),
        2 => (select(status.to_vec()), person()).prop_map(|(name, person)| (name, who(person))),
        1 => (person(), person()).prop_map(|(person, heir)| {
            ("user delete", json!({ "who": person, "successor": heir }))
        }),
        2 => (person(), select(vec!["north", "south", ""])).prop_map(|(person, region)| {
            ("user update", json!({ "who": person, "fields": { "region": region } }))
        }),
        4 => (
            select(vec!["r0", "r1", "r2"]),
            subsequence(&["r0", "r1", "project_viewer"][..], 0..=1),
            prop::collection::vec(rule(any_operator), 0..3),
        ).prop_map(|(role, inherits, rules)| {
            ("role update", json!({ "role": role, "inherits": inherits, "rules": rules }))
        }),
        1 => (select(vec!["a", "b"]), any::<bool>()).prop_map(|(project, archived)| {
            ("project update", json!({ "project": project, "archived": archived }))
        }),
        1 => (select(vec!["a", "b"]), person()).prop_map(|(project, owner)| {
            ("project update", json!({ "project": project, "owner": owner }))
        }),
        1 => (select(PERMISSIONS), select(vec![None, Some("viewer"), Some("admin")]))
            .prop_map(|(name, level)| ("permission save", json!({ "name": name, "level": level }))),
        1 => (select(vec!["n0", "n1", "p1"]), select(ROLES)).prop_map(|(name, role)| {
            let file = format!("username,region,groups,access\n{name},north,g0,{role}@a");
            ("import", json!({ "content": encoded(file) }))
        }),
        1 => (person(), person()).prop_map(|(from, to)| {
            ("access copy", json!({ "from": from, "to": to, "replace": true }))
        }),
        2 => group_rule(),
        4 => listing(),
        1 => access_file(),
        1 => (select(SOURCES), any::<bool>()).prop_map(|(source, keep)| {
            ("source delete", json!({ "source": source, "keep_access": keep }))
        }),
        1 => (select(SOURCES), person(), any::<bool>()).prop_map(|(source, person, keep)| {
            ("link remove", json!({ "source": source, "who": person, "keep_access": keep }))
        }),
        1 => (2..20_u64).prop_map(|revision| ("undo", json!({ "revision": revision }))),
    ]
}

pub fn commands(any_operator: bool) -> impl Strategy<Value = Vec<Command>> {
    prop::collection::vec(command(any_operator), 20..40)
}
