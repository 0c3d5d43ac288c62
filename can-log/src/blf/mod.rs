//! Vector's BLF: a file header, then objects. Most files pack their objects into containers, which are
//! objects too, and cut them wherever a container is full.

mod container;
mod frames;
mod object;

use std::io::{self, BufRead};

use container::Fault;
pub use object::MAX_OBJECT_BYTES;
use object::{Header, Next};

use crate::entry::Channels;
use crate::input::{Buffer, Meter};
use crate::report::Report;
use crate::{Entry, LogTime};

/// The part of the file header that is used: up to the end of the start time.
const FILE_HEADER_BYTES: usize = 56;
const CONTAINER: u32 = 10;

/// The header's size follows the signature. Its high bytes are zero, unlike those of a title "LOGGER 1".
pub(crate) fn recognise(file: &mut Buffer) -> io::Result<bool> {
    Ok(file.starts_with(b"LOGG")? && file.peek(8)?.get(6..8).is_none_or(|high| high == [0, 0]))
}

pub(crate) struct BlfLog {
    file: Buffer,
    meter: Meter,
    /// `None` until the file header has been read.
    start_micros: Option<i64>,
    stated_size: u64,
    /// The containers' content, of which `unpacked[done..]` is still to be read.
    unpacked: Vec<u8>,
    done: usize,
    /// Set from a damaged place until the next sound object, so that one place is reported once.
    is_lost: bool,
    /// Why the file ends inside a container. It waits until that container's whole frames have been given.
    broken: Option<io::Error>,
}

impl BlfLog {
    pub(crate) fn new(file: Buffer, meter: Meter) -> Self {
        Self {
            file,
            meter,
            start_micros: None,
            stated_size: 0,
            unpacked: Vec::new(),
            done: 0,
            is_lost: false,
            broken: None,
        }
    }

    /// Reads the next frame into `entry`. False at the end.
    pub(crate) fn next(
        &mut self,
        entry: &mut Entry,
        channels: &mut Channels,
        report: &mut Report,
    ) -> io::Result<bool> {
        let start = match self.start_micros {
            Some(start) => start,
            None => self.read_file_header()?,
        };
        loop {
            let outcome = if let Some(header) = self.next_unpacked(report) {
                self.done += header.size;
                frames::read(&header, &self.unpacked[self.done - header.size..self.done], start, entry)
            } else {
                let Some(header) = self.next_in_file(report)? else {
                    return self.check_end().map(|()| false);
                };
                if header.kind == CONTAINER {
                    self.unpack(&header, report)?;
                    continue;
                }
                self.is_lost = false;
                let needed = header.size.min(frames::MAX_FRAME_OBJECT_BYTES);
                let held = self.file.peek(needed)?;
                let outcome = frames::read(&header, &held[..needed.min(held.len())], start, entry);
                if !self.file.skip(header.size as u64)? {
                    return Err(cut_off("inside an object"));
                }
                outcome
            };
            match outcome {
                frames::Outcome::Frame { channel } => {
                    if channels.assign(itoa::Buffer::new().format(channel).as_bytes(), entry, None, report) {
                        return Ok(true);
                    }
                }
                frames::Outcome::Other => report.events += 1,
                frames::Outcome::TooShort => {
                    let place = self.file.position();
                    report.skip(None, || format!("a frame before byte {place} is too short for its type"));
                }
            }
        }
    }

    fn read_file_header(&mut self) -> io::Result<i64> {
        let header: [u8; FILE_HEADER_BYTES] =
            *self.file.peek(FILE_HEADER_BYTES)?.first_chunk().ok_or_else(|| cut_off("inside its header"))?;
        self.stated_size = object::u64_at(&header, 16).unwrap_or(0);
        self.file.skip(object::u32_at(&header, 4).map_or(0, u64::from).max(FILE_HEADER_BYTES as u64))?;
        Ok(*self.start_micros.insert(start_time(&header[40..]).map_or(0, LogTime::as_micros)))
    }

    /// The header of the next object that has been unpacked whole.
    fn next_unpacked(&mut self, report: &mut Report) -> Option<Header> {
        loop {
            let rest = &self.unpacked[self.done..];
            match object::next(rest) {
                Next::Object(header) if header.size <= rest.len() => {
                    self.is_lost = false;
                    return Some(header);
                }
                Next::Object(_) | Next::NeedsMore => return None,
                Next::Padding(count) => self.done += count,
                Next::Damage(count, cause) => {
                    self.done += count;
                    self.note_damage("in the container that ends at", cause, report);
                }
            }
        }
    }

    fn next_in_file(&mut self, report: &mut Report) -> io::Result<Option<Header>> {
        self.broken.take().map_or(Ok(()), Err)?;
        loop {
            match object::next(self.file.peek(object::BASE_HEADER_BYTES)?) {
                Next::Object(header) => return Ok(Some(header)),
                Next::NeedsMore if self.file.held().is_empty() => return Ok(None),
                Next::NeedsMore => return Err(cut_off("inside an object")),
                Next::Padding(count) => self.file.consume(count),
                Next::Damage(count, cause) => {
                    self.note_damage("at", cause, report);
                    self.file.consume(count);
                }
            }
        }
    }

    fn unpack(&mut self, header: &Header, report: &mut Report) -> io::Result<()> {
        self.unpacked.drain(..self.done);
        self.done = 0;
        let before = self.unpacked.len();
        match container::unpack(&mut self.file, header, &mut self.unpacked) {
            Ok(()) => {}
            Err(Fault::Broken(cause)) => self.broken = Some(cause),
            Err(Fault::Damaged(cause)) => {
                self.meter.note_expanded(self.unpacked.len() - before)?;
                self.unpacked.clear();
                self.is_lost = false;
                self.note_damage("in the container that ends at", cause, report);
                return Ok(());
            }
        }
        self.meter.note_expanded(self.unpacked.len() - before)
    }

    fn note_damage(&mut self, place: &str, cause: &str, report: &mut Report) {
        if !std::mem::replace(&mut self.is_lost, true) {
            report.skip(None, || format!("damaged {place} byte {}: {cause}", self.file.position()));
        }
    }

    fn check_end(&self) -> io::Result<()> {
        if self.file.position() < self.stated_size {
            return Err(cut_off(&format!("before the {} bytes that its header states", self.stated_size)));
        }
        if self.done < self.unpacked.len() { Err(cut_off("inside an object")) } else { Ok(()) }
    }

    pub(crate) fn end(self, damage: Option<io::Error>, report: &mut Report) {
        if let Some(cause) = damage {
            report.remark(None, format!("the log breaks off at byte {}: {cause}", self.file.position()));
        }
        report.sum_up("BLF object");
    }
}

fn cut_off(place: &str) -> io::Error {
    io::Error::new(io::ErrorKind::UnexpectedEof, format!("it is cut off {place}"))
}

/// Windows's SYSTEMTIME: year, month, weekday, day, hour, minute, second, millisecond. It has no zone.
fn start_time(bytes: &[u8]) -> Option<LogTime> {
    let field = |index: usize| object::u16_at(bytes, index * 2);
    let small = |index| i8::try_from(field(index)?).ok();
    let nanos = i32::from(field(7)?).checked_mul(1_000_000)?;
    let year = field(0)?.try_into().ok()?;
    let civil =
        jiff::civil::DateTime::new(year, small(1)?, small(3)?, small(4)?, small(5)?, small(6)?, nanos);
    LogTime::from_civil(civil.ok()?)
}
