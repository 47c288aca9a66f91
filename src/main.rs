//! The command line.

mod commands;
mod input;
mod output;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// What a command ends with. The error is shown to the user as it is.
type Outcome = Result<(), Box<dyn std::error::Error>>;

/// A modeller for the first hour of a building's design.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Evaluate a scene, or convert a model
    Build(commands::build::Options),
    /// Turn edges into a solid
    Solidify(commands::solidify::Options),
    /// Chamfer or round a model's edges
    Subdivide(commands::subdivide::Options),
    /// Make a drawing with hidden lines removed
    Draw(commands::draw::Options),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Build(options) => options.run(),
        Command::Solidify(options) => options.run(),
        Command::Subdivide(options) => options.run(),
        Command::Draw(options) => options.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
