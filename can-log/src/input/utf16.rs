//! UTF-16 text, as PowerShell and Notepad save it, read as UTF-8.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE};

use super::Buffer;

/// Without a byte-order mark, the first character tells: every log starts with an ASCII one.
pub(super) fn detect(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xFF, 0xFE, ..] | [b'\t'..=b'~', 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, b'\t'..=b'~', ..] => Some(UTF_16BE),
        _ => None,
    }
}

pub(super) struct Utf16Reader {
    input: Buffer,
    decoder: Decoder,
}

impl Utf16Reader {
    pub(super) fn new(input: Buffer, encoding: &'static Encoding) -> Self {
        Self { input, decoder: encoding.new_decoder_with_bom_removal() }
    }
}

impl Read for Utf16Reader {
    /// `out` is most of a [`Buffer`], so a whole character always fits.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let (_, read, written, _) = self.decoder.decode_to_utf8(self.input.fill_buf()?, out, false);
            self.input.consume(read);
            if written > 0 || read == 0 {
                return Ok(written);
            }
        }
    }
}
