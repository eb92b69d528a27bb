//! Sources, their links, and doubtful matches.

use rolebook_operations::reconcile::sources::{self, links, questions};

use crate::table::{builder::op, operation::Operation};

pub(super) fn operations() -> Vec<Operation> {
    vec![
        op(
            "source list",
            "GET /sources",
            "List the named files, SCIM clients and SSO providers that have given anything",
        )
        .org_query(sources::list),
        op(
            "source delete: source",
            "DELETE /sources/{source}",
            "Remove a source, with the roles and places in groups that it gave",
        )
        .change(sources::delete),
        op("link list", "GET /links", "List who is who at the sources").org_query(links::list),
        op(
            "link add: source who external_id",
            "POST /links",
            "Say by which id a source knows a person",
        )
        .change(links::add),
        op(
            "link remove: source who",
            "DELETE /links",
            "Make a source forget a person, with the access that it gave them",
        )
        .change(links::remove),
        op(
            "question list",
            "GET /questions",
            "List the doubtful matches that wait for an admin",
        )
        .org_query(questions::list),
        op(
            "question answer: id answer",
            "POST /questions/{id}/answer",
            "Say whether a doubtful match is the same person or someone else",
        )
        .change(questions::answer),
        op(
            "question dismiss: id",
            "DELETE /questions/{id}",
            "Drop a question without an answer",
        )
        .change(questions::dismiss),
    ]
}
