//! Bounded reading and all-or-nothing writing.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::Path,
    thread,
    time::{Duration, Instant},
};

use crate::FileError;

/// The most bytes that are read from one file.
pub const LARGEST_FILE: u64 = 256 << 20;

/// How long a write waits for another program to close the file that it replaces.
const PATIENCE: Duration = Duration::from_secs(2);

/// The extension of `path` in lower case; empty if it has none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// All of a file, unless it is larger than [`LARGEST_FILE`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let unreadable = |error: io::Error| FileError::new(path, format!("cannot be read: {error}"));
    let too_large = || FileError::new(path, format!("is larger than the limit of {} MB", LARGEST_FILE >> 20));
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > LARGEST_FILE {
        return Err(too_large());
    }
    // A pipe reports no length, so the read is bounded as well.
    let mut bytes = Vec::with_capacity(length as usize + 1);
    file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
}

/// Replaces the file with `bytes`. Whatever goes wrong, the old file or the new one is there whole.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|error| match error.kind() {
        io::ErrorKind::ResourceBusy => FileError::new(path, "cannot be written: another program has it open"),
        io::ErrorKind::NotFound => FileError::new(path, "cannot be written: its folder does not exist"),
        kind => FileError::new(path, format!("cannot be written: {kind}")),
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Writing through a link keeps the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let old = fs::metadata(&target).ok();
    if old.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // `File::create_new` gives the usual permissions, where a temporary file would be private.
    let mut draft = tempfile::Builder::new().prefix(".planewright-").make_in(folder, |path| File::create_new(path))?;
    draft.write_all(bytes)?;
    if let Some(old) = old.filter(fs::Metadata::is_file) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    let mut draft = draft.into_temp_path();
    // Unlike `persist`, `fs::rename` can replace a file on Windows while it is read, if the reader allows that.
    rename_when_free(&draft, &target)?;
    draft.disable_cleanup(true);
    Ok(())
}

/// Windows may refuse to rename an open file, or over one. Virus scanners open each new file for a moment.
fn rename_when_free(from: &Path, to: &Path) -> io::Result<()> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    let is_open = |error: &io::Error| matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION));
    let start = Instant::now();
    loop {
        match fs::rename(from, to) {
            Err(error) if cfg!(windows) && is_open(&error) => thread::sleep(Duration::from_millis(20)),
            outcome => return outcome,
        }
        if start.elapsed() > PATIENCE {
            return Err(io::ErrorKind::ResourceBusy.into());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_folder_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("house.json");
        write_atomically(&path, b"old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();

        let error = write_atomically(&path, b"new").unwrap_err().to_string();
        assert!(error.ends_with("house.json: cannot be written: permission denied"), "{error}");
        assert_eq!(read_bytes(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_folder_is_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let error = write_atomically(folder.path(), b"new").unwrap_err().to_string();
        assert!(error.ends_with("cannot be written: is a directory"), "{error}");
    }

    /// A file with "old" in it, open as most Windows programs open one: others may only read it.
    #[cfg(windows)]
    fn held_open(path: &Path) -> File {
        use std::os::windows::fs::OpenOptionsExt;
        const FILE_SHARE_READ: u32 = 1;
        fs::write(path, b"old").unwrap();
        File::options().read(true).share_mode(FILE_SHARE_READ).open(path).unwrap()
    }

    #[cfg(windows)]
    #[test]
    fn a_write_waits_for_a_brief_reader() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("house.json");
        let reader = held_open(&path);
        thread::spawn(move || {
            thread::sleep(PATIENCE / 5);
            drop(reader);
        });
        write_atomically(&path, b"new").unwrap();
        assert_eq!(read_bytes(&path).unwrap(), b"new");
    }

    #[cfg(windows)]
    #[test]
    fn a_file_that_stays_open_is_kept_and_the_cause_is_given() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("house.json");
        let _reader = held_open(&path);
        let error = write_atomically(&path, b"new").unwrap_err().to_string();
        assert!(error.ends_with("house.json: cannot be written: another program has it open"), "{error}");
        assert_eq!(read_bytes(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
