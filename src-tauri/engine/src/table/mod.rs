//! The operation table. The window's dispatch, the routes, the remote client, the CLI, OpenAPI and
//! the TypeScript types all derive from it, so an operation that is added here is in all of them.

mod builder;
mod entries;
mod operation;

use std::sync::LazyLock;

use rolebook_directory::{Code, Error, Result};

pub use self::operation::{Audience, Operation, json_type};

static OPERATIONS: LazyLock<Vec<Operation>> = LazyLock::new(entries::all);

pub fn operations() -> &'static [Operation] {
    &OPERATIONS
}

pub fn find(name: &str) -> Result<&'static Operation> {
    for operation in operations() {
        if operation.name == name {
            return Ok(operation);
        }
    }
    let message = format!("There is no operation \u{201c}{name}\u{201d}.");
    Err(Error::new(Code::BadRequest, message))
}
