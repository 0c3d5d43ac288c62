//! The flags that several commands share.

use std::path::PathBuf;

use carhost_catalog::Vehicle;

use crate::setup::Flags;

#[derive(clap::Args)]
#[group(required = true, multiple = true)]
#[command(next_help_heading = "Vehicle")]
pub(super) struct VehicleArgs {
    /// A vehicle profile, which maps DBC signals to catalog names
    #[arg(long, value_name = "FILE", conflicts_with = "dbc")]
    profile: Option<PathBuf>,
    /// A DBC, whose signals are then named MESSAGE.SIGNAL; repeatable
    #[arg(long, value_name = "FILE")]
    dbc: Vec<PathBuf>,
    /// The daemon's configuration, which names a profile
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl VehicleArgs {
    pub(super) fn flags(&self) -> Flags {
        Flags {
            config: self.config.clone(),
            profile: self.profile.clone(),
            dbcs: self.dbc.clone(),
            ..Flags::default()
        }
    }

    /// Loads the vehicle and logs its warnings.
    pub(super) fn load_vehicle(&self) -> anyhow::Result<Vehicle> {
        let vehicle = self.flags().load_vehicle()?;
        crate::logging::warn_of(&vehicle.warnings);
        Ok(vehicle)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = None)]
pub(super) struct ChannelArgs {
    /// Sends a channel of the log to a bus; repeatable
    #[arg(long, value_name = "CHANNEL=BUS", value_parser = channel_and_bus)]
    pub(super) channel: Vec<(String, String)>,
}

fn channel_and_bus(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(channel, bus)| !channel.is_empty() && !bus.is_empty());
    pair.map(|(channel, bus)| (channel.into(), bus.into())).ok_or("expected CHANNEL=BUS, such as 1=can0")
}
