//! The last frames of every bus, in order. Plots, multiplexed signals and the trace are read from it.

use carhost_catalog::Moment;

use super::id_table::Key;
use super::ring::Ring;

/// Eight seconds of a full bus, and over a minute of an ordinary one.
pub(super) const HISTORY_FRAMES: usize = 1 << 16;
/// Longer frames than classic ones are kept for a shorter time.
const HISTORY_BYTES: usize = 8 * HISTORY_FRAMES;

struct Header {
    key: Key,
    time: Moment,
    /// The low half of its bytes' position, which is enough within a ring this small.
    data_start: u32,
    len: u16,
}

pub(super) struct History {
    headers: Ring<Header>,
    bytes: Ring<u8>,
}

/// A frame of an [`Excerpt`].
#[derive(Clone, Copy)]
pub(super) struct Seen<'a> {
    pub(super) position: u64,
    pub(super) key: Key,
    pub(super) time: Moment,
    pub(super) data: &'a [u8],
}

/// Some frames of the history, copied out so that the frame thread need not decode them.
#[derive(Default)]
pub(super) struct Excerpt {
    frames: Vec<(u64, Key, Moment, std::ops::Range<usize>)>,
    bytes: Vec<u8>,
}

impl History {
    pub(super) fn new() -> Self {
        Self { headers: Ring::new(HISTORY_FRAMES), bytes: Ring::new(HISTORY_BYTES) }
    }

    pub(super) fn end(&self) -> u64 {
        self.headers.end()
    }

    pub(super) fn push(&mut self, key: Key, data: &[u8], time: Moment) {
        self.headers.push(Header { key, time, data_start: self.bytes.end() as u32, len: data.len() as u16 });
        data.iter().for_each(|byte| self.bytes.push(*byte));
    }

    /// Whether every frame from `position` on is still kept.
    pub(super) fn reaches(&self, position: u64) -> bool {
        let first = self.headers.since(position).next();
        position >= self.headers.start() && first.is_none_or(|header| self.data_start(header).is_some())
    }

    /// The frames from `position` on that `wanted` picks by their own position and key.
    pub(super) fn excerpt(&self, position: u64, wanted: impl Fn(u64, Key) -> bool) -> Excerpt {
        let mut excerpt = Excerpt::default();
        for (position, header) in (position.max(self.headers.start())..).zip(self.headers.since(position)) {
            if let Some(data_start) = self.data_start(header).filter(|_| wanted(position, header.key)) {
                let start = excerpt.bytes.len();
                excerpt.bytes.extend(self.bytes.since(data_start).take(header.len.into()));
                excerpt.frames.push((position, header.key, header.time, start..excerpt.bytes.len()));
            }
        }
        excerpt
    }

    pub(super) fn clear(&mut self) {
        self.headers.clear();
        self.bytes.clear();
    }

    /// Where a frame's bytes begin, unless later ones have taken their place.
    fn data_start(&self, header: &Header) -> Option<u64> {
        let start = self.bytes.end() - u64::from((self.bytes.end() as u32).wrapping_sub(header.data_start));
        (start >= self.bytes.start()).then_some(start)
    }
}

impl Excerpt {
    /// Oldest first.
    pub(super) fn frames(&self) -> impl DoubleEndedIterator<Item = Seen<'_>> {
        self.frames.iter().map(|(position, key, time, bytes)| Seen {
            position: *position,
            key: *key,
            time: *time,
            data: &self.bytes[bytes.clone()],
        })
    }
}
