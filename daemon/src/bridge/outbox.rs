//! Replies and events, other than car values, on their way to one client.

use std::sync::Mutex;

use tokio::sync::Notify;

use crate::lock;

/// With more than this unwritten, the client's next request waits, and events for it are dropped.
const ROOM_BYTES: usize = 1 << 20;
/// With more than this unwritten, it is cut off: replies to calls already running cannot be dropped.
const MAX_BYTES: usize = 96 << 20;

#[derive(Default)]
struct Queue {
    texts: Vec<String>,
    /// Of the texts here and those being written.
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct Outbox {
    queue: Mutex<Queue>,
    pub(super) filled: Notify,
    pub(super) overflowed: Notify,
    emptied: Notify,
}

impl Outbox {
    /// Queues an envelope that must arrive.
    pub(crate) fn send(&self, text: String) {
        let mut queue = lock(&self.queue);
        queue.bytes += text.len();
        if queue.bytes > MAX_BYTES {
            return self.overflowed.notify_one();
        }
        queue.texts.push(text);
        self.filled.notify_one();
    }

    /// Queues an envelope unless the client has stopped reading. True if it did.
    pub(crate) fn offer(&self, text: String) -> bool {
        let has_room = self.has_room();
        if has_room {
            self.send(text);
        }
        has_room
    }

    /// Waits until the client has read most of what was sent.
    pub(crate) async fn room(&self) {
        loop {
            let emptied = self.emptied.notified();
            if self.has_room() {
                return;
            }
            emptied.await;
        }
    }

    fn has_room(&self) -> bool {
        lock(&self.queue).bytes <= ROOM_BYTES
    }

    pub(super) fn is_empty(&self) -> bool {
        lock(&self.queue).bytes == 0
    }

    pub(super) fn take(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.queue).texts)
    }

    pub(super) fn note_written(&self, bytes: usize) {
        if bytes > 0 {
            lock(&self.queue).bytes -= bytes;
            self.emptied.notify_waiters();
        }
    }
}
