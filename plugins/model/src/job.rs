//! Work that may outlast a frame.

use std::{
    sync::LazyLock,
    time::{Duration, Instant},
};

use bevy::tasks::{TaskPool, TaskPoolBuilder, available_parallelism};
use crossbeam_channel::Receiver;
use scene::stages::guarded;

/// The longest that a frame waits for jobs, and the longest that a job may have taken to be waited for.
pub(crate) const PATIENCE: Duration = Duration::from_millis(5);

/// Bevy's own pool for long work has one thread on a small machine, where a slow building would hold up the rest.
static POOL: LazyLock<TaskPool> = LazyLock::new(|| {
    TaskPoolBuilder::new()
        .num_threads(available_parallelism() + 3)
        .thread_name("job".into())
        .stack_size(8 << 20)
        .build()
});

type Work<T> = Box<dyn FnOnce() -> T + Send + Sync>;

/// Does one piece of work at a time. Of those asked for meanwhile, only the newest is done. A panic becomes an error.
pub struct Job<T> {
    running: Option<Receiver<(Result<T, String>, Duration)>>,
    waiting: Option<Work<T>>,
    was_quick: bool,
}

impl<T> Default for Job<T> {
    fn default() -> Self {
        Self { running: None, waiting: None, was_quick: true }
    }
}

impl<T: Send + 'static> Job<T> {
    /// Asks for `work`, in place of any that has not begun.
    pub fn start(&mut self, work: impl FnOnce() -> T + Send + Sync + 'static) {
        self.waiting = Some(Box::new(work));
        self.begin_next();
    }

    /// Whether all that was asked for has been answered.
    pub fn is_idle(&self) -> bool {
        self.running.is_none()
    }

    /// Whether the last work took no longer than a frame waits.
    pub fn was_quick(&self) -> bool {
        self.was_quick
    }

    /// An answer that is ready now.
    pub fn poll(&mut self) -> Option<Result<T, String>> {
        self.poll_until(Instant::now())
    }

    /// An answer that is ready now, or soon if the work is usually quick.
    pub fn poll_within_frame(&mut self) -> Option<Result<T, String>> {
        self.poll_until(Instant::now() + PATIENCE)
    }

    pub(crate) fn poll_until(&mut self, deadline: Instant) -> Option<Result<T, String>> {
        let (running, left) = (self.running.as_ref()?, deadline.saturating_duration_since(Instant::now()));
        let may_wait = self.was_quick && !left.is_zero();
        let received = if may_wait { running.recv_timeout(left).ok() } else { running.try_recv().ok() };
        self.was_quick = received.as_ref().map_or(self.was_quick && !may_wait, |(_, took)| *took <= PATIENCE);
        let (answer, _) = received?;
        self.running = None;
        self.begin_next();
        Some(answer)
    }

    fn begin_next(&mut self) {
        let Some(work) = self.waiting.take_if(|_| self.running.is_none()) else { return };
        let (sender, receiver) = crossbeam_channel::bounded(1);
        self.running = Some(receiver);
        let timed = async move {
            let start = Instant::now();
            // Nobody listens if the building has gone meanwhile.
            let _ = sender.send((guarded(work), start.elapsed()));
        };
        POOL.spawn(timed).detach();
    }
}
