//! Shares independent jobs among the cores. The results never depend on how many there are.

use std::{
    panic::resume_unwind,
    sync::{LazyLock, Mutex, PoisonError},
    thread,
};

/// More would spend their time starting.
const MOST_THREADS: usize = 8;

/// Each thread takes about this many batches, so that one slow job does not leave the others idle.
const BATCHES: usize = 16;

static THREADS: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, |count| count.get().min(MOST_THREADS)));

/// What `work` makes of each of `jobs`, in their order.
///
/// Starting a thread takes about 0.1 ms, so that is done only if the caller finds the whole `is_long`.
pub(crate) fn map<T: Send, R: Send>(jobs: Vec<T>, is_long: bool, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let count = jobs.len();
    let threads = if is_long { count.min(*THREADS) } else { 1 };
    if threads < 2 {
        return jobs.into_iter().map(work).collect();
    }
    let batch = count.div_ceil(threads * BATCHES);
    let pending = Mutex::new(jobs.into_iter());
    let take = || {
        let mut pending = pending.lock().unwrap_or_else(PoisonError::into_inner);
        (pending.len() > 0).then(|| (count - pending.len(), pending.by_ref().take(batch).collect::<Vec<T>>()))
    };
    let run = || -> Vec<(usize, Vec<R>)> {
        std::iter::from_fn(take).map(|(first, jobs)| (first, jobs.into_iter().map(&work).collect())).collect()
    };
    let mut batches = thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let helpers: Vec<_> = (1..threads).flat_map(|_| thread::Builder::new().spawn_scoped(scope, run)).collect();
        let mut batches = run();
        for helper in helpers {
            batches.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        batches
    });
    batches.sort_unstable_by_key(|(first, _)| *first);
    let mut results = Vec::with_capacity(count);
    batches.into_iter().for_each(|(_, batch)| results.extend(batch));
    results
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_keep_the_order_of_their_jobs() {
        for count in [0, 1, 2, 33, 1000] {
            let squares: Vec<usize> = (0..count).map(|job| job * job).collect();
            assert_eq!(super::map((0..count).collect(), true, |job| job * job), squares);
        }
    }
}
