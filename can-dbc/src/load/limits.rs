//! The limits of loading a DBC. Each is far above what real files need.

/// The largest DBC file.
pub const MAX_DBC_BYTES: usize = 32 << 20;

/// Warnings past this many are only counted.
pub(super) const MAX_WARNINGS: usize = 10_000;

pub(super) const MAX_NAME_BYTES: usize = 512;

/// A start bit has 16 bits. J1939's longest message has 1,785 bytes.
pub(super) const MAX_MESSAGE_BYTES: usize = 8192;

pub(super) const MAX_SIGNAL_BITS: u8 = 64;

/// How many multiplexers may stand above a signal.
pub(super) const MAX_MULTIPLEX_DEPTH: usize = 16;
