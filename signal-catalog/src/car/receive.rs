//! From a frame to the readings of the signals in it.

use carhost_dbc::{CanId, Frame, FrameKind, Message, Raw, j1939};

use super::{Connection, Freshness, NullReason, Reading, State};
use crate::plan::{Input, sentinel};
use crate::{Moment, Vehicle};

impl State {
    pub(super) fn receive(&mut self, vehicle: &Vehicle, bus: usize, frame: &Frame, now: Moment) {
        if frame.kind == FrameKind::Error {
            self.buses[bus].note_error(frame, now);
            return self.update_bus(vehicle, bus, now);
        }
        if !self.buses[bus].note_frame(now) {
            return;
        }
        if self.buses[bus].status.state != Connection::Connected {
            self.update_bus(vehicle, bus, now);
        }
        if !frame.carries_data() {
            return;
        }
        let mut is_known = self.route(vehicle, bus, frame.id, &frame.data, now);
        if let Some(mut reassembler) = self.reassemblers[bus].take_if(|_| j1939::is_transport(frame.id)) {
            is_known = match reassembler.push(frame, now.since(Moment::ZERO)) {
                Some((id, data)) => self.route(vehicle, bus, id, data, now),
                None => true,
            };
            self.reassemblers[bus] = Some(reassembler);
        }
        self.buses[bus].status.unknown_ids += u64::from(!is_known);
    }

    /// False if no DBC of the bus has such a message.
    fn route(&mut self, vehicle: &Vehicle, bus: usize, id: CanId, data: &[u8], now: Moment) -> bool {
        let Some(message) = vehicle.buses[bus].router.find(id) else { return false };
        for &watch in &vehicle.plan.routes[bus][message] {
            if self.passes_checks(vehicle, watch, id, data) {
                self.decode(vehicle, watch, data, now);
            }
        }
        true
    }

    fn passes_checks(&mut self, vehicle: &Vehicle, watch: usize, id: CanId, data: &[u8]) -> bool {
        let (plan, message) = (&vehicle.plan.watches[watch], vehicle.watched_message(watch));
        let status = &mut self.buses[plan.message.bus].status;
        if plan.rules.source_address.is_some_and(|address| address != j1939::source_address(id)) {
            return false;
        }
        if plan.rules.checksum.as_ref().is_some_and(|(_, checksum)| !checksum.verify(message, id, data)) {
            status.checksum_failures += 1;
            return false;
        }
        let Some(counter) = plan.rules.counter.and_then(|signal| message.raw(signal, data)) else {
            return true;
        };
        let is_repeat = self.messages[watch].last_counter.replace(counter) == Some(counter);
        status.counter_repeats += u64::from(is_repeat);
        !is_repeat
    }

    fn decode(&mut self, vehicle: &Vehicle, watch: usize, data: &[u8], now: Moment) {
        let (plan, message) = (&vehicle.plan.watches[watch], vehicle.watched_message(watch));
        let connected_since = self.buses[plan.message.bus].connected_since;
        let old_timeout = self.message_timeout(message, watch);
        self.messages[watch].rhythm.note(now, connected_since);
        // Otherwise deadlines only move later, and the timer can stay as it is.
        let mut may_be_due_sooner = old_timeout.is_none() && self.message_timeout(message, watch).is_some();

        for &index in &plan.inputs {
            let (input, reading) = (&vehicle.plan.inputs[index], &mut self.readings[index]);
            let Some(raw) = message.raw(input.signal, data) else { continue };
            reading.at = now;
            if message.signals[input.signal].is_multiplexed() {
                let was_unlearned = reading.page.timeout().is_none();
                reading.page.note(now, connected_since);
                may_be_due_sooner |= was_unlearned && reading.page.timeout().is_some();
            }
            let is_back = reading.freshness != Freshness::Fresh;
            if is_back || reading.raw != raw {
                reading.freshness = Freshness::Fresh;
                reading.interpret(message, input, raw);
                self.values.touch(&vehicle.plan, index);
                self.connection_is_stale |= is_back;
                may_be_due_sooner |= is_back;
            }
        }
        if may_be_due_sooner {
            self.update_inputs(vehicle, watch, now);
        }
    }
}

impl Reading {
    pub(super) fn interpret(&mut self, message: &Message, input: &Input, raw: Raw) {
        let signal = &message.signals[input.signal];
        self.raw = raw;
        self.physical = signal.physical(raw).as_f64();
        self.sentinel = if input.has_sentinel_label && signal.label(raw).is_some_and(sentinel::means_no_value)
        {
            Some(NullReason::NotAvailable)
        } else if message.is_j1939 && j1939::is_reserved(signal, raw) {
            Some(NullReason::Reserved)
        } else {
            (!self.physical.is_finite()).then_some(NullReason::NotFinite)
        };
    }
}
