//! The client's end of the two transports.

use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, anyhow};
use futures_util::{SinkExt, StreamExt};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Lines};
use tokio::net::{TcpStream, UnixStream};
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{Error, Message};
use tokio_tungstenite::{WebSocketStream, client_async_with_config};

use crate::setup::{DEFAULT_PORT, split_authority};

const GONE: &str = "the daemon has closed the connection";

/// The address that the daemon prints, or its WebSocket's.
#[derive(Clone)]
pub(super) struct DaemonUrl {
    authority: String,
    query: String,
}

impl DaemonUrl {
    pub(super) fn local(port: u16) -> Self {
        Self { authority: format!("127.0.0.1:{port}"), query: String::new() }
    }
}

impl FromStr for DaemonUrl {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (address, query) = text.split_once('?').unwrap_or((text, ""));
        let address =
            ["http://", "ws://"].iter().find_map(|scheme| address.strip_prefix(scheme)).unwrap_or(address);
        let authority = address.split('/').next().and_then(split_authority);
        let (host, port) = authority.ok_or("expected an address such as http://127.0.0.1:8099")?;
        Ok(Self { authority: format!("{host}:{}", port.unwrap_or(DEFAULT_PORT)), query: query.into() })
    }
}

pub(super) enum Transport {
    Unix(Lines<BufReader<UnixStream>>),
    WebSocket(Box<WebSocketStream<TcpStream>>),
}

impl Transport {
    pub(super) async fn unix(path: &Path) -> anyhow::Result<Self> {
        let stream =
            UnixStream::connect(path).await.with_context(|| format!("no daemon at {}", path.display()))?;
        Ok(Self::Unix(BufReader::new(stream).lines()))
    }

    pub(super) async fn websocket(DaemonUrl { authority, query }: &DaemonUrl) -> anyhow::Result<Self> {
        let stream =
            TcpStream::connect(authority).await.with_context(|| format!("no daemon at {authority}"))?;
        let config = WebSocketConfig::default().max_message_size(None);
        match client_async_with_config(format!("ws://{authority}/bridge?{query}"), stream, Some(config)).await
        {
            Ok((socket, _)) => Ok(Self::WebSocket(Box::new(socket))),
            Err(Error::Http(refusal)) => {
                let why = String::from_utf8_lossy(refusal.body().as_deref().unwrap_or_default());
                Err(anyhow!(
                    "{authority} answered {}: {:?}",
                    refusal.status(),
                    why.lines().next().unwrap_or("")
                ))
            }
            Err(error) => Err(anyhow!("no daemon at {authority}: {error}")),
        }
    }

    /// The cause is left out of the error: a broken pipe there would be taken for `| head`.
    pub(super) async fn send(&mut self, text: String) -> anyhow::Result<()> {
        match self {
            Self::Unix(lines) => lines.get_mut().write_all((text + "\n").as_bytes()).await.ok().context(GONE),
            Self::WebSocket(socket) => socket.send(Message::text(text)).await.ok().context(GONE),
        }
    }

    pub(super) async fn receive(&mut self) -> anyhow::Result<String> {
        match self {
            Self::Unix(lines) => lines.next_line().await.ok().flatten().context(GONE),
            Self::WebSocket(socket) => loop {
                if let Message::Text(text) = socket.next().await.and_then(Result::ok).context(GONE)? {
                    return Ok(text.as_str().into());
                }
            },
        }
    }
}
