//! The way from the bridge to the frame thread: commands, status, reloads and replay controls.

use std::io;
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use rustix::event::{EventfdFlags, eventfd};
use tokio::sync::oneshot;

use super::{Pump, Source};

pub(super) type Request = Box<dyn FnOnce(&mut Pump, &mut dyn Source) + Send>;

/// The frame thread has ended.
#[derive(Debug, thiserror::Error)]
#[error("the frame thread has stopped")]
pub(crate) struct PumpGone;

#[derive(Clone)]
pub(crate) struct PumpHandle {
    requests: Sender<Request>,
    doorbell: Arc<OwnedFd>,
}

/// The frame thread's end.
pub(crate) struct Inbox {
    pub(super) requests: Receiver<Request>,
    pub(super) doorbell: Arc<OwnedFd>,
}

impl PumpHandle {
    pub(crate) fn new() -> io::Result<(Self, Inbox)> {
        let doorbell = Arc::new(eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?);
        let (sender, requests) = channel();
        Ok((Self { requests: sender, doorbell: doorbell.clone() }, Inbox { requests, doorbell }))
    }

    /// Runs `request` on the frame thread, between frames, in the order of the calls.
    pub(crate) fn tell(&self, request: impl FnOnce(&mut Pump, &mut dyn Source) + Send + 'static) {
        if self.requests.send(Box::new(request)).is_ok() {
            let _ = rustix::io::write(&self.doorbell, &1u64.to_ne_bytes());
        }
    }

    /// As [`tell`](Self::tell), and waits for the result.
    pub(crate) async fn ask<T: Send + 'static>(
        &self,
        request: impl FnOnce(&mut Pump, &mut dyn Source) -> T + Send + 'static,
    ) -> Result<T, PumpGone> {
        let (answer, answered) = oneshot::channel();
        self.tell(move |pump, source| drop(answer.send(request(pump, source))));
        answered.await.map_err(|_| PumpGone)
    }
}
