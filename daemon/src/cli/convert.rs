//! `carhost convert`.

use std::path::PathBuf;

use carhost_log::{LogReader, LogTime, write_candump};

use super::log_input::{Printer, print_log};
use super::vehicle_args::ChannelArgs;

/// Prints any supported log as `candump -L` lines
///
/// The format is told by content: candump, Vector ASC and BLF, PEAK TRC, CANHacker TRC, SavvyCAN CSV,
/// python-can CSV, OVMS CRTD, serial captures and tab tables, each plain or gzipped. Remote and error
/// frames are kept. Channels keep the log's names, unless --channel renames them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  carhost convert drive.blf > drive.log
  carhost convert drive.asc.gz --channel 1=can0 --channel 2=can1 | head")]
pub(super) struct Args {
    /// The log, or - for standard input
    log: PathBuf,
    #[command(flatten)]
    channels: ChannelArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut printer =
        CandumpLines { renames: args.channels.channel, shift_micros: None, warnings: Vec::new() };
    print_log(&args.log, "", &mut printer)
}

struct CandumpLines {
    renames: Vec<(String, String)>,
    /// candump's readers take no negative time, so a log that starts before 0 is moved to start there.
    shift_micros: Option<i64>,
    warnings: Vec<String>,
}

impl Printer for CandumpLines {
    fn print(&mut self, log: &LogReader, out: &mut Vec<u8>) {
        let entry = log.entry();
        let micros = entry.time.unwrap_or_default().as_micros();
        let shift = *self.shift_micros.get_or_insert_with(|| {
            if micros < 0 {
                self.warnings
                    .push(format!("{}: its times are negative, so they are moved to start at 0", log.name()));
            }
            micros.min(0)
        });
        let channel = log.channel_name(entry.channel);
        let name = self.renames.iter().find(|(from, _)| from == channel).map_or(channel, |(_, to)| to);
        write_candump(out, LogTime::from_micros(micros.saturating_sub(shift).max(0)), name, &entry.frame);
    }

    fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}
