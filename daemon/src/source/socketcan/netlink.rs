//! Asks the kernel about an interface, and hears when any changes. A CAN socket is told of neither a
//! link that returns nor an adapter that is plugged in.
//!
//! The socketcan crate's netlink part cannot listen, nor tell vcan from a serial adapter.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

use carhost_catalog::Link;
use nix::libc::{
    ARPHRD_CAN, IFF_LOWER_UP, IFF_UP, IFLA_IFNAME, IFLA_INFO_DATA, IFLA_INFO_KIND, IFLA_LINKINFO,
    NLA_TYPE_MASK, NLM_F_REQUEST, RTM_GETLINK, RTM_NEWLINK, RTMGRP_LINK,
};
use rustix::io::Errno;
use rustix::net::netlink::SocketAddrNetlink;
use rustix::net::{AddressFamily, SocketFlags, SocketType, bind, socket_with};

/// `nlmsghdr`, then `ifinfomsg`, then attributes.
const HEADER_BYTES: usize = 16;
const ATTRIBUTES_START: usize = HEADER_BYTES + 16;
const MAX_ANSWER_BYTES: usize = 8192;
/// More news than this keeps the socket readable, and gets the next drain.
const NEWS_PER_DRAIN: usize = 64;

// From `linux/can/netlink.h`.
const IFLA_CAN_STATE: u16 = 4;
const STATE_ERROR_PASSIVE: u32 = 2;
const STATE_BUS_OFF: u32 = 3;
const STATE_STOPPED: u32 = 4;

/// What the kernel knows of one interface.
#[derive(Debug, PartialEq)]
pub(crate) struct LinkFacts {
    /// New after each plugging in.
    pub(crate) index: u32,
    pub(crate) is_can: bool,
    pub(crate) is_vcan: bool,
    /// None for a link that is up, but whose driver says nothing of a controller.
    pub(crate) state: Option<Link>,
}

/// Readable when an interface has changed.
pub(super) struct Netlink {
    news: OwnedFd,
    questions: OwnedFd,
}

impl Netlink {
    pub(super) fn open() -> io::Result<Self> {
        let flags = SocketFlags::CLOEXEC | SocketFlags::NONBLOCK;
        let open = || socket_with(AddressFamily::NETLINK, SocketType::RAW, flags, None);
        let (news, questions) = (open()?, open()?);
        bind(&news, &SocketAddrNetlink::new(0, RTMGRP_LINK as u32))?;
        Ok(Self { news, questions })
    }

    /// News is only a reason to ask again, so it does no harm when some is lost or about another interface.
    pub(super) fn discard_news(&self) {
        let _ = (0..NEWS_PER_DRAIN).find(|_| rustix::io::read(&self.news, &mut [0; 1]) == Err(Errno::AGAIN));
    }

    /// None if there is no such interface. The kernel has answered by the time the question is written.
    pub(super) fn ask(&self, name: &str) -> io::Result<Option<LinkFacts>> {
        rustix::io::write(&self.questions, &question(name))?;
        let mut answer = [0; MAX_ANSWER_BYTES];
        let len = rustix::io::read(&self.questions, &mut answer)?;
        let answer = &answer[..len];
        if let Some(facts) = parse_facts(answer) {
            return Ok(Some(facts));
        }
        let code = u32_at(answer, HEADER_BYTES).ok_or(io::ErrorKind::InvalidData)?;
        let error = io::Error::from_raw_os_error(code.wrapping_neg() as i32);
        if Errno::from_io_error(&error) == Some(Errno::NODEV) { Ok(None) } else { Err(error) }
    }
}

impl AsFd for Netlink {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.news.as_fd()
    }
}

fn question(name: &str) -> Vec<u8> {
    let name = attribute(IFLA_IFNAME, &[name.as_bytes(), &[0]].concat());
    let len = (ATTRIBUTES_START + name.len()) as u32;
    let mut message =
        [&len.to_ne_bytes()[..], &RTM_GETLINK.to_ne_bytes(), &(NLM_F_REQUEST as u16).to_ne_bytes()].concat();
    message.resize(ATTRIBUTES_START, 0);
    message.extend(name);
    message
}

