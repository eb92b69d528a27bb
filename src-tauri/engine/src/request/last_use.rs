//! When keys and sign-ins were last used. The times are gathered in memory and written in batches.

use std::sync::PoisonError;

use rolebook_directory::{Id, Result, Time};

use crate::Engine;

impl Engine {
    pub(crate) fn note_use(&self, used: (Id, bool), at: Time) {
        self.uses
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(used, at);
    }

    /// Writes the "last used" times that have gathered. A key's is exact to the minute.
    pub async fn flush_uses(&self) -> Result<()> {
        let state = self.last_state();
        let uses = std::mem::take(&mut *self.uses.lock().unwrap_or_else(PoisonError::into_inner));
        let (keys, sign_ins): (Vec<_>, Vec<_>) =
            uses.into_iter().partition(|((_, is_key), _)| *is_key);
        let is_news = |(id, at): &(Id, Time)| {
            state
                .directory
                .last_used(*id)
                .is_none_or(|known| known.plus_seconds(60) <= *at)
        };
        let keys: Vec<_> = keys
            .into_iter()
            .map(|((id, _), at)| (id, at))
            .filter(is_news)
            .collect();
        if keys.is_empty() && sign_ins.is_empty() {
            return Ok(());
        }
        let _writing = self.writing.lock().await;
        let mut transaction = self.store.write().await?;
        if !keys.is_empty() {
            transaction.write_uses(&keys).await?;
        }
        for ((id, _), at) in sign_ins {
            transaction.touch_sign_in(id, at).await?;
        }
        transaction.finish().await
    }
}
