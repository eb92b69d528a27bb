//! Compares the directory's own sharded map with imbl's hash trie, at the size of a directory's
//! people: `cargo bench -p rolebook-directory --bench maps`.

#[path = "../src/model/shared_map.rs"]
#[allow(unused, reason = "only a part of it is measured")]
mod shared_map;

use std::{
    hint::black_box,
    sync::Arc,
    time::{Duration, Instant},
};

use rolebook_directory::{Id, Time};
use shared_map::SharedMap;

const ENTRIES: usize = 100_000;
const WRITES: usize = 1000;
const RUNS: usize = 15;

type Trie = imbl::GenericHashMap<
    Id,
    Arc<usize>,
    foldhash::fast::RandomState,
    imbl::shared_ptr::DefaultSharedPtr,
>;

trait Map: Clone + Default {
    fn put(&mut self, key: Id, value: Arc<usize>);
    fn find(&self, key: &Id) -> Option<&Arc<usize>>;
}

impl Map for SharedMap<Id, Arc<usize>> {
    fn put(&mut self, key: Id, value: Arc<usize>) {
        self.set(key, Some(value));
    }

    fn find(&self, key: &Id) -> Option<&Arc<usize>> {
        self.get(key)
    }
}

impl Map for Trie {
    fn put(&mut self, key: Id, value: Arc<usize>) {
        self.insert(key, value);
    }

    fn find(&self, key: &Id) -> Option<&Arc<usize>> {
        self.get(key)
    }
}

fn median(mut work: impl FnMut()) -> Duration {
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let started = Instant::now();
        work();
        times.push(started.elapsed());
    }
    times.sort();
    times[RUNS / 2]
}

fn measure<M: Map>(name: &str, ids: &[Id]) {
    let mut map = M::default();
    let fill = median(|| {
        map = M::default();
        for (at, id) in ids.iter().enumerate() {
            // A prime step visits every entry, in an order that no cache can foresee.
            map.put(*id, Arc::new((at + 7919) % ENTRIES));
        }
    });
    // Each look-up depends on the one before, as those of a decision do.
    let look_up = median(|| {
        let mut at = 0;
        for _ in 0..ENTRIES {
            at = map.find(&ids[at]).map_or(0, |next| **next);
        }
        black_box(at);
    });
    let write = median(|| {
        for id in &ids[..WRITES] {
            let mut draft = map.clone();
            draft.put(*id, Arc::new(0));
            black_box(draft);
        }
    });
    println!(
        "{name}: fill {fill:.1?}, look up {:.1?}, clone and write {:.1?}",
        look_up / ENTRIES as u32,
        write / WRITES as u32
    );
}

fn main() {
    let ids = Vec::from_iter((0..ENTRIES as u128).map(|at| Id::new(Time::default(), at)));
    measure::<SharedMap<Id, Arc<usize>>>("sharded", &ids);
    measure::<Trie>("imbl", &ids);
}
