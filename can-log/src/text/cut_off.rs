//! Tells whether a last line without a line end lost part of its frame. Files typed by hand end that way
//! too, so the missing line end alone says nothing.

use carhost_dbc::{CanId, Frame, FrameKind};

use super::fields::hex_pair;

const SLOTS: usize = 2048;
/// An identifier that had one length this many times in a row is expected to keep it.
const FRAMES_FOR_A_HABIT: u8 = 3;

#[derive(Clone, Copy)]
struct Habit {
    id: CanId,
    length: u8,
    frames: u8,
}

/// Each identifier's usual length. In formats that state no length, only this shows a lost byte.
pub(super) struct UsualLengths(Box<[Option<Habit>; SLOTS]>);

impl Default for UsualLengths {
    fn default() -> Self {
        Self(Box::new([None; SLOTS]))
    }
}

impl UsualLengths {
    #[inline]
    pub(super) fn note(&mut self, frame: &Frame) {
        let (id, length) = (frame.id, frame.data.len() as u8);
        match &mut self.0[slot(id)] {
            Some(habit) if habit.id == id && habit.length == length => {
                habit.frames = habit.frames.saturating_add(1)
            }
            other => *other = Some(Habit { id, length, frames: 1 }),
        }
    }

    pub(super) fn is_short(&self, frame: &Frame) -> bool {
        let habit =
            self.0[slot(frame.id)].filter(|habit| habit.id == frame.id && habit.frames >= FRAMES_FOR_A_HABIT);
        !matches!(frame.kind, FrameKind::Remote { .. })
            && habit.is_some_and(|habit| frame.data.len() < habit.length.into())
    }
}

#[inline]
fn slot(id: CanId) -> usize {
    let mixed = id.value() ^ id.value() >> 11 ^ id.value() >> 22;
    (if id.is_extended() { !mixed } else { mixed }) as usize % SLOTS
}

/// Whether the line's last word is a single digit that was taken for the frame's last byte.
pub(super) fn ends_in_half_a_byte(line: &[u8], frame: &Frame) -> bool {
    match (line, frame.data.last()) {
        ([.., b' ' | b'\t' | b',' | b';', digit], Some(byte)) => hex_pair(b'0', *digit) == Some(*byte),
        _ => false,
    }
}
