//! The words in which a car tells how it is.

/// How well a bus, or the whole car, is heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connection {
    /// No frame has come yet.
    Unknown,
    /// Frames arrive.
    Connected,
    /// Some values may be missing or late.
    Degraded,
    /// Nothing is known.
    Disconnected,
}

impl Connection {
    /// As `car.connection` spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Unknown => "unknown",
            Self::Connected => "connected",
            Self::Degraded => "degraded",
            Self::Disconnected => "disconnected",
        }
    }
}

/// The state of a bus's interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// It works.
    Up,
    /// Its controller has seen many errors, and still receives.
    ErrorPassive,
    /// Its controller has left the bus.
    BusOff,
    /// It is switched off.
    Down,
    /// There is no such interface.
    Absent,
}

impl Link {
    /// As `status` spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Up => "up",
            Self::ErrorPassive => "error-passive",
            Self::BusOff => "bus-off",
            Self::Down => "down",
            Self::Absent => "absent",
        }
    }

    pub(super) fn carries_frames(self) -> bool {
        matches!(self, Self::Up | Self::ErrorPassive)
    }
}

/// A bus's state, and its counts since the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusStatus {
    /// How well it is heard.
    pub state: Connection,
    /// Its interface's state.
    pub link: Link,
    /// Data and remote frames.
    pub frames: u64,
    /// Data frames that no DBC describes.
    pub unknown_ids: u64,
    /// Frames lost to a full queue.
    pub dropped: u64,
    /// The controller's error reports.
    pub error_frames: u64,
    /// Frames ignored for their checksum.
    pub checksum_failures: u64,
    /// Frames ignored for their counter.
    pub counter_repeats: u64,
}

/// Why a name has no value. Of an expression, it is the reason of its first null input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NullReason {
    /// No frame has carried it since its bus connected.
    #[error("its signal has not been received")]
    NeverSeen,
    /// Its frames have stopped.
    #[error("its signal has stopped arriving")]
    TimedOut,
    /// Its bus is silent or down.
    #[error("its bus is disconnected")]
    BusDisconnected,
    /// The DBC's label says so.
    #[error("the DBC labels its raw value as not available")]
    NotAvailable,
    /// J1939 says so.
    #[error("its raw value is in a range that J1939 reserves for errors and missing data")]
    Reserved,
    /// The profile's `invalid_raw` says so.
    #[error("its raw value is listed in `invalid_raw`")]
    InvalidRaw,
    /// The profile's `valid` says so.
    #[error("its `valid` expression is false")]
    NotValid,
    /// The profile's `map` lacks the value.
    #[error("its value is not listed in `map`")]
    NotMapped,
    /// NaN or infinity.
    #[error("it is not a finite number, as after a division by zero")]
    NotFinite,
}

impl NullReason {
    /// For programs.
    pub fn code(self) -> &'static str {
        match self {
            Self::NeverSeen => "never_seen",
            Self::TimedOut => "timed_out",
            Self::BusDisconnected => "bus_disconnected",
            Self::NotAvailable => "not_available",
            Self::Reserved => "reserved",
            Self::InvalidRaw => "invalid_raw",
            Self::NotValid => "not_valid",
            Self::NotMapped => "not_mapped",
            Self::NotFinite => "not_finite",
        }
    }
}
