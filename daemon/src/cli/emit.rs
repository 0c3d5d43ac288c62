//! `carhost emit`.

use carhost_catalog::EVENT_NAMES;
use serde_json::{Value, json};

use super::client::DaemonArgs;

const EXAMPLES: &str = r#"Examples:
  carhost emit backbutton
  carhost emit deeplink '{"url":"/settings"}' --socket /run/carhost/bridge.sock"#;

/// Broadcasts a lifecycle event to every page. Takes an admin user on the Unix socket
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The event's name
    #[arg(value_parser = EVENT_NAMES)]
    event: String,
    /// The event's data [default: null]
    #[arg(value_name = "JSON", value_parser = |text: &str| serde_json::from_str::<Value>(text), allow_negative_numbers = true)]
    data: Option<Value>,
    #[command(flatten)]
    daemon: DaemonArgs,
}

pub(super) fn run(Args { event, data, daemon }: Args) -> anyhow::Result<()> {
    daemon.with_client(async |mut client| {
        client.call("host", "emit", json!({ "event": event, "data": data })).await.map(drop)
    })
}
