//! What time does: inputs time out, and buses fall silent.

use std::time::Duration;

use carhost_dbc::Message;

use super::{Connection, Freshness, State, bus, rhythm};
use crate::plan::Timeout;
use crate::{Moment, Vehicle};

impl State {
    /// Handles every timer that is set for `due`, and sets each for later.
    pub(super) fn ring_timers(&mut self, vehicle: &Vehicle, due: Moment) {
        while self.timers.earliest() <= due {
            let timer = self.timers.first();
            self.timers.set(timer, Moment::NEVER);
            match timer.checked_sub(self.buses.len()) {
                None => self.update_bus(vehicle, timer, due),
                Some(watch) => self.update_inputs(vehicle, watch, due),
            }
        }
    }

    pub(super) fn update_bus(&mut self, vehicle: &Vehicle, bus: usize, now: Moment) {
        let before = self.buses[bus].status.state;
        let holds_until = self.buses[bus].update(&vehicle.buses[bus], now);
        self.timers.ring_by(bus, holds_until);
        let after = self.buses[bus].status.state;
        self.connection_is_stale |= before != after;
        if (before == Connection::Disconnected) != (after == Connection::Disconnected) {
            self.forget_inputs(vehicle, bus, now);
        }
    }

    /// When a bus goes, and again when it returns: nothing from before may show, and nothing is overdue yet.
    fn forget_inputs(&mut self, vehicle: &Vehicle, bus: usize, now: Moment) {
        let is_back = self.buses[bus].status.state != Connection::Disconnected;
        for (watch, plan) in
            vehicle.plan.watches.iter().enumerate().filter(|(_, plan)| plan.message.bus == bus)
        {
            self.messages[watch].last_counter = None;
            for &input in &plan.inputs {
                let reading = &mut self.readings[input];
                match reading.freshness {
                    Freshness::NeverSeen => {}
                    _ if is_back => (reading.freshness, reading.at) = (Freshness::Awaited, now),
                    Freshness::Fresh => reading.freshness = Freshness::Awaited,
                    Freshness::Awaited | Freshness::TimedOut => {}
                }
                self.values.touch(&vehicle.plan, input);
            }
            self.update_inputs(vehicle, watch, now);
        }
    }

    /// Times out a message's overdue inputs, and has its timer ring for the next.
    pub(super) fn update_inputs(&mut self, vehicle: &Vehicle, watch: usize, now: Moment) {
        let mut next = Moment::NEVER;
        for &input in &vehicle.plan.watches[watch].inputs {
            match self.deadline(vehicle, input) {
                Moment::NEVER => {}
                deadline if deadline > now => next = next.min(deadline),
                _ => {
                    self.readings[input].freshness = Freshness::TimedOut;
                    self.values.touch(&vehicle.plan, input);
                    self.connection_is_stale = true;
                }
            }
        }
        self.timers.ring_by(self.buses.len() + watch, next);
    }

    /// When an input times out, unless it comes again.
    pub(super) fn deadline(&self, vehicle: &Vehicle, input: usize) -> Moment {
        let (plan, reading) = (&vehicle.plan.inputs[input], &self.readings[input]);
        if matches!(reading.freshness, Freshness::NeverSeen | Freshness::TimedOut) {
            return Moment::NEVER;
        }
        let past = |start: Moment, timeout: Option<Duration>| {
            timeout.map_or(Moment::NEVER, |timeout| start.past(timeout))
        };
        let (message, signal) = vehicle.input_signal(input);
        let of_message = self.message_timeout(message, plan.watch);
        match plan.timeout {
            Timeout::Never => Moment::NEVER,
            Timeout::After(timeout) => reading.at.past(timeout),
            // A page is overdue by its own rhythm, or when the whole message is.
            Timeout::Derived if signal.is_multiplexed() => {
                let of_page = reading.page.timeout().map(|own| own.max(of_message.unwrap_or_default()));
                past(reading.at, of_page)
                    .min(past(reading.at.max(self.messages[plan.watch].rhythm.last), of_message))
            }
            Timeout::Derived => past(reading.at, of_message),
        }
    }

    #[inline]
    pub(super) fn message_timeout(&self, message: &Message, watch: usize) -> Option<Duration> {
        message.cycle_time.map(rhythm::timeout_for).or_else(|| self.messages[watch].rhythm.timeout())
    }

    pub(super) fn judge_connection(&self, vehicle: &Vehicle) -> Connection {
        let has_timed_out = |speed: usize| {
            vehicle.plan.formulas[speed]
                .all_inputs()
                .any(|input| self.readings[input].freshness == Freshness::TimedOut)
        };
        match bus::combined(&vehicle.buses, &self.buses) {
            // Apps draw a null speed as 0.
            Connection::Connected if self.speed.is_some_and(has_timed_out) => Connection::Degraded,
            state => state,
        }
    }
}
