//! Runs one stage on many entities, each with a job of its own.

use std::{sync::Arc, time::Instant};

use bevy::{ecs::system::SystemParam, prelude::*};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Job, Notices};

/// What a stage last made of an entity. It stays while the next is being made, and if that fails.
#[derive(Component)]
pub struct Output<T: Send + Sync + 'static>(pub Option<Arc<T>>);

impl<T: Send + Sync + 'static> Default for Output<T> {
    fn default() -> Self {
        Self(None)
    }
}

/// How far the stages have got.
#[derive(Resource)]
pub(crate) struct Progress {
    /// The newest revision of the document that they have begun.
    pub revision: u64,
    /// Rises whenever the model changes.
    pub generation: u64,
    /// The entities that a job is running for, as of this frame.
    pub busy: FxHashSet<Entity>,
    /// Those whose outputs are out of date, because a stage panicked.
    pub failed: FxHashSet<(Entity, &'static str)>,
    /// When this frame stops waiting for jobs.
    pub deadline: Instant,
}

impl Default for Progress {
    fn default() -> Self {
        Self { revision: 0, generation: 0, busy: default(), failed: default(), deadline: Instant::now() }
    }
}

/// The stage that makes a `T`.
#[derive(SystemParam)]
pub(crate) struct Stage<'w, 's, T: Send + Sync + 'static> {
    outputs: Query<'w, 's, &'static mut Output<T>>,
    /// Those that are running, and those that were slow, which the next frame must not wait for.
    jobs: Local<'s, FxHashMap<Entity, Job<T>>>,
    progress: ResMut<'w, Progress>,
    notices: ResMut<'w, Notices>,
}

impl<T: Send + Sync + 'static> Stage<'_, '_, T> {
    pub fn output(&self, entity: Entity) -> Option<&T> {
        self.outputs.get(entity).ok()?.0.as_deref()
    }

    /// Asks for an entity's next output. Work that `is_trivial` is done on the spot, since a thread would cost more.
    pub fn start(&mut self, entity: Entity, is_trivial: bool, work: impl FnOnce() -> T + Send + Sync + 'static) {
        if is_trivial {
            self.jobs.remove(&entity);
            self.take(entity, Ok(work()));
        } else {
            self.jobs.entry(entity).or_default().start(work);
        }
    }

    /// Takes the outputs that are ready, after a short wait for those that are usually quick.
    pub fn finish(&mut self) {
        let mut jobs = std::mem::take(&mut *self.jobs);
        jobs.retain(|&entity, job| {
            while let Some(answer) = job.poll_until(self.progress.deadline) {
                self.take(entity, answer);
            }
            let is_there = self.outputs.contains(entity);
            self.progress.busy.extend((is_there && !job.is_idle()).then_some(entity));
            is_there && !(job.is_idle() && job.was_quick())
        });
        *self.jobs = jobs;
    }

    fn take(&mut self, entity: Entity, answer: Result<T, String>) {
        let Ok(mut output) = self.outputs.get_mut(entity) else { return };
        let key = (entity, std::any::type_name::<T>());
        match answer {
            Ok(made) => {
                output.0 = Some(Arc::new(made));
                self.progress.generation += 1;
                self.progress.failed.remove(&key);
            }
            Err(cause) => {
                self.progress.failed.insert(key);
                self.notices.warn(format!(
                    "A building could not be rebuilt ({cause}). Your scene is safe; undo the last step."
                ));
            }
        }
    }
}
