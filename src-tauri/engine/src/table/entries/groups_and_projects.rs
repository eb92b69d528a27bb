//! Groups and projects.

use rolebook_operations::access::{group_matches, group_members, groups, projects};

use crate::table::{builder::op, operation::Operation};

pub(super) fn operations() -> Vec<Operation> {
    vec![
        op("group list", "GET /groups", "List groups").org_query(groups::list),
        op(
            "group show: group",
            "GET /groups/{group}",
            "Show a group and its access",
        )
        .org_query(groups::show),
        op(
            "group members: group",
            "GET /groups/{group}/members",
            "List the people and groups directly in a group, with who put them there",
        )
        .org_query(group_members::list),
        op("group create: name", "POST /groups", "Create a group").change(groups::create),
        op(
            "group update: group",
            "PATCH /groups/{group}",
            "Rename or describe a group, or change its rule",
        )
        .change(groups::update),
        op(
            "group delete: group",
            "DELETE /groups/{group}",
            "Delete a group; its members keep their accounts",
        )
        .change(groups::delete),
        op(
            "group add: group people",
            "POST /groups/{group}/add",
            "Add people, or group:NAME, to a group",
        )
        .change(groups::add),
        op(
            "group remove: group people",
            "POST /groups/{group}/remove",
            "Take people, or group:NAME, out of a group",
        )
        .change(groups::remove),
        op(
            "group matches",
            "POST /group-matches",
            "List who would be in a group with this rule",
        )
        .org_query(group_matches::matches),
        op("project list", "GET /projects", "List projects").org_query(projects::list),
        op(
            "project show: project",
            "GET /projects/{project}",
            "Show a project",
        )
        .org_query(projects::show),
        op(
            "project members: project",
            "GET /projects/{project}/members",
            "List who has a role on a project",
        )
        .org_query(projects::members),
        op("project create: slug", "POST /projects", "Create a project").change(projects::create),
        op(
            "project update: project",
            "PATCH /projects/{project}",
            "Change a project's name, owner, role for new members or archived flag",
        )
        .change(projects::update),
        op(
            "project archive: project",
            "POST /projects/{project}/archive",
            "Archive a project, so that its grants allow nothing",
        )
        .change(projects::archive),
        op(
            "project clear-stale: project",
            "POST /projects/{project}/clear-stale",
            "Remove a project's stale and expired grants",
        )
        .change(projects::clear_stale),
        op(
            "project delete: project",
            "DELETE /projects/{project}",
            "Delete an archived project and its grants",
        )
        .change(projects::delete),
    ]
}
