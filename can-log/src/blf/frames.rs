//! The BLF objects that are CAN frames.

use carhost_dbc::{CanId, FrameKind};

use super::object::{Header, u16_at, u32_at, u64_at};
use crate::entry::{CLASSIC_LENGTH, fd_kind, id_of_width};
use crate::{Entry, LogTime};

/// No frame needs more of its object than this.
pub(super) const MAX_FRAME_OBJECT_BYTES: usize = 512;

const MESSAGE: u32 = 1;
const ERROR: u32 = 2;
const ERROR_EXT: u32 = 73;
const MESSAGE_2: u32 = 86;
const FD_MESSAGE: u32 = 100;
const FD_MESSAGE_64: u32 = 101;
const FD_ERROR_64: u32 = 104;

pub(super) enum Outcome {
    Frame { channel: u16 },
    Other,
    TooShort,
}

pub(super) fn read(header: &Header, object: &[u8], start_micros: i64, entry: &mut Entry) -> Outcome {
    let body = object.get(header.body..).unwrap_or_default();
    let channel = match header.kind {
        MESSAGE | MESSAGE_2 => classic(body, entry),
        FD_MESSAGE => fd(body, entry),
        FD_MESSAGE_64 => fd_64(body, header.body, entry),
        ERROR | ERROR_EXT | FD_ERROR_64 => {
            entry.set_bus_error();
            if header.kind == FD_ERROR_64 { body.first().copied().map(u16::from) } else { u16_at(body, 0) }
        }
        _ => return Outcome::Other,
    };
    entry.time = offset_micros(object)
        .map(|offset| LogTime::from_micros(start_micros.saturating_add_unsigned(offset)));
    channel.filter(|_| entry.time.is_some()).map_or(Outcome::TooShort, |channel| Outcome::Frame { channel })
}

/// Both versions of the header have the flags and the time in the same places.
fn offset_micros(object: &[u8]) -> Option<u64> {
    const IN_TEN_MICROSECONDS: u32 = 1;
    let ticks = u64_at(object, 24)?;
    let is_coarse = u32_at(object, 16)? == IN_TEN_MICROSECONDS;
    Some(if is_coarse { ticks.saturating_mul(10) } else { ticks.saturating_add(500) / 1000 })
}

/// Channel (2 bytes), flags, length code, identifier (4), data (8).
fn classic(body: &[u8], entry: &mut Entry) -> Option<u16> {
    let length = usize::from(*body.get(3)?).min(CLASSIC_LENGTH);
    set_data(body.get(8..8 + length)?, length, None, entry);
    common_start(body, entry)
}

/// As [`classic`] up to the identifier; then FD flags at 13, the length at 14 and the data at 20.
fn fd(body: &[u8], entry: &mut Entry) -> Option<u16> {
    let (flags, length) = (*body.get(13)?, *body.get(14)?);
    set_data(body.get(20..)?, length.into(), Some(flags.into()), entry);
    common_start(body, entry)
}

fn common_start(body: &[u8], entry: &mut Entry) -> Option<u16> {
    const REMOTE: u8 = 0x80;
    entry.frame.id = identifier(body)?;
    if body[2] & REMOTE != 0 {
        entry.set_remote(body[3].into());
    }
    u16_at(body, 0)
}

/// Channel, length code, length, a count, identifier (4); flags at 12, where the data ends at 35, data at 40.
fn fd_64(body: &[u8], header_bytes: usize, entry: &mut Entry) -> Option<u16> {
    const REMOTE: u32 = 0x10;
    const FD_FLAGS_SHIFT: u32 = 12;
    let (fields, stored) = body.split_first_chunk::<40>()?;
    // Counted from the object's start, and 0 when nothing follows the data.
    let stored = match usize::from(fields[35]) {
        0 => stored,
        end => &stored[..end.saturating_sub(header_bytes + fields.len()).min(stored.len())],
    };
    let flags = u32_at(fields, 12)?;
    entry.frame.id = identifier(fields)?;
    set_data(stored, fields[2].into(), Some(flags >> FD_FLAGS_SHIFT), entry);
    if flags & REMOTE != 0 {
        entry.set_remote(fields[1].into());
    }
    Some(fields[0].into())
}

fn identifier(body: &[u8]) -> Option<CanId> {
    let id = u32_at(body, 4)?;
    id_of_width(id & 0x1FFF_FFFF, id >> 31 == 1)
}

/// Data stored shorter than `length` is padded with zeros, as Vector's tools do.
/// `fd_flags` has a bit each for FD, bit rate switch and error state.
fn set_data(stored: &[u8], length: usize, fd_flags: Option<u32>, entry: &mut Entry) {
    let length = length.min(entry.frame.data.capacity());
    entry.frame.data = stored.iter().copied().chain(std::iter::repeat(0)).take(length).collect();
    entry.frame.kind = match fd_flags {
        Some(flags) if flags & 1 != 0 || length > CLASSIC_LENGTH => fd_kind(flags & 2 != 0, flags & 4 != 0),
        _ => FrameKind::Classic,
    };
}
