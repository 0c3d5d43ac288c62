//! Decoding a drive, beside other decoders.

use std::fs::{self, File};
use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{anyhow, ensure};
use carhost_dbc::{Dbc, Frame, Router};
use carhost_log::LogReader;

use crate::Settings;
use crate::drive::Drive;
use crate::report::{Target, alternate, compare, median};

/// Decodes frames, and gives how many signals they had.
type Decoder<'a> = &'a dyn Fn(&[Frame]) -> usize;

pub(crate) fn in_process(settings: &Settings, drive: &Drive) -> anyhow::Result<()> {
    let (mut reader, mut frames) = (LogReader::open(&drive.log)?, Vec::new());
    while let Some(entry) = reader.next_entry()? {
        frames.push(entry.frame.clone());
    }
    let dbc = Dbc::parse(&fs::read(&drive.dbc)?).map_err(|problem| anyhow!(problem.message))?;
    let router = Router::new(&dbc.messages);
    let ours = |frames: &[Frame]| {
        let mut signals = 0;
        for (frame, message) in frames.iter().filter_map(|frame| Some((frame, router.find(frame.id)?))) {
            dbc.messages[message].decode(&frame.data, |_, value| {
                black_box(value.as_f64());
                signals += 1;
            });
        }
        signals
    };
    let parser =
        can_decode::Parser::from_dbc_file(&drive.dbc).map_err(|error| anyhow!("can_decode: {error}"))?;
    let theirs = |frames: &[Frame]| {
        let decoded =
            frames.iter().filter_map(|frame| black_box(parser.decode_msg(frame.id.value(), &frame.data)));
        decoded.map(|message| message.signals.len()).sum()
    };
    ensure!(ours(&frames) >= theirs(&frames), "can_decode decodes more signals than carhost");

    let decoders: [Decoder; 2] = [&ours, &theirs];
    let rates = alternate(settings.rounds(), decoders, |decode| {
        let (start, mut passes) = (Instant::now(), 0);
        while start.elapsed() < settings.round_time() / 8 {
            black_box(decode(black_box(&frames)));
            passes += 1;
        }
        Ok((passes * frames.len()) as f64 / start.elapsed().as_secs_f64() / 1e6)
    })?;
    let [ours, theirs] = rates.map(|rates| median(&rates, |rate| *rate));
    let work = format!("Decoding all signals of {} in process", drive.name);
    Ok(compare(&work, "M frames/s", ours, ("`can_decode`", theirs), Target::AtLeast(25.0))?)
}

pub(crate) fn command(settings: &Settings, drive: &Drive) -> anyhow::Result<()> {
    let times = if settings.quick { 1 } else { 10 };
    let (log, text) = (tempfile::NamedTempFile::new()?, fs::read_to_string(&drive.log)?.repeat(times));
    fs::write(&log, &text)?;
    let frames = text.lines().count();
    let ours = (&settings.carhost, &["decode", "-", "--dbc"][..]);
    let theirs = (&settings.python, &["-m", "cantools", "decode", "--single-line", "--no-strict"][..]);
    let rates = alternate(settings.rounds(), [ours, theirs], |(program, args)| {
        let (mut command, start) = (Command::new(program), Instant::now());
        command.args(*args).arg(&drive.dbc).env("CARHOST_LOG", "error").stdin(File::open(&log)?);
        ensure!(command.stdout(Stdio::null()).status()?.success(), "{command:?} failed");
        Ok(frames as f64 / start.elapsed().as_secs_f64() / 1e3)
    })?;
    let [ours, theirs] = rates.map(|rates| median(&rates, |rate| *rate));
    let work = format!("`carhost decode` on {times} times {}", drive.name);
    Ok(compare(&work, "k frames/s", ours, ("`cantools decode`", theirs), Target::AtLeast(30.0))?)
}
