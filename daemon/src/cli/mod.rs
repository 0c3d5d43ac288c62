//! The command line: a file per command.

mod convert;
mod decode;
mod init;
mod log_input;
mod play;
mod record;

use std::io;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::logging;

/// Serves a car's CAN signals to the mini-apps of its head unit.
#[derive(Parser)]
#[command(name = "carhost", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "Examples:
  carhost demo
  carhost init --dbc car.dbc > vehicle.toml
  carhost run --profile vehicle.toml --replay drive.log
  carhost watch speed_kmh door_lf";

#[derive(Subcommand)]
enum Command {
    Decode(decode::Args),
    Convert(convert::Args),
    Init(init::Args),
    Play(play::Args),
    Record(record::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    logging::init();
    let code = match run(command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => report(&error),
    };
    logging::flush();
    code
}

fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Decode(args) => decode::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Init(args) => init::run(args),
        Command::Play(args) => play::run(args),
        Command::Record(args) => record::run(args),
    }
}

fn report(error: &anyhow::Error) -> ExitCode {
    let mut io_errors = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    if io_errors.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    tracing::error!("{error:#}");
    if error.is::<WrongUsage>() { ExitCode::from(2) } else { ExitCode::FAILURE }
}

/// A mistake in the flags that only shows after parsing them. It exits with 2, as the others do.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct WrongUsage(String);
