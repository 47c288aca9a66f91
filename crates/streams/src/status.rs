//! How each source is doing.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

/// Where a source stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// Nothing has answered or connected yet.
    Connecting,
    /// Messages are arriving.
    Live,
    /// The other end is there, but sends no frames.
    Silent,
    /// It was there, or could not be opened.
    Lost,
    /// A recording has played to its end.
    Ended,
}

impl std::fmt::Display for State {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Connecting => "connecting",
            Self::Live => "live",
            Self::Silent => "answers, but no frames",
            Self::Lost => "lost",
            Self::Ended => "ended",
        })
    }
}

/// A source at one moment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SourceStatus {
    /// Its URL or file.
    pub name: String,
    /// Where it stands.
    pub state: State,
    /// More about the state, such as its likely cause.
    pub detail: String,
    /// Messages a second.
    pub rate: f64,
    /// How long ago the last message came.
    pub age: Option<Duration>,
    /// How many messages were unusable or coalesced.
    pub drops: u64,
}

/// The detail of a recording that is being played.
pub(crate) const REPLAY: &str = "replay";

impl SourceStatus {
    /// Whether it is a recording that has not ended.
    pub fn is_replaying(&self) -> bool {
        self.detail == REPLAY
    }
}

impl std::fmt::Display for SourceStatus {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}: {}{}{}", self.name, self.state, if self.detail.is_empty() { "" } else { ": " }, self.detail)
    }
}

#[derive(Debug)]
struct Counts {
    /// Whether the source itself says when it has fallen silent.
    keeps_state: bool,
    status: SourceStatus,
    last_message: Option<Instant>,
    window_start: Instant,
    in_window: u32,
}

/// Written by a source's task, read by the app.
#[derive(Debug, Clone)]
pub(crate) struct Meter(Arc<Mutex<Counts>>);

impl Meter {
    const WINDOW: Duration = Duration::from_millis(500);

    pub fn new(name: &str) -> Self {
        let status = SourceStatus {
            name: name.into(),
            state: State::Connecting,
            detail: String::new(),
            rate: 0.0,
            age: None,
            drops: 0,
        };
        Self(Arc::new(Mutex::new(Counts {
            keeps_state: false,
            status,
            last_message: None,
            window_start: Instant::now(),
            in_window: 0,
        })))
    }

    fn lock(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set(&self, state: State, detail: impl Into<String>) {
        let status = &mut self.lock().status;
        (status.state, status.detail) = (state, detail.into());
    }

    pub fn keep_state_when_quiet(&self) {
        self.lock().keeps_state = true;
    }

    pub fn count_message(&self) {
        let (mut counts, now) = (self.lock(), Instant::now());
        counts.last_message = Some(now);
        counts.in_window += 1;
        let elapsed = now - counts.window_start;
        if elapsed >= Self::WINDOW {
            counts.status.rate = f64::from(counts.in_window) / elapsed.as_secs_f64();
            (counts.window_start, counts.in_window) = (now, 0);
        }
    }

    pub fn count_drop(&self) {
        self.lock().status.drops += 1;
    }

    pub fn read(&self) -> SourceStatus {
        let counts = self.lock();
        let age = counts.last_message.map(|last| last.elapsed());
        let is_quiet = age.is_none_or(|age| age > 2 * Self::WINDOW);
        let state = if is_quiet && !counts.keeps_state && counts.status.state == State::Live {
            State::Silent
        } else {
            counts.status.state
        };
        SourceStatus { state, age, rate: if is_quiet { 0.0 } else { counts.status.rate }, ..counts.status.clone() }
    }
}
