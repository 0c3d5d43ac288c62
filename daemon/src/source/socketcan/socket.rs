//! One raw CAN socket, with every option that we rely on.

use std::io::{self, IoSliceMut};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::time::Duration;

use anyhow::bail;
use carhost_dbc::Frame;
use nix::sys::socket::{ControlMessageOwned, MsgFlags, recvmsg, setsockopt, sockopt};
use rustix::io::Errno;
use socketcan::{CanFdSocket, Socket, SocketOptions};

use super::wire;

/// About a quarter of a second of a full bus. The kernel grants at most `net.core.rmem_max`.
const RECEIVE_QUEUE_BYTES: usize = 1 << 20;

/// Never blocks. Unbound from its interface by unplugging, it stays useless for good.
pub(crate) struct CanSocket {
    socket: CanFdSocket,
    /// The kernel's running count, as last seen.
    dropped: u32,
}

pub(super) struct Received {
    pub(super) frame: Option<Frame>,
    /// Since 1970.
    pub(super) stamp: Duration,
    /// How many frames before this one found the queue full.
    pub(super) dropped: u32,
}

/// Room for a timestamp and a drop count, aligned as their headers must be.
#[repr(align(8))]
struct ControlBuffer([u8; 64]);

impl CanSocket {
    /// Has no filter: frames that no DBC knows still show that the bus is alive.
    pub(super) fn listening(interface_index: u32) -> io::Result<Self> {
        let socket = CanFdSocket::open_iface(interface_index)?;
        socket.set_nonblocking(true)?;
        socket.set_error_filter_accept_all()?;
        setsockopt(&socket, sockopt::RxqOvfl, &1)?;
        setsockopt(&socket, sockopt::ReceiveTimestamp, &true)?;
        setsockopt(&socket, sockopt::RcvBuf, &RECEIVE_QUEUE_BYTES)?;
        Ok(Self { socket, dropped: 0 })
    }

    /// Receives nothing.
    pub(crate) fn sending(interface_index: u32) -> io::Result<Self> {
        let socket = CanFdSocket::open_iface(interface_index)?;
        socket.set_nonblocking(true)?;
        socket.set_filter_drop_all()?;
        Ok(Self { socket, dropped: 0 })
    }

    pub(super) fn receive(&mut self) -> io::Result<Received> {
        let (mut bytes, mut control) = ([0; wire::FD_BYTES], ControlBuffer([0; 64]));
        let mut buffers = [IoSliceMut::new(&mut bytes)];
        let message =
            recvmsg::<()>(self.socket.as_raw_fd(), &mut buffers, Some(&mut control.0), MsgFlags::empty())?;
        let (mut stamp, mut dropped) = (Duration::ZERO, 0);
        for note in message.cmsgs()? {
            match note {
                ControlMessageOwned::ScmTimestamp(time) => {
                    stamp = Duration::new(time.tv_sec().max(0) as u64, time.tv_usec() as u32 * 1000);
                }
                ControlMessageOwned::RxqOvfl(total) => {
                    dropped = total.wrapping_sub(std::mem::replace(&mut self.dropped, total));
                }
                _ => {}
            }
        }
        let len = message.bytes;
        Ok(Received { frame: wire::decode(&bytes[..len]), stamp, dropped })
    }

    /// A full queue, whether the socket's or the interface's, is `WouldBlock`.
    pub(crate) fn send(&self, frame: &Frame) -> io::Result<()> {
        match rustix::io::write(self, wire::encode(frame, &mut [0; wire::FD_BYTES])) {
            Ok(_) => Ok(()),
            Err(Errno::NOBUFS | Errno::AGAIN) => {
                Err(io::Error::new(io::ErrorKind::WouldBlock, "its send queue is full"))
            }
            Err(Errno::INVAL) if matches!(frame.kind, carhost_dbc::FrameKind::Fd { .. }) => {
                Err(io::Error::other("it is not set up for CAN FD (`fd on`, or `mtu 72` for vcan)"))
            }
            Err(error) => Err(error.into()),
        }
    }
}

impl AsFd for CanSocket {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

/// Waiting for an interface is pointless where none could ever be read.
pub(super) fn check_kernel() -> anyhow::Result<()> {
    const ANY_INTERFACE: u32 = 0;
    match CanFdSocket::open_iface(ANY_INTERFACE) {
        Ok(_) => Ok(()),
        Err(error) => bail!(
            "SocketCAN is not available here: {error}. Load it with `modprobe can_raw`; \
             `carhost run --replay LOG` and `carhost demo` work without it"
        ),
    }
}
