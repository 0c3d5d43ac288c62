//! The only place where the frame thread sleeps.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::Duration;

use carhost_catalog::Moment;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::time::{
    Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, timerfd_create, timerfd_settime,
};

use super::Pump;
use super::publisher::News;
use crate::clock;

/// Wakes the thread when a value is due to expire. Unlike a poll's timeout, it counts through suspend.
pub(super) struct Alarm {
    timer: OwnedFd,
    set_for: Option<Moment>,
}

impl Alarm {
    pub(super) fn new() -> io::Result<Self> {
        Ok(Self { timer: timerfd_create(TimerfdClockId::Boottime, TimerfdFlags::CLOEXEC)?, set_for: None })
    }

    /// Setting it also clears a ring, so it is never read.
    fn set(&mut self, moment: Option<Moment>) -> io::Result<()> {
        if moment != self.set_for {
            let it_value = timespec(moment.map_or(Duration::ZERO, |moment| moment.since(Moment::ZERO)));
            let once = Itimerspec { it_interval: timespec(Duration::ZERO), it_value };
            timerfd_settime(&self.timer, TimerfdTimerFlags::ABSTIME, &once)?;
            self.set_for = moment;
        }
        Ok(())
    }
}

fn timespec(duration: Duration) -> Timespec {
    Timespec { tv_sec: duration.as_secs().min(i32::MAX as u64) as _, tv_nsec: duration.subsec_nanos() as _ }
}

impl Pump {
    /// For a live source: sleeps until `input` is readable, a value is due to expire or a request comes.
    /// True in the first case.
    pub(crate) fn wait_for_input(&mut self, input: Option<BorrowedFd<'_>>) -> io::Result<bool> {
        self.alarm.set(self.car.next_deadline())?;
        let hold = self.announce();
        if self.gathers(hold) {
            self.sleep(None, Some(hold))?;
            return self.sleep(input, Some(Duration::ZERO));
        }
        self.sleep(input, (self.out.news != News::None).then_some(hold))
    }

    /// For a source with a clock of its own: sleeps for about `time`, or until a request comes.
    pub(crate) fn wait_for(&mut self, time: Option<Duration>) -> io::Result<()> {
        let hold = self.announce();
        let time = match time {
            Some(Duration::ZERO) => time,
            Some(time) if self.gathers(hold) && self.out.news == News::None => Some(time.max(hold)),
            _ if self.out.news != News::None => Some(time.map_or(hold, |time| time.min(hold))),
            _ => time,
        };
        self.sleep(None, time).map(drop)
    }

    /// Wakes the bridge if that is due, and says how long the next wake-up must wait.
    fn announce(&mut self) -> Duration {
        let now = clock::now();
        if self.out.news == News::Urgent || (self.out.news == News::Routine && self.pacer.hold(now).is_zero())
        {
            self.out.notices.announce();
            self.out.news = News::None;
            self.pacer.note_wake_up(now);
        }
        self.pacer.hold(now)
    }

    /// While nobody would be told of a frame anyway, it may as well wait in the kernel with the next ones.
    fn gathers(&self, hold: Duration) -> bool {
        !hold.is_zero() && !self.out.hub.has_any_idle_watcher()
    }

    fn sleep(&mut self, input: Option<BorrowedFd<'_>>, time: Option<Duration>) -> io::Result<bool> {
        let doorbell = self.inbox.doorbell.as_fd();
        let mut watched = [doorbell, self.alarm.timer.as_fd(), input.unwrap_or(doorbell)]
            .map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN));
        match poll(&mut watched[..2 + usize::from(input.is_some())], time.map(timespec).as_ref()) {
            Ok(_) | Err(rustix::io::Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let [asked, _, readable] = watched.map(|fd| !fd.revents().is_empty());
        self.has_requests |= asked;
        self.out.at = clock::wall_millis();
        Ok(readable)
    }
}
