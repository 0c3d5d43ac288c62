//! The command line: a file per command.

mod check;
mod client;
mod convert;
mod decode;
mod demo;
mod emit;
mod init;
mod log_input;
mod manual;
mod play;
mod read;
mod record;
mod run;
mod status;
mod vehicle_args;
mod watch;

use std::io;
use std::path::PathBuf;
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
    Demo(demo::Args),
    Run(run::Args),
    Check(check::Args),
    Decode(decode::Args),
    Convert(convert::Args),
    Init(init::Args),
    Read(read::Args),
    Watch(watch::Args),
    Status(status::Args),
    Play(play::Args),
    Record(record::Args),
    Emit(emit::Args),
    /// Writes the man pages into a folder
    #[command(hide = true)]
    Manual {
        folder: PathBuf,
    },
    /// Prints a shell's completions
    #[command(hide = true)]
    Completions {
        shell: clap_complete::Shell,
    },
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
        Command::Demo(args) => demo::run(args),
        Command::Run(args) => run::run(args),
        Command::Check(args) => check::run(args),
        Command::Decode(args) => decode::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Init(args) => init::run(args),
        Command::Read(args) => read::run(args),
        Command::Watch(args) => watch::run(args),
        Command::Status(args) => status::run(args),
        Command::Play(args) => play::run(args),
        Command::Record(args) => record::run(args),
        Command::Emit(args) => emit::run(args),
        Command::Manual { folder } => manual::write_man_pages(&folder),
        Command::Completions { shell } => manual::print_completions(shell),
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
