//! One connection's view of the hub: a cursor in the ring, and the names that it watches.
//!
//! Nothing is queued for a client. Events are written from the ring when its socket can take them.

mod batch;
#[cfg(test)]
mod tests;
mod watch;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use batch::Batch;
use rustc_hash::FxHashMap;
use watch::Watch;

use crate::clock;
use crate::hub::{Change, Hub, Lapped};

/// For the catalog names that this car lacks. They stay null, unless a reload brings them.
const NO_SLOT: usize = usize::MAX;
/// A connection that had no change for this long is woken for its next one at once, even under load.
const IDLE_AFTER: Duration = Duration::from_millis(5);
/// A client that is further behind than this skips to the newest values.
const MAX_LAG: Duration = Duration::from_secs(5);

pub(crate) struct Feed {
    hub: Arc<Hub>,
    cursor: u64,
    watches: FxHashMap<usize, Vec<Watch>>,
    /// New watches with the values that they began at, to be told after their reply.
    fresh: Vec<(Watch, Change)>,
    /// When a slot's held changes are due.
    due: BTreeSet<(Instant, usize)>,
    batch: Batch,
    last_change: Instant,
    counted_as_idle: bool,
    /// A position that was the ring's head at that time, and that the cursor has yet to reach.
    backlog: Option<(u64, Instant)>,
    stalled: bool,
    /// How often it had to skip to the newest values.
    pub(crate) times_behind: u64,
}

impl Feed {
    pub(super) fn new(hub: Arc<Hub>) -> Self {
        Self {
            hub,
            cursor: 0,
            watches: FxHashMap::default(),
            fresh: Vec::new(),
            due: BTreeSet::new(),
            batch: Batch::default(),
            last_change: Instant::now(),
            counted_as_idle: false,
            backlog: None,
            stalled: false,
            times_behind: 0,
        }
    }

    /// Adds a name to a subscription, or with `None` the connection state.
    pub(crate) fn watch(&mut self, subscription: &Arc<str>, name: Option<&str>, interval: Duration) {
        // The place in the stream is taken before the snapshot, or a change between them would be lost.
        if self.is_empty() {
            (self.cursor, self.backlog, self.stalled) = (self.hub.board.head(), None, false);
        }
        let mut watch = Watch::new(subscription.clone(), name, interval);
        let (first, newer_from) = latest(&self.hub, slot_of(&self.hub, &watch));
        watch.newer_from = newer_from;
        self.fresh.push((watch, first));
    }

    pub(crate) fn unwatch(&mut self, subscription: &str) {
        self.count_as_idle(false);
        self.fresh.retain(|(watch, _)| *watch.subscription != *subscription);
        self.watches.retain(|_, watches| {
            watches.retain(|watch| *watch.subscription != *subscription);
            !watches.is_empty()
        });
        self.due.retain(|(_, slot)| self.watches.contains_key(slot));
    }

    pub(super) fn clear(&mut self) {
        self.count_as_idle(false);
        (self.watches, self.fresh) = Default::default();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.watches.is_empty() && self.fresh.is_empty()
    }

    /// The client took so long over a write that what waits in the ring is history to it.
    pub(super) fn note_stall(&mut self) {
        self.stalled = true;
    }

    /// When a held change must go out.
    pub(super) fn next_due(&self) -> Option<Instant> {
        self.due.first().map(|due| due.0)
    }

    /// Whether [`next_message`](Self::next_message) stopped short of the ring's head.
    pub(super) fn has_backlog(&self) -> bool {
        self.backlog.is_some()
    }

    /// The events that are ready, as one message. `hub` is the current one, which a reload replaces.
    pub(super) fn next_message(&mut self, hub: &Arc<Hub>, now: Instant) -> Option<Vec<u8>> {
        if !Arc::ptr_eq(hub, &self.hub) {
            self.move_to(hub, now);
        }
        if Arc::ptr_eq(hub, &self.hub) && !self.is_empty() {
            self.begin_fresh();
            self.read_ring(now);
        }
        while let Some((_, slot)) = self.due.first().copied().filter(|due| due.0 <= now) {
            self.due.pop_first();
            self.watches
                .get_mut(&slot)
                .into_iter()
                .flatten()
                .for_each(|watch| watch.release(now, &mut self.batch));
        }
        self.count_as_idle(now - self.last_change > IDLE_AFTER);
        self.batch.take()
    }

