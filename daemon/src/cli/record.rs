//! `carhost record`: CAN interfaces into a `candump -L` log.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, ensure};
use carhost_catalog::Moment;
use carhost_log::{LogTime, write_candump};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::SignalFd;
use rustix::event::{PollFd, PollFlags, poll};

use crate::clock;
use crate::source::socketcan::{CanLinks, LinkEvent, find_interface};

/// How much a power cut can take. The kernel alone would wait half a minute.
const SYNC_INTERVAL: Duration = Duration::from_secs(2);
/// A smaller difference between the two clocks is the delay between reading them.
const SMALLEST_JUMP_MICROS: i64 = 500_000;
/// Bounds the reading of what is still queued at the end, should a bus fill it as fast.
const MAX_LAST_DRAINS: usize = 64;

const EXAMPLES: &str = "Examples:
  carhost record --can can0 --output drive.log
  carhost record --can can0 --can can1 > drive.log";

/// Writes what CAN interfaces receive as a candump log, until interrupted
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The interface to read; repeatable
    #[arg(long, value_name = "IFACE", required = true)]
    can: Vec<String>,
    /// Writes to a new file rather than to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(Args { mut can, output }: Args) -> anyhow::Result<()> {
    can.sort();
    can.dedup();
    can.iter().try_for_each(|name| find_interface(name).map(drop))?;
    let stop = stop_signals().context("cannot listen for Ctrl-C")?;
    let mut recorder = Recorder {
        links: CanLinks::open(&can)?,
        log: LogFile::open(output.as_deref().filter(|path| *path != Path::new("-")))?,
        stamps: SteadyStamps::new(can.len(), Clocks::read()),
        names: can,
        frames: 0,
        lost: 0,
    };
    loop {
        let mut watched =
            [stop.as_fd(), recorder.links.as_fd()].map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN));
        rustix::io::retry_on_intr(|| poll(&mut watched, None))?;
        if !watched[0].revents().is_empty() {
            return recorder.finish();
        }
        recorder.drain()?;
    }
}

/// Readable once the recording should end. A file size limit then shows as a failed write, like a full disk.
fn stop_signals() -> nix::Result<SignalFd> {
    let signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGXFSZ]);
    signals.thread_block()?;
    SignalFd::new(&signals)
}

struct Recorder {
    links: CanLinks,
    names: Vec<String>,
    log: LogFile,
    stamps: SteadyStamps,
    frames: usize,
    lost: u64,
}

impl Recorder {
    /// Writes what has come, at once: nothing waits in a buffer for a kill to take it. True if anything had.
    fn drain(&mut self) -> anyhow::Result<bool> {
        let mut batch = Vec::new();
        self.links.drain_stamped(|index, event, stamp| match event {
            LinkEvent::Frame(frame) => batch.push((LogTime::from(stamp), index, frame.clone())),
            LinkEvent::Dropped(frames) => self.lost += frames,
            LinkEvent::State(_) => {}
        });
        let now = Clocks::read();
        batch.iter_mut().for_each(|(time, index, _)| *time = self.stamps.correct(*time, *index, now));
        batch.sort_by_key(|(time, ..)| *time);
        let mut lines = Vec::new();
        batch
            .iter()
            .for_each(|(time, index, frame)| write_candump(&mut lines, *time, &self.names[*index], frame));
        self.log
            .append(&lines)
            .with_context(|| format!("cannot write to {}, so the recording ends", self.log.name))?;
        self.frames += batch.len();
        Ok(!batch.is_empty())
    }

    fn finish(mut self) -> anyhow::Result<()> {
        for _ in 0..MAX_LAST_DRAINS {
            if !self.drain()? {
                break;
            }
        }
        self.log.sync().with_context(|| format!("cannot write to {}", self.log.name))?;
        match self.lost {
            0 => tracing::info!("recorded {} frames", self.frames),
            lost => tracing::warn!("recorded {} frames; {lost} were lost", self.frames),
        }
        Ok(())
    }
}

/// Only ever ends in a whole line: half of one could read as a shorter frame.
struct LogFile {
    name: String,
    file: File,
    is_regular: bool,
}

