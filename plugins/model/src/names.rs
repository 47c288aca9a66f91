//! Names for files. The user was never asked about a name that is made here, so none replaces a file.

use std::path::{Path, PathBuf};

/// The first of `stem.extension`, `stem-2.extension`, … that is not taken.
pub fn free(stem: &Path, extension: &str) -> PathBuf {
    let name = |number: u64| {
        let mut name = stem.as_os_str().to_owned();
        name.push(if number == 1 { format!(".{extension}") } else { format!("-{number}.{extension}") });
        PathBuf::from(name)
    };
    (1..).map(name).find(|path| !path.exists()).unwrap_or_default()
}

/// The name to save a scene under when the user gives `typed`. Under another extension it would not open again.
pub fn of_scene(typed: PathBuf) -> PathBuf {
    match formats::export::extension(&typed).as_str() {
        "json" => typed,
        "city.json" => free(&typed.with_extension("").with_extension(""), "json"),
        _ => free(&typed, "json"),
    }
}

/// The name to export to when the dialog gives `picked`.
///
/// The dialog takes only `json` for the extension of `.city.json`, so each change of format leaves a `.city` behind.
pub fn of_export(picked: PathBuf) -> PathBuf {
    let extension = formats::export::extension(&picked);
    let name = picked.file_name().and_then(|name| name.to_str()?.strip_suffix(&format!(".{extension}")));
    match name.filter(|stem| stem.ends_with(".city") && !picked.exists()) {
        Some(stem) => free(&picked.with_file_name(stem.trim_end_matches(".city")), &extension),
        None => picked,
    }
}
