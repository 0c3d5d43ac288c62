//! A frame as the kernel lays it out. Its length tells `can_frame` from `canfd_frame`.
//!
//! ```text
//! 0             4     5       6     8
//! | id and flags | len | flags | 0 0 | 8 data bytes, or 64 for FD |
//! ```

use carhost_dbc::{CanId, Frame, FrameKind, Payload};

pub(super) const FD_BYTES: usize = HEADER_BYTES + 64;
const CLASSIC_BYTES: usize = HEADER_BYTES + 8;
const HEADER_BYTES: usize = 8;

const EXTENDED: u32 = 1 << 31;
const REMOTE: u32 = 1 << 30;
const ERROR: u32 = 1 << 29;
const EXTENDED_ID_BITS: u32 = (1 << 29) - 1;
const STANDARD_ID_BITS: u32 = (1 << 11) - 1;
/// Bit rate switch and error state. Newer kernels add a bit that only says "FD".
const FD_FLAG_BITS: u8 = 0x03;

/// None for what is neither a classic nor an FD frame.
pub(super) fn decode(bytes: &[u8]) -> Option<Frame> {
    let (&[a, b, c, d, len, flags, ..], data) = bytes.split_first_chunk::<HEADER_BYTES>()?;
    let word = u32::from_ne_bytes([a, b, c, d]);
    let (kind, len) = match bytes.len() {
        FD_BYTES | CLASSIC_BYTES if word & ERROR != 0 => (FrameKind::Error, len),
        FD_BYTES => (FrameKind::Fd { flags: flags & FD_FLAG_BITS }, len),
        CLASSIC_BYTES if word & REMOTE != 0 => (FrameKind::Remote { len }, 0),
        CLASSIC_BYTES => (FrameKind::Classic, len),
        _ => return None,
    };
    let is_wide = word & (EXTENDED | ERROR) != 0;
    let id = CanId::new(word & if is_wide { EXTENDED_ID_BITS } else { STANDARD_ID_BITS }, is_wide)?;
    Some(Frame { id, kind, data: Payload::from_slice(data.get(..usize::from(len))?).ok()? })
}

/// The kernel refuses a classic frame of over 8 bytes, so that is not checked here.
pub(super) fn encode<'a>(frame: &Frame, bytes: &'a mut [u8; FD_BYTES]) -> &'a [u8] {
    let width = if frame.id.is_extended() { EXTENDED } else { 0 };
    let data_len = frame.data.len() as u8;
    let (id_flags, len, flags, size) = match frame.kind {
        FrameKind::Classic => (width, data_len, 0, CLASSIC_BYTES),
        FrameKind::Fd { flags } => (width, data_len, flags & FD_FLAG_BITS, FD_BYTES),
        FrameKind::Remote { len } => (width | REMOTE, len, 0, CLASSIC_BYTES),
        FrameKind::Error => (ERROR, data_len, 0, CLASSIC_BYTES),
    };
    bytes.fill(0);
    bytes[..4].copy_from_slice(&(frame.id.value() | id_flags).to_ne_bytes());
    bytes[4..6].copy_from_slice(&[len, flags]);
    bytes[HEADER_BYTES..][..frame.data.len()].copy_from_slice(&frame.data);
    &bytes[..size]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kernel_frame(word: u32, len: u8, flags: u8, data: &[u8], size: usize) -> Vec<u8> {
        let mut bytes = [&word.to_ne_bytes()[..], &[len, flags, 0, 0], data].concat();
        bytes.resize(size, 0);
        bytes
    }

    fn frame(id: u32, extended: bool, kind: FrameKind, data: &[u8]) -> Frame {
        Frame { id: CanId::new(id, extended).unwrap(), kind, data: Payload::from_slice(data).unwrap() }
    }

    #[test]
    fn every_kind_has_the_kernels_layout() {
        let cases = [
            (frame(0x123, false, FrameKind::Classic, &[1, 2]), kernel_frame(0x123, 2, 0, &[1, 2], 16)),
            (frame(0x123, true, FrameKind::Classic, &[]), kernel_frame(0x8000_0123, 0, 0, &[], 16)),
            (frame(7, false, FrameKind::Remote { len: 4 }, &[]), kernel_frame(0x4000_0007, 4, 0, &[], 16)),
            (frame(0x40, true, FrameKind::Error, &[0; 8]), kernel_frame(0x2000_0040, 8, 0, &[], 16)),
            (frame(7, false, FrameKind::Fd { flags: 1 }, &[9; 64]), kernel_frame(7, 64, 1, &[9; 64], 72)),
        ];
        for (frame, bytes) in cases {
            assert_eq!(encode(&frame, &mut [0xFF; FD_BYTES]), bytes);
            assert_eq!(decode(&bytes), Some(frame));
        }
    }

    #[test]
    fn the_bit_that_only_says_fd_is_dropped() {
        assert_eq!(decode(&kernel_frame(7, 0, 0x05, &[], 72)).unwrap().kind, FrameKind::Fd { flags: 1 });
    }

    #[test]
    fn impossible_lengths_give_no_frame() {
        for (len, size) in [(9, 16), (65, 72), (0, 15), (0, 4)] {
            assert_eq!(decode(&kernel_frame(7, len, 0, &[], size)), None);
        }
    }
}
