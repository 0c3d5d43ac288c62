//! The newest so many items of a stream, each known by its position in it.

use std::collections::VecDeque;

pub(super) struct Ring<T> {
    items: VecDeque<T>,
    capacity: usize,
    end: u64,
}

impl<T> Ring<T> {
    /// The only allocation. Its pages are not resident until they are used.
    pub(super) fn new(capacity: usize) -> Self {
        Self { items: VecDeque::with_capacity(capacity), capacity, end: 0 }
    }

    /// The position of the oldest item that is kept.
    pub(super) fn start(&self) -> u64 {
        self.end - self.items.len() as u64
    }

    /// The position that the next item will take.
    pub(super) fn end(&self) -> u64 {
        self.end
    }

    pub(super) fn push(&mut self, item: T) {
        if self.items.len() == self.capacity {
            self.items.pop_front();
        }
        self.items.push_back(item);
        self.end += 1;
    }

    /// What is kept from `position` on, oldest first.
    pub(super) fn since(&self, position: u64) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator {
        self.items.range((position.clamp(self.start(), self.end) - self.start()) as usize..)
    }

    pub(super) fn clear(&mut self) {
        self.items.clear();
        self.end = 0;
    }
}
