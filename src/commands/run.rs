//! The options of `planewright run`. The modeller itself is in `app`.

use std::{net::SocketAddr, path::PathBuf};

#[derive(clap::Args)]
#[cfg_attr(not(feature = "app"), allow(dead_code))]
pub struct Options {
    /// A scene, or a model to start from
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// Play a synthetic recording that builds a house
    #[arg(long)]
    pub demo: bool,
    /// A tracking source, recording or take; repeatable
    #[arg(long = "source", value_name = "URL")]
    pub sources: Vec<String>,
    /// Serve the WebSocket here [default: 127.0.0.1:7420]
    #[arg(long, value_name = "ADDR")]
    pub listen: Option<SocketAddr>,
    /// The secret that clients must give; needed on any address but loopback
    #[arg(long, value_name = "TEXT")]
    pub token: Option<String>,
    /// Serve a page that makes any phone the disc, and show its QR code [default: 0.0.0.0:7421]
    #[arg(long, value_name = "ADDR")]
    pub phone: Option<Option<SocketAddr>>,
    /// Model metres to a room metre [default: as calibrated, or 1]
    #[arg(long, value_name = "N", value_parser = factor)]
    pub scale: Option<f64>,
    /// The studio profile to use, and to save a calibration in [default: the user's own, or with no window none]
    #[arg(long, value_name = "FILE")]
    pub studio: Option<PathBuf>,
    /// Start with the guided calibration
    #[arg(long)]
    pub calibrate: bool,
    /// A tracked body whose position the view follows while presenting
    #[arg(long, value_name = "BODY")]
    pub follow: Option<String>,
    /// Write every tracking message to a new file
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// How fast recordings play [default: 1, or at once with no window]
    #[arg(long, value_name = "N", value_parser = factor)]
    pub speed: Option<f64>,
    /// Full screen with large text, for an audience
    #[arg(long, conflicts_with = "headless")]
    pub present: bool,
    /// No window. With only recordings and no --listen or --phone, it ends when they do
    #[arg(long)]
    pub headless: bool,
    /// On ending, write the model here, or to a .json the scene
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// On ending, print a report as JSON on standard output
    #[arg(long)]
    pub json: bool,
}

pub fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|factor| mocap::Profile::SCALES.contains(factor))
        .ok_or("must be a number from 0.001 to 10000")
}
