//! The HTTP side: who is let in, the host's pages, the apps' files, and the door to the WebSocket.

pub(crate) mod app_files;
mod gate;
pub(crate) mod inject;
mod metrics;
mod peer_user;
mod policy;
mod response;
mod routes;
mod token;
mod upgrade;

use std::collections::VecDeque;
use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::TcpStream;
use tokio::task::AbortHandle;

use crate::bridge::Bridge;
use crate::plugins::Today;

/// Not counting WebSockets. One more closes the oldest, so that silent clients cannot lock anyone out.
pub(crate) const MAX_CONNECTIONS: usize = 512;
/// For a request's headers, and for an idle connection's next request.
const HEADER_TIME: Duration = Duration::from_secs(10);
const MAX_HEADER_BYTES: usize = 64 << 10;

type Request = hyper::Request<hyper::body::Incoming>;

/// What the routes of all connections share.
struct Context {
    bridge: Arc<Bridge>,
    today: Arc<Today>,
}

/// The two ends of a TCP connection.
#[derive(Clone, Copy)]
struct Ends {
    local: SocketAddr,
    peer: SocketAddr,
}

pub(crate) struct Server {
    context: Arc<Context>,
    oldest_first: VecDeque<AbortHandle>,
}

impl Server {
    pub(crate) fn new(bridge: Arc<Bridge>, today: Arc<Today>) -> Self {
        Self { context: Arc::new(Context { bridge, today }), oldest_first: VecDeque::new() }
    }

    /// Serves a connection in a task of its own.
    pub(crate) fn take(&mut self, stream: TcpStream) {
        self.oldest_first.retain(|connection| !connection.is_finished());
        if self.oldest_first.len() >= MAX_CONNECTIONS {
            self.oldest_first.pop_front().inspect(|oldest| oldest.abort());
        }
        self.oldest_first.push_back(tokio::spawn(serve(self.context.clone(), stream)).abort_handle());
    }
}

async fn serve(context: Arc<Context>, stream: TcpStream) {
    let (Ok(local), Ok(peer), Ok(())) = (stream.local_addr(), stream.peer_addr(), stream.set_nodelay(true))
    else {
        return;
    };
    let ends = Ends { local: canonical(local), peer: canonical(peer) };
    let respond = service_fn(|request| {
        let context = context.clone();
        async move { Ok::<_, Infallible>(routes::respond(&context, ends, request).await) }
    });
    let mut settings = http1::Builder::new();
    settings.timer(TokioTimer::new()).header_read_timeout(HEADER_TIME).half_close(true);
    settings.max_header_size(MAX_HEADER_BYTES).max_buf_size(2 * MAX_HEADER_BYTES);
    if let Err(error) = settings.serve_connection(TokioIo::new(stream), respond).with_upgrades().await {
        tracing::debug!("HTTP connection from {peer}: {error}");
    }
}

/// An IPv6 socket shows an IPv4 client as `::ffff:a.b.c.d`.
fn canonical(address: SocketAddr) -> SocketAddr {
    SocketAddr::new(address.ip().to_canonical(), address.port())
}
