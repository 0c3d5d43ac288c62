//! The connection state of one bus, and of all together.

use carhost_dbc::Frame;

use super::{BusStatus, Connection, Link};
use crate::{Bus, Moment};

// From linux/can/error.h: classes in an error frame's id, and a controller's states in its byte 1.
const CLASS_CONTROLLER: u32 = 0x04;
const CLASS_BUS_OFF: u32 = 0x40;
const STATES_PASSIVE: u8 = 0x10 | 0x20;
const STATE_ACTIVE: u8 = 0x40;

#[derive(Clone, Copy)]
pub(super) struct BusHealth {
    pub(super) status: BusStatus,
    /// When it last became `Connected`; `NEVER` while it is not.
    pub(super) connected_since: Moment,
    heard: Heard,
    last_drop: Option<Moment>,
    last_passive_report: Option<Moment>,
}

#[derive(Clone, Copy)]
enum Heard {
    NothingSince(Moment),
    FrameAt(Moment),
    /// The link failed. Only a frame shows that the bus is back.
    Cut,
}

impl BusHealth {
    pub(super) fn new(now: Moment) -> Self {
        let status = BusStatus {
            state: Connection::Unknown,
            link: Link::Up,
            frames: 0,
            unknown_ids: 0,
            dropped: 0,
            error_frames: 0,
            checksum_failures: 0,
            counter_repeats: 0,
        };
        Self {
            status,
            connected_since: Moment::NEVER,
            heard: Heard::NothingSince(now),
            last_drop: None,
            last_passive_report: None,
        }
    }

    /// False for a frame that was still queued when the link failed.
    #[inline]
    pub(super) fn note_frame(&mut self, now: Moment) -> bool {
        self.status.frames += 1;
        let counts = self.status.link.carries_frames();
        if counts {
            self.heard = Heard::FrameAt(now);
        }
        counts
    }

    /// A log has no link states, so its error frames stand in for them. It may lack the report of a recovery,
    /// which is why these faults pass by themselves.
    pub(super) fn note_error(&mut self, frame: &Frame, now: Moment) {
        self.status.error_frames += 1;
        let is_class = |class| frame.id.value() & class != 0;
        let states = frame.data.get(1).copied().filter(|_| is_class(CLASS_CONTROLLER)).unwrap_or(0);
        if is_class(CLASS_BUS_OFF) {
            (self.heard, self.last_passive_report) = (Heard::Cut, None);
        } else if states & STATES_PASSIVE != 0 {
            self.last_passive_report = Some(now);
        } else if states & STATE_ACTIVE != 0 {
            self.last_passive_report = None;
        }
    }

    pub(super) fn note_dropped(&mut self, frames: u64, now: Moment) {
        self.status.dropped = self.status.dropped.saturating_add(frames);
        if frames > 0 {
            self.last_drop = Some(now);
        }
    }

    pub(super) fn set_link(&mut self, link: Link) {
        self.status.link = link;
        self.last_passive_report = None;
        if !link.carries_frames() {
            self.heard = Heard::Cut;
        }
    }

    /// Brings the state up to `now`, and returns the first moment at which time alone could change it.
    pub(super) fn update(&mut self, bus: &Bus, now: Moment) -> Moment {
        let (state, holds_until) = self.judge(bus, now);
        self.connected_since =
            if state == Connection::Connected { self.connected_since.min(now) } else { Moment::NEVER };
        self.status.state = state;
        holds_until
    }

    /// Why nothing may be sent now, if so.
    pub(super) fn obstacle(&self, bus: &Bus, now: Moment) -> Option<&'static str> {
        match self.heard {
            _ if !self.status.link.carries_frames() => Some(self.status.link.as_str()),
            Heard::FrameAt(last) if now < last.past(bus.degraded_after) => None,
            _ => Some("silent"),
        }
    }

    fn judge(&self, bus: &Bus, now: Moment) -> (Connection, Moment) {
        let (Heard::NothingSince(last) | Heard::FrameAt(last)) = self.heard else {
            return (Connection::Disconnected, Moment::NEVER);
        };
        let (quiet_at, lost_at) = (last.past(bus.degraded_after), last.past(bus.disconnected_after));
        let last_trouble = self.last_drop.max(self.last_passive_report);
        let trouble_ends = last_trouble.map_or(Moment::ZERO, |at| at.past(bus.degraded_after));
        match self.heard {
            _ if now >= lost_at => (Connection::Disconnected, Moment::NEVER),
            Heard::NothingSince(_) => (Connection::Unknown, lost_at),
            _ if now >= quiet_at || self.status.link == Link::ErrorPassive => (Connection::Degraded, lost_at),
            _ if now < trouble_ends => (Connection::Degraded, trouble_ends.min(lost_at)),
            _ => (Connection::Connected, quiet_at),
        }
    }
}

/// The state of the buses that are not optional when they agree, else `Degraded`.
/// If all are optional, the best.
pub(super) fn combined(buses: &[Bus], health: &[BusHealth]) -> Connection {
    use Connection::{Connected, Degraded, Disconnected, Unknown};
    let required =
        buses.iter().zip(health).filter(|(bus, _)| !bus.optional).map(|(_, health)| health.status.state);
    required.reduce(|a, b| if a == b { a } else { Degraded }).unwrap_or_else(|| {
        let is_held = |state: &Connection| health.iter().any(|bus| bus.status.state == *state);
        [Connected, Degraded, Unknown].into_iter().find(is_held).unwrap_or(Disconnected)
    })
}
