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

const SHORTEST: usize = 10;
const LONGEST: usize = 256;
/// zxcvbn's score for "safe against an online attack, and a slow offline one".
const LOWEST_SCORE: u8 = 3;
const MAX_WAITING: usize = 256;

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
    let length = password.expose().chars().count();
    let words: Vec<&str> = personal
        .iter()
        .flat_map(|text| text.split(['@', '.', ' ']).chain([*text]))
        .chain(["rolebook"])
        .take(32)
        .collect();
    // The estimate's cost grows steeply with length, and the first characters settle it.
    let estimate = zxcvbn::zxcvbn(
        &password.expose().chars().take(48).collect::<String>(),
        &words,
    );
    let score = u8::from(estimate.score());
    let warning = estimate
        .feedback()
        .and_then(|feedback| feedback.warning())
        .map(|warning| format!(" {warning}"))
        .unwrap_or_default();
    let advice = match length {
        ..SHORTEST => Some(format!(
            "A password needs at least {SHORTEST} characters. A few unrelated words work well."
        )),
        _ if length > LONGEST => Some(format!("A password can have {LONGEST} characters at most.")),
        _ => (score < LOWEST_SCORE).then(|| {
            format!("This password is too easy to guess.{warning} A few unrelated words work well.")
        }),
    };
    Strength {
        score: if advice.is_some() {
            score.min(LOWEST_SCORE - 1)
        } else {
            score
        },
        acceptable: advice.is_none(),
        advice,
    }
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

impl Hasher {
    pub async fn turn(&self) -> Result<Turn> {
        let (ahead, _queued) = (
            self.waiting.fetch_add(1, Ordering::Relaxed),
            Queued(&self.waiting),
        );
        if ahead >= MAX_WAITING {
            return Err(Error::new(
                Code::Throttled,
                "Too many people are signing in at once. Try again in a moment.",
            )
            .with("retry_after", 5));
        }
        Ok(Turn(Arc::new(
            self.turns
                .clone()
                .acquire_owned()
                .await
                .map_err(Error::internal)?,
        )))
    }

    /// The argon2id hash of a password that is strong enough.
    pub async fn hash(&self, password: &Secret, personal: &[&str]) -> Result<String> {
        let (password, personal) = (
            password.clone(),
            personal
                .iter()
                .map(|text| (*text).to_owned())
                .collect::<Vec<_>>(),
        );
        let work = move || match strength(
            &password,
            &personal.iter().map(String::as_str).collect::<Vec<_>>(),
        )
        .advice
        {
            Some(advice) => Err(Error::invalid("password", advice)),
            None => Argon2::default()
                .hash_password(&bytes(&password))
                .map(|hash| hash.to_string())
                .map_err(Error::internal),
        };
        self.turn().await?.run(work).await?
    }
}

impl Turn {
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let held = self.0.clone();
        tokio::task::spawn_blocking(move || (work(), held).0)
            .await
            .map_err(Error::internal)
    }

    /// Without a hash it takes just as long, so that timing does not tell which accounts exist.
    pub async fn verify(&self, password: &Secret, hash: Option<String>) -> Result<bool> {
        let password = bytes(password);
        self.run(move || match hash.as_deref().map(PasswordHash::new) {
            Some(Ok(hash)) => Argon2::default().verify_password(&password, &hash).is_ok(),
            _ => {
                std::hint::black_box(Argon2::default().hash_password(&password).is_ok());
                false
            }
        })
        .await
    }
}
