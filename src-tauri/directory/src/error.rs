//! The one error type: a code for programs and a message for people.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in a word that programs can rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Code {
    BadRequest,
    Invalid,
    NotFound,
    Forbidden,
    Refused,
    Conflict,
    Stale,
    Deleted,
    SuccessorRequired,
    ReplacementRequired,
    QuotaExceeded,
    InvalidRows,
    TooLarge,
    OrganisationRequired,
    Unauthenticated,
    WrongCredentials,
    NotActive,
    TotpRequired,
    TwoFactorRequired,
    Throttled,
    NotInitialised,
    BadFile,
    NewerFile,
    SecretKeyMissing,
    HistoryBroken,
    Unavailable,
    DependencyFailed,
    Unreachable,
    BadCertificate,
    NotRolebook,
    VersionMismatch,
    Cancelled,
    #[serde(other)]
    Internal,
}

impl Code {
    /// Whether Rolebook, or what it stands on, could not serve the request. Every other code
    /// says that something is wrong with the request itself.
    pub fn is_service_failure(self) -> bool {
        matches!(
            self,
            Self::Internal
                | Self::Unreachable
                | Self::BadCertificate
                | Self::NotRolebook
                | Self::VersionMismatch
                | Self::NotInitialised
                | Self::SecretKeyMissing
                | Self::Unavailable
        )
    }
}

/// A failure with a message for people. Further members depend on the code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Problem")]
pub struct Error {
    pub code: Code,
    pub message: String,
    /// The input field at fault.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    #[serde(flatten)]
    pub details: Box<Map<String, Value>>,
}

impl Error {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            field: None,
            details: Box::default(),
        }
    }

    pub fn invalid(field: &str, message: impl Into<String>) -> Self {
        Self::new(Code::Invalid, message).at(field)
    }

    pub fn not_found(what: &str, name: impl fmt::Display) -> Self {
        Self::new(
            Code::NotFound,
            format!("{what} \u{201c}{name}\u{201d} was not found."),
        )
    }

    /// The actor lacks a permission.
    pub fn forbidden(message: impl Into<String>) -> Self {
        Self::new(Code::Forbidden, message)
    }

    /// A guard objects, whatever the actor holds.
    pub fn refused(message: impl Into<String>) -> Self {
        Self::new(Code::Refused, message)
    }

    pub fn conflict(message: impl Into<String>) -> Self {
        Self::new(Code::Conflict, message)
    }

    pub fn internal(cause: impl fmt::Display) -> Self {
        Self::new(
            Code::Internal,
            format!("Rolebook ran into an internal fault: {cause}"),
        )
    }

    pub fn at(mut self, field: &str) -> Self {
        self.field = Some(field.to_owned());
        self
    }

    pub fn with(mut self, key: &str, value: impl Serialize) -> Self {
        // A detail that cannot be serialised becomes null, so as not to mask the error itself.
        let value = serde_json::to_value(value).unwrap_or_default();
        self.details.insert(key.to_owned(), value);
        self
    }

    /// Appends "Did you mean …?" when one of `known` is close to `typed`.
    pub fn suggest<'a>(mut self, typed: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        if let Some(near) = crate::text::nearest(typed, known) {
            self.message
                .push_str(&format!(" Did you mean \u{201c}{near}\u{201d}?"));
            self = self.with("suggestion", near);
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<serde_json::Error> for Error {
    fn from(cause: serde_json::Error) -> Self {
        Self::internal(cause)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn details_stand_beside_the_code_in_json() {
        let error = Error::invalid("name", "No.").with("max", 3);
        let expected = json!({"code": "invalid", "message": "No.", "field": "name", "max": 3});
        assert_eq!(serde_json::to_value(error).unwrap(), expected);
    }

    #[test]
    fn an_unknown_code_reads_as_internal() {
        assert_eq!(
            serde_json::from_value::<Code>(json!("novel")).unwrap(),
            Code::Internal
        );
    }
}
