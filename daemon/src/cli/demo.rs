//! `carhost demo`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::setup::{Flags, ListenAddress, Setup};
use crate::source::SourcePlan;
use crate::source::demo::{self, DemoCar};
use crate::{clock, service};

const EXAMPLES: &str = "Examples:
  carhost demo
  carhost demo --listen 127.0.0.1:0
  carhost demo --print-log 60 > drive.log";

/// Serves a simulated car, its dashboard and two example apps. Needs no file, CAN interface or root
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Where to serve; port 0 picks a free one [default: 127.0.0.1:8099]
    #[arg(long, value_name = "ADDR")]
    listen: Option<ListenAddress>,
    /// A Unix socket for tools and plugins
    #[arg(long, value_name = "PATH")]
    socket: Option<PathBuf>,
    /// Your own folder of mini-apps, in place of the examples
    #[arg(long, value_name = "DIR")]
    apps: Option<PathBuf>,
    /// Prints this much of the drive as a candump log, and serves nothing
    #[arg(long, value_name = "SECONDS", exclusive = true)]
    print_log: Option<u32>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    if let Some(seconds) = args.print_log {
        return print_log(Duration::from_secs(seconds.into()));
    }
    let flags = Flags { listen: args.listen, socket: args.socket, apps: args.apps, ..Flags::default() };
    service::run(move || Setup::demo(&flags, demo::vehicle()?), SourcePlan::Demo)
}

fn print_log(length: Duration) -> anyhow::Result<()> {
    let vehicle = Arc::new(demo::vehicle()?);
    let mut car = DemoCar::new(vehicle.clone())?;
    let (mut out, mut lines) = (io::BufWriter::new(io::stdout().lock()), Vec::new());
    let mut time = Duration::from_secs(clock::since_1970().as_secs());
    let end = time + length;
    while time < end {
        car.tick(|bus, frame| {
            carhost_log::write_candump(&mut lines, time.into(), &vehicle.buses[bus].name, frame)
        });
        out.write_all(&lines)?;
        lines.clear();
        time += DemoCar::TICK;
    }
    Ok(out.flush()?)
}
