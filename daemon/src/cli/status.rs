//! `carhost status`.

use std::fmt::Write as _;
use std::io::{self, Write};

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::client::{DaemonArgs, plain};

const EXAMPLES: &str = "Examples:
  carhost status
  carhost status --json --socket /run/carhost/bridge.sock";
/// Under `--dbc` there may be thousands.
const NAMES_SHOWN_PER_REASON: usize = 40;
const BUS_COLUMNS: [(&str, &str); 9] = [
    ("BUS", "name"),
    ("STATE", "state"),
    ("LINK", "link"),
    ("FRAMES", "frames"),
    ("UNKNOWN IDS", "unknownIds"),
    ("DROPPED", "dropped"),
    ("ERROR FRAMES", "errorFrames"),
    ("BAD CHECKSUMS", "checksumFailures"),
    ("COUNTER REPEATS", "counterRepeats"),
];
const CLIENT_COLUMNS: [(&str, &str); 5] = [
    ("CLIENT", "appId"),
    ("VIA", "transport"),
    ("UID", "uid"),
    ("SUBSCRIPTIONS", "subscriptions"),
    ("FELL BEHIND", "timesBehind"),
];

/// Shows a running daemon's buses, null values, clients and plugins
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Prints it all as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    daemon: DaemonArgs,
}

pub(super) fn run(Args { json, daemon }: Args) -> anyhow::Result<()> {
    daemon.with_client(async |mut client| {
        let status = client.call("host", "status", json!({})).await?;
        let text = if json { format!("{status}\n") } else { describe(&status)? };
        Ok(io::stdout().write_all(text.as_bytes())?)
    })
}

fn describe(status: &Value) -> Result<String, std::fmt::Error> {
    let mut out = format!("carhost {}: {}\n\n", plain(&status["version"]), plain(&status["connection"]));
    out += &table(&BUS_COLUMNS, &status["buses"]);
    for (key, what) in
        [("skippedLines", "log lines were no frames"), ("unmatchedFrames", "frames matched no bus")]
    {
        if status[key] != 0 {
            writeln!(out, "{} {what}", status[key])?;
        }
    }
    let nulls = items(&status["nulls"]);
    writeln!(out, "\n{} of {} names are null", nulls.len(), status["names"])?;
    let mut by_reason = IndexMap::<_, Vec<_>>::new();
    nulls.iter().for_each(|null| {
        by_reason.entry(plain(&null["explanation"])).or_default().push(plain(&null["name"]))
    });
    for (reason, mut names) in by_reason {
        if names.len() > NAMES_SHOWN_PER_REASON {
            let more = names.drain(NAMES_SHOWN_PER_REASON..).count();
            names.push(format!("and {more} more, which --json lists"));
        }
        writeln!(out, "  {reason}: {}", names.join(", "))?;
    }
    write!(out, "\n{}", table(&CLIENT_COLUMNS, &status["clients"]))?;
    writeln!(out, "times that a client fell behind since the start: {}", status["timesBehind"])?;
    for plugin in items(&status["plugins"]) {
        let actions: Vec<_> = items(&plugin["actions"]).iter().map(plain).collect();
        writeln!(out, "plugin {}: {}", plain(&plugin["name"]), actions.join(", "))?;
    }
    Ok(out)
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn table<const N: usize>(columns: &[(&str, &str); N], rows: &Value) -> String {
    let cell = |value: &Value| if value.is_null() || value == "" { "-".into() } else { plain(value) };
    let mut lines = vec![columns.map(|(title, _)| title.to_owned())];
    lines.extend(items(rows).iter().map(|row| columns.map(|(_, key)| cell(&row[key]))));
    let widths: [usize; N] =
        std::array::from_fn(|column| lines.iter().map(|line| line[column].len()).max().unwrap_or(0));
    let pad = |line: &[String; N]| {
        line.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>()
    };
    lines.iter().map(|line| format!("{}\n", pad(line).trim_end())).collect()
}
