//! `carhost read`.

use std::io::{self, Write};

use indexmap::IndexMap;
use serde::Serialize;
use serde_json::{Value, json};

use super::client::{DaemonArgs, NAMES_PER_CALL, with_unit};

const EXAMPLES: &str = "Examples:
  carhost read speed_kmh door_lf
  carhost read speed_kmh --json --url http://127.0.0.1:8099";

/// Prints the current values of a running daemon
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Catalog names, or MESSAGE.SIGNAL under --dbc
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
    /// Prints the value of car.read
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    daemon: DaemonArgs,
}

#[derive(Default, Serialize)]
struct Reading<'a> {
    values: IndexMap<&'a String, Value>,
    at: Value,
}

pub(super) fn run(Args { names, json, daemon }: Args) -> anyhow::Result<()> {
    daemon.with_client(async |mut client| {
        let entries = client.look_up(&names).await?;
        let mut reading = Reading::default();
        for some in names.chunks(NAMES_PER_CALL) {
            let mut reply = client.call("car", "read", json!({ "names": some })).await?;
            reading.values.extend(some.iter().map(|name| (name, reply["values"][name].clone())));
            reading.at = reply["at"].take();
        }
        let mut out = io::stdout().lock();
        if json {
            return Ok(writeln!(out, "{}", serde_json::to_string(&reading)?)?);
        }
        let width = names.iter().map(String::len).max().unwrap_or(0);
        for (name, entry) in names.iter().zip(&entries) {
            writeln!(out, "{name:width$}  {}", with_unit(&reading.values[name], entry.as_ref()))?;
        }
        Ok(())
    })
}
