//! Unpacks one container. It is unpacked whole before any frame is given, because only the checksum at its
//! end shows whether the frames are true.

use std::io::{self, Read};

use flate2::bufread::ZlibDecoder;

use super::cut_off;
use super::object::{BASE_HEADER_BYTES, Header, MAX_OBJECT_BYTES, u16_at};
use crate::input::Buffer;

const HEADER_BYTES: usize = 32;
const STORED: u16 = 0;
const ZLIB: u16 = 2;

pub(super) enum Fault {
    /// The file cannot be read further. What was appended is sound.
    Broken(io::Error),
    /// What was appended is not to be trusted. The next container may be.
    Damaged(&'static str),
}

/// Consumes the container that `file` is at, and appends its content to `out`.
pub(super) fn unpack(file: &mut Buffer, header: &Header, out: &mut Vec<u8>) -> Result<(), Fault> {
    let end = file.position() + header.size as u64;
    let method = u16_at(file.peek(HEADER_BYTES).map_err(Fault::Broken)?, BASE_HEADER_BYTES);
    file.skip(HEADER_BYTES.min(header.size) as u64).map_err(Fault::Broken)?;
    let stored = file.take(header.size.saturating_sub(HEADER_BYTES) as u64);
    let unpacked = match method {
        Some(STORED) => append(stored, out),
        Some(ZLIB) => append(ZlibDecoder::new(stored), out),
        _ => Err(Fault::Damaged("its compression method is unknown")),
    };
    let is_whole = file.skip(end - file.position()).map_err(Fault::Broken)?;
    match unpacked {
        Ok(()) | Err(Fault::Broken(_)) if !is_whole => Err(Fault::Broken(cut_off("inside a container"))),
        // Some loggers never finish the zlib stream. The objects in it show whether anything is missing.
        Err(Fault::Broken(cause)) if cause.kind() == io::ErrorKind::UnexpectedEof => Ok(()),
        other => other,
    }
}

fn append(content: impl Read, out: &mut Vec<u8>) -> Result<(), Fault> {
    match content.take(MAX_OBJECT_BYTES as u64 + 1).read_to_end(out) {
        Ok(count) if count > MAX_OBJECT_BYTES => Err(Fault::Damaged("it expands past the size limit")),
        Ok(_) => Ok(()),
        Err(cause) if cause.kind() == io::ErrorKind::InvalidInput => {
            Err(Fault::Damaged("its compressed data is corrupt"))
        }
        Err(cause) => Err(Fault::Broken(cause)),
    }
}
