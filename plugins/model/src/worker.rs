//! A thread for work that may outlast a frame.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    time::{Duration, Instant},
};

use crossbeam_channel::{Receiver, Sender};

/// Work that took no longer than this last time is expected within the frame.
const QUICK: Duration = Duration::from_millis(10);

/// The longest that a frame waits for work that was expected to be quick.
const PATIENCE: Duration = Duration::from_millis(100);

/// What a panic said.
pub fn panic_text(panic: &dyn std::any::Any) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    text.unwrap_or("an internal error")
}

/// Does one job at a time. Of the requests that come meanwhile, only the newest is done.
pub struct Worker<Request, Answer> {
    requests: Sender<Request>,
    answers: Receiver<(Result<Answer, String>, Duration)>,
    waiting: Option<Request>,
    busy: bool,
    was_quick: bool,
}

impl<Request: Send + 'static, Answer: Send + 'static> Worker<Request, Answer> {
    /// Starts a thread that does `job` with a state of its own. A panic resets the state, and becomes an error.
    pub fn start<State: Default>(mut job: impl FnMut(&mut State, Request) -> Answer + Send + 'static) -> Self {
        let (requests, inbox) = crossbeam_channel::bounded(1);
        let (outbox, answers) = crossbeam_channel::bounded(1);
        std::thread::spawn(move || {
            let mut state = State::default();
            for request in inbox {
                let start = Instant::now();
                let answer = catch_unwind(AssertUnwindSafe(|| job(&mut state, request))).map_err(|panic| {
                    state = State::default();
                    panic_text(&*panic).to_owned()
                });
                let _ = outbox.send((answer, start.elapsed()));
            }
        });
        Self { requests, answers, waiting: None, busy: false, was_quick: true }
    }

    /// Asks for a job, in place of any that has not begun.
    pub fn request(&mut self, request: Request) {
        self.waiting = Some(request);
        self.begin_next();
    }

    /// Whether every request has been answered.
    pub fn is_idle(&self) -> bool {
        !self.busy
    }

    /// An answer that is ready now.
    pub fn poll(&mut self) -> Option<Result<Answer, String>> {
        self.receive(Duration::ZERO)
    }

    /// An answer that is ready now, or soon if the job is usually quick.
    pub fn poll_within_frame(&mut self) -> Option<Result<Answer, String>> {
        self.receive(if self.was_quick { PATIENCE } else { Duration::ZERO })
    }

    fn receive(&mut self, patience: Duration) -> Option<Result<Answer, String>> {
        if !self.busy {
            return None;
        }
        let received = self.answers.recv_timeout(patience).ok();
        self.was_quick = received.as_ref().is_some_and(|(_, took)| *took <= QUICK);
        let (answer, _) = received?;
        self.busy = false;
        self.begin_next();
        Some(answer)
    }

    fn begin_next(&mut self) {
        if let Some(request) = self.waiting.take_if(|_| !self.busy) {
            self.busy = self.requests.send(request).is_ok();
        }
    }
}
