//! `carhost decode`.

mod changes;
mod format;
mod frames;

use std::path::{Path, PathBuf};

use carhost_catalog::Vehicle;
use carhost_log::ChannelMap;
use changes::ChangeLines;
use format::Format;
use frames::FrameLines;

use super::log_input::print_log;
use super::vehicle_args::{ChannelArgs, VehicleArgs};

/// Prints the signals in a log as JSON Lines or CSV
///
/// With --dbc it prints each known frame with its physical values, unrounded. With --profile it prints
/// each change of a catalog value, as a mini-app would get it. Times are the log's, in seconds.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  carhost decode --dbc car.dbc drive.blf | head
  carhost decode --profile vehicle.toml drive.asc --channel 1=can0 --format csv > drive.csv
  candump -L can0 | carhost decode --dbc car.dbc -")]
pub(super) struct Args {
    /// The log, in any format that `carhost convert` reads, or - for standard input
    log: PathBuf,
    /// What to print
    #[arg(long, value_enum, default_value = "json")]
    format: Format,
    #[command(flatten)]
    channels: ChannelArgs,
    #[command(flatten)]
    vehicle: VehicleArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let vehicle = args.vehicle.load_vehicle()?;
    let (log, format, explicit) = (&args.log, args.format, &args.channels.channel);
    if vehicle.has_profile {
        let buses: Vec<_> = vehicle.buses.iter().map(|bus| bus.name.clone()).collect();
        let mut printer = ChangeLines::new(vehicle, ChannelMap::for_file(log, &buses, explicit)?, format);
        print_log(log, format.change_header(), &mut printer)?;
        sum_up(printer.channels(), printer.has_printed(), "no frame of the log gave a value of the profile");
        Ok(())
    } else {
        decode_frames(&vehicle, log, explicit, format)
    }
}

/// The DBCs apply to every channel. `--channel` picks some, and names them.
fn decode_frames(
    vehicle: &Vehicle,
    log: &Path,
    explicit: &[(String, String)],
    format: Format,
) -> anyhow::Result<()> {
    let buses: Vec<_> = explicit.iter().map(|(_, bus)| bus.clone()).collect();
    let channels =
        if buses.is_empty() { ChannelMap::all_to(0) } else { ChannelMap::for_file(log, &buses, explicit)? };
    let mut printer = FrameLines::new(&vehicle.buses[0], channels, buses, format);
    print_log(log, format.frame_header(), &mut printer)?;
    sum_up(
        printer.channels(),
        printer.has_printed(),
        "no frame of the log has an identifier that the DBC knows",
    );
    Ok(())
}

fn sum_up(channels: &ChannelMap, has_printed: bool, why_not: &str) {
    if channels.unmatched_frames() > 0 {
        tracing::warn!(
            "frames left out because their channel matches no bus: {}",
            channels.unmatched_frames()
        );
    }
    if !has_printed {
        tracing::warn!("{why_not}");
    }
}
