//! A CAN frame, whatever it came from.

use std::fmt;

/// The bytes of one frame: 8 at most on classic CAN, 64 on CAN FD.
pub type Payload = heapless::Vec<u8, 64>;

/// An 11-bit or 29-bit identifier. The same number in the two widths names two different frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CanId(u32);

impl CanId {
    const EXTENDED_FLAG: u32 = 1 << 31;

    /// An identifier of the given width, if `value` fits it.
    #[inline]
    pub const fn new(value: u32, extended: bool) -> Option<Self> {
        match extended {
            false if value < 1 << 11 => Some(Self(value)),
            true if value < 1 << 29 => Some(Self(value | Self::EXTENDED_FLAG)),
            _ => None,
        }
    }

    /// The number, without any flag.
    #[inline]
    pub const fn value(self) -> u32 {
        self.0 & !Self::EXTENDED_FLAG
    }

    /// Whether it is 29 bits wide.
    #[inline]
    pub const fn is_extended(self) -> bool {
        self.0 & Self::EXTENDED_FLAG != 0
    }
}

/// As candump writes it: three hex digits, or eight when extended.
impl fmt::Display for CanId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = if self.is_extended() { 8 } else { 3 };
        write!(f, "{:0width$X}", self.value())
    }
}

/// What sort of frame it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    /// A classic data frame.
    Classic,
    /// A CAN FD data frame.
    Fd {
        /// SocketCAN's flags: 1 for bit rate switch, 2 for error state.
        flags: u8,
    },
    /// A request for data, which carries none.
    Remote {
        /// The length asked for.
        len: u8,
    },
    /// A controller's error report. The id holds SocketCAN's error class bits.
    Error,
}

/// One frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The identifier.
    pub id: CanId,
    /// Classic, FD, remote or error.
    pub kind: FrameKind,
    /// The bytes.
    pub data: Payload,
}

impl Frame {
    /// Whether a DBC applies to it. Remote and error frames carry no signals.
    #[inline]
    pub fn carries_data(&self) -> bool {
        matches!(self.kind, FrameKind::Classic | FrameKind::Fd { .. })
    }
}
