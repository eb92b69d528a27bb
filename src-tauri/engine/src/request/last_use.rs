//! When keys and sign-ins were last used. The times are gathered in memory and written in batches.

use std::sync::{MutexGuard, PoisonError};

use rolebook_directory::Result;

use super::engine::{Engine, Uses};

impl Engine {
    pub(super) fn uses(&self) -> MutexGuard<'_, Uses> {
        self.uses.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes the "last used" times that have gathered. A key's is exact to the minute.
    pub async fn flush_uses(&self) -> Result<()> {
        let state = self.last_state();
        let uses = std::mem::take(&mut *self.uses());
        let mut keys = Vec::new();
        for (id, at) in uses.keys {
            let known = state.directory.last_used(id);
            if known.is_none_or(|known| known.plus_seconds(60) <= at) {
                keys.push((id, at));
            }
        }
        if keys.is_empty() && uses.sign_ins.is_empty() {
            return Ok(());
        }
        let _writing = self.writing.lock().await;
        let mut transaction = self.store.write().await?;
        if !keys.is_empty() {
            transaction.write_uses(&keys).await?;
        }
        for (id, at) in uses.sign_ins {
            transaction.touch_sign_in(id, at).await?;
        }
        transaction.finish().await
    }
}
