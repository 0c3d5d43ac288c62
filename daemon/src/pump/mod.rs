//! The frame thread's core: frames in, changes out to the hub. A source owns it and drives it.
//!
//! From [`Pump::receive`] to the hub nothing locks, allocates or waits for a client.

mod handle;
mod pacer;
mod publisher;
mod source;
#[cfg(test)]
mod tests;
mod wait;

use std::io;
use std::sync::Arc;

use carhost_catalog::{Car, Link, Moment, Vehicle};
use carhost_dbc::Frame;
pub(crate) use handle::{Inbox, PumpGone, PumpHandle};
use pacer::Pacer;
use publisher::Publisher;
pub(crate) use source::{Losses, Playback, PlaybackState, Source, Tap};
use wait::Alarm;

use crate::hub::{BoardWriter, Hub, Notices};

pub(crate) struct Pump {
    pub(crate) car: Car,
    /// Present only while an inspector is open.
    pub(crate) tap: Option<Box<dyn Tap>>,
    out: Publisher,
    pacer: Pacer,
    alarm: Alarm,
    inbox: Inbox,
    has_requests: bool,
}

impl Pump {
    /// `now` is on the source's clock.
    pub(crate) fn new(
        (hub, writer): (Arc<Hub>, BoardWriter),
        notices: Arc<Notices>,
        inbox: Inbox,
        now: Moment,
    ) -> io::Result<Self> {
        Ok(Self {
            car: Car::new(hub.vehicle.clone(), now),
            tap: None,
            out: Publisher::new(hub, writer, notices),
            pacer: Pacer::new(),
            alarm: Alarm::new()?,
            inbox,
            has_requests: false,
        })
    }

    pub(crate) fn vehicle(&self) -> &Arc<Vehicle> {
        &self.out.hub.vehicle
    }

    #[inline]
    pub(crate) fn receive(&mut self, bus: usize, frame: &Frame, now: Moment) {
        self.car.receive(bus, frame, now, &mut self.out);
        if let Some(tap) = &mut self.tap {
            tap.frame(bus, frame, now, &self.car);
        }
    }

    pub(crate) fn set_link(&mut self, bus: usize, link: Link, now: Moment) {
        self.car.set_link(bus, link, now, &mut self.out);
    }

    pub(crate) fn note_dropped(&mut self, bus: usize, frames: u64, now: Moment) {
        self.car.note_dropped(bus, frames, now, &mut self.out);
    }

    pub(crate) fn expire(&mut self, now: Moment) {
        self.car.expire(now, &mut self.out);
    }

    /// Expires what is due and runs the requests that came. A source calls it once in each turn of its loop.
    pub(crate) fn serve(&mut self, source: &mut dyn Source) {
        self.expire(source.now());
        if std::mem::take(&mut self.has_requests) {
            let _ = rustix::io::read(&self.inbox.doorbell, &mut [0; 8]);
            while let Ok(request) = self.inbox.requests.try_recv() {
                request(self, source);
            }
        }
    }

    /// Goes over to a reloaded vehicle, keeping the values whose signals did not change.
    pub(crate) fn switch_to(&mut self, (hub, writer): (Arc<Hub>, BoardWriter), now: Moment) {
        let old = std::mem::replace(&mut self.car, Car::new(hub.vehicle.clone(), now));
        let muted = self.out.muted;
        self.out = Publisher::new(hub, writer, self.out.notices.clone());
        self.out.muted = muted;
        self.car.inherit(&old, now, &mut self.out);
        // It holds indexes of the old vehicle.
        self.tap = None;
    }

    /// Forgets every frame so far, for a replay that starts over. Call it muted.
    pub(crate) fn forget(&mut self, now: Moment) {
        self.car = Car::new(self.vehicle().clone(), now);
        if let Some(tap) = &mut self.tap {
            tap.reset();
        }
    }

    /// While muted, clients are told nothing. Afterwards they get the differences.
    pub(crate) fn set_muted(&mut self, muted: bool) {
        if std::mem::replace(&mut self.out.muted, muted) && !muted {
            self.out.match_car(&self.car);
        }
    }
}
