//! The time, which within one process never goes back: a grant that has expired stays expired.

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant, SystemTime, UNIX_EPOCH},
};

use rolebook_directory::Time;

pub type Clock = Arc<dyn Fn() -> Time + Send + Sync>;

/// A clock that is set back by more than this is worth a warning.
const NOTICEABLE: Duration = Duration::from_secs(60);

/// The last reading of the system's clock that was believed.
struct Anchor {
    wall: Duration,
    at: Instant,
    warned: bool,
}

impl Anchor {
    fn new(wall: Duration, at: Instant) -> Self {
        Self {
            wall,
            at,
            warned: false,
        }
    }

    /// While the system's clock is behind, time runs on a thousandth slower than it really does. So
    /// the two clocks meet again, and one that is merely a little fast cannot drift away.
    fn read(&mut self, wall: Duration, at: Instant) -> Duration {
        let passed = at.duration_since(self.at);
        let earliest = self.wall + (passed - passed / 1000);
        if wall >= earliest {
            *self = Self::new(wall, at);
        } else if earliest - wall > NOTICEABLE && !self.warned {
            self.warned = true;
            tracing::warn!(
                "the system's clock was set back; Rolebook keeps to the later time until it is \
                 restarted"
            );
        }
        wall.max(earliest)
    }
}

pub fn system_time() -> Time {
    static ANCHOR: Mutex<Option<Anchor>> = Mutex::new(None);
    let mut anchor = ANCHOR.lock().unwrap_or_else(PoisonError::into_inner);
    // A clock from before 1970 counts as set back.
    let wall = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap_or_default();
    let at = Instant::now();
    let now = anchor.get_or_insert(Anchor::new(wall, at)).read(wall, at);
    Time::from_millis(now.as_millis() as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_runs_on_while_the_system_clock_is_behind_and_follows_it_forward() {
        let start = Instant::now();
        let seconds = Duration::from_secs;
        let mut anchor = Anchor::new(seconds(50_000), start);
        let mut read = |wall, passed| {
            anchor
                .read(seconds(wall), start + seconds(passed))
                .as_secs()
        };
        assert_eq!(read(50_010, 10), 50_010);
        assert_eq!(read(7, 1010), 51_009);
        assert_eq!(read(1007, 2010), 52_008);
        assert_eq!(read(90_000, 2011), 90_000);
    }
}
