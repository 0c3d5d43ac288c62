//! CAN interfaces, read through absence, unplugging, bus-off and overflow.

mod controller;
mod interface;
mod netlink;
mod socket;
mod wire;

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::Duration;

use anyhow::{Context, ensure};
use carhost_catalog::Link;
use carhost_dbc::Frame;
use rustix::event::epoll::{self, EventData, EventFlags};
use rustix::time::{
    Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, timerfd_create, timerfd_settime,
};

use interface::Interface;
pub(crate) use netlink::LinkFacts;
use netlink::Netlink;
pub(crate) use socket::CanSocket;

/// The kernel's limit, without the closing zero.
const MAX_NAME_BYTES: usize = 15;
/// Interfaces that are ready beyond these get the next drain: epoll takes turns.
const READY_PER_DRAIN: usize = 16;
/// The epoll key of all that asks for a fresh look at the interfaces. A socket's key is its index.
const LOOK_AGAIN: u64 = u64::MAX;
const NO_TIME: Timespec = Timespec { tv_sec: 0, tv_nsec: 0 };
const AT_ONCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 1 };
const RETRY_TIME: Timespec = Timespec { tv_sec: 1, tv_nsec: 0 };

/// What an interface has to tell.
pub(crate) enum LinkEvent<'a> {
    Frame(&'a Frame),
    /// This many frames were lost.
    Dropped(u64),
    State(Link),
}

/// Several interfaces behind one descriptor, which is readable whenever `drain` has work.
pub(crate) struct CanLinks {
    interfaces: Vec<Interface>,
    netlink: Netlink,
    epoll: OwnedFd,
    /// Runs only after a failure that the kernel will send no news about, such as a lack of descriptors.
    retry: OwnedFd,
    has_looked: bool,
}

impl CanLinks {
    /// The interfaces need not exist yet. The first drain reports the state of each.
    pub(crate) fn open(names: &[String]) -> anyhow::Result<Self> {
        names.iter().try_for_each(|name| check_name(name))?;
        socket::check_kernel()?;
        let links = Self {
            interfaces: names
                .iter()
                .enumerate()
                .map(|(key, name)| Interface::new(name, key as u64))
                .collect(),
            netlink: open_netlink()?,
            epoll: epoll::create(epoll::CreateFlags::CLOEXEC)?,
            retry: timerfd_create(TimerfdClockId::Monotonic, TimerfdFlags::CLOEXEC)?,
            has_looked: false,
        };
        for source in [links.netlink.as_fd(), links.retry.as_fd()] {
            epoll::add(&links.epoll, source, EventData::new_u64(LOOK_AGAIN), EventFlags::IN)?;
        }
        links.look_again_in(AT_ONCE);
        Ok(links)
    }

    /// Reports what has happened, with the index of its interface. Never blocks, and does a bounded amount.
    pub(crate) fn drain(&mut self, mut each: impl FnMut(usize, LinkEvent<'_>)) {
        self.drain_stamped(|index, event, _| each(index, event));
    }

    /// As `drain`, with the kernel's wall-clock time for each frame: good for a log, never for an age.
    pub(crate) fn drain_stamped(&mut self, mut each: impl FnMut(usize, LinkEvent<'_>, Duration)) {
        let unused = epoll::Event { flags: EventFlags::empty(), data: EventData::new_u64(0) };
        let mut ready = [unused; READY_PER_DRAIN];
        let count = epoll::wait(&self.epoll, &mut ready, Some(&NO_TIME)).unwrap_or(0);
        let keys = ready[..count].iter().map(|event| event.data.u64());
        let has_news = !self.has_looked || keys.clone().any(|key| key == LOOK_AGAIN);
        if has_news {
            self.has_looked = true;
            self.look_again_in(NO_TIME);
            self.netlink.discard_news();
        }
        let mut needs_retry = false;
        for (index, interface) in self.interfaces.iter_mut().enumerate() {
            let mut report = |event: LinkEvent<'_>, stamp| each(index, event, stamp);
            if has_news {
                interface.look(&self.netlink, self.epoll.as_fd(), &mut report);
            }
            if keys.clone().any(|key| key == index as u64) {
                interface.read(&self.netlink, self.epoll.as_fd(), &mut report);
            }
            needs_retry |= interface.take_failure();
        }
        if needs_retry {
            self.look_again_in(RETRY_TIME);
        }
    }

    /// Queues one frame. Never blocks: a full queue is an error.
    pub(crate) fn send(&mut self, index: usize, frame: &Frame) -> io::Result<()> {
        self.interfaces.get(index).and_then(Interface::socket).ok_or(rustix::io::Errno::NODEV)?.send(frame)
    }

    /// `NO_TIME` stops the timer. Either way, a ring is cleared.
    fn look_again_in(&self, time: Timespec) {
        let once = Itimerspec { it_interval: NO_TIME, it_value: time };
        // It fails only for a wrong descriptor or time, and both are ours.
        let _ = timerfd_settime(&self.retry, TimerfdTimerFlags::empty(), &once);
    }
}

impl AsFd for CanLinks {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.epoll.as_fd()
    }
}

/// For a command that needs its interface now. The error says what to do.
pub(crate) fn find_interface(name: &str) -> anyhow::Result<LinkFacts> {
    check_name(name)?;
    socket::check_kernel()?;
    let facts = open_netlink()?.ask(name).with_context(|| format!("cannot look up {name}"))?;
    let facts = facts.with_context(|| {
        format!("there is no interface {name}; `ip link add {name} up type vcan` makes a virtual one")
    })?;
    ensure!(facts.is_can, "{name} is not a CAN interface");
    Ok(facts)
}

fn open_netlink() -> anyhow::Result<Netlink> {
    Netlink::open().context("cannot watch the network interfaces; a sandbox must allow AF_NETLINK")
}

/// The rules of the kernel's `dev_valid_name`. No interface of another name could ever appear.
fn check_name(name: &str) -> anyhow::Result<()> {
    let is_allowed = |letter: char| !letter.is_whitespace() && !"/:\0".contains(letter);
    ensure!(
        name.len() <= MAX_NAME_BYTES && !["", ".", ".."].contains(&name) && name.chars().all(is_allowed),
        "{name:?} cannot name an interface: that takes 1 to {MAX_NAME_BYTES} bytes without space, slash or colon"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_follow_the_kernels_rules() {
        for good in ["can0", "vcan-body.1", &"c".repeat(MAX_NAME_BYTES)] {
            assert!(check_name(good).is_ok(), "{good}");
        }
        for bad in ["", "..", "can 0", "/dev/can0", "can0:1", "can\0", &"c".repeat(MAX_NAME_BYTES + 1)] {
            assert!(check_name(bad).is_err(), "{bad}");
        }
    }
}
