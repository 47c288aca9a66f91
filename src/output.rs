//! The OUT of a command, and what it says when it is done.

use std::{collections::HashMap, io::Write, path::PathBuf};

use scene::Report;
use serde::Serialize;

use crate::Outcome;

/// Of warnings that are alike, this many are given in full.
const MOST_ALIKE: usize = 3;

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
        let mut report = report.clone();
        report.warnings = summed_up(&report.warnings);
        for warning in &report.warnings {
            eprintln!("warning: {warning}");
        }
        let line = if self.json {
            serde_json::to_string(&WithExtra { report: &report, extra })?
        } else {
            let volume = report.volume.map_or_else(|| "open".into(), |volume| format!("closed, {volume:.3} m³"));
            let wrote = if self.path.as_os_str().is_empty() {
                String::new()
            } else {
                format!("wrote {}: ", self.path.display())
            };
            let faces = format!("{} faces, {:.3} m², {volume}", report.faces, report.area);
            let lines =
                report.lines.zip(report.line_length).map(|(count, length)| format!("{count} lines, {length:.3} m"));
            match lines {
                None => format!("{wrote}{faces}"),
                Some(lines) if report.faces == 0 => format!("{wrote}{lines}"),
                Some(lines) => format!("{wrote}{faces}; {lines}"),
            }
        };
        Ok(writeln!(std::io::stdout(), "{line}")?)
    }
}

/// `warnings` with only the first few of each kind, and a count of the rest after the last of those.
fn summed_up(warnings: &[String]) -> Vec<String> {
    let kinds: Vec<String> = warnings.iter().map(|warning| kind(warning)).collect();
    let (mut totals, mut seen) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
    kinds.iter().for_each(|kind| *totals.entry(kind).or_default() += 1);
    let shown = |(warning, kind): (&String, _)| match (
        *seen.entry(kind).and_modify(|seen| *seen += 1).or_insert(1),
        totals[kind],
    ) {
        (MOST_ALIKE, total) if total > MOST_ALIKE => {
            Some(format!("{warning} (and {} more like it)", total - MOST_ALIKE))
        }
        (..=MOST_ALIKE, _) => Some(warning.clone()),
        _ => None,
    };
    warnings.iter().zip(&kinds).filter_map(shown).collect()
}

/// A warning without its names and numbers.
fn kind(warning: &str) -> String {
    let words = warning.split('"').step_by(2).flat_map(str::split_whitespace);
    words.filter(|word| !word.contains(|letter: char| letter.is_ascii_digit())).collect()
}
