//! One client's connection, as handlers see it.

use std::sync::atomic::AtomicUsize;
use std::sync::{Mutex, MutexGuard, OnceLock};

use tokio::sync::SetOnce;

use super::access::Caller;
use super::envelope::Answer;
use super::feed::Feed;
use super::outbox::Outbox;
use super::subscriptions::Subscriptions;
use crate::lock;

type AnswerHandler = Box<dyn Fn(Answer<'_>) + Send + Sync>;

pub(crate) struct Session {
    pub(crate) id: u64,
    pub(crate) caller: Caller,
    pub(crate) outbox: Outbox,
    /// Held while a large reply is made, so that a connection has one in memory at a time.
    pub(crate) large_reply: tokio::sync::Mutex<()>,
    /// Set once the client is a plugin: takes its `ok`, `err` and `progress` envelopes.
    pub(crate) on_answer: OnceLock<AnswerHandler>,
    pub(super) calls_in_flight: AtomicUsize,
    feed: Mutex<Feed>,
    subscriptions: Mutex<Subscriptions>,
    on_close: Mutex<Vec<Box<dyn FnOnce() + Send>>>,
    closed: SetOnce<()>,
}

impl Session {
    pub(super) fn new(id: u64, caller: Caller, feed: Feed) -> Self {
        Self {
            id,
            caller,
            outbox: Outbox::default(),
            large_reply: Default::default(),
            on_answer: OnceLock::new(),
            calls_in_flight: AtomicUsize::new(0),
            feed: Mutex::new(feed),
            subscriptions: Mutex::default(),
            on_close: Mutex::default(),
            closed: SetOnce::new(),
        }
    }

    pub(crate) fn feed(&self) -> MutexGuard<'_, Feed> {
        lock(&self.feed)
    }

    pub(crate) fn subscriptions(&self) -> MutexGuard<'_, Subscriptions> {
        lock(&self.subscriptions)
    }

    /// Runs `clean_up` when the connection ends, or now if it has.
    pub(crate) fn on_close(&self, clean_up: impl FnOnce() + Send + 'static) {
        if self.closed.initialized() { clean_up() } else { lock(&self.on_close).push(Box::new(clean_up)) }
    }

    pub(crate) async fn closed(&self) {
        self.closed.wait().await;
    }

    pub(super) fn close(&self) {
        let _ = self.closed.set(());
        self.feed().clear();
        let clean_ups = std::mem::take(&mut *lock(&self.on_close));
        clean_ups.into_iter().for_each(|clean_up| clean_up());
    }
}
