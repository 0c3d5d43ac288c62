//! Broadcast (BAM) transfers of J1939-21: an announcement, then numbered packets of seven bytes.

use std::time::Duration;

use super::{is_pdu1, pgn, source_address};
use crate::{CanId, Frame};

const CONNECTION_MANAGEMENT: u32 = 0xEC00;
const DATA_TRANSFER: u32 = 0xEB00;
const GLOBAL_ADDRESS: u8 = 0xFF;
const BROADCAST_ANNOUNCEMENT: u8 = 32;
const PRIORITY_BITS: u32 = 0b111 << 26;

const PACKET_BYTES: usize = 7;
const MAX_TRANSFER_BYTES: usize = 255 * PACKET_BYTES;
const SOURCES: usize = 256;

/// The standard's T1: a transfer whose next packet takes longer is dropped.
const PACKET_TIMEOUT: Duration = Duration::from_millis(750);

/// Whether the frame belongs to the transport protocol, broadcast or not.
#[inline]
pub fn is_transport(id: CanId) -> bool {
    id.is_extended() && matches!(pgn(id), CONNECTION_MANAGEMENT | DATA_TRANSFER)
}

#[derive(Clone, Copy, Debug)]
struct Transfer {
    id: CanId,
    len: usize,
    packets_received: usize,
    last_heard: Duration,
}

/// Joins the broadcast transfers of one bus. Each source address can have one under way.
#[derive(Debug)]
pub struct Reassembler {
    transfers: Box<[Option<Transfer>]>,
    /// Room for every source. Zeroed pages take no memory until a source uses them.
    buffers: Box<[u8]>,
}

impl Default for Reassembler {
    fn default() -> Self {
        Self::new()
    }
}

impl Reassembler {
    /// Allocates all that it will ever need.
    pub fn new() -> Self {
        Self { transfers: vec![None; SOURCES].into(), buffers: vec![0; SOURCES * MAX_TRANSFER_BYTES].into() }
    }

    /// Takes any frame. With a transfer's last packet it gives the message, under the identifier that
    /// it would have as a single frame. A packet that is missing, late or out of order drops its transfer.
    pub fn push(&mut self, frame: &Frame, now: Duration) -> Option<(CanId, &[u8])> {
        let destination = (frame.id.value() >> 8) as u8;
        if !frame.carries_data() || !is_transport(frame.id) || destination != GLOBAL_ADDRESS {
            return None;
        }
        let source = usize::from(source_address(frame.id));
        let slot = &mut self.transfers[source];
        if pgn(frame.id) == CONNECTION_MANAGEMENT {
            *slot = announced(frame, now);
            return None;
        }

        let mut transfer = slot.take()?;
        let (&number, bytes) = frame.data.split_first()?;
        let is_late = now.saturating_sub(transfer.last_heard) > PACKET_TIMEOUT;
        if is_late || usize::from(number) != transfer.packets_received + 1 {
            return None;
        }
        let message = &mut self.buffers[source * MAX_TRANSFER_BYTES..][..transfer.len];
        let missing = &mut message[transfer.packets_received * PACKET_BYTES..];
        let count = missing.len().min(PACKET_BYTES);
        missing[..count].copy_from_slice(bytes.get(..count)?);
        if count == missing.len() {
            return Some((transfer.id, message));
        }
        transfer.packets_received += 1;
        transfer.last_heard = now;
        *slot = Some(transfer);
        None
    }
}

fn announced(frame: &Frame, now: Duration) -> Option<Transfer> {
    let [BROADCAST_ANNOUNCEMENT, len_low, len_high, packets, _, low, middle, high] = frame.data[..] else {
        return None;
    };
    let len = usize::from(u16::from_le_bytes([len_low, len_high]));
    let pgn = u32::from_le_bytes([low, middle, high, 0]);
    if len == 0 || len.div_ceil(PACKET_BYTES) != usize::from(packets) || pgn >= 1 << 18 {
        return None;
    }
    let addressed = if is_pdu1(pgn) { pgn | u32::from(GLOBAL_ADDRESS) } else { pgn };
    let id = frame.id.value() & PRIORITY_BITS | addressed << 8 | u32::from(source_address(frame.id));
    Some(Transfer { id: CanId::new(id, true)?, len, packets_received: 0, last_heard: now })
}