impl LogFile {
    fn open(path: Option<&Path>) -> anyhow::Result<Self> {
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let file = match path {
            Some(path) => File::options().append(true).create(true).open(path),
            None => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        };
        let file = file.with_context(|| format!("cannot write to {name}"))?;
        let found = file.metadata()?;
        ensure!(path.is_none() || found.len() == 0, "{name} exists, and a recording is never overwritten");
        if found.is_file() {
            let copy = file.try_clone()?;
            // On a thread, since a slow card would otherwise make the queues overflow.
            std::thread::Builder::new().spawn(move || sync_now_and_then(&copy))?;
        }
        Ok(Self { name, file, is_regular: found.is_file() })
    }

    fn append(&mut self, lines: &[u8]) -> io::Result<()> {
        let mut written = 0;
        while written < lines.len() {
            match self.file.write(&lines[written..]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(bytes) => written += bytes,
                Err(error) => {
                    // The failure to write is the one worth reporting.
                    let _ = self.cut_partial_line(&lines[..written]);
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    fn cut_partial_line(&self, written: &[u8]) -> io::Result<()> {
        let partial = written.iter().rev().take_while(|byte| **byte != b'\n').count();
        self.file.set_len(self.file.metadata()?.len().saturating_sub(partial as u64))
    }

    fn sync(&self) -> io::Result<()> {
        if self.is_regular { self.file.sync_data() } else { Ok(()) }
    }
}

fn sync_now_and_then(file: &File) {
    loop {
        std::thread::sleep(SYNC_INTERVAL);
        if let Err(error) = file.sync_data() {
            return tracing::warn!("the recording may not have reached the disk: {error}");
        }
    }
}

/// Both clocks at one moment, in microseconds.
#[derive(Clone, Copy)]
struct Clocks {
    wall: i64,
    steady: i64,
}

impl Clocks {
    fn read() -> Self {
        let [wall, steady] = [clock::since_1970(), clock::now().since(Moment::ZERO)].map(LogTime::from);
        Self { wall: wall.as_micros(), steady: steady.as_micros() }
    }
}

/// Takes jumps of the wall clock out of the kernel's stamps, so that the log replays as it was driven.
struct SteadyStamps {
    start: Clocks,
    /// How far the wall clock has been set since the start.
    jump: i64,
    /// By interface.
    latest: Vec<i64>,
}

impl SteadyStamps {
    fn new(interfaces: usize, start: Clocks) -> Self {
        Self { start, jump: 0, latest: vec![start.wall; interfaces] }
    }

    fn correct(&mut self, stamp: LogTime, interface: usize, now: Clocks) -> LogTime {
        let steady_now = self.start.wall + now.steady - self.start.steady;
        if (now.wall - steady_now - self.jump).abs() >= SMALLEST_JUMP_MICROS {
            self.jump = now.wall - steady_now;
        }
        // A frame that was queued across the jump has a stamp of the old clock. It stays in its place.
        let latest = &mut self.latest[interface];
        *latest = (stamp.as_micros().min(now.wall) - self.jump).max(*latest);
        LogTime::from_micros(*latest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For triples of stamp, wall clock and steady clock, in seconds, the times in the log.
    fn log_times(frames: &[(i64, i64, i64)]) -> Vec<f64> {
        let clocks = |wall: i64, steady: i64| Clocks { wall: wall * 1_000_000, steady: steady * 1_000_000 };
        let mut stamps = SteadyStamps::new(1, clocks(1000, 0));
        let correct = |&(stamp, wall, steady): &(i64, i64, i64)| {
            stamps.correct(LogTime::from_micros(stamp * 1_000_000), 0, clocks(wall, steady)).as_secs_f64()
        };
        frames.iter().map(correct).collect()
    }

    #[test]
    fn a_frame_that_is_read_late_keeps_its_stamp() {
        assert_eq!(log_times(&[(1001, 1009, 9), (1002, 1009, 9)]), [1001.0, 1002.0]);
    }

    #[test]
    fn jumps_of_the_wall_clock_leave_no_trace() {
        assert_eq!(log_times(&[(1001, 1001, 1), (9002, 9002, 2), (3, 3, 3)]), [1001.0, 1002.0, 1003.0]);
    }

    #[test]
    fn a_frame_queued_across_a_jump_stays_in_its_place() {
        assert_eq!(log_times(&[(1001, 1001, 1), (1002, 9003, 3), (9004, 9004, 4)]), [1001.0, 1001.0, 1004.0]);
        assert_eq!(log_times(&[(1001, 1001, 1), (1002, 3, 3), (4, 4, 4)]), [1001.0, 1003.0, 1004.0]);
    }
}
