//! What the daemon tells systemd. Without a service manager all of it does nothing.

use std::ffi::OsStr;
use std::io;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram};

use sd_notify::NotifyState;

use crate::pump::PumpHandle;

pub(super) fn ready(status: &str) {
    // A line break would start another assignment.
    notify(&[NotifyState::Ready, NotifyState::Status(&status.replace('\n', " "))]);
}

pub(super) fn reloading() {
    match NotifyState::monotonic_usec_now() {
        Ok(now) => notify(&[NotifyState::Reloading, now]),
        Err(_) => notify(&[NotifyState::Reloading]),
    }
}

pub(super) fn stopping() {
    notify(&[NotifyState::Stopping]);
}

/// Each feeding takes a round trip through the frame thread, so it stops when either thread does.
pub(super) async fn feed_watchdog(pump: PumpHandle) {
    let Some(timeout) = sd_notify::watchdog_enabled() else { return };
    while pump.ask(|_, _| ()).await.is_ok() {
        notify(&[NotifyState::Watchdog]);
        tokio::time::sleep(timeout / 2).await;
    }
}

fn notify(states: &[NotifyState]) {
    let Some(socket) = std::env::var_os("NOTIFY_SOCKET").filter(|socket| !socket.is_empty()) else { return };
    if let Err(error) = send(&socket, states) {
        tracing::warn!("cannot notify systemd: {error}");
    }
}

/// The protocol names an abstract socket with a leading `@`, which `sd_notify::notify` takes for a path.
fn send(socket: &OsStr, states: &[NotifyState]) -> io::Result<()> {
    let address = match socket.as_encoded_bytes().strip_prefix(b"@") {
        Some(name) => SocketAddr::from_abstract_name(name),
        None => SocketAddr::from_pathname(socket),
    };
    let lines: String = states.iter().map(|state| format!("{state}\n")).collect();
    UnixDatagram::unbound()?.send_to_addr(lines.as_bytes(), &address?).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_manager_is_reached_by_path_and_by_abstract_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = format!("{}/notify", folder.path().display());
        let by_name = (format!("@{path}"), SocketAddr::from_abstract_name(&path));
        for (variable, address) in [(path.clone(), SocketAddr::from_pathname(&path)), by_name] {
            let manager = UnixDatagram::bind_addr(&address.unwrap()).unwrap();
            send(variable.as_ref(), &[NotifyState::Ready, NotifyState::Status("up")]).unwrap();
            let mut message = [0; 64];
            let len = manager.recv(&mut message).unwrap();
            assert_eq!(&message[..len], b"READY=1\nSTATUS=up\n");
        }
    }
}
