//! `carhost check`.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;

use super::vehicle_args::VehicleArgs;
use crate::setup::{Flags, Setup};

const EXAMPLES: &str = "Examples:
  carhost check --dbc car.dbc
  carhost check --profile vehicle.toml --apps apps
  carhost check --config /etc/carhost/carhost.toml --strict";

/// Loads everything as `run` would, and reports what is wrong or odd
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Fails on warnings too
    #[arg(long)]
    strict: bool,
    /// Prints the report as JSON
    #[arg(long)]
    json: bool,
    /// A folder of mini-apps to check too
    #[arg(long, value_name = "DIR")]
    apps: Option<PathBuf>,
    #[command(flatten)]
    vehicle: VehicleArgs,
}

#[derive(Serialize)]
struct Report<'a> {
    buses: usize,
    messages: usize,
    signals: usize,
    names: usize,
    actions: usize,
    apps: Vec<&'a str>,
    warnings: Vec<String>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let setup = Setup::load(&Flags { apps: args.apps, ..args.vehicle.flags() })?;
    let report = Report::of(&setup);
    report.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    let text = if args.json { serde_json::to_string(&report)? } else { report.summary() };
    writeln!(io::stdout(), "{text}")?;
    if args.strict && !report.warnings.is_empty() {
        anyhow::bail!("--strict: {}", counted(report.warnings.len(), "warning", "warnings"));
    }
    Ok(())
}

impl<'a> Report<'a> {
    fn of(setup: &'a Setup) -> Self {
        let messages = || setup.vehicle.buses.iter().flat_map(|bus| &bus.messages);
        Self {
            buses: setup.vehicle.buses.len(),
            messages: messages().count(),
            signals: messages().map(|message| message.signals.len()).sum(),
            names: setup.vehicle.names.len(),
            actions: setup.vehicle.actions.len(),
            apps: setup.apps.keys().map(String::as_str).collect(),
            warnings: setup.warnings().map(ToString::to_string).collect(),
        }
    }

    fn summary(&self) -> String {
        let counts = [
            counted(self.buses, "bus", "buses"),
            counted(self.messages, "message", "messages"),
            counted(self.signals, "signal", "signals"),
            counted(self.names, "name", "names"),
            counted(self.actions, "action", "actions"),
            counted(self.apps.len(), "app", "apps"),
        ];
        format!("loaded {}; {}", counts.join(", "), counted(self.warnings.len(), "warning", "warnings"))
    }
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
