//! Writes tracked events off the runtime's thread, so that a slow or full disk delays nothing else.

use std::collections::VecDeque;
use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rustix::fs::OFlags;
use rustix::process::Signal;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::oneshot;

use crate::lock;
use crate::throttle::Throttle;

const MAX_WAITING_BYTES: usize = 4 << 20;
/// A caller is answered once its line is written, or after this long.
const PATIENCE: Duration = Duration::from_millis(250);

struct Line {
    /// `None` for the log.
    file: Option<PathBuf>,
    text: String,
    /// Dropped when the line is written or lost.
    _done: oneshot::Sender<()>,
}

#[derive(Default)]
struct Queue {
    lines: VecDeque<Line>,
    bytes: usize,
    has_writer: bool,
    warning: Throttle,
}

impl Queue {
    fn push(&mut self, line: Line) {
        if self.bytes + line.text.len() > MAX_WAITING_BYTES {
            return self.warn("the disk does not keep up");
        }
        self.bytes += line.text.len();
        self.lines.push_back(line);
    }

    /// The writer's next line. With none left, the writer is taken to have ended.
    fn pop(&mut self) -> Option<Line> {
        let line = self.lines.pop_front();
        self.bytes -= line.as_ref().map_or(0, |line| line.text.len());
        self.has_writer = line.is_some();
        line
    }

    fn warn(&mut self, cause: &str) {
        if let Some(held_back) = self.warning.allow() {
            tracing::warn!("a tracked event is lost: {cause}{held_back}");
        }
    }
}

pub(super) struct TrackWriter(Arc<Mutex<Queue>>);

impl Default for TrackWriter {
    fn default() -> Self {
        // Under a limit on file size, a write past it must fail, not end the daemon. tokio's handler stays.
        drop(signal(SignalKind::from_raw(Signal::XFSZ.as_raw())));
        Self(Arc::default())
    }
}

impl TrackWriter {
    pub(super) async fn write(&self, file: Option<PathBuf>, text: String) {
        let (_done, done) = oneshot::channel();
        {
            let mut queue = lock(&self.0);
            queue.push(Line { file, text, _done });
            if !std::mem::replace(&mut queue.has_writer, true) {
                let queue = self.0.clone();
                tokio::task::spawn_blocking(move || drain(&queue));
            }
        }
        let _ = tokio::time::timeout(PATIENCE, done).await;
    }
}

fn drain(queue: &Mutex<Queue>) {
    let next = || lock(queue).pop();
    while let Some(line) = next() {
        match &line.file {
            None => tracing::info!("track {}", line.text),
            Some(file) => {
                if let Err(error) = append(file, &line.text) {
                    lock(queue).warn(&format!("cannot write {}: {error}", file.display()));
                }
            }
        }
    }
}

/// Opens the file for each line, and so follows every kind of rotation without being told.
fn append(path: &Path, text: &str) -> io::Result<()> {
    // A pipe that nobody reads must fail, not hang.
    let flags = (OFlags::NONBLOCK | OFlags::NOCTTY).bits() as i32;
    let mut file = OpenOptions::new().append(true).create(true).mode(0o640).custom_flags(flags).open(path)?;
    let size = file.metadata()?.len();
    let start = if ends_in_mid_line(path, size) { "\n" } else { "" };
    file.write_all([start, text, "\n"].concat().as_bytes()).inspect_err(|_| {
        // A disk that fills up takes half a line.
        if file.metadata().is_ok_and(|now| now.len() > size) {
            let _ = file.set_len(size);
        }
    })
}

/// A car's power can go in the middle of a write. That line is lost, but must not spoil the next.
fn ends_in_mid_line(path: &Path, size: u64) -> bool {
    let mut last = [0];
    size > 0
        && File::open(path).and_then(|file| file.read_exact_at(&mut last, size - 1)).is_ok()
        && last != *b"\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_hung_disk_holds_up_no_caller_and_only_so_many_lines() {
        let writer = TrackWriter(Arc::new(Mutex::new(Queue { has_writer: true, ..Queue::default() })));
        let start = tokio::time::Instant::now();
        writer.write(None, "x".repeat(MAX_WAITING_BYTES)).await;
        writer.write(None, "x".into()).await;
        assert_eq!(start.elapsed(), PATIENCE);
        let mut queue = lock(&writer.0);
        assert_eq!(queue.pop().unwrap().text.len(), MAX_WAITING_BYTES);
        assert!(queue.pop().is_none());
        assert_eq!(queue.bytes, 0);
    }
}
