//! A fixed set of deadlines that always knows its earliest.

use crate::Moment;

/// A tournament: the timers are the leaves, and each node holds the earlier of its two children.
/// Unlike a heap it moves any timer in place, so it never allocates.
pub(super) struct Timers {
    /// Node 1 is the root; node `n` has the children `2n` and `2n + 1`.
    nodes: Vec<Moment>,
}

impl Timers {
    pub(super) fn new(count: usize) -> Self {
        Self { nodes: vec![Moment::NEVER; 2 * count.next_power_of_two()] }
    }

    #[inline]
    pub(super) fn earliest(&self) -> Moment {
        self.nodes[1]
    }

    /// The timer that is set for [`earliest`](Self::earliest); the lowest of them, if several are.
    pub(super) fn first(&self) -> usize {
        let mut node = 1;
        while node < self.first_leaf() {
            node = 2 * node + usize::from(self.nodes[2 * node] != self.earliest());
        }
        node - self.first_leaf()
    }

    pub(super) fn set(&mut self, timer: usize, deadline: Moment) {
        let mut node = self.first_leaf() + timer;
        self.nodes[node] = deadline;
        while node > 1 {
            node /= 2;
            self.nodes[node] = self.nodes[2 * node].min(self.nodes[2 * node + 1]);
        }
    }

    /// Makes sure that a timer rings by `deadline`. One that rings early is just set again, which is cheaper
    /// than moving it with every frame.
    #[inline]
    pub(super) fn ring_by(&mut self, timer: usize, deadline: Moment) {
        if deadline < self.nodes[self.first_leaf() + timer] {
            self.set(timer, deadline);
        }
    }

    fn first_leaf(&self) -> usize {
        self.nodes.len() / 2
    }
}
