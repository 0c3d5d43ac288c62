//! One frame of a log, with its time and channel.

use carhost_dbc::{CanId, Frame, FrameKind, Payload};

use crate::LogTime;
use crate::report::Report;

/// The most channels in one log. Frames of further ones are skipped.
pub const MAX_CHANNELS: usize = 256;

/// One of a log's channels. Its reader knows the name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel(usize);

impl Channel {
    /// Counts from 0 in the order of first appearance.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A frame as a log has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// `None` in a log without times.
    pub time: Option<LogTime>,
    /// Where it was heard.
    pub channel: Channel,
    /// The frame.
    pub frame: Frame,
}

/// SocketCAN's class `CAN_ERR_BUSERROR`, for the formats that say no more than "error frame".
const BUS_ERROR: CanId = CanId::new(0x80, true).expect("it has fewer than 29 bits");

/// The lengths that the length codes 0 to 15 stand for in CAN FD.
pub(crate) const FD_LENGTHS: [usize; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64];
pub(crate) const CLASSIC_LENGTH: usize = 8;

impl Entry {
    pub(crate) fn blank() -> Self {
        let frame = Frame { id: BUS_ERROR, kind: FrameKind::Error, data: Payload::new() };
        Self { time: None, channel: Channel(0), frame }
    }

    pub(crate) fn set_remote(&mut self, length_code: usize) {
        self.frame.kind = FrameKind::Remote { len: length_code.min(CLASSIC_LENGTH) as u8 };
        self.frame.data.clear();
    }

    pub(crate) fn set_bus_error(&mut self) {
        let data = Payload::from_array([0; CLASSIC_LENGTH]);
        self.frame = Frame { id: BUS_ERROR, kind: FrameKind::Error, data };
    }

    /// For formats that mark no frame as FD: only its length tells.
    pub(crate) fn set_kind_by_length(&mut self) {
        let is_fd = self.frame.data.len() > CLASSIC_LENGTH;
        self.frame.kind = if is_fd { fd_kind(false, false) } else { FrameKind::Classic };
    }
}

/// A value too large for 11 bits is extended whatever the file says.
#[inline]
pub(crate) fn id_of_width(value: u32, extended: bool) -> Option<CanId> {
    CanId::new(value, extended).or(CanId::new(value, true))
}

pub(crate) fn fd_kind(bit_rate_switch: bool, error_state: bool) -> FrameKind {
    FrameKind::Fd { flags: u8::from(bit_rate_switch) | u8::from(error_state) << 1 }
}

/// The channel names that a reader has seen.
#[derive(Default)]
pub(crate) struct Channels {
    /// As the file spells each, and as one printable word.
    names: Vec<(Box<[u8]>, String)>,
}

impl Channels {
    /// Gives `entry` the channel of that name. False, with a report, when there are too many.
    #[inline]
    pub(crate) fn assign(
        &mut self,
        name: &[u8],
        entry: &mut Entry,
        line: Option<u64>,
        report: &mut Report,
    ) -> bool {
        // Names are a few bytes long, so a loop beats a call to memcmp.
        let known = self.names.iter().position(|(known, _)| known.iter().eq(name));
        let Some(index) = known.or_else(|| self.add(name)) else {
            report.skip(line, || format!("the log has more than {MAX_CHANNELS} channels"));
            return false;
        };
        entry.channel = Channel(index);
        true
    }

    #[cold]
    fn add(&mut self, name: &[u8]) -> Option<usize> {
        let index = Some(self.names.len()).filter(|count| *count < MAX_CHANNELS)?;
        let word = String::from_utf8_lossy(name).replace(|c: char| c.is_control() || c.is_whitespace(), "_");
        self.names.push((name.into(), word));
        Some(index)
    }

    pub(crate) fn name(&self, channel: Channel) -> &str {
        self.names.get(channel.0).map_or("", |(_, word)| word)
    }
}
