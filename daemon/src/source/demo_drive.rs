//! Runs the demo car in real time.

use carhost_catalog::Moment;
use carhost_dbc::Frame;

use super::Driver;
use super::demo::DemoCar;
use crate::clock;
use crate::pump::{Pump, Source};
use crate::setup::Setup;

pub(super) struct DemoDrive(DemoCar);

impl DemoDrive {
    pub(super) fn open(setup: &Setup) -> anyhow::Result<Self> {
        DemoCar::new(setup.vehicle.clone()).map(Self)
    }
}

impl Driver for DemoDrive {
    fn drive(mut self: Box<Self>, mut pump: Pump) -> anyhow::Result<()> {
        let mut next_tick = clock::now();
        loop {
            let now = clock::now();
            if now >= next_tick {
                self.0.tick(|bus, frame| pump.receive(bus, frame, now));
                // After a suspend the drive goes on from where it was, without racing to catch up.
                next_tick = (next_tick + DemoCar::TICK).max(now);
            }
            pump.serve(&mut *self);
            pump.wait_for(Some(next_tick.since(now)))?;
        }
    }
}

impl Source for DemoDrive {
    fn now(&self) -> Moment {
        clock::now()
    }

    fn transmit(&mut self, _bus: usize, frame: &Frame) -> Result<(), String> {
        self.0.obey(frame);
        Ok(())
    }

    fn adopt(&mut self, _: &Setup) -> anyhow::Result<()> {
        Ok(())
    }
}
