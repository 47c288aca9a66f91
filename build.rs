//! Gives the Windows program its icon, and the name and version that Explorer shows.

use std::{env, io};

/// Made from `planewright.svg` beside it.
const ICON: &str = "packaging/planewright.ico";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={ICON}");
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "windows") {
        winresource::WindowsResource::new()
            .set_icon(ICON)
            .set("ProductName", "Planewright")
            .set("FileDescription", "Planewright")
            .compile()?;
    }
    Ok(())
}
