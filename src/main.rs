//! The command line.

#[cfg(feature = "app")]
mod app;
mod commands;
#[cfg(all(windows, feature = "app"))]
mod console;
mod input;
mod output;
mod progress;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// What a command ends with. The error is shown to the user as it is.
type Outcome = Result<(), Box<dyn std::error::Error>>;

/// A modeller for the first hour of a building's design.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: commands::run::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Open the modeller; this is the default
    Run(commands::run::Options),
    /// Evaluate a scene, or convert a model
    Build(commands::build::Options),
    /// Turn edges into a solid
    Solidify(commands::solidify::Options),
    /// Chamfer or round a model's edges
    Subdivide(commands::subdivide::Options),
    /// Make a drawing with hidden lines removed
    Draw(commands::draw::Options),
    /// Print a tracking source's messages as JSON Lines
    Track(commands::track::Options),
    /// Serve a recording over the studio protocols, on loopback
    Simulate(commands::simulate::Options),
    /// Print a script of completions for a shell
    Completions(commands::completions::Options),
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command.unwrap_or(Command::Run(arguments.run)) {
        #[cfg(all(windows, feature = "app"))]
        Command::Run(options) if !options.headless => console::close_for(|| app::run(options)),
        #[cfg(feature = "app")]
        Command::Run(options) => app::run(options),
        #[cfg(not(feature = "app"))]
        Command::Run(_) => {
            Err("this build has only the shell commands; build it with the `app` feature for the modeller".into())
        }
        Command::Build(options) => options.run(),
        Command::Solidify(options) => options.run(),
        Command::Subdivide(options) => options.run(),
        Command::Draw(options) => options.run(),
        Command::Track(options) => options.run(),
        Command::Simulate(options) => options.run(),
        Command::Completions(options) => options.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
