//! `carhost play`: a log onto CAN interfaces, with its timing.

use std::io;
use std::path::PathBuf;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use carhost_dbc::{Frame, FrameKind};
use carhost_log::{ChannelMap, LogReader, Timeline};

use super::WrongUsage;
use super::vehicle_args::ChannelArgs;
use crate::source::is_live;
use crate::source::socketcan::{CanSocket, find_interface};

/// A queue that stays full for this long is on a bus where no other node acknowledges.
const MAX_QUEUE_WAIT: Duration = Duration::from_secs(5);
/// The kernel does not say when an interface's queue has room again.
const QUEUE_RETRY: Duration = Duration::from_micros(500);
/// Further behind than this, as after Ctrl-Z, the log goes on from where it was rather than in a burst.
const MAX_CATCH_UP: Duration = Duration::from_secs(1);
/// Between two rounds of `--loop`, so that a log of one frame does not flood the bus.
const LOOP_PAUSE: Duration = Duration::from_millis(10);

const EXAMPLES: &str = "Examples:
  carhost play drive.log --can vcan0 --loop
  carhost play drive.blf --can vcan0 --can vcan1 --channel 1=vcan0 --channel 2=vcan1";

/// Sends a log to a virtual CAN interface, with its timing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A log in any supported format; - is standard input
    log: PathBuf,
    /// The interface to send on; repeatable, each then takes the log's channel of its name
    #[arg(long, value_name = "IFACE", required = true)]
    can: Vec<String>,
    /// Sends on an interface that is not vcan. A car may act on what it receives
    #[arg(long)]
    allow_real_bus: bool,
    /// How many times faster than recorded, or max
    #[arg(long, value_name = "X", default_value = "1", value_parser = super::run::speed)]
    speed: f64,
    /// Starts again at the log's end
    #[arg(long = "loop")]
    repeat: bool,
    #[command(flatten)]
    channels: ChannelArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    ensure!(
        !(args.repeat && is_live(&args.log)),
        WrongUsage("--loop needs a file: a stream is read once".into())
    );
    let mut log = LogReader::open(&args.log)?;
    let outputs = args.can.iter().map(|name| Output::open(name, args.allow_real_bus));
    let outputs = outputs.collect::<anyhow::Result<Vec<_>>>()?;
    let mut is_first_round = true;
    loop {
        let mut channels = ChannelMap::for_file(&args.log, &args.can, &args.channels.channel)?;
        let sent = play(&mut log, &mut channels, &outputs, args.speed, is_first_round)?;
        if !args.repeat {
            tracing::info!("sent {sent} frames");
            return Ok(());
        }
        sleep(LOOP_PAUSE);
        (log, is_first_round) = (LogReader::open(&args.log)?, false);
    }
}

/// One round. Gives the number of frames sent.
fn play(
    log: &mut LogReader,
    channels: &mut ChannelMap,
    outputs: &[Output],
    speed: f64,
    warns: bool,
) -> anyhow::Result<u64> {
    let (mut timeline, mut pace, mut sent) = (Timeline::default(), Pace { speed, start: None }, 0);
    loop {
        let entry = log.next_entry()?.cloned();
        let output = entry.as_ref().and_then(|entry| channels.bus(log, entry.channel));
        if warns {
            crate::logging::warn_of([log.take_warnings(), channels.take_warnings()].concat());
        }
        let Some(entry) = entry else { return Ok(sent) };
        let due = timeline.advance(entry.time);
        if let Some(output) = output.map(|index| &outputs[index]).filter(|output| output.takes(&entry.frame))
        {
            sleep(pace.time_until(due, Instant::now()));
            let id = entry.frame.id;
            output.send(&entry.frame).with_context(|| format!("{}: cannot send frame {id}", output.name))?;
            sent += 1;
        }
    }
}

/// Measures every frame from one start, so that the lateness of each sleep does not add up.
struct Pace {
    speed: f64,
    /// When a frame was sent, and where in the log it was.
    start: Option<(Instant, Duration)>,
}

impl Pace {
    fn time_until(&mut self, due: Duration, now: Instant) -> Duration {
        let (started, first) = *self.start.get_or_insert((now, due));
        let wanted = Duration::try_from_secs_f64((due - first).as_secs_f64() / self.speed);
        let (wanted, passed) = (wanted.unwrap_or(Duration::MAX), now - started);
        if passed.saturating_sub(wanted) > MAX_CATCH_UP {
            self.start = Some((now, due));
        }
        wanted.saturating_sub(passed)
    }
}

struct Output {
    name: String,
    socket: CanSocket,
    is_vcan: bool,
}

impl Output {
    fn open(name: &str, allow_real_bus: bool) -> anyhow::Result<Self> {
        let facts = find_interface(name).context("play needs vcan, or a real bus and --allow-real-bus")?;
        ensure!(
            facts.is_vcan || allow_real_bus,
            "{name} is a real bus, and a car may act on the log's frames; pass --allow-real-bus if that is safe"
        );
        let socket = CanSocket::sending(facts.index).with_context(|| format!("cannot open {name}"))?;
        Ok(Self { name: name.into(), socket, is_vcan: facts.is_vcan })
    }

    /// A real controller would put an error report on the wire as a data frame.
    fn takes(&self, frame: &Frame) -> bool {
        self.is_vcan || frame.kind != FrameKind::Error
    }

    fn send(&self, frame: &Frame) -> io::Result<()> {
        let started = Instant::now();
        loop {
            match self.socket.send(frame) {
                Err(full)
                    if full.kind() == io::ErrorKind::WouldBlock && started.elapsed() < MAX_QUEUE_WAIT =>
                {
                    sleep(QUEUE_RETRY);
                }
                outcome => return outcome,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For pairs of a frame's time in the log and the time at which it is read, how long each waits.
    fn waits_ms(speed: f64, frames: &[(u64, u64)]) -> Vec<u128> {
        let (mut pace, start, ms) = (Pace { speed, start: None }, Instant::now(), Duration::from_millis);
        frames.iter().map(|(due, now)| pace.time_until(ms(*due), start + ms(*now)).as_millis()).collect()
    }

    #[test]
    fn lateness_does_not_add_up() {
        assert_eq!(
            waits_ms(1.0, &[(0, 0), (500, 30), (1000, 540), (1500, 1600), (2000, 1600)]),
            [0, 470, 460, 0, 400]
        );
    }

    #[test]
    fn a_long_stop_is_not_followed_by_a_burst() {
        assert_eq!(waits_ms(1.0, &[(0, 0), (500, 9000), (1000, 9000)]), [0, 0, 500]);
    }

    #[test]
    fn speed_scales_the_waits() {
        assert_eq!(waits_ms(4.0, &[(0, 0), (1000, 0)]), [0, 250]);
        assert_eq!(waits_ms(f64::INFINITY, &[(0, 0), (1000, 0)]), [0, 0]);
    }
}
