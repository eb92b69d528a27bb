//! Bots and keys.

use rolebook_operations::access::{bots, keys};

use crate::{
    accounts,
    table::{builder::op, operation::Operation},
};

pub(super) fn operations() -> Vec<Operation> {
    vec![
        op("bot list", "GET /bots", "List bots").org_query(bots::list),
        op(
            "bot show: bot",
            "GET /bots/{bot}",
            "Show a bot and its access",
        )
        .org_query(bots::show),
        op("bot create: name", "POST /bots", "Create a bot").change(bots::create),
        op(
            "bot update: bot",
            "PATCH /bots/{bot}",
            "Describe, suspend or activate a bot",
        )
        .change(bots::update),
        op(
            "bot delete: bot",
            "DELETE /bots/{bot}",
            "Delete a bot and revoke its keys",
        )
        .change(bots::delete),
        op("key list", "GET /keys", "List keys").org_query(keys::list),
        op(
            "key create: who",
            "POST /keys",
            "Create a key, which is shown once",
        )
        .command(accounts::create_key),
        op(
            "key revoke: id",
            "POST /keys/{id}/revoke",
            "Revoke a key for good",
        )
        .change(keys::revoke),
    ]
}
