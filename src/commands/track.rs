//! `planewright track`: prints a source's messages.

use std::{
    collections::BTreeMap,
    io::{self, Write},
    time::Duration,
};

use formats::Encoding;
use mocap::{Message, OneEuro};
use streams::{Hub, Source};

use crate::Outcome;

/// The most bodies whose filters are kept.
const MOST_FILTERS: usize = 1000;

#[derive(clap::Args)]
pub struct Options {
    /// natnet://HOST, vrpn://HOST, qtm://HOST, dsu://HOST, osc://ADDR:PORT, vmc://ADDR, or a .jsonl, .csv, .trc or .c3d
    /// file
    #[arg(value_name = "URL")]
    source: String,
    /// Stop after this many messages
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// Keep the source's own axes, and apply no filter
    #[arg(long)]
    raw: bool,
    /// The code page of names in a file that is not Unicode, such as windows-1251 [default: a guess]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

impl Options {
    pub fn run(self) -> Outcome {
        let source = Source::parse(&self.source).map(|source| if self.raw { source.raw() } else { source })?;
        let source = source.with_encoding(self.encoding);
        let printed = match source.read_take()? {
            Some(take) => {
                take.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
                self.print(take.messages.into_iter())
            }
            None => self.print(live(source)?),
        };
        // A reader such as `head` may stop when it likes.
        Ok(printed.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?)
    }

    fn print(&self, messages: impl Iterator<Item = Message>) -> io::Result<()> {
        let (mut out, mut filters) = (io::stdout().lock(), BTreeMap::<String, OneEuro>::new());
        for mut message in messages.take(self.count.unwrap_or(usize::MAX)) {
            if let Message::Pose(pose) = &mut message
                && let Some(time) = pose.time.filter(|_| pose.tracked && !self.raw && filters.len() < MOST_FILTERS)
            {
                let steady = filters.entry(pose.device.clone()).or_default().apply(time, pose.isometry());
                (pose.position, pose.rotation) = (steady.translation.into(), steady.rotation.coords.into());
            }
            writeln!(out, "{}", message.to_json())?;
        }
        Ok(())
    }
}

/// The messages as they come. Each change of the source's state goes to standard error.
fn live(source: Source) -> Result<impl Iterator<Item = Message>, Box<dyn std::error::Error>> {
    let mut hub = Hub::start()?;
    hub.open(source)?;
    let mut told = Vec::new();
    let next = move || {
        let event = hub.wait_for_event(Duration::from_millis(100));
        let states: Vec<String> = hub.statuses().iter().map(ToString::to_string).collect();
        states.iter().filter(|state| !told.contains(*state)).for_each(|state| eprintln!("{state}"));
        told = states;
        let mut event = event?;
        event.message.set_time(event.message.time().unwrap_or(event.time));
        Some(event.message)
    };
    Ok(std::iter::repeat_with(next).flatten())
}
