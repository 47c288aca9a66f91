//! Keeps a copy of unsaved work, and finds the copies that a killed program left.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    time::{Duration, Instant, SystemTime},
};

use bevy::prelude::*;

use crate::{Document, Job, Notices, OpenFile};

/// The longest that a change waits to be copied.
const INTERVAL: Duration = Duration::from_secs(2);

/// Work that was unsaved when a program ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Leftover {
    /// The scene file.
    pub path: PathBuf,
    /// When it was last written.
    pub written: SystemTime,
}

impl Leftover {
    /// Removes it for good.
    pub fn discard(&self) {
        remove_with_lock(&self.path);
    }
}

/// This program's copy. Without this resource, none is kept.
#[derive(Resource)]
pub struct Autosave {
    /// What other programs left, the newest first.
    pub leftovers: Vec<Leftover>,
    path: PathBuf,
    /// Held for as long as the program runs, which tells others that the copy is not left over.
    lock: Option<File>,
    writer: Job<Result<(), String>>,
    copied: Option<u64>,
    copied_at: Instant,
}

impl Autosave {
    /// Keeps copies in `folder`.
    pub fn in_folder(folder: &Path) -> std::io::Result<Self> {
        fs::create_dir_all(folder)?;
        let started = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let path = folder.join(format!("{started}-{}.json", std::process::id()));
        let leftovers = leftovers_in(folder);
        let lock = File::create(path.with_extension("lock"))?;
        lock.lock()?;
        Ok(Self { leftovers, path, lock: Some(lock), writer: Job::default(), copied: None, copied_at: Instant::now() })
    }

    /// Removes the copy, because the user has saved the work or chosen to drop it.
    pub fn close(&mut self) {
        while !self.writer.is_idle() {
            self.writer.poll();
            std::thread::yield_now();
        }
        self.lock = None;
        remove_with_lock(&self.path);
    }

    /// Takes over a leftover as this program's copy, so that at no moment is the work in no file.
    pub(crate) fn adopt(&mut self, leftover: &Path, revision: u64) {
        if fs::rename(leftover, &self.path).is_ok() {
            self.copied = Some(revision);
            remove_with_lock(leftover);
        }
        self.leftovers.retain(|other| other.path != leftover);
    }
}

fn remove_with_lock(path: &Path) {
    // Either may be gone already.
    let _ = [path, &path.with_extension("lock")].map(fs::remove_file);
}

fn leftovers_in(folder: &Path) -> Vec<Leftover> {
    let locks = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_abandoned = |lock: &PathBuf| {
        formats::extension(lock) == "lock" && File::open(lock).is_ok_and(|file| file.try_lock().is_ok())
    };
    let mut found = Vec::new();
    for path in locks.filter(is_abandoned).map(|lock| lock.with_extension("json")) {
        match path.metadata().and_then(|file| file.modified()) {
            Ok(written) => found.push(Leftover { path, written }),
            Err(_) if !path.exists() => remove_with_lock(&path),
            Err(_) => {}
        }
    }
    found.sort_by_key(|leftover| std::cmp::Reverse(leftover.written));
    found
}

pub(crate) fn keep_copy(
    mut autosave: ResMut<Autosave>,
    document: Document,
    file: Res<OpenFile>,
    mut notices: ResMut<Notices>,
) {
    if let Some(Ok(Err(cause)) | Err(cause)) = autosave.writer.poll() {
        notices.warn(format!("Autosave failed, so save by hand: {cause}"));
    }
    let wanted = Some(document.revision()).filter(|&revision| file.is_unsaved(revision));
    let is_due = wanted.is_none() || autosave.copied_at.elapsed() >= INTERVAL;
    if wanted != autosave.copied && is_due && autosave.lock.is_some() {
        let (snapshot, path) = (wanted.map(|_| document.snapshot().clone()), autosave.path.clone());
        autosave.writer.start(move || match snapshot {
            Some(snapshot) => scene::files::save(&path, &snapshot.scene).map_err(|error| error.to_string()),
            None => fs::remove_file(&path).or(Ok(())),
        });
        (autosave.copied, autosave.copied_at) = (wanted, Instant::now());
    }
}
