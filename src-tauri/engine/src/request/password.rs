//! Judging, hashing and checking passwords.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    thread::available_parallelism,
};

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use rolebook_directory::{Code, Error, Result, Secret};
use schemars::JsonSchema;
use serde::Serialize;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use unicode_normalization::UnicodeNormalization;

const MIN_LENGTH: usize = 10;
const MAX_LENGTH: usize = 256;
/// zxcvbn's score for "safe against an online attack, and a slow offline one".
const MIN_SCORE: u8 = 3;
const MAX_WAITING: usize = 256;
/// The estimate's cost grows steeply with length, and the first characters settle it.
const MAX_ESTIMATED_LENGTH: usize = 48;
const MAX_PERSONAL_WORDS: usize = 32;

#[derive(Serialize, JsonSchema)]
pub struct Strength {
    /// From 0 to 4.
    score: u8,
    acceptable: bool,
    /// Why it is not acceptable.
    advice: Option<String>,
}

/// `personal` holds the names and addresses that an attacker would try first.
pub fn strength(password: &Secret, personal: &[&str]) -> Strength {
    let start: String = password
        .expose()
        .chars()
        .take(MAX_ESTIMATED_LENGTH)
        .collect();
    let estimate = zxcvbn::zxcvbn(&start, &personal_words(personal));
    let mut score = u8::from(estimate.score());
    let advice = advice(password.expose().chars().count(), &estimate);
    if advice.is_some() {
        score = score.min(MIN_SCORE - 1);
    }
    Strength {
        score,
        acceptable: advice.is_none(),
        advice,
    }
}

/// Each text in parts and whole.
fn personal_words<'a>(personal: &[&'a str]) -> Vec<&'a str> {
    let mut words = Vec::new();
    for &text in personal {
        words.extend(text.split(['@', '.', ' ']).take(MAX_PERSONAL_WORDS));
        words.push(text);
    }
    words.push("rolebook");
    words.truncate(MAX_PERSONAL_WORDS);
    words
}

/// Why a password is not acceptable, if it is not.
fn advice(length: usize, estimate: &zxcvbn::Entropy) -> Option<String> {
    if length < MIN_LENGTH {
        return Some(format!(
            "A password needs at least {MIN_LENGTH} characters. A few unrelated words work well."
        ));
    }
    if length > MAX_LENGTH {
        return Some(format!(
            "A password can have {MAX_LENGTH} characters at most."
        ));
    }
    if u8::from(estimate.score()) >= MIN_SCORE {
        return None;
    }
    let warning = match estimate.feedback().and_then(|feedback| feedback.warning()) {
        Some(warning) => format!(" {warning}"),
        None => String::new(),
    };
    Some(format!(
        "This password is too easy to guess.{warning} A few unrelated words work well."
    ))
}

/// Hashing gets half of the cores and a bounded queue, so a burst of sign-ins cannot starve other
/// requests.
pub struct Hasher {
    turns: Arc<Semaphore>,
    waiting: AtomicUsize,
}

impl Default for Hasher {
    fn default() -> Self {
        let turns = available_parallelism()
            .map_or(1, |cores| cores.get() / 2)
            .clamp(1, 8);
        Self {
            turns: Arc::new(Semaphore::new(turns)),
            waiting: AtomicUsize::new(0),
        }
    }
}

/// The right to hash. The work keeps it, so a caller who hangs up frees no turn early.
pub struct Turn(Arc<OwnedSemaphorePermit>);

/// Leaves the queue when dropped, also if the caller hangs up while waiting.
struct Queued<'a>(&'a AtomicUsize);

impl Drop for Queued<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Keyboards differ in how they compose accents.
fn bytes(password: &Secret) -> Vec<u8> {
    password.expose().nfkc().collect::<String>().into_bytes()
}

fn hash_if_strong(password: &Secret, personal: &[String]) -> Result<String> {
    let personal: Vec<&str> = personal.iter().map(String::as_str).collect();
    if let Some(advice) = strength(password, &personal).advice {
        return Err(Error::invalid("password", advice));
    }
    let hash = Argon2::default()
        .hash_password(&bytes(password))
        .map_err(Error::internal)?;
    Ok(hash.to_string())
}

fn matches_hash(password: &[u8], hash: Option<&str>) -> bool {
    if let Some(Ok(hash)) = hash.map(PasswordHash::new) {
        return Argon2::default().verify_password(password, &hash).is_ok();
    }
    // The same work for nothing, to take the same time.
    std::hint::black_box(Argon2::default().hash_password(password).is_ok());
    false
}

impl Hasher {
    pub async fn turn(&self) -> Result<Turn> {
        let ahead = self.waiting.fetch_add(1, Ordering::Relaxed);
        let _queued = Queued(&self.waiting);
        if ahead >= MAX_WAITING {
            let message = "Too many people are signing in at once. Try again in a moment.";
            return Err(Error::new(Code::Throttled, message).with("retry_after", 5));
        }
        let permit = self.turns.clone().acquire_owned().await;
        Ok(Turn(Arc::new(permit.map_err(Error::internal)?)))
    }

    /// The argon2id hash of a password that is strong enough.
    pub async fn hash(&self, password: &Secret, personal: &[&str]) -> Result<String> {
        let password = password.clone();
        let personal: Vec<String> = personal.iter().map(|text| (*text).to_owned()).collect();
        let turn = self.turn().await?;
        turn.run(move || hash_if_strong(&password, &personal))
            .await?
    }
}

impl Turn {
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let permit = self.0.clone();
        let task = tokio::task::spawn_blocking(move || {
            let _held = permit;
            work()
        });
        task.await.map_err(Error::internal)
    }

    /// Without a hash it takes just as long, so that timing does not tell which accounts exist.
    pub async fn verify(&self, password: &Secret, hash: Option<String>) -> Result<bool> {
        let password = bytes(password);
        self.run(move || matches_hash(&password, hash.as_deref()))
            .await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_tried_in_parts_and_whole() {
        assert_eq!(
            personal_words(&["ada@example.org"]),
            ["ada", "example", "org", "ada@example.org", "rolebook"]
        );
    }
}