    fn begin_fresh(&mut self) {
        for (mut watch, first) in std::mem::take(&mut self.fresh) {
            self.count_as_idle(false);
            watch.tell(first, &mut self.batch);
            self.watches.entry(first.slot).or_default().push(watch);
        }
    }

    fn read_ring(&mut self, now: Instant) {
        let head = self.hub.board.head();
        let too_late = self.is_late(now) && self.cursor < head;
        if too_late || self.read_up_to(head, now).is_err() {
            self.times_behind += 1;
            return self.skip_to_latest(now);
        }
        let unreached = |(position, _): &(u64, Instant)| self.cursor < *position;
        self.backlog = self.backlog.filter(unreached).or(Some((head, now)).filter(unreached));
    }

    /// A stall counts once.
    fn is_late(&mut self, now: Instant) -> bool {
        std::mem::take(&mut self.stalled) || self.backlog.is_some_and(|(_, since)| now - since > MAX_LAG)
    }

    fn read_up_to(&mut self, head: u64, now: Instant) -> Result<(), Lapped> {
        while self.cursor < head && !self.batch.is_full() {
            let change = self.hub.board.change(self.cursor)?;
            if let Some(watches) = self.watches.get_mut(&change.slot) {
                self.last_change = now;
                for watch in watches.iter_mut().filter(|watch| self.cursor >= watch.newer_from) {
                    if let Some(due) = watch.offer(change, now, &mut self.batch) {
                        self.due.insert((due, change.slot));
                    }
                }
            }
            self.cursor += 1;
        }
        Ok(())
    }

    fn skip_to_latest(&mut self, now: Instant) {
        (self.cursor, self.backlog) = (self.hub.board.head(), None);
        for (&slot, watches) in &mut self.watches {
            let (change, newer_from) = latest(&self.hub, slot);
            for watch in watches {
                watch.newer_from = newer_from;
                self.due.extend(watch.offer(change, now, &mut self.batch).map(|due| (due, slot)));
            }
        }
    }

    /// Follows a reload, once the old ring is read to its end. A client that keeps up misses nothing.
    fn move_to(&mut self, hub: &Arc<Hub>, now: Instant) {
        let end = self.hub.board.head();
        let keeps_up = !self.watches.is_empty() && !self.is_late(now) && self.read_up_to(end, now).is_ok();
        if keeps_up && self.cursor < end {
            self.backlog.get_or_insert((end, now));
            return;
        }
        self.count_as_idle(false);
        (self.hub, self.cursor, self.backlog) = (hub.clone(), 0, None);
        self.due.clear();
        // The names have other slots now. The new ring begins with each value that is not null.
        for mut watch in std::mem::take(&mut self.watches).into_values().flatten() {
            watch.drop_held();
            watch.newer_from = 0;
            let slot = slot_of(hub, &watch);
            if let (null, 0) = latest(hub, slot) {
                self.due.extend(watch.offer(null, now, &mut self.batch).map(|due| (due, slot)));
            }
            self.watches.entry(slot).or_default().push(watch);
        }
        if !keeps_up {
            self.times_behind += u64::from(!self.watches.is_empty());
            self.skip_to_latest(now);
        }
        for (watch, first) in &mut self.fresh {
            (*first, watch.newer_from) = latest(hub, slot_of(hub, watch));
        }
    }

    fn count_as_idle(&mut self, idle: bool) {
        if std::mem::replace(&mut self.counted_as_idle, idle) != idle {
            let signals = self.watches.keys().filter(|slot| **slot < self.hub.state_slot());
            signals.for_each(|slot| self.hub.count_idle_watcher(*slot, idle));
        }
    }
}

fn slot_of(hub: &Hub, watch: &Watch) -> usize {
    watch.name.as_ref().map_or(hub.state_slot(), |name| hub.vehicle.find(name).unwrap_or(NO_SLOT))
}

fn latest(hub: &Hub, slot: usize) -> (Change, u64) {
    match slot {
        NO_SLOT => (Change { slot, value: None, at: clock::wall_millis() }, 0),
        _ => hub.board.latest(slot),
    }
}
