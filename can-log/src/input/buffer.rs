//! A read buffer that can look ahead, which `BufReader` cannot.

use std::io::{self, BufRead, Read};

const CAPACITY: usize = 64 * 1024;

pub(crate) struct Buffer {
    source: Box<dyn Read>,
    bytes: Box<[u8]>,
    start: usize,
    end: usize,
    consumed: u64,
}

impl Buffer {
    pub(crate) fn new(source: impl Read + 'static) -> Self {
        Self { source: Box::new(source), bytes: vec![0; CAPACITY].into(), start: 0, end: 0, consumed: 0 }
    }

    /// What has been read and not consumed.
    #[inline]
    pub(crate) fn held(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    /// Consumes `count` held bytes and gives them.
    #[inline]
    pub(crate) fn take_held(&mut self, count: usize) -> &[u8] {
        self.consume(count);
        &self.bytes[self.start - count..self.start]
    }

    /// How many bytes have been consumed.
    pub(crate) fn position(&self) -> u64 {
        self.consumed
    }

    /// False if the input ends first.
    pub(crate) fn skip(&mut self, mut count: u64) -> io::Result<bool> {
        while count > 0 && !self.peek(1)?.is_empty() {
            let step = count.min(self.held().len() as u64);
            self.consume(step as usize);
            count -= step;
        }
        Ok(count == 0)
    }

    /// Reads once. False at the end of the input.
    pub(crate) fn read_more(&mut self) -> io::Result<bool> {
        self.bytes.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        loop {
            match self.source.read(&mut self.bytes[self.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                count => return count.inspect(|count| self.end += count).map(|count| count > 0),
            }
        }
    }

    /// At least `count` bytes, unless the input ends first.
    #[inline]
    pub(crate) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.held().len() < count && self.read_more()? {}
        Ok(self.held())
    }

    /// Stops reading at the first byte that differs.
    pub(crate) fn starts_with(&mut self, magic: &[u8]) -> io::Result<bool> {
        while self.held().len() < magic.len() && magic.starts_with(self.held()) && self.read_more()? {}
        Ok(self.held().starts_with(magic))
    }
}

impl BufRead for Buffer {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.start += count;
        self.consumed += count as u64;
    }
}

impl Read for Buffer {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}
