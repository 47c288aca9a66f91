//! One clock for messages whose sources each keep their own, or none.

use std::time::Instant;

/// Starts at 0 with the first message and never runs backwards.
#[derive(Debug, Default)]
pub(crate) struct Clock {
    /// The time of the last message, and when it arrived.
    last: Option<(f64, Instant)>,
}

/// What to add to one source's times to get the clock's.
#[derive(Debug, Default)]
pub(crate) struct Offset(Option<f64>);

impl Clock {
    /// A source that is further behind than this has restarted or paused, and is set anew.
    const LAG: f64 = 0.25;

    /// The time of a message that arrives `now`. Stated times keep their spacing, whatever the speed of delivery.
    pub fn stamp(&mut self, stated: Option<f64>, offset: &mut Offset, now: Instant) -> f64 {
        let (last, by_arrival) = (self.last.map_or(0.0, |(time, _)| time), self.read(now));
        let time = stated.map_or(by_arrival, |stated| {
            let kept = offset.0.filter(|offset| stated + offset >= last - Self::LAG);
            (stated + *offset.0.insert(kept.unwrap_or(by_arrival - stated))).max(last)
        });
        self.last = Some((time, now));
        time
    }

    /// The time of a message from a file, which starts where the last message left off.
    ///
    /// The moment of arrival would round its times differently in each run, and so change which poses a press takes.
    pub fn stamp_replayed(&mut self, stated: Option<f64>, offset: &mut Offset, now: Instant) -> f64 {
        self.last = self.last.map(|(time, _)| (time, now));
        self.stamp(stated, offset, now)
    }

    /// The time `now`, between messages.
    pub fn read(&self, now: Instant) -> f64 {
        self.last.map_or(0.0, |(time, arrived)| time + now.saturating_duration_since(arrived).as_secs_f64())
    }
}