fn attribute(kind: u16, value: &[u8]) -> Vec<u8> {
    let mut bytes = [&(4 + value.len() as u16).to_ne_bytes(), &kind.to_ne_bytes(), value].concat();
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

fn parse_facts(answer: &[u8]) -> Option<LinkFacts> {
    u16_at(answer, 4).filter(|kind| *kind == RTM_NEWLINK)?;
    let flags = u32_at(answer, HEADER_BYTES + 8)? as i32;
    let driver = find_attribute(answer.get(ATTRIBUTES_START..)?, IFLA_LINKINFO).unwrap_or_default();
    let is_controller = find_attribute(driver, IFLA_INFO_KIND) == Some(b"can\0");
    let settings = find_attribute(driver, IFLA_INFO_DATA).filter(|_| is_controller);
    let controller = settings.and_then(|settings| u32_at(find_attribute(settings, IFLA_CAN_STATE)?, 0));
    let state = match controller {
        _ if flags & IFF_UP == 0 => Some(Link::Down),
        Some(STATE_BUS_OFF) => Some(Link::BusOff),
        _ if flags & IFF_LOWER_UP == 0 => Some(Link::Down),
        Some(STATE_ERROR_PASSIVE) => Some(Link::ErrorPassive),
        // Some drivers never change this from its first value, even while they run.
        Some(STATE_STOPPED) | None => None,
        Some(_) => Some(Link::Up),
    };
    Some(LinkFacts {
        index: u32_at(answer, HEADER_BYTES + 4)?,
        is_can: u16_at(answer, HEADER_BYTES + 2)? == ARPHRD_CAN,
        is_vcan: find_attribute(driver, IFLA_INFO_KIND) == Some(b"vcan\0"),
        state,
    })
}

fn find_attribute(mut attributes: &[u8], wanted: u16) -> Option<&[u8]> {
    loop {
        let len = usize::from(u16_at(attributes, 0)?);
        let value = attributes.get(4..len)?;
        if u16_at(attributes, 2)? & NLA_TYPE_MASK as u16 == wanted {
            return Some(value);
        }
        attributes = attributes.get(len.next_multiple_of(4)..)?;
    }
}

fn u16_at(bytes: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_ne_bytes(*bytes.get(offset..)?.first_chunk()?))
}

fn u32_at(bytes: &[u8], offset: usize) -> Option<u32> {
    Some(u32::from_ne_bytes(*bytes.get(offset..)?.first_chunk()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    const RUNNING: i32 = IFF_UP | IFF_LOWER_UP;

    fn answer(kind: &str, flags: i32, state: Option<u32>) -> Vec<u8> {
        let mut driver = attribute(IFLA_INFO_KIND, format!("{kind}\0").as_bytes());
        if let Some(state) = state {
            driver.extend(attribute(IFLA_INFO_DATA, &attribute(IFLA_CAN_STATE, &state.to_ne_bytes())));
        }
        let mut answer = question("can0");
        answer[4..6].copy_from_slice(&RTM_NEWLINK.to_ne_bytes());
        let link =
            [&[0, 0][..], &ARPHRD_CAN.to_ne_bytes(), &7u32.to_ne_bytes(), &flags.to_ne_bytes()].concat();
        answer[HEADER_BYTES..][..link.len()].copy_from_slice(&link);
        answer.extend(attribute(IFLA_LINKINFO | 1 << 15, &driver));
        answer
    }

    #[test]
    fn flags_and_controller_give_the_state() {
        let cases = [
            ("can", RUNNING, Some(0), Some(Link::Up)),
            ("can", RUNNING, Some(1), Some(Link::Up)),
            ("can", RUNNING, Some(2), Some(Link::ErrorPassive)),
            ("can", IFF_UP, Some(3), Some(Link::BusOff)),
            ("can", 0, Some(3), Some(Link::Down)),
            ("can", RUNNING, Some(4), None),
            ("vxcan", IFF_UP, None, Some(Link::Down)),
            ("vcan", RUNNING, None, None),
        ];
        for (kind, flags, controller, state) in cases {
            let facts = LinkFacts { index: 7, is_can: true, is_vcan: kind == "vcan", state };
            assert_eq!(parse_facts(&answer(kind, flags, controller)), Some(facts));
        }
    }

    #[test]
    fn a_cut_answer_never_passes_for_vcan() {
        let whole = answer("vcan", RUNNING, None);
        assert!((0..whole.len()).all(|len| !parse_facts(&whole[..len]).is_some_and(|facts| facts.is_vcan)));
    }
}
