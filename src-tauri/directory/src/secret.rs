//! Passwords, tokens and keys, kept out of logs and replies.

use schemars::JsonSchema;
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Deserializer};

/// A password, token or key. It cannot be printed or serialised, and is wiped when dropped.
#[derive(Clone, Debug, JsonSchema)]
#[schemars(inline, extend("writeOnly" = true))]
pub struct Secret(#[schemars(with = "String")] SecretString);

impl Secret {
    pub fn new(value: impl Into<String>) -> Self {
        Self(value.into().into())
    }

    pub fn expose(&self) -> &str {
        self.0.expose_secret()
    }
}

impl<'de> Deserialize<'de> for Secret {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Serde's own complaint about a wrong type would quote the value.
        String::deserialize(deserializer)
            .map(Self::new)
            .map_err(|_| serde::de::Error::custom("expected a string"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_shows_neither_in_debug_output_nor_in_a_complaint() {
        assert!(!format!("{:?}", Secret::new("hunter2")).contains("hunter2"));
        let error = serde_json::from_str::<Secret>("123456").unwrap_err();
        assert!(!error.to_string().contains("123456"));
    }
}
