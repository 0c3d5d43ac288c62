//! The bridge on the Unix socket: an envelope to a line.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use bytes::Bytes;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, BufWriter};
use tokio::net::UnixStream;
use tokio::net::unix::{ReadHalf, WriteHalf};

use super::Bridge;
use super::access::{Caller, Page, Peer};
use super::connection::{self, End, Receiver, Sender};
use super::envelope::MAX_MESSAGE_BYTES;
use super::session::Session;

const HANG_UP_CHECK: Duration = Duration::from_millis(100);

pub(crate) async fn serve(bridge: Arc<Bridge>, mut stream: UnixStream) {
    let Ok(peer) = stream.peer_cred() else { return };
    let caller = Caller { page: Page::None, peer: Peer::Unix { uid: peer.uid() }, in_sub_frame: false };
    let Some(seat) = bridge.admit(caller) else { return };
    let (input, output) = stream.split();
    let mut lines = Lines { input: BufReader::new(input), session: &seat.session };
    connection::serve(&bridge, &seat.session, &mut lines, &mut BufWriter::new(output)).await;
}

struct Lines<'a> {
    input: BufReader<ReadHalf<'a>>,
    session: &'a Session,
}

impl Lines<'_> {
    /// `echo … | socat` closes its sending side and still waits for replies and events.
    async fn outlast_half_close(&self) {
        let session = self.session;
        while session.on_answer.get().is_none()
            && (session.calls_in_flight.load(Relaxed) > 0 || !session.outbox.is_empty() || !session.feed().is_empty())
            // Writing nothing fails once the other side is closed too.
            && rustix::io::write(self.input.get_ref().as_ref(), &[]).is_ok()
        {
            tokio::time::sleep(HANG_UP_CHECK).await;
        }
    }
}

impl Receiver for Lines<'_> {
    async fn receive(&mut self) -> Result<Bytes, End> {
        loop {
            let mut line = Vec::new();
            let mut bounded = (&mut self.input).take(MAX_MESSAGE_BYTES as u64 + "\r\n".len() as u64);
            if bounded.read_until(b'\n', &mut line).await.map_err(|_| End::Closed)? == 0 {
                self.outlast_half_close().await;
                return Err(End::Closed);
            }
            line.pop_if(|last| *last == b'\n');
            line.pop_if(|last| *last == b'\r');
            if line.len() > MAX_MESSAGE_BYTES {
                return Err(End::MessageTooLong);
            }
            if !line.trim_ascii().is_empty() {
                return Ok(line.into());
            }
            tokio::task::yield_now().await;
        }
    }
}

impl Sender for BufWriter<WriteHalf<'_>> {
    async fn send(&mut self, mut message: Vec<u8>) -> Result<(), End> {
        message.push(b'\n');
        self.write_all(&message).await.map_err(|_| End::Closed)
    }

    async fn flush(&mut self) -> Result<(), End> {
        AsyncWriteExt::flush(self).await.map_err(|_| End::Closed)
    }
}
