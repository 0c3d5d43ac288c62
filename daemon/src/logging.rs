//! Where log lines go: to the journal with their fields under systemd, else to standard error.

use std::fmt;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Duration;

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::registry::LookupSpan;
use tracing_subscriber::util::SubscriberInitExt;

const MAX_WAITING_LINES: usize = 1024;
const MAX_FILE_WARNINGS: usize = 50;
const FLUSH_TIME: Duration = Duration::from_millis(500);

enum Queued {
    Line(Vec<u8>),
    Flush(SyncSender<()>),
}

static QUEUE: OnceLock<SyncSender<Queued>> = OnceLock::new();
static DROPPED_LINES: AtomicUsize = AtomicUsize::new(0);

/// Starts logging at the level in `CARHOST_LOG`, by default `info`.
pub(crate) fn init() {
    let level = std::env::var("CARHOST_LOG").ok().and_then(|level| level.parse().ok());
    let registry = tracing_subscriber::registry().with(level.unwrap_or(LevelFilter::INFO));
    match stderr_is_journal().then(tracing_journald::layer) {
        Some(Ok(journal)) => registry.with(journal.with_field_prefix(Some("CARHOST".into()))).init(),
        _ => {
            registry.with(tracing_subscriber::fmt::layer().event_format(Plain).with_writer(|| Stderr)).init()
        }
    }
}

/// Logs what is odd in the loaded files. A DBC can have thousands of oddities, which `check` lists in full.
pub(crate) fn warn_of(warnings: impl IntoIterator<Item = impl fmt::Display>) {
    let mut warnings = warnings.into_iter();
    warnings.by_ref().take(MAX_FILE_WARNINGS).for_each(|warning| tracing::warn!("{warning}"));
    let more = warnings.count();
    if more > 0 {
        tracing::warn!("{more} more warnings: `carhost check` lists them all");
    }
}

/// From here on a thread writes the lines, so that a standard error which nobody reads stalls no signal.
pub(crate) fn stop_waiting_for_stderr() -> io::Result<()> {
    if stderr_is_journal() {
        return Ok(());
    }
    let (queue, lines) = sync_channel(MAX_WAITING_LINES);
    std::thread::Builder::new().name("log".into()).spawn(move || {
        for queued in lines {
            match queued {
                Queued::Line(line) => write_line(&line),
                Queued::Flush(done) => drop(done),
            }
        }
    })?;
    QUEUE.get_or_init(|| queue);
    Ok(())
}

/// Gives the waiting lines a moment to be written before the process ends.
pub(crate) fn flush() {
    let (done, wait) = sync_channel(0);
    if QUEUE.get().is_some_and(|queue| queue.try_send(Queued::Flush(done)).is_ok()) {
        let _ = wait.recv_timeout(FLUSH_TIME);
    }
}

fn write_line(line: &[u8]) {
    let _ = io::stderr().write_all(line);
    let dropped = DROPPED_LINES.swap(0, Ordering::Relaxed);
    if dropped > 0 {
        let _ =
            writeln!(io::stderr(), "warning: {dropped} log lines were dropped: standard error is too slow");
    }
}

/// The variable is inherited, so only the device and inode in it tell whether it is about this stream.
fn stderr_is_journal() -> bool {
    let stream = std::env::var("JOURNAL_STREAM").unwrap_or_default();
    rustix::fs::fstat(io::stderr()).is_ok_and(|file| stream == format!("{}:{}", file.st_dev, file.st_ino))
}

struct Stderr;

impl Write for Stderr {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        match QUEUE.get().map(|queue| queue.try_send(Queued::Line(line.to_vec()))) {
            None => write_line(line),
            Some(Ok(())) => {}
            Some(Err(_)) => drop(DROPPED_LINES.fetch_add(1, Ordering::Relaxed)),
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `warning: message`, as command-line tools write it. Fields only repeat the text, for the journal's filters.
struct Plain;

impl<S, N> FormatEvent<S, N> for Plain
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(&self, _: &FmtContext<'_, S, N>, mut out: Writer<'_>, event: &Event<'_>) -> fmt::Result {
        out.write_str(match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            Level::INFO => "",
            _ => "debug: ",
        })?;
        let mut written = Ok(());
        event.record(&mut |field: &Field, text: &dyn fmt::Debug| {
            if field.name() == "message" {
                // Files and clients are quoted in messages, and must not steer a terminal.
                let text =
                    format!("{text:?}").replace(|c: char| c.is_control() && !"\n\t".contains(c), "\u{FFFD}");
                written = writeln!(out, "{text}");
            }
        });
        written
    }
}
