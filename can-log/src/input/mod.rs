//! A log's bytes, with gzip and UTF-16 taken off.

mod buffer;
mod meter;
mod utf16;

use std::io::{self, Read};

pub(crate) use buffer::Buffer;
use flate2::read::MultiGzDecoder;
pub(crate) use meter::Meter;
pub use meter::{MAX_BYTES_WITHOUT_FRAME, MAX_EXPANSION};
use utf16::Utf16Reader;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// Reads no more than it needs to tell how the log is packed, so that a live one is not held up.
pub(crate) fn unpack(source: Box<dyn Read>, meter: &Meter) -> io::Result<Buffer> {
    let mut input = Buffer::new(meter.count_stored(source));
    if input.starts_with(GZIP_MAGIC)? {
        input = Buffer::new(meter.limit_expanded(MultiGzDecoder::new(input)));
    }
    if let Some(encoding) = utf16::detect(input.peek(2)?) {
        input = Buffer::new(Utf16Reader::new(input, encoding));
    }
    Ok(input)
}
