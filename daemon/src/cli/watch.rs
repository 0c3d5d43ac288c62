//! `carhost watch`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::os::fd::AsFd;

use serde_json::json;
use tokio::io::Interest;
use tokio::net::unix::pipe;
use tokio::signal::unix::{SignalKind, signal};

use super::client::{Client, DaemonArgs, NAMES_PER_CALL, plain, with_unit};

const EXAMPLES: &str = "Examples:
  carhost watch speed_kmh door_lf
  carhost watch speed_kmh --json --min-interval 1000";

/// Prints the current values of a running daemon, and then each change
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Catalog names, or MESSAGE.SIGNAL under --dbc
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
    /// Prints {"name","value","at"} lines
    #[arg(long)]
    json: bool,
    /// At most one change of a name in this time
    #[arg(long, value_name = "MS", default_value_t = 0)]
    min_interval: u32,
    #[command(flatten)]
    daemon: DaemonArgs,
}

pub(super) fn run(Args { names, json, min_interval, daemon }: Args) -> anyhow::Result<()> {
    daemon.with_client(async |client| {
        let (mut terminate, mut interrupt) =
            (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
        tokio::select! {
            ended = print_changes(client, &names, json, min_interval) => ended,
            () = reader_gone() => Ok(()),
            _ = terminate.recv() => Ok(()),
            _ = interrupt.recv() => Ok(()),
        }
    })
}

async fn print_changes(
    mut client: Client,
    names: &[String],
    json: bool,
    min_interval: u32,
) -> anyhow::Result<()> {
    let entries: HashMap<_, _> = names.iter().cloned().zip(client.look_up(names).await?).collect();
    for some in names.chunks(NAMES_PER_CALL) {
        client.call("car", "subscribe", json!({ "names": some, "minIntervalMs": min_interval })).await?;
    }
    let width = names.iter().map(String::len).max().unwrap_or(0);
    let mut out = io::BufWriter::new(io::stdout());
    loop {
        for event in client.events().await?.iter().filter(|event| event["event"] == "car.signal") {
            let [name, value, at] = ["name", "value", "at"].map(|key| &event["data"]["data"][key]);
            if json {
                writeln!(out, r#"{{"name":{name},"value":{value},"at":{at}}}"#)?;
            } else {
                let name = plain(name);
                let entry = entries.get(&name).and_then(Option::as_ref);
                writeln!(out, "{}  {name:width$}  {}", plain(at), with_unit(value, entry))?;
            }
        }
        out.flush()?;
    }
}

/// Ends `watch door_lf | head -1` without waiting for the door to move again.
async fn reader_gone() {
    match io::stdout().as_fd().try_clone_to_owned().and_then(pipe::Sender::from_owned_fd_unchecked) {
        Ok(pipe) => drop(pipe.ready(Interest::ERROR).await),
        // A file cannot be polled, and never goes away.
        Err(_) => std::future::pending().await,
    }
}
