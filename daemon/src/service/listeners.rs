//! The sockets that clients connect to: passed in by systemd, or bound here.

use std::convert::Infallible;
use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use anyhow::{Context as _, anyhow, bail};
use listenfd::ListenFd;
use tokio::net::{TcpListener, TcpStream, UnixListener, UnixStream};

use crate::bridge::{self, Bridge};
use crate::http;
use crate::setup::BridgeConfig;
use crate::throttle::Throttle;

/// A free port may be taken on the other loopback address.
const FREE_PORT_ATTEMPTS: usize = 16;
/// After running out of open files, say.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub(super) struct Listeners {
    pub(super) address: SocketAddr,
    tcp: Vec<TcpListener>,
    unix: Vec<UnixListener>,
    _socket_file: Option<SocketFile>,
}

enum Client {
    Tcp(TcpStream),
    Unix(UnixStream),
}

impl Listeners {
    /// Sockets that were passed in replace the configured ones of their kind.
    pub(super) fn open(config: &BridgeConfig, passed: ListenFd) -> anyhow::Result<Self> {
        let (mut tcp, mut unix) = take_passed(passed).context("socket activation")?;
        if tcp.is_empty() {
            tcp = bind_with_twin(config.listen.0)?;
        } else if let [only] = &tcp[..] {
            tcp.extend(bind_twin(only.local_addr()?)?);
        }
        let mut _socket_file = None;
        if let Some(path) = config.socket.as_ref().filter(|_| unix.is_empty()) {
            unix.push(bind_unix(path).with_context(|| format!("cannot listen on {}", path.display()))?);
            _socket_file = Some(SocketFile(path.clone()));
        }
        Ok(Self { address: tcp[0].local_addr()?, tcp, unix, _socket_file })
    }

    pub(super) async fn accept(&self, bridge: &Arc<Bridge>, mut http: http::Server) -> Infallible {
        let mut warning = Throttle::default();
        loop {
            match std::future::poll_fn(|context| self.poll_accept(context)).await {
                Ok(Client::Tcp(stream)) => http.take(stream),
                Ok(Client::Unix(stream)) => drop(tokio::spawn(bridge::unix::serve(bridge.clone(), stream))),
                Err(error) => {
                    if let Some(held_back) = warning.allow() {
                        tracing::warn!("cannot accept a client: {error}{held_back}");
                    }
                    tokio::time::sleep(ACCEPT_PAUSE).await;
                }
            }
            tokio::task::yield_now().await;
        }
    }

    fn poll_accept(&self, context: &mut Context<'_>) -> Poll<io::Result<Client>> {
        let mut unix =
            self.unix.iter().map(|listener| listener.poll_accept(context).map_ok(|new| Client::Unix(new.0)));
        if let Some(ready) = unix.find(Poll::is_ready) {
            return ready;
        }
        let mut tcp =
            self.tcp.iter().map(|listener| listener.poll_accept(context).map_ok(|new| Client::Tcp(new.0)));
        tcp.find(Poll::is_ready).unwrap_or(Poll::Pending)
    }
}

fn take_passed(mut passed: ListenFd) -> io::Result<(Vec<TcpListener>, Vec<UnixListener>)> {
    let (mut tcp, mut unix) = (Vec::new(), Vec::new());
    for index in 0..passed.len() {
        if let Ok(Some(listener)) = passed.take_tcp_listener(index) {
            listener.set_nonblocking(true)?;
            tcp.push(TcpListener::from_std(listener)?);
        } else if let Some(listener) = passed.take_unix_listener(index)? {
            listener.set_nonblocking(true)?;
            unix.push(UnixListener::from_std(listener)?);
        }
    }
    Ok((tcp, unix))
}

fn bind_with_twin(address: SocketAddr) -> anyhow::Result<Vec<TcpListener>> {
    let mut attempts = 1..if address.port() == 0 { FREE_PORT_ATTEMPTS } else { 1 };
    loop {
        let first = bind(address).map_err(|error| explain(address, error))?;
        match bind_twin(first.local_addr()?) {
            Ok(twin) => return Ok([first].into_iter().chain(twin).collect()),
            Err(error) if attempts.next().is_none() => return Err(error),
            Err(_) => {}
        }
    }
}

/// `*.localhost` resolves to both loopback addresses. Whoever held the port on the other could pose as any app.
fn bind_twin(first: SocketAddr) -> anyhow::Result<Option<TcpListener>> {
    let twin = match first.ip() {
        IpAddr::V4(Ipv4Addr::LOCALHOST | Ipv4Addr::UNSPECIFIED) => (Ipv6Addr::LOCALHOST, first.port()).into(),
        IpAddr::V6(Ipv6Addr::LOCALHOST) => (Ipv4Addr::LOCALHOST, first.port()).into(),
        _ => return Ok(None),
    };
    match bind(twin) {
        Err(error) if error.kind() == ErrorKind::AddrInUse => Err(explain(twin, error)),
        // Any other failure means that this machine lacks the address.
        bound => Ok(bound.ok()),
    }
}

fn bind(address: SocketAddr) -> io::Result<TcpListener> {
    use tokio::net::TcpSocket;
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    socket.listen(bridge::MAX_WEBSOCKETS as u32)
}

fn explain(address: SocketAddr, error: io::Error) -> anyhow::Error {
    let advice = match error.kind() {
        ErrorKind::AddrInUse => "the port is in use; stop the program that holds it, or pick another".into(),
        ErrorKind::AddrNotAvailable => "this machine has no such address; pick another".into(),
        _ => format!("{error}; pick another"),
    };
    anyhow!(
        "cannot listen on {address}: {advice} with --listen, such as --listen 127.0.0.1:0 for any free port"
    )
}

fn bind_unix(path: &Path) -> anyhow::Result<UnixListener> {
    if let Ok(existing) = path.symlink_metadata() {
        match std::os::unix::net::UnixStream::connect(path) {
            _ if !existing.file_type().is_socket() => bail!("a file that is no socket is in the way"),
            Ok(_) => bail!("another daemon listens there; stop it, or pick another path with --socket"),
            // Left by a daemon that was killed.
            Err(error) if error.kind() == ErrorKind::ConnectionRefused => fs::remove_file(path)?,
            Err(error) => return Err(error.into()),
        }
    }
    let listener = UnixListener::bind(path)?;
    // Anyone may read, as on the port. What more a user may do is decided for each call.
    fs::set_permissions(path, Permissions::from_mode(0o666))?;
    Ok(listener)
}

/// Removed at the end.
struct SocketFile(PathBuf);

impl Drop for SocketFile {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
