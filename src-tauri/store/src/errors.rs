//! Failures of the database, in words that say what an admin can do.

use std::fmt;

use rolebook_directory::{Code, Error};

/// The failures that an admin can mend, by SQLite's primary result code or PostgreSQL's SQLSTATE.
pub(crate) fn known_failure(code: &str) -> Option<Error> {
    let sqlite_code = match code.parse::<u32>() {
        Ok(extended) if code.len() < 5 => Some(extended & 0xff),
        _ => None,
    };
    let message = match (sqlite_code, code) {
        (Some(11 | 26), _) => {
            return Some(Error::new(
                Code::BadFile,
                "The database is damaged. Restore it from a backup.",
            ));
        }
        (Some(5 | 6), _) | (_, "55P03") => {
            "The database is locked by another program, so nothing was changed. Try again."
        }
        (Some(8), _) | (_, "25006") => "The database is read-only, so nothing was changed.",
        (Some(13), _) | (_, "53100") => {
            "The disk is full, so nothing was changed. Make room and try again."
        }
        (Some(10), _) => {
            "The disk is full or failing, so nothing was changed. Make room and try again."
        }
        (Some(14), _) => {
            "The database cannot be opened. Its folder must be writable, and the disk not full."
        }
        _ => return None,
    };
    Some(Error::new(Code::Unavailable, message))
}

pub(crate) fn failure(cause: sqlx::Error) -> Error {
    let known = cause
        .as_database_error()
        .and_then(|error| known_failure(&error.code()?));
    known.unwrap_or_else(|| match &cause {
        sqlx::Error::Database(error) if error.is_unique_violation() => Error::conflict(
            "Two records would have the same name at once. Make the changes one at a time.",
        ),
        sqlx::Error::PoolTimedOut => Error::new(Code::Unavailable, "The database does not answer."),
        _ => Error::new(Code::Unavailable, format!("The database failed: {cause}")),
    })
}

pub(crate) fn refusal(code: Code, location: impl fmt::Display, why: &str) -> Error {
    Error::new(code, format!("{location} {why}"))
}

pub(crate) fn unreadable_row(cause: sqlx::Error) -> Error {
    Error::new(
        Code::BadFile,
        format!("The database holds a row that Rolebook cannot read: {cause}."),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extended_code_of_sqlite_counts_as_its_primary_one() {
        let busy_snapshot = known_failure("517").unwrap();
        assert!(busy_snapshot.message.contains("locked"));
        assert_eq!(known_failure("11").unwrap().code, Code::BadFile);
    }

    #[test]
    fn a_sqlstate_of_digits_is_not_taken_for_a_code_of_sqlite() {
        assert!(
            known_failure("53100")
                .unwrap()
                .message
                .contains("disk is full")
        );
        // Its lowest byte is 5, which in SQLite is a lock.
        assert!(known_failure("23045").is_none());
    }
}
