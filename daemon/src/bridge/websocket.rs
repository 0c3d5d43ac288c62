//! The bridge on a WebSocket: an envelope to a text message.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use futures_util::stream::{SplitSink, SplitStream};
use futures_util::{SinkExt, StreamExt};
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::protocol::frame::Frame;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{CloseCode, Data, OpCode};
use tokio_tungstenite::tungstenite::protocol::{CloseFrame, Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{Error, Message};

use super::connection::{self, End, Receiver, Sender};
use super::envelope::MAX_MESSAGE_BYTES;
use super::{Bridge, Seat};

/// tungstenite zeroes this much before every attempt to read.
const READ_BUFFER_BYTES: usize = 2048;
/// Longer messages go in fragments, since tungstenite's write buffer never shrinks again.
const FRAGMENT_BYTES: usize = 64 << 10;
/// What the kernel queues for a client is stale by the time it is read, so it may hold only this much.
const SEND_BUFFER_BYTES: usize = 256 << 10;
const CLOSING_TIME: Duration = Duration::from_secs(5);

type Socket = WebSocketStream<TcpStream>;

/// Serves a connection whose handshake is done. `early` is what the client sent right behind it.
pub(crate) async fn serve(bridge: Arc<Bridge>, seat: Seat, stream: TcpStream, early: Vec<u8>) {
    let _ = rustix::net::sockopt::set_socket_send_buffer_size(&stream, SEND_BUFFER_BYTES);
    let config = WebSocketConfig::default()
        .read_buffer_size(READ_BUFFER_BYTES)
        .write_buffer_size(FRAGMENT_BYTES)
        .max_message_size(Some(MAX_MESSAGE_BYTES))
        .max_frame_size(Some(MAX_MESSAGE_BYTES));
    let (mut sender, mut receiver) =
        Socket::from_partially_read(stream, early, Role::Server, Some(config)).await.split();
    let end = connection::serve(&bridge, &seat.session, &mut receiver, &mut sender).await;
    seat.session.close();
    if let Ok(socket) = sender.reunite(receiver) {
        let _ = tokio::time::timeout(CLOSING_TIME, close(socket, end)).await;
    }
}

async fn close(mut socket: Socket, end: End) -> Result<(), Error> {
    if end == End::Closed {
        // Sends the answer to the client's close frame.
        return socket.flush().await;
    }
    socket.close(Some(CloseFrame { code: CloseCode::Size, reason: "over 16 MiB".into() })).await?;
    // Closing with unread input would reset the connection, and the client might never see the code.
    socket.get_mut().shutdown().await?;
    tokio::io::copy(socket.get_mut(), &mut tokio::io::sink()).await?;
    Ok(())
}

impl Receiver for SplitStream<Socket> {
    async fn receive(&mut self) -> Result<Bytes, End> {
        loop {
            match self.next().await {
                Some(Ok(Message::Text(text))) => return Ok(text.into()),
                // The protocol has no binary messages: this one counts as ill-formed.
                Some(Ok(Message::Binary(_))) => return Ok(Bytes::new()),
                Some(Ok(Message::Close(_))) | None => return Err(End::Closed),
                Some(Ok(_)) => tokio::task::yield_now().await,
                Some(Err(Error::Capacity(_))) => return Err(End::MessageTooLong),
                Some(Err(_)) => return Err(End::Closed),
            }
        }
    }
}

impl Sender for SplitSink<Socket, Message> {
    async fn send(&mut self, message: Vec<u8>) -> Result<(), End> {
        let (mut rest, mut kind) = (Bytes::from(message), Data::Text);
        while rest.len() > FRAGMENT_BYTES {
            let fragment = Frame::message(rest.split_to(FRAGMENT_BYTES), OpCode::Data(kind), false);
            self.feed(Message::Frame(fragment)).await.map_err(|_| End::Closed)?;
            kind = Data::Continue;
        }
        self.feed(Message::Frame(Frame::message(rest, OpCode::Data(kind), true)))
            .await
            .map_err(|_| End::Closed)
    }

    async fn flush(&mut self) -> Result<(), End> {
        SinkExt::flush(self).await.map_err(|_| End::Closed)
    }
}
