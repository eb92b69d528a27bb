//! Grants, decisions, roles and permissions.

use rolebook_operations::{
    access::{check, compare, grants, permissions, roles},
    people::listing,
};

use crate::{
    accounts,
    table::{builder::op, operation::Operation},
};

pub(super) fn operations() -> Vec<Operation> {
    vec![
        op("grant add: holder role", "POST /grants", "Give a role").change(grants::add),
        op(
            "grant remove: holder role",
            "DELETE /grants",
            "Remove a role",
        )
        .change(grants::remove),
        op(
            "access change: people",
            "POST /access/change",
            "Give and remove roles of many holders as one change",
        )
        .change(grants::change),
        op(
            "access options",
            "GET /access/options",
            "List the roles that can be granted, and which the caller may give",
        )
        .org_query(grants::options),
        op(
            "access grid",
            "GET /access/grid",
            "List people with their roles on each project",
        )
        .org_query(listing::grid),
        op(
            "access compare: left right",
            "GET /access/compare",
            "Compare two people's access",
        )
        .org_query(compare::compare),
        op(
            "access copy: from to",
            "POST /access/copy",
            "Give one person the access of another",
        )
        .change(compare::copy),
        op(
            "access who-can: permission",
            "POST /access/who-can",
            "List who may do something",
        )
        .org_query(check::who_can),
        op(
            "access filter: who permission",
            "GET /access/filter",
            "Give the filter that an application adds to its own list query",
        )
        .org_query(check::resolved_filter),
        op(
            "check: who permission",
            "POST /check",
            "Decide whether someone may do something, and say why",
        )
        .query(accounts::check),
        op("role list", "GET /roles", "List roles").org_query(roles::list),
        op(
            "role show: role",
            "GET /roles/{role}",
            "Show what a role holds",
        )
        .org_query(roles::show),
        op(
            "role holders: role",
            "GET /roles/{role}/holders",
            "List who holds a role, and how",
        )
        .org_query(roles::holders),
        op("role create: slug", "POST /roles", "Create or copy a role").change(roles::create),
        op("role update: role", "PATCH /roles/{role}", "Edit a role").change(roles::update),
        op("role delete: role", "DELETE /roles/{role}", "Delete a role").change(roles::delete),
        op(
            "permission list",
            "GET /permissions",
            "List the permission catalogue",
        )
        .org_query(permissions::list),
        op(
            "permission save: name",
            "PUT /permissions",
            "Register a permission, or replace its description and level",
        )
        .change(permissions::save),
        op(
            "permission delete: name",
            "DELETE /permissions",
            "Remove a permission from the catalogue and from every role",
        )
        .change(permissions::delete),
    ]
}
