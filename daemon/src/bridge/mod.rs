//! One protocol on two transports: connections, access, idempotency and the handler registry.

mod access;
mod call;
mod command_log;
mod connection;
mod dispatch;
pub(crate) mod envelope;
mod error;
mod feed;
mod idempotency;
mod outbox;
mod registry;
mod session;
mod subscriptions;
pub(crate) mod unix;
pub(crate) mod websocket;

use std::io;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

pub(crate) use access::{Caller, Page, Peer, Rule};
pub(crate) use call::{Call, Outcome, Reply};
pub(crate) use command_log::LoggedCommand;
use dashmap::DashMap;
pub(crate) use error::CallError;
use feed::Feed;
use idempotency::KeyStore;
pub(crate) use registry::{Handler, Plugin, Registry, Repeats};
use serde::Serialize;
pub(crate) use session::Session;
pub(crate) use subscriptions::new_id;
use tokio::net::unix::pipe;
use tokio::sync::{Semaphore, watch};

use crate::hub::{Hub, Notices};
use crate::lock;
use crate::pump::PumpHandle;
use crate::setup::Setup;
use crate::throttle::Throttle;

pub(crate) const BRIDGE_VERSION: &str = "2.0.0";
/// Counted apart, so that pages cannot lock out plugins and `carhost status`.
pub(crate) const MAX_WEBSOCKETS: usize = 1024;
pub(crate) const MAX_UNIX_CLIENTS: usize = 256;

/// What all connections share.
pub(crate) struct Bridge {
    pub(crate) pump: PumpHandle,
    pub(crate) registry: Registry,
    /// The port of the host's own pages, and of every app's.
    pub(crate) port: u16,
    /// Replaced by a reload.
    pub(crate) setup: watch::Sender<Arc<Setup>>,
    /// Replaced by a reload, and marked as changed whenever the frame thread has published.
    pub(crate) hub: watch::Sender<Arc<Hub>>,
    /// True from when the speed passes 5 km/h until it is known to be lower.
    pub(crate) driving: watch::Sender<bool>,
    sessions: DashMap<u64, Arc<Session>>,
    next_session: AtomicU64,
    websocket_seats: Arc<Semaphore>,
    unix_seats: Arc<Semaphore>,
    full_warning: Mutex<Throttle>,
    times_behind_of_gone_clients: AtomicU64,
    keys: KeyStore,
}

/// A client's place among the connections. Dropping it ends the session.
pub(crate) struct Seat {
    bridge: Arc<Bridge>,
    session: Arc<Session>,
    _permit: tokio::sync::OwnedSemaphorePermit,
}

impl Bridge {
    pub(crate) fn new(setup: Arc<Setup>, hub: Arc<Hub>, pump: PumpHandle, port: u16) -> Self {
        Self {
            pump,
            registry: Registry::default(),
            port,
            setup: watch::Sender::new(setup),
            hub: watch::Sender::new(hub),
            driving: watch::Sender::new(false),
            sessions: DashMap::new(),
            next_session: AtomicU64::new(1),
            websocket_seats: Arc::new(Semaphore::new(MAX_WEBSOCKETS)),
            unix_seats: Arc::new(Semaphore::new(MAX_UNIX_CLIENTS)),
            full_warning: Mutex::default(),
            times_behind_of_gone_clients: AtomicU64::new(0),
            keys: KeyStore::default(),
        }
    }

    pub(crate) fn setup(&self) -> Arc<Setup> {
        self.setup.borrow().clone()
    }

    pub(crate) fn hub(&self) -> Arc<Hub> {
        self.hub.borrow().clone()
    }

    /// The origin that an app is served at.
    pub(crate) fn app_origin(&self, id: &str) -> String {
        format!("http://{id}.localhost:{}", self.port)
    }

    /// The connected clients, oldest first.
    pub(crate) fn sessions(&self) -> Vec<Arc<Session>> {
        let mut sessions: Vec<_> = self.sessions.iter().map(|session| session.clone()).collect();
        sessions.sort_by_key(|session| session.id);
        sessions
    }

    /// How often any client, connected or gone, had to skip to the newest values.
    pub(crate) fn times_behind(&self) -> u64 {
        let connected: u64 = self.sessions.iter().map(|session| session.feed().times_behind).sum();
        connected + self.times_behind_of_gone_clients.load(Relaxed)
    }

    /// Sends a lifecycle event to every client.
    pub(crate) fn broadcast(&self, event: &str, data: &impl Serialize) {
        let text = envelope::event(event, data);
        for session in &self.sessions {
            session.outbox.offer(text.clone());
        }
    }

    /// Opens a session, unless there are too many.
    pub(crate) fn admit(self: &Arc<Self>, caller: Caller) -> Option<Seat> {
        let seats =
            if matches!(caller.peer, Peer::Unix { .. }) { &self.unix_seats } else { &self.websocket_seats };
        let Ok(_permit) = seats.clone().try_acquire_owned() else {
            if let Some(held_back) = lock(&self.full_warning).allow() {
                tracing::warn!(app = caller.app_id(), "refused {caller}: too many connections{held_back}");
            }
            return None;
        };
        let session =
            Arc::new(Session::new(self.next_session.fetch_add(1, Relaxed), caller, Feed::new(self.hub())));
        self.sessions.insert(session.id, session.clone());
        Some(Seat { bridge: self.clone(), session, _permit })
    }

    /// The fan-out: turns the frame thread's one doorbell into a wake-up for each connection.
    pub(crate) async fn relay(&self, notices: &Notices) -> io::Result<()> {
        // Polled as a pipe would be, which needs no unsafe code, but never read.
        let doorbell = pipe::Receiver::from_owned_fd_unchecked(notices.doorbell().try_clone_to_owned()?)?;
        loop {
            doorbell.readable().await?;
            let _clears_readiness = doorbell.try_io(|| Err::<(), _>(io::ErrorKind::WouldBlock.into()));
            notices.acknowledge();
            self.hub.send_modify(|_| ());
            notices.take_events(|event| self.broadcast(event, &()));
            let driving = notices.is_driving();
            self.driving.send_if_modified(|was| std::mem::replace(was, driving) != driving);
        }
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.bridge.sessions.remove(&self.session.id);
        self.bridge.times_behind_of_gone_clients.fetch_add(self.session.feed().times_behind, Relaxed);
        self.session.close();
    }
}
