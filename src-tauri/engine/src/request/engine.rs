//! The directory in memory, and keeping it level with the database.

use std::{
    collections::HashMap,
    ops::Deref,
    sync::{Arc, Mutex, PoisonError, RwLock},
};

use rolebook_directory::{
    Change, Code, Directory, Error, Id, Result, Secret, SignInId, Time, TypedId,
};
use rolebook_store::{Connection, Entry, EntryFilter, Head, Location, RESTORE, RowFilter, Store};
use tokio::sync::{Mutex as AsyncMutex, Notify, broadcast};

use super::{hooks::Hooks, install_key::InstallKey, options::Options, password::Hasher};

/// Past this many changes, loading the tables is quicker than replaying history.
const MAX_REPLAYED_CHANGES: u64 = 20_000;
const MAX_REPLAYED_ENTRIES: u64 = 2000;

#[derive(Default)]
pub struct State {
    pub directory: Directory,
    pub head: Head,
}

/// The step from one state to the next. Without `changes`, anything may differ.
pub(crate) struct StateChange {
    pub before: Arc<State>,
    pub after: Arc<State>,
    pub changes: Option<Vec<Change>>,
}

/// What was used since the last flush, and when.
#[derive(Default)]
pub(super) struct Uses {
    pub keys: HashMap<Id, Time>,
    pub sign_ins: HashMap<SignInId, Time>,
}

#[derive(Clone)]
pub struct Engine(Arc<Inner>);

pub struct Inner {
    pub(crate) store: Store,
    pub(crate) options: Options,
    pub(super) hooks: Hooks,
    pub(crate) key: InstallKey,
    pub(crate) hasher: Hasher,
    state: RwLock<Arc<State>>,
    /// Held while the state is being replaced.
    pub(crate) replacing: AsyncMutex<()>,
    /// Writers of this process queue here, not on the pool, so they cannot starve readers of
    /// connections.
    pub(crate) writing: AsyncMutex<()>,
    pub(crate) notices: broadcast::Sender<Arc<StateChange>>,
    pub(super) uses: Mutex<Uses>,
    pub(crate) outbox_filled: Notify,
}

impl Deref for Engine {
    type Target = Inner;

    fn deref(&self) -> &Inner {
        &self.0
    }
}

impl Engine {
    /// It holds no state until [`Engine::state`] is first called.
    pub(crate) fn new(store: Store, options: Options, hooks: Hooks) -> Result<Self> {
        Ok(Self(Arc::new(Inner {
            key: InstallKey::new(&store.location, options.secret_key.as_ref())?,
            store,
            options,
            hooks,
            hasher: Hasher::default(),
            state: RwLock::default(),
            replacing: AsyncMutex::default(),
            writing: AsyncMutex::default(),
            notices: broadcast::channel(64).0,
            uses: Mutex::default(),
            outbox_filled: Notify::new(),
        })))
    }

    pub(crate) async fn sealed_secret(&self, owner: Id, kind: &str) -> Result<Option<Secret>> {
        let sealed = self.store.connect().await?.secret(owner, kind).await?;
        match sealed {
            Some(sealed) => self.key.open(owner, &sealed).map(Some),
            None => Ok(None),
        }
    }

    pub fn location(&self) -> &Location {
        &self.store.location
    }

    pub fn now(&self) -> Time {
        (self.options.clock)()
    }

    pub(crate) fn new_id<T: TypedId>(&self) -> Result<T> {
        let sequence = u128::from_le_bytes(rolebook_store::random()?);
        Ok(T::from_id(Id::new(self.now(), sequence)))
    }

    /// The state as this process last saw it.
    pub fn last_state(&self) -> Arc<State> {
        self.state
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// The state that the database has now.
    pub async fn state(&self) -> Result<Arc<State>> {
        let head = self.store.connect().await?.head().await?;
        self.state_at(&head).await
    }

    /// The state at `head`, which was just read, or a later one.
    pub(crate) async fn state_at(&self, head: &Head) -> Result<Arc<State>> {
        let state = self.last_state();
        if state.head == *head {
            return Ok(state);
        }
        let _replacing = self.replacing.lock().await;
        let mut snapshot = self.store.snapshot().await?;
        let state = self.catch_up(&mut snapshot).await?;
        snapshot.finish().await?;
        Ok(state)
    }

    /// Call it inside a transaction, holding `replacing`.
    pub(crate) async fn catch_up(&self, connection: &mut Connection) -> Result<Arc<State>> {
        let old = self.last_state();
        let head = connection.head().await?;
        if old.head == head {
            return Ok(old);
        }
        if connection.format().await? > self.options.migrations.len() {
            return Err(Error::new(
                Code::NewerFile,
                "A newer Rolebook has migrated this database. Update this one too.",
            ));
        }
        let changes = missed_changes(connection, &old.head, &head).await?;
        let (directory, head) = match &changes {
            None => self.store.load(connection).await?,
            Some(changes) => {
                let mut directory = old.directory.clone();
                for change in changes {
                    directory.apply(change);
                }
                directory.revision = head.revision;
                connection
                    .read_uses(&mut directory, old.head.use_stamp)
                    .await?;
                (directory, head)
            }
        };
        Ok(self.publish(State { directory, head }, changes))
    }

    /// Call it holding `replacing`.
    pub(crate) fn publish(&self, state: State, changes: Option<Vec<Change>>) -> Arc<State> {
        let after = Arc::new(state);
        let before = std::mem::replace(
            &mut *self.state.write().unwrap_or_else(PoisonError::into_inner),
            after.clone(),
        );
        if before.head.hash != after.head.hash {
            // Fails only when nobody is listening.
            let _ = self.notices.send(Arc::new(StateChange {
                before,
                after: after.clone(),
                changes,
            }));
        }
        after
    }

    /// Writes what is still pending and closes the database.
    pub async fn close(&self) {
        if let Err(error) = self.flush_uses().await {
            tracing::warn!(%error, "could not record when keys were last used");
        }
        self.store.close().await;
    }
}

/// The changes from one head to another, if the second follows from the first and they are few.
async fn missed_changes(
    connection: &mut Connection,
    from: &Head,
    to: &Head,
) -> Result<Option<Vec<Change>>> {
    if from.revision == 0
        || to.revision < from.revision
        || to.revision - from.revision > MAX_REPLAYED_ENTRIES
    {
        return Ok(None);
    }
    let missed = EntryFilter {
        after_revision: Some(from.revision),
        ..EntryFilter::default()
    };
    let entries = connection.entries(&missed, None).await?;
    if !can_replay(&entries, from, to) {
        return Ok(None);
    }
    let all_rows = RowFilter::default();
    let mut changes = Vec::new();
    for entry in entries.iter().rev() {
        changes.extend(connection.changes(entry.revision, &all_rows).await?);
    }
    Ok(Some(changes))
}

/// `entries` are those after `from`, newest first.
fn can_replay(entries: &[Entry], from: &Head, to: &Head) -> bool {
    let starts_at = match entries.last() {
        Some(oldest) => &oldest.previous,
        None => &to.hash,
    };
    let continues = *starts_at == from.hash && entries.len() as u64 == to.revision - from.revision;
    if !continues || entries.iter().any(rewrites_the_past) {
        return false;
    }
    let change_count: u64 = entries.iter().map(|entry| entry.change_count).sum();
    change_count <= MAX_REPLAYED_CHANGES
}

fn rewrites_the_past(entry: &Entry) -> bool {
    entry.erases.is_some() || entry.operation == RESTORE
}
