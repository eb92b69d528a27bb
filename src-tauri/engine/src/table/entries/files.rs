//! Files in and out, backups among them.

use crate::{
    backup, files,
    table::{builder::op, operation::Operation},
};

pub(super) fn operations() -> Vec<Operation> {
    vec![
        op(
            "import: content",
            "POST /import",
            "Import people from a file",
        )
        .command(files::import),
        op(
            "export",
            "POST /export",
            "Write people, the access grid, or access as code, as a file",
        )
        .query(files::export),
        op(
            "apply: content",
            "POST /apply",
            "Make permissions, roles, projects, groups and grants match a TOML file",
        )
        .command(files::apply),
        op(
            "backup",
            "POST /backup",
            "Write the whole install as one file",
        )
        .command(backup::backup),
        op("backups list", "GET /backups", "List the automatic backups").query(backup::list),
        op(
            "backups replace",
            "POST /backups/replace",
            "Delete the automatic backups and make a new one, so that none holds erased data",
        )
        .command(backup::replace),
        op(
            "restore: content",
            "POST /restore",
            "Replace the whole install by a backup",
        )
        .command(backup::restore)
        .before_init(),
    ]
}
