//! The owner's address, and the passwords and key that tests use.

pub const OWNER: &str = "olga@example.test";
pub const PASSWORD: &str = "violet tractor sings loudly";
pub const NEW_PASSWORD: &str = "amber lighthouse eats pickles";
pub const SECRET_KEY: &str = "an install key for tests, long enough";
