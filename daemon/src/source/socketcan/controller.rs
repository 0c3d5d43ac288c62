//! What a controller says of itself in an error frame. The bits are those of `linux/can/error.h`.

use carhost_catalog::Link;
use carhost_dbc::Frame;

// Classes, in the identifier. One frame may have several.
const CONTROLLER: u32 = 0x004;
const BUS_OFF: u32 = 0x040;
const RESTARTED: u32 = 0x100;

// Details of the controller class, in the second byte. Most have a bit for receiving and one for sending.
const RECEIVE_OVERFLOW: u8 = 0x01;
const WARNING: u8 = 0x04 | 0x08;
const PASSIVE: u8 = 0x10 | 0x20;
const ACTIVE: u8 = 0x40;

/// The state that an error frame announces. Most announce none.
pub(super) fn announced_state(error: &Frame) -> Option<Link> {
    let (classes, details) = (error.id.value(), details(error));
    if classes & BUS_OFF != 0 {
        Some(Link::BusOff)
    } else if details & PASSIVE != 0 {
        Some(Link::ErrorPassive)
    } else if classes & RESTARTED != 0 || details & (WARNING | ACTIVE) != 0 {
        Some(Link::Up)
    } else {
        None
    }
}

/// Whether the controller lost a frame before the kernel could fetch it.
pub(super) fn lost_a_frame(error: &Frame) -> bool {
    details(error) & RECEIVE_OVERFLOW != 0
}

fn details(error: &Frame) -> u8 {
    error.data.get(1).copied().filter(|_| error.id.value() & CONTROLLER != 0).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use carhost_dbc::{CanId, FrameKind};

    use super::*;

    fn error(classes: u32, details: u8) -> Frame {
        let data = [0, details, 0, 0, 0, 0, 0, 0].into_iter().collect();
        Frame { id: CanId::new(classes, true).unwrap(), kind: FrameKind::Error, data }
    }

    #[test]
    fn classes_combine_and_the_worst_counts() {
        let cases = [
            (0x040, 0x00, Some(Link::BusOff)),
            (0x2E4, 0x20, Some(Link::BusOff)),
            (0x204, 0x10, Some(Link::ErrorPassive)),
            (0x004, 0x24, Some(Link::ErrorPassive)),
            (0x004, 0x08, Some(Link::Up)),
            (0x204, 0x40, Some(Link::Up)),
            (0x100, 0x00, Some(Link::Up)),
            (0x0A8, 0x00, None),
            (0x004, 0x01, None),
        ];
        for (classes, details, state) in cases {
            assert_eq!(announced_state(&error(classes, details)), state, "{classes:X} {details:X}");
        }
    }

    #[test]
    fn details_count_only_with_the_controller_class() {
        assert_eq!(announced_state(&error(0x008, 0x10)), None);
        assert!(!lost_a_frame(&error(0x008, 0x01)));
        assert!(lost_a_frame(&error(0x004, 0x01)));
    }
}
