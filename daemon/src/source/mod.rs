//! Where frames come from. Each source runs on the frame thread and drives the pump.

pub(crate) mod demo;
mod demo_drive;
mod live_buses;
mod live_log;
mod log_port;
mod replay;
pub(crate) mod socketcan;

use std::path::{Path, PathBuf};

use carhost_catalog::Moment;
pub(crate) use live_buses::InterfaceChoice;

use crate::pump::Pump;
use crate::setup::Setup;

/// Which source the command line chose.
pub(crate) enum SourcePlan {
    Demo,
    Can(Vec<InterfaceChoice>),
    Log(LogPlan),
}

pub(crate) struct LogPlan {
    /// `-` is standard input.
    pub(crate) path: PathBuf,
    /// Infinity is `max`.
    pub(crate) speed: f64,
    pub(crate) repeat: bool,
    pub(crate) wait: bool,
    pub(crate) channels: Vec<(String, String)>,
    pub(crate) transmit_log: Option<PathBuf>,
}

/// An opened source, ready to take over its thread.
pub(crate) trait Driver {
    /// The time on its clock at which it starts.
    fn start(&self) -> Moment {
        crate::clock::now()
    }

    /// Returns only on a failure that the daemon cannot outlive.
    fn drive(self: Box<Self>, pump: Pump) -> anyhow::Result<()>;
}

impl SourcePlan {
    /// Finds every fault that should stop start-up.
    pub(crate) fn open(self, setup: &Setup) -> anyhow::Result<Box<dyn Driver>> {
        Ok(match self {
            Self::Demo => Box::new(demo_drive::DemoDrive::open(setup)?),
            Self::Can(choices) => Box::new(live_buses::LiveBuses::open(choices, setup)?),
            Self::Log(plan) if is_live(&plan.path) => Box::new(live_log::LiveLog::open(plan, setup)?),
            Self::Log(plan) => Box::new(replay::Replay::open(plan, setup)?),
        })
    }
}

/// Standard input, a pipe or a serial port: what cannot be read twice is a live bus.
pub(crate) fn is_live(log: &Path) -> bool {
    log == Path::new("-") || log.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}
