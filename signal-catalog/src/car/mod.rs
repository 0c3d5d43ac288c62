//! A vehicle's live state. Frames and time go in, changes come out, and nothing on that way allocates.

mod bus;
mod command;
mod freshness;
mod inherit;
mod receive;
mod rhythm;
mod status;
mod timers;
mod values;

use std::collections::VecDeque;
use std::sync::Arc;

use bus::BusHealth;
use carhost_dbc::j1939::Reassembler;
use carhost_dbc::{Frame, Raw};
pub use command::Refusal;
use rhythm::Rhythm;
pub use status::{BusStatus, Connection, Link, NullReason};
use timers::Timers;
use values::Values;

use crate::{Moment, Vehicle, catalog};

/// Hears what changes in a [`Car`].
pub trait Changes {
    /// The name at this index of [`Vehicle::names`] has a new value, or none.
    fn value(&mut self, name: usize, value: Option<f64>);
    /// The car has a new state. The values that changed with it have been told.
    fn connection(&mut self, state: Connection);
    /// The event at this index of [`Vehicle::events`] has fired.
    fn event(&mut self, event: usize);
}

/// The current values and connection state of a vehicle.
pub struct Car {
    vehicle: Arc<Vehicle>,
    state: State,
}

/// Kept apart from the vehicle, so that its methods can change it while they walk the plan.
struct State {
    buses: Vec<BusHealth>,
    /// For the buses with J1939 messages.
    reassemblers: Vec<Option<Box<Reassembler>>>,
    /// By watch.
    messages: Vec<MessageState>,
    /// By input.
    readings: Vec<Reading>,
    values: Values,
    /// One for each bus, then one for each watch.
    timers: Timers,
    connection: Connection,
    /// Whether a bus's state or an input's freshness has changed since `connection` was worked out.
    connection_is_stale: bool,
    speed: Option<usize>,
    /// By action: when it was sent within the rate limit's window.
    sent: Vec<VecDeque<Moment>>,
}

#[derive(Clone, Copy)]
struct MessageState {
    rhythm: Rhythm,
    last_counter: Option<Raw>,
    frames_sent: u64,
}

/// The last that was seen of an input.
#[derive(Clone, Copy)]
struct Reading {
    freshness: Freshness,
    raw: Raw,
    physical: f64,
    /// Set if the DBC or J1939 says that `raw` is no value.
    sentinel: Option<NullReason>,
    /// What its age counts from.
    at: Moment,
    /// Learned only for a multiplexed signal, whose page comes more rarely than its message.
    page: Rhythm,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Freshness {
    NeverSeen,
    Fresh,
    /// Forgotten in a disconnect. It times out again if it doesn't come back with its bus.
    Awaited,
    TimedOut,
}

impl Car {
    /// A car of which nothing is known yet. Its buses' silence counts from `now`.
    pub fn new(vehicle: Arc<Vehicle>, now: Moment) -> Self {
        let (plan, rhythm) = (&vehicle.plan, Rhythm::UNKNOWN);
        let unseen = Reading {
            freshness: Freshness::NeverSeen,
            raw: Raw::Unsigned(0),
            physical: 0.0,
            sentinel: None,
            at: now,
            page: rhythm,
        };
        let reassembler = |bus: &crate::Bus| {
            bus.messages.iter().any(|message| message.is_j1939).then(|| Reassembler::new().into())
        };
        let mut state = State {
            buses: vec![BusHealth::new(now); vehicle.buses.len()],
            reassemblers: vehicle.buses.iter().map(reassembler).collect(),
            messages: vec![MessageState { rhythm, last_counter: None, frames_sent: 0 }; plan.watches.len()],
            readings: vec![unseen; plan.inputs.len()],
            values: Values::new(plan.formulas.len()),
            timers: Timers::new(vehicle.buses.len() + plan.watches.len()),
            connection: Connection::Unknown,
            connection_is_stale: false,
            speed: vehicle.find(catalog::SPEED),
            sent: vec![VecDeque::new(); vehicle.actions.len()],
        };
        (0..vehicle.buses.len()).for_each(|bus| state.update_bus(&vehicle, bus, now));
        Self { vehicle, state }
    }

    /// Takes a frame of any kind.
    /// What was due before it expires first, so a replay at any speed gives the same changes.
    #[inline]
    pub fn receive(&mut self, bus: usize, frame: &Frame, now: Moment, out: &mut impl Changes) {
        self.expire(now, out);
        self.state.receive(&self.vehicle, bus, frame, now);
        self.state.report(&self.vehicle, out);
    }

    /// Takes the news of a bus's interface.
    pub fn set_link(&mut self, bus: usize, link: Link, now: Moment, out: &mut impl Changes) {
        self.change_bus(bus, now, out, |health| health.set_link(link));
    }

    /// Takes the news that frames were lost. The bus is degraded until none has been for `degraded_after_ms`.
    pub fn note_dropped(&mut self, bus: usize, frames: u64, now: Moment, out: &mut impl Changes) {
        self.change_bus(bus, now, out, |health| health.note_dropped(frames, now));
    }

    /// Lets time pass: values time out and silent buses degrade, in the order in which they came due.
    #[inline]
    pub fn expire(&mut self, now: Moment, out: &mut impl Changes) {
        if self.state.values.has_stale() {
            self.state.report(&self.vehicle, out);
        }
        while let Some(due) = self.next_deadline().filter(|due| *due <= now) {
            self.state.ring_timers(&self.vehicle, due);
            self.state.report(&self.vehicle, out);
        }
    }

    /// When to call [`expire`](Self::expire) next. It may be early, and it does not move with every frame.
    #[inline]
    pub fn next_deadline(&self) -> Option<Moment> {
        Some(self.state.timers.earliest()).filter(|deadline| *deadline != Moment::NEVER)
    }

    /// The value of the name at this index, or why it has none.
    pub fn value(&self, name: usize) -> Result<f64, NullReason> {
        self.state.values.get(name)
    }

    /// The state of the car as a whole.
    pub fn connection(&self) -> Connection {
        self.state.connection
    }

    /// The state and counts of the bus at this index.
    pub fn bus_status(&self, bus: usize) -> BusStatus {
        self.state.buses[bus].status
    }

    fn change_bus(
        &mut self,
        bus: usize,
        now: Moment,
        out: &mut impl Changes,
        change: impl FnOnce(&mut BusHealth),
    ) {
        self.expire(now, out);
        change(&mut self.state.buses[bus]);
        self.state.update_bus(&self.vehicle, bus, now);
        self.state.report(&self.vehicle, out);
    }
}
