//! Writes frames as `candump -L` does.

use carhost_dbc::{Frame, FrameKind};

use crate::LogTime;

/// SocketCAN's mark on the identifier of an error frame.
pub(crate) const ERROR_FLAG: u32 = 0x2000_0000;

/// Appends one line, with its line end.
pub fn write_candump(out: &mut Vec<u8>, time: LogTime, interface: &str, frame: &Frame) {
    out.push(b'(');
    time.write(out);
    out.extend_from_slice(b") ");
    out.extend_from_slice(interface.as_bytes());
    out.push(b' ');
    let (id, digits) = match frame.kind {
        FrameKind::Error => (frame.id.value() | ERROR_FLAG, 8),
        _ => (frame.id.value(), if frame.id.is_extended() { 8 } else { 3 }),
    };
    out.extend((0..digits).rev().map(|place| hex_digit((id >> (place * 4)) as u8)));
    out.push(b'#');
    match frame.kind {
        FrameKind::Fd { flags } => out.extend([b'#', hex_digit(flags)]),
        FrameKind::Remote { len: 0 } => out.push(b'R'),
        FrameKind::Remote { len } => out.extend([b'R', hex_digit(len)]),
        FrameKind::Classic | FrameKind::Error => {}
    }
    out.extend(frame.data.iter().flat_map(|byte| [hex_digit(byte >> 4), hex_digit(*byte)]));
    out.push(b'\n');
}

fn hex_digit(low_bits: u8) -> u8 {
    b"0123456789ABCDEF"[usize::from(low_bits & 0xF)]
}
