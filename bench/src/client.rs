//! A WebSocket client that costs as little as it can, since it shares the cores with the server.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Context, ensure};
use futures_util::{SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{Bytes, Message};
use tokio_tungstenite::{WebSocketStream, client_async_with_config};

/// Silence for this long means that what is awaited was lost.
const PATIENCE: Duration = Duration::from_secs(10);
/// tungstenite zeroes it before every read.
const READ_BUFFER_BYTES: usize = 16 << 10;

pub(crate) struct Client(WebSocketStream<TcpStream>);

impl Client {
    pub(crate) async fn connect(address: SocketAddr) -> anyhow::Result<Self> {
        let stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        let config = WebSocketConfig::default().read_buffer_size(READ_BUFFER_BYTES);
        Ok(Self(client_async_with_config(format!("ws://{address}/bridge"), stream, Some(config)).await?.0))
    }

    /// A call to the plugin `car`. Events ahead of its reply are passed over.
    pub(crate) async fn call(&mut self, action: &str, args: Value) -> anyhow::Result<Value> {
        let request = json!({ "v": 1, "id": "1", "plugin": "car", "action": action, "args": args });
        self.0.send(Message::text(request.to_string())).await?;
        loop {
            let mut reply: Value = serde_json::from_slice(&self.receive().await?)?;
            if reply.get("id").is_some() {
                ensure!(reply["kind"] == "ok", "car.{action}: {reply}");
                return Ok(reply["value"].take());
            }
        }
    }

    pub(crate) async fn receive(&mut self) -> anyhow::Result<Bytes> {
        let message = tokio::time::timeout(PATIENCE, self.0.next()).await.context("changes were lost")?;
        Ok(message.context("the server closed the connection")??.into_data())
    }
}

/// All clients share one thread.
pub(crate) fn runtime() -> std::io::Result<tokio::runtime::Runtime> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()
}
