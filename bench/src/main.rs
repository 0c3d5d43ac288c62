//! The benchmark. `scripts/bench` builds and runs it, and `docs/performance.md` explains the method.

mod client;
mod decoding;
mod drive;
mod load;
mod relay;
mod report;
mod server;
mod serving;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Parser, Subcommand};

#[derive(Parser)]
enum Cli {
    /// Measures, and prints a table
    Run(Settings),
    /// Serves the baseline relay
    Relay,
}

#[derive(clap::Args)]
struct Settings {
    /// The release binary
    #[arg(long)]
    carhost: PathBuf,
    /// A Python that has cantools
    #[arg(long)]
    python: PathBuf,
    /// The folder with the RAV4 drive and opendbc. Without it, the demo car stands in
    #[arg(long)]
    data: Option<PathBuf>,
    /// One short round of each, only to show that it runs
    #[arg(long)]
    quick: bool,
    #[command(subcommand)]
    only: Option<Part>,
}

#[derive(Clone, Copy, PartialEq, Subcommand)]
enum Part {
    Latency,
    FullBus,
    Clients,
    FourBuses,
    Decoding,
    Drive,
}

impl Settings {
    fn rounds(&self) -> usize {
        if self.quick { 1 } else { 5 }
    }

    /// How long one round of a load lasts.
    fn round_time(&self) -> Duration {
        Duration::from_millis(if self.quick { 500 } else { 4000 })
    }
}

fn main() -> anyhow::Result<()> {
    let Cli::Run(settings) = Cli::parse() else { return relay::serve() };
    let drive = drive::Drive::find(&settings)?;
    report::header()?;
    let wanted = |part| settings.only.is_none_or(|only| only == part);
    if wanted(Part::Latency) {
        serving::latency(&settings)?;
    }
    if wanted(Part::FullBus) {
        serving::full_bus(&settings)?;
    }
    if wanted(Part::Clients) {
        serving::many_clients(&settings)?;
    }
    if wanted(Part::FourBuses) {
        serving::four_buses(&settings)?;
    }
    if wanted(Part::Decoding) {
        decoding::in_process(&settings, &drive)?;
        decoding::command(&settings, &drive)?;
    }
    if wanted(Part::Drive) {
        drive.at_real_speed(&settings)?;
        drive.first_value(&settings)?;
    }
    Ok(())
}
