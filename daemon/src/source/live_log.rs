//! Standard input or a pipe as a live bus: each frame counts from when its line arrives.
//!
//! The log reader blocks in `read`, so that is where the pump sleeps and serves. Parsing on a thread of
//! its own would put one more wake-up between a line and its clients.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::path::Path;
use std::rc::Rc;

use anyhow::Context;
use carhost_catalog::Moment;
use carhost_dbc::Frame;
use carhost_log::LogReader;
use rustix::fs::{Mode, OFlags};

use super::log_port::LogPort;
use super::{Driver, LogPlan};
use crate::clock;
use crate::pump::{Losses, Pump, Source};
use crate::setup::Setup;

pub(super) struct LiveLog {
    name: String,
    file: File,
    bus: LiveBus,
}

struct LiveBus {
    port: LogPort,
    held: bool,
    /// When the lines in the reader's buffer arrived.
    arrival: Moment,
}

type Shared = Rc<RefCell<(Pump, LiveBus)>>;

impl LiveLog {
    pub(super) fn open(plan: LogPlan, setup: &Setup) -> anyhow::Result<Self> {
        let (name, file) = if plan.path == Path::new("-") {
            ("standard input".into(), io::stdin().as_fd().try_clone_to_owned())
        } else {
            // Opening a pipe would otherwise wait for its writer.
            let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC | OFlags::NOCTTY;
            (
                plan.path.display().to_string(),
                rustix::fs::open(&plan.path, flags, Mode::empty()).map_err(Into::into),
            )
        };
        let file = file.with_context(|| name.clone())?.into();
        Ok(Self {
            name,
            file,
            bus: LiveBus { held: plan.wait, port: LogPort::open(plan, setup)?, arrival: clock::now() },
        })
    }
}

impl Driver for LiveLog {
    fn drive(self: Box<Self>, pump: Pump) -> anyhow::Result<()> {
        let shared = Rc::new(RefCell::new((pump, self.bus)));
        let mut reader =
            LogReader::live(&self.name, ServingInput { file: self.file, shared: shared.clone() });
        loop {
            let entry =
                reader.next_entry().map(|entry| entry.map(|entry| (entry.channel, entry.frame.clone())));
            let (pump, bus) = &mut *shared.borrow_mut();
            if let Ok(Some((channel, frame))) = &entry
                && let Some(index) = bus.port.bus(&reader, *channel)
            {
                pump.receive(index, frame, bus.arrival);
            }
            bus.port.report(&mut reader);
            match entry {
                Ok(Some(_)) => continue,
                Ok(None) => tracing::info!("{} has ended; the bus is silent", self.name),
                Err(error) => tracing::warn!("{error}; the bus is silent"),
            }
            loop {
                pump.wait_for_input(None)?;
                pump.serve(bus);
            }
        }
    }
}

struct ServingInput {
    file: File,
    shared: Shared,
}

impl Read for ServingInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (pump, bus) = &mut *self.shared.borrow_mut();
        loop {
            let readable = pump.wait_for_input((!bus.held).then(|| self.file.as_fd()))?;
            pump.serve(bus);
            if readable {
                bus.arrival = clock::now();
                match self.file.read(buffer) {
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                    result => return result,
                }
            }
        }
    }
}

impl Source for LiveBus {
    fn now(&self) -> Moment {
        clock::now()
    }

    fn transmit(&mut self, bus: usize, frame: &Frame) -> Result<(), String> {
        self.port.transmit(bus, frame)
    }

    fn adopt(&mut self, setup: &Setup) -> anyhow::Result<()> {
        self.port.adopt(setup)
    }

    fn release(&mut self) {
        self.held = false;
    }

    fn losses(&self) -> Losses {
        self.port.losses()
    }
}
