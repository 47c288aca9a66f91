//! Runs Make editable and the search for another shape off the frame, with its progress and a way to stop it.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
};

use model::{Document, ItemId, Job, Patch};

/// Gives the edit, or why there is none.
pub(crate) type Finisher = Box<dyn FnOnce(&Document) -> Result<Converted, String> + Send + Sync>;

/// An edit that was worked out off the frame.
pub(crate) struct Converted {
    /// Its name in the undo history.
    pub label: &'static str,
    pub patch: Patch,
    /// What to tell the user.
    pub news: String,
    /// What to select, if that changes.
    pub selection: Option<ItemId>,
}

/// At most one conversion. Dropping it stops the work.
#[derive(Default)]
pub(crate) struct Converter {
    pub job: Job<Finisher>,
    /// The bits of the share that is done, which rise with it.
    share: Arc<AtomicU32>,
    cancelled: Arc<AtomicBool>,
}

impl Converter {
    /// Starts `work`, which is given where to report its share, and the flag that tells it to stop.
    pub fn running(work: impl FnOnce(&(dyn Fn(f32) + Sync), &AtomicBool) -> Finisher + Send + Sync + 'static) -> Self {
        let mut converter = Self::default();
        let (share, cancelled) = (converter.share.clone(), converter.cancelled.clone());
        converter.job.start(move || work(&|done: f32| _ = share.fetch_max(done.to_bits(), Relaxed), &cancelled));
        converter
    }

    /// While it runs, the share that is done.
    pub fn progress(&self) -> Option<f32> {
        (!self.job.is_idle()).then(|| f32::from_bits(self.share.load(Relaxed)))
    }
}

impl Drop for Converter {
    fn drop(&mut self) {
        self.cancelled.store(true, Relaxed);
    }
}
