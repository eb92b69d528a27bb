//! History and undo.

use crate::{
    erasure, files, history,
    table::{builder::op, operation::Operation},
};

pub(super) fn operations() -> Vec<Operation> {
    vec![
        op("history list", "GET /history", "List changes").query(history::entries::list),
        op(
            "history show: revision",
            "GET /history/{revision}",
            "Show one change with its before and after",
        )
        .query(history::entries::show),
        op(
            "history activity",
            "GET /activity",
            "List sign-ins and refused attempts",
        )
        .query(history::log::list),
        op(
            "history as-of: at",
            "GET /access/as-of",
            "List who had which roles at a past time",
        )
        .query(history::past::as_of),
        op(
            "history diff: from to",
            "GET /access/diff",
            "Show who gained and lost what between two times",
        )
        .query(history::past::diff),
        op(
            "history checkpoint",
            "GET /checkpoint",
            "Give a checkpoint to keep outside the database",
        )
        .query(history::proof::checkpoint),
        op(
            "history verify",
            "POST /verify",
            "Check that history is whole and the live rows agree with it",
        )
        .query(history::proof::verify),
        op(
            "history export",
            "POST /export/history",
            "Write history as a file",
        )
        .query(files::export_history),
        op(
            "history erase: revision",
            "POST /history/{revision}/erase",
            "Erase for good the people whom an undone change had added",
        )
        .command(erasure::erase_entry),
        op(
            "undo: revision",
            "POST /history/{revision}/undo",
            "Reverse a change",
        )
        .command(history::undo::undo),
    ]
}
