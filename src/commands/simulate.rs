//! `planewright simulate`: serves a recording as a studio would.

use std::io::Write;

use mocap::protocol::{NatNetVersion, Protocol, Rehearsal};
use streams::{Simulator, Source};

use super::run::factor;
use crate::Outcome;

/// With no port given, every protocol is served on its usual one. Port 0 takes any free one.
#[derive(clap::Args)]
pub struct Options {
    /// A recording or take [default: a synthetic recording of a house]
    #[arg(value_name = "FILE")]
    file: Option<String>,
    /// Serve NatNet, in unicast
    #[arg(long, value_name = "PORT")]
    natnet: Option<u16>,
    /// Serve VRPN
    #[arg(long, value_name = "PORT")]
    vrpn: Option<u16>,
    /// Serve QTM RT
    #[arg(long, value_name = "PORT")]
    qtm: Option<u16>,
    /// Serve the buttons over DSU
    #[arg(long, value_name = "PORT")]
    dsu: Option<u16>,
    /// Send the buttons as OSC to this port
    #[arg(long, value_name = "PORT", value_parser = clap::value_parser!(u16).range(1..))]
    osc: Option<u16>,
    /// Send the bodies and buttons as VMC to this port
    #[arg(long, value_name = "PORT", value_parser = clap::value_parser!(u16).range(1..))]
    vmc: Option<u16>,
    /// The layout in which NatNet is served
    #[arg(long, value_name = "VERSION", default_value = "4.1")]
    natnet_version: NatNetVersion,
    /// How fast it plays
    #[arg(long, value_name = "N", default_value = "1", value_parser = factor)]
    speed: f64,
    /// End after one playing, rather than start again
    #[arg(long)]
    once: bool,
}

impl Options {
    pub fn run(self) -> Outcome {
        let messages = match &self.file {
            Some(file) => {
                let take = Source::parse(file)?.read_take()?;
                let take = take.ok_or_else(|| format!("{file}: give a file; a live source cannot be simulated"))?;
                take.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
                take.messages
            }
            None => mocap::synthetic::house(),
        };
        let mut rehearsal = Rehearsal::new(messages);
        rehearsal.natnet = self.natnet_version;
        let mut simulator = Simulator::new(rehearsal);
        let ports = [self.natnet, self.vrpn, self.qtm, self.dsu, self.osc, self.vmc];
        for (&protocol, port) in Protocol::ALL.iter().zip(ports) {
            if let Some(port) = port.or(ports.iter().all(Option::is_none).then(|| protocol.usual_port())) {
                let url = simulator
                    .serve(protocol, port)
                    .map_err(|error| format!("{} cannot be served on port {port}: {error}", protocol.scheme()))?;
                writeln!(std::io::stdout(), "{url}")?;
            }
        }
        Ok(simulator.run(self.speed, if self.once { 1 } else { usize::MAX })?)
    }
}
