//! The OUT of a command, and what it says when it is done.

use std::{io::Write, path::PathBuf};

use scene::Report;
use serde::Serialize;

use crate::Outcome;

#[derive(clap::Args)]
pub struct Output {
    /// The file to write; its extension picks the format
    #[arg(id = "output", short = 'o', long = "output", value_name = "OUT")]
    pub path: PathBuf,
    /// Print a report as JSON on standard output
    #[arg(long)]
    pub json: bool,
}

#[derive(Serialize)]
struct WithExtra<'a, Extra> {
    #[serde(flatten)]
    report: &'a Report,
    #[serde(flatten)]
    extra: Extra,
}

impl Output {
    /// Prints the warnings, then one line or the JSON report with the fields of `extra` added.
    pub fn report(&self, report: &Report, extra: impl Serialize) -> Outcome {
        for warning in &report.warnings {
            eprintln!("warning: {warning}");
        }
        let line = if self.json {
            serde_json::to_string(&WithExtra { report, extra })?
        } else {
            let volume = report.volume.map_or_else(|| "open".into(), |volume| format!("closed, {volume:.3} m³"));
            let wrote = if self.path.as_os_str().is_empty() {
                String::new()
            } else {
                format!("wrote {}: ", self.path.display())
            };
            format!("{wrote}{} faces, {:.3} m², {volume}", report.faces, report.area)
        };
        Ok(writeln!(std::io::stdout(), "{line}")?)
    }
}
