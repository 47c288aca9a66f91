//! Wakes a sleeping app when a device is plugged in. The gamepad library looks only while the app runs.

use std::{path::PathBuf, task::Waker, time::Duration};

/// A new device can be opened only once the system has set its permissions, so the app is woken this many times.
const WAKES: u32 = 3;

/// Wakes `waker` after each change to the entries of `folder`, which it looks at every `interval`.
pub(crate) async fn watch(folder: PathBuf, interval: Duration, waker: Waker) {
    let stamp = || folder.metadata().and_then(|metadata| metadata.modified()).ok();
    let (mut last, mut due) = (stamp(), 0);
    loop {
        tokio::time::sleep(interval).await;
        if std::mem::replace(&mut last, stamp()) != last {
            due = WAKES;
        }
        if due > 0 {
            due -= 1;
            waker.wake_by_ref();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{
        sync::{
            Arc,
            atomic::{AtomicU32, Ordering::Relaxed},
        },
        task::Wake,
    };

    use super::*;

    #[derive(Default)]
    struct Counter(AtomicU32);

    impl Wake for Counter {
        fn wake(self: Arc<Self>) {
            self.0.fetch_add(1, Relaxed);
        }
    }

    #[test]
    fn only_a_new_device_wakes_the_app() {
        let (folder, counter, tick) =
            (tempfile::tempdir().unwrap(), Arc::<Counter>::default(), Duration::from_millis(2));
        tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap().block_on(async {
            tokio::spawn(watch(folder.path().into(), tick, counter.clone().into()));
            for _ in 0..20 {
                tokio::time::sleep(tick).await;
            }
            assert_eq!(counter.0.load(Relaxed), 0);
            std::fs::write(folder.path().join("event7"), "").unwrap();
            for _ in 0..20 {
                tokio::time::sleep(tick).await;
            }
            assert_eq!(counter.0.load(Relaxed), WAKES);
        });
    }
}
