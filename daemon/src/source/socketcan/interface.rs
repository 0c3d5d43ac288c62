//! One interface by name, through all the devices that come and go under that name.

use std::fmt::Display;
use std::io;
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use carhost_catalog::Link;
use carhost_dbc::{Frame, FrameKind};
use rustix::event::epoll::{self, EventData, EventFlags};
use rustix::io::Errno;

use super::netlink::Netlink;
use super::socket::{CanSocket, Received};
use super::{LinkEvent, controller};
use crate::throttle::Throttle;

/// A flooded bus leaves the other buses their turn.
const FRAMES_PER_READ: usize = 256;
/// Not every driver announces the end of error-passive, so while frames come it is asked this often.
const PASSIVE_RECHECK: Duration = Duration::from_secs(5);

pub(super) type Report<'a> = dyn FnMut(LinkEvent<'_>, Duration) + 'a;

pub(super) struct Interface {
    name: String,
    epoll_key: u64,
    /// With the index of the device that it is bound to.
    socket: Option<(u32, CanSocket)>,
    /// None before the first look.
    state: Option<Link>,
    checked_at: Instant,
    has_failed: bool,
    /// One for each state, so that a link that flaps does not hide its unplugging.
    state_logs: [Throttle; 5],
    drop_logs: Throttle,
    failure_logs: Throttle,
}

impl Interface {
    pub(super) fn new(name: &str, epoll_key: u64) -> Self {
        Self {
            name: name.into(),
            epoll_key,
            socket: None,
            state: None,
            checked_at: Instant::now(),
            has_failed: false,
            state_logs: Default::default(),
            drop_logs: Throttle::default(),
            failure_logs: Throttle::default(),
        }
    }

    pub(super) fn socket(&self) -> Option<&CanSocket> {
        self.socket.as_ref().map(|(_, socket)| socket)
    }

    /// Whether something failed that is worth another look soon.
    pub(super) fn take_failure(&mut self) -> bool {
        std::mem::take(&mut self.has_failed)
    }

    /// Brings the socket and the state in line with what the kernel has now.
    pub(super) fn look(&mut self, netlink: &Netlink, epoll: BorrowedFd<'_>, report: &mut Report<'_>) {
        let state = self.attach(netlink, epoll).unwrap_or_else(|error| self.fail(error));
        self.set_state(state, report);
    }

    fn attach(&mut self, netlink: &Netlink, epoll: BorrowedFd<'_>) -> io::Result<Link> {
        let facts = netlink.ask(&self.name)?;
        let Some(facts) = facts.as_ref().filter(|facts| facts.is_can) else {
            if facts.is_some() {
                self.log_failure("it is not a CAN interface");
            }
            self.socket = None;
            return Ok(Link::Absent);
        };
        let is_same_device = self.socket.as_ref().is_some_and(|(index, _)| *index == facts.index);
        if !is_same_device {
            let socket = CanSocket::listening(facts.index)?;
            epoll::add(epoll, &socket, EventData::new_u64(self.epoll_key), EventFlags::IN)?;
            self.socket = Some((facts.index, socket));
        }
        // Where the driver is silent about its controller, the last error frame still holds.
        let announced =
            self.state.filter(|state| is_same_device && matches!(state, Link::ErrorPassive | Link::BusOff));
        Ok(facts.state.or(announced).unwrap_or(Link::Up))
    }

    pub(super) fn read(&mut self, netlink: &Netlink, epoll: BorrowedFd<'_>, report: &mut Report<'_>) {
        for _ in 0..FRAMES_PER_READ {
            let Some((_, socket)) = &mut self.socket else { return };
            let state = match socket.receive() {
                Ok(received) => {
                    self.take(received, netlink, report);
                    continue;
                }
                Err(error) => match Errno::from_io_error(&error) {
                    Some(Errno::AGAIN | Errno::INTR) => return,
                    Some(Errno::NETDOWN) => Link::Down,
                    Some(Errno::NODEV) => {
                        self.socket = None;
                        Link::Absent
                    }
                    _ => self.fail(error),
                },
            };
            self.set_state(state, report);
            // It may be back already, and the news of that spent.
            if !self.has_failed {
                self.look(netlink, epoll, report);
            }
        }
    }

    fn take(&mut self, received: Received, netlink: &Netlink, report: &mut Report<'_>) {
        if received.dropped > 0 {
            self.note_dropped(received.dropped, "the socket's queue was full", report);
        }
        // Frames from before the link went down are still queued, but no longer true.
        let Some(frame) = received.frame.filter(|_| self.state != Some(Link::Down)) else { return };
        if frame.kind == FrameKind::Error {
            self.take_error(&frame, report);
        } else if self.doubts_its_state() {
            self.checked_at = Instant::now();
            let state = netlink.ask(&self.name).ok().flatten().and_then(|facts| facts.state);
            self.set_state(state.unwrap_or(Link::Up), report);
        }
        report(LinkEvent::Frame(&frame), received.stamp);
    }

    /// Asked when a frame has come, which a controller that is bus-off cannot receive.
    fn doubts_its_state(&self) -> bool {
        match self.state {
            Some(Link::BusOff) => true,
            Some(Link::ErrorPassive) => self.checked_at.elapsed() >= PASSIVE_RECHECK,
            _ => false,
        }
    }

    fn take_error(&mut self, error: &Frame, report: &mut Report<'_>) {
        if controller::lost_a_frame(error) {
            self.note_dropped(1, "the controller's buffer was full", report);
        }
        if let Some(state) = controller::announced_state(error) {
            self.checked_at = Instant::now();
            self.set_state(state, report);
        }
    }

    fn set_state(&mut self, state: Link, report: &mut Report<'_>) {
        if self.state.replace(state) == Some(state) {
            return;
        }
        report(LinkEvent::State(state), Duration::ZERO);
        let (interface, link) = (self.name.as_str(), state.as_str());
        let Some(held_back) = self.state_logs[state as usize].allow() else { return };
        let repeats = (held_back.0 > 0).then_some(held_back.0);
        match state {
            Link::Up => tracing::info!(interface, link, repeats, "{interface} is up{held_back}"),
            _ => tracing::warn!(interface, link, repeats, "{interface} is {link}{held_back}"),
        }
    }

    fn note_dropped(&mut self, frames: u32, cause: &str, report: &mut Report<'_>) {
        report(LinkEvent::Dropped(frames.into()), Duration::ZERO);
        if let Some(held_back) = self.drop_logs.allow() {
            let (interface, repeats) = (self.name.as_str(), (held_back.0 > 0).then_some(held_back.0));
            tracing::warn!(interface, frames, repeats, "{interface} lost frames: {cause}{held_back}");
        }
    }

    fn fail(&mut self, error: io::Error) -> Link {
        self.socket = None;
        self.has_failed = true;
        self.log_failure(error);
        Link::Absent
    }

    fn log_failure(&mut self, cause: impl Display) {
        if self.failure_logs.allow().is_some() {
            tracing::warn!(interface = self.name, "cannot read {}: {cause}", self.name);
        }
    }
}
