//! One subscription's interest in one name: what it was last told, and what is held back.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::batch::{self, Batch};
use crate::hub::Change;

pub(super) struct Watch {
    pub(super) subscription: Arc<str>,
    /// `None` for the connection state.
    pub(super) name: Option<Box<str>>,
    /// Changes before this position in the ring are older than what it already has.
    pub(super) newer_from: u64,
    prefix: Box<[u8]>,
    interval: Duration,
    told: Option<f64>,
    quiet_until: Option<Instant>,
    held: Option<Change>,
}

impl Watch {
    pub(super) fn new(subscription: Arc<str>, name: Option<&str>, interval: Duration) -> Self {
        let prefix = match name {
            Some(name) => batch::signal_prefix(&subscription, name),
            None => batch::state_prefix(&subscription),
        };
        let name = name.map(Box::from);
        Self {
            subscription,
            name,
            newer_from: 0,
            prefix,
            interval,
            told: None,
            quiet_until: None,
            held: None,
        }
    }

    /// Writes the event whatever came before. The first value starts no interval.
    #[inline]
    pub(super) fn tell(&mut self, change: Change, out: &mut Batch) {
        self.told = change.value;
        match self.name {
            Some(_) => out.push_signal(&self.prefix, change),
            None => out.push_state(&self.prefix, change),
        }
    }

    /// Writes the change or holds it. Gives the time at which to [`release`](Self::release) it, if none is set yet.
    #[inline]
    pub(super) fn offer(&mut self, change: Change, now: Instant, out: &mut Batch) -> Option<Instant> {
        if self.held.is_some() || self.quiet_until.is_some_and(|end| now < end) {
            return self.quiet_until.filter(|_| self.held.replace(change).is_none());
        }
        if change.value != self.told {
            self.tell(change, out);
            self.quiet_until = (!self.interval.is_zero()).then(|| now + self.interval);
        }
        None
    }

    pub(super) fn drop_held(&mut self) {
        self.held = None;
    }

    /// Writes the newest of the held changes, unless the value has gone back to what it was.
    pub(super) fn release(&mut self, now: Instant, out: &mut Batch) {
        if let Some(change) = self.held.take_if(|_| self.quiet_until.is_none_or(|end| end <= now)) {
            self.offer(change, now, out);
        }
    }
}
