//! The commands' connection to a running daemon.

mod transport;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use serde_json::{Value, json};
use transport::{DaemonUrl, Transport};

use crate::setup::{DEFAULT_PORT, suggestion};

/// As many names as one call takes.
pub(super) const NAMES_PER_CALL: usize = 64;
const SERVICE_SOCKET: &str = "/run/carhost/bridge.sock";
const ANSWER_TIME: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
#[command(next_help_heading = "Daemon (by default the installed service's socket, else port 8099)")]
pub(super) struct DaemonArgs {
    /// The daemon's Unix socket
    #[arg(long, value_name = "PATH", conflicts_with = "url")]
    socket: Option<PathBuf>,
    /// The daemon's address, such as http://127.0.0.1:8099; on another machine add /?token=TOKEN
    #[arg(long)]
    url: Option<DaemonUrl>,
}

impl DaemonArgs {
    /// Connects, and runs `work` with the connection.
    pub(super) fn with_client(
        self,
        work: impl AsyncFnOnce(Client) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let transport = in_time(self.connect()).await?;
            work(Client { transport, unread: VecDeque::new(), calls: 0 }).await
        })
    }

    async fn connect(self) -> anyhow::Result<Transport> {
        match (self.socket, self.url) {
            (Some(path), _) => Transport::unix(&path).await,
            (None, Some(url)) => Transport::websocket(&url).await,
            (None, None) => match Transport::unix(Path::new(SERVICE_SOCKET)).await {
                Ok(transport) => Ok(transport),
                Err(_) => Transport::websocket(&DaemonUrl::local(DEFAULT_PORT)).await.with_context(|| {
                    format!("start carhost, or name it with --socket or --url: it is not at {SERVICE_SOCKET}")
                }),
            },
        }
    }
}

pub(super) struct Client {
    transport: Transport,
    unread: VecDeque<Value>,
    calls: u32,
}

impl Client {
    /// The value of the reply. Events that come before it are kept.
    pub(super) async fn call(&mut self, plugin: &str, action: &str, args: Value) -> anyhow::Result<Value> {
        self.calls += 1;
        let id = self.calls.to_string();
        let request = json!({ "v": 1, "id": id, "plugin": plugin, "action": action, "args": args });
        self.transport.send(request.to_string()).await?;
        loop {
            let place = self
                .unread
                .iter()
                .position(|envelope| envelope["id"] == id && envelope["kind"] != "progress");
            match place.and_then(|place| self.unread.remove(place)) {
                Some(mut reply) if reply["kind"] == "ok" => return Ok(reply["value"].take()),
                Some(reply) => {
                    bail!("{} ({})", plain(&reply["error"]["message"]), plain(&reply["error"]["code"]))
                }
                None => in_time(self.receive()).await?,
            }
        }
    }

    /// The events that have come, after waiting for at least one.
    pub(super) async fn events(&mut self) -> anyhow::Result<VecDeque<Value>> {
        while self.unread.is_empty() {
            self.receive().await?;
        }
        Ok(std::mem::take(&mut self.unread))
    }

    /// This car's entries for `names`. Warns of each name that it lacks, since its null looks like any other.
    pub(super) async fn look_up(&mut self, names: &[String]) -> anyhow::Result<Vec<Option<Value>>> {
        let list = self.call("car", "list", json!({})).await?;
        let entries = list["names"].as_array().map_or(&[][..], Vec::as_slice);
        let look_up = |name: &String| {
            let entry = entries.iter().find(|entry| entry["name"] == *name);
            if entry.is_none() {
                let known = entries.iter().filter_map(|entry| entry["name"].as_str());
                tracing::warn!("this car has no {name:?}{}", suggestion(name, known));
            }
            entry.cloned()
        };
        Ok(names.iter().map(look_up).collect())
    }

    async fn receive(&mut self) -> anyhow::Result<()> {
        match serde_json::from_str(&self.transport.receive().await?).context("the other end is no carhost")? {
            Value::Array(envelopes) => self.unread.extend(envelopes),
            envelope => self.unread.push_back(envelope),
        }
        Ok(())
    }
}

async fn in_time<T>(work: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    tokio::time::timeout(ANSWER_TIME, work).await.ok().context("the daemon does not answer")?
}

/// A value for people: a string without its quotes, and without what could steer a terminal.
pub(super) fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), |text| text.replace(char::is_control, " "))
}

/// A car value with the unit that its entry gives.
pub(super) fn with_unit(value: &Value, entry: Option<&Value>) -> String {
    match entry.map(|entry| &entry["units"]).filter(|unit| !unit.is_null() && !value.is_null()) {
        Some(unit) => format!("{value} {}", plain(unit)),
        None => value.to_string(),
    }
}
