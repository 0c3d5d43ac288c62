//! `carhost run`.

use std::path::PathBuf;

use super::WrongUsage;
use super::vehicle_args::{ChannelArgs, VehicleArgs};
use crate::service;
use crate::setup::{Flags, ListenAddress, Setup};
use crate::source::{self, InterfaceChoice, LogPlan, SourcePlan};

const EXAMPLES: &str = "Examples:
  carhost run --profile vehicle.toml --can can0
  carhost run --profile vehicle.toml --replay drive.log --loop --apps apps
  candump -L can0 | carhost run --dbc car.dbc --replay -
  carhost run --config /etc/carhost/carhost.toml";

/// Runs the daemon on CAN interfaces or a log. SIGHUP reloads its files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("channel", |arg| arg.requires("replay").help_heading("Source")))]
pub(super) struct Args {
    #[command(flatten)]
    vehicle: VehicleArgs,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    channels: ChannelArgs,
    /// Where to serve the pages and the WebSocket; port 0 picks a free one [default: 127.0.0.1:8099]
    #[arg(long, value_name = "ADDR", help_heading = "Serving")]
    listen: Option<ListenAddress>,
    /// A Unix socket for tools and plugins
    #[arg(long, value_name = "PATH", help_heading = "Serving")]
    socket: Option<PathBuf>,
    /// The folder of mini-apps
    #[arg(long, value_name = "DIR", help_heading = "Serving")]
    apps: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Source")]
struct SourceArgs {
    /// A SocketCAN interface to read; repeatable [default: each bus by its own name]
    #[arg(long, value_name = "[BUS=]IFACE", conflicts_with_all = LOG_FLAGS)]
    can: Vec<InterfaceChoice>,
    /// A log to read instead; - is standard input, as a live bus
    #[arg(long, value_name = "LOG")]
    replay: Option<PathBuf>,
    /// The replay's pace, such as 0.5, 10 or max [default: 1]
    #[arg(long, value_name = "X", requires = "replay", value_parser = speed, allow_negative_numbers = true)]
    speed: Option<f64>,
    /// Starts the log again at its end
    #[arg(long = "loop", requires = "replay")]
    repeat: bool,
    /// Holds the replay until the first car.subscribe has been answered
    #[arg(long, requires = "replay")]
    wait: bool,
    /// Appends the frames that commands would send, as candump -L lines
    #[arg(long, value_name = "FILE", requires = "replay")]
    transmit_log: Option<PathBuf>,
}

/// Each is named, because clap waives `requires` for a flag that conflicts with a present one.
const LOG_FLAGS: [&str; 6] = ["replay", "speed", "repeat", "wait", "transmit_log", "channel"];

pub(super) fn speed(text: &str) -> Result<f64, &'static str> {
    let number = if text == "max" { Some(f64::INFINITY) } else { text.parse().ok() };
    number.filter(|speed| *speed > 0.0).ok_or("expected a number above 0, or max")
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let flags = Flags { listen: args.listen, socket: args.socket, apps: args.apps, ..args.vehicle.flags() };
    service::run(move || Setup::load(&flags), args.source.plan(args.channels.channel)?)
}

impl SourceArgs {
    fn plan(self, channels: Vec<(String, String)>) -> Result<SourcePlan, WrongUsage> {
        let Self { can, replay, speed, repeat, wait, transmit_log } = self;
        let Some(path) = replay else { return Ok(SourcePlan::Can(can)) };
        let real = |path: &PathBuf| path.canonicalize().ok();
        if transmit_log.as_ref().and_then(real).is_some_and(|sent| Some(sent) == real(&path)) {
            return Err(WrongUsage("--transmit-log would write into the log that is replayed".into()));
        }
        if source::is_live(&path) && repeat {
            return Err(WrongUsage(
                "--loop needs a file: standard input or a pipe cannot be read twice".into(),
            ));
        }
        if source::is_live(&path) && speed.is_some_and(f64::is_finite) {
            tracing::warn!(
                "--speed has no effect on a live bus: each frame counts from when its line arrives"
            );
        }
        Ok(SourcePlan::Log(LogPlan {
            path,
            speed: speed.unwrap_or(1.0),
            repeat,
            wait,
            channels,
            transmit_log,
        }))
    }
}
