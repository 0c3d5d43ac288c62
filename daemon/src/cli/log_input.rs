//! Runs a log through a command that prints as it reads: warnings, a progress bar and buffered output.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::path::Path;
use std::rc::Rc;

use anyhow::Context;
use carhost_log::LogReader;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A pipe's capacity.
const OUTPUT_BATCH_BYTES: usize = 64 * 1024;
/// A smaller file is done before anyone could see a bar.
const LONG_FILE_BYTES: u64 = 1 << 20;

/// What a command does with a log.
pub(super) trait Printer {
    /// Appends the lines for the reader's entry.
    fn print(&mut self, log: &LogReader, out: &mut Vec<u8>);

    /// What it has had to say since the last call.
    fn take_warnings(&mut self) -> Vec<String>;
}

/// Prints `header` and then what `printer` makes of each frame. Without a frame it prints nothing.
pub(super) fn print_log(path: &Path, header: &str, printer: &mut impl Printer) -> anyhow::Result<()> {
    let (name, file) = open(path)?;
    let bar = progress_bar(&file)?;
    let output = Rc::new(RefCell::new(Output { lines: Vec::new(), bar: bar.clone(), failure: None }));
    let mut log = LogReader::live(&name, FlushingInput { file, output: output.clone() });
    let mut header = Some(header);
    loop {
        let has_entry = log.next_entry().map(|entry| entry.is_some());
        let output = &mut *output.borrow_mut();
        if let Some(failure) = output.failure.take() {
            return Err(failure).context("standard output");
        }
        let has_entry = has_entry?;
        if has_entry {
            if let Some(header) = header.take() {
                output.lines.extend_from_slice(header.as_bytes());
            }
            printer.print(&log, &mut output.lines);
        }
        if !has_entry || output.lines.len() >= OUTPUT_BATCH_BYTES {
            output.flush().context("standard output")?;
        }
        for warnings in [log.take_warnings(), printer.take_warnings()] {
            if !warnings.is_empty() {
                bar.suspend(|| warnings.iter().for_each(|warning| tracing::warn!("{warning}")));
            }
        }
        if !has_entry {
            return Ok(());
        }
    }
}

fn open(path: &Path) -> anyhow::Result<(String, File)> {
    let (name, file) = if path == Path::new("-") {
        ("standard input".into(), io::stdin().as_fd().try_clone_to_owned().map(File::from))
    } else {
        (path.display().to_string(), File::open(path))
    };
    let file = file.with_context(|| name.clone())?;
    Ok((name, file))
}

/// It is drawn on standard error, and only if that is a terminal.
fn progress_bar(file: &File) -> anyhow::Result<ProgressBar> {
    let size = file.metadata()?.len();
    if size < LONG_FILE_BYTES {
        return Ok(ProgressBar::hidden());
    }
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% of {total_bytes}, {eta} left")?;
    Ok(ProgressBar::new(size).with_style(style).with_finish(ProgressFinish::AndClear))
}

struct Output {
    lines: Vec<u8>,
    bar: ProgressBar,
    /// From a flush inside the reader, which would take it for damage to the log.
    failure: Option<io::Error>,
}

impl Output {
    fn flush(&mut self) -> io::Result<()> {
        let write = || io::stdout().write_all(&self.lines);
        let shares_screen = !self.bar.is_hidden() && io::stdout().is_terminal();
        let result = if shares_screen { self.bar.suspend(write) } else { write() };
        self.lines.clear();
        result
    }
}

/// Writes the waiting lines before each read, since that is where a live log makes us wait.
struct FlushingInput {
    file: File,
    output: Rc<RefCell<Output>>,
}

impl Read for FlushingInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let output = &mut *self.output.borrow_mut();
        if let Err(failure) = output.flush() {
            return Err(output.failure.insert(failure).kind().into());
        }
        self.file.read(buffer).inspect(|count| output.bar.inc(*count as u64))
    }
}
