//! SAE J1939: identifiers, reserved values and broadcast multi-packet messages.
//!
//! ```text
//!   bit   28..26     25..24       23..16   15..8                               7..0
//!         priority   data pages   format   destination (format < 240: PDU1)    source
//!                                          or group extension (PDU2)
//! ```

mod reassembler;

pub use reassembler::{Reassembler, is_transport};

use crate::{CanId, Raw, Signal};

const FIRST_PDU2_FORMAT: u32 = 240;

/// The parameter group number. A PDU1 frame's destination is no part of it.
#[inline]
pub fn pgn(id: CanId) -> u32 {
    let pgn = id.value() >> 8 & 0x3_FFFF;
    if is_pdu1(pgn) { pgn & !0xFF } else { pgn }
}

/// The address of the node that sent the frame.
#[inline]
pub fn source_address(id: CanId) -> u8 {
    id.value() as u8
}

fn is_pdu1(pgn: u32) -> bool {
    pgn >> 8 & 0xFF < FIRST_PDU2_FORMAT
}

/// Whether a raw value is one of those that J1939-71 keeps for "error", "not available" and the like.
///
/// The standard's parameters are unsigned, so no value of a signed or float signal is.
#[inline]
pub fn is_reserved(signal: &Signal, raw: Raw) -> bool {
    let Raw::Unsigned(raw) = raw else { return false };
    let all_ones = signal.layout.mask();
    match signal.bits {
        1 => false,
        2..=7 => raw >= all_ones - 1,
        8 | 12 | 16 | 20 | 24 | 28 | 32 => raw >> (signal.bits - 8) > 0xFA,
        9..=31 => raw > all_ones - 5,
        _ => raw == all_ones,
    }
}
