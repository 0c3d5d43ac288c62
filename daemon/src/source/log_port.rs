//! What a replayed file and a live log share: their channels' buses, and where commands go.

use std::fs::File;
use std::io::Write;

use anyhow::Context;
use carhost_dbc::Frame;
use carhost_log::{Channel, ChannelMap, LogReader, write_candump};

use super::LogPlan;
use crate::clock;
use crate::pump::Losses;
use crate::setup::Setup;

pub(super) struct LogPort {
    pub(super) plan: LogPlan,
    /// Off for the second pass over a file, which would only say the same again.
    pub(super) warns: bool,
    buses: Vec<String>,
    channels: ChannelMap,
    skipped_lines: u64,
    transmit_log: Option<File>,
}

impl LogPort {
    pub(super) fn open(plan: LogPlan, setup: &Setup) -> anyhow::Result<Self> {
        let buses = bus_names(setup);
        let channels = channel_map(&plan, setup, &buses)?;
        let transmit_log = plan.transmit_log.as_ref().map(|path| {
            let file = File::options().append(true).create(true).open(path);
            file.with_context(|| format!("--transmit-log {}", path.display()))
        });
        Ok(Self {
            transmit_log: transmit_log.transpose()?,
            plan,
            warns: true,
            buses,
            channels,
            skipped_lines: 0,
        })
    }

    pub(super) fn bus(&mut self, reader: &LogReader, channel: Channel) -> Option<usize> {
        self.channels.bus(reader, channel)
    }

    /// Logs what the reader and the channel map have found since the last call.
    pub(super) fn report(&mut self, reader: &mut LogReader) {
        self.skipped_lines = self.skipped_lines.max(reader.skipped_lines());
        for warning in
            reader.take_warnings().into_iter().filter(|_| self.warns).chain(self.channels.take_warnings())
        {
            tracing::warn!("{warning}");
        }
    }

    pub(super) fn losses(&self) -> Losses {
        Losses { skipped_lines: self.skipped_lines, unmatched_frames: self.channels.unmatched_frames() }
    }

    pub(super) fn transmit(&mut self, bus: usize, frame: &Frame) -> Result<(), String> {
        let file = self.transmit_log.as_mut().ok_or("a log takes no frames without --transmit-log")?;
        let mut line = Vec::new();
        write_candump(&mut line, clock::since_1970().into(), &self.buses[bus], frame);
        file.write_all(&line).map_err(|error| format!("--transmit-log: {error}"))
    }

    pub(super) fn adopt(&mut self, setup: &Setup) -> anyhow::Result<()> {
        let buses = bus_names(setup);
        if buses != self.buses {
            self.channels = channel_map(&self.plan, setup, &buses)?;
            self.buses = buses;
        }
        Ok(())
    }
}

fn bus_names(setup: &Setup) -> Vec<String> {
    setup.vehicle.buses.iter().map(|bus| bus.name.clone()).collect()
}

fn channel_map(plan: &LogPlan, setup: &Setup, buses: &[String]) -> anyhow::Result<ChannelMap> {
    Ok(if !setup.vehicle.has_profile && plan.channels.is_empty() {
        ChannelMap::all_to(0)
    } else {
        ChannelMap::for_file(&plan.path, buses, &plan.channels)?
    })
}
