//! Stops compressed input that grows and grows without giving a frame.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

/// How far compressed input may expand between two frames, on top of [`MAX_EXPANSION`].
pub const MAX_BYTES_WITHOUT_FRAME: u64 = 64 << 20;
/// How many bytes without a frame each stored byte may give. Real logs expand about tenfold.
pub const MAX_EXPANSION: u64 = 100;

/// What was expanded since the last frame, less what the stored bytes allow.
#[derive(Clone, Default)]
pub(crate) struct Meter(Rc<Cell<i64>>);

impl Meter {
    #[inline]
    pub(crate) fn note_frame(&self) {
        self.0.set(0);
    }

    pub(super) fn count_stored<R: Read>(&self, source: R) -> impl Read + use<R> {
        Metered { source, meter: self.clone(), note: Self::note_stored }
    }

    pub(super) fn limit_expanded<R: Read>(&self, source: R) -> impl Read + use<R> {
        Metered { source, meter: self.clone(), note: Self::note_expanded }
    }

    fn note_stored(&self, count: usize) -> io::Result<()> {
        self.0.set(self.0.get().saturating_sub_unsigned(count as u64 * MAX_EXPANSION));
        Ok(())
    }

    pub(crate) fn note_expanded(&self, count: usize) -> io::Result<()> {
        self.0.set(self.0.get() + count as i64);
        if self.0.get() > MAX_BYTES_WITHOUT_FRAME as i64 {
            let mib = MAX_BYTES_WITHOUT_FRAME >> 20;
            return Err(io::Error::other(format!(
                "the compressed data expands past the limit of {mib} MiB without a frame"
            )));
        }
        Ok(())
    }
}

struct Metered<R> {
    source: R,
    meter: Meter,
    note: fn(&Meter, usize) -> io::Result<()>,
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(out)?;
        (self.note)(&self.meter, count).map(|()| count)
    }
}
